"""Comparing signals up to the global phase that intensities cannot see."""

import math

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from ._checks import Array, as_array
from ._fourier import unit_of


def align_phase(estimate: ArrayLike, truth: ArrayLike) -> Array:
    """`estimate` times the unit complex number that brings it closest to `truth`.

    >>> align_phase([1j, 2j], [1, 2]).real
    array([1., 2.])
    """
    estimate, truth = as_array(estimate, "estimate", (1, 2)), as_array(truth, "truth", (1, 2))
    if estimate.shape != truth.shape:
        raise ValueError(f"estimate has shape {estimate.shape}, but truth has {truth.shape}")
    overlap = complex(np.vdot(estimate / unit_of(estimate), truth / unit_of(truth)))
    return estimate * (overlap / abs(overlap) if overlap else 1 + 0j)


def relative_error(estimate: ArrayLike, truth: ArrayLike) -> float:
    """The least ‖c·estimate - truth‖ / ‖truth‖ over all c with |c| = 1.

    When `truth` is zero, the error is 0 for a zero estimate and infinite for any other.

    >>> relative_error([3j, 4j], [3, 4])
    0.0
    """
    truth = as_array(truth, "truth", (1, 2))
    # SciPy's norm of a vector neither overflows nor underflows.
    distance = float(scipy.linalg.norm((align_phase(estimate, truth) - truth).ravel()))
    size = float(scipy.linalg.norm(truth.ravel()))
    if size == 0:
        return math.inf if distance else 0.0
    return distance / size
