"""Algorithm 3: let all the edges vote on the phases at once."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_instance
from .._fourier import phase
from .eigen import top_eigenpair
from .graph import MeasuredGraph, as_kept, multiply, neighbour_table
from .propagation import propagate_phases


def synchronize(graph: MeasuredGraph, keep: ArrayLike | None = None) -> Array:
    """Algorithm 3: the phases of the y_i, from the connection Laplacian's lowest eigenvector.

    The result has shape (K, *shape) and is 0 outside `keep`. The kept vertices should be
    connected, as they are after Algorithm 2.
    """
    as_instance(graph, "graph", MeasuredGraph)
    keep = as_kept(keep, graph.design)
    twins = keep.sum(axis=0).ravel()
    degree = twins[neighbour_table(graph.design)].sum(axis=0).reshape(graph.design.shape) * keep
    if not degree.any():
        return keep.astype(complex)
    # Without noise the tree's phases already give the eigenvector; with noise they are close.
    guess = propagate_phases(graph, keep)
    return keep * consensus(phase(graph._weights), graph, degree, guess, tol=1e-9)


def consensus(
    weights: Array, graph: MeasuredGraph, degree: Array, guess: Array, tol: float
) -> Array:
    """The phases that the top eigenvector of D^(-1/2) W D^(-1/2) stands for.

    That is the lowest eigenvector of the Laplacian I - D^(-1/2) W D^(-1/2). Since
    w_ij = conj(y_i) y_j, it holds the conjugates of the phases.
    """
    root = np.sqrt(degree)
    scale = np.divide(1, root, out=np.zeros_like(root), where=root > 0)
    _, u = top_eigenpair(
        lambda v: scale * multiply(weights, graph, scale * v), root * guess.conj(), tol, basis=8
    )
    return phase(u.astype(complex)).conj()
