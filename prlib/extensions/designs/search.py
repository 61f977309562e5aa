"""Searching for a small set A with a large spectral gap."""

import math

import numpy as np
import scipy.fft

from ..._core.arrays import Array, Seed
from ..._core.checks import as_integer, as_number, as_rng, require_memory

# A seed must keep giving the same set, so these numbers and the order of the draws cannot change.
_CANDIDATES = 16  # the slope ranks the pairs only roughly, so this many are tried in full
_MARGIN = 1e-9  # outweighs the rounding error that the running sums gather
_FULL_EFFORT = 2048  # a longer signal gets fewer swaps, so that the work stays bounded
_LARGEST_SEARCHED = 512  # beyond this many shifts the masks would not fit in memory anyway


def search_modulations(M: int, min_gap: float, *, swaps: int = 1500, rng: Seed = None) -> Array:
    """A small set A whose spectral gap (Lemma 5) is at least `min_gap`.

    Pairs {a, -a} are added greedily until the gap is reached. Then one pair at a time is
    dropped, and up to `swaps` exchanges try to win the gap back. The set is small, but not
    provably the smallest; Theorem 11 says how small it could be.

    Parameters
    ----------
    M : int
        The length of the signal.
    min_gap : float from 0 to 1
    swaps : int
        The effort to spend on each attempt to save a pair.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    integer array
        The elements of A, sorted.

    Examples
    --------
    >>> from prlib import spectral_gap
    >>> spectral_gap(search_modulations(64, 0.5, rng=0), 64) >= 0.5
    True
    """
    M = as_integer(M, "M", 2)
    min_gap = as_number(min_gap, "min_gap", 0, 1)
    swaps = as_integer(swaps, "swaps", 0)
    rng = as_rng(rng)
    require_memory(16 * _CANDIDATES * M, f"a search at M={M}", "Lower M.")
    if min_gap > 1 - 1 / (M - 1):
        raise ValueError(
            f"no set A reaches min_gap={min_gap:.3g} at M={M}: all the shifts together give "
            f"{1 - 1 / (M - 1):.3g}. Raise M."
        )
    pairs = _Pairs(M)
    while pairs.gap() < min_gap + _MARGIN:
        if len(pairs.members) == (M - 1) // 2:
            return np.arange(1, M)
        if 2 * len(pairs.members) >= _LARGEST_SEARCHED:
            raise ValueError(f"{_LARGEST_SEARCHED} shifts did not reach min_gap: lower it")
        pairs.add_best(rng)
    best = list(pairs.members)
    budget = left = min(swaps, math.ceil(swaps * _FULL_EFFORT / M))
    while len(best) > 1 and left >= 0:
        pairs.drop(rng)
        if len(pairs.members) + 1 < len(best):
            pairs.add_best(rng)
            left -= 1
        if pairs.gap() >= min_gap + _MARGIN:
            best = list(pairs.members)
            left = budget
    return np.union1d(best, M - np.array(best))


class _Pairs:
    """Pairs {a, -a} with 0 < a < M/2, and the sums Σ 2 cos(2πam/M) for m = 1, …, M/2."""

    def __init__(self, M: int) -> None:
        self.M = M
        self.members: list[int] = []
        self.dropped = 0
        self.m = np.arange(1, M // 2 + 1)
        self.cosine = 2 * np.cos(2 * np.pi * np.arange(M) / M)
        self.sums = np.zeros(M // 2)

    def gap(self) -> float:
        return 1 - np.abs(self.sums).max() / (2 * len(self.members)) if self.members else -1.0

    def drop(self, rng: np.random.Generator) -> None:
        self.dropped = self.members.pop(rng.integers(len(self.members)))
        self.sums -= self.cosine[self.dropped * self.m % self.M]

    def add_best(self, rng: np.random.Generator) -> None:
        # The sum of 8th powers stands in for the maximum. One FFT gives its slope along every
        # pair, and the most promising few are then tried in full.
        slope = scipy.fft.irfft(np.append(0, self.sums * (self.sums**2) ** 3), self.M)
        slope = slope[: (self.M + 1) // 2] + _MARGIN * rng.random((self.M + 1) // 2)  # breaks ties
        slope[[0, *self.members]] = np.inf
        if rng.random() < 0.5:  # sometimes forbid going back, to get out of local minima
            slope[self.dropped] = np.inf
        count = min(_CANDIDATES, int(np.isfinite(slope).sum()))
        shifts = np.argpartition(slope, count - 1)[:count]
        tried = self.sums + self.cosine[np.outer(shifts, self.m) % self.M]
        winner = np.square(np.square(np.square(tried))).sum(axis=1).argmin()
        self.members.append(int(shifts[winner]))
        self.sums = tried[winner]
