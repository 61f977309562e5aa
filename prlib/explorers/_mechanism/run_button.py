"""The button behind which slow work waits. run_button.js is its half in the browser."""

from collections.abc import Callable
from pathlib import Path

from anywidget import AnyWidget
from traitlets import Float, Int, Unicode


class RunButton(AnyWidget):
    """A press calls `work(report)`, and the work reports the share that it has done.

    The kernel is busy during a run, so further presses would wait and then each start another. To
    tell those apart, a press says how many runs had ended when it was made.
    """

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    label = Unicode().tag(sync=True)
    runs = Int().tag(sync=True)
    done = Float(None, allow_none=True).tag(sync=True)  # None while nothing runs

    def __init__(self, label: str, work: Callable[[Callable[[float], None]], None]) -> None:
        super().__init__(label=label)
        self._work = work
        self.on_msg(lambda _, press, buffers: self.run() if press["runs"] == self.runs else None)

    def run(self) -> None:
        try:
            self.done = 0
            self._work(lambda share: setattr(self, "done", share))
        finally:
            self.done, self.runs = None, self.runs + 1
