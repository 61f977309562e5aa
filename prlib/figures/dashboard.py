"""The four panels of the playground."""

import numpy as np

from .._checks import Array
from ..design.mask_design import MaskDesign
from ..metrics import align_phase, relative_error
from ..recovery.section4 import PolarizationResult
from ..result import Result
from .canvas import Panel
from .panels import draw_errors, draw_image, draw_signal, note
from .rings import Rings
from .style import BOUND, FAINT, MODULATION, REMOVED, TRUTH

_MOST_DRAWN = 600  # vertices on a ring; beyond this they merge into a line anyway


def draw_original(panel: Panel, x: Array) -> None:
    if x.ndim == 2:
        draw_image(panel, "signal", x)
    else:
        draw_signal(panel, "", x)


def draw_estimate(panels: list[Panel], x: Array, result: Result, colour: str) -> None:
    estimate = align_phase(result.x, x)
    if x.ndim == 2:
        draw_original(panels[0], x)
        draw_image(panels[1], "estimate", estimate if np.iscomplexobj(x) else estimate.real, like=x)
    else:
        draw_signal(panels[0], "", x, estimate, colour)
        draw_errors(panels[1], "", x, estimate, colour)


def draw_graph(panel: Panel, design: MaskDesign, result: Result | None) -> None:
    K, M = design.K, design.M
    rings = Rings(panel, f"gap {design.spectral_gap:.2f}", K, M)
    neighbours = np.ravel_multi_index(tuple(design._shifts.T), design.shape)
    rings.edges(np.column_stack([0 * neighbours, neighbours]), MODULATION, 0.8)
    rings.vertices(slice(None, None, -(-M // _MOST_DRAWN)), FAINT)
    if not isinstance(result, PolarizationResult):
        note(rings.ax, "nothing pruned")
        return
    unreliable = ~result.reliability.keep.ravel()
    cut_off = ~result.connectivity.keep.ravel() & ~unreliable
    rings.deleted(cut_off, TRUTH)
    rings.deleted(unreliable, REMOVED)
    for x, colour, text in ((0.25, REMOVED, "α"), (0.75, TRUTH, "τ")):
        count = (unreliable if text == "α" else cut_off).sum()
        rings.ax.text(
            x,
            -0.02,
            f"× {text}: {count}",
            transform=rings.ax.transAxes,
            ha="center",
            va="top",
            color=colour,
        )


def draw_error(panel: Panel, x: Array, result: Result, bound: float, colour: str) -> None:
    names = {0.0: "error", 1.0: "bound"}
    ax = panel.plot("", "", "relative error", (-0.6, 1.6), (1e-17, 1e3), log="y", xticks=names)
    values = [relative_error(result.x, x), bound]
    bars = ax.bar([0, 1], np.clip(values, 1.5e-17, 10), 0.6, color=[colour, BOUND])
    ax.bar_label(bars, [f"{value:.1g}" for value in values], size=10)
