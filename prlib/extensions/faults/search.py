"""Finding bad intensities, and leaving them out: fit, test every residual, and fit again.

One wild value can drag a least-squares fit so far that good data look bad. So we first leave out
everything that is in doubt, and then take back what the fit to the rest predicts correctly.
"""

from dataclasses import replace

import numpy as np

from ..._core import progress
from ..._core.arrays import Array
from ..fitting.best_fit import best_fit
from ..fitting.f_test import explained_by_noise
from ..fitting.missing import objective_for
from ..fitting.tolerances import HARMLESS_MISFIT, tail_exponent
from .repair import Repair
from .residuals import SPOILED_SHARE, fades_out, find_outliers
from .screening import Screened, ceiling_of, suspects

_MAX_ROUNDS = 10  # two are usual: the data beyond doubt, and then the good data


def fit_the_good_data(data: Screened) -> Repair:
    """Fit the data. If the screening or the residuals show a fault, search for bad intensities."""
    if data.faulty:
        return _search(data, None)
    whole = _fit_without(np.broadcast_to(False, data.b.shape), data, None)
    if whole.plain or data.objective.consistent:
        return whole
    # A fault that spoils many edge sums at once can pass for noise in the screening.
    masked = data.objective.missing is not None
    saturable = ceiling_of(data.b, data.marked).any()
    if saturable or (not whole.far and (masked or whole.systematic > HARMLESS_MISFIT)):
        repair = _search(data, whole)
        fits = not repair.too_bad and explained_by_noise(repair.objective, repair.fit)
        if repair.saturated.any() or (fits and (masked or repair.found.all(axis=0).any())):
            return repair
    return whole


def _search(data: Screened, whole: Repair | None) -> Repair:
    """`whole` is the fit to all the data, if we have it."""
    b, marked = data.b, data.marked
    ceiling = ceiling_of(b, marked)
    doubted = ceiling | (suspects(b, marked | ceiling, data.objective.design) & ~marked)
    doubted &= ~(marked | doubted).all()
    if whole and not doubted.any():
        repair = whole
    else:
        repair = _fit_without(doubted, data, whole.x if whole else None)
    for number in range(1, 1 + _MAX_ROUNDS):
        progress.report(f"looking for bad pixels, round {number}")
        outliers, saturated, fades = _test_residuals(repair, ceiling)
        doubted, more = repair.found, (outliers & ~repair.found).any()
        # While the fit holds an outlier, it cannot be trusted to take anything back. In the late
        # rounds nothing is taken back, so that borderline values cannot cycle.
        wanted = doubted | outliers if more or number > _MAX_ROUNDS / 2 else outliers
        if np.array_equal(wanted, doubted) or (marked | wanted).all() or number == _MAX_ROUNDS:
            break
        if (more or repair.far) and _is_past_repair(repair, outliers & ~doubted):
            break
        repair = _fit_without(wanted, data, repair.x)
    return replace(repair, saturated=saturated & doubted, converged=not more, fades=fades)


def _fit_without(found: Array, data: Screened, guess: Array | None) -> Repair:
    objective = data.objective
    if found.any():
        objective = objective_for(data.b, data.marked | found, objective.design)
    fit = best_fit(objective, guess)
    return Repair(data, objective, fit, found, np.broadcast_to(False, found.shape))


def _test_residuals(repair: Repair, ceiling: Array) -> tuple[Array, Array, bool]:
    """What should be left out, according to this fit; its saturated part; and whether it fades."""
    marked, found, predicted = repair.data.marked, repair.found, repair.predicted
    measured = repair.data.b / repair.objective.unit
    outliers, scores = find_outliers(measured, predicted, marked, found)
    saturated = ceiling & _is_cut_off(scores[ceiling])
    if saturated.any():  # that is no fault of their pixels
        outliers = saturated | find_outliers(measured, predicted, marked | saturated, found)[0]
    if repair.objective.consistent:  # then a poor fit is the solver's fault, not the data's
        return outliers & found, saturated, False
    return outliers, saturated, fades_out(outliers & ~saturated, marked | outliers, scores)


def _is_past_repair(repair: Repair, outliers: Array) -> bool:
    """Whether the fit is poor, and these outliers hold too little of its cost to be the reason."""
    objective, fit = repair.objective, repair.fit
    held = np.sum((repair.data.b[outliers] / objective.unit - repair.predicted[outliers]) ** 2)
    excess = fit.cost - objective.noise.variance * objective.freedom
    minor = bool(held < SPOILED_SHARE * excess)
    return minor and not explained_by_noise(objective, fit, strict=True)


def _is_cut_off(scores: Array) -> bool:
    """Whether the intensities at the largest value of b should be clearly larger still."""
    shortfall = np.maximum(-scores, -1).sum()  # a pixel that is stuck there counts for little
    return bool(shortfall > np.sqrt(2 * tail_exponent() * len(scores)))
