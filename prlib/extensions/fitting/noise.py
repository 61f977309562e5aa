"""How noisy the data are, measured without knowing the signal.

The mean of an edge's three intensities is p_i + p_j, where p = |y|², whatever the phases. These
edge sums far outnumber the vertices. So we fit p to them and to the vertex intensities, by linear
least squares, and whatever that fit leaves over is noise.

Each p_i is measured once alone, and three times in each of its edge sums. The fit's normal matrix
is therefore G = I + 3 (D + N), where N counts the measurements of each edge and D holds N's row
sums.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, inner
from ..._core.graph import Graph
from ...paper.design import MaskDesign
from ...paper.weights import MeasuredGraph


class Noise(NamedTuple):
    variance: float  # of one intensity
    freedom: int  # the number of edge sums behind that figure
    intensities: Array  # p̂, the p that fits best
    level: float  # the root mean square of the vertex intensities

    @property
    def relative(self) -> float:
        return float(np.sqrt(self.variance) / self.level) if self.level else np.inf


def gram_product(graph: Graph, p: Array) -> Array:
    """G p."""
    return (1 + 3 * graph.multi_degrees).astype(p.dtype) * p + 3 * graph.neighbour_sums(p)


def estimate_noise(b: Array, graph: MeasuredGraph, unit: float) -> Noise:
    """Fit p to the intensities b, in multiples of `unit`. The graph gives only the edges."""
    vertices = b[: graph.K] / unit
    mean_of_three = np.full(3, 1 / (3 * unit))
    squares = []

    def residuals() -> Iterator[tuple[Array, Array]]:
        for triple, (p_i, p_j) in zip(graph.design.triples(b), graph.ends(vertices), strict=True):
            residual = (mean_of_three @ triple.reshape(3, -1)).reshape(graph.shape)
            residual -= p_i
            residual -= p_j
            squares.append(inner(residual, residual))
            yield residual, residual

    excess = graph.collect(residuals(), float)  # of each vertex's edge sums, over the expected
    # G correction = 3 excess
    correction = graph.multi_adjacency.solve(1 / 3 + graph.multi_degrees, excess)
    freedom = len(graph.families) * graph.M
    variance = max(3 * (sum(squares) - inner(correction, excess)), 0) / freedom
    return Noise(variance, freedom, vertices + correction, float(np.sqrt(np.mean(vertices**2))))


def sampled_intensities(b: Array, missing: Array | None, design: MaskDesign) -> Array:
    """A column for each of a sample of the edges: its three intensities, and those at its ends."""
    edges, i, j = design.graph.sampled_edges
    first = design.K * design.M + edges + 2 * design.M * (edges // design.M)
    places = np.array([first, first + design.M, first + 2 * design.M, i, j])
    if missing is not None:
        places = places[:, ~missing.ravel()[places].any(axis=0)]
    return b.ravel()[places]


def sampled_sums(b: Array, missing: Array | None, design: MaskDesign) -> tuple[Array, Array]:
    """For a sample of the edges: the mean of their three intensities, and the sum at their ends."""
    values = sampled_intensities(b, missing, design)
    return values[:3].sum(axis=0) / 3, values[3] + values[4]
