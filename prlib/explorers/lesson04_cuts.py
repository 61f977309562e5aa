"""Lesson 04: deleting vertices from a graph, and how the spectral gap resists that."""

import re
from typing import Any

import networkx as nx
import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.drawings import label, note, on_circle
from ..figures.example import EXAMPLE_LAYOUT
from ..figures.rings import MOST_EDGES, Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, POLARIZATION, REMOVED, TRUTH
from ..paper.modulations import indicator_spectrum
from ._mechanism import Control, Layout, Panels, Pointing, explorer
from .lesson04_graph import DESIGN
from .shared import Draws, adjacency_of, as_typed, capped, counted, numbers_in

SMALL_SETS = {"±1": [1], "±2": [2], "±1, ±2": [1, 2], "±1, ±3": [1, 3]}
# Two rings of M vertices. At M = 8 the inner one is rotated, so that no edge runs through a vertex.
PLACES = {
    7: np.array([complex(*place) for place in EXAMPLE_LAYOUT.values()]),
    8: np.append(on_circle(np.arange(8), 8), 0.58 * on_circle(np.arange(8) + 0.12, 8)),
}
STEPS = 12
_PAIR = r"\(\s*(-?[0-9]{1,9})[\s,;]+(-?[0-9]{1,9})\s*\)"


def _positions(places: Array) -> dict[int, tuple[float, float]]:
    return {vertex: (z.real, z.imag) for vertex, z in enumerate(places)}


def vertices_in(text: str, M: int) -> tuple[set[int], str]:
    """The vertices that a student typed, as numbers or as pairs (k, m); and any complaint."""

    def number(pair: re.Match[str]) -> str:
        k, m = map(int, pair.groups())
        return f" {k * M + m if k in range(2) and m in range(M) else -1} "

    numbers, complaint = numbers_in(re.sub(_PAIR, number, text))
    vertices = {n for n in numbers if 0 <= n < 2 * M}
    if not complaint and vertices != set(numbers):
        complaint = f"Only the vertices from 0 to {2 * M - 1}, or (0, 0) to (1, {M - 1}), count."
    return vertices, complaint


def _delete_or_restore(z: complex, values: dict[str, Any]) -> dict[str, Any]:
    distances = np.abs(PLACES[values["M"]] - z)
    if distances.min() > 0.2:
        return {}
    deleted, _ = vertices_in(values["deleted"], values["M"])
    return {"deleted": as_typed(deleted ^ {int(distances.argmin())})}


@explorer(
    Layout(1, 1, height=360, pointing=Pointing("click", _delete_or_restore)),
    shifts=Control("Shifts in A", list(SMALL_SETS)),
    deleted=Control("Deleted vertices (press Enter)"),
    M=list(PLACES),
)
def adversary(panels: Panels, shifts: str = "±1", deleted: str = "2, 10", M: int = 8) -> str:
    """A graph on two rings of numbered vertices, and the size of each component left.

    Try to do what Section 2 fears: delete M - 1 vertices, and leave no component with M.
    """
    K, places = 2, PLACES[M]
    A = [sign * a for a in SMALL_SETS[shifts] for sign in (1, -1)]
    G = nx.from_numpy_array(adjacency_of(prlib.MaskDesign(np.ones((K, M)), A)))
    gone, complaint = vertices_in(deleted, M)
    G.remove_nodes_from(gone)
    components = sorted(nx.connected_components(G), key=len, reverse=True)
    sizes = [len(component) for component in components]
    colours = [MODULATION if size >= M else POLARIZATION for size in sizes]

    ax = panels[0].bare(
        "Click a vertex to delete or restore it", (-1.15, 1.15), (-1.15, 1.15), below=4
    )
    look = {"pos": _positions(places), "ax": ax, "hide_ticks": False}
    nx.draw_networkx_edges(G, edge_color=BOUND, **look)
    for part, colour in zip(components, colours, strict=True):
        nx.draw_networkx_nodes(G, nodelist=part, node_color=colour, node_size=420, **look)
    nx.draw_networkx_labels(G, font_size=11, **look)
    ax.plot(places[list(gone)].real, places[list(gone)].imag, "x", color=REMOVED, ms=14, mew=3)

    labels = ("What is left", "component", "its number of vertices")
    ax = panels[1].plot(*labels, (0.3, 8.7), (0, 17), xticks=range(1, 9), yticks=range(0, 17, 4))
    ax.bar_label(ax.bar(np.arange(1, len(sizes) + 1), sizes, color=colours))
    ax.axhline(M, color=BOUND, linestyle="--")
    label(ax, 8.6, M, f"the method needs M = {M}", BOUND, "right")

    if complaint:
        return complaint
    if len(gone) >= M:
        return f"You have deleted {len(gone)} vertices, but a signal can delete only {M - 1}."
    verdict = "The method still works" if sizes[0] >= M else "You win"
    return (
        f"You have used {len(gone)} of your {M - 1} deletions. {verdict}: the largest component "
        f"has {counted(sizes[0], 'vertex', 'vertices')}."
    )


def two_graphs() -> dict[str, nx.Graph]:
    """Both have 12 vertices of degree 5. Vertices 0 to 5 are drawn on the left."""
    barbell = nx.disjoint_union(nx.complete_graph(6), nx.complete_graph(6))
    barbell.remove_edges_from([(0, 5), (6, 11)])
    barbell.add_edges_from([(0, 11), (5, 6)])
    return {"barbell": barbell, "expander": nx.icosahedral_graph()}


def averaged(G: nx.Graph) -> Array:
    """Row t holds the values after t steps. They start as +1 on the left, and -1 on the right."""
    step = nx.to_numpy_array(G, range(12)) / 5
    start = np.repeat([1.0, -1.0], 6)
    return np.array([np.linalg.matrix_power(step, t) @ start for t in range(STEPS + 1)])


@explorer(
    Layout(1.1, 1.1, 1, height=300, play=("steps", 700)),
    steps=Control("Steps of averaging", range(STEPS + 1)),
)
def averaging(panels: Panels, steps: int = 3) -> str:
    """Values on two graphs under averaging: they fade slowly on a barbell, fast on an expander.

    What the spectral gap of Lemma 1 measures.
    """
    left = on_circle(np.arange(6) + 0.5, 6) - 1.35
    layouts = {
        "barbell": np.append(left, -left),
        "expander": 1.75 * on_circle(np.arange(12) + 3.5, 12),
    }
    ax = panels[2].plot("", "steps", "relative norm", (-0.4, STEPS + 0.4), (-0.04, 1.2))
    shares = []
    for panel, (name, G), colour in zip(
        panels, two_graphs().items(), (POLARIZATION, ESTIMATE), strict=False
    ):
        values = averaged(G)
        norms = np.linalg.norm(values, axis=1) / np.sqrt(12)
        ax.plot(norms[: steps + 1], "o-", color=colour, markersize=4, label=name)
        shares += [f"{norms[steps]:.0%} on the {name}"]
        nx.draw_networkx(
            G,
            _positions(layouts[name]),
            ax=panel.bare(f"The {name}", (-2.6, 2.6), (-2.05, 2.05), below=4),
            hide_ticks=False,
            nodelist=range(12),
            node_color=values[steps],
            cmap="RdBu_r",
            vmin=-1.6,
            vmax=1.6,
            node_size=460,
            edgecolors=BOUND,
            edge_color=[REMOVED if (i < 6) != (j < 6) else BOUND for i, j in G.edges],
            width=1.4,
            labels={v: f"{values[steps, v].round(1) + 0:.1f}".replace("-", "−") for v in G},
            font_size=8.5,
        )
    ax.legend(loc="upper right")
    return f"At step {steps}, what is left of the norm is {' and '.join(shares)}."


def weakest_cut(design: prlib.MaskDesign) -> tuple[Array, Array]:
    """The second eigenvector on one ring, and places on a circle that follow its wave."""
    M = design.M
    wave = 1 + indicator_spectrum(design.modulations, design.shape).real[1 : M // 2 + 1].argmax()
    along_the_wave = wave * np.arange(M) % M
    eigenvector = np.cos(2 * np.pi * along_the_wave / M + 0.01)  # the small offset breaks ties
    return eigenvector, along_the_wave.argsort(kind="stable").argsort()


def along_weakest_cut(design: prlib.MaskDesign) -> Array:
    """The vertices, beginning where the second eigenvector changes sign."""
    frequencies = np.argsort(np.abs(weakest_cut(design)[0]), kind="stable")
    return np.add.outer(frequencies, design.M * np.arange(design.K)).ravel()


def components_after(adjacency: Array, order: Array) -> Array:
    """Row r labels the components left by the first r deletions; a deleted vertex has -1."""
    labels = np.full((len(order) + 1, len(order)), -1)
    for r in reversed(range(len(order))):  # putting vertices back only ever merges components
        later, vertex = labels[r + 1], order[r]
        labels[r] = np.where(np.isin(later, later[adjacency[vertex]]) & (later >= 0), vertex, later)
        labels[r, vertex] = vertex
    return labels


def delete_in_turn(design: prlib.MaskDesign, choice: str, draws: Draws) -> tuple[Array, Array]:
    """Row r of each array marks the vertices left by r deletions, and their largest component."""
    n = design.K * design.M
    order = draws.rng().permutation(n) if choice == "random" else along_weakest_cut(design)
    labels = components_after(adjacency_of(design), order)
    largest = np.array([np.bincount(row[row >= 0], minlength=n).argmax() for row in labels])
    return labels >= 0, labels == largest[:, None]


@explorer(
    Layout(1, 1.5, height=350, play=("percent", 500)),
    percent=Control("Percent of vertices deleted", range(0, 95, 5)),
    choice=Control("Who chooses them", ("adversary", "random")),
    M=DESIGN["M"],
    K=(1, 2, 3, 4, 8, 12),  # Lemma 1 needs K > 6
    c=DESIGN["c"],
)
def deletion(
    panels: Panels,
    percent: int = 40,
    choice: str = "adversary",
    M: int = 32,
    K: int = 3,
    c: float = 0.7,
    seed: int = 0,
) -> str:
    """The graph laid out along its weakest cut, and its largest component against Lemma 1.

    Lemma 1: delete vertices, at random or along the weakest cut, and see what stays joined.
    """
    design = Draws(seed).design(M, K, c)
    alive, in_largest = delete_in_turn(design, choice, Draws(seed))
    largest = in_largest.sum(axis=1)
    n, gap = K * M, design.spectral_gap
    gone, covered = percent * n // 100, gap * n / 6
    eigenvector, places = weakest_cut(design)
    right = np.tile(eigenvector > 0, K)
    left_over = adjacency_of(design) & alive[gone] & alive[gone, :, None]
    crossing = np.argwhere(left_over & right & ~right[:, None])
    rings = Rings(panels[0], f"{gone} of {n} vertices deleted", K, M, places)
    rings.all_edges(left_over, alive[gone])
    drawn = crossing[:: 1 + len(crossing) // MOST_EDGES]
    rings.edges(drawn, REMOVED, 0.8, min(1, 6 / np.sqrt(len(drawn) + 1)))
    rings.vertices(alive[gone], TRUTH)
    rings.vertices(in_largest[gone])
    rings.deleted(~alive[gone], FAINT)
    note(rings.ax, f"red: {counted(len(crossing), 'edge')} across the cut", REMOVED)

    ax = panels[1].plot("", "vertices deleted", "largest component", (-0.01 * n, n), (0, 1.05 * n))
    ax.plot(largest, color=ESTIMATE, label="measured")
    ax.plot([0, covered], [n, 2 * n / 3], "--", color=BOUND, label="promised by Lemma 1")
    danger = "a signal can defeat the method"
    ax.fill_between([0, M - 1], 0, M - 0.5, color=REMOVED, alpha=0.15, linewidth=0, label=danger)
    ax.axvline(M - 1, 0, 0.7, color=BOUND, linestyle=":", label="the most that a signal can delete")
    defeated = gone < M and largest[gone] < M
    ax.plot(gone, largest[gone], "o", color=REMOVED if defeated else ESTIMATE, markersize=9)
    ax.legend(loc="upper right")
    verdict = f", {'too few' if defeated else 'enough'} for M = {M}."
    if gone >= M:
        verdict = f", but no signal can delete {gone} vertices."
    return (
        f"The largest component has {counted(largest[gone], 'vertex', 'vertices')}{verdict} "
        f"The gap is {gap:.2f}, so Lemma 1 covers {min(int(covered), M - 1)} of the {M - 1} "
        f"deletions that a signal can make.{capped(M, c)}"
    )
