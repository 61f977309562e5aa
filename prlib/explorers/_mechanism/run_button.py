"""The button behind which slow work waits, with its progress bar."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets


class RunButton:
    """It stays down while `work(report)` runs. The work reports the share that it has done."""

    def __init__(self, label: str, work: Callable[[Callable[[float], None]], None]) -> None:
        self.label, self._work = label, work
        self.button = widgets.ToggleButton(description=label, layout={"width": "auto"})
        self.bar = widgets.FloatProgress(max=1, layout={"width": "150px", "visibility": "hidden"})
        # The browser itself disables it. A busy kernel could not, and would queue every press.
        self.link = widgets.jsdlink((self.button, "value"), (self.button, "disabled"))
        self.button.observe(self._toggled, names="value")

    def _toggled(self, change: Any) -> None:
        if not change.new:
            return
        try:
            self.button.description = "Running…"
            self.bar.value, self.bar.layout.visibility = 0, "visible"
            self._work(lambda share: setattr(self.bar, "value", share))
        finally:
            self.bar.layout.visibility = "hidden"
            self.button.description, self.button.value = self.label, False
