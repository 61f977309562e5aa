"""The self-checks of lesson 04."""

import networkx as nx
import numpy as np

from .._core.arrays import Array, fixed_complex
from .checker import Exercise

_DELETIONS = [(nx.cycle_graph(9), [0, 3]), (nx.star_graph(4), [0]), (nx.path_graph(7), [1])]
_Y = fixed_complex(6, 3)


def _weighted(graph: nx.Graph) -> tuple[nx.Graph, Array]:
    return graph, np.outer(_Y.conj(), _Y) * nx.to_numpy_array(graph)


def _sizes_after(graph: nx.Graph, deleted: list[int]) -> list[int]:
    return [len(part) for part in nx.connected_components(nx.restricted_view(graph, deleted, []))]


def _phases(graph: nx.Graph, W: Array) -> Array:
    """The graphs below have no zero weights, so the top eigenvector holds the phases."""
    u = np.linalg.eigh(W)[1][:, -1]
    return (u[0] / u) / np.abs(u[0] / u)


neighbours = Exercise(
    [(0, 2, 5, [1, 4]), (6, 3, 8, [2, 4, 6])],
    lambda m, K, M, A: {(k, (m + a) % M) for k in range(K) for a in A},
)
neighbours.mistake(
    "Frequencies wrap around: reduce them modulo M.",
    lambda m, K, M, A: {(k, m + a) for k in range(K) for a in A},
)

survivors = Exercise(_DELETIONS, lambda graph, deleted: max(_sizes_after(graph, deleted)))
survivors.mistake(
    "That counts every vertex left, not just the largest component.",
    lambda graph, deleted: sum(_sizes_after(graph, deleted)),
)
survivors.mistake(
    "That is the number of components, not the size of the largest.",
    lambda graph, deleted: len(_sizes_after(graph, deleted)),
)

spread = Exercise([_weighted(nx.cycle_graph(6)), _weighted(nx.wheel_graph(6))], _phases)
spread.mistake(
    "Your phases are conjugated: from i to j, use W[i, j].", lambda G, W: _phases(G, W.T)
)
