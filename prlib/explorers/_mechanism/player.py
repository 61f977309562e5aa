"""The Play button, which steps a slider through its positions.

The `Play` of ipywidgets does not wait for the kernel, so a slow machine would skip frames. Here
the pause before a step begins only when the step before it has been drawn.
"""

import ipywidgets as widgets

from .screen import Screen


class Player:
    def __init__(self, slider: widgets.SelectionSlider, screen: Screen, pause: int) -> None:
        self._slider = slider
        self._screen = screen
        self._pause = pause  # in milliseconds
        self._steps = 0  # numbers the alarms, so that only the newest counts, and only once
        self.button = widgets.Button(description="Play", icon="play", layout={"width": "84px"})
        self.button.on_click(lambda _: self._pressed())
        screen.on_alarm(self._step)

    def _pressed(self) -> None:
        if self.button.description == "Pause":
            return self._stop()
        self.button.description, self.button.icon = "Pause", "pause"
        self._step()

    def _stop(self) -> None:
        self._screen.alarm = []
        self.button.description, self.button.icon = "Play", "play"

    def _step(self) -> None:
        last = len(self._slider.options) - 1
        try:
            self._slider.index = 0 if self._slider.index == last else self._slider.index + 1
        except BaseException:  # a bug in the drawing
            self._stop()
            raise
        if self._slider.index == last:
            return self._stop()
        self._steps += 1
        self._screen.alarm = [self._pause, self._steps]
