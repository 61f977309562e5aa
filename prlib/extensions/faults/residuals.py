"""Do the residuals, the measured intensities less the predicted ones, look like noise?

Noise has two marks. No value lies far outside the spread of the others: one that does is an
*outlier*. And its values are independent, so they cancel when they are added up over a pixel or
over a spectrum: residuals that do not are *systematic*.

Photon noise grows with the intensity, and the noise of the electronics does not. We are not told
the mixture, so we work with an upper bound that holds for every mixture.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import TINY, Array, sample

_FALSE_ALARMS = 1e-6  # the chance that pure noise shows an outlier anywhere in the data
_MEDIAN_TO_SIGMA = 1.4826  # σ over the median of |r|, for Gaussian noise
_MEDIAN_ERROR = 1.2  # the relative standard error of that estimate, times the root of its count
_ROUNDING = 1e-11  # a residual this small beside the intensities is floating-point error
_MOST_RELATIVE = 0.01  # noise in proportion to the intensity, as of a few digits, may be this large
_SPOILED = 1 / 3  # a pixel or a spectrum with more than this share of outliers is bad throughout
_ROUNDING_BIAS = 0.5  # of σ: rounding to whole counts can bias a good pixel by nearly this much
_NOISIEST = 4  # a spectrum may be this much noisier than the rest, as after a shorter exposure
# For noise, (Σ r)² / Σ r² over all the data is χ² too, but the fit absorbs half of it or more.
_OVERALL_BIAS = 12
_LEVELS = 8  # of brightness: enough to follow a curve, and few enough to average the noise
_DROWNED = 0.15  # of all the residuals: a smaller systematic part hardly adds to the error
HARMLESS = 0.01  # of the data: a systematic misfit this small moves the estimate by about as little
_LISTED = 9  # places that a message names, which is enough for a small beam stop


class NoiseBound(NamedTuple):
    """The standard deviation `sigma` of the noise on intensities of about this `brightness`.

    Dimmer intensities are no noisier. On brighter ones, the variance grows at most in proportion.
    """

    sigma: float
    brightness: float

    def deviation(self, expected: Array) -> Array:
        ratio = expected / self.brightness
        relative = min(self.sigma, _MOST_RELATIVE * self.brightness)
        return np.maximum(self.sigma * np.sqrt(np.maximum(ratio, 1)), relative * ratio)

    def limit(self, deviation: Array | float, count: int) -> Array:
        """The size that none of `count` residuals should reach, by Bernstein's inequality.

        Its second term allows for the long tail of small photon counts.
        """
        photon = self.sigma**2 / self.brightness  # the most that one photon can add
        return np.sqrt(2 * tail_exponent(count)) * deviation + photon * tail_exponent(count) / 3


def tail_exponent(count: int) -> float:
    """L such that an event of probability exp(-L) is not expected in `count` tries."""
    return float(np.log(count / _FALSE_ALARMS))


def bound_noise(measured: Array, residual: Array, expected: Array) -> NoiseBound:
    """The bound from the brightest quarter of these residuals. A median ignores outliers."""
    # Where most counts are 0, only the others show how large a photon is.
    lit = np.flatnonzero(measured)
    if len(lit) == 0:
        return NoiseBound(TINY, TINY)
    split = 3 * len(lit) // 4
    bright = lit[np.argpartition(expected[lit], split)[split:]]
    brightness = middle(expected[bright])
    sigma = _MEDIAN_TO_SIGMA * middle(np.abs(residual[bright]))
    sigma *= 1 + 2 * _MEDIAN_ERROR / np.sqrt(len(bright))
    sigma = max(sigma, _ROUNDING * np.abs(expected).mean(), TINY)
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
    b, predicted = (
        each.reshape(len(b), -1) for each in (np.where(missing, predicted, b), predicted)
    )
    chosen = np.flatnonzero(~(missing | doubted))
    chosen = chosen[sample(len(chosen))]
    residual = b - predicted
    bound = bound_noise(b.flat[chosen], residual.flat[chosen], predicted.flat[chosen])
    deviation = bound.deviation(predicted)
    few = sample(b.shape[1])
    spread = np.median(np.abs(residual[:, few] / deviation[:, few]), axis=1, keepdims=True)
    deviation *= np.clip(_MEDIAN_TO_SIGMA * spread, 1, _NOISIEST)

    outliers = np.abs(residual) > bound.limit(deviation, b.size)
    scores = residual / deviation
    # Look for bad spectra among the good pixels, and for bad pixels among the good spectra.
    spectra = _spoiled(outliers[:, ~_spoiled(outliers)].T)
    pixels = _spoiled(outliers[~spectra])
    parts = (np.where(outliers, 0, scores), predicted / deviation, 1 / deviation)
    pixels |= _biased(*parts)
    spectra |= _biased(*(part[:, ~pixels].T for part in parts))
    outliers |= pixels | spectra[:, None]
    return outliers.reshape(shape) & ~missing, scores.reshape(shape)


def _spoiled(outliers: Array) -> Array:
    """The columns that hold too many outliers for chance."""
    return outliers.sum(axis=0) > max(_SPOILED * len(outliers), 2)


def _biased(scores: Array, gain: Array, offset: Array) -> Array:
    """The columns whose residuals, though small, follow a wrong gain or offset throughout."""
    if scores.size == 0:
        return np.zeros(scores.shape[1], bool)
    offset = offset / np.linalg.norm(offset, axis=0)
    gain = gain - offset * (offset * gain).sum(axis=0)
    gain /= np.linalg.norm(gain, axis=0) + 1e-6  # flat spectra cannot tell a gain from an offset
    explained = (scores * offset).sum(axis=0) ** 2 + (scores * gain).sum(axis=0) ** 2
    # For noise, `explained` has the median 2 log 2. If all the gains vary, only the worst are bad.
    usual = max(np.median(explained) / np.log(2), 2)
    return explained > max(usual * tail_exponent(scores.size), _ROUNDING_BIAS**2 * len(scores))


def shared_squares(sums: Array, squares: Array, count: int) -> float:
    """The part of a sum of squares that groups of `count` residuals share, or 0 if chance could.

    For independent noise, (Σ r)² / Σ r² is about a χ² variable with one degree of freedom in each
    group. We hold their total to Laurent and Massart's bound.
    """
    groups, L = len(sums), tail_exponent(1)
    total = np.sum(sums**2 / (np.maximum(squares, middle(squares)) + TINY))
    if total <= groups + 2 * np.sqrt(groups * L) + 2 * L:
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
        overall / residual.size if overall > _OVERALL_BIAS * total else 0,
    )
    size = np.sqrt(shared / (np.einsum("nm,nm->m", predicted, predicted) @ weights**2 + TINY))
    return float(size) if shared > _DROWNED**2 * total and size > _ROUNDING else 0.0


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
