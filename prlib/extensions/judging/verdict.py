"""How every solver's estimate is judged, from the data alone, and what the user is told.

An estimate is a success if it passes three tests. It fits the data as well as their noise allows.
The error that this noise must cause is small. And no distant signal was found that fits as well.
"""

from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Array, Shape, inner, unit_of
from ..._core.result import Status
from ..fitting.tolerances import NOISY_ERROR

# The correlation of neighbouring pixels is near 0 in a random picture, unless it is very small.
_CHECKERED, _SMALLEST_PICTURE = -0.4, 6
MARK_THEM = "If you know which intensities are bad, mark them: pass np.ma.masked_array(b, bad)"
SYSTEMATIC_PART = (
    "A small part of the misfit ({:.1g} of the data) is systematic, so the error may be larger "
    "than the noise suggests."
)
_CENTRED = (
    "The estimate's spectrum peaks at the highest frequency. If you did not expect that, your "
    "spectra may have the zero frequency in the centre: then pass np.fft.ifftshift(b, axes=(1, 2))."
)

_NEAR_FIT = (
    "The best fit is near, but it misses the data by more than noise explains{doubt}. Its "
    "misfit is {misfit:.2g}, and the error may be several times that. The usual causes are "
    "imperfect masks, such as ones that let some light pass unmodulated; a detector that blurs, or "
    "is not linear; and dim intensities that were rounded to a few counts."
)
_NO_FIT = (
    "Nothing that we found fits the data{doubt}: the least misfit is {misfit:.2g}. Most likely the "
    "data do not fit the masks. Check first that these are the masks that were used, and that the "
    "spectra in b follow the mask order."
)
_STUCK = "If none of this applies, the solver is stuck in a local minimum: use {}."
_CONTRADICTORY = (
    "If none of this applies, too many pixels are bad, since the intensities also contradict each "
    f"other. {MARK_THEM}."
)

_MESSAGES = {
    Status.RECOVERED: "Recovered{how}.",
    Status.UNLIT: (
        "No mask lights {count} of the signal's entries (the first is {first}), so the data say "
        "nothing about them. Use masks that are not all zero at the same place. Or, if you know "
        "that the signal is zero there, call wirtinger_flow or gerchberg_saxton with support=, an "
        "array that is False at those entries and True at the others."
    ),
    Status.NO_EDGES: (
        "The set A is empty, so the graph falls apart: it has no edges, and no relative phase "
        "was measured. Raise c, or let random_design redraw A (min_gap > 0)."
    ),
    Status.AMPLITUDES: (
        "The data do not fit the masks, but their squares do: b seems to hold amplitudes, "
        "not intensities. Pass b**2."
    ),
    Status.BACKGROUND: (
        "The data fit the masks once a constant background of {level:.6g} is taken from every "
        "intensity. Subtract it from b, or better, subtract a spectrum recorded in the dark."
    ),
    Status.ORIENTATION: "The data fit the masks only if {what}. {remedy}.",
    Status.EXPOSURE: (
        "The spectra are on unequal scales, as after unequal exposure times, and fit the masks "
        "once each is rescaled: b[{low}] has {ratio:.3g} times the scale of b[{high}]. The data "
        "cannot say which is right. Divide each spectrum by its exposure time, and by the square "
        "of any factor on its mask."
    ),
    Status.BAD_DATA: "{what}. {remedy}.",
    Status.MISFIT: (
        "We found no signal that fits the data (the least misfit is {misfit:.2g}), but most edges "
        "lack an intensity, so this method had no good start. Try wirtinger_flow, which needs no "
        "edges. If that fails too, use more masks, and check them and their order."
    ),
    Status.TOO_NOISY: (
        "The noise is too strong: it leaves a relative error of about {error:.1g} or more. Lower "
        "the noise (for photon noise, use more light), or use {remedy}. If your "
        "data are not noisy, check the mask order."
    ),
    Status.AMBIGUOUS: "The data do not pin the signal down: {cause}. Use {remedy}.",
    Status.TOO_FEW_VERTICES: (
        "{cause} left too few vertices, {count}, to determine M = {M} unknowns. {remedy}; or use "
        "reconstruct, which prunes nothing."
    ),
    Status.INACCURATE: (
        "The estimate is a relative distance {distance:.2g} from the signal that fits the data "
        "best: {cause}. Use reconstruct, which recovers this signal."
    ),
    Status.NOT_CONVERGED: (
        "The budget ran out before the solver converged (misfit {misfit:.2g}). {remedy}."
    ),
    Status.NOT_RANK_ONE: (
        "The optimal X is not of rank one: a share {share:.2g} of its trace lies outside its top "
        "eigenvector. Take more masks, lower the noise, or try reweight=6."
    ),
    Status.SOLVER_ERROR: 'The solver behind cvxpy broke down ({cause}). Try solver="first-order".',
}


class Verdict(NamedTuple):
    status: Status
    message: str

    @property
    def success(self) -> bool:
        return self.status == Status.RECOVERED

    def adding(self, remark: str) -> "Verdict":
        return Verdict(self.status, f"{self.message} {remark}".strip())

    def result_fields(
        self, began: float, x: Array, misfit: float, shape: Shape, ignored: Array | None = None
    ) -> dict[str, Any]:
        """What every Result holds, for data of this shape and a call at the time `began`."""
        outcome = self.adding(_CENTRED) if self.success and _is_checkered(x) else self
        return outcome._asdict() | {
            "x": x,
            "misfit": misfit,
            "success": self.success,
            "ignored": np.broadcast_to(False, shape) if ignored is None else ignored,
            "seconds": perf_counter() - began,
        }

    def without_estimate(
        self, began: float, b: Array, missing: Array | None = None
    ) -> dict[str, Any]:
        """The same, with the estimate 0."""
        zero = np.zeros(b.shape[1:], complex)
        return self.result_fields(began, zero, float(b.any()), b.shape, missing)


def _is_checkered(x: Array) -> bool:
    """Whether a picture changes sign from pixel to pixel, as it does if its spectra are centred."""
    if x.ndim != 2 or min(x.shape) < _SMALLEST_PICTURE:
        return False
    x = x / unit_of(x)
    return max(inner(x[1:], x[:-1]), inner(x[:, 1:], x[:, :-1])) < _CHECKERED * inner(x, x)


def verdict(status: Status, **details: Any) -> Verdict:
    """The verdict with this status. `details` fill the gaps in its message."""
    return Verdict(status, _MESSAGES[status].format(**details))


def without_solving(b: Array, missing: Array | None, unlit: Array) -> Verdict | None:
    """The verdict on data that need no solver, or that no solver can use. The estimate is zero."""
    if len(dark := np.argwhere(unlit)):
        return verdict(Status.UNLIT, count=len(dark), first=dark[0].squeeze().tolist())
    if not b[0].any() and not b.any():  # the first spectrum nearly always settles it
        if missing is not None:
            cause = "every intensity that is present is zero, but the missing ones need not be"
            return verdict(Status.AMBIGUOUS, cause=cause, remedy="data with fewer holes")
        return verdict(Status.RECOVERED, how=": every intensity is zero, so the signal is zero")
    return None


def misfit_verdict(
    misfit: float, remedy: str = "", *, contradictory: bool = False, doubt: str = ""
) -> Verdict:
    """The verdict on an estimate that misses the data. `remedy` helps against a local minimum."""
    message = (_NEAR_FIT if misfit <= NOISY_ERROR else _NO_FIT).format(misfit=misfit, doubt=doubt)
    if contradictory:
        return Verdict(Status.BAD_DATA, message).adding(_CONTRADICTORY)
    return Verdict(Status.MISFIT, message).adding(_STUCK.format(remedy) if remedy else "")
