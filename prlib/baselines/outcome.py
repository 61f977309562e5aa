"""One way to judge a baseline's estimate, from the data alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from .._checks import Array
from ..metrics import relative_error
from ..recovery.curvature import gain_of_masks
from ..recovery.eigen import fixed_random
from ..recovery.verdict import NOISY_ERROR, Verdict
from ..result import Result
from .data import Data
from .flow import flow

# Iterative solvers stop well short of rounding.
_EXACT_MISFIT = 1e-6
_EXACT_ERROR = 1e-5


@dataclass(frozen=True, repr=False, eq=False)
class BaselineResult(Result):
    """A Result with an account of the iteration.

    Attributes
    ----------
    converged : bool
        Whether the solver met its stopping rule within its budget.
    misfit : float
        ‖intensities of x - b‖ / ‖b‖.
    iterations : int
    history : array
        The relative misfit after each iteration, where the solver reports it.
    """

    converged: bool
    misfit: float
    iterations: int
    history: Array

    def _details(self) -> dict[str, str]:
        ending = "converged" if self.converged else "not converged"
        return {"misfit": f"{self.misfit:.2g}, {ending} after {self.iterations} iterations"}


def conclude(
    data: Data, u: Array, converged: bool, history: list[float], verdict: Verdict | None = None
) -> BaselineResult:
    verdict = verdict or data.settled() or judge(data, u, converged)
    x, misfit, seconds = data.signal(u), data.misfit(u), perf_counter() - data.began
    return BaselineResult(x, *verdict, seconds, converged, misfit, len(history), np.array(history))


def judge(data: Data, u: Array, converged: bool) -> Verdict:
    misfit, spare = data.misfit(u), max(data.b.size - (2 * u.size - 1), 1)
    if not converged:
        return Verdict(
            False,
            f"The budget ran out before the solver converged (misfit {misfit:.2g}). "
            "Allow more iterations, or take more masks.",
        )
    residual = misfit * data.size / np.sqrt(spare)
    exact = misfit < _EXACT_MISFIT and not data.sigma
    if data.sigma is None:
        # A local minimum can fit to within some percent, which only noise_var could expose.
        fits = misfit < (0.05 if len(data.b) >= 4 else _EXACT_MISFIT)
        noise = "this may be noise or a local minimum: pass noise_var to find out"
    else:
        # Not every method minimizes this misfit, so allow a few times the noise.
        fits, noise = residual <= 3 * data.sigma, "noise_var does not explain that"
    if not (exact or fits):
        return Verdict(
            False,
            f"The solver converged to a misfit of {misfit:.2g}, and {noise}. Take more masks, and "
            "check that b holds the intensities (not the amplitudes) of these masks.",
        )
    limit, blur = _EXACT_ERROR if exact else NOISY_ERROR, max(residual, data.sigma or 0, 1e-16)
    tie = max(np.hypot(misfit, 4 * blur / data.size), _EXACT_MISFIT)
    if (
        spare < 2
        or blur * gain_of_masks(data.frame, u, probes=None if u.size <= 32 else 2) > limit
        or any(
            data.misfit(rival) <= tie
            and relative_error(data.signal(rival), data.signal(u)) > max(2 * limit, 1e-3)
            for rival in _rivals(data, u)
        )
    ):
        return Verdict(
            False,
            f"The estimate fits (misfit {misfit:.2g}), but so do other signals: the data do not "
            "pin it down. Take more masks, or more varied ones, or lower the noise.",
        )
    return Verdict(True, f"Converged, with a misfit of {misfit:.2g}.")


def _rivals(data: Data, u: Array) -> Iterator[Array]:
    """Distant signals that might fit too: the classical twins, and fresh starts if cheap."""
    frame = data.frame
    twin = frame.signal(u).conj()
    for rival in (twin, np.flip(twin), np.roll(np.flip(twin), 1, tuple(range(u.ndim)))):
        yield frame.lit(rival)
    if len(data.b) <= 6 or u.size <= 16:
        for seed in range(8 if u.size <= 4 else 3):
            start = fixed_random((*u.shape, 2), seed) @ [1, 1j]
            yield flow(data, start * np.linalg.norm(u) / np.linalg.norm(start), 200)[0]
