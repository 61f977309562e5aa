"""Running a student's function on the test cases, and writing the feedback."""

import copy
import textwrap
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .blanks import has_blank
from .containers import UnreadableError, Value, read
from .differences import difference, same

Function = Callable[..., Any]
Outcome = Value | str  # what a function returned, or the reason why there is nothing to compare

LINE_LENGTH = 90  # characters of feedback that fit beside JupyterLab's file browser on a laptop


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

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Break long lines between words. JupyterLab would break them even inside a number."""
        wrapper = textwrap.TextWrapper(LINE_LENGTH, break_on_hyphens=False)
        printer.text("\n".join(map(wrapper.fill, self.message.splitlines())))


@dataclass(frozen=True)
class Exercise:
    """Test cases and the right answer. `check` knows it by its name in its lesson's file."""

    cases: Mapping[str, tuple[Any, ...]]  # words that complete "It is wrong for", and the arguments
    right: Function
    any_phase: bool = False  # whether a global phase is forgiven
    tolerance: float = 0  # for a solver that stops early: a share of the largest entry
    mistakes: dict[str, Function] = field(default_factory=dict)

    def mistake(self, advice: str, wrong: Function) -> None:
        """Give this advice for an answer that agrees with `wrong` on every case."""
        self.mistakes[advice] = wrong

    def judge(self, answer: Function, advice: bool) -> Feedback:
        # A wrong answer may well divide by zero, or discard an imaginary part.
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            right = {case: self.right(*arguments) for case, arguments in self.cases.items()}
            found = {case: self._run(answer, case, right[case]) for case in right}
            wrong = [c for c in right if not self._agree(found[c], read(right[c], right[c]))]
            if not wrong:
                return Feedback(True, f"✓ Correct on all {len(right)} test cases.")
            if has_blank(getattr(answer, "__code__", None)):
                return _BLANK
            words = self._advice(found, right, wrong) if advice else _NO_ADVICE
        score = (
            f"Your function is right on {len(right) - len(wrong)} of the {len(right)} test cases"
        )
        return Feedback(False, f"✗ {score}. It is wrong for {wrong[0]}.\n{words}")

    def _run(self, function: Function, case: str, right: Any) -> Outcome:
        try:
            return read(function(*copy.deepcopy(self.cases[case])), right)
        except UnreadableError as error:
            return str(error)
        except (Exception, SystemExit) as error:  # but Stop must still end an endless loop
            return _describe_error(error)

    def _agree(self, one: Outcome, other: Outcome) -> bool:
        if isinstance(one, str) or isinstance(other, str):
            return False
        return same(one, other, self.any_phase, self.tolerance)

    def _advice(self, found: dict[str, Outcome], right: dict[str, Any], wrong: list[str]) -> str:
        first = found[wrong[0]]
        if isinstance(first, str):
            return first
        for advice, mistake in self.mistakes.items():
            if all(self._agree(found[c], self._run(mistake, c, right[c])) for c in right):
                return advice
        if any(isinstance(found[case], str) for case in wrong):
            wrong = wrong[:1]  # no pattern holds for all of them
        pairs = [(found[case], read(right[case], right[case])) for case in wrong]
        return difference(pairs, self.any_phase, isinstance(right[wrong[0]], bool))


@dataclass(frozen=True)
class Goal(Exercise):
    """An exercise with many right answers.

    `meets` gets the student's function and a case. It returns True, or raises an UnreadableError
    that says what falls short.
    """

    right: Function = field(default=lambda *_: True)
    meets: Function = field(kw_only=True)

    def _run(self, function: Function, case: str, right: Any) -> Outcome:
        return super()._run(lambda *given: self.meets(function, *given), case, right)


class Table(Exercise):
    """An exercise in which each case ends with its right answer, so that no code gives it away."""

    def _run(self, function: Function, case: str, right: Any) -> Outcome:
        return super()._run(lambda *row: function(*row[:-1]), case, right)


_BLANK = Feedback(False, "○ Not finished yet: replace each `...`, and run this cell again.")
_NO_ADVICE = "For more help, remove `advice=False`."


def _describe_error(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    package = Path(__file__).parents[1]
    lines = [frame.line for frame in frames if package not in Path(frame.filename).parents]
    where = f" in `{lines[0]}`" if lines and lines[0] else ""
    reason = "use `return` to end a function." if isinstance(error, SystemExit) else str(error)
    return f"It raised {type(error).__name__}{where}: {textwrap.shorten(reason, 200)}"
