"""Lesson 04: the graph of Definition 4, and phases spreading through it."""

from typing import Any

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.drawings import draw_set, draw_signal, note
from ..figures.rings import Rings
from ..figures.sketches import clocks
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, TRUTH
from ._mechanism import Control, Layout, Panels, explorer
from .shared import DENSITIES, Draws, adjacency_of, breadth_first, capped, counted

_MOST_IN_BACKGROUND = 300  # edges
DESIGN: dict[str, Any] = {
    "M": (6, 7, 8, 12, 13, 16, 20, 24, 31, 32, 48),
    "K": range(1, 5),
    "c": DENSITIES,
}


def _draw_background(rings: Rings, adjacency: Array) -> None:
    """All the edges behind the ones that matter, unless they would only make a gray disc."""
    pairs = np.argwhere(np.triu(adjacency))
    if len(pairs) <= _MOST_IN_BACKGROUND:
        rings.edges(pairs, "#DDDDDD", 0.6)


@explorer(Layout(1, 1, 1, height=340), **DESIGN, m=Control("Black vertex (0, m)", range(6)))
def graph(
    panels: Panels, M: int = 24, K: int = 3, c: float = 0.5, m: int = 0, seed: int = 0
) -> str:
    """The set A, the graph as K rings with one vertex's edges, and the adjacency matrix.

    The graph of Definition 4 for a random set A, with the edges of vertex (0, m) picked out.
    """
    design = Draws(seed).design(M, K, c)
    adjacency = adjacency_of(design)
    A, n = design.modulations, K * M
    note(draw_set(panels[0], "The set A", A, M), counted(len(A), "shift"))

    rings = Rings(panels[1], f"The neighbours of (0, {m})", K, M)
    neighbours = np.flatnonzero(adjacency[m])
    _draw_background(rings, adjacency)
    rings.edges(np.column_stack([np.full_like(neighbours, m), neighbours]), MODULATION)
    rings.vertices(colour=FAINT)
    rings.vertices(neighbours)
    rings.vertices(np.array([m]), TRUTH)
    note(rings.ax, "the outer ring is k = 0")

    ax = panels[2].bare("The adjacency matrix", (-1, n), (n, -1))
    ax.imshow(adjacency, cmap="Greys", vmin=0, vmax=1.5, interpolation="auto")
    borders = np.arange(K + 1) * M - 0.5
    ax.hlines(borders, -0.5, n - 0.5, color=FAINT, linewidth=1)
    ax.vlines(borders, -0.5, n - 0.5, color=FAINT, linewidth=1)
    ax.plot(neighbours, np.full_like(neighbours, m), "s", color=ESTIMATE, markersize=220 / n)
    note(ax, f"blue: the row of (0, {m})")
    shifts = f"A = {A.tolist()}" if 0 < len(A) <= 12 else f"A has {len(A)} shifts"
    return (
        f"{shifts}: {n} vertices of degree {K * len(A)}, {adjacency.sum() // 2} edges, "
        f"{counted(design.n_masks, 'mask')}.{capped(M, c)}"
    )


def spread(x: Array, design: prlib.MaskDesign, steps: int) -> tuple[Array, Array, Array, Array]:
    """Each vertex's parent, depth and phase; and the estimate from those within `steps`."""
    measured = prlib.edge_weights(prlib.measure(x, design), design)
    parent, depth, phases = breadth_first(measured)
    y = measured.amplitudes * phases.reshape(design.K, -1)
    return parent, depth, phases, prlib.least_squares(y, design, depth.reshape(y.shape) <= steps)


@explorer(
    Layout(1, 1.4, height=360, play=("steps", 1000)),
    steps=Control("Steps from vertex (0, 0)", range(9)),
    **DESIGN,
)
def spreading(
    panels: Panels, steps: int = 1, M: int = 32, K: int = 3, c: float = 0.7, seed: int = 0
) -> str:
    """The graph with a clock hand at each vertex that has a phase, and the signal's estimate.

    Section 2's propagation: pass phases on from one vertex, and solve with those reached.
    """
    x, design = Draws(seed).signal(M), Draws(seed).design(M, K, c)
    parent, depth, phases, estimate = spread(x, design, steps)
    reached = depth <= steps
    error = prlib.relative_error(estimate, x)
    rings = Rings(panels[0], f"Phases at {reached.sum()} of {K * M} vertices", K, M)
    _draw_background(rings, adjacency_of(design))
    used = np.column_stack([parent, np.arange(K * M)])
    rings.edges(used[reached & (depth > 0)], BOUND, 1.0)
    rings.edges(used[(depth == steps) & (depth > 0)], MODULATION, 2.0)
    clocks(rings.ax, rings.points, phases * reached, min(0.42 * rings.room, 0.09))
    note(rings.ax, "edges used: dark, and blue if new")
    draw_signal(
        panels[1], f"The estimate has relative error {error:.2g}", x, prlib.align_phase(estimate, x)
    )
    stuck = " No edge leads any further: raise c." if np.isinf(depth[~reached]).all() else ""
    enough = "enough for" if reached.sum() >= M else "too few for"
    return (
        f"We know {reached.sum()} of the coefficients, {enough} the M = {M} unknowns."
        f"{stuck * int(reached.sum() < K * M)}{capped(M, c)}"
    )
