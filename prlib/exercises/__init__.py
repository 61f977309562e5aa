"""Self-checks for the lessons' exercises.

checker.py      runs an answer on the test cases, and writes the feedback
containers.py   reads what the answer returned, in whichever container it came
differences.py  compares that with the right value, and puts the difference into words
blanks.py       finds a `...` that is still to be replaced
cases.py        test cases that several lessons share
mystery.py      the data for the project
lesson*.py      the test cases, right answer and usual mistakes of each exercise
retired.py      the same for the exercises that only the notebooks of earlier releases have
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

from .._core.checks import as_choice
from .checker import Exercise, Feedback
from .mystery import mystery

__all__ = ["Feedback", "check", "mystery"]

EXERCISES = {
    name: exercise
    for module in pkgutil.iter_modules(__path__)
    if module.name.startswith(("lesson", "retired"))
    for name, exercise in importlib.import_module(f".{module.name}", __name__).__dict__.items()
    if isinstance(exercise, Exercise)
}


def check(name: str, answer: Callable[..., Any], *, advice: bool = True) -> Feedback:
    """Try your function on the test cases of an exercise. A wrong answer never raises an error.

    Each exercise practises a statement of the paper, which its lesson names.

    Parameters
    ----------
    name : str
        The exercise's name, as its lesson gives it.
    answer : function
        Your function itself, without parentheses.
    advice : bool
        Whether to say what is wrong with a wrong answer. With False you learn only on how many
        test cases it is right, and the first on which it is wrong, and look for the bug yourself.

    Returns
    -------
    Feedback

    Examples
    --------
    >>> check("needed_gap", lambda K: 4 / (K + 2))
    ✗ Your function is right on 0 of the 4 test cases. It is wrong for K = 3.
    The condition bounds the square of 1 - gap, so you need a square root.
    >>> check("needed_gap", lambda K: 4 / (K + 2), advice=False)
    ✗ Your function is right on 0 of the 4 test cases. It is wrong for K = 3.
    For more help, remove `advice=False`.
    """
    exercise = EXERCISES[as_choice(name, "name", EXERCISES)]
    if not callable(answer):
        return Feedback(False, "✗ The answer should be the function itself, without parentheses.")
    return exercise.judge(answer, advice)
