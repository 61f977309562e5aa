"""Whether to trust the estimate of Section 4. In case of doubt, we compare it with the best fit."""

import numpy as np

from ..._core import progress
from ..._core.arrays import Array
from ..._core.result import Status
from ...paper.design import MaskDesign
from ...paper.metrics import relative_error
from ...paper.section4 import Stages
from ..faults.inspection import inspect
from ..faults.residuals import locate
from ..faults.screening import looks_faulty
from ..fitting.islands import SpanningTree, signal_error
from ..fitting.objective import Objective
from . import diagnosis
from .verdict import Verdict, verdict

_PLAUSIBLE = 10  # Section 4 is no best fit, so its misfit may be this many times the noise
NEAR_BEST = 0.25  # with the best fit's own error, this stays under the 0.5 that counts as wrong
_SPOILED = (
    "Section 4 uses every intensity, and bad or saturated ones moved its estimate by a relative "
    "distance {:.2g}. We found {}"
)
_USE = "Use reconstruct, which leaves them out"
_UNHARMED = "Some intensities are bad, but they did the estimate no harm: {}."


def check_estimate(b: Array, stages: Stages) -> Verdict:
    """Trust Section 4's estimate if it is clearly right, or if it is near a trusted best fit."""
    progress.report("checking the estimate")
    design = stages.graph.design
    if outcome := diagnosis.unsolvable(b, None, design):
        return outcome
    if not stages.connectivity.success:
        return _too_few_vertices(design, stages)

    objective = Objective(b, design)
    if _clearly_right(stages.x, objective) and not looks_faulty(b, objective):
        return diagnosis.recovered(objective)

    best = inspect(b, None, objective)
    if not best.verdict.success:
        return best.verdict
    distance = relative_error(stages.x, best.x)
    allowed = diagnosis.EXACT_ERROR if best.objective.exact else NEAR_BEST
    if best.ignored.any():
        where = locate(best.ignored, best.ignored)
        if distance > min(allowed, max(best.objective.noise.relative, diagnosis.EXACT_ERROR)):
            return verdict(Status.BAD_DATA, what=_SPOILED.format(distance, where), remedy=_USE)
        return diagnosis.recovered(best.objective).adding(_UNHARMED.format(where))
    if distance > allowed:
        cause = "the noise is too strong for Section 4"
        if objective.exact:
            cause = "the signal vanishes at vertices that were kept, or too many were pruned"
        return verdict(Status.INACCURATE, distance=distance, cause=cause)
    return best.verdict


def _clearly_right(x: Array, objective: Objective) -> bool:
    fit = objective.with_signal(x)
    misfit = objective.misfit(fit)
    if misfit >= _PLAUSIBLE * max(objective.noise.relative, diagnosis.FFT_ROUNDING):
        return False
    implied_error = signal_error(objective, fit, misfit**2 * np.sum(objective.amplitudes**2))
    return diagnosis.clearly_small(
        objective, max(implied_error, SpanningTree(objective).error(fit))
    )


def _too_few_vertices(design: MaskDesign, stages: Stages) -> Verdict:
    state = "falls apart" if design.spectral_gap == 0 else "is too weakly connected for this tau"
    cause = f"The graph {state} (its gap is {design.spectral_gap:.2f}): Algorithm 2"
    change = f"Take {diagnosis.MORE_FAMILIES}," if design.modulations is None else "Raise c"
    remedy = f"{change} for a better-connected graph, or lower tau"
    if stages.reliability.keep.sum() < design.M:
        cause, remedy = "Algorithm 1", "Raise alpha or K"
    count = stages.connectivity.keep.sum()
    return verdict(Status.TOO_FEW_VERTICES, cause=cause, count=count, M=design.M, remedy=remedy)
