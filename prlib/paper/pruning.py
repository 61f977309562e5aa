"""Algorithms 1 and 2: delete the vertices that would spoil the phases.

Noise changes the phase of a small weight the most, so Algorithm 1 deletes the ends of the weakest
edges. That may leave a bottleneck, across which only a few edges carry the phase. Algorithm 2
finds it by spectral clustering, and deletes one side.

Both hold their subgraph in `keep`, a boolean array that is True at the vertices left.
"""

import math
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, fixed_random
from .._core.checks import as_number, require_type
from .._core.graph_checks import as_kept
from .._core.linalg import smallest_eigenpair
from .weights import MeasuredGraph

_TOLERANCE = 1e-6  # for Algorithm 2's eigenvector; the error of μ₂ is about its square
_LANCZOS_VECTORS = 12  # the eigensolver's basis: fewer need more steps, and more slow each step


def prune_for_reliability(graph: MeasuredGraph, alpha: float = 0.99) -> "ReliabilityPruning":
    """Algorithm 1: ⌊(1 - alpha)|V|⌋ times, delete both ends of the weakest edge that is left.

    Weights are complex, so we compare their moduli. The paper searches all of E in every round; we
    search the edges that are left, and stop early if there are none.

    Parameters
    ----------
    graph : MeasuredGraph
    alpha : float from 0 to 1
        The paper's α. At 1, nothing is deleted.

    Returns
    -------
    ReliabilityPruning
        Its `keep` marks the vertices of the subgraph G′.

    Examples
    --------
    >>> from prlib import edge_weights, measure, random_design
    >>> design = random_design(32, rng=0)
    >>> graph = edge_weights(measure(np.arange(32), design), design)
    >>> int(prune_for_reliability(graph, alpha=0.9).keep.sum())  # 96, less 2 in each of 9 rounds
    78
    """
    require_type(graph, "graph", MeasuredGraph)
    alpha = as_number(alpha, "alpha", 0, 1)

    keep = np.ones(graph.intensities.size, bool)  # G′ ← G
    rounds = math.floor((1 - alpha) * len(keep) + 1e-9)  # in floats, (1 - 0.9) * 100 is 9.999…
    edges = graph.weakest_edges(n_vertices=2 * rounds)
    edges_left = ((i, j, weight) for i, j, weight in edges if keep[i] and keep[j])
    removed, weights = [], []
    for i, j, weight in islice(edges_left, rounds):  # each round finds the weakest edge of G′
        keep[i] = keep[j] = False  # G′ ← G′ \ {i, j}
        removed.append((i, j))
        weights.append(weight)
    pairs = np.array(removed, int).reshape(-1, 2)
    return ReliabilityPruning(keep.reshape(graph.intensities.shape), pairs, np.array(weights))


def prune_for_connectivity(
    graph: MeasuredGraph, keep: ArrayLike | None = None, tau: float = 0.1
) -> "ConnectivityPruning":
    """Algorithm 2: cut the graph at its bottleneck, again and again, until μ₂ ≥ tau.

    The paper tests the spectral gap, but defines it only for regular graphs. We test μ₂, the
    second smallest eigenvalue of the Laplacian L, and call it the connectivity. This test is a
    little weaker: a connected bipartite graph has no spectral gap, but passes the phase on well.

    The paper deletes the set S, which depends on an eigenvector's arbitrary sign. We delete the
    smaller side of the cut. If the graph is in pieces, we keep the largest. If fewer than M
    vertices are left, they cannot determine the signal, and we stop without success.

    Parameters
    ----------
    graph : MeasuredGraph
    keep : boolean array of shape (K, *shape), optional
        The vertices of G′, from Algorithm 1. The default is all of them.
    tau : float from 0 to 1
        The paper's τ, the connectivity to reach.

    Returns
    -------
    ConnectivityPruning
        Its `keep` marks the vertices of the subgraph G″.

    Examples
    --------
    >>> from prlib import MaskDesign, edge_weights, measure
    >>> design = MaskDesign(np.ones((3, 12)), [1, 11])  # only neighbouring frequencies are joined
    >>> graph = edge_weights(measure(np.ones(12), design), design)
    >>> keep = np.tile(np.arange(12) > 1, (3, 1))  # what is left is a chain of 10 frequencies
    >>> pruning = prune_for_connectivity(graph, keep)
    >>> pruning.success, [len(cut.removed) for cut in pruning.cuts]  # it is cut in the middle
    (True, [15])
    """
    require_type(graph, "graph", MeasuredGraph)
    tau = as_number(tau, "tau", 0, 1)

    keep = as_kept(keep, graph.intensities.shape)  # G″ ← G′
    cuts: list[Cut] = []
    while keep.sum() >= max(graph.M, 2):
        component = graph.components(keep)
        loose = component != np.bincount(component).argmax()
        if loose.any():
            cut = Cut("disconnected", 0.0, np.flatnonzero(keep)[loose])
        else:
            connectivity, fiedler = _second_eigenpair(graph, keep)
            if connectivity >= tau:  # the test that ends the paper's while loop
                return ConnectivityPruning(keep, tuple(cuts), connectivity, success=True)
            cut = _sweep_cut(graph, keep, connectivity, fiedler)
        keep.flat[cut.removed] = False  # G″ ← G″ \ S
        cuts.append(cut)
    return ConnectivityPruning(keep, tuple(cuts), 0.0, success=False)


def _second_eigenpair(graph: MeasuredGraph, keep: Array) -> tuple[float, Array]:
    """The first three lines of Algorithm 2's loop. Returns μ₂ and the Fiedler vector D^(-1/2) u."""
    A = graph.adjacency(keep)
    root_D = np.sqrt(graph.degrees(keep))

    def L(v: Array) -> Array:  # L = I - D^(-1/2) A D^(-1/2)
        return v - A(v / root_D) / root_D

    # L's first eigenvector is D^(1/2) 1, with eigenvalue 0. Raising that to 2, the most that any
    # can be, leaves the second eigenvalue as the smallest.
    first = root_D / np.linalg.norm(root_D)

    def raised_L(v: Array) -> Array:
        return L(v) + 2 * (first @ v) * first

    start = fixed_random(first.shape)
    connectivity, u = smallest_eigenpair(raised_L, start, _TOLERANCE, _LANCZOS_VECTORS)
    return connectivity, u / root_D


def _sweep_cut(graph: MeasuredGraph, keep: Array, connectivity: float, fiedler: Array) -> "Cut":
    """The rest of the loop: compute h_i for every i at once, and choose the set S."""
    order = np.argsort(fiedler, kind="stable")  # S_i is order[:i]; with all vertices, h_i is 0/0
    deg = graph.degrees(keep)[order]

    E = graph.cut_sizes(keep, order)  # E(S_i, S_i^c)
    inside = np.cumsum(deg)[:-1]  # Σ deg(v) over S_i
    outside = deg.sum() - inside  # Σ deg(v) over S_i^c
    h = E / np.minimum(inside, outside)

    # -u is as good an eigenvector as u, and swaps S_i with its complement. So we delete whichever
    # is smaller. In a tie we take the smallest set, and then the one with the first vertex.
    vertices = np.flatnonzero(keep)[order]
    sides = [side for i in np.flatnonzero(h == h.min()) + 1 for side in np.split(vertices, [i])]
    S = min(sides, key=lambda side: (len(side), side.min()))
    return Cut("bottleneck", connectivity, S, vertices, fiedler[order], h)


@dataclass(frozen=True, eq=False)
class ReliabilityPruning:
    """What Algorithm 1 did. Vertex (k, m) has the number kM + m.

    Attributes
    ----------
    keep : boolean array of shape (K, *shape)
        The vertices left.
    removed : integer array of shape (rounds, 2)
        The ends of each round's weakest edge.
    weights : array of shape (rounds,)
        The modulus of that edge's weight.
    """

    keep: Array
    removed: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Cut:
    """One round of Algorithm 2. Vertex (k, m) has the number kM + m.

    Attributes
    ----------
    reason : "bottleneck" or "disconnected"
        A graph in pieces needs no eigenvector, and then the last three arrays are empty.
    connectivity : float
        μ₂ before the cut.
    removed : integer array
        The vertices of the set S.
    order : integer array
        All the vertices, sorted by their entry of D^(-1/2) u.
    fiedler : array
        Those entries, which form the Fiedler vector.
    conductance : array
        h_i for the first i = 1, 2, … vertices of that order.
    """

    reason: str
    connectivity: float
    removed: Array
    order: Array = field(default_factory=lambda: np.zeros(0, int))
    fiedler: Array = field(default_factory=lambda: np.zeros(0))
    conductance: Array = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True, eq=False)
class ConnectivityPruning:
    """What Algorithm 2 did.

    Attributes
    ----------
    keep : boolean array of shape (K, *shape)
        The vertices left.
    cuts : tuple of Cut
        One for each round that deleted something.
    connectivity : float
        μ₂ of what is left, or 0 if too few vertices are.
    success : bool
        Whether at least M vertices are left, with μ₂ ≥ tau.
    """

    keep: Array
    cuts: tuple[Cut, ...]
    connectivity: float
    success: bool
