"""Finding bad intensities, and leaving them out: fit, test every residual, and fit again.

One wild value can drag a least-squares fit so far that good data look bad. So we first leave out
everything that is in doubt, and then take back what the fit to the rest predicts correctly.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..._core import progress
from ..._core.arrays import Array, power
from ..fitting.best_fit import best_fit
from ..fitting.f_test import explained_by_noise, fits_nowhere_near
from ..fitting.missing import objective_for
from ..fitting.objective import Fit, Objective
from ..fitting.tolerances import HARMLESS_MISFIT, tail_exponent
from .residuals import SPOILED_SHARE, fades_out, find_outliers, locate, systematic_misfit
from .screening import Screened, ceiling_of, suspects

_MAX_ROUNDS = 10  # two are usual: the data beyond doubt, and then the good data
# With more bad data than this, the "bad" part might be the right one, as when the gains differ.
_MAX_BAD_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Repair:
    """A fit to the screened data, without some of the intensities.

    Attributes
    ----------
    found : boolean array of the shape of b
        What was left out, beyond what the user marked as missing.
    saturated : boolean array of the shape of b
        The part of `found` that was cut off at the largest value of b.
    converged : bool
        Whether the fit has no outlier among the rest.
    fades : bool
        Whether the pixels next to the bad ones fit poorly too.
    """

    data: Screened
    objective: Objective
    fit: Fit
    found: Array
    saturated: Array
    converged: bool = True
    fades: bool = False

    @property
    def far(self) -> bool:
        return fits_nowhere_near(self.objective, self.fit)

    def refitted(self, fit: Fit) -> Self:
        return self if fit is self.fit else replace(self, fit=fit)

    @property
    def x(self) -> Array:
        return self.objective.signal(self.fit)

    @property
    def ignored(self) -> Array:
        return self.data.marked if self.objective.missing is None else self.objective.missing

    @property
    def misfit(self) -> float:
        return self.objective.misfit(self.fit)

    @property
    def too_bad(self) -> bool:
        if self.objective is self.data.objective:
            return not self.converged
        bad, present = map(np.count_nonzero, (self.found & ~self.saturated, ~self.data.marked))
        return not self.converged or bad > _MAX_BAD_SHARE * present

    @property
    def lost_spectra(self) -> bool:
        """Whether some spectrum was found to be bad throughout."""
        found, ignored = (each.reshape(len(each), -1) for each in (self.found, self.ignored))
        return bool(found[ignored.all(axis=1)].any())

    @cached_property
    def unexplained(self) -> bool:
        """Whether something is still wrong with the data, once the bad ones are left out."""
        if self.plain:
            return False
        if self.too_bad or not explained_by_noise(self.objective, self.fit, strict=True):
            return True
        if self.found.any() and self.misfit < HARMLESS_MISFIT and not self.lost_spectra:
            return False
        return self.data.faulty or self.systematic > 0

    @property
    def may_hide_a_slip(self) -> bool:
        """A slip leaves something unexplained, or else it passes for strong noise."""
        return self.unexplained or (not self.plain and self.misfit > 2 * HARMLESS_MISFIT)

    @cached_property
    def plain(self) -> bool:
        """Whether the data passed the screening, and their residuals could show nothing more."""
        objective, design = self.objective, self.objective.design
        if self.data.faulty or not explained_by_noise(objective, self.fit, strict=True):
            return False
        if self.misfit < HARMLESS_MISFIT:
            return True
        # In shorter sums, the screening cannot tell a common sign from chance.
        thorough = min(len(design.families), design.M) > 2 * tail_exponent(design.M)
        if not (thorough and objective.missing is None):
            return False
        # A detector that is not linear can pass the screening, but the vertex spectra show it.
        predicted = power(self.fit.y)
        return not systematic_misfit(objective.graph.intensities - predicted, predicted)

    @cached_property
    def predicted(self) -> Array:
        """The estimate's intensities, in multiples of the objective's unit."""
        return self.objective.predict(self.fit)

    @cached_property
    def systematic(self) -> float:
        """The size, beside the data, of the part of the residuals that is not like noise."""
        if self.plain:
            return 0.0
        residual, predicted = (
            self.objective.b / self.objective.unit - self.predicted,
            self.predicted,
        )
        if self.objective.missing is not None:
            residual, predicted = (
                np.where(self.ignored, 0, each) for each in (residual, predicted)
            )
        return systematic_misfit(residual, predicted)

    def report(self) -> str:
        """The sentences that report what the estimate does not use."""
        if self.objective.missing is None:
            return ""
        sentences = []
        if count := np.count_nonzero(self.data.marked):
            sentences.append(f"You marked {count:,} of the intensities as missing.")
        if count := np.count_nonzero(self.saturated):
            sentences.append(
                f"The detector is saturated: {count:,} intensities are cut off at "
                f"{self.data.b[self.saturated][0]:.4g}, and were left out."
            )
        if (bad := self.found & ~self.saturated).any():
            sentences.append(f"Left out as bad: {locate(bad, self.ignored)}.")
        if self.found.any():
            sentences.append("result.ignored marks what was left out.")
        return " ".join(sentences)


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
        repair = _search(data, whole.x)
        fits = not repair.too_bad and explained_by_noise(repair.objective, repair.fit)
        if repair.saturated.any() or (fits and (masked or repair.found.all(axis=0).any())):
            return repair
    return whole


def _search(data: Screened, guess: Array | None) -> Repair:
    b, marked = data.b, data.marked
    ceiling = ceiling_of(b, marked)
    doubted = ceiling | (suspects(b, marked | ceiling, data.objective.design) & ~marked)
    repair = _fit_without(doubted & ~(marked | doubted).all(), data, guess)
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
    return held < SPOILED_SHARE * excess and not explained_by_noise(objective, fit, strict=True)


def _is_cut_off(scores: Array) -> bool:
    """Whether the intensities at the largest value of b should be clearly larger still."""
    shortfall = np.maximum(-scores, -1).sum()  # a pixel that is stuck there counts for little
    return bool(shortfall > np.sqrt(2 * tail_exponent() * len(scores)))
