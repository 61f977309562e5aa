"""From a design's intensities to an estimate and a verdict, whatever has happened to the data.

1. Screen the edge sums (screening.py). Clean or merely rounded data pass, and are simply fitted.
2. Otherwise, unless the sums give a slip away, leave out bad data and fit the rest (repair.py).
3. If the residuals still do not look like noise, try the usual slips (confirmation.py).
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, power, sample
from ..._core.result import Status
from ..fitting.missing import objective_for
from ..fitting.objective import Fit, Objective
from ..judging.best_fit import best_fit
from ..judging.diagnosis import explained_by_noise
from ..judging.verdict import NOISY_ERROR, SYSTEMATIC_PART, Verdict
from .confirmation import best_slip, does_harm, evident_slip
from .repair import CONTRADICTORY, Repair, ceiling_of, judged, leave_out_bad_data
from .residuals import HARMLESS, middle, systematic_misfit
from .screening import looks_faulty
from .slips import slips_in_edge_sums

_PLACEHOLDER = 1e50  # times the typical intensity: only a code for "no data" is this large
_LONG_SUMS = 45  # terms: in shorter sums, the screening cannot tell a common sign from chance
_MOST_FROM_ROUNDING = NOISY_ERROR / 3  # the error can be a few times a systematic misfit
_SYSTEMATIC = (
    "The estimate misses the data in a systematic way, by {:.2g} of their size, and may be wrong "
    "by several times that. Noise cannot do this. Check that the detector is linear, that the dim "
    "intensities are not rounded to a few counts, and that the masks are the ones that were used."
)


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
        repair, outcome = judged(leave_out_bad_data(b, missing, objective))
        return _conclude(repair, outcome, contradictory=not objective.consistent)
    nothing = np.broadcast_to(False, b.shape)
    slips = [] if objective.rounded_to else slips_in_edge_sums(b, nothing, objective)
    if explanation := evident_slip(slips):
        slip, mended = explanation
        return Finding(mended.x, slip.verdict, nothing, mended.objective)
    if slips or looks_faulty(b, objective):
        repair, outcome = judged(leave_out_bad_data(b, nothing, objective))
        return _conclude(repair, outcome, contradictory=True)

    fit, outcome = best_fit(objective)
    # In the flat spectra of a spike, rounding can leave every edge sum exact.
    misfit_without_noise = objective.exact and outcome.status is Status.MISFIT
    if misfit_without_noise and objective.allow_for_rounding(b, None):
        fit, outcome = best_fit(objective)
    if outcome.success and _needs_no_second_look(objective, fit):
        return Finding(objective.signal(fit), outcome, nothing, objective)
    whole = Repair.of(b, nothing, objective, fit)
    # A fault that spoils many edge sums at once can pass for noise in the screening.
    if outcome.status is Status.MISFIT:
        worth_a_search = bool(ceiling_of(b, nothing).any())
    else:
        worth_a_search = whole.misfit.systematic > HARMLESS
    if worth_a_search and not objective.rounded_to:
        repair, second = judged(leave_out_bad_data(b, nothing, objective))
        if repair.saturated.any() or (second.success and repair.found.all(axis=0).any()):
            return _conclude(repair, second, contradictory=True)
    return _conclude(whole, outcome, contradictory=False)


def _needs_no_second_look(objective: Objective, fit: Fit) -> bool:
    """Whether the residuals are too small to matter, or could show no more than the screening."""
    if objective.noise.relative < HARMLESS:
        return True
    thorough = min(len(objective.design.families), objective.design.M) >= _LONG_SUMS
    # A detector that is not linear can pass the screening, but the vertex spectra alone show it.
    predicted = power(fit.y)
    linear = not systematic_misfit(objective.graph.intensities - predicted, predicted)
    return thorough and linear and explained_by_noise(objective, fit, strict=True)


def _placeholder_limit(b: Array) -> float:
    return _PLACEHOLDER * middle(np.abs(b.ravel()[sample(b.size)])) or np.inf


def _after_rounding(success: Verdict, systematic: float) -> Verdict:
    """Rounding biases the intensities that are only a few steps large. No slip is to blame."""
    if systematic > _MOST_FROM_ROUNDING:
        return Verdict(Status.MISFIT, _SYSTEMATIC.format(systematic))
    return success.adding(SYSTEMATIC_PART.format(systematic)) if systematic else success


def _conclude(repair: Repair, outcome: Verdict, contradictory: bool) -> Finding:
    """The last word on a fit whose data may hold a slip.

    `contradictory` says that the edge sums are known to be broken, or were never screened.
    """
    size, systematic = repair.misfit
    if outcome.success and repair.objective.rounded_to and not repair.found.any():
        outcome = _after_rounding(outcome.adding(repair.report()), systematic)
        return Finding(repair.x, outcome, repair.ignored, repair.objective)
    unfit = outcome.status in (Status.MISFIT, Status.BAD_DATA) or systematic > HARMLESS
    if unfit and contradictory and (systematic or repair.found.any()):
        outcome = CONTRADICTORY
    elif unfit and outcome.success:
        outcome = Verdict(Status.MISFIT, _SYSTEMATIC.format(systematic))
    else:
        outcome = outcome.adding(repair.report())

    repaired = outcome.success and repair.ignored.any() and size < HARMLESS
    unexplained = contradictory and not repaired
    doubtful = unfit or unexplained or systematic or repair.lost_spectra
    if doubtful and (explanation := best_slip(repair, contradictory)):
        slip, mended = explanation
        if not outcome.success or does_harm(repair, mended):
            ignored = repair.marked if slip.verdict.status is Status.ORIENTATION else mended.ignored
            return Finding(mended.x, slip.verdict, ignored, mended.objective)
        outcome = outcome.adding(f"One slip does little harm here. {slip.verdict.message}")
    elif outcome.success and systematic:
        outcome = outcome.adding(SYSTEMATIC_PART.format(systematic))
    return Finding(repair.x, outcome, repair.ignored, repair.objective)
