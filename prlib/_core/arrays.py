"""Type names, and small operations on complex arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Operator = Callable[[Array], Array]  # a matrix, given by its product with a vector
Shape = tuple[int, ...]
ShapeLike = int | np.integer[Any] | Sequence[int]
Seed = int | Sequence[int] | np.random.SeedSequence | np.random.Generator | None

# Added to a divisor that may be zero, in data scaled to about 1. Its square is still above zero.
TINY = 1e-100
FFT_ROUNDING = 1e-14  # the relative error of intensities that went through a few FFTs
# Steps of the golden ratio follow no row or column. So many give the noise to about 5%.
_SAMPLE = np.sort(np.arange(2048) * (np.sqrt(5) - 1) / 2 % 1)


def power(values: Array) -> Array:
    """|values|², without the square root that abs would take."""
    return values.real**2 + values.imag**2


def phase(values: Array) -> Array:
    """values / |values|, and 1 where the phase is undefined."""
    size = np.abs(values)
    undefined = size <= np.finfo(size.dtype).tiny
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


def sample(size: int, thinning: int = 1) -> Array:
    """Some positions, spread evenly over an array of this size. `thinning` divides their number."""
    shares = _SAMPLE[::thinning]
    return np.arange(size) if size <= len(shares) else (shares * size).astype(int)


def smallest_first(values: Array, count: int) -> Array:
    """The start of a stable argsort, with more than `count` entries if there are so many."""
    limit = np.partition(values, count)[count] if count < values.size else np.inf
    smallest = np.flatnonzero(values <= limit)
    return smallest[np.argsort(values[smallest], kind="stable")]


def fixed_random(shape: Shape, seed: int = 0) -> Array:
    """Gaussian numbers that are the same in every call, so that solvers need no `rng`."""
    return np.random.default_rng(seed).standard_normal(shape)


def fixed_complex(shape: Shape | int, seed: int = 0) -> Array:
    """As `fixed_random`, with a real and an imaginary part."""
    return fixed_random((*np.atleast_1d(shape), 2), seed).view(complex)[..., 0]


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
