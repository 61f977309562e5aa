"""The one mechanism behind every explorer: controls, a picture, and a reading of the numbers."""

import html
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from .._checks import as_integer
from ..figures.canvas import WIDTH, Canvas, Picture
from ..figures.style import course_style
from .reruns import close_on_rerun


class Explorer:
    """Controls that redraw a picture. End a notebook cell with one to show it.

    Attributes
    ----------
    values : dict
        The present value of each control, and the seed.
    picture : Picture
        What is on show. `picture.save("name.pdf")` writes it to a file.
    reading : str
        The line of numbers under it.
    """

    picture: Picture
    reading: str

    def __init__(
        self,
        draw: Callable[..., str],
        canvas: Canvas,
        alt: str,
        *,
        seed: int | None = None,
        button: str | None = None,
        **controls: widgets.ValueWidget,
    ) -> None:
        # draw(panels, **values) fills the panels and returns the reading. With a `button`, it
        # also gets `progress`: None asks for a quick preview, and a function for the slow work.
        self._draw, self._canvas, self._alt, self._controls = draw, canvas, alt, controls
        self._seed = None if seed is None else as_integer(seed, "seed", 0)
        self._has_button, self._paused = button is not None, False
        self._image = widgets.Image(format="png", layout={"max_width": "100%"})
        self._text = widgets.HTML(layout={"min_height": "44px"})
        self._bar = widgets.FloatProgress(max=1, layout={"width": "150px", "visibility": "hidden"})
        self._row = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        if seed is not None:
            self._add_button("New draw", self.new_draw)
        if button is not None:
            self._add_button(button, self.run)
            self._row.children += (self._bar,)
        self._box = widgets.VBox(
            [self._row, self._image, self._text], layout={"max_width": f"{WIDTH + 4}px"}
        )
        self._redraw()
        for control in controls.values():
            control.observe(self._moved, names="value")
        close_on_rerun(draw.__qualname__, self.close)

    @property
    def values(self) -> dict[str, Any]:
        seed = {} if self._seed is None else {"seed": self._seed}
        return {name: control.value for name, control in self._controls.items()} | seed

    def set(self, **values: Any) -> None:
        """Move several controls at once, each to one of its positions, and redraw."""
        for name, value in values.items():
            if name not in self._controls:
                raise ValueError(f"{name} is not one of the controls {', '.join(self._controls)}")
            allowed = positions(self._controls[name])
            if allowed and value not in allowed:
                raise ValueError(f"{name} must be one of {allowed}; got {value!r}")
        self._paused = True
        try:
            for name, value in values.items():
                self._controls[name].value = value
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
        self._bar.value, self._bar.layout.visibility = 0, "visible"
        try:
            self._redraw(lambda fraction: setattr(self._bar, "value", fraction))
        finally:
            self._bar.layout.visibility = "hidden"

    def close(self) -> None:
        """Take the explorer off the page and free its memory."""
        for widget in (*self._row.children, *self._box.children, self._bar, self._box):
            widget.close()
        # Jupyter's output history still holds this object, so let go of the figure.
        vars(self).pop("_canvas", None)
        vars(self).pop("picture", None)

    def _moved(self, _change: object) -> None:
        if not self._paused:
            self._redraw()

    def _add_button(self, label: str, action: Callable[[], None]) -> None:
        button = widgets.Button(description=label, layout={"width": "auto"})
        button.on_click(lambda _: action())
        self._row.children += (button,)

    def _redraw(self, progress: Callable[[float], None] | None = None) -> None:
        if "_canvas" not in vars(self):
            raise RuntimeError("this explorer is closed, or its cell ran again: make a new one")
        work = {"progress": progress} if self._has_button else {}
        self._canvas.wipe()
        try:
            with course_style():
                reading = self._draw(self._canvas.panels, **self.values, **work)
        except BaseException as error:
            # A callback's traceback goes to a log that nobody reads, so say it here too.
            self._canvas.wipe()
            self._show(f"Nothing is drawn, because of {type(error).__name__}: {error}")
            raise
        self._show(reading)

    def _show(self, reading: str) -> None:
        self.picture, self.reading = self._canvas.picture(self._alt), reading
        self._image.value = self.picture.png
        # An image widget cannot carry alt text, so an empty element announces it instead.
        self._text.value = (
            f'<span role="img" aria-label="{html.escape(self._alt)}"></span>'
            f'<div style="line-height: 1.4">{html.escape(reading)}</div>'
        )

    def __repr__(self) -> str:
        return self._alt

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and a picture with a caption for wherever no kernel runs."""
        settings = " · ".join(
            f"{control.description.split(',')[0]} = {_shown(control.value)}"
            for control in self._controls.values()
            if control.value not in ("", ())
        )
        data = self._box._repr_mimebundle_(**kwargs)
        data |= {"image/png": self.picture.png, "text/plain": self._alt}
        caption = f"{self.reading}\n\n*Run the notebook for the controls. Shown: {settings}.*"
        return data, {"image/png": {"alt": self._alt}, "caption": caption}


def _shown(value: object) -> str:
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def positions(control: widgets.ValueWidget) -> list[Any]:
    """The values that a slider or menu offers; empty for free text."""
    options = getattr(control, "options", ())
    return [option[1] if isinstance(option, tuple) else option for option in options]
