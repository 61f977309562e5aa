"""What every solver returns."""

import textwrap
from dataclasses import dataclass, field
from enum import StrEnum, auto

import numpy as np

from .arrays import Array


class Status(StrEnum):
    """Why a solver ended. Test this in a program: the wording of a message may change.

    Attributes
    ----------
    RECOVERED
        The estimate fits the data, and the data determine it. This is the only success.
    UNLIT
        Every mask is zero at some entry of the signal.
    NO_EDGES
        The design has no auxiliary masks, so no relative phase was measured.
    AMPLITUDES
        The data are amplitudes, not intensities.
    BACKGROUND
        A constant was added to every intensity.
    ORIENTATION
        The spectra are mirrored or transposed, or the masks are conjugated.
    EXPOSURE
        The spectra are not all on the same scale.
    BAD_DATA
        Some intensities are wrong, and the solver could not leave them out.
    MISFIT
        The estimate misses the data by more than the noise explains.
    TOO_NOISY
        The estimate fits, but the noise leaves a large error.
    AMBIGUOUS
        The estimate fits, but other signals do too.
    TOO_FEW_VERTICES
        Pruning left fewer than M vertices (`polarization` only).
    INACCURATE
        `polarization` or `eigenvector_recovery` missed a signal that `reconstruct` recovers.
    NOT_CONVERGED
        The solver used up its iterations.
    NOT_RANK_ONE
        The optimal matrix is not of the form x x* (`phaselift` only).
    SOLVER_ERROR
        The solver behind cvxpy broke down (`phaselift` only).
    UNKNOWN
        The default of a Result that you make yourself. No solver returns it.

    Examples
    --------
    >>> Status.TOO_NOISY == "too_noisy"
    True
    """

    RECOVERED = auto()
    UNLIT = auto()
    NO_EDGES = auto()
    AMPLITUDES = auto()
    BACKGROUND = auto()
    ORIENTATION = auto()
    EXPOSURE = auto()
    BAD_DATA = auto()
    MISFIT = auto()
    TOO_NOISY = auto()
    AMBIGUOUS = auto()
    TOO_FEW_VERTICES = auto()
    INACCURATE = auto()
    NOT_CONVERGED = auto()
    NOT_RANK_ONE = auto()
    SOLVER_ERROR = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The outcome of a solver.

    Attributes
    ----------
    x : complex array
        The estimate, up to a global phase. Always finite; after a failure, only a best guess.
    success : bool
        Judged from the data alone.
    message : str
        What happened; after a failure, the cause and a remedy.
    seconds : float
        Wall-clock time of the call.
    status : Status
        What happened, as a value that a program can test.
    ignored : boolean array of the shape of b
        True at the intensities that the estimate does not use: those marked as missing, and those
        found to be bad. It may be read-only.
    converged : bool
        False if the solver ran out of iterations.
    misfit : float
        ‖intensities of x - b‖ / ‖b‖, over the intensities that are not ignored.
    """

    x: Array
    success: bool
    message: str
    seconds: float
    status: Status = field(default=Status.UNKNOWN, kw_only=True)
    ignored: Array = field(default_factory=lambda: np.zeros(0, bool), kw_only=True)
    converged: bool = field(default=True, kw_only=True)
    misfit: float = field(default=np.nan, kw_only=True)

    def details(self) -> dict[str, str]:
        """The rows that a particular solver adds to the printed result."""
        return {"misfit": f"{self.misfit:.2g}"}

    def __repr__(self) -> str:
        rows = {
            "success": str(self.success),
            "status": self.status,
            "message": self.message,
            "x": f"complex array of shape {self.x.shape}",
        }
        return "\n".join(
            textwrap.fill(text, 88, initial_indent=f"{name:>10}: ", subsequent_indent=" " * 12)
            for name, text in (rows | self.details()).items()
        )
