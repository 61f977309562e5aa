"""The self-checks of lessons 01 to 03."""

import numpy as np

from ..design.mask_design import OMEGA_POWERS
from ..metrics import relative_error
from .checker import Exercise, complex_normal

_PAIRS = [(complex_normal(n, n), complex_normal(n + 50, n)) for n in (4, 7, 16)]
_NODES = [(np.exp(1j * np.array([0.3, 2.0])),), (complex_normal(1, 4),)]
_PHASORS = [(2, 1j), (1 - 1j, 0.3 + 2j), (-1j, -0.5)]
_AUXILIARY = [(D, D2, a, r) for (D, D2), a, r in zip(_PAIRS, (1, 3, 5), (0, 1, 2), strict=True)]


def _intensities(n: int) -> list[tuple[np.ndarray]]:
    turns = np.exp(-2j * np.pi * np.arange(n) / n)
    return [(np.abs(u + turns * v) ** 2,) for u, v in _PHASORS]


def _modulation(M: int, a: int) -> np.ndarray:
    return np.exp(2j * np.pi * a * np.arange(M) / M)


def _distinct(values: np.ndarray) -> bool:
    return (np.abs(values - values[:, None]) < 1e-9).sum() == len(values)


EXERCISES = {
    "power_spectrum": Exercise(
        _PAIRS,
        lambda x, D: np.abs(np.fft.fft(D.conj() * x)) ** 2,
        {
            "These are amplitudes: square them.": lambda x, D: np.abs(np.fft.fft(D.conj() * x)),
            "The mask enters conjugated.": lambda x, D: np.abs(np.fft.fft(D * x)) ** 2,
            "Take the modulus before squaring.": lambda x, D: np.fft.fft(D.conj() * x) ** 2,
            "The mask acts before the DFT.": lambda x, D: np.abs(D * np.fft.fft(x)) ** 2,
        },
    ),
    "twin": Exercise(
        [(x,) for x, _ in _PAIRS],
        lambda x: np.fft.ifft(np.fft.fft(x).conj()),
        {
            "Reversed, but not conjugated.": lambda x: np.roll(x[::-1], 1),
            "Off by a shift: entry 0 should stay in place.": lambda x: x[::-1].conj(),
            "Conjugated, but not reversed.": np.conj,
        },
    ),
    "distance": Exercise(
        _PAIRS,
        relative_error,
        {
            "The global phase is still counted as an error.": lambda e, x: (
                np.linalg.norm(e - x) / np.linalg.norm(x)
            ),
            "Your turn goes the wrong way: conjugate it.": lambda e, x: (
                np.linalg.norm(e * np.exp(-1j * np.angle(np.vdot(e, x))) - x) / np.linalg.norm(x)
            ),
            "Averaging angles fails where they wrap around: use an inner product.": lambda e, x: (
                np.linalg.norm(e * np.exp(1j * np.angle(x / e).mean()) - x) / np.linalg.norm(x)
            ),
        },
    ),
    "all_nodes": Exercise(
        [(np.array([1, 2j]), 3), (complex_normal(2, 3), 5)],
        lambda alphas, M: np.outer(alphas, _modulation(M, 1)),
        {
            "Your roots of unity run clockwise: check the sign in the exponent.": (
                lambda alphas, M: np.outer(alphas, _modulation(M, -1))
            ),
            "Transposed: row k should belong to mask k.": (
                lambda alphas, M: np.outer(_modulation(M, 1), alphas)
            ),
        },
    ),
    "is_full_spark": Exercise(
        [([1, 1j], 4), ([1, 1j], 3), ([1, 2], 5), ([2, 1, -2], 6), ([1, -1], 5), ([3, 3], 2)],
        lambda alphas, M: _distinct(np.array(alphas) ** M),
        {
            "Distinct α's are not enough: their M-th powers must differ.": (
                lambda alphas, M: _distinct(np.array(alphas))
            ),
            "That is the opposite: return True when no nodes collide.": (
                lambda alphas, M: not _distinct(np.array(alphas) ** M)
            ),
        },
    ),
    "vanishing": Exercise(
        _NODES,
        lambda z: np.poly(z.conj())[::-1],
        {
            "np.poly puts the highest power first: reverse it.": lambda z: np.poly(z.conj()),
            "The inner product conjugates the node, so the roots are conj(z).": (
                lambda z: np.poly(z)[::-1]
            ),
            "Two things: conjugate the nodes, and put the constant term first.": np.poly,
        },
    ),
    "polarize": Exercise(
        _intensities(3),
        lambda b: OMEGA_POWERS @ b / 3,
        {
            "Your phases are conjugated: weigh by ω^r.": lambda b: OMEGA_POWERS.conj() @ b / 3,
            "The phase is right; now divide by 3.": lambda b: OMEGA_POWERS @ b,
        },
    ),
    "auxiliary_mask": Exercise(
        _AUXILIARY,
        lambda D, D2, a, r: D + OMEGA_POWERS[r] * _modulation(len(D), a) * D2,
        {
            "This shifts by -a: check the sign in E.": (
                lambda D, D2, a, r: D + OMEGA_POWERS[r] * _modulation(len(D), -a) * D2
            ),
            "A shift in frequency is a modulation of the mask, not a roll of it.": (
                lambda D, D2, a, r: D + OMEGA_POWERS[r] * np.roll(D2, a)
            ),
        },
    ),
    "polarize_any": Exercise(
        [*_intensities(4), *_intensities(7)],
        lambda b: np.fft.ifft(b)[1],
        {
            "Your phases are conjugated.": lambda b: np.fft.ifft(b)[-1],
            "The phase is right; divide by n, the number of intensities.": (
                lambda b: np.fft.ifft(b)[1] * len(b)
            ),
        },
    ),
}
