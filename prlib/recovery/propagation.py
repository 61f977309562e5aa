"""Section 2's way to the phases: pass them from vertex to vertex along a spanning tree."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from .._checks import Array, as_instance
from .._fourier import phase
from ..design.mask_design import MaskDesign
from ..design.modulations import flat_index
from .graph import MeasuredGraph, as_kept, neighbour_table

_FAINTEST = 1e-60  # stands in for a zero amplitude, whose edges would cost 1/0


@dataclass(frozen=True, eq=False)
class Tree:
    """A spanning forest with the phase step along each of its edges. A root is its own parent."""

    parent: Array
    step: Array

    def along_paths(self, combine: np.ufunc, values: Array) -> Array:
        """Combine the values on each path to a root; the roots must hold the neutral element."""
        ancestor = self.parent
        while True:  # each pass doubles the length covered
            values = combine(values, values[ancestor])
            further = ancestor[ancestor]
            if np.array_equal(further, ancestor):
                return values
            ancestor = further

    def phases(self) -> Array:
        return self.along_paths(np.multiply, self.step)


def propagate_phases(graph: MeasuredGraph, keep: ArrayLike | None = None) -> Array:
    """The phases of the y_i, multiplied up along the spanning tree of the strongest edges.

    The result has shape (K, *shape) and is 0 outside `keep`. Each component of the graph
    gets a global phase of its own.
    """
    as_instance(graph, "graph", MeasuredGraph)
    keep = as_kept(keep, graph.design)
    tree = strongest_tree(graph, graph.intensities / graph._unit, keep)
    return tree.phases().reshape(keep.shape) * keep


def strongest_tree(graph: MeasuredGraph, powers: Array, keep: Array | bool = True) -> Tree:
    """The spanning forest with the largest |y_i||y_j|, rooted at each part's strongest vertex."""
    design = graph.design
    K, M = design.K, design.M
    amplitude = ((np.sqrt(np.maximum(powers, 0)) + _FAINTEST) * keep).reshape(K, M)
    itself = np.arange(K * M)
    if len(design.modulations) == 0:
        return Tree(itself, np.ones(K * M, complex))

    # The K vertices of one frequency have the same neighbours, so only the strongest is ever
    # worth passing through. The others are leaves, hung on their strongest neighbour.
    hub = amplitude.argmax(axis=0) * M + np.arange(M)
    strength = amplitude.max(axis=0)
    neighbours = neighbour_table(design)
    best = neighbours[strength[neighbours].argmax(axis=0), np.arange(M)]
    parent = np.where((amplitude > 0) & (strength[best] > 0), hub[best], itself.reshape(K, M))
    parent = parent.ravel()
    parent[hub] = hub[_tree_of_frequencies(strength, neighbours[design._leading])]

    step = np.ones(K * M, complex)
    child = np.flatnonzero(parent != itself)
    step[child] = phase(_weights_between(graph, parent[child], child))
    return Tree(parent, step)


def _tree_of_frequencies(strength: Array, neighbours: Array) -> Array:
    M = len(strength)
    weakness = np.divide(1, strength, out=np.zeros(M), where=strength > 0)  # cost 0: no edge
    # Node M has a very dear edge to everyone, so the tree enters each component just once.
    cost = np.concatenate([(weakness[neighbours] * weakness).T.ravel(), 1e200 * weakness])
    target = np.concatenate([neighbours.T.ravel(), np.arange(M, dtype=np.int32)])
    starts = np.append(np.arange(M + 1) * len(neighbours), len(cost)).astype(np.int32)
    costs = csr_array((cost, target, starts), shape=(M + 1, M + 1))
    costs.eliminate_zeros()
    _, parent = breadth_first_order(minimum_spanning_tree(costs, True), M, directed=False)
    return np.where((parent[:M] < 0) | (parent[:M] == M), np.arange(M), parent[:M])


def _weights_between(graph: MeasuredGraph, i: Array, j: Array) -> Array:
    """w_ij for adjacent vertices. Each edge is stored in one direction, and w_ji = conj(w_ij)."""
    design = graph.design
    (k, m), (k2, m2) = np.divmod(i, design.M), np.divmod(j, design.M)
    slot = np.full(design.M, -1)
    slot[flat_index(graph._shifts, design.shape)] = np.arange(len(graph._shifts))
    forwards, backwards = slot[_difference(m2, m, design)], slot[_difference(m, m2, design)]
    weights = graph._weights.reshape(-1, design.K, design.K, design.M)
    return np.where(
        forwards >= 0, weights[forwards, k, k2, m], weights[backwards, k2, k, m2].conj()
    )


def _difference(m: Array, m2: Array, design: MaskDesign) -> Array:
    steps = np.subtract(np.unravel_index(m, design.shape), np.unravel_index(m2, design.shape))
    return flat_index(steps.T, design.shape)
