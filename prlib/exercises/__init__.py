"""Self-checks for the lessons' exercises."""

from collections.abc import Callable
from typing import Any

from .._checks import as_choice
from . import graphs, measuring, recovering
from .checker import Feedback

__all__ = ["Feedback", "check"]

_EXERCISES = measuring.EXERCISES | graphs.EXERCISES | recovering.EXERCISES


def check(name: str, answer: Callable[..., Any]) -> Feedback:
    """Try your function on the test cases of the named exercise. A wrong answer never raises.

    >>> check("needed_gap", lambda K: 4 / (K + 2))
    ✗ The condition bounds the square of 1 - gap: take a root.
    """
    exercise = _EXERCISES[as_choice(name, "name", _EXERCISES)]
    if not callable(answer):
        return Feedback(False, "✗ The answer should be the function itself, without parentheses.")
    return exercise.judge(answer)
