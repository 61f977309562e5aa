"""From a design's intensities to an estimate and a verdict, whatever has happened to the data.

1. Screen the edge sums (screening.py). Clean data pass, and are simply fitted.
2. Otherwise, find the bad intensities and fit the rest (repair.py).
3. If the residuals still do not look like noise, try the usual slips (slips.py).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._core import progress
from .._core.arrays import Array
from .._core.result import Status
from .best_fit import best_fit, first_fit
from .diagnosis import explained_by_noise
from .missing import objective_for
from .objective import Objective
from .repair import Repair, ceiling_of, leave_out_bad_data
from .residuals import HARMLESS, locate, sample
from .screening import looks_faulty
from .slips import Slip, passes_for_noise, possible_slips
from .verdict import MARK_THEM, SYSTEMATIC_PART, Verdict, verdict

_FAR_BETTER = 0.01  # a correction that leaves this share of the misfit needs no further proof
_CLEAR = 0.3  # of the data: behind more noise than this, one slip looks like another
_WILD = 1e50  # times the typical intensity: only a code for "no data" is this large
_MATTERS = 2  # a slip is a failure if it multiplies the misfit by more than this


class Finding(NamedTuple):
    """The estimate, the verdict, what was left out, and the cost that the estimate minimizes."""

    x: Array
    verdict: Verdict
    ignored: Array
    objective: Objective


def inspect(b: Array, missing: Array | None, objective: Objective) -> Finding:
    """Fit the data and judge the fit. `objective` is the cost without the `missing` intensities."""
    if objective.noise.relative > HARMLESS and objective.unit > (limit := _wild_limit(b)):
        b = np.clip(b, -limit, limit)  # still far outside the data, but its square is finite
        objective = objective_for(b, missing, objective.design)
    if missing is not None:
        return _review(*_finish(leave_out_bad_data(b, missing, objective)), not objective.exact)
    nothing = np.broadcast_to(False, b.shape)
    if looks_faulty(b, objective) or passes_for_noise(b, nothing, objective):
        return _review(*_finish(leave_out_bad_data(b, nothing, objective)), True)

    fit, outcome = best_fit(objective)
    if outcome.success and objective.noise.relative < HARMLESS:
        return Finding(objective.signal(fit), outcome, nothing, objective)
    whole = Repair.of(b, nothing, objective, fit)
    # A fault that spoils many edge sums at once can pass for noise in the screening.
    misfit = outcome.status is Status.MISFIT
    if ceiling_of(b, nothing).any() if misfit else whole.leftover[1] > HARMLESS:
        repair, second = _finish(leave_out_bad_data(b, nothing, objective))
        if repair.saturated.any() or (second.success and repair.found.all(axis=0).any()):
            return _review(repair, second, True)
    return _review(whole, outcome, False)


def _wild_limit(b: Array) -> float:
    values = np.abs(b.flat[sample(b.size)])
    return _WILD * float(np.sort(values)[len(values) // 2]) or np.inf


def _finish(repair: Repair) -> tuple[Repair, Verdict]:
    if repair.too_bad:
        return repair, verdict(Status.BAD_DATA, what=_CONTRADICTORY, remedy=MARK_THEM)
    fit, outcome = best_fit(repair.objective, repair.fit)
    return replace(repair, fit=fit), outcome


def _review(repair: Repair, outcome: Verdict, contradictory: bool) -> Finding:
    """The last word on a fit whose data may hold a slip."""
    size, systematic = repair.leftover
    unfit = outcome.status in (Status.MISFIT, Status.BAD_DATA) or systematic > HARMLESS
    if unfit and contradictory and (systematic or repair.found.any()):
        outcome = verdict(Status.BAD_DATA, what=_CONTRADICTORY, remedy=MARK_THEM)
    elif unfit and outcome.success:
        outcome = verdict(Status.MISFIT, misfit=size, noise=_SYSTEMATIC, remedy="more masks")
    else:
        outcome = outcome.adding(_left_out(repair))

    unexplained = contradictory and not (outcome.success and repair.ignored.any())
    if unfit or unexplained or systematic or repair.lost_spectra:
        for slip in possible_slips(repair, contradictory):
            progress.report(f"testing for a slip: {slip.verdict.status}")
            if not (mended := _confirm(slip, repair)):
                continue
            if outcome.success and not repair.lost_spectra and size < _MATTERS * mended.leftover[0]:
                outcome = outcome.adding(f"One slip does little harm here. {slip.verdict.message}")
                break
            x = mended.objective.signal(mended.fit)
            ignored = repair.marked if slip.verdict.status is Status.ORIENTATION else mended.ignored
            return Finding(x, slip.verdict, ignored, mended.objective)
        else:
            if outcome.success and systematic:
                outcome = outcome.adding(SYSTEMATIC_PART.format(systematic))
    return Finding(repair.objective.signal(repair.fit), outcome, repair.ignored, repair.objective)


def _confirm(slip: Slip, original: Repair) -> Repair | None:
    """The fit to the corrected data, if the correction explains what was wrong with them."""
    objective = objective_for(slip.b, slip.marked, slip.design)
    if objective.complete and not looks_faulty(slip.b, objective):
        mended = Repair.of(slip.b, slip.marked, objective, first_fit(objective))
    else:
        mended = leave_out_bad_data(slip.b, slip.marked, objective)
    if (
        mended.too_bad
        or mended.lost_spectra
        or not explained_by_noise(mended.objective, mended.fit)
    ):
        return None
    (size, systematic), (size_before, systematic_before) = mended.leftover, original.leftover
    if size < _FAR_BETTER * size_before:
        return mended
    # Strong noise hides any fault, so a good fit counts only if the data also determine the signal.
    needed = systematic_before or original.lost_spectra or _MATTERS * size < size_before
    noise_only = not systematic and explained_by_noise(mended.objective, mended.fit, strict=True)
    return (
        mended if needed and noise_only and size < _CLEAR and _finish(mended)[1].success else None
    )


def _left_out(repair: Repair) -> str:
    """The sentences that report what the estimate does not use."""
    sentences = []
    if count := np.count_nonzero(repair.marked):
        sentences.append(f"You marked {count:,} of the intensities as missing.")
    if count := np.count_nonzero(repair.saturated):
        sentences.append(
            f"The detector is saturated: {count:,} intensities are cut off at "
            f"{repair.b[repair.saturated][0]:.4g}, and were left out."
        )
    if (bad := repair.found & ~repair.saturated).any():
        sentences.append(f"Left out as bad: {locate(bad, repair.ignored)}.")
    if repair.found.any():
        sentences.append("result.ignored marks what was left out.")
    return " ".join(sentences)


_CONTRADICTORY = (
    "The intensities contradict each other, and neither noise, nor a usual slip, nor a few bad "
    "pixels explain that. Either too many pixels are bad, or the spectra belong to other masks, "
    "or the mask order is wrong"
)
_SYSTEMATIC = ", and the residuals are too systematic to be noise"
