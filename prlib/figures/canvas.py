"""A lasting figure that is wiped and drawn on again, and the picture that it yields.

Reusing the axes halves the time of a redraw. The figure lives outside pyplot, so it never
appears unasked and is freed like any other object.
"""

import io
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any
from weakref import WeakSet

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, MaxNLocator, NullLocator
from PIL import Image

from .style import course_style

WIDTH = 960  # all lengths here are in pixels
_LEFT, _RIGHT, _BELOW, _ABOVE = 72, 14, 48, 28
_BARE_SIDE = 8
SUFFIXES = (".png", ".svg", ".pdf")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Limits = tuple[float, float]
Ticks = Iterable[float] | dict[float, str] | None


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure, which a notebook cell displays.

    Attributes
    ----------
    png : bytes
    alt : str
        A description for those who cannot see it.
    figure : matplotlib.figure.Figure
    """

    png: bytes
    alt: str
    figure: Figure = field(compare=False)

    def save(self, path: str | Path) -> None:
        """Write a .png, .svg or .pdf file."""
        if not isinstance(path, str | Path) or Path(path).suffix.lower() not in SUFFIXES:
            raise ValueError(f"path must end in one of {', '.join(SUFFIXES)}; got {path!r}")
        with course_style(math=True):
            self.figure.savefig(path, dpi=200)

    def __repr__(self) -> str:
        return self.alt

    def _repr_png_(self) -> tuple[bytes, dict[str, Any]]:
        return self.png, {"alt": self.alt}


class Canvas:
    """Panels in rows. `widths` gives the relative widths of the panels in a row."""

    math = False  # whether the text drawn on it may hold formulas
    panels: list[Any]

    def __init__(self, *widths: float, rows: int = 1, height: int = 320, footer: int = 0) -> None:
        self.widths, self.rows, self.height, self.footer = widths, rows, height, footer
        self._begin_figure()

    def _begin_figure(self) -> None:
        self.figure = Figure((WIDTH / 100, self.height / 100), dpi=100, facecolor="white")
        self._agg = FigureCanvasAgg(self.figure)
        self._pictures: WeakSet[Picture] = WeakSet()
        with course_style(math=self.math):
            self.panels = self.make_panels()

    def make_panels(self) -> list[Any]:
        self.figure.set_layout_engine("none")
        edges = np.cumsum([0, *self.widths]) * WIDTH / sum(self.widths)
        tall = (self.height - self.footer) / self.rows
        return [
            Panel(self.figure, (left, self.footer + tall * row, right - left, tall))
            for row in reversed(range(self.rows))
            for left, right in pairwise(edges)
        ]

    def wipe(self) -> None:
        """Get ready for a new drawing. A Picture that somebody still holds keeps its figure."""
        if self._pictures:
            self._begin_figure()
        for panel in self.panels:
            panel.wipe()

    def picture(self, alt: str, *, compression: int = 1) -> Picture:
        with course_style(math=True):  # for the ticks, which are made only now
            self._agg.draw()
        png = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self._agg.buffer_rgba())).convert("RGB")
        pixels.save(png, "png", compress_level=compression)
        picture = Picture(png.getvalue(), alt, self.figure)
        self._pictures.add(picture)
        return picture


class PlainCanvas(Canvas):
    """Ordinary matplotlib Axes on a new figure each time, since anything may be drawn on them."""

    math = True

    def make_panels(self) -> list[Any]:
        self.figure.set_layout_engine("constrained")
        grid = self.figure.subplots(1, len(self.widths), squeeze=False, width_ratios=self.widths)
        return list(grid[0])

    def wipe(self) -> None:
        self._begin_figure()


class Panel:
    """One pair of axes. `plot` and `bare` set all of its state, so nothing is left over."""

    def __init__(self, figure: Figure, box: tuple[float, float, float, float]) -> None:
        self._box = box
        self._size = np.tile(figure.get_size_inches() * 100, 2)
        self._ax = figure.add_axes((0, 0, 1, 1))
        self.wipe()

    def wipe(self) -> None:
        ax = self._ax
        legends = [ax.legend_] if ax.legend_ else []
        for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *legends]:
            artist.remove()
        ax.containers.clear()
        ax.set_visible(False)

    def _place(self, title: str, left: float, right: float, below: float) -> tuple[float, float]:
        x, y, width, height = self._box
        width -= left + right
        height -= below + _ABOVE
        self._ax.set_position(tuple(np.array([x + left, y + below, width, height]) / self._size))
        self._ax.set_visible(True)
        self._ax.set_title(title)
        return width, height

    def plot(
        self,
        title: str,
        xlabel: str,
        ylabel: str,
        xlim: Limits,
        ylim: Limits,
        *,
        log: str = "",
        xticks: Ticks = None,
        yticks: Ticks = None,
    ) -> Axes:
        """Axes with labels and fixed limits. `log` names the logarithmic axes: "x", "y" or "xy"."""
        ax = self._ax
        width, height = self._place(title, _LEFT, _RIGHT, _BELOW)
        ax.set_axis_on()
        self._scale(xlim, ylim, log)
        ax.set(xlabel=xlabel, ylabel=ylabel, aspect="auto")
        ax.xaxis.set_label_coords(0.5, -26 / height)
        ax.yaxis.set_label_coords(-52 / width, 0.5)
        for axis, limits, ticks in ((ax.xaxis, xlim, xticks), (ax.yaxis, ylim, yticks)):
            _set_ticks(axis, limits, ticks)
        return ax

    def bare(self, title: str, xlim: Limits, ylim: Limits, *, below: float = 28) -> Axes:
        """Axes with equal scales and no frame, for images, circles and graphs."""
        self._place(title, _BARE_SIDE, _BARE_SIDE, below)
        self._ax.set_axis_off()
        self._scale(xlim, ylim, "")
        self._ax.set_aspect("equal")
        return self._ax

    def _scale(self, xlim: Limits, ylim: Limits, log: str) -> None:
        self._ax.set(xlim=(1, 2), ylim=(1, 2))  # limits that both kinds of scale accept
        self._ax.set_xscale("log" if "x" in log else "linear")
        self._ax.set_yscale("log" if "y" in log else "linear")
        self._ax.set(xlim=xlim, ylim=ylim)


Panels = list[Panel]


def _set_ticks(axis: Any, limits: Limits, ticks: Ticks) -> None:
    names = ticks if isinstance(ticks, dict) else {}
    if ticks is None and axis.get_scale() == "log":
        low, high = np.log10(limits)
        stride = math.ceil((high - low) / 5)  # about five ticks
        digits = (1, 2, 5) if high - low < 2 else (1,)
        names = {
            digit * 10.0**p: _tick_name(digit, p)
            for p in range(math.floor(low), math.ceil(high) + 1)
            for digit in digits
            if p % stride == 0 and low <= p + math.log10(digit) <= high
        }
        ticks = names
    locator = MaxNLocator(5, steps=[1, 2, 5, 10]) if ticks is None else FixedLocator(list(ticks))
    axis.set_major_locator(locator)
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(lambda value, _: names.get(value, f"{value:.4g}".replace("-", "−")))


def _tick_name(digit: int, exponent: int) -> str:
    if -2 <= exponent <= 2:
        return f"{digit * 10.0**exponent:g}"
    return ("10" if digit == 1 else f"{digit}·10") + str(exponent).translate(_SUPERSCRIPTS)
