"""Comparing a student's function with the right answer, and with the usual wrong ones."""

import copy
import dis
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from types import CodeType
from typing import Any

import numpy as np

from ..paper.metrics import relative_error

Function = Callable[..., Any]


@dataclass(frozen=True)
class Feedback:
    """What `check` found.

    Attributes
    ----------
    passed : bool
    message : str
        After a wrong answer, what is wrong with it.
    """

    passed: bool
    message: str

    def __repr__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Exercise:
    """Test cases and the right answer. `check` knows it by its name in its lesson's file."""

    cases: Sequence[tuple[Any, ...]]
    right: Function
    any_phase: bool = False  # whether a global phase is forgiven
    mistakes: dict[str, Function] = field(default_factory=dict)

    def mistake(self, advice: str, wrong: Function) -> None:
        """Give this advice for an answer that agrees with `wrong` on every case."""
        self.mistakes[advice] = wrong

    def same(self, found: Any, expected: Any) -> bool:
        if isinstance(expected, set):
            return isinstance(found, set) and found == expected
        found, expected = _numbers(found), np.asarray(expected)
        if found is None or found.shape != expected.shape or not np.isfinite(found).all():
            return False
        if self.any_phase:
            return relative_error(found, expected) < 1e-6
        return bool(np.allclose(found, expected, rtol=1e-6, atol=1e-8))

    @np.errstate(all="ignore")  # a wrong answer may well divide by zero
    def judge(self, answer: Function) -> Feedback:
        code = getattr(answer, "__code__", None)
        try:
            found = [answer(*copy.deepcopy(case)) for case in self.cases]
        except Exception as error:
            if _has_blank(code):
                return _BLANK
            line = [f for f in traceback.extract_tb(error.__traceback__) if f.filename != __file__]
            where = f" in `{line[0].line}`" if line and line[0].line else ""
            return Feedback(False, f"✗ Your function raised {type(error).__name__}{where}: {error}")

        def agreement(function: Function) -> list[bool]:
            pairs = zip(found, self.cases, strict=True)
            return [self.same(value, function(*case)) for value, case in pairs]

        right = agreement(self.right)
        if all(right):
            return Feedback(True, f"✓ Correct on all {len(found)} test cases.")
        if _has_blank(code):
            return _BLANK
        for advice, mistake in self.mistakes.items():
            if all(agreement(mistake)):
                return Feedback(False, f"✗ {advice}")
        first = right.index(False)
        difference = _difference(found[first], self.right(*self.cases[first]))
        inputs = ", ".join(map(_brief, self.cases[first]))
        return Feedback(False, f"✗ For the arguments ({inputs}), {difference}")


_BLANK = Feedback(False, "○ Not finished yet: replace each `...`, and run this cell again.")


def _has_blank(code: CodeType | None) -> bool:
    """Whether the code still holds a `...` that is not an index, as the one in x[..., 0] is.

    This reads the compiled code, since a function's source is not always to be had.
    """
    steps = list(dis.get_instructions(code)) if code else []
    for number, step in enumerate(steps):
        values = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if any(value is Ellipsis for value in values):
            users = (later for later in steps[number + 1 :] if _takes_in(later, step))
            user = next(users, step)
            if "SUBSCR" not in user.opname and user.argrepr != "[]":  # two names for indexing
                return True
    return any(_has_blank(step.argval) for step in steps if isinstance(step.argval, CodeType))


def _takes_in(outer: Any, inner: Any) -> bool:
    """Whether one instruction's source encloses another's, and does more than pack its value."""
    a, b = ([place or 0 for place in step.positions] for step in (outer, inner))  # lines, columns
    encloses = (a[0], a[2]) <= (b[0], b[2]) and (b[1], b[3]) <= (a[1], a[3])
    return encloses and outer.opname not in ("BUILD_TUPLE", "COPY")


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
