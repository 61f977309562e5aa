"""Which masks to measure with: Lemma 3, Definition 4, and the list of masks in Theorem 10.

The edge between vertices i and j needs the three vectors φ_i + ω^r φ_j. By Lemma 3,

    D_k f_m + ω^r D_k2 f_(m + a) = (D_k + ω^r E^a D_k2) f_m,

and the mask in brackets does not depend on m. So three masks measure all M edges from (k, m) to
(k2, m + a) at once. We call these M edges the *family* (k, k2, a). A design is its vertex masks
and a list of families. Definition 4 fills the list with every pair k2 ≤ k and every a in A.
"""

import hashlib
import math
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, Shape, read_only
from .._core.checks import as_array, as_flag, as_path, require_memory
from .._core.design_file import read_arrays, write_arrays
from .._core.graph import Graph
from .._core.graph_checks import SetLike, as_families, as_symmetric_shifts
from .modulations import spectral_gap

# ω⁰, ω¹, ω² for ω = exp(2πi/3), written out so that they sum to exactly 0.
OMEGA_POWERS = np.array([1, complex(-0.5, math.sqrt(0.75)), complex(-0.5, -math.sqrt(0.75))])


def definition_4(K: int, A: Array) -> Array:
    """The families (k, k2, a) of the graph in which (k, m) and (k2, m + a) are adjacent for a in A.

    An edge has no direction and A = -A, so the pairs with k2 ≤ k give every edge.
    """
    families = [(k, k2, *a) for k in range(K) for k2 in range(k + 1) for a in A.tolist()]
    return np.array(families, int).reshape(-1, 2 + A.shape[1])


def auxiliary_masks(D: Array, k: int, k2: int, a: Array) -> Array:
    """Lemma 3: the masks D_k + ω^r E^a D_k2 for r = 0, 1, 2, where E[t] = exp(2πit/M)."""
    sides = D.shape[1:]
    t = np.indices(sides, sparse=True)
    # Reducing a·t modulo the side first keeps E^a accurate for long signals.
    E_a = np.exp(2j * np.pi * sum(a[n] * t[n] % side / side for n, side in enumerate(sides)))
    return D[k] + np.multiply.outer(OMEGA_POWERS, E_a * D[k2])


class MaskDesign:
    """The masks of Theorem 10: K vertex masks, and three auxiliary masks for each family of edges.

    Theorem 10 proves that they determine every signal, with high probability, for K = 12 masks of
    Lemma 2 and a random A with c = 144. Section 4 takes K = 3 Gaussian masks and c = 1, which makes
    18|A| + 3 masks in all. This class takes any vertex masks and any A.

    The masks come in this order: the vertex masks D[k]; then D[k] + ω**r * E**a * D[k2] for
    k in range(K), k2 in range(k + 1), a in `modulations` and r in range(3), the last changing
    fastest. Here ω = exp(2πi/3) and E[t] = exp(2πit/M). A design cannot be changed.

    Parameters
    ----------
    vertex_masks : array of shape (K, *shape)
    modulations : list or set of integers, or of integer pairs for a picture
        The set A of Definition 4, without 0 and with A = -A.
    lean : bool
        The families (k, k, a) and (k, k, -a) are the same edges, and the paper measures both.
        If true, only the first of the two is measured.

    Attributes
    ----------
    shape, M, K
        The signal's shape, its number of entries, and the number of vertex masks.
    vertex_masks, modulations, lean
        What the design was made from. After `from_families`, `modulations` is None.
    families : integer array
        A row (k, k2, a) for each three auxiliary masks, in their order. For a picture, a row is
        (k, k2, a0, a1).
    random_masks : bool
        Whether `random_design` or `sparse_design` drew the vertex masks. Such masks are full spark
        with probability one, which cannot be seen from their values.

    Examples
    --------
    >>> design = MaskDesign(np.ones((1, 5)), [1, 4])
    >>> design
    MaskDesign(shape=(5,), K=1, |A|=2, n_masks=7, spectral_gap=0.191)
    >>> design.families.tolist()
    [[0, 0, 1], [0, 0, 4]]
    """

    vertex_masks: Array
    modulations: Any  # an array, or None if the design was made from a list of families
    lean: bool
    families: Array
    random_masks: bool
    shape: Shape
    K: int
    M: int

    def __init__(
        self, vertex_masks: ArrayLike, modulations: SetLike, *, lean: bool = False
    ) -> None:
        D = as_array(vertex_masks, "vertex_masks", (2, 3))
        shape = D.shape[1:]
        A = as_symmetric_shifts(modulations, shape, "modulations")
        families = definition_4(len(D), A)
        if lean := as_flag(lean, "lean"):
            families = families[Graph(len(D), shape, families).distinct]
        self.__setstate__((D, A[:, 0] if len(shape) == 1 else A, lean, families, False))

    @classmethod
    def from_families(cls, vertex_masks: ArrayLike, families: ArrayLike) -> Self:
        """A design with any list of families. The paper has only the list of Definition 4.

        The design has no set A, so its `modulations` is None. A family that is listed twice is
        measured twice.

        Parameters
        ----------
        vertex_masks : array of shape (K, *shape)
        families : rows (k, k2, a) of integers, or (k, k2, a0, a1) for a picture
            Each joins every vertex (k, m) to (k2, m + a), and takes three masks. The rings k and
            k2 count from 0, and shifts wrap around.

        Returns
        -------
        MaskDesign

        Examples
        --------
        >>> MaskDesign.from_families(np.ones((2, 5)), [(0, 0, 1), (1, 1, 2), (1, 0, 0)])
        MaskDesign(shape=(5,), K=2, n_masks=11, spectral_gap=0.333)
        """
        D = as_array(vertex_masks, "vertex_masks", (2, 3))
        design = cls.__new__(cls)
        design.__setstate__((D, None, False, as_families(families, len(D), D.shape[1:]), False))
        return design

    def save(self, path: str | Path) -> None:
        """Write the design to a file, for `MaskDesign.load`.

        The file is an .npz archive of plain arrays, and it keeps the design's certificate. It gets
        exactly this name, and replaces any file that has it.

        Parameters
        ----------
        path : str or Path
        """
        write_arrays(
            as_path(path, "path"),
            vertex_masks=self.vertex_masks,
            families=self.families,
            from_families=self.modulations is None,
            modulations=[] if self.modulations is None else self.modulations,
            lean=self.lean,
            drawn_masks=_digest(self.vertex_masks) if self.random_masks else "",
        )

    @classmethod
    def load(cls, path: str | Path) -> "MaskDesign":
        """The design that `save` wrote. No code in the file is ever run.

        A file that is damaged, or of a newer format, raises a ValueError. If the vertex masks in
        the file have been edited, they no longer count as drawn at random.

        Parameters
        ----------
        path : str or Path

        Returns
        -------
        MaskDesign
        """
        with read_arrays(as_path(path, "path")) as stored:
            if stored["from_families"]:
                design = cls.from_families(stored["vertex_masks"], stored["families"])
            else:
                lean = bool(stored["lean"])
                design = cls(stored["vertex_masks"], stored["modulations"], lean=lean)
            if not np.array_equal(design.families, stored["families"]):
                raise ValueError("its families do not belong to its modulations")
            drawn = str(stored["drawn_masks"]) == _digest(design.vertex_masks)
        return with_random_masks(design) if drawn else design

    @property
    def n_masks(self) -> int:
        """The number of masks, which is the number of power spectra."""
        return self.K + 3 * len(self.families)

    @cached_property
    def masks(self) -> Array:
        """All the masks, of shape (n_masks, *shape). They are built only when asked for."""
        require_memory(
            16 * self.n_masks * self.M,
            f"all {self.n_masks} masks of this design",
            "prlib.measure, polarization and reconstruct take the design and never build them.",
        )
        masks = np.empty((self.n_masks, *self.shape), complex)
        masks[: self.K] = self.vertex_masks
        for triple, family in zip(self.triples(masks), self.families, strict=True):
            triple[:] = auxiliary_masks(self.vertex_masks, family[0], family[1], family[2:])
        return read_only(masks)

    def triples(self, values: Array) -> Array:
        """From an array with a row for each mask, the three rows of each family."""
        return values[self.K :].reshape(-1, 3, *self.shape)

    @cached_property
    def graph(self) -> Graph:
        """The graph G whose edges the auxiliary masks measure."""
        return Graph(self.K, self.shape, self.families)

    @cached_property
    def spectral_gap(self) -> float:
        """The gap of the design's graph. Where there is a set A, Lemma 5 gives it."""
        if self.modulations is None:
            return self.graph.spectral_gap()
        return spectral_gap(self.modulations, self.shape)

    def __repr__(self) -> str:
        A = "" if self.modulations is None else f"|A|={len(self.modulations)}, "
        return (
            f"MaskDesign(shape={self.shape}, K={self.K}, {A}n_masks={self.n_masks}, "
            f"spectral_gap={self.spectral_gap:.3f}{', lean=True' if self.lean else ''})"
        )

    # The rest keeps a design unchangeable, also after it has been copied or pickled.

    def __getstate__(self) -> tuple[Any, ...]:
        return self.vertex_masks, self.modulations, self.lean, self.families, self.random_masks

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        D, A, lean, families, drawn = (read_only(v.copy()) if np.ndim(v) else v for v in state)
        vars(self).update(vertex_masks=D, modulations=A, lean=lean, families=families)
        vars(self).update(shape=D.shape[1:], K=len(D), M=D[0].size, random_masks=drawn)

    def __setattr__(self, name: str, value: Any = None) -> None:
        raise AttributeError(f"a MaskDesign is immutable: make a new one to change {name}")

    __delattr__ = __setattr__


def _digest(masks: Array) -> str:
    """A fingerprint of the values, which is the same on every kind of computer."""
    return hashlib.sha256(masks.astype("<c16").tobytes()).hexdigest()


def with_random_masks(design: MaskDesign) -> MaskDesign:
    """Record in a new design that its vertex masks have just been drawn at random."""
    vars(design)["random_masks"] = True
    return design


Masks = ArrayLike | MaskDesign  # an array of shape (n_masks, *shape), or a design


def as_masks(masks: Masks) -> Array:
    """Every mask as one array, whether a design or an array was given."""
    return masks.masks if isinstance(masks, MaskDesign) else as_array(masks, "masks", (2, 3))
