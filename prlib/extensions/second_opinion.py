"""Whether to trust an estimate that is no best fit. In case of doubt, we compare it with one."""

from .._core import progress
from .._core.arrays import FFT_ROUNDING
from .._core.result import Status
from ..paper.metrics import relative_error
from .faults.residuals import locate
from .faults.screening import Screened
from .fitting.objective import Fit, Objective
from .fitting.tolerances import EXACT_ERROR, SMALL_MISFIT
from .judging.diagnosis import recovered, tree_settles_it
from .judging.verdict import Verdict, verdict
from .reconstruct import solve

_MAX_MISFIT_OVER_NOISE = 10  # such an estimate does not minimize the misfit
_SPOILED = (
    "This method uses every intensity, and some are bad or saturated. Its estimate is a relative "
    "distance {:.2g} from the best fit without them. We found {}"
)
_USE = "Use reconstruct, which leaves them out"
_NEAR = "The estimate is a relative distance {:.2g} from the best fit, which reconstruct returns."
_UNHARMED = "Some intensities are bad, but they did the estimate no harm: {}."


def second_opinion(fit: Fit, data: Screened, cause: str, near: float) -> Verdict:
    """Trust an estimate if it is clearly right, or within `near` of a trusted best fit.

    `cause` says why the method might miss a signal that the best fit recovers.
    """
    progress.report("checking the estimate")
    if not data.faulty and _clearly_right(fit, data.objective):
        return recovered(data.objective)
    best = solve(data)
    if not best.verdict.success:
        return best.verdict
    distance = relative_error(data.objective.signal(fit), best.x)
    if best.ignored.any():
        where = locate(best.ignored, best.ignored)
        if distance > min(near, max(best.objective.noise.relative, EXACT_ERROR)):
            return verdict(Status.BAD_DATA, what=_SPOILED.format(distance, where), remedy=_USE)
        return recovered(best.objective).adding(_UNHARMED.format(where))
    if distance > (EXACT_ERROR if best.objective.exact else near):
        return verdict(Status.INACCURATE, distance=distance, cause=cause)
    return best.verdict.adding(_NEAR.format(distance) if distance > SMALL_MISFIT else "")


def _clearly_right(fit: Fit, objective: Objective) -> bool:
    misfit = objective.residual(fit) / objective.noise.level
    plausible = misfit < _MAX_MISFIT_OVER_NOISE * max(objective.noise.relative, FFT_ROUNDING)
    small = misfit * objective.dimness(fit) < objective.clear_error
    return plausible and small and tree_settles_it(objective, fit)
