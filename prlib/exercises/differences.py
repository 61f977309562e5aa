"""Comparing an answer with the right one, and putting the difference into words."""

from collections.abc import Callable, Iterator
from textwrap import shorten
from typing import Any

import numpy as np

from .._core.arrays import Array
from .containers import Value

Pairs = list[tuple[Any, Any]]  # the answer and the right answer, for each case where they differ

_TOLERANCE: dict[str, Any] = {"rtol": 1e-6, "atol": 1e-8}

# What a slip may have done to the right answer, in words that complete "Your answer is ...".
_CHANGES: dict[str, Callable[[Array], Array]] = {
    "the complex conjugate of the right one": np.conj,
    "the right one with the opposite sign": np.negative,
    "the transpose of the right one": np.transpose,
    "only the real part of the right one": np.real,
    "only the modulus of the right one": np.abs,
    "the square of the right one": np.square,
    "the square root of the right one": np.sqrt,
    "1 minus the right one": lambda right: 1 - right,
    "1 divided by the right one": lambda right: 1 / right,
}


def same(found: Value, right: Value, any_phase: bool = False, tolerance: float = 0) -> bool:
    """Whether the two agree up to rounding error, and up to a global phase if that is forgiven."""
    if isinstance(found, set) or isinstance(right, set):
        return found == right
    if found.shape != right.shape:
        return False
    if any_phase:
        found = found * np.exp(1j * np.angle(np.vdot(found, right)))
    if tolerance:
        largest = abs(right[np.isfinite(right)]).max(initial=0)
        return np.allclose(found, right, rtol=0, atol=tolerance * largest or _TOLERANCE["atol"])
    return np.allclose(found, right, **_TOLERANCE)


def difference(pairs: Pairs, any_phase: bool, true_or_false: bool) -> str:
    """What is wrong with the first of these answers. The others serve to confirm a pattern."""
    found, right = pairs[0]
    if isinstance(right, set):
        return _of_sets(found, right)
    if true_or_false:
        if found.shape == () and found in (0, 1):
            return f"It returned {bool(found)}, but the right answer is {bool(right)}."
        return "It should return a single True or False."
    if found.shape != right.shape:
        transposed = " It is the transpose of the right one." * same(found, right.T)
        return f"Your answer is {_shape(found)}, but it should be {_shape(right)}.{transposed}"
    if not np.isfinite(found).all():
        return (
            "Your answer contains NaN (not a number) or infinity. Look for a division by zero,"
            " or the square root of a negative number."
        )
    if right.ndim == 0:
        return _of_numbers(pairs)
    return next(_of_arrays(found, right, any_phase))


def _of_sets(found: set[Any], right: set[Any]) -> str:
    faults = {"lacks {}": right - found, "has {} too many": found - right}
    phrases = [
        words.format(f"{len(items)} element{'s' * (len(items) > 1)}")
        + f" ({'such as ' * (len(items) > 1)}{shorten(str(min(items, key=str)), 40)})"
        for words, items in faults.items()
        if items
    ]
    return f"Your set {' and '.join(phrases)}."


def _of_numbers(pairs: Pairs) -> str:
    found, right = pairs[0]
    quoted = f"It returned {_contrast(found, right)}."
    # Any two numbers differ by some factor, so only a pattern in several cases tells anything.
    if len(pairs) < 3 or any(answer.ndim for answer, _ in pairs):
        return quoted
    answers, rights = np.array(pairs).T
    offset, factor = found - right, found / right
    added = f"minus {_number(-offset)}" if offset.real < 0 else f"plus {_number(offset)}"
    patterns = {words: change(rights) for words, change in _CHANGES.items()}
    patterns[f"the right one {added}"] = rights + offset
    patterns[f"the right one times {_number(factor)}"] = rights * factor
    for words, changed in patterns.items():
        if answers.any() and same(answers, changed):
            return f"{quoted} Wherever it is wrong, your answer is {words}."
    return quoted


def _of_arrays(found: Array, right: Array, any_phase: bool) -> Iterator[str]:
    """True statements about two arrays of one shape, the most telling first."""
    if not found.any():
        yield "Every entry of your answer is 0."
    for words, change in _CHANGES.items():
        if same(found, change(right), any_phase):
            yield f"Your answer is {words}."
    if same(found, right[..., ::-1], any_phase):
        yield "Your answer is the right one in reverse order."
    for shift in range(1, right.shape[-1]):
        if same(found, np.roll(right, shift, axis=-1), any_phase):
            yield f"Your answer is the right one shifted cyclically, as by np.roll with {shift}."
    factor = np.vdot(right, found) / np.vdot(right, right)
    if same(found, factor * right):
        yield f"Your answer is the right one times {_number(abs(factor) if any_phase else factor)}."
    if same(np.exp(1j * found), right, any_phase):
        yield "Your answer holds the angles. Return the complex numbers exp(1j * angle)."

    # With a free global phase, no single entry is right or wrong.
    where = "" if any_phase else f" {_wrong_entries(found, right)}"
    if same(abs(found), abs(right)):
        kind = "phases" if found.imag.any() or right.imag.any() else "signs"
        yield f"Your answer has the right moduli, but the wrong {kind}.{where}"
    if right.imag.any() and same(np.sign(found), np.sign(right), any_phase):
        yield f"Your answer has the right phases, but the wrong moduli.{where}"
    if not any_phase:
        yield f"Your answer has the right shape.{where}"
    if same(abs(np.fft.fft(found)), abs(np.fft.fft(right))):
        yield "Your answer has the right power spectrum, but its DFT has the wrong phases."
    yield "Your answer has the right shape, but it differs by more than a global phase."


def _wrong_entries(found: Array, right: Array) -> str:
    wrong = np.argwhere(~np.isclose(found, right, **_TOLERANCE)).tolist()
    first = tuple(wrong[0])
    return (
        f"It is wrong in {len(wrong)} of its {right.size} entries. The first of them is entry"
        f" {wrong[0]}, which is {_contrast(found[first], right[first])}."
    )


def _shape(array: Array) -> str:
    if array.ndim == 0:
        return "a single number"
    return f"a vector of length {len(array)}" if array.ndim == 1 else f"of shape {array.shape}"


def _contrast(found: Any, right: Any) -> str:
    digits = 4 if _number(found) != _number(right) else 9  # enough to tell the two apart
    return f"{_number(found, digits)}, but it should be {_number(right, digits)}"


def _number(value: Any, digits: int = 4) -> str:
    z = complex(np.round(value, 10)) + 0  # without rounding error, and without a negative zero
    if not z.imag and z.real.is_integer() and abs(z) < 1e9:
        return str(int(z.real))
    if not z.real:
        return f"{z.imag:.{digits}g}j"
    return f"{z if z.imag else z.real:.{digits}g}"
