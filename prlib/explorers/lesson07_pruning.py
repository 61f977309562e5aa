"""Lesson 07: Algorithms 1 and 2 round by round, and whether they pay."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import prlib

from .._core.arrays import Array
from ..figures.drawings import colour_key, label, note, notice
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, POLARIZATION, REMOVED, TRUTH
from ..paper.measurement import coefficients
from ..paper.section4 import section_4
from ._mechanism import Control, Layout, Panels, explorer
from .shared import ALPHAS, Draws, adjacency_of, counted

_SETTING: dict[str, Any] = {
    "M": (16, 24, 32, 48),
    "K": range(2, 5),
    "c": (0.5, 0.7, 1.0, 1.5, 2.0, 3.0),
    "noise_var": (0.0, 1e-4, 0.01, 1.0, 10.0, 100.0, 1e4),
}
_TAUS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.6)
_TRIED = (1.0, 0.99, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7)
_TRIALS = 5


def measured_graph(
    design: prlib.MaskDesign, noise_var: float, draws: Draws
) -> tuple[prlib.MeasuredGraph, Array]:
    """The measured graph of a random signal, and the true coefficient at each vertex."""
    x = draws.signal(design.M)
    graph = prlib.edge_weights(draws.measure(x, design, noise_var), design)
    return graph, coefficients(x, design.vertex_masks).ravel()


def edge_errors(graph: prlib.MeasuredGraph, y: Array, keep: Array) -> tuple[Array, Array, Array]:
    """For each edge: |w|, the error of its phase in degrees, and whether both ends are kept."""
    i, j = np.nonzero(np.triu(adjacency_of(graph.design)))
    w = graph.matrix()[i, j]
    return np.abs(w), np.degrees(np.abs(np.angle(w * y[i] * y[j].conj()))), keep[i] & keep[j]


@explorer(Layout(1, 1.7, height=330), alpha=ALPHAS, **_SETTING)
def reliability(
    panels: Panels,
    alpha: float = 0.9,
    M: int = 24,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 10.0,
    seed: int = 0,
) -> str:
    """The graph with its weakest edges removed, and each edge's phase error against its weight.

    Algorithm 1 on a random signal: lowering alpha runs more rounds.
    """
    design = prlib.random_design(M, K, c, rng=Draws(seed).rng())
    graph, y = measured_graph(design, noise_var, Draws(seed))
    pruning = prlib.prune_for_reliability(graph, alpha)
    keep = pruning.keep.ravel()
    moduli, errors, kept = edge_errors(graph, y, keep)
    rings = Rings(panels[0], f"After round {len(pruning.removed)}", K, M)
    rings.edges(pruning.removed, REMOVED, 1.0)
    rings.vertices(keep, scale=0.1 + 1.6 * np.abs(y[keep]) / np.abs(y).max())
    rings.deleted(~keep)
    note(rings.ax, "red lines: each round's weakest edge")

    top = 1.1 * max(errors.max(), 0.01)
    labels = ("One dot for each edge", "modulus |w| of its weight", "its phase error, in degrees")
    ax = panels[1].plot(
        *labels, (moduli.min() / 1.3, 1.3 * moduli.max()), (-0.03 * top, top), log="x"
    )
    for which, colour, name in ((kept, ESTIMATE, "edges kept"), (~kept, REMOVED, "edges lost")):
        ax.plot(moduli[which], errors[which], ".", color=colour, ms=3.5, alpha=0.7, label=name)
    ax.legend(loc="upper right")
    left = f"{errors[kept].max():.0f}°" if kept.any() else "nothing, since no edge is left"
    return (
        f"Algorithm 1 deletes {(~keep).sum()} of {K * M} vertices, and with them "
        f"{np.mean(~kept):.0%} of the edges. The worst phase error goes from {errors.max():.0f}° "
        f"to {left}. {Draws(seed).signal_to_noise(design, noise_var)}"
    )


def shortest_shifts(M: int, c: float) -> Array:
    """A poor set A, about as large as the paper's draw: ±1, ±2 and so on, up to c log M."""
    half = np.arange(1, min(round(c * math.log(M)), (M - 1) // 2) + 1)
    return np.append(half, -half[::-1])


@explorer(
    Layout(1, 1, 1, height=330, play=("round", 1500)),
    round=Control("Round of Algorithm 2", range(1, 6)),
    tau=_TAUS,
    alpha=ALPHAS,
    **_SETTING,
)
def connectivity(
    panels: Panels,
    round: int = 1,
    tau: float = 0.1,
    alpha: float = 0.9,
    M: int = 32,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 0.0,
    seed: int = 0,
) -> str:
    """The graph coloured by its Fiedler vector, that vector sorted, and the sweep cut.

    Algorithm 2 after Algorithm 1, on a poor graph whose set A holds only the shortest shifts.
    """
    design = prlib.MaskDesign(Draws(seed).masks(M, K), shortest_shifts(M, c))
    graph, _ = measured_graph(design, noise_var, Draws(seed))
    reliable = prlib.prune_for_reliability(graph, alpha).keep
    pruning = prlib.prune_for_connectivity(graph, reliable, tau)
    alive = reliable.flatten()
    for earlier in pruning.cuts[: round - 1]:
        alive[earlier.removed] = False

    ended = round > len(pruning.cuts)
    rings = Rings(panels[0], "The end" if ended else f"Round {round}", K, M)
    adjacency = adjacency_of(design)
    rings.all_edges(adjacency, alive)
    rings.deleted(~alive, FAINT)
    sweep = ("The sweep", "vertices in S", "conductance h(S)")
    axes = [
        panels[1].plot("The Fiedler vector", "vertices, sorted", "entry", (0, K * M), (-1.1, 1.1)),
        panels[2].plot(*sweep, (0, K * M), (0, 1.15)),
    ]
    start = f"Algorithm 1 left {reliable.sum()} of {K * M} vertices."
    if ended:
        rings.vertices(alive)
        for ax in axes:
            notice(ax, "no further cut")
        done = f"{start} Algorithm 2 stops in round {len(pruning.cuts) + 1} with {alive.sum()}"
        if pruning.success:
            return f"{done}, since μ₂ = {pruning.connectivity:.3f} reaches τ = {tau:g}."
        remedy = "Raise α or K." if reliable.sum() < M else "Raise c, or lower τ."
        return f"{done}, fewer than M = {M}, so the method fails. {remedy}"
    cut = pruning.cuts[round - 1]
    if cut.reason == "disconnected":
        rings.vertices(alive)
        rings.deleted(cut.removed)
        for ax in axes:
            notice(ax, "no eigenvector needed")
        return f"{start} The graph is in pieces, so only the largest component is kept."
    gone = np.isin(np.arange(K * M), cut.removed)
    crossing = np.argwhere(adjacency & gone & (alive & ~gone)[:, None])
    rings.edges(crossing, REMOVED, 0.9, min(1, 6 / np.sqrt(len(crossing))))
    _draw_cut(rings, axes, cut)
    side = counted(len(cut.removed), "vertex", "vertices")
    return (
        f"{start} Now μ₂ = {cut.connectivity:.3f} is below τ = {tau:g}. The best cut has h = "
        f"{cut.conductance.min():.3f}, and its smaller side, {side}, goes."
    )


def _draw_cut(rings: Rings, axes: list[Axes], cut: prlib.Cut) -> None:
    scaled = cut.fiedler / np.abs(cut.fiedler).max()
    gone = np.isin(cut.order, cut.removed)
    colours = {"c": scaled, "cmap": "PRGn", "vmin": -1, "vmax": 1}
    rings.mark(cut.order, 1.3 * rings.size, **colours, edgecolors=TRUTH, linewidths=0.4, zorder=3)
    colour_key(rings.ax, "PRGn", "−1", "1")
    rank = np.arange(1, len(scaled) + 1)
    axes[0].plot(rank[~gone], scaled[~gone], ".", color=ESTIMATE, label="kept")
    axes[0].plot(rank[gone], scaled[gone], "x", color=REMOVED, markersize=4, label="deleted")
    axes[0].legend(loc="upper left")
    axes[1].plot(rank[:-1], cut.conductance, color=TRUTH)
    best = np.sum(gone == gone[0])
    axes[1].plot(best, cut.conductance.min(), "o", color=REMOVED)
    promised = np.sqrt(2 * cut.connectivity)
    axes[1].axhline(promised, color=BOUND, linestyle="--", linewidth=1.2)
    label(axes[1], len(scaled) / 2, promised, "√(2μ₂)", BOUND, "center")


@lru_cache(maxsize=256)
def errors_by_alpha(
    M: int, K: int, c: float, noise_var: float, tau: float, signal: str, masks: str, draws: Draws
) -> list[float]:
    """The error of Section 4 at each α that we try. With too few vertices left, it is 1."""
    design = prlib.random_design(M, K, c, min_gap=0.25, rng=draws.rng())
    if masks == "Vandermonde":
        design = prlib.MaskDesign(prlib.vandermonde_masks(M, K), design.modulations)
    x = draws.signal(M, signal)
    b = draws.measure(x, design, noise_var)
    return [prlib.relative_error(section_4(b, design, alpha, tau).x, x) for alpha in _TRIED]


@explorer(
    Layout(1, height=300, slow=True),
    **_SETTING,
    tau=_TAUS,
    signal=Control("Signal", ("random", "box", "tone", "constant")),
    masks=Control("Vertex masks", ("Gaussian", "Vandermonde")),
)
def pruning_effect(
    panels: Panels,
    M: int = 48,
    K: int = 3,
    c: float = 1.5,
    noise_var: float = 1.0,
    tau: float = 0.1,
    signal: str = "random",
    masks: str = "Gaussian",
    seed: int = 0,
) -> str:
    """The error of the published method as more and more vertices are pruned.

    The error of Section 4 against alpha, over five designs with a gap of at least 0.25.
    """
    trials = [Draws(_TRIALS * seed + n) for n in range(_TRIALS)]
    errors = [errors_by_alpha(M, K, c, noise_var, tau, signal, masks, d) for d in trials]
    median = np.median(errors, axis=0)
    shown = np.clip(errors, 1e-16, 10)
    labels = ("", "α (more is pruned to the right)", "relative error")
    limits = (shown.min() / 1.3, 1.3 * shown.max())
    ax = panels[0].plot(*labels, (1.01, 0.69), limits, log="y", xticks=(1, *_TRIED[2:]))
    ax.plot(_TRIED, shown.T, color=FAINT, linewidth=1, label=["five draws", *[""] * (_TRIALS - 1)])
    ax.plot(_TRIED, np.median(shown, axis=0), "o-", color=POLARIZATION, label="their median")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return (
        f"The median error is {median[0]:.2g} at α = 1, {median[1]:.2g} at the paper's "
        f"α = 0.99, {median.min():.2g} at the best α = {_TRIED[median.argmin()]:g}, and "
        f"{median[-1]:.2g} at α = 0.7. A run that leaves too few vertices has the error 1, and "
        "errors above 10 are drawn at 10."
    )
