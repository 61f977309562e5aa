"""What the baselines share: the data that they start from, and the result that they end with."""

import math
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, Shape, power, unit_of
from .._core.checks import as_number, as_signal, require_memory
from .._core.intensities import as_intensities
from .._core.masked_dft import MaskedDFT
from .._core.result import Result
from ..extensions.judging.verdict import Verdict, without_solving
from ..paper.design import MaskDesign, Masks, as_masks

BYTES_PER_INTENSITY = 160  # ten complex arrays as long as b: the masks, coefficients and gradients
ROUNDING = 1e-13  # a relative misfit or step this small is only floating-point error


@dataclass(frozen=True, repr=False, eq=False)
class BaselineResult(Result):
    """A Result with an account of the iteration.

    Attributes
    ----------
    iterations : int
    history : array
        The relative misfit after each iteration, where the solver reports it.
    """

    converged: bool = field()  # unlike in Result, these two have no default
    misfit: float = field()
    iterations: int
    history: Array

    def details(self) -> dict[str, str]:
        ending = "converged" if self.converged else "not converged"
        return {"misfit": f"{self.misfit:.2g}, {ending} after {self.iterations} iterations"}


def _as_support(support: ArrayLike, shape: Shape) -> Array:
    flags = as_signal(support, shape, "support")
    if not (np.isin(flags, (0, 1)).all() and flags.any()):
        raise ValueError("support must hold only True and False (or 1 and 0), and some True")
    return flags != 0


class Data:
    """Checked intensities, scaled to about 1. Solvers work on u, the rescaled signal of `dft`.

    Attributes
    ----------
    b, norm, sigma
        The intensities, ‖b‖, and the noise's standard deviation (None if unknown), over `unit`.
    missing : boolean array or None
        True where an intensity is marked as missing. There, b holds 0.
    count : int
        The number of intensities that are present.
    support : boolean array
        True where the signal may be nonzero.
    dft : MaskedDFT
        Its masks are zero outside the support, which keeps every solver's steps inside it.
    settled : Verdict or None
        The verdict, if these data need no solver.
    """

    def __init__(
        self,
        b: ArrayLike,
        masks: Masks,
        noise_var: float | None,
        extra: int = 0,
        support: ArrayLike | None = None,
    ) -> None:
        """`extra` is the number of bytes for each intensity that the solver needs of its own."""
        self._began = perf_counter()
        if isinstance(masks, MaskDesign):
            count, shape = masks.n_masks, masks.shape
        else:
            masks = as_masks(masks)
            count, shape = len(masks), masks.shape[1:]
        require_memory(
            (BYTES_PER_INTENSITY + extra) * count * math.prod(shape),
            f"{count} masks of shape {shape}",
            "Use fewer masks, or reconstruct, which never builds them.",
        )
        b, self.missing = as_intensities(b, count, shape)
        self.count = b.size - (0 if self.missing is None else int(self.missing.sum()))
        self.unit = unit_of(b)
        self.b = b / self.unit
        self.norm = float(np.linalg.norm(self.b))
        self.sigma = None
        if noise_var is not None:
            self.sigma = math.sqrt(as_number(noise_var, "noise_var")) / self.unit
        self.support = np.ones(shape, bool) if support is None else _as_support(support, shape)
        self.dft = MaskedDFT(as_masks(masks) * self.support)
        self.settled = without_solving(b, self.missing, self.dft.unlit & self.support)

    def where_present(self, values: Array) -> Array:
        """The values, with 0 where an intensity is missing."""
        return values if self.missing is None else values * ~self.missing

    def residual(self, y: Array) -> Array:
        return self.where_present(power(y) - self.b)

    def misfit(self, u: Array) -> float:
        return float(np.linalg.norm(self.residual(self.dft.forward(u)))) / (self.norm or 1)

    def signal(self, u: Array) -> Array:
        """The signal x, in the caller's units."""
        return self.dft.to_signal(u) * np.sqrt(self.unit)

    def result(
        self, verdict: Verdict, u: Any = 0j, converged: bool = True, history: Any = ()
    ) -> BaselineResult:
        """The result for the estimate u, which is zero unless it is given."""
        u = np.broadcast_to(u, self.dft.shape)
        x = self.signal(u)
        fields = verdict.result_fields(self._began, x, self.misfit(u), self.b.shape, self.missing)
        fields |= {"converged": converged, "iterations": len(history), "history": np.array(history)}
        return BaselineResult(**fields)
