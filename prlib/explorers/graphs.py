"""Lesson 04: the graph, what deleting vertices does to it, and phases spreading through it."""

import numpy as np

from .._checks import Array
from ..design.mask_design import MaskDesign
from ..design.modulations import indicator_spectrum
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_set, draw_signal, note
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, REMOVED, TRUTH
from ..measurement import measure
from ..metrics import align_phase, relative_error
from ..recovery.graph import edge_weights
from ..recovery.least_squares import least_squares
from . import controls
from .explorer import Explorer
from .shared import adjacency_of, breadth_first, capped, random_signal, raw_design

LENGTHS = (6, 8, 12, 16, 20, 24, 32, 48)
SHARES = tuple(range(0, 95, 5))


def graph(*, M: int = 24, K: int = 3, c: float = 0.5, m: int = 0, seed: int = 0) -> Explorer:
    """The graph of a random set A, with the edges of vertex (0, m) picked out."""
    return Explorer(
        _draw_graph,
        Canvas(1, 1, 1, height=340),
        "The set A, the graph as K rings with one vertex's edges, and the adjacency matrix.",
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c),
        m=controls.slider("m, vertex (0, m)", range(6), m),
        seed=seed,
    )


def _draw_graph(panels: list[Panel], M: int, K: int, c: float, m: int, seed: int) -> str:
    design = raw_design(M, K, c, seed)
    A, adjacency, n = design.modulations, adjacency_of(design), K * M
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


def deletion(
    *,
    percent: int = 40,
    choice: str = "adversary",
    M: int = 32,
    K: int = 3,
    c: float = 0.7,
    seed: int = 0,
) -> Explorer:
    """Delete vertices, at random or along the graph's weakest cut, and see what stays joined."""
    return Explorer(
        _draw_deletion,
        Canvas(1, 1.7, height=330),
        "The graph with vertices crossed out, and its largest component against Lemma 1.",
        percent=controls.slider("percent, deleted", SHARES, percent),
        choice=controls.menu("choice", ("adversary", "random"), choice),
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c),
        seed=seed,
    )


def _along_weakest_cut(design: MaskDesign) -> Array:
    """The vertices, beginning where the second eigenvector changes sign."""
    M, m = design.M, np.arange(design.M)
    wave = 1 + indicator_spectrum(design._shifts, design.shape).real[1 : M // 2 + 1].argmax()
    frequencies = np.argsort(np.abs(np.cos(2 * np.pi * wave * m / M + 0.01)), kind="stable")
    return np.add.outer(frequencies, M * np.arange(design.K)).ravel()


def _components_after(adjacency: Array, order: Array) -> Array:
    """Row r labels the components left by the first r deletions; a deleted vertex has -1."""
    labels = np.full((len(order) + 1, len(order)), -1)
    for r in reversed(range(len(order))):  # putting vertices back only ever merges components
        later, vertex = labels[r + 1], order[r]
        labels[r] = np.where(np.isin(later, later[adjacency[vertex]]) & (later >= 0), vertex, later)
        labels[r, vertex] = vertex
    return labels


def _draw_deletion(
    panels: list[Panel], percent: int, choice: str, M: int, K: int, c: float, seed: int
) -> str:
    design, n = raw_design(M, K, c, seed), K * M
    adjacency, gap, gone = adjacency_of(design), design.spectral_gap, percent * n // 100
    shuffled = np.random.default_rng(seed).permutation(n)
    labels = _components_after(
        adjacency, shuffled if choice == "random" else _along_weakest_cut(design)
    )
    sizes = np.array([np.bincount(row[row >= 0], minlength=n) for row in labels])
    largest, alive = sizes.max(axis=1), labels[gone] >= 0

    rings = Rings(panels[0], f"{gone} of {n} vertices deleted", K, M)
    rings.all_edges(adjacency, alive)
    rings.vertices(alive, TRUTH)
    rings.vertices(labels[gone] == sizes[gone].argmax())
    rings.deleted(~alive)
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


def spreading(
    *, steps: int = 1, M: int = 32, K: int = 3, c: float = 0.7, seed: int = 0
) -> Explorer:
    """Pass phases outwards from one vertex, and solve for the signal with those reached."""
    return Explorer(
        _draw_spreading,
        Canvas(1, 1.7, height=330),
        "The vertices that have received a phase, and the signal estimated from them.",
        steps=controls.slider("steps, from (0, 0)", range(9), steps),
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c),
        seed=seed,
    )


def _draw_spreading(panels: list[Panel], steps: int, M: int, K: int, c: float, seed: int) -> str:
    design, x = raw_design(M, K, c, seed), random_signal(M, seed)
    measured = edge_weights(measure(x, design), design)
    parent, depth, phases = breadth_first(measured)
    reached = depth <= steps
    y = np.sqrt(measured.intensities) * phases.reshape(K, M)
    estimate = least_squares(y, design, reached.reshape(K, M))
    error = relative_error(estimate, x)

    rings = Rings(panels[0], f"{reached.sum()} of {K * M} vertices have a phase", K, M)
    newest = np.flatnonzero((depth == steps) & (depth > 0))
    rings.edges(np.column_stack([parent[newest], newest]), MODULATION, 1.0)
    rings.phases(phases * reached)
    rings.circled(np.array([0]))
    draw_signal(panels[1], f"relative error {error:.2g}", x, align_phase(estimate, x))
    stuck = " No edge leads any further: raise c." if np.isinf(depth[~reached]).all() else ""
    enough = "enough for" if reached.sum() >= M else "too few for"
    return (
        f"{reached.sum()} coefficients are known, {enough} the M = {M} unknowns."
        f"{stuck * int(reached.sum() < K * M)}{capped(M, c)}"
    )
