"""What real detectors and real scripts do to the data. The stress test draws from these.

Each function spoils a copy of the intensities b, by a random amount.
"""

from collections.abc import Callable

import numpy as np

from prlib import Status

Array, Rng = np.ndarray, np.random.Generator


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def rounding(b: Array, rng: Rng, down: bool = False) -> tuple[Callable[[Array], Array], float]:
    """A way to round, and the root mean square of its step on b.

    It is a camera of 6 to 16 bits that b just fills, a file with a few decimals, or a file with 3
    to 6 significant digits. With `down` it always rounds down, as astype(int) does.
    """
    kind, digits = rng.choice(["camera", "decimals", "digits"]), rng.integers(3, 7)
    count = np.abs(b).max() / (2 ** rng.integers(6, 17) - 1)

    def steps(values: Array) -> Array:
        if kind == "digits":
            return 10 ** (np.floor(np.log10(np.abs(values) + 1e-30 * count)) + 1 - digits)
        return np.array(count if kind == "camera" else 10 ** np.floor(np.log10(count)))

    to_whole = np.floor if down else np.rint
    typical = count * float(np.sqrt(np.mean((steps(b) / count) ** 2)))
    return lambda values: to_whole(values / steps(values)) * steps(values), typical


def some_pixels(b: Array, rng: Rng, most: float = 0.1) -> Array:
    """From one pixel to this share of them, scattered."""
    M = b[0].size
    count = int(log_uniform(rng, 1, max(most * M, 1) + 1))
    return np.isin(np.arange(M), rng.choice(M, count, replace=False)).reshape(b.shape[1:])


def centre(b: Array, rng: Rng) -> Array:
    """The lowest frequencies, which a beam stop hides: up to about 5% of the pixels."""
    axes = np.meshgrid(*map(np.fft.fftfreq, b.shape[1:]), indexing="ij")
    distance = sum(axis**2 for axis in axes)
    return distance <= np.quantile(distance, rng.uniform(0, 0.05))


def stuck(b: Array, rng: Rng) -> Array:
    return np.where(some_pixels(b, rng), rng.choice(b.ravel()), b)


def hot(b: Array, rng: Rng) -> Array:
    return b + some_pixels(b, rng) * np.abs(b).mean() * log_uniform(rng, 1, 1e4)


def dead(b: Array, rng: Rng) -> Array:
    return np.where(some_pixels(b, rng), 0, b)


def wrong_gain(b: Array, rng: Rng) -> Array:
    gains = (1 + 2 * rng.random(b.shape[1:])) ** rng.choice([-1, 1])
    return np.where(some_pixels(b, rng), gains * b, b)


def gap(b: Array, rng: Rng) -> Array:
    b, start = b.copy(), rng.integers(b.shape[1])
    b[:, start : start + 1 + b.shape[1] // 30] = rng.choice([0, -1, 2**32 - 1]) * np.abs(b).mean()
    return b


def beam_stop(b: Array, rng: Rng) -> Array:
    return np.where(centre(b, rng), 0, b)


def cosmic_rays(b: Array, rng: Rng) -> Array:
    b = b.copy()
    hit = rng.choice(b.size, int(log_uniform(rng, 1, 2 + b.size / 100)), replace=False)
    b.flat[hit] += np.abs(b).mean() * 10 ** rng.uniform(0, 4, len(hit))
    return b


def blank_spectrum(b: Array, rng: Rng) -> Array:
    b = b.copy()
    b[rng.integers(len(b))] = 0
    return b


def saturation(b: Array, rng: Rng) -> Array:
    return np.minimum(b, np.quantile(b, 1 - log_uniform(rng, 0.002, 0.3)))


def many_bad_pixels(b: Array, rng: Rng) -> Array:
    bad = rng.random(b.shape[1:]) < rng.uniform(0.3, 0.7)
    values = (0, np.abs(b).mean() * rng.exponential(size=bad.shape), 2 * b)[rng.integers(3)]
    return np.where(bad, values, b)


def marked(b: Array, rng: Rng) -> Array:
    """Missing pixels, a beam stop, single intensities, or whole spectra."""
    spectra = rng.random((len(b), *[1] * (b.ndim - 1))) < 0.1
    single = rng.random(b.shape) < log_uniform(rng, 0.001, 0.5)
    missing = (some_pixels(b, rng, 0.5), centre(b, rng), single, spectra)[rng.integers(4)]
    return np.ma.masked_invalid(np.where(missing, np.nan, b))


def amplitudes(b: Array, rng: Rng) -> Array:
    return np.sqrt(np.abs(b))


def background(b: Array, rng: Rng) -> Array:
    return b + rng.choice([-0.1, 1, 1]) * log_uniform(rng, 0.01, 3) * np.abs(b).mean()


def turned_over(b: Array, rng: Rng) -> Array:
    if b.shape[1:] == b.shape[:0:-1] and b.ndim == 3 and rng.random() < 0.5:
        return b.swapaxes(1, 2)
    return np.flip(b, (1, -1, tuple(range(1, b.ndim)))[rng.integers(3)])


def unequal_exposure(b: Array, rng: Rng) -> Array:
    gains = np.exp(log_uniform(rng, 0.03, 1) * rng.standard_normal(len(b)))
    if rng.random() < 0.5:  # one exposure for the first few masks, and another for the rest
        gains = np.where(np.arange(len(b)) < rng.integers(1, 4), 1, gains[0])
    return b * gains.reshape(-1, *[1] * (b.ndim - 1))


SLIPS = {
    amplitudes: Status.AMPLITUDES,
    background: Status.BACKGROUND,
    turned_over: Status.ORIENTATION,
    unequal_exposure: Status.EXPOSURE,
}
DEFECTS = (stuck, hot, dead, wrong_gain, gap, beam_stop, cosmic_rays, blank_spectrum, saturation)
FAULTS = (*DEFECTS, many_bad_pixels, marked, *SLIPS)
