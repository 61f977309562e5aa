"""Lesson 07: Algorithms 1 and 2 round by round, and whether they pay."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes

from .._checks import Array
from ..design.mask_design import MaskDesign
from ..design.random import random_design
from ..design.vertex_masks import gaussian_masks, vandermonde_masks
from ..figures.canvas import Canvas, Panel
from ..figures.panels import colour_key, note, notice
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, POLARIZATION, REMOVED, TRUTH
from ..measurement import measure
from ..metrics import relative_error
from ..recovery.graph import edge_weights
from ..recovery.pruning import Cut, prune_for_connectivity, prune_for_reliability
from ..recovery.section4 import estimate_from
from ..signals import sample_signal
from . import controls
from .explorer import Explorer
from .shared import adjacency_of, noisy, random_signal

ALPHAS = (0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1.0)
NOISES = (0.0, 1e-4, 0.01, 1.0, 10.0, 100.0, 1e4)
_TRIED = (1.0, 0.99, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7)
_TRIALS = 5


def reliability(*, alpha: float = 0.9, noise_var: float = 10.0, seed: int = 0) -> Explorer:
    """Algorithm 1 on 72 vertices: lowering alpha runs more rounds."""
    return Explorer(
        _draw_reliability,
        Canvas(1, 1.7, height=330),
        "The graph with its weakest edges removed, and each edge's phase error against its weight.",
        alpha=controls.slider("α, for Algorithm 1", ALPHAS, alpha),
        noise_var=controls.noise(noise_var, NOISES),
        seed=seed,
    )


def _draw_reliability(panels: list[Panel], alpha: float, noise_var: float, seed: int) -> str:
    design, x = random_design(24, rng=seed), random_signal(24, seed)
    graph = edge_weights(noisy(x, design, noise_var, seed), design)
    pruning, adjacency = prune_for_reliability(graph, alpha), adjacency_of(design)
    keep, rounds = pruning.keep.ravel(), len(pruning.removed)
    y = np.fft.fft(design.vertex_masks * x).ravel()
    i, j = np.nonzero(np.triu(adjacency))
    w = graph.matrix()[i, j]
    errors, kept = np.degrees(np.abs(np.angle(w * y[i] * y[j].conj()))), keep[i] & keep[j]

    rings = Rings(panels[0], f"after round {rounds}", 3, 24)
    rings.edges(pruning.removed, REMOVED, 1.0, 0.6)
    rings.edges(pruning.removed[-1:], TRUTH, 2.5)
    rings.vertices(keep, scale=0.1 + 1.6 * np.abs(y[keep]) / np.abs(y).max())
    rings.deleted(~keep)
    note(rings.ax, "dot area: |y|; black: the last edge")

    top = 1.3 * max(errors.max(), 0.01)
    ax = panels[1].plot(
        "",
        "weight |w| of the edge",
        "its phase error, degrees",
        (0.1, 300),
        (-0.03 * top, top),
        log="x",
    )
    for which, colour, label in ((kept, ESTIMATE, "edges kept"), (~kept, REMOVED, "edges lost")):
        ax.plot(np.clip(np.abs(w[which]), 0.11, 280), errors[which], ".", color=colour, label=label)
    ax.legend(loc="upper right")
    left = f"{errors[kept].max():.1f}°" if kept.any() else "nothing, since no edge is left"
    return (
        f"{rounds} rounds remove {2 * rounds} of 72 vertices and {np.mean(~kept):.0%} of the "
        f"edges. The worst phase error goes from {errors.max():.1f}° to {left}."
    )


def connectivity(
    *, round: int = 1, tau: float = 0.1, alpha: float = 0.9, seed: int = 0
) -> Explorer:
    """Algorithm 2 after Algorithm 1, on a graph with the poor set A = {±1, ±2, ±3}."""
    return Explorer(
        _draw_connectivity,
        Canvas(1, 1, 1, height=330),
        "The graph coloured by its Fiedler vector, that vector sorted, and the sweep cut.",
        round=controls.slider("round, of Algorithm 2", range(1, 6), round),
        tau=controls.slider("τ, for Algorithm 2", (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.6), tau),
        alpha=controls.slider("α, for Algorithm 1", ALPHAS, alpha),
        seed=seed,
    )


def _draw_connectivity(panels: list[Panel], round: int, tau: float, alpha: float, seed: int) -> str:
    M = 32
    design = MaskDesign(gaussian_masks(M, 3, rng=seed), [1, 2, 3, -3, -2, -1])
    graph = edge_weights(measure(random_signal(M, seed), design), design)
    reliable = prune_for_reliability(graph, alpha).keep
    pruning = prune_for_connectivity(graph, reliable, tau)
    alive = reliable.flatten()
    for earlier in pruning.cuts[: round - 1]:
        alive[earlier.removed] = False

    ended = round > len(pruning.cuts)
    rings = Rings(panels[0], "the end" if ended else f"round {round}", 3, M)
    rings.all_edges(adjacency_of(design), alive)
    rings.deleted(~alive, FAINT)
    axes = [
        panel.plot(title, "vertices, in sorted order", label, (0, 3 * M), limits)
        for panel, title, label, limits in (
            (panels[1], "the Fiedler vector", "entry, scaled", (-1.1, 1.1)),
            (panels[2], "the sweep", "conductance h", (0, 1.05)),
        )
    ]
    start = f"Algorithm 1 left {reliable.sum()} of 96 vertices."
    if ended:
        rings.vertices(alive)
        for ax in axes:
            notice(ax, "no further cut")
        done = f"{start} Algorithm 2 stops in round {len(pruning.cuts) + 1} with {alive.sum()}"
        if pruning.success:
            return f"{done}, since λ₂ = {pruning.connectivity:.3f} reaches τ = {tau:g}."
        return f"{done}, fewer than M = {M}: the method fails. Lower τ, or raise α."
    cut = pruning.cuts[round - 1]
    if cut.reason == "disconnected":
        rings.vertices(alive)
        rings.deleted(cut.removed)
        for ax in axes:
            notice(ax, "no eigenvector needed")
        return f"{start} The graph is in pieces, so {len(cut.removed)} loose vertices go."
    _draw_cut(rings, axes, cut)
    return (
        f"{start} Now λ₂ = {cut.connectivity:.3f} is below τ = {tau:g}. The best cut has h = "
        f"{cut.conductance.min():.3f}, and its smaller side, {len(cut.removed)} vertices, goes."
    )


def _draw_cut(rings: Rings, axes: list[Axes], cut: Cut) -> None:
    scaled, gone = cut.fiedler / np.abs(cut.fiedler).max(), np.isin(cut.order, cut.removed)
    rings.coloured(cut.order, scaled, "PuOr", 1)
    rings.circled(cut.removed, REMOVED)
    colour_key(rings.ax, "PuOr", "−1", "1")
    rank, best = np.arange(1, len(scaled) + 1), cut.conductance.argmin() + 1
    axes[0].plot(rank[~gone], scaled[~gone], ".", color=ESTIMATE, label="kept")
    axes[0].plot(rank[gone], scaled[gone], "x", color=REMOVED, markersize=4, label="removed")
    axes[0].legend(loc="upper left")
    axes[1].plot(rank[:-1], cut.conductance, color=TRUTH)
    cheeger = [cut.connectivity / 2, np.sqrt(2 * cut.connectivity)]
    axes[1].hlines(cheeger, 0, 96, color=BOUND, linestyle="--", linewidth=1.2, label="Cheeger")
    axes[1].plot(best, cut.conductance.min(), "o", color=REMOVED)
    axes[1].legend(loc="upper center")


def pruning_effect(
    *, noise_var: float = 1.0, signal: str = "random", masks: str = "Gaussian", seed: int = 0
) -> Explorer:
    """The error of Section 4 against alpha, over five designs of length 48."""
    return Explorer(
        _draw_effect,
        Canvas(1, height=300),
        "The error of the published method as more and more vertices are pruned.",
        noise_var=controls.noise(noise_var, NOISES),
        signal=controls.menu("signal", ("random", "box", "tone", "constant"), signal),
        masks=controls.menu("masks", ("Gaussian", "Vandermonde"), masks),
        seed=seed,
    )


@lru_cache(maxsize=256)
def _errors(noise_var: float, signal: str, masks: str, seed: int) -> Array:
    design = random_design(48, c=1.5, min_gap=0.25, rng=seed)
    if masks == "Vandermonde":
        design = MaskDesign(vandermonde_masks(48, 3), design.modulations)
    x = random_signal(48, seed) if signal == "random" else sample_signal(signal, 48)
    graph = edge_weights(noisy(x, design, noise_var, seed), design)
    errors = []
    for alpha in _TRIED:
        pruning = prune_for_connectivity(graph, prune_for_reliability(graph, alpha).keep)
        errors += [
            relative_error(estimate_from(graph, pruning.keep)[1], x) if pruning.success else 1
        ]
    return np.array(errors)


def _draw_effect(panels: list[Panel], noise_var: float, signal: str, masks: str, seed: int) -> str:
    errors = np.array(
        [_errors(noise_var, signal, masks, _TRIALS * seed + n) for n in range(_TRIALS)]
    )
    median, shown = np.median(errors, axis=0), np.clip(errors, 1e-16, 10)
    limits = (shown.min() / 1.6, 1.6 * shown.max())
    ax = panels[0].plot(
        "",
        "α (more is pruned to the right)",
        "relative error",
        (1.01, 0.69),
        limits,
        log="y",
        xticks=(1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7),
    )
    ax.plot(_TRIED, shown.T, color=FAINT, linewidth=1)
    ax.plot(_TRIED, np.median(shown, axis=0), "o-", color=POLARIZATION, label="median of 5 draws")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1))
    return (
        f"The median error is {median[0]:.2g} with no pruning, {median[1]:.2g} at the paper's "
        f"α = 0.99, {median.min():.2g} at the best α = {_TRIED[median.argmin()]:g}, and "
        f"{median[-1]:.2g} at α = 0.7. Too few vertices count as error 1; "
        "errors above 10 are drawn at 10."
    )
