"""Bringing a signal down to a size that is quick to recover."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, power, unit_of
from .._core.checks import as_array, as_integer


def fit_signal(x: ArrayLike, M: int) -> tuple[Array, str]:
    """At most M entries of x, scaled to a peak of 1, and a sentence that says what was done.

    This prepares a file of your own; it is no step of the paper.

    Parameters
    ----------
    x : array of one or two dimensions
        A long 1-D signal is cut to its loudest stretch. A large picture is resized.
    M : int

    Returns
    -------
    array, str

    Examples
    --------
    >>> fit_signal([0, 0, 1, 4, 2, 0], 2)
    (array([1. , 0.5]), 'Cut from 6 samples to the loudest 2, from sample 3; divided by 4.')
    """
    y, M = as_array(x, "x", (1, 2)), as_integer(M, "M")
    if y.size <= M:
        done = f"Kept all {' × '.join(map(str, y.shape))} samples"
    elif y.ndim == 1:
        energy = np.cumsum(np.append(0, power(y / unit_of(y))))
        start = int((energy[M:] - energy[:-M]).argmax())
        done = f"Cut from {y.size:,} samples to the loudest {M:,}, from sample {start:,}"
        y = y[start : start + M]
    else:
        from skimage.transform import resize_local_mean  # noqa: PLC0415  (slow to import)

        rows = min(M, max(1, math.floor(math.sqrt(M * y.shape[0] / y.shape[1]))))
        shape = (rows, max(1, min(M // rows, round(rows * y.shape[1] / y.shape[0]))))
        done = f"Resized from {y.shape[0]} × {y.shape[1]} pixels to {shape[0]} × {shape[1]}"
        small = resize_local_mean(y.real, shape)
        y = small + 1j * resize_local_mean(y.imag, shape) if np.iscomplexobj(y) else small
    peak = np.abs(y).max() or 1.0
    return y / peak, f"{done}; divided by {peak:.3g}."
