"""Section 2's propagation, along the spanning tree of the strongest edges.

Without noise it is exact, and on a well-connected graph it is the quickest start. An edge passes on
its phase with the variance σ² / (6 p_i p_j), and these variances add up along each path. So we know
beforehand whether the tree can be trusted.
"""

import numpy as np

from ..._core.arrays import Array, fixed_random
from ..._core.forest import along_paths, roots
from ...paper.propagation import phases_along
from ...paper.weights import MeasuredGraph


class SpanningTree:
    """The tree, or the forest if the graph falls apart. It prefers vertices of large `strength`."""

    def __init__(self, graph: MeasuredGraph, strength: Array) -> None:
        self.graph = graph
        self.parent = graph.spanning_forest(strength, np.ones(strength.shape, bool))

    def phases(self, seed: int) -> Array:
        """The phase of each vertex. Each tree of a forest gets a random rotation of its own."""
        phases, root = phases_along(self.parent, self.graph), roots(self.parent)
        if np.ptp(root):
            phases *= np.exp(2j * np.pi * fixed_random(root.shape, seed)[root]).reshape(
                phases.shape
            )
        return phases

    def error(self, p: Array, variances: Array) -> float:
        """The likely relative error of y that these phases cause, where p = |y|².

        `variances` holds that of the phase on the edge from each vertex to its parent.
        """
        parent = self.parent
        unknown = 2  # the mean of |z - 1|² for a phase z of which nothing is known
        variances = np.minimum(variances, unknown)
        tops = np.flatnonzero(parent == np.arange(len(p)))
        variances[tops] = unknown  # a root is tied to nothing,
        variances[tops[p[tops].argmax()]] = 0  # but one of them may fix the global phase
        return float(
            np.sqrt(np.minimum(along_paths(parent, np.add, variances), unknown) @ p / p.sum())
        )
