"""Algorithms 1 and 2: throw away the vertices that would spoil the phases."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .._checks import Array, as_instance, as_number
from ..design.mask_design import MaskDesign
from ..design.modulations import indicator_spectrum
from .eigen import fixed_random, top_eigenpair
from .graph import MeasuredGraph, as_kept, neighbour_table


@dataclass(frozen=True, eq=False)
class ReliabilityPruning:
    """What Algorithm 1 did. Vertex (k, m) has number kM + m."""

    keep: Array  # (K, *shape): the vertices left
    removed: Array  # (rounds, 2): the ends of each round's weakest edge
    weights: Array  # (rounds,): the modulus of that edge's weight


@dataclass(frozen=True, eq=False)
class Cut:
    """One round of Algorithm 2. A round that drops loose components needs no eigenvector."""

    reason: str  # "disconnected" or "bottleneck"
    connectivity: float  # λ₂ of the normalized Laplacian before the cut
    removed: Array  # vertex numbers
    order: Array  # the vertices, sorted by their entry of D^(-1/2) u
    fiedler: Array  # those entries
    conductance: Array  # h_i for the first i = 1, 2, … vertices of that order


@dataclass(frozen=True, eq=False)
class ConnectivityPruning:
    """What Algorithm 2 did."""

    keep: Array
    cuts: tuple[Cut, ...]
    connectivity: float  # λ₂ of what is left; 0 if it stopped for want of vertices
    success: bool  # whether at least M vertices are left, with λ₂ ≥ tau


def prune_for_reliability(graph: MeasuredGraph, alpha: float = 0.99) -> ReliabilityPruning:
    """Algorithm 1: ⌊(1 - alpha)|V|⌋ times, delete both ends of the weakest edge left."""
    as_instance(graph, "graph", MeasuredGraph)
    alpha, design = as_number(alpha, "alpha", 0, 1), graph.design
    alive = [True] * (design.K * design.M)
    rounds = math.floor((1 - alpha) * len(alive) + 1e-9)  # (1 - 0.9) * 100 is 9.999…

    # A round takes at most two vertices' edges with it, so only the weakest need sorting.
    strength = np.abs(graph._weights).ravel()
    needed = rounds * 2 * (2 * design.K * len(graph._shifts))
    bar = np.partition(strength, needed)[needed] if needed < strength.size else np.inf
    weakest = np.flatnonzero(strength <= bar)
    weakest = weakest[np.argsort(strength[weakest], kind="stable")[:needed]]

    removed: list[tuple[int, int]] = []
    weights = []
    for edge, i, j in zip(weakest, *(ends.tolist() for ends in graph._ends(weakest)), strict=True):
        if len(removed) == rounds:
            break
        if alive[i] and alive[j]:
            alive[i] = alive[j] = False
            removed.append((i, j))
            weights.append(strength[edge] * graph._unit)
    keep = np.reshape(alive, design.vertex_masks.shape)
    return ReliabilityPruning(keep, np.array(removed, int).reshape(-1, 2), np.array(weights))


def prune_for_connectivity(
    graph: MeasuredGraph, keep: ArrayLike | None = None, tau: float = 0.1
) -> ConnectivityPruning:
    """Algorithm 2: cut off the smaller side of a bottleneck until λ₂ ≥ tau.

    λ₂ is the second eigenvalue of the normalized Laplacian, which we call the connectivity:
    the paper's gap is defined for regular graphs only. Pruning stops, without success, once
    fewer than M vertices are left.
    """
    as_instance(graph, "graph", MeasuredGraph)
    tau, design = as_number(tau, "tau", 0, 1), graph.design
    keep = as_kept(keep, design)
    alive = keep.reshape(design.K, design.M)  # a view: deleting here deletes there
    neighbours = neighbour_table(design)
    cuts: list[Cut] = []
    while alive.sum() >= max(design.M, 2):
        loose = _outside_largest_component(alive, neighbours)
        if len(loose):
            cut = Cut("disconnected", 0.0, loose, np.zeros(0, int), np.zeros(0), np.zeros(0))
        else:
            connectivity, fiedler = _second_eigenpair(design, alive, neighbours)
            if connectivity >= tau:
                return ConnectivityPruning(keep, tuple(cuts), connectivity, True)
            cut = _sweep_cut(alive, neighbours, connectivity, fiedler)
        alive.flat[cut.removed] = False
        cuts.append(cut)
    return ConnectivityPruning(keep, tuple(cuts), 0.0, False)


# The K "twins" (0, m), …, (K - 1, m) have the same neighbours. So they share their degree,
# their component and their entry of the eigenvector, and we work on the M frequencies.


def _outside_largest_component(alive: Array, neighbours: Array) -> Array:
    twins = alive.sum(axis=0)
    M = len(twins)
    edges = (twins[neighbours] > 0) & (twins > 0)
    if not edges.any():
        return np.flatnonzero(alive)
    starts = np.concatenate([[0], np.cumsum(edges.sum(axis=0))])
    adjacency = csr_array((np.ones(starts[-1]), neighbours.T[edges.T], starts), shape=(M, M))
    _, label = connected_components(adjacency, connection="strong")
    largest = np.bincount(label, twins * edges.any(axis=0)).argmax()
    return np.flatnonzero(alive & (label != largest))


def _second_eigenpair(design: MaskDesign, alive: Array, neighbours: Array) -> tuple[float, Array]:
    """λ₂ of L = I - D^(-1/2) A D^(-1/2), and D^(-1/2) u at each frequency."""
    shape, twins = design.shape, alive.sum(axis=0)
    degree = np.maximum(twins[neighbours].sum(axis=0), 1)
    scale = np.sqrt(twins / degree)
    volume = np.sqrt(twins * degree)
    first = volume / np.linalg.norm(volume)
    spectrum = indicator_spectrum(design._shifts, shape).real[..., : shape[-1] // 2 + 1]

    def without_first(v: Array) -> Array:
        around = scipy.fft.irfftn(spectrum * scipy.fft.rfftn((scale * v).reshape(shape)), shape)
        return scale * around.ravel() - 2 * first * (first @ v) - v * (twins == 0)

    value, u = top_eigenpair(without_first, fixed_random(twins.shape), tol=1e-6, basis=20)
    if twins.max() > 1:
        value = max(value, 0.0)  # the difference of two twins is an eigenvector too
    return 1 - value, u / np.maximum(volume, 1)


def _sweep_cut(alive: Array, neighbours: Array, connectivity: float, fiedler: Array) -> Cut:
    M = alive.shape[1]
    twins = alive.sum(axis=0)
    frequencies = np.argsort(fiedler, kind="stable")
    rank = np.argsort(frequencies)
    place, k = np.nonzero(alive.T[frequencies])
    m = frequencies[place]
    degree = twins[neighbours].sum(axis=0)[m]
    earlier = (twins[neighbours] * (rank[neighbours] < rank)).sum(axis=0)[m]

    # A vertex that joins S adds its edges to the cut, except those back into S, which leave it.
    crossing = np.cumsum(degree - 2 * earlier)[:-1]
    volume = np.cumsum(degree)[:-1]
    conductance = crossing / np.minimum(volume, degree.sum() - volume)
    order = k * M + m
    size = int(conductance.argmin()) + 1
    smaller = order[:size] if 2 * size <= len(order) else order[size:]
    return Cut("bottleneck", connectivity, smaller, order, fiedler[m], conductance)
