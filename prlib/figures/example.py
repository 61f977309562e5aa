"""The graph of the lessons' running example, always in the same layout and colours."""

from collections.abc import Collection, Iterable
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .drawings import on_circle
from .sketches import clocks
from .style import BOUND, MODULATION

_CROSS = "#F08070"  # a red that is pale enough to write on
# Two rings of seven. With these radii, no edge of shift 1 or 2 runs through a third vertex.
_PLACES = np.outer([1, 0.75], on_circle(np.arange(7), 7)).ravel()
EXAMPLE_LAYOUT = {vertex: (z.real, z.imag) for vertex, z in enumerate(_PLACES)}


def example_graph(
    ax: Axes,
    edges: Iterable[tuple[int, int]] = (),
    *,
    deleted: Collection[int] = (),
    color: Any = MODULATION,
    phases: ArrayLike | None = None,
) -> None:
    """Draw the 14 vertices of the running example, and some edges of Definition 4's graph.

    Vertex (k, m) has the number 7k + m, and ring k = 0 is the outer one. To add to the drawing
    with networkx, give it `EXAMPLE_LAYOUT` as the positions.

    Parameters
    ----------
    ax : matplotlib Axes
    edges : pairs of vertex numbers
    deleted : vertex numbers
        These are drawn as red crosses.
    color : the name of a matplotlib colour, or a list with one for each vertex
    phases : 14 complex numbers, optional
        If given, each vertex is drawn as a clock, as `clocks` does, with its number beside it.

    Returns
    -------
    None

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> example_graph(Figure().subplots(), [(0, 1), (0, 8)], deleted=[4])
    """
    G = nx.Graph(list(edges))
    if unknown := {*G, *deleted} - EXAMPLE_LAYOUT.keys():
        raise ValueError(f"the example's vertices are the numbers 0 to 13, got {unknown.pop()!r}")
    if {np.shape(color), np.shape(0 if phases is None else phases)} - {(), (14,)}:
        raise ValueError("a list of colours or of phases needs one for each of the 14 vertices")
    left = np.isin(np.arange(14), list(deleted), invert=True)
    nx.draw_networkx_edges(G, EXAMPLE_LAYOUT, ax=ax, edge_color=BOUND, hide_ticks=False)
    ax.scatter(_PLACES[~left].real, _PLACES[~left].imag, 380, _CROSS, marker="X", ec="w", zorder=2)
    if phases is None:
        colors = np.broadcast_to(color, 14)[left].tolist()
        ax.scatter(_PLACES[left].real, _PLACES[left].imag, 300, colors, zorder=2)
    else:
        clocks(ax, _PLACES[left], np.broadcast_to(phases, 14)[left], radius=0.115)
    aside = np.repeat([1.23, 0.68], 7) if phases is not None else 1  # numbers clear the clocks
    for vertex, z in enumerate(_PLACES * np.where(left, aside, 1)):
        ground = {"fc": "w", "lw": 0, "pad": 0} if phases is not None and left[vertex] else None
        ax.text(z.real, z.imag, str(vertex), ha="center", va="center", size=10, bbox=ground)
    reach = 1.15 if phases is None else 1.3
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    ax.set_axis_off()
