"""Self-checks for the lessons' exercises: checker.py, and a file for each lesson."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

from .._core.checks import as_choice
from .checker import Exercise, Feedback

__all__ = ["Feedback", "check"]

EXERCISES = {
    name: exercise
    for module in pkgutil.iter_modules(__path__)
    if module.name.startswith("lesson")
    for name, exercise in importlib.import_module(f".{module.name}", __name__).__dict__.items()
    if isinstance(exercise, Exercise)
}


def check(name: str, answer: Callable[..., Any]) -> Feedback:
    """Try your function on the test cases of an exercise. A wrong answer never raises an error.

    Each exercise practises a statement of the paper, which its lesson names.

    Parameters
    ----------
    name : str
        The exercise's name, as its lesson gives it.
    answer : function
        Your function itself, without parentheses.

    Returns
    -------
    Feedback

    Examples
    --------
    >>> check("needed_gap", lambda K: 4 / (K + 2))
    ✗ The condition bounds the square of 1 - gap: take a root.
    """
    exercise = EXERCISES[as_choice(name, "name", EXERCISES)]
    if not callable(answer):
        return Feedback(False, "✗ The answer should be the function itself, without parentheses.")
    return exercise.judge(answer)
