"""The graph of Definition 4, and the edge weights that the polarization identity puts on it.

Values on the vertices are arrays of shape (K, *shape). Vertex (k, m) is joined to (k2, m + a)
for every k2 and every a in A, so "look at the neighbours" always means "shift the array".
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_array, as_instance, as_intensities, read_only, require_memory
from .._fourier import inner, shifted, unit_of
from ..design.mask_design import OMEGA_POWERS, MaskDesign
from ..design.modulations import flat_index


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredGraph:
    """A design's graph with what was measured on it. `edge_weights` makes one.

    Attributes
    ----------
    design : MaskDesign
    intensities : array of shape (K, *shape)
        The measured |y|² of each vertex.
    """

    design: MaskDesign
    intensities: Array
    # _weights[s, k, k2, m] belongs to the edge from (k, m) to (k2, m + _shifts[s]). It counts
    # in multiples of _unit, so that no choice of units can overflow a later step.
    _weights: Array
    _shifts: Array
    _unit: float
    _scatter: float  # the squared misfit lost by averaging edges that were measured twice

    def matrix(self) -> Array:
        """The dense KM × KM matrix of the w_ij, to look at. Vertex (k, m) has number kM + m."""
        n = self.intensities.size
        require_memory(16 * n * n, f"a matrix for {n} vertices", "Look at a smaller design.")
        i, j = self._ends(np.arange(self._weights.size))
        dense = np.zeros((n, n), complex)
        dense[i, j] = self._weights.ravel() * self._unit
        dense[j, i] = dense[i, j].conj()
        return dense

    def _ends(self, entries: Array) -> tuple[Array, Array]:
        """The numbers of the two vertices behind each flat index into the weights."""
        K, M, shape = self.design.K, self.design.M, self.design.shape
        s, k, k2, m = np.unravel_index(entries, (len(self._shifts), K, K, M))
        there = np.column_stack(np.unravel_index(m, shape)) + self._shifts[s]
        return k * M + m, k2 * M + flat_index(there, shape)

    def __repr__(self) -> str:
        n = self.intensities.size
        edges = n * self.design.K * len(self.design.modulations) // 2
        return f"MeasuredGraph({n} vertices, {edges} edges)"


def edge_weights(b: ArrayLike, design: MaskDesign) -> MeasuredGraph:
    """Apply the polarization identity to every edge: w_ij = (1/3) Σ ω^r b_ijr = conj(y_i) y_j.

    An edge that the design measures twice gets the mean of the two.

    >>> from prlib import measure
    >>> design = MaskDesign([[1, 1, 1]], [1, 2])
    >>> edge_weights(measure([1, 2, 3], design), design)
    MeasuredGraph(3 vertices, 3 edges)
    """
    return weigh_edges(as_design_data(b, design), design)


def as_design_data(b: ArrayLike, design: MaskDesign) -> Array:
    as_instance(design, "design", MaskDesign)
    return np.ascontiguousarray(as_intensities(b, design.n_masks, design.shape))


def weigh_edges(b: Array, design: MaskDesign) -> MeasuredGraph:
    K, shape, unit = design.K, design.shape, unit_of(b)
    identity = np.column_stack([OMEGA_POWERS.real, OMEGA_POWERS.imag]) / (3 * unit)
    triples = b[K:].reshape(-1, 3, design.M)
    row = {tuple(key): number for number, key in enumerate(design._triples.tolist())}

    def polarized(k: int, k2: int, position: int) -> Array:
        return (triples[row[k, k2, position]].T @ identity).view(complex).reshape(shape)

    shifts = design._shifts[design._leading]
    weights = np.empty((len(shifts), K, K, *shape), complex)
    scatter = 0.0
    for w, a, position in zip(weights, shifts, design._leading.tolist(), strict=True):
        opposite = int(design._opposite[position])
        for k, k2 in np.ndindex(K, K):
            if k >= k2:
                w[k, k2] = polarized(k, k2, position)
            if k <= k2 and (k2, k, opposite) in row:
                # The masks for -a walk this edge from its other end.
                backwards = shifted(polarized(k2, k, opposite), a).conj()
                if k < k2:
                    w[k, k2] = backwards
                else:
                    half = (backwards - w[k, k]) / 2
                    w[k, k] += half
                    scatter += (6 if opposite == position else 12) * inner(half, half)
    return MeasuredGraph(design, read_only(b[:K].copy()), weights, shifts, unit, scatter)


def self_inverse(design: MaskDesign) -> Array:
    """Which stored shifts have a = -a. Their weights list each edge twice, once from each end."""
    return design._opposite[design._leading] == design._leading


def multiply(weights: Array, graph: MeasuredGraph, z: Array) -> Array:
    """W z, for the Hermitian matrix W whose entries are laid out like the graph's weights."""
    product, term = np.zeros_like(z, complex), np.empty_like(z, complex)
    conjugate, backwards = z.conj(), np.empty_like(product)
    for w, a, twice in zip(weights, graph._shifts, self_inverse(graph.design), strict=True):
        for k2, there in enumerate(shifted(z, a)):
            product += np.multiply(w[:, k2], there, out=term)
        if not twice:  # the same edges, walked from their other end
            np.multiply(w[0], conjugate[0], out=backwards)
            for k in range(1, len(z)):
                backwards += np.multiply(w[k], conjugate[k], out=term)
            product += shifted(np.conjugate(backwards, out=backwards), -a)
    return product


def neighbour_table(design: MaskDesign) -> Array:
    """table[s, m] is the flat index of m + A[s]."""
    frequencies = np.arange(design.M, dtype=np.int32).reshape(design.shape)
    rows = [shifted(frequencies, a).ravel() for a in design._shifts]
    return np.array(rows, dtype=np.int32).reshape(-1, design.M)


def as_kept(keep: Any, design: MaskDesign) -> Array:
    """A fresh boolean array that marks the vertices in use; None means all of them."""
    shape = design.vertex_masks.shape
    if keep is None:
        return np.ones(shape, bool)
    kept = as_array(keep, "keep", (len(shape),), real=True)
    if kept.shape != shape or not ((kept == 0) | (kept == 1)).all():
        raise ValueError(f"keep must hold True or False for each vertex, in the shape {shape}")
    return kept == 1
