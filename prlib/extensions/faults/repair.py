"""A fit that leaves out some of the intensities, and what its residuals say about the data."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._core.arrays import Array, power
from ..fitting.f_test import explained_by_noise, fits_nowhere_near
from ..fitting.objective import Fit, Objective
from ..fitting.tolerances import HARMLESS_MISFIT, NOISY_ERROR, tail_exponent
from .residuals import locate, systematic_misfit
from .screening import Screened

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
        return not self.converged or bool(bad > _MAX_BAD_SHARE * present)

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
        limit = NOISY_ERROR if self.plain else 2 * HARMLESS_MISFIT
        return self.unexplained or self.misfit > limit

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
        measured, predicted = self.objective.b / self.objective.unit, self.predicted
        if self.objective.missing is not None:
            measured, predicted = measured * ~self.ignored, predicted * ~self.ignored
        return systematic_misfit(measured - predicted, predicted)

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
