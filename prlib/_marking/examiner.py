"""What runs in the kernel of a handed-in notebook. It guards against mishaps, not against fraud."""

import contextlib
import os
import sys
from pathlib import Path
from types import FrameType
from typing import Any

from IPython import get_ipython
from IPython.display import display

from .. import exercises, explorers  # noqa: F401  (slow, and not to be charged to the student)
from .._core.checks import MAX_BYTES
from ..exercises.checker import Exercise

_PACKAGE = str(Path(__file__).parents[1]) + os.sep
_EXERCISES: dict[str, Exercise] = {}


def prepare(added_checks: str) -> None:
    """Set the checks aside before the student's code can replace them."""
    exec(added_checks, {})
    _EXERCISES.update(exercises.EXERCISES)
    # The student's own calls would only repeat the work, and an endless loop with it.
    exercises.check = lambda *_, **__: exercises.Feedback(False, "")
    shell = get_ipython()
    shell.system = shell.ask_exit = lambda *_: None  # this stops `%pip`, `!...` and `exit()`
    # An endless loop may print, or fill a list.
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    if sys.platform == "linux":
        import resource  # noqa: PLC0415  (Windows lacks it)

        with contextlib.suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES, MAX_BYTES))


def examine(name: str) -> None:
    """Display whether the function of this name passes, and what the lecturer should know of it."""
    answer = get_ipython().user_ns.get(name)
    calls_prlib = False

    def on_call(frame: FrameType, *_: Any) -> None:
        nonlocal calls_prlib
        calls_prlib |= frame.f_code.co_filename.startswith(_PACKAGE)

    def watched(*arguments: Any) -> Any:
        sys.settrace(on_call)  # this also sees a call through a helper, or under another name
        try:
            return answer(*arguments)
        finally:
            sys.settrace(None)

    feedback = _EXERCISES[name].judge(watched, advice=True)
    if not callable(answer):
        note = "There is no function of this name."
    elif feedback.passed:
        note = "It calls prlib." if calls_prlib else ""
    else:
        note = "".join(feedback.message.partition("It raised")[1:])
    display({"application/json": {"passed": feedback.passed, "note": note}}, raw=True)
