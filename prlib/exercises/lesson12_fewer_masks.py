"""The self-checks of lesson 12."""

from collections.abc import Callable

import numpy as np

from .._core.arrays import Array, fixed_complex
from ..paper.design import MaskDesign
from ..paper.measurement import measure
from ..paper.weights import polarize
from .checker import Exercise

Families = list[tuple[int, int, int]]


def _degrees(K: int, families: Families) -> Array:
    return np.bincount([k for *rings, _ in families for k in rings], minlength=K)


ring_degrees = Exercise(
    {
        f"K = {K} and the families {families}": (K, families)
        for K, families in [
            (2, [(1, 0, 3)]),
            (3, [(1, 0, 2), (1, 0, 5), (2, 1, 0)]),
            (2, [(0, 0, 1), (1, 0, 4)]),
            (4, [(2, 2, 3), (0, 2, 1), (2, 2, 5)]),
        ]
    },
    _degrees,
)
ring_degrees.mistake(
    "A family within one ring joins m to both m + a and m - a, so it adds 2 to that ring's degree.",
    lambda K, families: [sum(k in family[:2] for family in families) for k in range(K)],
)
ring_degrees.mistake(
    "You count only the first ring of each family. An edge adds to the degree at both of its ends.",
    lambda K, families: np.bincount([family[0] for family in families], minlength=K),
)


def _without_third_masks(K: int, M: int, families: Families) -> tuple[Array, int, Families]:
    design = MaskDesign.from_families(fixed_complex((K, M), K), families)
    b = measure(fixed_complex(M, M), design)
    return np.delete(b, np.s_[K + 2 :: 3], axis=0), K, families


def _weights(b: Array, K: int, families: Families, direction: int = 1) -> Array:
    sums = np.array([b[k] + np.roll(b[k2], -direction * a) for k, k2, a in families])
    first, second = b[K::2], b[K + 1 :: 2]
    return polarize([first, second, 3 * sums - first - second])


two_mask_weights = Exercise(
    {
        f"M = {M}, K = {K} and the families {families}": _without_third_masks(K, M, families)
        for K, M, families in [
            (2, 4, [(1, 0, 0)]),
            (1, 5, [(0, 0, 1), (0, 0, 2)]),
            (3, 7, [(1, 0, 2), (0, 2, 6), (2, 2, 3), (2, 1, 0)]),
        ]
    },
    _weights,
)
two_mask_weights.mistake(
    "Check the direction of your shift. Entry m needs the intensity at (k2, m + a), and"
    " np.roll(row, -a) brings that to position m.",
    lambda b, K, families: _weights(b, K, families, -1),
)
two_mask_weights.mistake(
    "You take the missing third intensity to be zero. What do all three add up to?",
    lambda b, K, families: polarize([b[K::2], b[K + 1 :: 2], 0 * b[K::2]]),
)
two_mask_weights.mistake(
    "You take both ends of an edge at the frequency m. The second end is at (k2, m + a).",
    lambda b, K, families: _weights(b, K, families, 0),
)


def _at_right_angles(b: Array, K: int, families: Families) -> Array:
    sums = np.array([b[k] + np.roll(b[k2], -a) for k, k2, a in families])
    return (b[K::2] - sums + 1j * (b[K + 1 :: 2] - sums)) / 2


two_mask_weights.mistake(
    "The second intensity does not give the imaginary part. Its direction ω is at 120°, not 90°.",
    _at_right_angles,
)


def _blocks(K: int, M: int, families: Families) -> tuple[Array]:
    B = np.zeros((M, K, K), complex)
    for k, k2, a in families:
        B[:, k, k2] += np.exp(2j * np.pi * a * np.arange(M) / M)
    return (B + B.conj().transpose(0, 2, 1),)


def _gap(B: Array, size: Callable[[Array], Array] = np.abs) -> float:
    eigenvalues = np.sort(np.linalg.eigvalsh(B), axis=None)
    return 1 - size(eigenvalues[:-1]).max() / eigenvalues[-1]


gap_from_blocks = Exercise(
    {
        f"M = {M}, K = {K} and the families {families}": _blocks(K, M, families)
        for K, M, families in [
            (1, 5, [(0, 0, 1)]),
            (2, 8, [(0, 0, 1), (1, 1, 2), (1, 0, 0), (1, 0, 4)]),
            (2, 7, [(1, 0, 0), (1, 0, 1), (1, 0, 3)]),
            (2, 5, [(0, 0, 1), (1, 1, 2)]),
            (2, 7, [(0, 0, 1), (0, 0, 2), (1, 1, 2), (1, 1, 3), (1, 0, 0)]),
        ]
    },
    _gap,
)
gap_from_blocks.mistake(
    "You leave out the whole block m = 0. It has K eigenvalues, and only its largest is exempt.",
    lambda B: 1 - abs(np.linalg.eigvalsh(B[1:])).max() / B[0, 0].sum().real,
)
gap_from_blocks.mistake(
    "Negative eigenvalues count too, so take their moduli.", lambda B: _gap(B, np.real)
)
