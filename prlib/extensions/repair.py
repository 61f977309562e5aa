"""Finding bad intensities, and leaving them out: fit, test every residual, and fit again.

One wild value can drag a least-squares fit so far that good data look bad. So we first leave out
everything that is in doubt, and then take back what the fit to the rest predicts correctly.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .._core import progress
from .._core.arrays import TINY, Array
from .best_fit import first_fit
from .missing import objective_for
from .objective import Fit, Objective
from .residuals import find_outliers, surprise, systematic_misfit
from .screening import suspects

_MAX_ROUNDS = 10  # three are usual: all the data, the data beyond doubt, and the good data
_LAST_RETURN = 6  # after this round nothing is taken back, so borderline values cannot cycle
# With more bad data than this, the "bad" part might be the right one, as when the gains differ.
_MOST_BAD = 0.25


@dataclass(frozen=True, eq=False)
class Repair:
    """A fit to the intensities b, without some of them.

    Attributes
    ----------
    marked, found : boolean arrays of the shape of b
        What the user marked as missing, and what else was left out.
    saturated : boolean array of the shape of b
        The part of `found` that was cut off at the largest value of b.
    settled : bool
        Whether the fit has no outlier among the rest.
    """

    b: Array
    objective: Objective
    fit: Fit
    marked: Array
    found: Array
    saturated: Array
    settled: bool = True

    @classmethod
    def of(cls, b: Array, marked: Array, objective: Objective, fit: Fit) -> Self:
        """A fit for which nothing was found to be bad."""
        nothing = np.broadcast_to(False, b.shape)
        return cls(b, objective, fit, marked, nothing, nothing)

    @property
    def ignored(self) -> Array:
        return self.marked | self.found

    @property
    def too_bad(self) -> bool:
        bad = np.count_nonzero(self.found & ~self.saturated)
        return not self.settled or bool(bad > _MOST_BAD * np.count_nonzero(~self.marked))

    @property
    def lost_spectra(self) -> bool:
        """Whether some spectrum was found to be bad throughout."""
        found, ignored = (each.reshape(len(self.b), -1) for each in (self.found, self.ignored))
        return bool(found.any() and (found.any(axis=1) & ignored.all(axis=1)).any())

    @cached_property
    def leftover(self) -> tuple[float, float]:
        """The size of the residuals, and of their systematic part, beside the data."""
        b, predicted = self.b, self.objective.predict(self.fit)
        if not self.objective.complete:
            b, predicted = (np.where(self.ignored, 0, values) for values in (b, predicted))
        b, predicted = b / self.objective.unit, predicted / self.objective.unit
        residual = b - predicted
        size = float(np.linalg.norm(residual) / (np.linalg.norm(b) + TINY))
        return size, systematic_misfit(residual, predicted)


def leave_out_bad_data(b: Array, marked: Array, objective: Objective) -> Repair:
    """Search b for bad intensities. `objective` is the cost with only the `marked` ones missing."""
    design = objective.design
    ceiling = ceiling_of(b, marked)
    found = np.zeros(b.shape, bool)
    fit = first_fit(objective)
    if objective.exact:
        return Repair.of(b, marked, objective, fit)
    for number in range(_MAX_ROUNDS + 1):
        progress.report(f"looking for bad pixels, round {number + 1}")
        predicted = objective.predict(fit) / objective.unit
        measured = b / objective.unit
        outliers, scores = find_outliers(measured, predicted, marked, found)
        saturated = ceiling & _is_cut_off(scores[ceiling])
        if saturated.any():  # that is no fault of their pixels
            outliers, _ = find_outliers(measured, predicted, marked | saturated, found)
        outliers |= saturated
        if objective.exact:  # a poor fit to exact data is the solver's fault, not theirs
            outliers &= found
        new = (outliers & ~found).any()
        repair = Repair(b, objective, fit, marked, found, saturated & found, not new)
        if number == 0 and (new or ceiling.any() or repair.leftover[1]):
            found = (ceiling | suspects(b, marked | ceiling, design)) & ~marked
            found = found if found.any() else outliers
        else:
            found = found | outliers if new or number > _LAST_RETURN else outliers
        if np.array_equal(found, repair.found) or (marked | found).all():
            break
        x = objective.signal(fit)
        objective = objective_for(b, marked | found, design)
        fit = first_fit(objective, x)
    return repair


def ceiling_of(b: Array, marked: Array) -> Array:
    """True at the largest intensities if several are equal, as they are after saturation."""
    largest = (b == b.max(where=~marked, initial=-np.inf)) & ~marked
    return largest & (np.count_nonzero(largest) > 1)


def _is_cut_off(scores: Array) -> bool:
    """Whether the intensities at the largest value of b should be clearly larger still."""
    shortfall = np.maximum(-scores, -1).sum()  # a pixel that is stuck there counts for little
    return bool(shortfall > np.sqrt(2 * surprise(1) * len(scores)))
