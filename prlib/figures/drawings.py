"""The drawings that many lessons share: images, signals, errors and points on a circle."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._core.arrays import Array
from .panel import Limits, Panel
from .sketches import arrows
from .style import BOUND, ESTIMATE, FAINT, MODULATION, PHASE_MAP, REMOVED, TRUTH

IMAGE_KINDS = ("gray", "phase", "log")
_MOST_DOTS_IN_FRONT = 512  # more would hide the signal, so they go behind it


def note(ax: Axes, text: str, colour: str = TRUTH) -> None:
    """A line of text under a bare panel."""
    ax.text(0.5, -0.02, text, transform=ax.transAxes, ha="center", va="top", color=colour, size=11)


def notice(ax: Axes, text: str, colour: str = TRUTH) -> None:
    """Text across the middle of a panel."""
    box = {"facecolor": "white", "edgecolor": colour, "alpha": 0.9}
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", c=colour, bbox=box)


def colour_key(ax: Axes, cmap: str, low: str, high: str, height: float = -0.06) -> None:
    """A strip under a bare panel that shows what the colours mean."""
    ends = np.linspace(0.26, 0.74, 33)
    segments = [[(a, height), (b + 0.004, height)] for a, b in zip(ends, ends[1:], strict=False)]
    strip = LineCollection(segments, array=ends[1:], cmap=cmap, linewidth=7, clip_on=False)
    strip.set_transform(ax.transAxes)
    ax.add_collection(strip, autolim=False)
    for x, text, side in ((0.24, low, "right"), (0.76, high, "left")):
        ax.text(x, height, text, transform=ax.transAxes, ha=side, va="center", size=10)


def draw_image(
    panel: Panel,
    title: str,
    values: Array,
    kind: str = "gray",
    like: Array | None = None,
    text: str = "",
) -> Axes:
    """A 2-D array as "gray" values, as its "phase", or on a "log" scale of five decades.

    Gray values take their range from `like`, if that is given, so that two panels compare. Under
    the image stands a key to its colours, or else `text`.
    """
    rows, columns = values.shape
    ax = panel.bare(title, (-0.5, columns - 0.5), (rows - 0.5, -0.5))
    if kind == "phase":
        shown, cmap, limits, ends = np.angle(values), PHASE_MAP, (-np.pi, np.pi), ("−π", "π")
    elif kind == "log":
        relative = np.abs(values) / (np.abs(values).max() or 1)
        shown, cmap, limits = np.log10(np.maximum(relative, 1e-5)), "magma", (-5, 0)
        ends = ("10⁻⁵", "peak")
    else:
        shown = np.abs(values) if np.iscomplexobj(values) else values
        scale = shown if like is None else np.abs(like) if np.iscomplexobj(like) else like
        cmap, limits = "gray", (min(scale.min(), 0), scale.max() if scale.max() > 0 else 1)
        ends = (f"{limits[0]:.2g}", f"{limits[1]:.2g}")
    ax.imshow(shown, cmap=cmap, vmin=limits[0], vmax=limits[1], interpolation="auto")
    if text:
        note(ax, text)
    else:
        colour_key(ax, cmap, *ends)
    return ax


def draw_signal(
    panel: Panel, title: str, x: Array, estimate: Array | None = None, colour: str = ESTIMATE
) -> Axes:
    """The real part of a 1-D signal, and of an estimate whose global phase is aligned."""
    top = np.abs(x).max() or 1.0
    if estimate is not None:  # room for a poor estimate, but not for a wild one
        top *= np.clip(np.ceil(np.abs(estimate.real).max() / top / 1.1), 1, 3)
    ax = panel.plot(title, "position t", "real part", (-1, len(x)), (-1.15 * top, 1.6 * top))
    ax.plot(x.real, color=TRUTH, linewidth=1.2, label="signal")
    if estimate is not None:
        size = 5 if len(x) <= 128 else 2.5
        layer = 2 if len(x) <= _MOST_DOTS_IN_FRONT else 1
        ax.plot(estimate.real, "o", color=colour, markersize=size, zorder=layer, label="estimate")
    ax.legend(loc="upper center", ncols=2)
    return ax


def draw_errors(
    panel: Panel, title: str, x: Array, estimate: Array, colour: str = ESTIMATE, bound: float = 0
) -> Axes:
    """The error at each position, relative to the signal's typical entry, and a bound if any."""
    typical = np.sqrt(np.mean(np.abs(x) ** 2)) or 1.0
    errors = np.clip(np.abs(estimate - x).ravel() / typical, 3e-17, 20)
    bounds = [bound] if 0 < bound < np.inf else []
    limits = decades(np.append(errors, bounds))
    ax = panel.plot(title, "position t", "error of the entry", (-1, x.size), limits, log="y")
    ax.plot(errors, ".", color=colour, markersize=5 if x.size <= 128 else 2.5)
    if bounds:
        ax.axhline(bound, color=BOUND, linestyle="--", label="Cramér-Rao bound")
        ax.legend(loc="upper right")
    return ax


def decades(values: Array) -> tuple[float, float]:
    """The powers of ten just below and just above some positive values."""
    low, high = np.log10([0.9 * np.min(values), 1.1 * np.max(values)])
    return 10.0 ** math.floor(low), 10.0 ** math.ceil(high)


def on_circle(m: Array, M: int) -> Array:
    """The point e^(2πim/M): this is how Z_M is drawn throughout."""
    return np.exp(2j * np.pi * np.asarray(m) / M)


def draw_circle(panel: Panel, title: str, reach: float = 1.2) -> Axes:
    ax = panel.bare(title, (-reach, reach), (-reach, reach))
    circle = on_circle(np.arange(121), 120)
    ax.plot(circle.real, circle.imag, color=FAINT, linewidth=1, zorder=0)
    return ax


def draw_set(panel: Panel, title: str, A: Array, M: int) -> Axes:
    """A subset of Z_M on the circle, with a chord from 0 to each element."""
    ax = draw_circle(panel, title, 1.27)
    points, every = on_circle(A, M), on_circle(np.arange(M), M)
    chords = [[(1, 0), (point.real, point.imag)] for point in points]
    ax.add_collection(LineCollection(chords, color=MODULATION, linewidth=0.7, alpha=0.6))
    size = float(np.clip(330 / M, 4, 9))
    if M <= 128:
        ax.plot(every.real, every.imag, "o", color=FAINT, markersize=0.7 * size)
    ax.plot(points.real, points.imag, "o", color=MODULATION, markersize=size + 1)
    ax.plot(1, 0, "o", color=TRUTH, markerfacecolor="white", markersize=7)
    number_circle(ax, M, 1.17)
    return ax


def draw_stems(ax: Axes, x: Array, y: Array, colour: str) -> None:
    ax.vlines(x, 0, y, color=colour, linewidth=1)
    ax.plot(x, y, "o", color=colour, markersize=4 if len(x) <= 70 else 2)


def draw_sum(panel: Panel, title: str, terms: Array, colours: Any) -> Axes:
    """Complex numbers as arrows from head to tail, with their sum as a dashed line to a dot.

    The view zooms in when they curl up.
    """
    corners = np.append(0, np.cumsum(terms))
    x, y = ((part.min() + part.max()) / 2 for part in (corners.real, corners.imag))
    reach = max(0.56 * np.ptp(corners.real), 0.56 * np.ptp(corners.imag), np.abs(terms).sum() / 4)
    ax = panel.bare(title, (x - reach, x + reach), (y - reach, y + reach))
    arrows(ax, corners[:-1], corners[1:], colours)
    ax.plot([0, corners[-1].real], [0, corners[-1].imag], "o--", color=REMOVED, markevery=[1])
    ax.plot(0, 0, "+", color=TRUTH, markersize=12)
    return ax


def label(ax: Axes, x: float, y: float, text: str, colour: str = TRUTH, side: str = "left") -> None:
    """A name for a curve or a line, just above this point of it."""
    place: dict[str, Any] = {"textcoords": "offset points", "ha": side, "va": "bottom"}
    ax.annotate(text, (x, y), (0, 2), color=colour, size=10.5, **place)


def draw_ranking(
    panel: Panel, title: str, xlabel: str, rows: list[tuple[str, float, str]], limits: Limits
) -> Axes:
    """A line for each (name, value, colour), from the top down, with a dot at the value.

    The axis is logarithmic. It has no zero, so a bar's length would mean nothing.
    """
    ax = panel.plot(title, xlabel, "", limits, (len(rows) - 0.6, -0.7), log="x", yticks=[])
    for place, (name, value, colour) in enumerate(rows):
        ax.axhline(place, color=FAINT, linewidth=0.8, zorder=0)
        ax.plot(np.clip(value, *limits), place, "o", color=colour, markersize=10, clip_on=False)
        ax.annotate(name, (limits[0], place), (4, 8), textcoords="offset points", size=10.5)
    return ax


def number_circle(ax: Axes, M: int, radius: float) -> None:
    """The numbers of Z_M around a circle, or as many of them as there is room for."""
    step = next(n for n in (1, 2, 5, 10, 20, 50, 100, M) if 13 * n >= M)
    for m in range(0, M - step // 2, step):
        z = radius * complex(on_circle(np.array(m), M))
        ax.text(z.real, z.imag, str(m), ha="center", va="center", size=10, color=BOUND)
