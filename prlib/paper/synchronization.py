"""Algorithm 3, angular synchronization: all the edges decide on the phases together.

A₁ is the adjacency matrix with the entries w_ij / |w_ij|, and D holds the degrees. The connection
Laplacian is L₁ = I - D^(-1/2) A₁ D^(-1/2).

Write z_i = y_i / |y_i|. Without noise, A₁ has the entry conj(z_i) z_j on each edge, so
A₁ conj(z) = D conj(z). Then u = D^(1/2) conj(z) is an eigenvector of L₁ with eigenvalue 0, the
least possible. With noise, the lowest eigenvector is the best compromise between the edges.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, phase
from .._core.checks import require_type
from .._core.graph_checks import as_kept
from .._core.linalg import smallest_eigenpair
from .propagation import propagate_phases
from .weights import MeasuredGraph

_TOLERANCE = 1e-9  # for the eigenvector: this accuracy counts as exact recovery
_LANCZOS_VECTORS = 8  # few are enough, since Algorithm 2 has set the lowest eigenvalue apart


def synchronize(graph: MeasuredGraph, keep: ArrayLike | None = None) -> Array:
    """Algorithm 3: the phases of the y_i, from the connection Laplacian's lowest eigenvector.

    The paper outputs the phases of that eigenvector. With w_ij = conj(y_i) y_j they are the
    conjugates of the phases that we want, so we conjugate them. We give a weight of 0 the phase 1.

    Parameters
    ----------
    graph : MeasuredGraph
    keep : boolean array of shape (K, *shape), optional
        The vertices of G″, from Algorithm 2; they should be connected. The default is all.

    Returns
    -------
    complex array of shape (K, *shape)
        Estimates of y_i / |y_i| up to a global phase, and 0 outside `keep`.

    Examples
    --------
    >>> from prlib import MaskDesign, edge_weights, measure
    >>> design = MaskDesign([[1, 1, 1]], [1, 2])
    >>> phases = synchronize(edge_weights(measure(np.fft.ifft([3, 2j, -1j]), design), design))[0]
    >>> np.angle(phases[1:] / phases[0], deg=True).round()
    array([ 90., -90.])
    """
    require_type(graph, "graph", MeasuredGraph)
    keep = as_kept(keep, graph.intensities.shape)
    if not keep.any():
        return keep.astype(complex)
    # The eigensolver improves a guess. Propagation is exact without noise, and close with it.
    phases = propagate_phases(graph, keep)

    A1 = graph.adjacency(keep, graph.weights, phase)  # its entries are w_ij / |w_ij|
    root_D = np.sqrt(np.maximum(graph.degrees(keep), 1))  # a vertex with no edge would give 0/0

    def L1(v: Array) -> Array:  # L₁ = I - D^(-1/2) A₁ D^(-1/2)
        return v - A1(v / root_D) / root_D

    _, u = smallest_eigenpair(L1, root_D * phases[keep].conj(), _TOLERANCE, _LANCZOS_VECTORS)
    phases[keep] = phase(u).conj()
    return phases
