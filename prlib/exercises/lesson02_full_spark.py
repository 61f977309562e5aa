"""The self-checks of lesson 02."""

import numpy as np

from .._core.arrays import Array
from .cases import complex_normal, modulation
from .checker import Exercise

_NODES = [(np.exp(1j * np.array([0.3, 2.0])),), (complex_normal(1, 4),)]


def _distinct(values: Array) -> bool:
    return (np.abs(values - values[:, None]) < 1e-9).sum() == len(values)


all_nodes = Exercise(
    [(np.array([1, 2j]), 3), (complex_normal(2, 3), 5)],
    lambda alphas, M: np.outer(alphas, modulation(M, 1)),
)
all_nodes.mistake(
    "Your roots of unity run clockwise: check the sign in the exponent.",
    lambda alphas, M: np.outer(alphas, modulation(M, -1)),
)
all_nodes.mistake(
    "Transposed: row k should belong to mask k.",
    lambda alphas, M: np.outer(modulation(M, 1), alphas),
)

is_full_spark = Exercise(
    [([1, 1j], 4), ([1, 1j], 3), ([1, 2], 5), ([2, 1, -2], 6), ([1, -1], 5), ([3, 3], 2)],
    lambda alphas, M: _distinct(np.array(alphas) ** M),
)
is_full_spark.mistake(
    "Distinct α's are not enough: their M-th powers must differ.",
    lambda alphas, M: _distinct(np.array(alphas)),
)
is_full_spark.mistake(
    "That is the opposite: return True when no nodes collide.",
    lambda alphas, M: not _distinct(np.array(alphas) ** M),
)

vanishing = Exercise(_NODES, lambda z: np.poly(z.conj())[::-1])
vanishing.mistake("np.poly puts the highest power first: reverse it.", lambda z: np.poly(z.conj()))
vanishing.mistake(
    "The inner product conjugates the node, so the roots are conj(z).", lambda z: np.poly(z)[::-1]
)
vanishing.mistake("Two things: conjugate the nodes, and put the constant term first.", np.poly)
