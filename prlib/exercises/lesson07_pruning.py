"""The self-checks of lesson 07."""

import math

import networkx as nx
import numpy as np

from .._core.arrays import Array
from .cases import BOTTLENECKS
from .checker import Exercise

_SIZES = [(0.9, 100), (0.99, 96), (0.99, 1536), (0.8, 10)]
_CUTS = [(W, np.arange(len(W)) < size) for W in BOTTLENECKS for size in (3, 6)]


def _crossing(W: Array, S: Array) -> float:
    return W[S][:, ~S].sum()


def _laplacian(W: Array) -> Array:
    return nx.normalized_laplacian_matrix(nx.from_numpy_array(W)).toarray()


rounds = Exercise(_SIZES, lambda alpha, n: math.floor(round((1 - alpha) * n, 9)))
rounds.mistake(
    "Floating point bit you: (1 - 0.9) * 100 is 9.999…, which floors to 9.",
    lambda alpha, n: math.floor((1 - alpha) * n),
)
rounds.mistake("Round down, not to the nearest.", lambda alpha, n: round((1 - alpha) * n))

laplacian = Exercise([(W,) for W in BOTTLENECKS], _laplacian)
laplacian.mistake(
    "Scale rows and columns alike, each by the root of the degree.",
    lambda W: np.eye(len(W)) - W / W.sum(axis=1)[:, None],
)
laplacian.mistake("That is D - W, which is not normalized.", lambda W: np.diag(W.sum(axis=1)) - W)

conductance = Exercise(_CUTS, lambda W, S: _crossing(W, S) / min(W[S].sum(), W[~S].sum()))
conductance.mistake(
    "Divide by the smaller of the two volumes, which may be the other side's.",
    lambda W, S: _crossing(W, S) / W[S].sum(),
)
conductance.mistake(
    "A side's volume is the sum of its degrees, not its number of vertices.",
    lambda W, S: _crossing(W, S) / min(S.sum(), (~S).sum()),
)
