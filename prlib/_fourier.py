"""The DFT and cyclic shifts over the last one or two axes, so 1-D and 2-D share their code."""

import numpy as np
import scipy.fft

from ._checks import Array, Shape


def dft(values: Array, shape: Shape, norm: str = "backward") -> Array:
    return (scipy.fft.fft if len(shape) == 1 else scipy.fft.fft2)(values, norm=norm)


def idft(values: Array, shape: Shape, norm: str = "backward") -> Array:
    return (scipy.fft.ifft if len(shape) == 1 else scipy.fft.ifft2)(values, norm=norm)


def shifted(values: Array, a: Array) -> Array:
    """The array whose entry m is values[m + a], cyclically."""
    for axis, step in enumerate(a.tolist(), values.ndim - len(a)):
        cut = step % values.shape[axis]
        before = (slice(None),) * axis
        parts = values[(*before, slice(cut, None))], values[(*before, slice(cut))]
        values = np.concatenate(parts, axis)
    return values


def power(values: Array) -> Array:
    """|values|², without the square root that abs would take."""
    return values.real**2 + values.imag**2


def phase(values: Array) -> Array:
    """values / |values|, and 1 where the phase is undefined."""
    size = np.abs(values)
    undefined = size <= np.finfo(float).tiny
    size[undefined] = 1
    unit = values * np.reciprocal(size, out=size)
    unit[undefined] = 1
    return unit


def inner(u: Array, v: Array) -> float:
    """The inner product of two complex arrays seen as real vectors."""
    return float(np.vdot(u, v).real)


def unit_of(values: Array) -> float:
    """A power of two near the largest entry: dividing by it is exact, and squares stay finite."""
    if np.iscomplexobj(values):
        values = np.abs(values)
    largest = max(values.max(), -values.min())
    return float(np.ldexp(1.0, np.clip(np.frexp(largest)[1], -1000, 1000)))
