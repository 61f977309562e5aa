"""What the baselines share: checked data in even units, and one way to judge an estimate."""

from dataclasses import dataclass
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_intensities, as_number, require_memory
from .._fourier import power, unit_of
from ..design.mask_design import MaskDesign, as_masks
from ..recovery.curvature import gain_of_masks
from ..recovery.frame import Frame
from ..recovery.verdict import NOISY_ERROR, Verdict, unlit_entries
from ..result import Result

EXACT_ERROR = 1e-6  # iterative solvers stop well short of rounding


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


class Data:
    """Intensities scaled to about 1, and the Frame of all the masks. Solvers work on its u."""

    def __init__(
        self, b: ArrayLike, masks: ArrayLike | MaskDesign, noise_var: float | None
    ) -> None:
        self.began = perf_counter()
        if noise_var is not None:
            noise_var = as_number(noise_var, "noise_var")
        masks = masks if isinstance(masks, MaskDesign) else as_masks(masks)
        count, shape = (
            (masks.n_masks, masks.shape)
            if isinstance(masks, MaskDesign)
            else (len(masks), masks.shape[1:])
        )
        require_memory(
            160 * count * int(np.prod(shape)),
            f"{count} masks of shape {shape}",
            "Use fewer masks, or reconstruct, which never builds them.",
        )
        b = as_intensities(b, count, shape)
        self.frame, self.unit = Frame(as_masks(masks)), unit_of(b)
        self.b = b / self.unit
        self.size = float(np.linalg.norm(self.b))
        self.sigma = None if noise_var is None else float(np.sqrt(noise_var)) / self.unit

    def settled(self) -> Verdict | None:
        """The cases that need no solver, in which the estimate is zero."""
        if self.size == 0 and not self.frame.unlit.any():
            return Verdict(True, "Every intensity is zero, so the signal is zero.")
        return unlit_entries(self.frame)

    def misfit(self, u: Array) -> float:
        return float(np.linalg.norm(power(self.frame.analyze(u)) - self.b)) / (self.size or 1)

    def signal(self, u: Array) -> Array:
        return self.frame.signal(u) * np.sqrt(self.unit)

    def result(self, u: Array, converged: bool, history: list[float]) -> BaselineResult:
        misfit = self.misfit(u)
        verdict = self.settled() or self.judge(u, misfit, converged)
        x, seconds = self.signal(u), perf_counter() - self.began
        return BaselineResult(
            x, *verdict, seconds, converged, misfit, len(history), np.array(history)
        )

    def judge(self, u: Array, misfit: float, converged: bool, leeway: float = 1.0) -> Verdict:
        """`leeway` is how many times the noise's own misfit the method normally leaves."""
        spare = self.b.size - (2 * u.size - 1)
        residual = misfit * self.size / np.sqrt(max(spare, 1))
        exact = misfit < 10 * EXACT_ERROR and not self.sigma
        if not converged:
            return Verdict(
                False,
                f"The budget ran out before the solver converged (misfit {misfit:.2g}). "
                "Allow more iterations, or take more masks.",
            )
        if self.sigma is None:
            # Few masks can be fitted closely by a wrong signal, which only noise_var could show.
            fits = exact or (misfit < 0.1 and len(self.b) >= 4)
            noise = "noise_var was not given, so this may be noise: pass it to find out"
        else:
            allowed = leeway * self.sigma * (1.1 + 5 / np.sqrt(max(spare, 1)))
            fits, noise = exact or residual <= allowed, "noise_var does not explain that"
        if not fits:
            return Verdict(
                False,
                f"The solver stalled at a misfit of {misfit:.2g}, and {noise}. Take more masks, "
                "and check that b holds the intensities (not the amplitudes) of these masks.",
            )
        error = np.inf
        if spare > 1:
            gain = gain_of_masks(self.frame, u, probes=None if u.size <= 32 else 2)
            error = gain * max(residual, self.sigma or 0, 1e-16)
        if error > (10 * EXACT_ERROR if exact else NOISY_ERROR):
            return Verdict(
                False,
                f"The estimate fits (misfit {misfit:.2g}), but so do other signals: the data do "
                "not pin it down. Take more masks, or lower the noise.",
            )
        return Verdict(True, f"Converged, with a misfit of {misfit:.2g}.")
