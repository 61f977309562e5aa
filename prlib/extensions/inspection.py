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
from .objective import NOISE_FREE, Fit, Objective
from .refinement import refine
from .repair import Repair, ceiling_of, leave_out_bad_data
from .residuals import HARMLESS, locate, middle, sample
from .screening import looks_faulty
from .slips import Slip, passes_for_noise, possible_slips
from .verdict import MARK_THEM, SYSTEMATIC_PART, Verdict, verdict

_NEARLY_NONE = 0.01  # a correction that leaves this share of the misfit needs no further proof
_MOST_MISFIT = 0.3  # of the data: behind more noise than this, one slip looks like another
_PLACEHOLDER = 1e50  # times the typical intensity: only a code for "no data" is this large
_CLEARLY_LESS = 0.9  # a later slip has more numbers to fit, so it always does a little better
_LONG_SUMS = 45  # terms: in shorter sums, the screening cannot tell a common sign from chance
_AMPLE = 10_000  # intensities: with so many, a wrong slip does not pass the tests
_HARMFUL_FACTOR = 2  # a slip is a failure if it multiplies the misfit by more than this


class Finding(NamedTuple):
    """The estimate, the verdict, what was left out, and the cost that the estimate minimizes."""

    x: Array
    verdict: Verdict
    ignored: Array
    objective: Objective


def inspect(b: Array, missing: Array | None, objective: Objective) -> Finding:
    """Fit the data and judge the fit. `objective` is the cost without the `missing` intensities."""
    if objective.noise.relative > HARMLESS and objective.unit > (limit := _placeholder_limit(b)):
        b = np.clip(b, -limit, limit)  # still far outside the data, but its square is finite
        objective = objective_for(b, missing, objective.design)
    if missing is not None:
        return _conclude(
            *_finish(leave_out_bad_data(b, missing, objective)), contradictory=not objective.exact
        )
    nothing = np.broadcast_to(False, b.shape)
    if looks_faulty(b, objective) or passes_for_noise(b, nothing, objective):
        return _conclude(*_finish(leave_out_bad_data(b, nothing, objective)), contradictory=True)

    fit, outcome = best_fit(objective)
    if outcome.success and _needs_no_second_look(objective, fit):
        return Finding(objective.signal(fit), outcome, nothing, objective)
    whole = Repair.of(b, nothing, objective, fit)
    # A fault that spoils many edge sums at once can pass for noise in the screening.
    if outcome.status is Status.MISFIT:
        worth_a_search = bool(ceiling_of(b, nothing).any())
    else:
        worth_a_search = whole.misfit.systematic > HARMLESS
    if worth_a_search:
        repair, second = _finish(leave_out_bad_data(b, nothing, objective))
        if repair.saturated.any() or (second.success and repair.found.all(axis=0).any()):
            return _conclude(repair, second, contradictory=True)
    return _conclude(whole, outcome, contradictory=False)


def _needs_no_second_look(objective: Objective, fit: Fit) -> bool:
    """Whether the residuals are too small to matter, or could show no more than the screening."""
    if objective.noise.relative < HARMLESS:
        return True
    thorough = min(len(objective.design.families), objective.design.M) >= _LONG_SUMS
    return thorough and explained_by_noise(objective, fit, strict=True)


def _placeholder_limit(b: Array) -> float:
    return _PLACEHOLDER * middle(np.abs(b.ravel()[sample(b.size)])) or np.inf


def _finish(repair: Repair) -> tuple[Repair, Verdict]:
    if repair.too_bad:
        return repair, verdict(Status.BAD_DATA, what=_CONTRADICTORY, remedy=MARK_THEM)
    fit, outcome = best_fit(repair.objective, repair.fit)
    return replace(repair, fit=fit), outcome


def _conclude(repair: Repair, outcome: Verdict, contradictory: bool) -> Finding:
    """The last word on a fit whose data may hold a slip."""
    size, systematic = repair.misfit
    unfit = outcome.status in (Status.MISFIT, Status.BAD_DATA) or systematic > HARMLESS
    if unfit and contradictory and (systematic or repair.found.any()):
        outcome = verdict(Status.BAD_DATA, what=_CONTRADICTORY, remedy=MARK_THEM)
    elif unfit and outcome.success:
        outcome = Verdict(Status.MISFIT, _SYSTEMATIC.format(systematic))
    else:
        outcome = outcome.adding(_left_out(repair))

    unexplained = contradictory and not (outcome.success and repair.ignored.any())
    doubtful = unfit or unexplained or systematic or repair.lost_spectra
    if doubtful and (explanation := _best_slip(repair, contradictory)):
        slip, mended = explanation
        if (
            not outcome.success
            or repair.lost_spectra
            or size >= _HARMFUL_FACTOR * mended.misfit.size
        ):
            ignored = repair.marked if slip.verdict.status is Status.ORIENTATION else mended.ignored
            x = mended.objective.signal(mended.fit)
            return Finding(x, slip.verdict, ignored, mended.objective)
        outcome = outcome.adding(f"One slip does little harm here. {slip.verdict.message}")
    elif outcome.success and systematic:
        outcome = outcome.adding(SYSTEMATIC_PART.format(systematic))
    return Finding(repair.objective.signal(repair.fit), outcome, repair.ignored, repair.objective)


def _best_slip(repair: Repair, contradictory: bool) -> tuple[Slip, Repair] | None:
    """Among few data, several slips may pass. Take the one that leaves the least misfit."""
    best: tuple[Slip, Repair] | None = None
    for slip in possible_slips(repair, contradictory):
        progress.report(f"testing for a slip: {slip.verdict.status}")
        if mended := _confirm(slip, repair):
            if best is None or mended.misfit.size < _CLEARLY_LESS * best[1].misfit.size:
                best = slip, mended
            if mended.misfit.size < _NEARLY_NONE * repair.misfit.size or repair.b.size > _AMPLE:
                break
    return best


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
    (size, systematic), (size_before, systematic_before) = mended.misfit, original.misfit
    if size < _NEARLY_NONE * size_before:
        # The first fit may only have been stuck, so give the original data this start too.
        start = original.objective.with_signal(mended.objective.signal(mended.fit))
        again = replace(original, fit=refine(original.objective, start))
        return mended if _HARMFUL_FACTOR * max(size, NOISE_FREE) < again.misfit.size else None
    # Strong noise hides any fault, so a good fit counts only if the data also determine the signal.
    needed = systematic_before or original.lost_spectra or _HARMFUL_FACTOR * size < size_before
    noise_only = not systematic and explained_by_noise(mended.objective, mended.fit, strict=True)
    return (
        mended
        if needed and noise_only and size < _MOST_MISFIT and _finish(mended)[1].success
        else None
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
    "The intensities contradict each other, by more than noise explains. Leaving out a few bad "
    "pixels did not help, and no usual slip was confirmed. Either too many pixels are bad, "
    "or the spectra belong to other masks, "
    "or the mask order is wrong"
)
_SYSTEMATIC = (
    "The estimate misses the data in a systematic way, by {:.2g} of their size, and may be wrong "
    "by several times that. Noise cannot do this. Check that the detector is linear, that the dim "
    "intensities are not rounded to a few counts, and that the masks are the ones that were used."
)
