"""The usual slips in preparing the data, and how to undo each one.

Each function here only proposes a slip. confirmation.py names it if the corrected data then fit.
"""

from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..._core.arrays import TINY, Array, unit_of
from ..._core.result import Status
from ...paper.design import MaskDesign
from ..fitting.noise import sampled_sums
from ..fitting.objective import Objective
from ..judging.verdict import Verdict, verdict
from .calibration import calibrate, gains_from_edge_sums
from .repair import Repair, ceiling_of
from .residuals import middle
from .screening import suspects

_BETTER = 0.95  # a correction is worth a fit only if it shrinks the edge sums' mismatch this much
_HOPELESS = 0.2  # and leaves less than this: unrelated numbers have a mismatch of about 0.3
_FAR_BETTER = 0.5  # a correction that shrinks it this much is no accident of the noise
# The relative noise that these slips feign is at least this. Quieter data are spared the test.
_LEAST_FROM_SCALES, _LEAST_FROM_MIRRORS = 0.03, 0.2
_LARGEST_SQUARED = 1e140  # beyond this, and its inverse, the squares leave floating point
_MOST_NEGATIVE = 0.1  # the share of amplitudes that noise may push below zero
_DEVIATIONS = 3  # a background is worth a fit only if the edge sums show it this clearly
_FEWEST_PIXELS = 16  # below this, the three free gains of each family can fit other faults too
_FLAT = 0.3  # a spectrum's standard deviation over its mean: about 1 for most signals
_DARKEST = 1e-3  # a spectrum with less than this share of the others' exposure is blank


class Slip(NamedTuple):
    """What to tell the user, and the data as they would be without the slip."""

    verdict: Verdict
    b: Array
    marked: Array
    design: MaskDesign


def slips_in_edge_sums(b: Array, marked: Array, objective: Objective) -> list[Slip]:
    """The ways to square, mirror or rescale b that remove most of the "noise" in its edge sums."""
    design, noise = objective.design, objective.noise.relative
    slips = chain(
        _amplitudes(b, marked, design) if noise > _LEAST_FROM_SCALES else (),
        _two_exposures(b, marked, design) if noise > _LEAST_FROM_SCALES else (),
        _orientations(b, marked, design) if noise > _LEAST_FROM_MIRRORS else (),
    )
    mismatch = cache(lambda: _mismatch(b, marked, design))  # quiet data never need it
    return [slip for slip in slips if _mismatch(*slip[1:]) < _FAR_BETTER * mismatch()]


def mends_edge_sums(slip: Slip, b: Array, marked: Array) -> bool:
    """Whether undoing this slip removes most of the mismatch in the edge sums of b."""
    return _mismatch(*slip[1:]) < _FAR_BETTER * _mismatch(b, marked, slip.design)


def possible_slips(repair: Repair, contradictory: bool) -> Iterator[Slip]:
    """The slips worth a try, the simplest first. Most of them make the edge sums contradictory."""
    b, marked, design = repair.b, repair.marked, repair.objective.design
    mismatch = _mismatch(b, marked, design)
    goal = min(_BETTER * mismatch, _HOPELESS)
    for slip in chain(_amplitudes(b, marked, design), _orientations(b, marked, design)):
        if _mismatch(slip.b, slip.marked, design) < goal:
            yield slip
    if design.vertex_masks.imag.any() and mismatch < _HOPELESS and not repair.too_bad:
        conjugate = MaskDesign.from_families(design.vertex_masks.conj(), design.families)
        what = "the vertex masks are conjugated"
        remedy = "Make the design from vertex_masks.conj()"
        yield Slip(verdict(Status.ORIENTATION, what=what, remedy=remedy), b, marked, conjugate)
    yield from _background(b, marked, design)
    yield from (slip for slip in _two_exposures(b, marked, design) if _mismatch(*slip[1:]) < goal)
    if contradictory or repair.misfit.systematic:
        yield from _exposure(repair, goal)


def _mismatch(b: Array, marked: Array, design: MaskDesign) -> float:
    """How far a typical edge sum is from p_i + p_j, beside their size."""
    sums, ends = sampled_sums(b, marked, design)
    sizes = np.abs(sums) + np.abs(ends)
    lit = sizes > 0
    return middle(np.abs(sums - ends)[lit] / sizes[lit]) if lit.any() else 0.0


def _amplitudes(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    # Squaring flatters pure noise too, but such noise is often negative, and amplitudes are not.
    if 1 / _LARGEST_SQUARED < unit_of(b) < _LARGEST_SQUARED and np.mean(b < 0) < _MOST_NEGATIVE:
        yield Slip(verdict(Status.AMPLITUDES), b**2, marked, design)


def _orientations(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    """Every way in which the detector can be mirrored or turned, and still have its shape."""
    every = tuple(range(1, b.ndim))
    flips = [(), every, (1,), (2,)] if b.ndim == 3 else [(), every]
    square = b.ndim == 3 and b.shape[1] == b.shape[2]
    for transposed in (False, True) if square else (False,):
        for axes in flips if transposed else flips[1:]:
            # Frequency m goes to -m: after the flip, the zero frequency must come first again.
            b2, marked2 = (
                np.roll(np.flip(values.swapaxes(1, 2) if transposed else values, axes), 1, axes)
                if axes
                else values.swapaxes(1, 2).copy()
                for values in (b, marked)
            )
            yield Slip(_orientation(transposed, axes, axes == every), b2, marked2, design)


def _orientation(transposed: bool, axes: tuple[int, ...], every_axis: bool) -> Verdict:
    code = "b.swapaxes(1, 2)" if transposed else "b"
    if not axes:
        return verdict(Status.ORIENTATION, what="the detector is transposed", remedy=f"Pass {code}")
    axis = axes[0] if len(axes) == 1 else axes
    remedy = (
        f"Pass np.roll(np.flip({code}, {axis}), 1, {axis}), which keeps the zero frequency first; "
        "if np.flip alone mirrored them, leave out np.roll"
    )
    what = f"the detector is {'transposed and ' * transposed}mirrored along axis {axis} of b"
    if every_axis and not transposed:
        what = "the detector is mirrored, or the masks are conjugated (the data cannot tell which)"
        remedy += ". If the masks were the cause, conjugate the estimate afterwards"
    return verdict(Status.ORIENTATION, what=what, remedy=remedy)


def _background(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    """A background enters an edge sum once, and the sum of its two ends twice."""
    sums, ends = sampled_sums(b, marked, design)
    if not len(sums):
        return
    level = np.median(ends - sums)
    spread = np.median(np.abs(ends - sums - level))
    if abs(level) <= _DEVIATIONS * spread / np.sqrt(min(len(sums), design.K * design.M)):
        return
    if _mismatch(b - level, marked, design) > _HOPELESS:
        return
    excluded = marked | ceiling_of(b, marked)
    excluded |= suspects(b - level, excluded, design)

    def refit(predicted: Array) -> tuple[float, float]:
        unit = unit_of(predicted)
        x, y = predicted[~excluded] / unit, b[~excluded] / unit
        slope = (x - x.mean()) @ y / (x.var() * len(x) + TINY)
        return 1.0, (y.mean() - slope * x.mean()) * unit

    if not excluded.all():
        _, level = calibrate(b, excluded, design, (1.0, level), refit)
        yield Slip(verdict(Status.BACKGROUND, level=level), b - level, marked, design)


def _two_exposures(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    """One exposure for the vertex masks, and another for the rest: this shows even in few data."""
    sums, ends = sampled_sums(b, marked, design)
    if sums.sum() > 0 and ends.sum() > 0:
        ratio = sums.sum() / ends.sum()
        rescaled = np.concatenate([b[: design.K], b[design.K :] / ratio])
        outcome = verdict(Status.EXPOSURE, low=design.K, high=0, ratio=ratio)
        yield Slip(outcome, rescaled, marked, design)


def _exposure(repair: Repair, goal: float) -> Iterator[Slip]:
    """Each spectrum's exposure is its total, over the total that the estimate predicts."""
    b, marked, design = repair.b, repair.marked, repair.objective.design
    excluded = marked | ceiling_of(b, marked) | repair.found.all(axis=0)
    pixels = tuple(range(1, b.ndim))

    def usable(gains: Array) -> Array:
        gains = gains / (np.abs(np.median(gains[: design.K])) or 1)
        return np.where((gains > _DARKEST) & (gains < 1 / _DARKEST), gains, 1)

    def refit(predicted: Array) -> tuple[Array, float]:
        seen, expected = (
            each.sum(pixels, keepdims=True, where=~excluded) for each in (b, predicted)
        )
        return usable(np.divide(seen, expected, out=np.ones_like(seen), where=expected > 0)), 0.0

    # In flat or very short spectra, any error would pass for a wrong exposure.
    flat = np.mean(b.std(pixels) <= _FLAT * b.mean(pixels)) > 0.5
    if excluded.all() or design.M < _FEWEST_PIXELS or flat:
        return
    by_totals, _ = refit(repair.objective.predict(repair.fit))
    by_sums = usable(gains_from_edge_sums(b, excluded, design)).reshape(by_totals.shape)
    start = min(by_sums, by_totals, key=lambda gains: _mismatch(b / gains, excluded, design))
    if _mismatch(b / start, excluded, design) >= goal:
        return
    gains, _ = calibrate(b, excluded, design, (start, 0.0), refit)
    low, high = int(gains.argmin()), int(gains.argmax())
    ratio = gains.flat[low] / gains.flat[high]
    yield Slip(verdict(Status.EXPOSURE, low=low, high=high, ratio=ratio), b / gains, marked, design)
