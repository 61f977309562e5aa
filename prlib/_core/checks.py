"""Argument checks for the public functions. Every error names its argument."""

import math
import numbers
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Shape

MAX_BYTES = 4 * 2**30


def require_memory(n_bytes: float, what: str, advice: str) -> None:
    """Refuse, before anything is allocated, work that needs more than MAX_BYTES."""
    if n_bytes > MAX_BYTES:
        raise ValueError(
            f"{what} would need about {n_bytes / 2**30:,.1f} GiB of memory, "
            f"over the limit of {MAX_BYTES // 2**30} GiB. {advice}"
        )


def as_integer(value: Any, name: str, low: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if int(value) < low:
        raise ValueError(f"{name} must be at least {low}, got {value}")
    return int(value)


def as_number(value: Any, name: str, low: float = 0.0, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    number = float(value)
    if not (math.isfinite(number) and low <= number <= high):
        span = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise ValueError(f"{name} must be finite and {span}, got {value}")
    return number


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def as_choice(value: Any, name: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def as_shape(shape: Any) -> Shape:
    listed = isinstance(shape, tuple | list) or (isinstance(shape, np.ndarray) and shape.ndim == 1)
    sides = tuple(shape) if listed else (shape,)
    if len(sides) not in (1, 2):
        raise ValueError(f"shape must be a length or a pair (rows, columns), got {shape!r}")
    sides = tuple(as_integer(side, "shape") for side in sides)
    require_memory(64 * math.prod(sides), f"shape={shape}", "Use a smaller signal.")
    return sides


def as_rng(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        kinds = "a non-negative integer seed, a Generator or None"
        raise type(error)(f"rng must be {kinds}; got {rng!r}") from None


def as_array(
    value: ArrayLike, name: str, ndim: tuple[int, ...], *, real: bool = False, if_nan: str = ""
) -> Array:
    """A finite float64 or complex128 array. It may be the caller's own: never write to it."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked (missing) entries; fill them first")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} must be rectangular: its rows differ in length") from None
    if array.dtype.kind not in ("biuf" if real else "biufc"):
        kind = "real numbers" if real else "numbers"
        raise TypeError(f"{name} must be an array of {kind}, got {array.dtype} values")
    if array.ndim not in ndim:
        allowed = " or ".join(map(str, ndim))
        raise ValueError(f"{name} must have {allowed} dimensions, got shape {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    dtype = np.dtype(complex if array.dtype.kind == "c" else float)
    require_memory(array.size * dtype.itemsize, f"{name}, of shape {array.shape},", "Use less.")
    array = array.astype(dtype, copy=False)
    # The extremes show any NaN or infinity, and take no array of flags to find.
    parts = (array.real, array.imag) if dtype.kind == "c" else (array,)
    if not all(np.isfinite(part.min()) and np.isfinite(part.max()) for part in parts):
        where = tuple(map(int, np.argwhere(~np.isfinite(array))[0]))
        raise ValueError(f"{name} holds NaN or infinity, first at index {where}.{if_nan}")
    return array


def as_signal(x: ArrayLike, shape: Shape, name: str = "x") -> Array:
    signal = as_array(x, name, (1, 2))
    if signal.shape != shape:
        raise ValueError(f"{name} has shape {signal.shape}, but the masks are for shape {shape}")
    return signal


def as_path(path: Any, name: str) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"{name} must be a file name, got {path!r}")
    return Path(path)


def require_type(value: Any, name: str, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, got {type(value).__name__}")
