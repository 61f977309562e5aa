"""The self-checks of lesson 02."""

from collections.abc import Iterable
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from .._core.arrays import Array, fixed_complex
from .cases import modulation
from .checker import Exercise


def _no_shared_node(pairs: Iterable[tuple[complex, complex]], M: int) -> bool:
    return all(abs(a * modulation(M, 1) - b).min() > 1e-9 * abs(b) for a, b in pairs)


def _distinct(alphas: list[complex], M: int) -> bool:
    return _no_shared_node(combinations(alphas, 2), M)


# Comparing a**M with b**M works only while the powers are neither tiny nor huge, as for these.
ALPHAS = {
    "the alphas 1 and i with M = 4": ([1, 1j], 4),
    "the alphas 1 and i with M = 3": ([1, 1j], 3),
    "the alphas 1 and 2 with M = 5": ([1, 2], 5),
    "the alphas 1 and -1 with M = 5": ([1, -1], 5),
    "the alphas 3 and 3 with M = 2": ([3, 3], 2),
    "the alphas 1 + i and 1 - i with M = 3": ([1 + 1j, 1 - 1j], 3),
    "the alphas 1 and 1.0001 with M = 4": ([1, 1.0001], 4),
    "the alphas 1 and exp(2πi/7) with M = 7": ([1, np.exp(2j * np.pi / 7)], 7),
    "the alphas 2, 1 and -2 with M = 6": ([2, 1, -2], 6),
    "the alphas 2, 1 and -1 with M = 4": ([2, 1, -1], 4),
    "the alphas 3, i, 2, -i and 1.5 with M = 6": ([3, 1j, 2, -1j, 1.5], 6),
    "the alphas 3, i, 2, -i and 1.5 with M = 5": ([3, 1j, 2, -1j, 1.5], 5),
}
_EXTREME_ALPHAS = {
    "the alphas 1, 0.5 and 0.25 with M = 32": ([1.0, 0.5, 0.25], 32),
    "the alphas 1 and exp(0.000005 i) with M = 4": ([1.0, np.exp(5e-6j)], 4),
    "the alphas 0.1 and 0.2 with M = 40": ([0.1, 0.2], 40),
    "the alphas 1, 0.1 and -0.1 with M = 32": ([1.0, 0.1, -0.1], 32),
    "the alphas 10 and 10 exp(2πi/15) with M = 15": ([10.0, 10 * np.exp(2j * np.pi / 15)], 15),
}


def check_of_lemma_2(cases: dict[str, Any]) -> Exercise:
    exercise = Exercise(cases, _distinct)
    exercise.mistake(
        "It is not enough that the alphas differ. Their M-th powers must differ too.",
        lambda alphas, M: _distinct(alphas, 1),
    )
    exercise.mistake(
        "Every answer is the opposite of the right one. Return True when all the nodes differ.",
        lambda alphas, M: not _distinct(alphas, M),
    )
    exercise.mistake(
        "You seem to compare each alpha only with the first. Every pair must be compared.",
        lambda alphas, M: _no_shared_node([(alphas[0], b) for b in alphas[1:]], M),
    )
    exercise.mistake(
        "You seem to compare only neighbours in the list. Every pair must be compared.",
        lambda alphas, M: _no_shared_node(pairwise(alphas), M),
    )
    return exercise


nodes_are_distinct = check_of_lemma_2(ALPHAS | _EXTREME_ALPHAS)
nodes_are_distinct.mistake(
    "The size of a**M - b**M depends on the moduli of the alphas. Two tiny powers look equal"
    " although they differ, and rounding error separates two huge powers that are equal."
    " Compare (a / b)**M with 1 instead.",
    lambda alphas, M: all(abs(a**M - b**M) > 1e-9 for a, b in combinations(alphas, 2)),
)

vanishing = Exercise(
    {
        "two nodes on the unit circle": (np.exp(1j * np.array([0.3, 2.0])),),
        "four complex nodes off the unit circle": (fixed_complex(4, 1),),
        "three complex nodes off the unit circle": (fixed_complex(3, 2),),
    },
    lambda z: np.poly(z.conj())[::-1],
)
vanishing.mistake(
    "np.poly puts the highest power first, and the signal starts with the constant term."
    " So reverse the coefficients.",
    lambda z: np.poly(z.conj()),
)
vanishing.mistake(
    "The inner product conjugates the node, so the roots of the polynomial should be conj(z).",
    lambda z: np.poly(z)[::-1],
)
vanishing.mistake(
    "Two things are missing. Conjugate the nodes, and put the constant term first.", np.poly
)


def _vandermonde(M: int) -> Array:
    return np.vander([1, 1j, -1, 2, -1j, 1 + 1j], M, increasing=True).T


def _with_dependent_column(M: int, column: int, weights: list[complex]) -> tuple[Array]:
    Phi = _vandermonde(M)
    Phi[:, column] = Phi @ weights
    return (Phi,)


def _spark(Phi: Array) -> int:
    n = Phi.shape[1]
    smallest_first = (S for size in range(1, n + 1) for S in combinations(range(n), size))
    return next(len(S) for S in smallest_first if np.linalg.matrix_rank(Phi[:, S]) < len(S))


spark = Exercise(
    {
        "a real 2 × 3 matrix with full spark": (np.array([[1.0, 0, 1], [0, 1, 1]]),),
        "a complex 2 × 3 matrix with full spark": (np.array([[1, 1, 0], [1j, 0, 1]]),),
        "a complex 3 × 6 matrix with full spark": (_vandermonde(3),),
        "a matrix with a zero column": _with_dependent_column(3, 2, [0] * 6),
        "a matrix whose last column is i times its first": _with_dependent_column(
            3, 5, [1j, 0, 0, 0, 0, 0]
        ),
        "a 3 × 6 matrix in which one column is the sum of two others": _with_dependent_column(
            3, 4, [0, 1, 0, 1, 0, 0]
        ),
        "a 5 × 6 matrix in which one column is a combination of two others": _with_dependent_column(
            5, 2, [2, 0, 0, 0, 1j, 0]
        ),
        "a 3 × 6 matrix of rank 1": (np.outer([1, 2, 1j], [1, 2, 3, -1, 1j, 2]),),
    },
    _spark,
)
spark.mistake(
    "The rank plus 1 is only an upper bound. A few columns may be dependent although the whole"
    " matrix has full rank, so test every subset of columns, the smallest subsets first.",
    lambda Phi: np.linalg.matrix_rank(Phi) + 1,
)
spark.mistake(
    "That is the largest size at which all subsets are independent. The spark is one more.",
    lambda Phi: _spark(Phi) - 1,
)
spark.mistake(
    "A zero column is linearly dependent on its own, so start with subsets of one column.",
    lambda Phi: max(_spark(Phi), 2),
)
