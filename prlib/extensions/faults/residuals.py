"""Do the residuals, the measured intensities less the predicted ones, look like noise?

Noise has two marks. No value lies far outside the spread of the others: one that does is an
*outlier*. And its values are independent, so they cancel when they are added up over a pixel or
over a spectrum: residuals that do not are *systematic*.

Photon noise grows with the intensity, and the noise of the electronics does not. We are not told
the mixture, so we work with an upper bound that holds for every mixture.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.special import chdtri

from ..._core.arrays import TINY, Array, sample
from ..fitting.tolerances import FALSE_ALARMS, HARMLESS_MISFIT, NOISE_FREE, tail_exponent

MEDIAN_TO_SIGMA = 1.4826  # σ over the median of |r|, for Gaussian noise
_MEDIAN_ERROR = 1.2  # the relative standard error of that estimate, times the root of its count
SPOILED_SHARE = 1 / 3  # a pixel or a spectrum with more outliers than this is bad throughout
_MAX_NOISE_RATIO = 4  # a spectrum may be this much noisier than the rest, after a shorter exposure
_LEVELS = 8  # of brightness: enough to follow a curve, and few enough to average the noise
_MIN_SYSTEMATIC_SHARE = 0.15  # of all the residuals: a smaller part hardly adds to the error
_LISTED = 9  # places that a message names, which is enough for a small beam stop


class NoiseBound(NamedTuple):
    """The standard deviation `sigma` of the noise on intensities of about this `brightness`.

    Dimmer intensities are no noisier. On brighter ones, the variance grows at most in proportion.
    """

    sigma: float
    brightness: float

    def deviation(self, expected: Array) -> Array:
        variances = np.maximum(expected * (self.sigma**2 / self.brightness), self.sigma**2)
        deviations = np.sqrt(variances, out=variances)
        # Noise in proportion to the intensity, as from keeping a few digits, is no fault if small.
        relative = min(self.sigma / self.brightness, HARMLESS_MISFIT)
        return np.maximum(deviations, relative * expected, out=deviations)

    def limit(self, deviation: Array | float, count: int) -> Array:
        """The size that none of `count` residuals should reach, by Bernstein's inequality.

        Its second term allows for the long tail of small photon counts.
        """
        photon = self.sigma**2 / self.brightness  # the most that one photon can add
        return np.sqrt(2 * tail_exponent(count)) * deviation + photon * tail_exponent(count) / 3


def bound_noise(measured: Array, residual: Array, expected: Array) -> NoiseBound:
    """The bound from the brightest quarter of these residuals. A median ignores outliers."""
    # Where most counts are 0, only the others show how large a photon is.
    lit = np.flatnonzero(measured)
    if len(lit) == 0:
        return NoiseBound(TINY, TINY)
    split = 3 * len(lit) // 4
    bright = lit[np.argpartition(expected[lit], split)[split:]]
    brightness = middle(expected[bright])
    sigma = MEDIAN_TO_SIGMA * middle(np.abs(residual[bright]))
    sigma *= 1 + 2 * _MEDIAN_ERROR / np.sqrt(len(bright))
    sigma = max(sigma, NOISE_FREE * np.abs(expected).mean(), TINY)
    return NoiseBound(sigma, max(brightness, sigma))


def middle(values: Array) -> float:
    """The upper median, at a fifth of np.median's overhead."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def find_outliers(
    b: Array, predicted: Array, missing: Array, doubted: Array
) -> tuple[Array, Array]:
    """True at the intensities that noise cannot explain; and each residual over its deviation.

    The `missing` intensities play no part. The `doubted` ones are tested, but the noise is measured
    without them.
    """
    shape = b.shape
    b, predicted = b.reshape(len(b), -1), predicted.reshape(len(b), -1)
    residual = b - predicted
    residual[missing.reshape(b.shape)] = 0
    chosen = np.flatnonzero(~(missing | doubted))
    chosen = chosen[sample(len(chosen))]
    bound = bound_noise(b.flat[chosen], residual.flat[chosen], predicted.flat[chosen])
    deviation = bound.deviation(predicted)
    few = sample(b.shape[1], thinning=4)
    spread = np.median(np.abs(residual[:, few] / deviation[:, few]), axis=1, keepdims=True)
    deviation *= np.clip(MEDIAN_TO_SIGMA * spread, 1, _MAX_NOISE_RATIO)

    weights = 1 / deviation
    scores = residual * weights
    outliers = np.abs(scores) > np.sqrt(2 * tail_exponent(b.size))  # a first sieve
    outliers[outliers] = np.abs(residual[outliers]) > bound.limit(deviation[outliers], b.size)
    # Look for bad spectra among the good pixels, and for bad pixels among the good spectra.
    spectra = _spoiled(outliers[:, ~_spoiled(outliers)].T)
    pixels = _spoiled(outliers[~spectra])
    parts = (scores * ~outliers, predicted * weights, weights)
    pixels |= _biased(*parts)
    for part in parts:
        part[:, pixels] = 0
    spectra |= _biased(*(part.T for part in parts))
    outliers |= pixels | spectra[:, None]
    return outliers.reshape(shape) & ~missing, scores.reshape(shape)


def _spoiled(outliers: Array) -> Array:
    """The columns that hold too many outliers for chance."""
    return outliers.sum(axis=0) > max(SPOILED_SHARE * len(outliers), 2)


def _biased(scores: Array, gain: Array, offset: Array) -> Array:
    """The columns whose residuals, though small, follow a wrong gain or offset throughout."""

    def dot(u: Array, v: Array) -> Array:
        return np.einsum("nm,nm->m", u, v)

    # Project on the offset, and on the part of the gain that is orthogonal to it.
    offsets, gains, along = dot(offset, offset) + TINY, dot(gain, gain), dot(scores, offset)
    slope = dot(gain, offset) / offsets
    across = gains - slope**2 * offsets + NOISE_FREE * gains + TINY  # all but 0 for flat spectra
    explained = along**2 / offsets + (dot(scores, gain) - slope * along) ** 2 / across
    # For noise, `explained` has the median 2 log 2. If all the gains vary, only the worst are bad.
    usual = max(np.median(explained) / np.log(2), 2)
    # Rounding to whole counts can bias a good pixel by nearly σ/2.
    return explained > max(usual * tail_exponent(scores.size), len(scores) / 4)


def fades_out(bad: Array, unused: Array, scores: Array) -> bool:
    """Whether the pixels around the bad ones fit worse than noise explains.

    A defect of the detector ends at the edge of a pixel. An error that fades out lies in the light.
    """
    rim = maximum_filter(bad.any(axis=0) & unused.all(axis=0), 3, mode="wrap") & ~unused.all(axis=0)
    if not rim.any():
        return False
    kept = ~unused[:, rim]
    squares = np.sum(scores[:, rim] ** 2, axis=0, where=kept)
    # A few bad pixels that were overlooked are no fading, so many of these must stand out.
    many = np.quantile(squares / kept.sum(axis=0), 1 - SPOILED_SHARE)
    beyond_chance = squares.sum() > chdtri(kept.sum(), FALSE_ALARMS)
    return bool(beyond_chance and many > 2 * np.mean(scores[~unused] ** 2))


def shared_squares(sums: Array, squares: Array, count: int) -> float:
    """The part of a sum of squares that groups of `count` residuals share, or 0 if chance could.

    For independent noise, (Σ r)² / Σ r² is about a χ² variable with one degree of freedom in each
    group.
    """
    chi_squared = np.sum(sums**2 / (np.maximum(squares, middle(squares)) + TINY))
    if chi_squared <= chdtri(len(sums), FALSE_ALARMS):
        return 0.0
    return max(float(np.sum(sums**2 - squares)), 0) / (count - 1)


def pixel_weights(spectra: Array) -> Array:
    """Weights for a sum over the pixels, so that no bright pixel hides the rest."""
    brightness = spectra.mean(axis=0)
    return 1 / (brightness + brightness.mean() + TINY)


def systematic_misfit(residual: Array, predicted: Array) -> float:
    """The size, beside the data, of the part of the residuals that is not independent noise.

    That is what they have in common within a pixel, a spectrum, a level of brightness, or all the
    data. It is 0 if chance could explain that, or if the noise drowns it.
    """
    residual, predicted = (values.reshape(len(values), -1) for values in (residual, predicted))
    weights = pixel_weights(predicted)
    residual = residual * weights
    sums, squares = residual.sum(axis=1), np.einsum("nm,nm->n", residual, residual)
    overall, total = sums.sum() ** 2, squares.sum()
    # A detector that is not linear gives the same residual to intensities of the same size.
    few = sample(residual.size)
    ranked = residual.ravel()[few[np.argsort(predicted.ravel()[few])]]
    levels = np.resize(ranked, (_LEVELS, max(len(few) // _LEVELS, 2)))
    by_level = shared_squares(levels.sum(axis=1), (levels**2).sum(axis=1), levels.shape[1])
    shared = max(
        by_level * residual.size / levels.size,
        shared_squares(residual.sum(axis=0), np.einsum("nm,nm->m", residual, residual), len(sums)),
        shared_squares(sums, squares, len(weights)),
        overall / residual.size if overall > tail_exponent() * total else 0,
    )
    size = np.sqrt(shared / (np.einsum("nm,nm->m", predicted, predicted) @ weights**2 + TINY))
    return float(size) if shared > _MIN_SYSTEMATIC_SHARE**2 * total and size > NOISE_FREE else 0.0


def locate(bad: Array, unused: Array) -> str:
    """The bad intensities in words. A pixel or a spectrum is named if all of it is `unused`."""
    spectra = unused.reshape(len(bad), -1).all(axis=1) & bad.reshape(len(bad), -1).any(axis=1)
    rest = bad.copy()
    rest[spectra] = False
    pixels = unused.all(axis=0) & rest.any(axis=0)
    rest &= ~pixels
    phrases = []
    for flags, one, many in (
        (pixels, "pixel", "pixels"),
        (spectra, "whole spectrum", "whole spectra"),
        (rest, "single intensity", "single intensities"),
    ):
        if count := int(flags.sum()):
            places = np.argwhere(flags)[:_LISTED].tolist()
            shown = [str(tuple(place) if len(place) > 1 else place[0]) for place in places]
            listed = ", ".join(shown + ["…"] * (count > _LISTED))
            phrases.append(f"{count:,} {one if count == 1 else many}, at {listed}")
    return "; ".join(phrases)
