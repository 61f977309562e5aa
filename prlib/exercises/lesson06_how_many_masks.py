"""The self-checks of lesson 06."""

import math

from .checker import Exercise

longest_signal = Exercise(
    {f"{size} shifts and gap = {gap}": (size, gap) for size, gap in [(4, 0.5), (2, 0.1), (6, 0.8)]},
    lambda size, gap: (math.e**2 / gap) ** size,
)


def _mask_bounds(M: int, K: int, shifts_per_c: float = 3) -> list[float]:
    gap = 6 / K
    c = (6 / (1 - gap)) ** 2
    sizes = [math.log(M) / (2 + math.log(1 / gap)), shifts_per_c * c * math.log(M)]
    return [K + 3 * math.comb(K + 1, 2) * size for size in sizes]


mask_bounds = Exercise(
    {f"M = {M} and K = {K}": (M, K) for M, K in [(10**6, 12), (5000, 7), (10**9, 30)]}, _mask_bounds
)
mask_bounds.mistake(
    "Lemma 6 bounds the size of B. The set A also holds the negatives, which doubles it.",
    lambda M, K: _mask_bounds(M, K, 1.5),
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
