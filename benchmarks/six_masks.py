"""Six masks that determine every signal by interpolation: the rung "interpolation" of the ladder.

Let y(θ) be the signal's DFT at any real frequency θ. A clear plate and a mask of half a frequency
step sample |y(θ)|² at 2M points, which determine the whole curve. The same pair, times 1 + E and
times 1 + iE, gives the weight from each θ to θ + 1. The M rings θ = m + n/M share no point, and y
has at most M - 1 zeros, so the phases can be passed around one of them.
"""

import numpy as np

from prlib._core.arrays import Array


def six_masks(M: int) -> Array:
    E, half_step = np.exp(2j * np.pi * np.outer([1, 0.5], np.arange(M)) / M)
    return np.array([D * factor for factor in (E**0, 1 + E, 1 + 1j * E) for D in (1, half_step)])


def from_six_masks(b: Array) -> Array:
    M = b.shape[1]
    samples = b.reshape(3, 2, M).transpose(0, 2, 1).reshape(3, 2 * M)  # at θ = 0, ½, 1, …
    curves = np.fft.irfft(np.fft.rfft(samples)[:, :M], M * M) * M / 2  # at θ = 0, 1/M, 2/M, …
    rings = curves.reshape(3, M, M)  # entry [curve, m, n] is at θ = m + n/M
    n = rings[0].min(axis=0).argmax()  # the ring whose weakest vertex is strongest
    power, plus, minus_i = rings[:, :, n]
    both = power + np.roll(power, -1)
    w = (plus - both) / 2 + 1j * (minus_i - both) / 2
    angles = np.append(0, np.cumsum(np.angle(w[:-1])))
    y = np.sqrt(np.maximum(power, 0)) * np.exp(1j * angles)
    return np.fft.ifft(y) * np.exp(2j * np.pi * n * np.arange(M) / M**2)
