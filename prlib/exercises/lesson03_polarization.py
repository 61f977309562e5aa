"""The self-checks of lesson 03."""

from functools import partial

import numpy as np

from .._core.arrays import Array
from ..paper.design import OMEGA_POWERS
from .cases import PAIRS, modulation
from .checker import Exercise

_PHASORS = [(2, 1j), (1 - 1j, 0.3 + 2j), (-1j, -0.5)]
_AUXILIARY = [(D, D2, a, r) for (D, D2), a, r in zip(PAIRS, (1, 3, 5), (0, 1, 2), strict=True)]


def _intensities(n: int) -> list[tuple[Array]]:
    turns = np.exp(-2j * np.pi * np.arange(n) / n)
    return [(np.abs(u + turns * v) ** 2,) for u, v in _PHASORS]


def _mask(D: Array, D2: Array, a: int, r: int, sign: int = 1) -> Array:
    return D + OMEGA_POWERS[r] * modulation(len(D), sign * a) * D2


polarize = Exercise(_intensities(3), lambda b: OMEGA_POWERS @ b / 3)
polarize.mistake("Your phases are conjugated: weigh by ω^r.", lambda b: OMEGA_POWERS.conj() @ b / 3)
polarize.mistake("The phase is right; now divide by 3.", lambda b: OMEGA_POWERS @ b)

auxiliary_mask = Exercise(_AUXILIARY, _mask)
auxiliary_mask.mistake("This shifts by -a: check the sign in E.", partial(_mask, sign=-1))
auxiliary_mask.mistake(
    "A shift in frequency is a modulation of the mask, not a roll of it.",
    lambda D, D2, a, r: D + OMEGA_POWERS[r] * np.roll(D2, a),
)

polarize_any = Exercise([*_intensities(4), *_intensities(7)], lambda b: np.fft.ifft(b)[1])
polarize_any.mistake("Your phases are conjugated.", lambda b: np.fft.ifft(b)[-1])
polarize_any.mistake(
    "The phase is right; divide by n, the number of intensities.",
    lambda b: np.fft.ifft(b)[1] * len(b),
)
