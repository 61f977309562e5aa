"""The self-checks of lessons 04 to 06."""

import math

import networkx as nx
import numpy as np

from .._checks import Array
from ..design.certificate import needed_gap
from ..design.modulations import fourier_bias
from .checker import Exercise, complex_normal

_Y = complex_normal(3, 6)
_REGULAR = [nx.cycle_graph(6), nx.petersen_graph(), nx.complete_graph(5), nx.cycle_graph(9)]


def _weighted(graph: nx.Graph) -> tuple[nx.Graph, Array]:
    return graph, np.outer(_Y.conj(), _Y) * nx.to_numpy_array(graph)


def _sizes_after(graph: nx.Graph, deleted: list[int]) -> list[int]:
    return [len(part) for part in nx.connected_components(nx.restricted_view(graph, deleted, []))]


def _phases(W: Array) -> Array:
    """The graphs below have no zero weights, so the top eigenvector holds the phases."""
    u = np.linalg.eigh(W)[1][:, -1]
    return (u[0] / u) / np.abs(u[0] / u)


def _gap(values: Array) -> float:
    return 1 - np.abs(values[:-1]).max() / values[-1]


def _deal(sizes: list[int]) -> list[int]:
    sides = [0, 0]
    for size in sizes:
        sides = sorted([sides[0] + size, sides[1]])
    return sides


EXERCISES = {
    "neighbours": Exercise(
        [(0, 2, 5, [1, 4]), (6, 3, 8, [2, 4, 6])],
        lambda m, K, M, A: {(k, (m + a) % M) for k in range(K) for a in A},
        {
            "Frequencies wrap around: reduce them modulo M.": (
                lambda m, K, M, A: {(k, m + a) for k in range(K) for a in A}
            ),
        },
    ),
    "survivors": Exercise(
        [(nx.cycle_graph(9), [0, 3]), (nx.star_graph(4), [0]), (nx.path_graph(7), [1])],
        lambda graph, deleted: max(_sizes_after(graph, deleted)),
        {
            "That counts every vertex left, not just the largest component.": (
                lambda graph, deleted: sum(_sizes_after(graph, deleted))
            ),
            "That is the number of components, not the size of the largest.": (
                lambda graph, deleted: len(_sizes_after(graph, deleted))
            ),
        },
    ),
    "spread": Exercise(
        [_weighted(nx.cycle_graph(6)), _weighted(nx.wheel_graph(6))],
        lambda graph, W: _phases(W),
        {"Your phases are conjugated: from i to j, use W[i, j].": lambda graph, W: _phases(W.T)},
    ),
    "bias": Exercise(
        [([1, 4], 5), ([0, 2, 4, 6], 8), ([1, 2, 7, 11], 16)],
        fourier_bias,
        {
            "That is the coefficient at m = 0: leave it out.": lambda A, M: len(A) / M,
            "The bias uses the paper's DFT: divide by M.": lambda A, M: M * fourier_bias(A, M),
        },
    ),
    "gap": Exercise(
        [(nx.to_numpy_array(graph),) for graph in _REGULAR],
        lambda W: _gap(np.linalg.eigvalsh(W)),
        {
            "The paper's gap is two-sided: negative eigenvalues count by their size.": (
                lambda W: 1 - np.linalg.eigvalsh(W)[-2] / W[0].sum()
            ),
            "Divide by the degree.": lambda W: _gap(np.linalg.eigvalsh(W)) * W[0].sum(),
        },
    ),
    "symmetrize": Exercise(
        [({0, 1, 3}, 8), ({2, 5}, 10), ({1, 6}, 7)],
        lambda B, M: {sign * b % M for b in B for sign in (1, -1)} - {0},
        {
            "0 must go: it would join a vertex to itself.": (
                lambda B, M: {sign * b % M for b in B for sign in (1, -1)}
            ),
            "Reduce the negatives modulo M.": (
                lambda B, M: {sign * b for b in B for sign in (1, -1)} - {0}
            ),
        },
    ),
    "count_masks": Exercise(
        [(3, 10), (1, 2), (12, 100)],
        lambda K, size: K + 3 * math.comb(K + 1, 2) * size,
        {
            "A mask also pairs with itself (k′ = k).": lambda K, n: K + 3 * math.comb(K, 2) * n,
            "The pairs are unordered: only k′ ≤ k is measured.": lambda K, n: K + 3 * K * K * n,
            "Add the K vertex masks.": lambda K, n: 3 * math.comb(K + 1, 2) * n,
        },
    ),
    "needed_gap": Exercise(
        [(3,), (4,), (12,)],
        needed_gap,
        {
            "The condition bounds the square of 1 - gap: take a root.": lambda K: 4 / (K + 2),
            "That is the largest λ; the gap is 1 - λ.": lambda K: 1 - needed_gap(K),
        },
    ),
    "deal": Exercise(
        [([5, 1, 1, 1],), ([3, 7, 2, 6, 1],), ([4, 4, 4],)],
        _deal,
        {
            "Alternating is not enough: give each component to the lighter side.": (
                lambda sizes: sorted([sum(sizes[::2]), sum(sizes[1::2])])
            ),
        },
    ),
}
