"""Section 2's way to the phases: pass them on from vertex to vertex.

The phase of w_ij is that of y_j relative to y_i. So give one vertex the phase 1, and multiply
along the edges of a spanning tree. The result is right up to one global phase.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, phase
from .._core.checks import require_type
from .._core.forest import along_paths
from .._core.graph_checks import as_kept
from .weights import MeasuredGraph


def propagate_phases(graph: MeasuredGraph, keep: ArrayLike | None = None) -> Array:
    """The phases of the y_i, by the propagation of Section 2.

    The paper deletes the vertices with y_i = 0, and does not say which edges to follow. We follow
    the spanning tree with the largest products |y_i||y_j|. It passes through such a vertex only if
    there is no other way, and then the phases on the two sides are unrelated.

    Section 2 then solves for x on a component of at least M vertices. That is `least_squares`,
    given these phases times the measured |y_i|, and that component as `keep`. To find the
    components, use `to_networkx`.

    Parameters
    ----------
    graph : MeasuredGraph
    keep : boolean array of shape (K, *shape), optional
        The vertices to use. The default is all of them.

    Returns
    -------
    complex array of shape (K, *shape)
        y_i / |y_i|, and 0 outside `keep`. Each component has a global phase of its own.

    Examples
    --------
    >>> from prlib import MaskDesign, edge_weights, measure
    >>> design = MaskDesign([[1, 1, 1]], [1, 2])
    >>> graph = edge_weights(measure(np.fft.ifft([3, 2j, -1j]), design), design)
    >>> np.angle(propagate_phases(graph), deg=True).round()
    array([[  0.,  90., -90.]])
    """
    require_type(graph, "graph", MeasuredGraph)
    keep = as_kept(keep, graph.intensities.shape)
    return keep * phases_along(graph.strongest_forest(keep), graph)


def phases_along(parent: Array, graph: MeasuredGraph) -> Array:
    """Each vertex's phase is that of its parent in the tree, times w / |w| of the edge between."""
    child = np.flatnonzero(parent != np.arange(len(parent)))
    relative = np.ones(len(parent), complex)
    relative[child] = phase(graph.weights_between(graph.weights, parent[child], child))
    phases = along_paths(parent, np.multiply, relative)  # the product from the root to each vertex
    return phases.reshape(graph.intensities.shape)
