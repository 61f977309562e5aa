"""Section 4's relative error, which ignores the global phase that intensities cannot see."""

import math

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from .._core.arrays import Array, unit_of
from .._core.checks import as_array

_ROUNDING = 1e-9  # a sum this small beside its terms has no sign to speak of


def relative_error(estimate: ArrayLike, truth: ArrayLike) -> float:
    """The error of Section 4: the least ‖c·estimate - truth‖ / ‖truth‖ over all c with |c| = 1.

    Parameters
    ----------
    estimate, truth : arrays of the same shape

    Returns
    -------
    float
        If `truth` is zero, this is 0 for a zero estimate and infinite for any other.

    Examples
    --------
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


def align_phase(estimate: ArrayLike, truth: ArrayLike | None = None) -> Array:
    """The estimate, times the global phase c that attains Section 4's relative error.

    Without the truth, c makes the estimate as nearly real as it can be. That leaves a choice of
    sign, and we take the one with a positive sum. If the sum is 0, the first large entry decides.

    Parameters
    ----------
    estimate : array of one or two dimensions
    truth : array of the same shape, optional

    Returns
    -------
    complex array
        c·estimate. Given the truth, c is the phase of ⟨truth, estimate⟩.

    Examples
    --------
    >>> align_phase([1j, 2j], [1, 2]).real
    array([1., 2.])
    >>> align_phase([1j, -3j]).real
    array([-1.,  3.])
    """
    estimate = as_array(estimate, "estimate", (1, 2))
    if truth is None:
        return estimate * _most_real_phase(estimate.ravel() / unit_of(estimate))
    truth = as_array(truth, "truth", (1, 2))
    if estimate.shape != truth.shape:
        raise ValueError(f"estimate has shape {estimate.shape}, but truth has {truth.shape}")
    overlap = complex(np.vdot(estimate / unit_of(estimate), truth / unit_of(truth)))
    return estimate * (overlap / abs(overlap) if overlap else 1 + 0j)


def _most_real_phase(x: Array) -> complex:
    """Σ Re(c x)² = (‖x‖² + Re(c² Σ x²)) / 2, which is largest when c² Σ x² is positive."""
    c = complex(np.exp(-0.5j * np.angle(x @ x)))
    real = (c * x).real
    sizes = np.abs(real)
    balanced = abs(real.sum()) <= _ROUNDING * sizes.sum()
    deciding = real[np.argmax(sizes > sizes.max() / np.e)] if balanced else real.sum()
    return -c if deciding < 0 else c
