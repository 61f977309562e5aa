"""The self-checks of lesson 05."""

from collections.abc import Callable
from itertools import combinations

import networkx as nx
import numpy as np

from .._core.arrays import Array
from .checker import Exercise


def two_sided_gap(C: Array) -> float:
    """Subtracting the mean entry replaces the eigenvalue of the constant vector with 0."""
    return 1 - np.linalg.norm(C - C.mean(), 2) / C[0].sum()


def _one_sided_gap(C: Array) -> float:
    return 1 - np.linalg.eigvalsh(C)[-2] / C[0].sum()


def _with_negatives(B: set[int], M: int) -> set[int]:
    return B | {-b % M for b in B}


symmetrize = Exercise(
    {
        f"B = {B} with M = {M}": (B, M)
        for B, M in [({0, 1, 3}, 8), ({2, 5}, 10), ({1, 6}, 7), ({4, 7}, 9)]
    },
    lambda B, M: _with_negatives(B, M) - {0},
)
symmetrize.mistake(
    "Remove 0 from the set, since that shift would join a vertex to itself.", _with_negatives
)
symmetrize.mistake(
    "Reduce the negative numbers modulo M, so that they lie between 1 and M - 1.",
    lambda B, M: (B | {-b for b in B}) - {0},
)


def _mean_size(M: int, p: float) -> float:
    """Add up the size of A over every possible B, weighted by the probability of that B."""
    return sum(
        p**n * (1 - p) ** (M - n) * len(_with_negatives(set(B), M) - {0})
        for n in range(M + 1)
        for B in combinations(range(M), n)
    )


mean_size = Exercise(
    {
        f"M = {M} and p = {p}": (M, p)
        for M, p in [(5, 0.3), (4, 0.5), (9, 0.2), (6, 0.1), (8, 0.7), (10, 1.0)]
    },
    _mean_size,
)
mean_size.mistake(
    "When M is even, the shift M/2 is its own negative. It has one chance to join A, not two.",
    lambda M, p: (M - 1) * (1 - (1 - p) ** 2),
)


def _gaps(M: int, n: int, measure: Callable[[Array], float] = two_sided_gap) -> list[float]:
    choices = combinations(range(1, (M - 1) // 2 + 1), n)
    return [measure(nx.to_numpy_array(nx.circulant_graph(M, B))) for B in choices]


best_gap = Exercise(
    {
        f"M = {M} and n = {n}": (M, n)
        for M, n in [(13, 2), (9, 1), (7, 3), (8, 2), (12, 3), (15, 2), (16, 3), (17, 4)]
    },
    lambda M, n: max(_gaps(M, n)),
)
best_gap.mistake(
    "The paper's gap is two-sided: a negative eigenvalue counts by its absolute value.",
    lambda M, n: max(_gaps(M, n, _one_sided_gap)),
)
best_gap.mistake(
    "That is the smallest gap among these sets. The best set has the largest.",
    lambda M, n: min(_gaps(M, n)),
)
best_gap.mistake(
    "The set A has 2n elements, so the degree that you divide by is 2n, not n.",
    lambda M, n: 1 - 2 * (1 - max(_gaps(M, n))),
)
