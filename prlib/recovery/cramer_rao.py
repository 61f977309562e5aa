"""The least error that the noise allows."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import as_integer, as_number, require_memory
from .._fourier import unit_of
from ..design.mask_design import MaskDesign, as_masks
from ..measurement import as_signal
from .coupling import Coupling
from .curvature import Curvature, gain_of_masks, noise_gain
from .frame import Frame

_LARGEST_EXACT = 1024


def cramer_rao_bound(
    x: ArrayLike, masks: ArrayLike | MaskDesign, noise_var: float, *, probes: int | None = None
) -> float:
    """The root-mean-square relative error below which no unbiased estimator can get.

    The noise is independent and Gaussian with variance `noise_var`. The signal counts as
    complex, even if it is real, and the global phase is free. The bound is infinite where the
    intensities leave some other direction free too.

    Up to M = 1024 the value is exact. Above that it is a repeatable estimate from 16 random
    probes, typically within a few percent. Giving `probes` asks for that quicker estimate.

    >>> round(cramer_rao_bound([2.0], [[1.0]], noise_var=1), 6)
    0.125
    """
    sigma = math.sqrt(as_number(noise_var, "noise_var"))
    probes = None if probes is None else as_integer(probes, "probes")
    design = masks if isinstance(masks, MaskDesign) else None
    lights = design.vertex_masks if design else as_masks(masks)
    require_memory(128 * lights.size, f"masks of shape {lights.shape}", "Pass a MaskDesign.")
    x, frame = as_signal(x, lights.shape[1:]), Frame(lights)
    if sigma == 0:
        return 0.0
    u = frame.lit(x) + 0j
    unit = unit_of(u)
    u /= unit
    probes = probes or (None if x.size <= _LARGEST_EXACT else 16)
    if design:
        curvature = Curvature(frame, Coupling(design), frame.analyze(u))
        gain = noise_gain(curvature, frame, u, probes=probes, precondition=curvature.precondition)
    else:
        gain = gain_of_masks(frame, u, probes=probes)
    return float(np.float64(gain) * (sigma / unit) / unit)
