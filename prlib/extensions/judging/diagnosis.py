"""The evidence on an estimate from a design's intensities, for verdict.py to judge."""

from collections.abc import Sequence

import numpy as np
from scipy.special import fdtri

from ..._core.arrays import TINY, Array
from ..._core.masked_dft import MaskedDFT
from ..._core.result import Status
from ...paper.design import MaskDesign
from ...paper.metrics import relative_error
from ..fitting.islands import SpanningTree
from ..fitting.objective import NOISE_FREE, Fit, Objective
from .cramer_rao import noise_gain
from .verdict import NOISY_ERROR, Evidence, Verdict, judge, verdict, without_solving

EXACT_ERROR = 1e-9  # without noise, the largest predicted error that counts as a recovery
_CLEAR_ERROR = 0.03  # with noise, a pessimistic estimate this far below NOISY_ERROR settles it
_LOOSE_ERROR = 0.5  # a tree that may be this wrong has islands
_FALSE_ALARMS = 1e-5  # how often the F-test may reject a fit that noise does explain
# Not all errors are independent and of one size: think of noisy amplitudes that were squared. We
# forgive a cost of this many more variances, while the misfit is below _SMALL_MISFIT.
_FORGIVEN, _SMALL_MISFIT = 3, 0.05
# The F-test assumes equal noise everywhere. With photon noise, a right fit costs up to 12% more.
_UNEVEN = 0.3
_LARGEST_EXACT, _PROBES = 128, 4  # the predicted error need only be right to a tenth or so
_TIE = 10  # variances, or times the best cost without noise, within which two fits tie
FFT_ROUNDING = 1e-14  # the relative error of intensities that went through a few FFTs
MORE_FAMILIES = "more families, or a larger n_masks in sparse_design"


def unsolvable(b: Array, missing: Array | None, design: MaskDesign) -> Verdict | None:
    """The verdict on a design's data if they need no solver, or no solver can use them."""
    no_edges = None if len(design.families) else verdict(Status.NO_EDGES)
    return without_solving(b, missing, MaskedDFT(design.vertex_masks)) or no_edges


def explained_by_noise(objective: Objective, fit: Fit, *, strict: bool = False) -> bool:
    """An F-test of the cost against the noise that the edge sums show."""
    if objective.misfit(fit) < NOISE_FREE:
        return True
    # Rounding down to a step q costs the true signal q²/3 for each intensity, and to the nearest
    # step at most q²/4, even if all the errors are alike.
    if fit.cost < objective.design.n_masks * objective.design.M * objective.rounded_to**2 / 3:
        return True
    noise = objective.noise
    chance = fdtri(objective.freedom, noise.freedom, 1 - _FALSE_ALARMS)
    forgiven = 0 if strict else min(_FORGIVEN * noise.variance, (_SMALL_MISFIT * noise.level) ** 2)
    excess = fit.cost / objective.freedom - chance * noise.variance - forgiven
    return bool(
        excess <= 0 or excess <= _UNEVEN * _growth_with_brightness(objective) * noise.variance
    )


def _growth_with_brightness(objective: Objective) -> float:
    """From about 0, if bright and dim vertices are equally noisy, towards 1 for photon noise."""
    fitted = objective.noise.intensities
    squares = (objective.graph.intensities - fitted) ** 2
    return float(np.sum(squares * np.sign(fitted - np.median(fitted))) / (squares.sum() + TINY))


def clearly_small(objective: Objective, error: float) -> bool:
    """Whether a pessimistic estimate of the error is so small that no finer one is needed."""
    return error < (EXACT_ERROR if objective.exact else _CLEAR_ERROR)


def tying_cost(objective: Objective, best: Fit) -> float:
    """The cost up to which the data cannot prefer `best` to a rival."""
    if objective.exact:
        rounding = objective.freedom * (FFT_ROUNDING * objective.noise.level) ** 2
        return max(_TIE * best.cost, rounding)
    # What a fit absorbs of the noise has 2M degrees of freedom, and so deviates by 2√M variances.
    return best.cost + (_TIE + 2 * np.sqrt(objective.design.M)) * objective.noise.variance


def recovered(objective: Objective) -> Verdict:
    return verdict(Status.RECOVERED, how=_how(objective))


def diagnose(tree: SpanningTree, best: Fit, rivals: Sequence[Fit]) -> Verdict:
    """Judge the best of several refined starts."""
    objective = tree.objective
    misfit = objective.misfit(best)
    # A wrongly rotated island adds little cost, so where there are islands, forgive nothing.
    islands = tree.error(best) > (EXACT_ERROR if objective.exact else _LOOSE_ERROR)
    explained = explained_by_noise(objective, best, strict=islands)
    no_gap = objective.design.spectral_gap == 0

    def predicted_error() -> float:
        if not explained:
            return np.inf  # it nearly fits, so an island is wrongly rotated
        probes = None if objective.design.M <= _LARGEST_EXACT else _PROBES
        matrix = objective.gauss_newton(best.y)
        error = noise_gain(matrix, matrix.precondition, objective.dft, best.u, probes)
        error *= max(objective.precision, misfit) * objective.noise.level
        error *= 1 + np.sqrt(2 / objective.freedom)  # with few intensities, the misfit may flatter
        return np.inf if no_gap and error > NOISY_ERROR else error  # then blame the graph

    def rival_distance() -> float:
        tied = [rival for rival in rivals if rival.cost <= tying_cost(objective, best)]
        x = objective.signal(best)
        return max((relative_error(objective.signal(rival), x) for rival in tied), default=0)

    cause = "no reliable edge joins the islands of usable vertices, or an entry is barely lit"
    if no_gap:
        cause = "the graph falls apart (its spectral gap is 0) and refinement could not mend it"
    if not objective.complete:
        cause = f"too many intensities are missing, or {cause}"
    more = MORE_FAMILIES if objective.design.modulations is None else "a larger c or K"
    limit = "floating point" if objective.exact else "the noise"
    evidence = Evidence(
        misfit=misfit,
        fits=explained or (islands and (objective.exact or misfit < _SMALL_MISFIT)),
        noise_is_known=True,  # from the edge sums
        exact_error=EXACT_ERROR if objective.exact else None,
        predicted_error=predicted_error,
        rival_distance=rival_distance,
        how=_how(objective),
        cause=f"within {limit}, this method cannot tell different signals apart, because {cause}",
        remedy=f"more masks ({more}), and random vertex masks if yours are not",
    )
    return judge(evidence)


def _how(objective: Objective) -> str:
    if objective.exact:
        rest = "" if objective.complete else " that it uses"
        return f": the estimate fits every intensity{rest} up to rounding error"
    sigma = np.sqrt(objective.noise.variance) * objective.unit
    return f", up to the noise in the data (σ ≈ {sigma:.2g})"
