"""The three panels of the dashboard: the signal, its errors or its estimate, and the graph."""

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font

import prlib

from ..._core.arrays import Array
from ...figures.drawings import draw_errors, draw_image, draw_signal, note
from ...figures.panel import Panel, Panels
from ...figures.rings import Rings
from ...figures.style import FAINT, MODULATION, REMOVED, TRUTH

_MOST_DRAWN = 600  # vertices on a ring; beyond this they merge into a line anyway
_MOST_CROSSES = 60  # of each colour; more would hide the rings


def drawable(text: str) -> str:
    """The text with a question mark for each character that the font lacks, as in a file's name."""
    font = get_font(findfont(FontProperties()))
    return "".join(each if font.get_char_index(ord(each)) else "?" for each in text)


def draw_original(panel: Panel, x: Array) -> None:
    if x.ndim == 2:
        draw_image(panel, "The signal", x)
    else:
        draw_signal(panel, "The signal", x)


def draw_estimate(panels: Panels, x: Array, found: Array, bound: float, colour: str) -> None:
    """Add the estimate and its error to what `draw_original` drew."""
    estimate = prlib.align_phase(found, x)
    error = f"relative error {prlib.relative_error(found, x):.2g}"
    if x.ndim == 2:
        shown = estimate if np.iscomplexobj(x) else estimate.real
        draw_image(panels[1], f"The estimate: {error}", shown, like=x)
        return
    panels[0].wipe()
    draw_signal(panels[0], "The signal and its estimate", x, estimate, colour)
    draw_errors(panels[1], error.capitalize(), x, estimate, colour, bound)


def draw_graph(panel: Panel, design: prlib.MaskDesign, result: prlib.Result) -> None:
    rings = Rings(
        panel, f"The graph, with gap {design.spectral_gap:.2f}", design.K, design.M, notes=2
    )
    first = np.zeros((design.K, *design.shape))
    first.flat[0] = 1
    neighbours = np.flatnonzero(design.graph.multi_adjacency @ first > 0.5)  # of the vertex (0, 0)
    if design.modulations is not None:
        neighbours = neighbours[neighbours < design.M]  # every ring repeats these
    rings.edges(np.column_stack([0 * neighbours, neighbours]), MODULATION, 0.8)
    rings.vertices(slice(None, None, -(-design.M // _MOST_DRAWN)), FAINT)
    if not isinstance(result, prlib.PolarizationResult):
        return note(rings.ax, "This method prunes nothing.")
    unreliable = ~result.reliability.keep.ravel()
    cut_off = ~result.connectivity.keep.ravel() & ~unreliable
    for deleted, colour in ((cut_off, TRUTH), (unreliable, REMOVED)):
        rings.deleted(np.flatnonzero(deleted)[:: 1 + deleted.sum() // _MOST_CROSSES], colour)
    note(rings.ax, f"× deleted by Algorithm 1: {unreliable.sum()}", REMOVED)
    note(rings.ax, f"\n× deleted by Algorithm 2: {cut_off.sum()}")
