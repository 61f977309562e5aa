"""Lesson 04: the graph, what deleting vertices does to it, and phases spreading through it."""

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.panels import draw_set, draw_signal, note
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, REMOVED, TRUTH
from ..paper.modulations import indicator_spectrum
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws, adjacency_of, breadth_first, capped, density, length, vertex_masks

_DESIGN = {"M": length((6, 8, 12, 16, 20, 24, 32, 48)), "K": vertex_masks(4), "c": density()}


@explorer(Layout(1, 1, 1, height=340), **_DESIGN, m=Control("m, vertex (0, m)", range(6)))
def graph(
    panels: Panels, M: int = 24, K: int = 3, c: float = 0.5, m: int = 0, seed: int = 0
) -> str:
    """The set A, the graph as K rings with one vertex's edges, and the adjacency matrix.

    The graph of Definition 4 for a random set A, with the edges of vertex (0, m) picked out.
    """
    design = Draws(seed).design(M, K, c)
    adjacency = adjacency_of(design)
    A, n = design.modulations, K * M
    note(draw_set(panels[0], "the set A", A, M), f"{len(A)} shifts")

    rings = Rings(panels[1], f"the neighbours of (0, {m})", K, M)
    neighbours = np.flatnonzero(adjacency[m])
    rings.edges(np.column_stack([np.full_like(neighbours, m), neighbours]), MODULATION)
    rings.vertices(colour=FAINT)
    rings.vertices(neighbours)
    rings.vertices(np.array([m]), TRUTH)
    note(rings.ax, "the outer ring is k = 0")

    ax = panels[2].bare("the adjacency matrix", (-1, n), (n, -1))
    ax.imshow(adjacency, cmap="Greys", vmin=0, vmax=1.5, interpolation="auto")
    borders = np.arange(K + 1) * M - 0.5
    ax.hlines(borders, -0.5, n - 0.5, color=FAINT, linewidth=1)
    ax.vlines(borders, -0.5, n - 0.5, color=FAINT, linewidth=1)
    ax.plot(neighbours, np.full_like(neighbours, m), "s", color=ESTIMATE, markersize=220 / n)
    note(ax, "row and column kM + m")
    shifts = f"A = {A.tolist()}" if 0 < len(A) <= 12 else f"A has {len(A)} shifts"
    return (
        f"{shifts}: {n} vertices of degree {K * len(A)}, {adjacency.sum() // 2} edges, "
        f"{design.n_masks} masks, spectral gap {design.spectral_gap:.2f}.{capped(M, c)}"
    )


def along_weakest_cut(design: prlib.MaskDesign) -> Array:
    """The vertices, beginning where the second eigenvector changes sign."""
    M, m = design.M, np.arange(design.M)
    wave = 1 + indicator_spectrum(design.modulations, design.shape).real[1 : M // 2 + 1].argmax()
    eigenvector = np.cos(2 * np.pi * wave * m / M + 0.01)  # the small offset breaks ties
    frequencies = np.argsort(np.abs(eigenvector), kind="stable")
    return np.add.outer(frequencies, M * np.arange(design.K)).ravel()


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
    Layout(1, 1.7, height=330),
    percent=Control("percent, deleted", range(0, 95, 5)),
    choice=("adversary", "random"),
    **_DESIGN,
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
    """The graph with vertices crossed out, and its largest component against Lemma 1.

    Lemma 1: delete vertices, at random or along the weakest cut, and see what stays joined.
    """
    design = Draws(seed).design(M, K, c)
    alive, in_largest = delete_in_turn(design, choice, Draws(seed))
    largest = in_largest.sum(axis=1)
    n, gap = K * M, design.spectral_gap
    gone = percent * n // 100
    rings = Rings(panels[0], f"{gone} of {n} vertices deleted", K, M)
    rings.all_edges(adjacency_of(design), alive[gone])
    rings.vertices(alive[gone], TRUTH)
    rings.vertices(in_largest[gone])
    rings.deleted(~alive[gone])
    note(rings.ax, "blue: the largest component", ESTIMATE)

    ax = panels[1].plot("", "vertices deleted", "largest component", (-0.01 * n, n), (0, 1.05 * n))
    ax.plot(largest, color=ESTIMATE, label="measured")
    ax.axvspan(0, gap * n / 6, color=FAINT, alpha=0.4, linewidth=0)
    if gap > 0:
        ax.plot([0, gap * n / 6], [n, 2 * n / 3], "--", color=BOUND, label="Lemma 1, in its range")
    ax.plot([0, M - 1], [M, M], "|:", color=TRUTH, label="needed: M, up to M − 1 deleted")
    ax.plot(gone, largest[gone], "o", color=ESTIMATE if largest[gone] >= M else REMOVED)
    ax.legend(loc="upper right" if K > 1 else "center right")
    return (
        f"The largest component has {largest[gone]} vertices, "
        f"{'enough' if largest[gone] >= M else 'too few'} for M = {M}. The gap is {gap:.2f}, so "
        f"Lemma 1 covers {int(gap * n / 6)} of the {M - 1} deletions that a signal can make."
        f"{capped(M, c)}"
    )


def spread(x: Array, design: prlib.MaskDesign, steps: int) -> tuple[Array, Array, Array, Array]:
    """Each vertex's parent, depth and phase; and the estimate from those within `steps`."""
    measured = prlib.edge_weights(prlib.measure(x, design), design)
    parent, depth, phases = breadth_first(measured)
    y = measured.amplitudes * phases.reshape(design.K, -1)
    return parent, depth, phases, prlib.least_squares(y, design, depth.reshape(y.shape) <= steps)


@explorer(Layout(1, 1.7, height=330), steps=Control("steps, from (0, 0)", range(9)), **_DESIGN)
def spreading(
    panels: Panels, steps: int = 1, M: int = 32, K: int = 3, c: float = 0.7, seed: int = 0
) -> str:
    """The vertices that have received a phase, and the signal estimated from them.

    Section 2's propagation: pass phases on from one vertex, and solve with those reached.
    """
    x = Draws(seed).signal(M)
    parent, depth, phases, estimate = spread(x, Draws(seed).design(M, K, c), steps)
    reached = depth <= steps
    error = prlib.relative_error(estimate, x)
    rings = Rings(panels[0], f"{reached.sum()} of {K * M} vertices have a phase", K, M)
    newest = np.flatnonzero((depth == steps) & (depth > 0))
    rings.edges(np.column_stack([parent[newest], newest]), MODULATION, 1.0)
    rings.phases(phases * reached)
    rings.circled(np.array([0]))
    draw_signal(panels[1], f"relative error {error:.2g}", x, prlib.align_phase(estimate, x))
    stuck = " No edge leads any further: raise c." if np.isinf(depth[~reached]).all() else ""
    enough = "enough for" if reached.sum() >= M else "too few for"
    return (
        f"{reached.sum()} coefficients are known, {enough} the M = {M} unknowns."
        f"{stuck * int(reached.sum() < K * M)}{capped(M, c)}"
    )
