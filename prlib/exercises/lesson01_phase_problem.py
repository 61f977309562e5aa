"""The self-checks of lesson 01."""

import numpy as np
from numpy.fft import fft, ifft

from .._core.arrays import Array
from ..paper.metrics import relative_error
from .cases import PAIRS
from .checker import Exercise


def _turned(estimate: Array, x: Array, angle: float) -> float:
    return float(np.linalg.norm(estimate * np.exp(1j * angle) - x) / np.linalg.norm(x))


power_spectrum = Exercise(PAIRS, lambda x, D: abs(fft(D.conj() * x)) ** 2)
power_spectrum.mistake("These are amplitudes: square them.", lambda x, D: abs(fft(D.conj() * x)))
power_spectrum.mistake("The mask enters conjugated.", lambda x, D: abs(fft(D * x)) ** 2)
power_spectrum.mistake("Take the modulus before squaring.", lambda x, D: fft(D.conj() * x) ** 2)
power_spectrum.mistake("The mask acts before the DFT.", lambda x, D: abs(D * fft(x)) ** 2)

twin = Exercise([(x,) for x, _ in PAIRS], lambda x: ifft(fft(x).conj()))
twin.mistake("Reversed, but not conjugated.", lambda x: np.roll(x[::-1], 1))
twin.mistake("Off by a shift: entry 0 should stay in place.", lambda x: x[::-1].conj())
twin.mistake("Conjugated, but not reversed.", np.conj)

distance = Exercise(PAIRS, relative_error)
distance.mistake("The global phase is still counted as an error.", lambda e, x: _turned(e, x, 0))
distance.mistake(
    "Your turn goes the wrong way: conjugate it.",
    lambda e, x: _turned(e, x, -np.angle(np.vdot(e, x))),
)
distance.mistake(
    "Averaging angles fails where they wrap around: use an inner product.",
    lambda e, x: _turned(e, x, np.angle(x / e).mean()),
)
