"""The usual slips in preparing the data, and how to undo each one.

Each function here only proposes a slip. confirmation.py names it if the corrected data then fit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import fdtri

from ..._core.arrays import TINY, Array, unit_of
from ..._core.result import Status
from ...paper.design import MaskDesign
from ..fitting.missing import objective_for
from ..fitting.noise import sampled_sums
from ..fitting.tolerances import FALSE_ALARMS, HARMLESS_MISFIT, NOISY_ERROR, SMALL_MISFIT
from ..judging.verdict import Verdict, verdict
from .calibration import calibrate, gains_from_edge_sums
from .repair import Repair
from .residuals import middle, shared_squares
from .screening import Screened, ceiling_of, suspects

CLEAR_FACTOR = 2  # a correction that shrinks a mismatch or a misfit this much is no accident
_MIN_FACTOR = 1.05  # if the data do not fit, one that shrinks the mismatch this much is worth a try
MAX_MISMATCH = 0.25  # unrelated numbers have a mismatch of about 0.3
_DEVIATIONS = 3  # a background is worth a fit only if the edge sums show it this clearly
_MIN_PIXELS = 16  # below this, the three free gains of each family can fit other faults too
_MIN_CONTRAST = 0.3  # a spectrum's standard deviation over its mean: about 1 for most signals


class Slip(NamedTuple):
    """What to tell the user, and the data as they would be without the slip."""

    verdict: Verdict
    b: Array
    marked: Array
    design: MaskDesign


def possible_slips(repair: Repair) -> Iterator[Slip]:
    """The slips worth a try, one after another. Most of them make the edge sums contradictory."""
    (b, marked, *_), design = repair.data, repair.objective.design
    mismatch, unexplained = _mismatch(b, marked, design), repair.unexplained
    goal = min(mismatch / (_MIN_FACTOR if unexplained else CLEAR_FACTOR), MAX_MISMATCH)

    # Squaring also hides a part of a background, so it must do nearly as well as subtracting one.
    level = _background_level(b, marked, design) if unexplained else 0.0
    limit = min(goal, CLEAR_FACTOR * _mismatch(b - level, marked, design)) if level else goal
    yield from (slip for slip in _amplitudes(b, marked, design) if _mismatch(*slip[1:]) < limit)
    # Strong noise drowns a mirror in the typical edge sum, but not in the noise of all of them.
    noisy = repair.misfit > SMALL_MISFIT and mismatch < MAX_MISMATCH and not unexplained
    for slip in _orientations(b, marked, design):
        if _mismatch(*slip[1:]) < goal or (noisy and is_quieter(slip, repair.data)):
            yield slip
    # Conjugated vertex masks leave the edge sums as they are.
    consistent = mismatch < MAX_MISMATCH and not repair.data.faulty
    if design.vertex_masks.imag.any() and repair.far and consistent:
        conjugate = MaskDesign.from_families(design.vertex_masks.conj(), design.families)
        what = "the vertex masks are conjugated"
        remedy = "Make the design from vertex_masks.conj()"
        yield Slip(verdict(Status.ORIENTATION, what=what, remedy=remedy), b, marked, conjugate)
    yield from _background(b, marked, design, level) if level else ()
    # A fit that is far from consistent data has nothing to do with the exposures.
    if unexplained and not (consistent and repair.far):
        yield from _exposure(repair, goal)
    yield from (slip for slip in _two_exposures(b, marked, design) if _mismatch(*slip[1:]) < goal)


def mends_edge_sums(slip: Slip, data: Screened) -> bool:
    """Whether undoing this slip removes most of the mismatch in the edge sums."""
    return CLEAR_FACTOR * _mismatch(*slip[1:]) < _mismatch(data.b, data.marked, slip.design)


def is_quieter(slip: Slip, data: Screened) -> bool:
    """An F-test of the noise in the edge sums, for a slip that only moves the intensities."""
    before, after = data.objective.noise, objective_for(*slip[1:]).noise
    chance = fdtri(before.freedom, after.freedom, 1 - FALSE_ALARMS)
    return slip.verdict.status is Status.ORIENTATION and before.variance > chance * after.variance


def _mismatch(b: Array, marked: Array, design: MaskDesign) -> float:
    """How far a typical edge sum is from p_i + p_j, beside their size."""
    sums, ends = sampled_sums(b, marked, design)
    sizes = np.abs(sums) + np.abs(ends)
    lit = sizes > 0
    return middle(np.abs(sums - ends)[lit] / sizes[lit]) if lit.any() else 0.0


def _amplitudes(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    # Squaring flatters pure noise too, but such noise is often negative, and amplitudes are not.
    in_range = TINY < unit_of(b) < 1 / TINY  # or else the squares could leave floating point
    if in_range and -np.minimum(b, 0).sum() < HARMLESS_MISFIT * b.sum():
        yield Slip(verdict(Status.AMPLITUDES), b**2, marked, design)


def _orientations(b: Array, marked: Array, design: MaskDesign) -> Iterator[Slip]:
    """Every way in which the detector can be mirrored or turned, and still have its shape."""
    every = tuple(range(1, b.ndim))
    flips = [(), every, (1,), (2,)] if b.ndim == 3 else [(), every]
    square = b.ndim == 3 and b.shape[1] == b.shape[2]
    for transposed in (False, True) if square else (False,):
        turned = [values.swapaxes(1, 2) if transposed else values for values in (b, marked)]
        for axes in flips if transposed else flips[1:]:
            # Frequency m goes to -m: after the flip, the zero frequency must come first again.
            b2, marked2 = (np.roll(np.flip(values, axes), 1, axes) for values in turned)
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


def _background_level(b: Array, marked: Array, design: MaskDesign) -> float:
    """A background enters an edge sum once, and the sum of its two ends twice. 0 means none."""
    sums, ends = sampled_sums(b, marked, design)
    if not len(sums):
        return 0.0
    level = float(np.median(ends - sums))
    spread = np.median(np.abs(ends - sums - level))
    if abs(level) <= _DEVIATIONS * spread / np.sqrt(min(len(sums), design.K * design.M)):
        return 0.0
    return level if _mismatch(b - level, marked, design) <= MAX_MISMATCH else 0.0


def _background(b: Array, marked: Array, design: MaskDesign, level: float) -> Iterator[Slip]:
    excluded = marked | ceiling_of(b, marked)
    excluded |= suspects(b - level, excluded, design)

    def refit(predicted: Array) -> tuple[float, float]:
        unit = unit_of(predicted)
        x, y = predicted[~excluded] / unit, b[~excluded] / unit
        slope = (x - x.mean()) @ y / (x.var() * len(x) + TINY)
        return 1.0, (y.mean() - slope * x.mean()) * unit

    if not excluded.all() and (found := calibrate(b, excluded, design, (1.0, level), refit)):
        _, level = found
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
    (b, marked, *_), design = repair.data, repair.objective.design
    excluded = marked | ceiling_of(b, marked) | repair.found.all(axis=0)
    pixels = tuple(range(1, b.ndim))

    def usable(gains: Array) -> Array:
        gains = gains / (np.abs(np.median(gains[: design.K])) or 1)
        blank = np.minimum(gains, 1 / np.maximum(gains, TINY)) < HARMLESS_MISFIT
        return np.where(blank, 1, gains)

    def refit(predicted: Array) -> tuple[Array, float]:
        seen, expected = (
            each.sum(pixels, keepdims=True, where=~excluded) for each in (b, predicted)
        )
        return usable(np.divide(seen, expected, out=np.ones_like(seen), where=expected > 0)), 0.0

    # In flat or very short spectra, any error would pass for a wrong exposure.
    flat = np.mean(b.std(pixels) <= _MIN_CONTRAST * b.mean(pixels)) > 0.5
    if excluded.all() or design.M < _MIN_PIXELS or flat:
        return
    by_totals, _ = refit(repair.predicted * repair.objective.unit)
    by_sums = usable(gains_from_edge_sums(b, excluded, design)).reshape(by_totals.shape)
    start = min(by_sums, by_totals, key=lambda gains: _mismatch(b / gains, excluded, design))
    if _mismatch(b / start, excluded, design) >= goal and not _drifts(repair):
        return
    if found := calibrate(b, excluded, design, (start, 0.0), refit):
        gains, _ = found
        low, high = int(gains.argmin()), int(gains.argmax())
        outcome = verdict(Status.EXPOSURE, low=low, high=high, ratio=gains.min() / gains.max())
        yield Slip(outcome, b / gains, marked, design)


def _drifts(repair: Repair) -> bool:
    """A small drift hardly shows in noisy edge sums, but it does in each spectrum's total."""
    objective = repair.objective
    residual = np.where(repair.ignored, 0, objective.b / objective.unit - repair.predicted)
    residual = residual.reshape(len(residual), -1)
    shared = shared_squares(residual.sum(axis=1), (residual**2).sum(axis=1), residual.shape[1])
    return repair.misfit <= NOISY_ERROR and shared > 0
