"""`Explorer`: controls, a picture, and a reading of the numbers, kept in step with each other."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib.figure import Figure
from matplotlib.image import imread

from ..._core import progress
from ..._core.checks import as_integer
from ...figures.canvas import WIDTH, Canvas, Picture
from ...figures.renderer import DPI
from ...figures.style import course_style
from .controls import as_position, nearest, positions, shown, typed_number
from .player import Player
from .reruns import answering_a_control, close_on_rerun
from .run_button import RunButton
from .screen import Pointing, Screen

Progress = Callable[[float], None] | None  # takes the share done; None asks for a quick preview


class Explorer:
    """Controls that redraw a picture. End a notebook cell with one to show it.

    To make a kind of your own, use `explorer`.

    Attributes
    ----------
    values : dict
        The present value of each control, and the seed.
    picture : Picture
        What is on show. `picture.save("name.pdf")` writes it to a file.
    reading : str
        The line of numbers under it.
    """

    # The rest is not part of the public interface. A subclass can add to the widgets in `controls`,
    # `toolbar` and `page`, and can override the methods whose names start with `on_`. The web book
    # reads `name`, `play`, `pointing` and `has_button`.

    picture: Picture
    reading: str

    def __init__(
        self,
        draw: Callable[..., Any],
        canvas: Canvas,
        alt: str,
        *,
        seed: int | None = None,
        button: str | None = None,
        play: tuple[str, int] | None = None,
        pointing: Pointing | None = None,
        **controls: widgets.ValueWidget,
    ) -> None:
        # draw(panels, **values) fills the panels and returns the reading. With a `button`, it
        # also gets `progress`.
        self.name = draw.__name__
        self.controls = controls
        self.play = play
        self.pointing = pointing
        self.has_button = button is not None
        self._draw = draw
        self._canvas: Canvas | None = canvas
        self._alt = alt
        self._seed = seed
        self._paused = False
        self._screen = Screen(alt=alt)
        self._screen.on_typed(self._typed)
        if pointing:
            self._screen.gesture = pointing.gesture
            self._screen.target = [0, canvas.widths[0] / sum(canvas.widths)]
            self._screen.on_point(partial(self._pointed, pointing))
        self.toolbar = widgets.Box(layout={"flex_flow": "row wrap"})
        if play:
            slider, pause = play
            self.toolbar.children += (Player(controls[slider], self._screen, pause).button,)
        if seed is not None:
            self.add_button("New draw", self.new_draw)
        self._runner = None if button is None else RunButton(button, self._redraw)
        if self._runner:
            self.toolbar.children += (self._runner,)
            self.toolbar.add_class("prlib-own-row")
        grid = widgets.GridBox([*controls.values(), self.toolbar]).add_class("prlib-controls")
        self.page = widgets.VBox([grid, self._screen], layout={"max_width": f"{WIDTH}px"})
        for control in controls.values():
            control.observe(self._changed, names="value")
        close_on_rerun(draw.__qualname__, self.close)
        self._redraw()

    @property
    def values(self) -> dict[str, Any]:
        seed = {} if self._seed is None else {"seed": self._seed}
        return {name: control.value for name, control in self.controls.items()} | seed

    def set(self, **values: Any) -> None:
        """Change any of `values` at once, each control to one of its positions, and redraw."""
        for name, value in values.items():
            if name not in self.values:
                raise ValueError(f"{name} is not one of the controls {', '.join(self.values)}")
            if name == "seed":
                values[name] = as_integer(value, name, 0)
            else:
                values[name] = as_position(value, name, positions(self.controls[name]))
        self._seed = values.pop("seed", self._seed)
        self._paused = True
        try:
            for name, value in values.items():
                self.controls[name].value = value
        finally:
            self._paused = False
        self._redraw()

    def new_draw(self) -> None:
        """Go on to the next seed."""
        if self._seed is not None:
            self._seed += 1
        self._redraw()

    def run(self) -> None:
        """Do the slow work that waits behind the explorer's button, if it has one."""
        if self._canvas is None or self._runner is None:
            return self._redraw()
        self._runner.run()

    def close(self) -> None:
        """Take the explorer off the page and free its memory."""
        _close_with_parts([self.page])
        # Jupyter's output history still holds this object, so let go of the figure.
        self._canvas = None
        vars(self).pop("picture", None)

    def add_button(self, label: str, action: Callable[[], None], box: Any = None) -> None:
        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(lambda _: action())
        (box or self.toolbar).children += (button,)

    def on_change(self, change: Any) -> None:
        """The user moved the control `change.owner`."""
        self._redraw()

    def on_drawn(self, returned: Any) -> str:
        """The reading, from what the drawing function returned."""
        return "" if returned is None else str(returned)

    def on_failure(self) -> None:
        """The drawing function raised an error, or was stopped."""

    def _changed(self, change: Any) -> None:
        if not self._paused:
            self.on_change(change)

    def _pointed(self, pointing: Pointing, x: float, y: float) -> None:
        """Move each control that the gesture concerns to its nearest position."""
        if self._canvas is None:
            return
        changes = pointing.changes(self._canvas.panels[0].coordinates(x, y), self.values)
        for name, value in changes.items():
            if allowed := positions(self.controls[name]):
                changes[name] = nearest(value, allowed)
        if changes.items() - self.values.items():
            self.set(**changes)

    def _typed(self, label: str, text: str) -> None:
        """Move the slider with this label to the position nearest to what was typed beside it."""
        slider = next(each for each in self.controls.values() if each.description == label)
        if (number := typed_number(text)) is None:
            complaint = f"“{text[:20]}” is not a number such as 0.5 or 1e4."
            self._screen.reading = f"{complaint} {self.reading}"
        else:
            slider.value = nearest(number, positions(slider))

    def _redraw(self, bar: Progress = None) -> None:
        canvas = self._canvas
        if canvas is None:
            raise RuntimeError("this explorer is closed, or its cell ran again: make a new one")
        arguments = self.values | ({"progress": bar} if self.has_button else {})
        vars(self).pop("picture", None)  # if nobody else holds it, its figure can be used again
        try:
            self._screen.busy = "running" if bar else "drawing"
            if bar:
                self._screen.reading = "Running. The result will appear here."
            canvas.wipe()
            with course_style(math=canvas.math), progress.shown(None):
                returned = self._draw(canvas.panels, **arguments)
            self._show(canvas, self.on_drawn(returned))
        except KeyboardInterrupt:
            self._show_stopped()
            if not answering_a_control():  # Stop must still end a cell, or a script
                raise
        except BaseException as error:
            # A callback's traceback goes to a log that nobody reads, so say it here too.
            canvas.wipe()
            self.on_failure()
            self._show(canvas, f"Nothing is drawn, because of {type(error).__name__}: {error}")
            raise

    def _show(self, canvas: Canvas, reading: str) -> None:
        self.picture = canvas.picture(self._alt)
        self.reading = reading
        settings = " · ".join(
            f"{control.description}: {shown(control.value)}"
            for control in self.controls.values()
            if control.value not in ("", ())
        )
        with self._screen.hold_sync():
            self._screen.png = self.picture.png
            self._screen.reading = reading
            self._screen.caption = f"{reading}\n\n*Run the notebook for the controls. {settings}.*"
            self._screen.busy = ""

    def _show_stopped(self) -> None:
        """Leave the last picture on the screen. Its figure is drawn over, but not its pixels."""
        if self._screen.png:
            figure = Figure(dpi=DPI)
            figure.figimage(imread(io.BytesIO(self._screen.png)), resize=True)
            self.picture = Picture(self._screen.png, self._alt, figure)
        self.on_failure()
        self.reading = "Stopped, so the picture shows the earlier settings. Now move a control."
        if self._runner:
            self.reading = f"Stopped. To start again, press “{self._runner.label}”."
        self._screen.reading, self._screen.busy = self.reading, ""

    def __repr__(self) -> str:
        return self._alt

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and a picture with a caption for wherever no kernel runs."""
        data = self.page._repr_mimebundle_(**kwargs)
        data |= {"image/png": self.picture.png, "text/plain": self._alt}
        about = {"alt": self._alt, "width": WIDTH}
        return data, {"image/png": about, "caption": self._screen.caption}


def _close_with_parts(parts: Any) -> None:
    """A widget's layout, style and children are widgets too, and each must be closed itself."""
    for part in parts:
        if isinstance(part, widgets.Widget):
            _close_with_parts(getattr(part, name, None) for name in ("layout", "style"))
            _close_with_parts(getattr(part, "children", ()))
            part.close()
