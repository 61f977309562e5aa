"""Gerchberg and Saxton's alternating projections, for any number of masks."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Seed, as_array, as_integer, as_rng
from .._fourier import phase, power
from ..design.mask_design import MaskDesign
from .data import Data
from .outcome import BaselineResult, conclude


def gerchberg_saxton(
    b: ArrayLike,
    masks: ArrayLike | MaskDesign,
    *,
    noise_var: float | None = None,
    iterations: int = 1000,
    start: ArrayLike | None = None,
    rng: Seed = 0,
) -> BaselineResult:
    """Impose the measured amplitudes, return to the nearest signal, and repeat.

    It begins at `start`, or else at a random signal drawn from `rng`. `noise_var` serves only
    to judge the outcome. With few masks it often stalls, and says so.

    >>> from prlib import gaussian_masks, measure
    >>> masks = gaussian_masks(16, 8, rng=0)
    >>> gerchberg_saxton(measure(np.arange(16), masks), masks).success
    True
    """
    iterations, rng = as_integer(iterations, "iterations"), as_rng(rng)
    data = Data(b, masks, noise_var)
    frame, amplitudes = data.frame, np.sqrt(np.maximum(data.b, 0))
    if start is None:
        start = rng.standard_normal((*frame.shape, 2)) @ [1, 1j]
    start = as_array(start, "start", (1, 2))
    if start.shape != frame.shape:
        raise ValueError(f"start must have shape {frame.shape}, got {start.shape}")
    if data.settled():
        return conclude(data, np.zeros(frame.shape, complex), True, [])

    u = frame.lit(start) + 0j
    y, history = frame.analyze(u), []
    for _ in range(iterations):
        previous, u = u, frame.synthesize(amplitudes * phase(y))
        y = frame.analyze(u)
        history.append(float(np.linalg.norm(power(y) - data.b)) / data.size)
        # Stop when a step is tiny beside the misfit that is left, or is mere rounding.
        if np.linalg.norm(u - previous) <= max(1e-5 * history[-1], 1e-13) * np.linalg.norm(u):
            return conclude(data, u, True, history)
    return conclude(data, u, history[-1] < 1e-7, history)
