"""Wirtinger flow (Candès, Li and Soltanolkotabi, 2015): a spectral start, then descent."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import as_integer
from ..design.mask_design import MaskDesign
from .data import Data
from .flow import flow, spectral_start
from .outcome import BaselineResult, conclude


def wirtinger_flow(
    b: ArrayLike,
    masks: ArrayLike | MaskDesign,
    *,
    noise_var: float | None = None,
    iterations: int = 1000,
) -> BaselineResult:
    """Minimize the squared misfit of the intensities, from a spectral starting point.

    Unlike the original it needs no step size: it evens out the masks' lighting, follows
    conjugate directions, and takes the best step along each. `noise_var` serves only to judge
    the outcome. It can end in a local minimum, and then says so.

    >>> from prlib import gaussian_masks, measure
    >>> masks = gaussian_masks(16, 8, rng=0)
    >>> wirtinger_flow(measure(np.arange(16), masks), masks).success
    True
    """
    iterations, data = as_integer(iterations, "iterations"), Data(b, masks, noise_var)
    if data.settled():
        return conclude(data, np.zeros(data.frame.shape, complex), True, [])
    return conclude(data, *flow(data, spectral_start(data), iterations))
