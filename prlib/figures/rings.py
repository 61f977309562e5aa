"""The graph of Definition 4, drawn as K rings of M vertices. Vertex (k, m) has number kM + m."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .._core.arrays import Array
from .canvas import Panel
from .panels import colour_key, on_circle
from .style import ESTIMATE, FAINT, PHASE_MAP, REMOVED, TRUTH

_MOST_EDGES = 1500  # more than this is a gray disc, and slow


class Rings:
    """Ring k = 0 is outermost, and frequency m runs anticlockwise from the right."""

    def __init__(self, panel: Panel, title: str, K: int, M: int) -> None:
        self.ax: Axes = panel.bare(title, (-1.1, 1.1), (-1.1, 1.1))
        radii = 1 - min(0.15, 0.55 / K) * np.arange(K)
        points = np.outer(radii, on_circle(np.arange(M), M)).ravel()
        self.xy = np.column_stack([points.real, points.imag])
        self.size = np.clip((200 / M) ** 2, 3, 55)  # of a dot, so that neighbours barely touch

    def edges(self, pairs: Array, colour: str, width: float = 1.4, alpha: float = 1.0) -> None:
        segments = list(self.xy[np.asarray(pairs, int).reshape(-1, 2)])
        lines = LineCollection(segments, color=colour, linewidth=width, alpha=alpha, zorder=1)
        self.ax.add_collection(lines)

    def all_edges(self, adjacency: Array, alive: Array) -> None:
        """The edges among the living vertices, faintly; only a sample if they are very many."""
        pairs = np.argwhere(np.triu(adjacency & alive & alive[:, None]))
        pairs = pairs[np.random.default_rng(0).permutation(len(pairs))[:_MOST_EDGES]]
        self.edges(pairs, "#999999", 0.6, min(0.8, 7 / np.sqrt(len(pairs) + 1)))

    def _mark(self, which: Array | slice, size: Array | float, **look: Any) -> None:
        self.ax.scatter(self.xy[which, 0], self.xy[which, 1], size, **look)

    def vertices(
        self, which: Array | slice = slice(None), colour: str = ESTIMATE, scale: Array | float = 1.0
    ) -> None:
        self._mark(which, self.size * scale, color=colour, linewidths=0, zorder=2)

    def deleted(self, which: Array, colour: str = REMOVED) -> None:
        self._mark(which, max(self.size, 14), color=colour, marker="x", zorder=3)

    def circled(self, which: Array, colour: str = TRUTH) -> None:
        self._mark(which, 1.6 * self.size + 30, edgecolors=colour, facecolors="none", zorder=4)

    def coloured(self, which: Array, values: Array, cmap: str, reach: float) -> None:
        scale = {"c": values, "cmap": cmap, "vmin": -reach, "vmax": reach}
        self._mark(which, 1.3 * self.size, **scale, edgecolors=TRUTH, linewidths=0.4, zorder=3)

    def phases(self, values: Array) -> None:
        """Colour each vertex by its phase; a vertex whose value is 0 has none."""
        self.vertices(values == 0, FAINT)
        self.coloured(values != 0, np.angle(values[values != 0]), PHASE_MAP, np.pi)
        colour_key(self.ax, PHASE_MAP, "−π", "π")
