"""The self-checks of lesson 06."""

import math
from collections.abc import Callable

import networkx as nx
import numpy as np

from .._core.arrays import Array
from ..extensions.designs import certificate
from .checker import Exercise

needed_gap = Exercise({f"K = {K}": (K,) for K in (3, 4, 12, 50)}, certificate.needed_gap)
needed_gap.mistake(
    "The condition bounds the square of 1 - gap, so you need a square root.", lambda K: 4 / (K + 2)
)


def _share(
    G: nx.Graph, y: Array, floor: float, best: Callable[[Array], float] | None = None
) -> float:
    energy = abs(y) ** 2
    parts = nx.connected_components(G.subgraph(i for i in G if abs(y[i]) > floor))
    chosen = max((energy[list(part)] for part in parts), key=best or np.sum, default=np.zeros(1))
    return chosen.sum() / energy.sum()


connected_share = Exercise(
    {
        "a path with one faint vertex": (nx.path_graph(5), np.array([1, 2j, 0.1, -1, 1j]), 0.2),
        "a cycle whose smaller piece has more energy": (
            nx.cycle_graph(7),
            np.array([3j, 0, 1, -0.6, 1j, 0.7, 0.3]),
            0.5,
        ),
        "a path whose middle vertex is exactly at the floor": (
            nx.path_graph(3),
            np.array([3, 2j, 4]),
            2.0,
        ),
        "a cycle that stays in one piece": (nx.cycle_graph(4), np.array([1, 0.1j, -2, 0.4j]), 0.3),
        "a path with no vertex above the floor": (nx.path_graph(2), np.array([0.1, 0.2j]), 1.0),
    },
    _share,
)
connected_share.mistake(
    "You take the component with the most vertices. Take the one with the most energy.",
    lambda G, y, floor: _share(G, y, floor, len),
)
connected_share.mistake(
    "Compare the modulus |y| with the floor, and not the energy |y|².",
    lambda G, y, floor: _share(G, y, np.sqrt(floor)),
)

forces_an_edge = Exercise(
    {
        f"s = {s}, t = {t} and rho = {rho}": (s, t, rho)
        for s, t, rho in [
            (0.35, 0.35, 0.44),
            (0.28, 0.28, 0.44),
            (0.02, 0.8, 0.44),
            (0.15, 0.65, 0.44),
            (0.7, 0.1, 0.6),
            (0.85, 0.04, 0.44),
            (0.1, 0.1, 0.1),
            (0.5, 0.5, 1.0),
        ]
    },
    lambda s, t, rho: s * t > rho * math.sqrt(s * (1 - s) * t * (1 - t)),
)
forces_an_edge.mistake(
    "The threshold rho / (1 + rho) holds only for sets of equal size. Go back to the lemma, and"
    " keep s and t apart.",
    lambda s, t, rho: (s + t) / 2 > rho / (1 + rho),
)
