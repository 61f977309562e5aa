"""The self-checks of lesson 01."""

import numpy as np

from ..paper.metrics import relative_error
from .cases import PAIRS
from .checker import Exercise

power_spectrum = Exercise(PAIRS, lambda x, D: np.abs(np.fft.fft(D.conj() * x)) ** 2)
power_spectrum.mistake(
    "These are amplitudes: square them.", lambda x, D: np.abs(np.fft.fft(D.conj() * x))
)
power_spectrum.mistake("The mask enters conjugated.", lambda x, D: np.abs(np.fft.fft(D * x)) ** 2)
power_spectrum.mistake(
    "Take the modulus before squaring.", lambda x, D: np.fft.fft(D.conj() * x) ** 2
)
power_spectrum.mistake("The mask acts before the DFT.", lambda x, D: np.abs(D * np.fft.fft(x)) ** 2)

twin = Exercise([(x,) for x, _ in PAIRS], lambda x: np.fft.ifft(np.fft.fft(x).conj()))
twin.mistake("Reversed, but not conjugated.", lambda x: np.roll(x[::-1], 1))
twin.mistake("Off by a shift: entry 0 should stay in place.", lambda x: x[::-1].conj())
twin.mistake("Conjugated, but not reversed.", np.conj)

distance = Exercise(PAIRS, relative_error)
distance.mistake(
    "The global phase is still counted as an error.",
    lambda e, x: np.linalg.norm(e - x) / np.linalg.norm(x),
)
distance.mistake(
    "Your turn goes the wrong way: conjugate it.",
    lambda e, x: np.linalg.norm(e * np.exp(-1j * np.angle(np.vdot(e, x))) - x) / np.linalg.norm(x),
)
distance.mistake(
    "Averaging angles fails where they wrap around: use an inner product.",
    lambda e, x: np.linalg.norm(e * np.exp(1j * np.angle(x / e).mean()) - x) / np.linalg.norm(x),
)
