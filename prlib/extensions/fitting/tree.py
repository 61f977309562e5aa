"""Section 2's propagation, along the spanning tree of the strongest edges.

Without noise it is exact, and on a well-connected graph it is the quickest start. An edge passes on
its phase with the variance σ² / (6 p_i p_j), and these variances add up along each path. So we know
beforehand whether the tree can be trusted.
"""

import numpy as np

from ..._core.arrays import TINY, Array, fixed_random
from ..._core.forest import along_paths, roots
from ...paper.propagation import phases_along
from ...paper.weights import MeasuredGraph


class SpanningTree:
    """The tree, or the forest if the graph falls apart. It avoids vertices that are not present."""

    def __init__(self, graph: MeasuredGraph, amplitudes: Array, present: Array | bool) -> None:
        self.graph, self._p = graph, amplitudes.ravel() ** 2 + TINY
        self.parent = graph.spanning_forest(amplitudes * present, np.ones(amplitudes.shape, bool))

    def phases(self, seed: int) -> Array:
        """The phase of each vertex. Each tree of a forest gets a random rotation of its own."""
        phases, root = phases_along(self.parent, self.graph), roots(self.parent)
        turns = fixed_random(phases.shape, seed).flat[root] if np.ptp(root) else 0
        return (phases.ravel() * np.exp(2j * np.pi * turns)).reshape(phases.shape)

    def error_from_noise(self, variance: float, degree: float) -> float:
        """The likely relative error of y, with these phases and the moduli from the edge sums."""
        p, deviation = self._p, np.sqrt(variance / degree)
        certain = np.maximum(p - 2 * deviation, TINY)  # a faint p may be nothing but noise
        from_phases = self._squared_error(variance / (6 * certain * certain[self.parent]))
        return float(np.sqrt(from_phases + np.sum(deviation**2 / (p + deviation)) / p.sum()))

    def error_from_rounding(self, precision: float) -> float:
        """The same without noise. Rounding is relative to an edge's intensities, and to all p."""
        p, above = self._p, self._p[self.parent]
        variances = precision**2 * (p + above) * (p + above + p.mean()) / (6 * p * above)
        return float(np.sqrt(self._squared_error(variances)))

    def _squared_error(self, variances: Array) -> float:
        """From the variance of the phase on the edge between each vertex and its parent."""
        unknown = 2  # the mean of |z - 1|² for a phase z of which nothing is known
        p, variances = self._p, np.minimum(variances, unknown)
        tops = np.flatnonzero(self.parent == np.arange(len(p)))
        variances[tops] = unknown  # a root is tied to nothing,
        variances[tops[p[tops].argmax()]] = 0  # but one of them may fix the global phase
        return float(np.minimum(along_paths(self.parent, np.add, variances), unknown) @ p / p.sum())
