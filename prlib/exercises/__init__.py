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
from collections.abc import Callable, Mapping
from typing import Any

from .._core.checks import as_choice, as_flag, as_number
from .checker import Exercise, Feedback, Table
from .containers import UnreadableError, read
from .mystery import mystery

__all__ = ["Feedback", "add_check", "check", "mystery"]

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


def add_check(
    name: str,
    cases: Mapping[str, tuple[Any, ...]],
    *,
    any_phase: bool = False,
    tolerance: float = 0.0,
) -> None:
    """Add an exercise of your own, which `check` then knows by its name.

    This is a tool for lecturers, and no part of the paper. It takes the right values and not a
    function, so the cell that calls it need not hold a solution.

    Parameters
    ----------
    name : str
        The name of the function that the student is to write. Until the kernel restarts, it
        replaces any exercise of that name.
    cases : dict
        Each key completes the sentence "It is wrong for ...". Its value is a tuple of the
        function's arguments, followed by the right result: a number, a bool, an array or a set.
    any_phase : bool
        Whether a result is also right if it differs by a global phase.
    tolerance : float
        The error that is forgiven, as a share of the right result's largest entry. With 0, a
        relative error of 1e-6 and an absolute one of 1e-8 are forgiven. So give a tolerance such
        as 1e-12 if the right result is tiny, or is a large integer.

    Returns
    -------
    None

    Examples
    --------
    >>> add_check("energy", {"x = [3, 4]": ([3, 4], 25), "x = [1j, 1]": ([1j, 1], 2)})
    >>> check("energy", lambda x: sum(abs(entry) ** 2 for entry in x))
    ✓ Correct on all 2 test cases.
    """
    if not (isinstance(name, str) and name.isidentifier()):
        raise ValueError(f"name must be a name that a function can have, got {name!r}")
    if not (isinstance(cases, Mapping) and cases):
        raise TypeError('cases must be a dict such as {"x = [3, 4]": ([3, 4], 25)}')
    for words, row in cases.items():
        if not (isinstance(row, tuple) and row):
            raise TypeError(f"cases[{words!r}] must be a tuple: the arguments, and then the result")
        try:
            read(row[-1], row[-1])
        except UnreadableError:
            kinds = "a number, a bool, or an array or set of at most 100,000 numbers"
            raise TypeError(
                f"cases[{words!r}] must end with {kinds}, got {row[-1]!r:.60}"
            ) from None
    forgiven = as_flag(any_phase, "any_phase"), as_number(tolerance, "tolerance")
    EXERCISES[name] = Table(dict(cases), lambda *row: row[-1], *forgiven)
