"""The self-checks of lesson 06."""

import math

from ..extensions import certificate
from .checker import Exercise


def _deal(sizes: list[int]) -> list[int]:
    sides = [0, 0]
    for size in sizes:
        sides = sorted([sides[0] + size, sides[1]])
    return sides


def _masks(K: int, size: int, pairs: int | None = None) -> int:
    return K + 3 * size * (math.comb(K + 1, 2) if pairs is None else pairs)


count_masks = Exercise([(3, 10), (1, 2), (12, 100)], _masks)
count_masks.mistake(
    "A mask also pairs with itself (k′ = k).", lambda K, n: _masks(K, n, math.comb(K, 2))
)
count_masks.mistake(
    "The pairs are unordered: only k′ ≤ k is measured.", lambda K, n: _masks(K, n, K * K)
)
count_masks.mistake("Add the K vertex masks.", lambda K, n: _masks(K, n) - K)

needed_gap = Exercise([(3,), (4,), (12,)], certificate.needed_gap)
needed_gap.mistake(
    "The condition bounds the square of 1 - gap: take a root.", lambda K: 4 / (K + 2)
)
needed_gap.mistake("That is the largest λ; the gap is 1 - λ.", lambda K: 1 - needed_gap.right(K))

deal = Exercise([([5, 1, 1, 1],), ([3, 7, 2, 6, 1],), ([4, 4, 4],)], _deal)
deal.mistake(
    "Alternating is not enough: give each component to the lighter side.",
    lambda sizes: sorted([sum(sizes[::2]), sum(sizes[1::2])]),
)
