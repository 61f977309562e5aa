"""Searching for a regular graph of families with a large spectral gap.

Lemma 5 extends to any list of families. The DFT splits the adjacency matrix into one K × K block
B_m for each frequency m. The family (k, k2, a) adds exp(2πiam/M) to entry (k, k2) of B_m, and the
conjugate to entry (k2, k). Lesson 12 proves this.

The search fixes which rings each family joins, and chooses the shifts. It takes one family out,
and looks for the shift that most lowers the sum of λ^p over the eigenvalues of the blocks m ≠ 0.
For a large even p, the eigenvalues farthest from 0 dominate that sum. It equals Σ_m trace(B_m^p),
so to first order the shift a changes it by

    2p Σ_m Re( B_m^(p-1)[k2, k] exp(2πiam/M) ).

That is an inverse DFT, so we get this estimate for all M shifts at once, and take the lowest.
"""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import combinations

import numpy as np
import scipy.fft

from ..._core.arrays import TINY, Array, Shape
from ..._core.fourier import flat_index

# A seed must keep giving the same design, so these numbers and the order of the draws are fixed.
_POWER = 20  # p: a lower one overlooks the extremes, and for a higher one first order is too rough
_TIE = 1e-7  # closer scores are ranked by chance, and not by the processor's rounding errors


def ring_pairs(K: int, degree: int, shape: Shape) -> list[tuple[int, int]]:
    """The rings (k, k2) of each family of a regular graph, spread as evenly as possible.

    K * degree must be even. The degree is lower if the signal has too few distinct shifts.
    """
    # Families within a ring gave smaller gaps in our trials. But one ring has no others, and two
    # rings without them make a bipartite graph, whose gap is 0. There they give half of the degree.
    within = {1: degree // 2, 2: (degree + 1) // 4}.get(K, 0)
    across, rest = divmod(degree - 2 * within, max(K - 1, 1))
    M = math.prod(shape)
    pairs = [(k, k) for k in range(K)] * min(within, (M - len(_own_negatives(shape))) // 2)
    pairs += list(combinations(range(K), 2)) * min(across, M)
    if across < M:  # the rest join each ring to the nearest ones, and perhaps to the opposite one
        pairs += [(k, (k + step) % K) for step in range(1, rest // 2 + 1) for k in range(K)]
        pairs += [(k, k + K // 2) for k in range(K // 2)] * (rest % 2)
    return sorted((max(pair), min(pair)) for pair in pairs)


def search_rounds(K: int, degree: int, shape: Shape, rng: np.random.Generator) -> Iterator[Array]:
    """The list of families after each round, without end. A round moves every family once."""
    pairs = ring_pairs(K, degree, shape)
    blocks = _Blocks(K, shape, degree)
    shifts = np.zeros(len(pairs), int)
    for row, (k, k2) in enumerate(pairs):
        shifts[row] = blocks.add_best(k, k2, rng.random(blocks.M))  # a random start
    while True:
        for row in rng.permutation(len(pairs)):
            k, k2 = pairs[row]
            blocks.change(k, k2, shifts[row], -1)
            scores = blocks.scores(k, k2) + _TIE * rng.random(blocks.M)
            shifts[row] = blocks.add_best(k, k2, scores)
        yield np.column_stack([pairs, *np.unravel_index(shifts, shape)])


class _Blocks:
    """The blocks B_m, divided by the degree. B_0 is stored as zero, since no shift changes it.

    B_(-m) is the conjugate of B_m, so only half of them are kept. A shift is one number from 0 to
    M - 1, which for a picture is its flat index.
    """

    def __init__(self, K: int, shape: Shape, degree: int) -> None:
        self.shape, self.M, self.degree = shape, math.prod(shape), degree
        self.frequencies = np.indices((*shape[:-1], shape[-1] // 2 + 1), sparse=True)
        self.B = np.zeros((K, K, *np.broadcast(*self.frequencies).shape), complex)
        self.taken = np.zeros((K, K, self.M), bool)
        # Within a ring, a shift with a = -a would give each vertex one edge or a loop, and not two.
        self.taken[np.arange(K), np.arange(K), _own_negatives(shape)[:, None]] = True

    def change(self, k: int, k2: int, shift: int, sign: int) -> None:
        """Add the family (k, k2, shift), or take it out if `sign` is -1."""
        a = np.array(np.unravel_index(shift, self.shape))
        sides = zip(a, self.frequencies, self.shape, strict=True)
        waves = [np.exp(2j * np.pi * (step * m % side) / side) for step, m, side in sides]
        wave = reduce(np.multiply, waves) * (sign / self.degree)
        wave.flat[0] = 0
        self.B[k, k2] += wave
        self.B[k2, k] += wave.conj()
        self.taken[k, k2, shift] = self.taken[k2, k, flat_index(-a, self.shape)] = sign > 0

    def scores(self, k: int, k2: int) -> Array:
        """For each shift of a new family: the change of Σ λ^p, to first order, on a scale of 1."""
        column = self.B[:, k]
        for _ in range(_POWER - 2):  # it ends as column k of B^(p - 1)
            column = np.einsum("ij...,j...->i...", self.B, column)
        return scipy.fft.irfftn(column[k2] / (np.abs(column).mean() + TINY), self.shape).ravel()

    def add_best(self, k: int, k2: int, scores: Array) -> int:
        """Add the family with the lowest score that is not in the graph yet."""
        shift = int(np.where(self.taken[k, k2], np.inf, scores).argmin())
        self.change(k, k2, shift, 1)
        return shift


def _own_negatives(shape: Shape) -> Array:
    """The shifts with a = -a: along each side, 0 or half of that side."""
    halves = np.ix_(*([0] if side % 2 else [0, side // 2] for side in shape))
    return np.ravel_multi_index(halves, shape).ravel()
