"""The self-checks of lesson 13."""

import numpy as np

from .._core.arrays import Array, fixed_complex, fixed_random, power
from ..paper.design import MaskDesign
from ..paper.measurement import measure
from .checker import Exercise

Families = list[tuple[int, int, int]]


def _transmission(masks: Array) -> float:
    return float(power(masks).mean() / power(masks).max())


transmission = Exercise(
    {
        "the one mask [1, 0.5]": (np.array([[1, 0.5]]),),
        "the masks [2, 0] and [1, 1]": (np.array([[2.0, 0], [1, 1]]),),
        "the masks [1, -3, 1j] and [2j, 0, 1]": (np.array([[1, -3, 1j], [2j, 0, 1]]),),
        "three faint masks of length 6": (fixed_complex((3, 6)) / 10,),
    },
    _transmission,
)
transmission.mistake(
    "A plate multiplies the wave. The light that passes is the square of the modulus.",
    lambda masks: abs(masks).mean() / abs(masks).max(),
)
transmission.mistake(
    "First divide the masks by their largest modulus, so that no entry amplifies the wave.",
    lambda masks: power(masks).mean(),
)
transmission.mistake(
    "You give each mask a factor of its own. Here all the masks share one.",
    lambda masks: np.mean([_transmission(mask) for mask in masks]),
)


def _spoiled(K: int, M: int, families: Families, level: float, rays: int) -> tuple:
    design = MaskDesign.from_families(fixed_complex((K, M), K), families)
    b = measure(fixed_complex(M, M), design) + level
    b[[K, len(b) - 1, 0, K + 3][:rays], [0, M - 1, 1, 2][:rays]] += 1e4
    return b, K, families


def _excess(b: Array, K: int, families: Families, direction: int = 1) -> Array:
    ends = np.array([b[k] + np.roll(b[k2], -direction * a) for k, k2, a in families])
    return ends - b[K:].reshape(-1, 3, b.shape[1]).mean(axis=1)


background = Exercise(
    {
        f"a background of {level}, {rays} cosmic rays, and the families {families}": _spoiled(
            K, M, families, level, rays
        )
        for K, M, families, level, rays in [
            (2, 6, [(1, 0, 0)], 5, 0),
            (1, 7, [(0, 0, 1), (0, 0, 2)], 0.25, 0),
            (2, 9, [(1, 0, 2), (0, 0, 1), (1, 1, 4)], 12, 2),
            (3, 8, [(1, 0, 3), (0, 2, 1), (2, 1, 2)], -3, 4),
        ]
    },
    lambda b, K, families: np.median(_excess(b, K, families)),
)
background.mistake(
    "A few cosmic rays drag a mean far away. Which kind of average ignores them?",
    lambda b, K, families: np.mean(_excess(b, K, families)),
)
background.mistake(
    "The sign is wrong. The two ends hold the background twice, and the edge's mean only once.",
    lambda b, K, families: -np.median(_excess(b, K, families)),
)
background.mistake(
    "Check the direction of your shift. np.roll(row, -a) brings entry m + a to position m.",
    lambda b, K, families: np.median(_excess(b, K, families, -1)),
)
background.mistake(
    "The shift belongs to the second ring: the edge at m joins (k, m) to (k2, m + a).",
    lambda b, K, families: np.median(_excess(b, K, [(k2, k, a) for k, k2, a in families])),
)
background.mistake(
    "The darkest intensity holds some light too, so it is more than the background.",
    lambda b, K, families: b.min(),
)


def _with_outliers(count: int, sigma: float, outliers: dict[int, float]) -> tuple[Array]:
    residuals = np.clip(fixed_random((count,), count), -2, 2)
    residuals[list(outliers)] = list(outliers.values())
    return (sigma * residuals,)


def _far_from_zero(residuals: Array, sigma: float) -> Array:
    return np.flatnonzero(abs(residuals) > 7 * sigma)


outliers = Exercise(
    {
        f"{count} residuals with σ = {sigma} and, in units of σ, the values {wild}": _with_outliers(
            count, sigma, wild
        )
        for count, sigma, wild in [
            (200, 1, {17: 500.0}),
            (200, 0.01, {3: 9999.0, 40: -30.0}),
            (100, 1, {8: 60.0, 9: -60.0, 50: 60.0}),
            (300, 50, {0: 9.5, 1: 5.5, 2: -9.5}),
            (40, 2, dict.fromkeys(range(5, 11), 100.0)),
        ]
    },
    lambda residuals: _far_from_zero(residuals, np.median(abs(residuals)) / 0.6745),
)
outliers.mistake(
    "The outliers inflate the standard deviation, and then hide behind it. Use a median.",
    lambda residuals: _far_from_zero(residuals, residuals.std()),
)
outliers.mistake(
    "The outliers inflate a mean of the moduli too. Use a median.",
    lambda residuals: _far_from_zero(residuals, abs(residuals).mean() / 0.8),
)
outliers.mistake(
    "The median of the moduli is only 0.6745 σ, so your limit is too low.",
    lambda residuals: _far_from_zero(residuals, np.median(abs(residuals))),
)
outliers.mistake(
    "An outlier can be negative too, so compare the modulus with the limit.",
    lambda residuals: np.flatnonzero(residuals > 7 * np.median(abs(residuals)) / 0.6745),
)
