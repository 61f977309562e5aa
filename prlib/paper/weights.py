"""Equation 1, the polarization identity: three intensities give the weight of an edge.

The r-th intensity of the edge (i, j) is |y_i + ω^(-r) y_j|², which expands to

    b_ijr = |y_i|² + |y_j|² + ω^(-r) conj(y_i) y_j + ω^r y_i conj(y_j).

Multiply by ω^r and average over r = 0, 1, 2. The powers ω^r sum to zero, and so do the ω^(2r).
That leaves w_ij = conj(y_i) y_j, whose phase is the phase of y_j relative to y_i.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, read_only, smallest_first
from .._core.checks import require_memory
from .._core.families import for_each_edge
from .._core.forest import roots
from .._core.graph import Graph
from .design import OMEGA_POWERS, MaskDesign
from .measurement import as_design_data


def edge_weights(b: ArrayLike, design: MaskDesign) -> "MeasuredGraph":
    """Apply Equation 1 to every edge: w_ij = (1/3) Σ_r ω^r b_ijr.

    The paper's masks measure an edge twice if both of its ends have the same k. It does not say
    which weight to use, so we take the mean of the two.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them.
    design : MaskDesign

    Returns
    -------
    MeasuredGraph
        The weighted graph G = (V, E, W) that Algorithm 1 starts from.

    Examples
    --------
    >>> from prlib import measure
    >>> design = MaskDesign([[1, 1, 1]], [1, 2])
    >>> edge_weights(measure([1, 2, 3], design), design)
    MeasuredGraph(3 vertices, 3 edges)
    """
    b = as_design_data(b, design, "edge_weights")
    w = for_each_edge(polarize, design.triples(b))
    design.graph.average_repeats(w)
    return MeasuredGraph(design, b[: design.K].copy(), w)


def polarize(b: Array | Sequence[Array]) -> Array:
    """Equation 1, where b[r] is the r-th intensity of an edge, or an array of them for many."""
    return (1 / 3) * (b[0] + OMEGA_POWERS[1] * b[1] + OMEGA_POWERS[2] * b[2])


class MeasuredGraph(Graph):
    """A design's graph, with what was measured on it. `edge_weights` makes one.

    Attributes
    ----------
    design : MaskDesign
    intensities : array of shape (K, *shape)
        The measured |y_i|² of each vertex.
    weights : complex array of shape (len(design.families), *shape)
        The w_ij, with a row for each family.
    """

    _last_forest: tuple[bytes, Array] | None = None

    def __init__(self, design: MaskDesign, intensities: Array, weights: Array) -> None:
        super().__init__(design.K, design.shape, design.families)
        self.design = design
        self.intensities = read_only(intensities)
        self.weights = read_only(weights)

    @property
    def amplitudes(self) -> Array:
        """The measured |y_i|. Noise can make an intensity negative, and then we take 0."""
        return np.sqrt(np.maximum(self.intensities, 0))

    def strongest_forest(self, keep: Array) -> Array:
        """Each vertex's parent in the subgraph's spanning forest with the largest |y_i||y_j|."""
        # Algorithms 2 and 3 ask for the same forest, one after the other.
        if (last := self._last_forest) is None or last[0] != keep.tobytes():
            self._last_forest = last = keep.tobytes(), self.spanning_forest(self.amplitudes, keep)
        return last[1]

    def components(self, keep: Array) -> Array:
        """A label for each vertex of the subgraph, shared by those that a path connects."""
        return roots(self.strongest_forest(keep))[keep.ravel()]

    def weakest_edges(self, n_vertices: int) -> Iterator[tuple[int, int, float]]:
        """(i, j, |w_ij|) in increasing order of |w_ij|, as far as deleting `n_vertices` can get."""
        moduli = np.abs(self.weights).ravel()
        most_at_a_vertex = self.counts.reshape(self.K, -1).sum(axis=1).max()
        weakest = smallest_first(moduli, n_vertices * most_at_a_vertex)
        return zip(*self.endpoints(weakest), moduli[weakest], strict=True)

    def matrix(self) -> Array:
        """The dense KM × KM matrix of the w_ij, to look at. Vertex (k, m) has number kM + m."""
        n = self.intensities.size
        require_memory(16 * n * n, f"a matrix for {n} vertices", "Look at a smaller design.")
        i, j = self.endpoints(np.arange(self.weights.size))
        W = np.zeros((n, n), complex)
        W[i, j] = self.weights.ravel()
        W[j, i] = W[i, j].conj()
        return W

    def __repr__(self) -> str:
        return f"MeasuredGraph({self.intensities.size} vertices, {self.n_edges} edges)"
