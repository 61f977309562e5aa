"""The self-checks of lesson 02."""

from functools import partial

import numpy as np

from .._core.arrays import Array, fixed_complex
from .cases import modulation
from .checker import Exercise

_ALPHAS = [([1, 1j], 4), ([1, 1j], 3), ([1, 2], 5), ([2, 1, -2], 6), ([1, -1], 5), ([3, 3], 2)]
_NODES = [(np.exp(1j * np.array([0.3, 2.0])),), (fixed_complex(4, 1),)]


def _nodes(alphas: Array, M: int, sign: int = 1) -> Array:
    return np.outer(alphas, modulation(M, sign))


def _distinct(alphas: list[complex], power: int) -> bool:
    values = np.array(alphas) ** power
    return (np.abs(values - values[:, None]) < 1e-9).sum() == len(values)


all_nodes = Exercise([(np.array([1, 2j]), 3), (fixed_complex(3, 2), 5)], _nodes)
all_nodes.mistake(
    "Your roots of unity run clockwise: check the sign in the exponent.", partial(_nodes, sign=-1)
)
all_nodes.mistake("Transposed: row k should belong to mask k.", lambda *case: _nodes(*case).T)

is_full_spark = Exercise(_ALPHAS, _distinct)
is_full_spark.mistake(
    "Distinct α's are not enough: their M-th powers must differ.", lambda a, M: _distinct(a, 1)
)
is_full_spark.mistake(
    "That is the opposite: return True when no nodes collide.", lambda *case: not _distinct(*case)
)

vanishing = Exercise(_NODES, lambda z: np.poly(z.conj())[::-1])
vanishing.mistake("np.poly puts the highest power first: reverse it.", lambda z: np.poly(z.conj()))
vanishing.mistake(
    "The inner product conjugates the node, so the roots are conj(z).", lambda z: np.poly(z)[::-1]
)
vanishing.mistake("Two things: conjugate the nodes, and put the constant term first.", np.poly)
