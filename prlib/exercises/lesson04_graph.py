"""The self-checks of lesson 04."""

from collections.abc import Iterable
from itertools import combinations
from math import gcd
from typing import Any

import networkx as nx

from .checker import Exercise

_SHIFTS = [
    (10, [1, 4]),
    (10, [2]),
    (6, [2, 3]),
    (7, [2]),
    (9, [3]),
    (15, [6]),
    (12, [2, 3, 4]),
    (12, [4, 6]),
    (15, [6, 10]),
    (30, [3, 5]),
    (30, [6, 10, 15]),
]

is_connected = Exercise(
    {
        f"M = {M} and the shifts {', '.join(f'±{a}' for a in A)}": (
            M,
            A + [-a for a in A if 2 * a != M],  # M/2 is its own negative
        )
        for M, A in _SHIFTS
    },
    lambda M, A: nx.is_connected(nx.circulant_graph(M, A)),
)
is_connected.mistake(
    "Your function tries one shift at a time. A walk may mix several shifts, and so reach"
    " vertices that none of them reaches alone.",
    lambda M, A: any(gcd(a, M) == 1 for a in A),
)
is_connected.mistake(
    "Frequencies wrap around, so M matters too. Steps of 2 reach every vertex when M is odd.",
    lambda M, A: gcd(*A) == 1,
)


edges_leaving = Exercise(
    {
        "three consecutive vertices of the hexagon": (nx.cycle_graph(6), {0, 1, 2}),
        "three vertices of the complete graph on 7": (nx.complete_graph(7), {1, 3, 6}),
        "all of a star except its centre": (nx.star_graph(4), {1, 2, 3, 4}),
        "one of two separate edges": (nx.Graph([(0, 1), (2, 3)]), {2, 3}),
        "two vertices of a grid, whose vertices are pairs": (
            nx.grid_2d_graph(3, 4),
            {(0, 1), (1, 1)},
        ),
    },
    nx.cut_size,
)
edges_leaving.mistake(
    "That is the sum of the degrees in S, which also counts the edges with both ends in S.",
    nx.volume,
)
edges_leaving.mistake(
    "G.edges gives each edge only once, and the end that lies in S may be the first or the second.",
    lambda G, S: sum(i in S and j not in S for i, j in G.edges),
)
edges_leaving.mistake(
    "That counts the neighbours of S. Several edges may lead to one neighbour, and each counts.",
    lambda G, S: len(nx.node_boundary(G, S)),
)


def _is_broken_up(G: nx.Graph, deleted: Iterable[Any], M: int) -> bool:
    parts = nx.connected_components(nx.restricted_view(G, deleted, []))
    return all(len(part) < M for part in parts)


def _fewest_deletions(G: nx.Graph, M: int) -> int:
    smallest_first = (S for size in range(len(G) + 1) for S in combinations(G, size))
    return next(len(S) for S in smallest_first if _is_broken_up(G, S, M))


def _greedy_deletions(G: nx.Graph, M: int) -> int:
    rest = G.copy()
    while not _is_broken_up(rest, [], M):
        rest.remove_node(max(rest, key=rest.degree))
    return len(G) - len(rest)


_SPIDER = nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)])
_TRIANGLES = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))

fewest_deletions = Exercise(
    {
        "a path of 8 vertices with M = 3": (nx.path_graph(8), 3),
        "a cycle of 9 vertices with M = 4": (nx.cycle_graph(9), 4),
        "two separate triangles with M = 4": (_TRIANGLES, 4),
        "two separate triangles with M = 3": (_TRIANGLES, 3),
        "three paths of two edges that meet at one vertex, with M = 2": (_SPIDER, 2),
        "the complete graph on 6 vertices with M = 2": (nx.complete_graph(6), 2),
        "a 3 × 3 grid, whose vertices are pairs, with M = 4": (nx.grid_2d_graph(3, 3), 4),
    },
    _fewest_deletions,
)
fewest_deletions.mistake(
    "A component with exactly M vertices is still too large. Each must have fewer than M.",
    lambda G, M: _fewest_deletions(G, M + 1),
)
fewest_deletions.mistake(
    "Always deleting a vertex of the highest degree may take more deletions than are needed."
    " Try every set of vertices, the smallest sets first.",
    _greedy_deletions,
)
fewest_deletions.mistake(
    "The graph may have no large component to begin with, so try deleting nothing first.",
    lambda G, M: max(_fewest_deletions(G, M), 1),
)
