"""Whether to trust the best fit to a design's intensities.

It must fit as well as the noise allows, and the data must determine it. Usually the tree or the
gap of Y settles that quickly. Otherwise we predict the error that the noise causes, as the
Cramér-Rao bound does. That prediction is linear, so it sees no distant rival and no local minimum.
We therefore also *rehearse*: we take the estimate for the truth, simulate data, and solve again.
"""

import numpy as np

from ..._core import progress
from ..._core.arrays import Array, fixed_random, inner, power
from ..._core.lanczos import all_above
from ..._core.masked_dft import unlit
from ..._core.result import Status
from ...paper.design import MaskDesign
from ...paper.metrics import relative_error
from ..fitting.best_fit import best_fit
from ..fitting.eigenvector import matrix_beside
from ..fitting.f_test import explained_by_noise
from ..fitting.missing import objective_for
from ..fitting.objective import Fit, Objective
from ..fitting.tolerances import NOISY_ERROR, SINGLE_PRECISION, SMALL_MISFIT
from .cramer_rao import noise_gain
from .verdict import Verdict, misfit_verdict, verdict, without_solving

_GAP_RISK = 1e-3  # of data that are ambiguous, the share that the test of the gap would let through
_GAP_STEPS = 100  # a gap that takes longer to show is left to the other tests
_LARGEST_EXACT = 128  # above this M, a few probes predict the error well enough
_MORE_FAMILIES = "more families, or a larger n_masks in compact_design or sparse_design"


def unsolvable(b: Array, missing: Array | None, design: MaskDesign) -> Verdict | None:
    """The verdict on a design's data if they need no solver, or no solver can use them."""
    no_edges = None if len(design.families) else verdict(Status.NO_EDGES)
    return without_solving(b, missing, unlit(design.vertex_masks)) or no_edges


def diagnose(objective: Objective, fit: Fit) -> Verdict:
    """The verdict on the best fit."""
    progress.report("checking the estimate")
    design, misfit = objective.design, objective.misfit(fit)
    more = _MORE_FAMILIES if design.modulations is None else "a larger c or K"
    remedy = f"more masks ({more}), and random vertex masks if yours are not"
    if (least := objective.least_error(fit)) > NOISY_ERROR:
        return verdict(Status.TOO_NOISY, error=min(least, 1), remedy=remedy)
    explained = explained_by_noise(objective, fit)
    if not (explained or objective.mostly_complete):
        return verdict(Status.MISFIT, misfit=misfit)
    if not explained and misfit > SMALL_MISFIT:
        return misfit_verdict(misfit, remedy)
    tests = [tree_settles_it, _gap_settles_it]  # the one that is likelier to pass comes first
    if any(test(objective, fit) for test in (tests if objective.tree_is_reliable else tests[::-1])):
        return recovered(objective) if explained else misfit_verdict(misfit, remedy)

    ambiguous = verdict(Status.AMBIGUOUS, cause=_cause_of_ambiguity(objective), remedy=remedy)
    # Where no reliable edge ties some vertices to the rest, a wrong signal may nearly fit.
    if not explained_by_noise(objective, fit, strict=True) and _has_islands(objective, fit):
        return ambiguous
    if not explained:
        return misfit_verdict(misfit, remedy)
    error, allowed = _predicted_error(objective, fit), objective.allowed_error
    rehearsed = _rehearsed_error(objective, fit) if error <= allowed else error
    # On a short signal, a few rehearsals differ from the prediction by chance.
    if error <= allowed and rehearsed <= allowed * (1 + 1 / np.sqrt(design.M)):
        return recovered(objective)
    # A rehearsal that ends far beyond the prediction has found a rival.
    if objective.exact or rehearsed >= 3 * error:
        return ambiguous
    return verdict(Status.TOO_NOISY, error=min(rehearsed, 1), remedy=remedy)


def recovered(objective: Objective) -> Verdict:
    sigma = np.sqrt(objective.noise.variance) * objective.unit
    how = f", up to the noise in the data (σ ≈ {sigma:.2g})"
    if objective.exact:
        rest = "" if objective.missing is None else " that it uses"
        how = f": the estimate fits every intensity{rest} up to rounding error"
    return verdict(Status.RECOVERED, how=how)


def tree_settles_it(objective: Objective, fit: Fit) -> bool:
    """Whether even the propagation along the tree would have been accurate enough."""
    complete = objective.missing is None
    return complete and objective.tree_error * objective.dimness(fit) < objective.clear_error


def _gap_settles_it(objective: Objective, fit: Fit) -> bool:
    """Whether λ₂ is so large that the error must be small.

    This is the argument of error_bound.py, with C ≤ d/2 at degree d. A fit absorbs only 2Mσ² of
    random noise, and that takes the place of ‖δ‖².
    """
    absorbed = 2 * fit.u.size * _noise_in(objective, fit) ** 2
    allowed = inner(fit.u, fit.u) * (objective.allowed_error / objective.dimness(fit)) ** 2
    return _has_gap(objective, fit, objective.graph.multi_degrees.max() / 2 * absorbed / allowed)


def _has_islands(objective: Objective, fit: Fit) -> bool:
    return objective.tree_error > 3 * objective.allowed_error and not _has_gap(objective, fit, 0)


def _has_gap(objective: Objective, fit: Fit, gap: float) -> bool:
    """Whether a short test shows that λ₂ is above `gap`, and well above the rounding error."""
    dft, degree = objective.dft.single, objective.graph.multi_degrees.max()
    u, p = fit.u.astype(dft.dtype), power(fit.y.astype(dft.dtype))
    # With these factors, the matrix is at most Y / p.mean(), and its norm is at most the degree.
    factors = objective.edge_factors(p, p.mean(), certain=True)
    Y = matrix_beside(u, dft, objective.graph, factors, float(degree / 2))
    level = max(gap / p.mean(), degree * np.sqrt(SINGLE_PRECISION))
    return all_above(float(level), Y, u, _GAP_RISK, _GAP_STEPS)


def _noise_in(objective: Objective, fit: Fit) -> float:
    """A high estimate of σ: from the residuals, alone or pooled with the edge sums."""
    variance, count = objective.residual(fit) ** 2, objective.freedom
    in_sums = (objective.precision * objective.noise.level) ** 2
    total = count + objective.noise.freedom
    pooled = in_sums if objective.consistent else in_sums + (variance - in_sums) * count / total
    # With few intensities, either estimate may flatter.
    return max(np.sqrt(v) * (1 + np.sqrt(2 / n)) for v, n in ((variance, count), (pooled, total)))


def _predicted_error(objective: Objective, fit: Fit) -> float:
    """The Cramér-Rao bound at the estimate. It is infinite if some change of it is free."""
    u, dft = fit.u.astype(complex), objective.dft
    matrix = objective.gauss_newton(dft.forward(u), dft)
    probes = None if u.size <= _LARGEST_EXACT else _tries(u.size)
    gain = noise_gain(matrix, matrix.precondition, dft, u, probes)
    if gain == np.inf and probes and u.size <= 4 * _LARGEST_EXACT:  # probes can give up too soon
        gain = noise_gain(matrix, None, dft, u, None)
    return gain * _noise_in(objective, fit)


def _rehearsed_error(objective: Objective, fit: Fit) -> float:
    """The typical error of our own solver, on simulated data that resemble these.

    Their noise is the real residuals with random signs, so it is strong in the same places. That is
    the *wild bootstrap*. A solve that does not fit its data would be no success, so it is left out.
    But if none fits noisy data, nothing confirms the estimate, and all of them count.
    """
    x, predicted = objective.signal(fit), objective.predict(fit) * objective.unit
    count = objective.freedom + objective.noise.freedom
    noise = (objective.b - predicted) * np.sqrt(1 + 2 * x.size / count)  # the fit absorbed a part
    noise = np.maximum(np.abs(noise), objective.rounded_to * objective.unit / np.sqrt(12))
    fitting: list[float] = []
    stuck: list[float] = []
    for seed in range(1, 1 + _tries(x.size)):
        b = predicted + noise * np.sign(fixed_random(noise.shape, seed))
        rehearsal = objective_for(b, objective.missing, objective.design)
        found = best_fit(rehearsal, seed=seed)
        square = relative_error(rehearsal.signal(found), x) ** 2
        (fitting if explained_by_noise(rehearsal, found) else stuck).append(square)
    return float(np.sqrt(np.mean(fitting or (0 if objective.exact else stuck))))


def _tries(M: int) -> int:
    """The number of probes, and of rehearsals. On a very long signal, chance averages out."""
    return 3 if M <= _LARGEST_EXACT**2 else 1


def _cause_of_ambiguity(objective: Objective) -> str:
    cause = "no reliable edge joins the islands of usable vertices, or an entry is barely lit"
    if not objective.graph.is_connected():
        cause = "the graph falls apart, and the masks do not tie its pieces together"
    if objective.missing is not None:
        cause = f"too many intensities are missing, or {cause}"
    limit = "floating point" if objective.exact else "the noise"
    return f"within {limit}, this method cannot tell different signals apart, because {cause}"
