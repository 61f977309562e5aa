"""The graph of Definition 4, drawn as K rings of M vertices. Vertex (k, m) has number kM + m."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes

from .._core.arrays import Array
from .drawings import number_circle, on_circle
from .panel import Panel
from .style import ESTIMATE, REMOVED

MOST_EDGES = 1500  # more than this is a gray disc, and slow


class Rings:
    """Ring k = 0 is outermost, and frequency m runs anticlockwise from the right.

    If `places` is given, frequency m stands where places[m] usually does. Otherwise small rings
    have their frequencies written around them. `notes` lines of text fit underneath.
    """

    def __init__(
        self, panel: Panel, title: str, K: int, M: int, places: Array | None = None, notes: int = 1
    ) -> None:
        numbered = places is None and M <= 24
        reach = 1.27 if numbered else 1.1
        self.ax: Axes = panel.bare(title, (-reach, reach), (-reach, reach), below=10 + 18 * notes)
        spacing = min(max(0.15, 3 / M), 0.6 / K)
        angles = on_circle(np.arange(M) if places is None else places, M)
        self.points = np.outer(1 - spacing * np.arange(K), angles).ravel()
        self.xy = np.column_stack([self.points.real, self.points.imag])
        self.size = np.clip(min(200 / M, 90 * spacing) ** 2, 3, 55)  # neighbours barely touch
        self.room = min(spacing, 2 * np.pi * abs(self.points[-1]) / M)  # between two vertices
        if numbered:
            number_circle(self.ax, M, 1.2)

    def edges(self, pairs: Array, colour: str, width: float = 1.4, alpha: float = 1.0) -> None:
        graph = nx.Graph(np.asarray(pairs, int).reshape(-1, 2).tolist())
        look = {"edge_color": colour, "width": width, "alpha": alpha}
        nx.draw_networkx_edges(graph, self.xy, ax=self.ax, hide_ticks=False, **look)

    def all_edges(self, adjacency: Array, alive: Array) -> None:
        """The edges among the living vertices, faintly; only a sample if they are very many."""
        pairs = np.argwhere(np.triu(adjacency & alive & alive[:, None]))
        pairs = pairs[np.random.default_rng(0).permutation(len(pairs))[:MOST_EDGES]]
        self.edges(pairs, "#999999", 0.6, min(0.8, 7 / np.sqrt(len(pairs) + 1)))

    def mark(self, which: Array | slice, size: Array | float, **look: Any) -> None:
        self.ax.scatter(self.xy[which, 0], self.xy[which, 1], size, **look)

    def vertices(
        self, which: Array | slice = slice(None), colour: str = ESTIMATE, scale: Array | float = 1.0
    ) -> None:
        self.mark(which, self.size * scale, color=colour, linewidths=0, zorder=2)

    def deleted(self, which: Array, colour: str = REMOVED) -> None:
        self.mark(which, max(self.size, 14), color=colour, marker="x", zorder=3)
