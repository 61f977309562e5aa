"""A design: K vertex masks and a set A, which together fix every auxiliary mask (Lemma 3)."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Shape, as_array, as_flag, read_only, require_memory
from .modulations import SetLike, as_symmetric_shifts, flat_index, spectral_gap

# ω⁰, ω¹, ω², written out so that their real parts sum to exactly 0.
OMEGA_POWERS = np.array([1, complex(-0.5, math.sqrt(0.75)), complex(-0.5, -math.sqrt(0.75))])


class MaskDesign:
    """An immutable family of masks for the polarization method.

    The order of the masks is: the K vertex masks D[k]; then D[k] + ω**r * E**a * D[k2] for
    k in range(K), k2 in range(k + 1), a in `modulations`, r in range(3), the last changing
    fastest. Here ω = exp(2πi/3) and E[t] = exp(2πit/M).

    Parameters
    ----------
    vertex_masks : array of shape (K, *shape)
    modulations : the set A, without 0 and with A = -A; integers in 1-D, pairs in 2-D
    lean : bool
        Where k2 = k, the shifts a and -a measure the same edges. If true, only the first
        of the two is kept.

    Examples
    --------
    >>> MaskDesign(np.ones((1, 5)), [1, 4])
    MaskDesign(shape=(5,), K=1, |A|=2, n_masks=7, spectral_gap=0.191)
    """

    vertex_masks: Array
    modulations: Array
    lean: bool
    shape: Shape
    K: int
    M: int
    _shifts: Array  # A with shape (|A|, ndim)
    _opposite: Array  # where in A the negative of each shift stands

    def __init__(
        self, vertex_masks: ArrayLike, modulations: SetLike, *, lean: bool = False
    ) -> None:
        masks = read_only(as_array(vertex_masks, "vertex_masks", (2, 3)).copy())
        shape = masks.shape[1:]
        shifts = read_only(as_symmetric_shifts(modulations, shape, "modulations"))
        flat = flat_index(shifts, shape)
        order = np.argsort(flat)
        vars(self).update(
            vertex_masks=masks,
            modulations=shifts[:, 0] if len(shape) == 1 else shifts,
            lean=as_flag(lean, "lean"),
            shape=shape,
            K=len(masks),
            M=math.prod(shape),
            _shifts=shifts,
            _opposite=order[np.searchsorted(flat[order], flat_index(-shifts, shape))],
        )

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a MaskDesign is immutable: make a new one to change {name}")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Any, ...]:
        # Rebuilding keeps the arrays read-only, and leaves the cached masks behind.
        return _rebuild, (self.vertex_masks, self.modulations, self.lean)

    @cached_property
    def _leading(self) -> Array:
        """Where in A the first of each pair {a, -a} stands."""
        return np.flatnonzero(np.arange(len(self._shifts)) <= self._opposite)

    @cached_property
    def _triples(self) -> Array:
        """A row (k, k2, position of a) for each triple of auxiliary masks, in mask order."""
        measured = np.tri(self.K, dtype=bool)[..., None].repeat(len(self._shifts), axis=2)
        if self.lean:
            same = np.arange(self.K)
            measured[same, same] = np.arange(len(self._shifts)) <= self._opposite
        return np.argwhere(measured)

    @property
    def n_masks(self) -> int:
        """The number of masks, which is the number of power spectra."""
        size = len(self._shifts)
        within = len(self._leading) if self.lean else size
        return self.K + 3 * (math.comb(self.K, 2) * size + self.K * within)

    @cached_property
    def spectral_gap(self) -> float:
        """The gap of the design's graph (Lemma 5)."""
        return spectral_gap(self.modulations, self.shape)

    @cached_property
    def masks(self) -> Array:
        """All the masks, of shape (n_masks, *shape). Built only when asked for."""
        require_memory(
            16 * self.n_masks * self.M,
            f"all {self.n_masks} masks of this design",
            "measure, polarization and reconstruct take the design itself and never build them.",
        )
        D = self.vertex_masks
        masks = np.empty((self.n_masks, *self.shape), complex)
        masks[: self.K] = D
        triples = masks[self.K :].reshape(-1, 3, *self.shape)
        t = np.indices(self.shape, sparse=True)
        for triple, (k, k2, position) in zip(triples, self._triples, strict=True):
            # Reducing a·t modulo the side first keeps E**a accurate for long signals.
            sides = zip(self._shifts[position], t, self.shape, strict=True)
            turns = sum(a * along % side / side for a, along, side in sides)
            triple[:] = D[k] + np.multiply.outer(OMEGA_POWERS, np.exp(2j * np.pi * turns) * D[k2])
        return read_only(masks)

    def __repr__(self) -> str:
        return (
            f"MaskDesign(shape={self.shape}, K={self.K}, |A|={len(self._shifts)}, "
            f"n_masks={self.n_masks}, spectral_gap={self.spectral_gap:.3f}"
            f"{', lean=True' if self.lean else ''})"
        )


def _rebuild(vertex_masks: Array, modulations: Array, lean: bool) -> MaskDesign:
    return MaskDesign(vertex_masks, modulations, lean=lean)


def as_masks(masks: ArrayLike | MaskDesign) -> Array:
    """Every mask as one array, whether a design or an array was given."""
    return masks.masks if isinstance(masks, MaskDesign) else as_array(masks, "masks", (2, 3))
