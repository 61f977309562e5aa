"""The general-purpose pictures that the lessons call: images, and curves."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_array, as_choice, as_instance, as_integer
from .canvas import Canvas, Limits, Picture
from .panels import IMAGE_KINDS, draw_image
from .style import BOUND, MARKERS, METHOD_COLOURS, SERIES, TRUTH, course_style

STORED_COMPRESSION = 9  # a picture that is drawn once should be small rather than quick


@course_style()
def images(panels: Sequence[tuple[str, ArrayLike, str]], *, alt: str, columns: int = 4) -> Picture:
    """Images side by side. Each panel is (title, 2-D array, kind).

    The kind is "gray" (the values, or their moduli if complex), "phase", or "log" (five
    decades below the peak). `alt` describes the picture for those who cannot see it.
    """
    if not isinstance(panels, Sequence) or {len(panel) for panel in panels} != {3}:
        raise ValueError("panels must be a list of (title, array, kind)")
    columns = min(as_integer(columns, "columns"), len(panels))
    rows = math.ceil(len(panels) / columns)
    canvas = Canvas(
        *[1] * columns,
        rows=rows,
        height=rows * (min(300, 944 // columns + 44) if rows == 1 else 235),
    )
    for panel, (title, values, kind) in zip(canvas.panels, panels, strict=False):
        image = as_array(values, f"the image {title!r} in panels", (2,))
        draw_image(panel, title, image, as_choice(kind, "kind", IMAGE_KINDS))
    return canvas.picture(alt, compression=STORED_COMPRESSION)


@course_style()
def curves(
    x: ArrayLike,
    *panels: Mapping[str, ArrayLike],
    xlabel: str,
    ylabel: str | Sequence[str],
    alt: str,
    log: str = "",
) -> Picture:
    """Curves over x. Each panel maps a label to its values, and may have its own `ylabel`.

    `log` names the logarithmic axes: "x", "y" or "xy". A label that holds a solver's name takes
    that solver's colour, and one that holds "bound" is dashed.
    """
    x, log = as_array(x, "x", (1,), real=True), as_choice(log, "log", ("", "x", "y", "xy"))
    ylabels = [ylabel] * len(panels) if isinstance(ylabel, str) else ylabel
    if not panels or len(ylabels) != len(panels):
        raise ValueError("give at least one panel, and one ylabel for all panels or for each")
    canvas = Canvas(*[1] * len(panels), height=300)
    for panel, series, label in zip(canvas.panels, panels, ylabels, strict=True):
        as_instance(series, "each of panels", Mapping)
        values = {name: as_array(y, repr(name), (1,), real=True) for name, y in series.items()}
        if {len(y) for y in values.values()} != {len(x)}:
            raise ValueError(f"each curve in panels needs {len(x)} values, one for each x")
        xlim = padded(x, "x" in log, 0.03)
        ylim = padded(np.concatenate(list(values.values())), "y" in log, 0.12)
        ax = panel.plot("", xlabel, label, xlim, ylim, log=log, xticks=x if len(x) <= 8 else None)
        for number, (name, y) in enumerate(values.items()):
            colour = _colour_of(name, number)
            marker = MARKERS[number % 6] if len(x) <= 40 and colour != BOUND else ""
            dashes = "--" if colour == BOUND else "-"
            ax.plot(
                x,
                np.where((y > 0) | ("y" not in log), y, np.nan),
                dashes,
                color=colour,
                marker=marker,
                markersize=5,
                label=name,
            )
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(values))
    return canvas.picture(alt, compression=STORED_COMPRESSION)


def _colour_of(label: str, number: int) -> str:
    named = [colour for word, colour in METHOD_COLOURS.items() if word in label.lower()]
    return named[0] if named else (TRUTH, *SERIES[::-1][1:])[number % 6]


def padded(values: Array, log: bool, margin: float) -> Limits:
    """Axis limits that hold the values with some room to spare."""
    if log:
        positive = values[values > 0]
        low, high = padded(np.log10(positive) if positive.size else np.zeros(1), False, margin)
        return 10 ** min(low, high - 1.2), 10**high
    room = margin * (np.ptp(values) or abs(values.max()) or 1)
    return values.min() - room, values.max() + room
