"""The last word on a design's data: the verdict on the fit, with what was found wrong with them."""

from typing import NamedTuple

from scipy.linalg import norm

from ..._core.arrays import Array
from ..._core.result import Status
from ...paper.measurement import measure
from ...paper.metrics import relative_error
from ..faults.confirmation import Explanation
from ..faults.repair import Repair
from ..faults.slips import CLEAR_FACTOR
from ..fitting.objective import Objective
from ..fitting.tolerances import HARMLESS_MISFIT, NOISY_ERROR, SMALL_MISFIT
from .diagnosis import diagnose
from .verdict import SYSTEMATIC_PART, Verdict, misfit_verdict


class Finding(NamedTuple):
    """The estimate, the verdict, what was left out, and the misfit and the cost of the rest."""

    x: Array
    verdict: Verdict
    ignored: Array
    misfit: float
    objective: Objective


def conclude(repair: Repair, explanation: Explanation | None) -> Finding:
    """A slip that does harm is the verdict. Otherwise we judge the fit, and mention the slip."""
    if explanation and _does_harm(repair, explanation.mended):
        return _blame(explanation, repair)
    outcome = _judge(repair)
    if explanation and not outcome.success:
        return _blame(explanation, repair)
    if explanation:
        outcome = outcome.adding(f"One slip does little harm here. {explanation.verdict.message}")
    elif outcome.success and repair.unexplained and repair.systematic:
        outcome = outcome.adding(SYSTEMATIC_PART.format(repair.systematic))
    return Finding(repair.x, outcome, repair.ignored, repair.misfit, repair.objective)


def _judge(repair: Repair) -> Verdict:
    if repair.too_bad or (repair.far and repair.data.faulty):
        return misfit_verdict(repair.misfit, contradictory=True)
    outcome = diagnose(repair.objective, repair.fit)
    if repair.far or not (repair.unexplained or repair.fades):
        return outcome.adding(repair.report())
    # Rounding biases the intensities that are only a few steps large, and nothing can be done.
    only_rounded = repair.objective.rounded_to and not repair.found.any()
    unfit = repair.systematic > (SMALL_MISFIT if only_rounded else HARMLESS_MISFIT)
    if unfit or repair.fades or outcome.status is Status.MISFIT:
        contradictory = repair.data.faulty and (repair.systematic or repair.found.any())
        if contradictory or outcome.success:
            outcome = misfit_verdict(repair.misfit, contradictory=bool(contradictory))
    return outcome.adding(repair.report())


def _does_harm(original: Repair, mended: Repair) -> bool:
    """Whether a slip spoils whole spectra, the fit or the estimate."""
    if original.lost_spectra or original.misfit >= CLEAR_FACTOR * mended.misfit:
        return True
    return relative_error(original.x, mended.x) > NOISY_ERROR


def _blame(explanation: Explanation, original: Repair) -> Finding:
    slip, mended = explanation
    ignored = original.data.marked if slip.status is Status.ORIENTATION else mended.ignored
    b, predicted = original.data.b[~ignored], measure(mended.x, original.objective.design)[~ignored]
    return Finding(mended.x, slip, ignored, float(norm(predicted - b) / norm(b)), mended.objective)
