"""What the baselines start from: checked data, in even units."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_intensities, as_number, require_memory
from .._fourier import power, unit_of
from ..design.mask_design import MaskDesign, as_masks
from ..recovery.frame import Frame
from ..recovery.verdict import Verdict, unlit_entries


class Data:
    """Intensities scaled to about 1, and the Frame of all the masks. Solvers work on its u."""

    def __init__(
        self,
        b: ArrayLike,
        masks: ArrayLike | MaskDesign,
        noise_var: float | None,
        bytes_per_intensity: int = 160,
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
            bytes_per_intensity * count * int(np.prod(shape)),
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
