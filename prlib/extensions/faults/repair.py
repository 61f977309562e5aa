"""Finding bad intensities, and leaving them out: fit, test every residual, and fit again.

One wild value can drag a least-squares fit so far that good data look bad. So we first leave out
everything that is in doubt, and then take back what the fit to the rest predicts correctly.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..._core import progress
from ..._core.arrays import TINY, Array
from ..._core.result import Status
from ..fitting.missing import objective_for
from ..fitting.objective import Fit, Objective
from ..fitting.starts import first_fit
from ..judging.best_fit import best_fit
from ..judging.verdict import MARK_THEM, Verdict, verdict
from .residuals import find_outliers, locate, systematic_misfit, tail_exponent
from .screening import many_are_exact, suspects

_MAX_ROUNDS = 10  # two are usual: the data beyond doubt, and then the good data
_LAST_RETURN = 6  # after this round nothing is taken back, so borderline values cannot cycle
# With more bad data than this, the "bad" part might be the right one, as when the gains differ.
_MOST_BAD = 0.25
CONTRADICTORY = verdict(
    Status.BAD_DATA,
    what="The intensities contradict each other, by more than noise explains. Leaving out up to a "
    "quarter of them is not enough, and no usual slip was confirmed. Either too many pixels are "
    "bad, or the spectra belong to other masks, or the mask order is wrong",
    remedy=MARK_THEM,
)


class Misfit(NamedTuple):
    """The size of the residuals, and of their systematic part, beside the data."""

    size: float
    systematic: float


@dataclass(frozen=True, eq=False)
class Repair:
    """A fit to the intensities b, without some of them.

    Attributes
    ----------
    marked, found : boolean arrays of the shape of b
        What the user marked as missing, and what else was left out.
    saturated : boolean array of the shape of b
        The part of `found` that was cut off at the largest value of b.
    converged : bool
        Whether the fit has no outlier among the rest.
    """

    b: Array
    objective: Objective
    fit: Fit
    marked: Array
    found: Array
    saturated: Array
    converged: bool = True

    @classmethod
    def of(cls, b: Array, marked: Array, objective: Objective, fit: Fit) -> Self:
        """A fit for which nothing was found to be bad."""
        nothing = np.broadcast_to(False, b.shape)
        return cls(b, objective, fit, marked, nothing, nothing)

    @property
    def x(self) -> Array:
        return self.objective.signal(self.fit)

    @property
    def ignored(self) -> Array:
        return self.marked | self.found

    @property
    def too_bad(self) -> bool:
        bad = np.count_nonzero(self.found & ~self.saturated)
        return not self.converged or bool(bad > _MOST_BAD * np.count_nonzero(~self.marked))

    @property
    def lost_spectra(self) -> bool:
        """Whether some spectrum was found to be bad throughout."""
        found, ignored = (each.reshape(len(self.b), -1) for each in (self.found, self.ignored))
        return bool(found.any() and (found.any(axis=1) & ignored.all(axis=1)).any())

    @cached_property
    def misfit(self) -> Misfit:
        b, predicted = self.b, self.objective.predict(self.fit)
        if not self.objective.complete:
            b, predicted = (np.where(self.ignored, 0, values) for values in (b, predicted))
        b = b / self.objective.unit
        predicted /= self.objective.unit
        residual = b - predicted
        size = float(np.linalg.norm(residual) / (np.linalg.norm(b) + TINY))
        return Misfit(size, systematic_misfit(residual, predicted))

    def report(self) -> str:
        """The sentences that report what the estimate does not use."""
        sentences = []
        if count := np.count_nonzero(self.marked):
            sentences.append(f"You marked {count:,} of the intensities as missing.")
        if count := np.count_nonzero(self.saturated):
            sentences.append(
                f"The detector is saturated: {count:,} intensities are cut off at "
                f"{self.b[self.saturated][0]:.4g}, and were left out."
            )
        if (bad := self.found & ~self.saturated).any():
            sentences.append(f"Left out as bad: {locate(bad, self.ignored)}.")
        if self.found.any():
            sentences.append("result.ignored marks what was left out.")
        return " ".join(sentences)


def judged(repair: Repair) -> tuple[Repair, Verdict]:
    """The best fit to the intensities that are kept, and the verdict on it."""
    if repair.too_bad:
        return repair, CONTRADICTORY
    fit, outcome = best_fit(repair.objective, repair.fit)
    return replace(repair, fit=fit), outcome


def leave_out_bad_data(b: Array, marked: Array, objective: Objective) -> Repair:
    """Search b for bad intensities. `objective` is the cost with only the `marked` ones missing."""
    design, ceiling = objective.design, ceiling_of(b, marked)
    repair = Repair.of(b, marked, objective, first_fit(objective))
    if objective.consistent:
        return repair
    outliers, _ = _test_residuals(repair, ceiling)
    faults_show = outliers.any() or many_are_exact(b, marked, design)
    if not (faults_show or ceiling.any() or repair.misfit.systematic):
        return repair

    doubted = ceiling | (suspects(b, marked | ceiling, design) & ~marked)
    doubted = doubted if doubted.any() else outliers
    for number in range(1, _MAX_ROUNDS + 1):
        progress.report(f"looking for bad pixels, round {number}")
        if (marked | doubted).all():
            return replace(repair, converged=False)
        objective = objective_for(b, marked | doubted, design)
        fit = first_fit(objective, repair.x)
        repair = replace(repair, objective=objective, fit=fit, found=doubted)
        outliers, saturated = _test_residuals(repair, ceiling)
        more = (outliers & ~doubted).any()
        repair = replace(repair, saturated=saturated & doubted, converged=not more)
        # While the fit holds an outlier, it cannot be trusted to take anything back.
        doubted = doubted | outliers if more or number > _LAST_RETURN else outliers
        if np.array_equal(doubted, repair.found):
            break
    return repair


def _test_residuals(repair: Repair, ceiling: Array) -> tuple[Array, Array]:
    """What should be left out, according to this fit; and the part of that which is saturated."""
    objective, marked, found = repair.objective, repair.marked, repair.found
    measured, predicted = repair.b / objective.unit, objective.predict(repair.fit) / objective.unit
    outliers, scores = find_outliers(measured, predicted, marked, found)
    saturated = ceiling & _is_cut_off(scores[ceiling])
    if saturated.any():  # that is no fault of their pixels
        outliers = saturated | find_outliers(measured, predicted, marked | saturated, found)[0]
    # A poor fit to data that agree with each other is the solver's fault, not theirs.
    return outliers & found if objective.consistent else outliers, saturated


def ceiling_of(b: Array, marked: Array) -> Array:
    """True at the largest intensities if several are equal, as they are after saturation."""
    largest = (b == b.max(where=~marked, initial=-np.inf)) & ~marked
    return largest & (np.count_nonzero(largest) > 1)


def _is_cut_off(scores: Array) -> bool:
    """Whether the intensities at the largest value of b should be clearly larger still."""
    shortfall = np.maximum(-scores, -1).sum()  # a pixel that is stuck there counts for little
    return bool(shortfall > np.sqrt(2 * tail_exponent(1) * len(scores)))
