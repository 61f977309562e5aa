"""Comparing a student's function with the right answer, and with the usual wrong ones."""

import copy
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..metrics import relative_error

Function = Callable[..., Any]


@dataclass(frozen=True)
class Feedback:
    """What `check` found."""

    passed: bool
    message: str

    def __repr__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Exercise:
    cases: Sequence[tuple[Any, ...]]
    right: Function
    mistakes: Mapping[str, Function] = field(default_factory=dict)  # advice: what earns it
    any_phase: bool = False  # whether a global phase is forgiven

    def same(self, found: Any, expected: Any) -> bool:
        if isinstance(expected, set):
            return isinstance(found, set) and found == expected
        found, expected = _numbers(found), np.asarray(expected)
        if found is None or found.shape != expected.shape or not np.isfinite(found).all():
            return False
        if self.any_phase:
            return relative_error(found, expected) < 1e-6
        return bool(np.allclose(found, expected, rtol=1e-6, atol=1e-8))

    def judge(self, answer: Function) -> Feedback:
        try:
            with np.errstate(all="ignore"):
                found = [answer(*copy.deepcopy(case)) for case in self.cases]
        except Exception as error:
            if _has_blank(answer):
                return _BLANK
            line = traceback.extract_tb(error.__traceback__)[1:2]
            where = f" in `{line[0].line}`" if line and line[0].line else ""
            return Feedback(False, f"✗ Your function raised {type(error).__name__}{where}: {error}")

        def agreement(function: Function) -> list[bool]:
            pairs = zip(found, self.cases, strict=True)
            return [self.same(value, function(*case)) for value, case in pairs]

        right = agreement(self.right)
        if all(right):
            return Feedback(True, f"✓ Correct on all {len(found)} test cases.")
        if _has_blank(answer):
            return _BLANK
        for advice, mistake in self.mistakes.items():
            if all(agreement(mistake)):
                return Feedback(False, f"✗ {advice}")
        first = right.index(False)
        difference = _difference(found[first], self.right(*self.cases[first]))
        inputs = ", ".join(map(_brief, self.cases[first]))
        return Feedback(False, f"✗ For the arguments ({inputs}), {difference}")


_BLANK = Feedback(False, "○ Not finished yet: replace each `...`, and run this cell again.")


def _has_blank(answer: Function) -> bool:
    """Whether the code still holds a `...`. It may be an index, so ask only after a failure."""
    codes = [answer.__code__] if hasattr(answer, "__code__") else []
    for code in codes:
        codes += [constant for constant in code.co_consts if hasattr(constant, "co_consts")]
    return any(constant is Ellipsis for code in codes for constant in code.co_consts)


def _numbers(value: Any) -> Any:
    try:
        array = np.asarray(value)
    except ValueError:
        return None
    return array if array.dtype.kind in "biufc" else None


def _brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return np.array2string(value, precision=3, threshold=5, edgeitems=2).replace("\n", "")
    text = f"{value:.4g}" if isinstance(value, float | complex) else str(value)
    return text if len(text) <= 70 else text[:70] + "…"


def _difference(found: Any, expected: Any) -> str:
    if found is None:
        return "your function returned None. Is `return` missing?"
    if isinstance(expected, set) and not isinstance(found, set):
        return f"expected a set, but got a {type(found).__name__}."
    if not isinstance(expected, set):
        if _numbers(found) is None:
            return f"expected numbers, but got a {type(found).__name__}."
        if np.shape(found) != np.shape(expected):
            return f"expected shape {np.shape(expected)}, but got {np.shape(found)}."
    return f"expected {_brief(expected)}, but got {_brief(found)}."


def complex_normal(seed: int, *shape: int) -> Any:
    return np.random.default_rng(seed).standard_normal((*shape, 2)) @ [1, 1j]
