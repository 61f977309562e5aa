"""The widget that shows an explorer's picture and reading, and reports where the user points.

It draws nothing itself. screen.js is its half in the browser.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from anywidget import AnyWidget
from traitlets import Bytes, List, Unicode


@dataclass(frozen=True)
class Pointing:
    """What a click or a drag in an explorer's first panel does.

    `changes(z, values)` gets the place x + iy in the panel's coordinates and the explorer's values,
    and returns new values for some controls. So the keyboard can always do the same.
    """

    gesture: Literal["click", "drag"]
    changes: Callable[[complex, dict[str, Any]], dict[str, Any]]


class Screen(AnyWidget):
    """Places are shares of the picture's width and height, from its lower left corner."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")

    png = Bytes().tag(sync=True)
    alt = Unicode().tag(sync=True)
    reading = Unicode().tag(sync=True)
    caption = Unicode().tag(sync=True)  # what a saved notebook keeps beside the picture
    busy = Unicode().tag(sync=True)  # "drawing" or "running", while a new picture is being made
    # After how many milliseconds the browser is to answer, and this alarm's number. As a value, and
    # not a message, it outlasts a reload of the page.
    alarm: List[int] = List().tag(sync=True)
    gesture = Unicode().tag(sync=True)
    target: List[float] = List([0.0, 0.0]).tag(sync=True)  # from where to where one may point
    dragged_to: List[float] = List().tag(sync=True)

    def on_point(self, action: Callable[[float, float], None]) -> None:
        self.observe(lambda change: action(*change.new[:2]), names="dragged_to")
        self._on_message("click", lambda place: action(*place))

    def on_alarm(self, action: Callable[[], None]) -> None:
        self._on_message("alarm", lambda alarm: action() if alarm == self.alarm else None)

    def on_typed(self, action: Callable[[str, str], None]) -> None:
        """The action gets a slider's label, and what the user typed over its number."""
        self._on_message("typed", lambda typed: action(*typed))

    def _on_message(self, key: str, action: Callable[[Any], None]) -> None:
        self.on_msg(lambda _, message, buffers: action(message[key]) if key in message else None)
