"""Whether to trust a baseline's estimate, by the three tests of extensions/judging/verdict.py."""

import heapq
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._core import progress
from .._core.arrays import Array, fixed_complex, power
from .._core.result import Status
from ..extensions.faults.residuals import find_outliers, locate, systematic_misfit
from ..extensions.fitting.tolerances import HARMLESS_MISFIT, NOISY_ERROR
from ..extensions.judging.cramer_rao import noise_gain_of_masks
from ..extensions.judging.verdict import (
    MARK_THEM,
    SYSTEMATIC_PART,
    Verdict,
    misfit_verdict,
    verdict,
)
from ..paper.metrics import relative_error
from .common import Data

LocalSearch = Callable[[Data, Array, int], tuple[Any, ...]]  # the first item is where it ends

_EXACT_MISFIT = 1e-6  # iterative solvers stop well short of rounding, so this counts as exact,
_EXACT_ERROR = 1e-5  # and so does the error that such a misfit leaves
_SAME_SIGNAL = 1e-3  # a local search that ends this close has found the estimate again
_SIGMAS = 3  # not every method minimizes the misfit, so it may be a few times the noise
_TIE_SIGMAS = 4  # a rival ties if the squared misfits differ by less than (4σ)²
_UNEXPLAINED = 0.05  # the misfit accepted without noise_var: local minima miss by more,
FEW_MASKS = 4  # unless there are fewer masks than this, the least that can determine every signal
_LARGEST_EXACT = 32  # above this M, two probes estimate the error more cheaply than a matrix
_RESTART_ITERATIONS = 200  # a fifth of a solver's budget, so that judging stays the cheaper part
_PLACES, _REFINED = 32, 3  # in a support we try a wave at this many places, and refine the best few
_DARK = 1e-12  # where a mask has less than this share of the light, we do not divide by it


def diagnose(data: Data, u: Array, converged: bool, search: LocalSearch) -> Verdict:
    """Judge the estimate u. `search` looks for other signals that fit the data."""
    progress.report("checking the estimate")
    misfit = data.misfit(u)
    if not converged:
        return verdict(
            Status.NOT_CONVERGED, misfit=misfit, remedy="Allow more iterations, or take more masks"
        )
    freedom = data.count - (2 * data.support.sum() - 1)  # the intensities, less the real unknowns
    residual = misfit * data.norm / np.sqrt(max(freedom, 1))
    exact = misfit < _EXACT_MISFIT and not data.sigma
    if data.sigma is None:
        fits = misfit < _UNEXPLAINED and data.count >= FEW_MASKS * u.size
    else:
        fits = residual <= _SIGMAS * data.sigma
    remedy = "more masks, or more varied ones"
    if not (exact or fits):
        doubt = " (but if your noise is that strong, pass noise_var)" * (data.sigma is None)
        return misfit_verdict(misfit, remedy, doubt=doubt)

    sigma = max(residual, data.sigma or 0, np.finfo(float).eps)
    probes = None if u.size <= _LARGEST_EXACT else 2
    gain = noise_gain_of_masks(data.dft, u, probes, data.missing) if freedom > 1 else np.inf
    error, allowed = sigma * gain, _EXACT_ERROR if exact else NOISY_ERROR
    if allowed < error < np.inf and not exact:
        return verdict(Status.TOO_NOISY, error=min(error, 1), remedy=remedy)

    tie = max(np.hypot(misfit, _TIE_SIGMAS * sigma / data.norm), _EXACT_MISFIT)
    rivals = _rivals(data, u, search, max(allowed, _SAME_SIGNAL))
    tied = (rival for rival in rivals if data.misfit(rival) <= tie)
    distances = (relative_error(data.signal(rival), data.signal(u)) for rival in tied)
    # Two estimates that are each within the allowed error can be twice that apart.
    if error > allowed or any(distance > max(2 * allowed, _SAME_SIGNAL) for distance in distances):
        cause = "behind these masks, other signals fit them as well as the estimate does"
        return verdict(Status.AMBIGUOUS, cause=cause, remedy=remedy)
    outcome = verdict(Status.RECOVERED, how=f", with a misfit of {misfit:.2g}")
    if misfit < _EXACT_MISFIT or _review(data, u, outcome) == outcome:
        return outcome
    # Not every method ends at the least-squares fit, and only its residuals should look like noise.
    return _review(data, search(data, u, _RESTART_ITERATIONS)[0], outcome)


def _review(data: Data, u: Array, success: Verdict) -> Verdict:
    """A small misfit is no success if it is made of outliers, or is systematic."""
    predicted = power(data.dft.forward(u))
    unused = np.zeros(data.b.shape, bool) if data.missing is None else data.missing
    outliers, _ = find_outliers(data.b, predicted, unused, unused)
    systematic = systematic_misfit(data.where_present(data.b - predicted), predicted)
    if outliers.any():
        what = f"Noise does not explain the residuals of {locate(outliers, outliers | unused)}"
    elif systematic > HARMLESS_MISFIT:
        what = "The residuals are too systematic to be noise"
    else:
        return success.adding(SYSTEMATIC_PART.format(systematic)) if systematic else success
    what += ". Either some intensities are bad, or the solver is stuck in a local minimum"
    remedy = f"{MARK_THEM} to wirtinger_flow. For a design's masks, reconstruct finds them itself"
    return verdict(Status.BAD_DATA, what=what, remedy=remedy)


def _rivals(data: Data, u: Array, search: LocalSearch, near: float) -> Iterator[Array]:
    """Other signals that might fit: the conjugate, reversed or moved ones, and fresh starts.

    A moved signal within the relative distance `near` of u counts as u itself.
    """
    conjugate = data.dft.to_signal(u).conj()
    reversal = np.flip(conjugate)
    for rival in (conjugate, reversal, np.roll(reversal, 1, tuple(range(u.ndim)))):
        yield data.dft.from_signal(rival)
    if not data.support.all():
        moved = (v for v in _moved_within_support(data, u) if relative_error(v, u) > near)
        for start in heapq.nsmallest(_REFINED, moved, key=data.misfit):
            yield search(data, start, _RESTART_ITERATIONS)[0]
    # Fresh starts are costly, so they are kept for few masks or a short signal. A very short one
    # has only a handful of rivals, which take more starts to meet.
    if data.count <= 6 * u.size or data.support.sum() <= 16:
        for seed in range(8 if data.support.sum() <= 4 else 3):
            start = fixed_complex(u.shape, seed) * data.support
            start *= np.linalg.norm(u) / np.linalg.norm(start)
            yield search(data, start, _RESTART_ITERATIONS)[0]


def _moved_within_support(data: Data, u: Array) -> Iterator[Array]:
    """The wave behind a mask, or its conjugate reversal, moved to the places where it fits best.

    Each keeps that mask's power spectrum, as far as it stays inside the support.
    """
    room, axes = np.fft.fftn(data.support), tuple(range(u.ndim))
    for mask in data.dft.masks[:FEW_MASKS]:
        wave, undo = mask.conj() * u, mask / (power(mask) + _DARK)
        for rival in (wave, np.flip(wave).conj()):
            inside = np.fft.ifftn(room * np.fft.fftn(power(rival)).conj()).real
            for place in np.argsort(-inside, axis=None)[:_PLACES]:
                yield undo * np.roll(rival, np.unravel_index(place, u.shape), axes)
