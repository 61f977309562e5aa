"""Lesson 02: Vandermonde nodes, their collisions, their conditioning and their zeros."""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._core.arrays import Array
from ..figures.drawings import draw_circle, label, note, on_circle
from ..figures.panel import Panel
from ..figures.style import BOUND, ESTIMATE, MARKERS, REMOVED, SERIES, TRUTH
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws

TURNS = tuple(n / 24 for n in range(25))
LENGTHS = (4, 8, 12, 16, 24, 32, 48)
_ROUNDING = 1e-13  # a singular value or a coefficient below this is zero


def nodes_of(M: int, K: int, turn: float | None = None) -> Array:
    """The nodes of α_k = exp(2πik/KM). With `turn`, mask 1 has α = exp(2πi·turn/M) instead."""
    turns = [turn if k == 1 and turn is not None else k / K for k in range(K)]
    return on_circle(np.add.outer(turns, np.arange(M)), M)


def _unit_rows(nodes: Array, M: int) -> Array:
    rows = nodes[..., None] ** np.arange(M)
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def smallest_singular_value(nodes: Array) -> Array:
    """Of the square Vandermonde matrix with unit rows that the last axis of `nodes` gives."""
    return np.linalg.svd(_unit_rows(nodes, nodes.shape[-1]), compute_uv=False)[..., -1]


def draw_nodes(panel: Panel, title: str, nodes: Array) -> Axes:
    """Vandermonde nodes of shape (K, M), with a colour and a marker for each mask."""
    ax = draw_circle(panel, title)
    size = float(np.clip(350 / nodes.size, 3, 9))
    for k, z in enumerate(nodes):
        ax.plot(z.real, z.imag, MARKERS[k], color=SERIES[k], markersize=size, label=f"k = {k}")
    return ax


@cache
def every_submatrix(M: int, K: int, turn: float) -> Array:
    """The smallest singular value for each choice of M nodes."""
    return smallest_singular_value(np.array(list(combinations(nodes_of(M, K, turn).flat, M))))


@explorer(
    Layout(1, 1.6, play=("turn", 300)),
    turn=Control("Rotation s of mask 1", TURNS),
    M=range(2, 6),
    K=(2, 3),
)
def collision(panels: Panels, M: int = 4, K: int = 3, turn: float = 1 / 3) -> str:
    """Nodes on a circle, and the smallest singular value of any M of them as mask 1 rotates.

    Lemma 2: rotate the nodes of mask 1 until they meet another mask's.
    """
    nodes = nodes_of(M, K, turn)
    smallest = every_submatrix(M, K, turn)
    singular = int((smallest < _ROUNDING).sum())
    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes)
    for corners, colour in zip(nodes, SERIES, strict=False):
        ax.fill(corners.real, corners.imag, fill=False, color=colour, linewidth=0.8, alpha=0.6)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)
    met = nodes.ravel()[np.isclose(nodes.reshape(-1, 1), nodes.ravel(), 0, 1e-9).sum(axis=1) > 1]
    ax.plot(met.real, met.imag, "o", color=REMOVED, markersize=16, markerfacecolor="none")

    worst = [every_submatrix(M, K, each).min() for each in TURNS]
    limits = (-0.06 * max(worst), 1.15 * max(worst))
    title = f"The worst of all {len(smallest)} choices of {M} vectors"
    labels = (title, "rotation s of mask 1", "smallest singular value")
    ticks = {k / K: f"{k}/{K}" for k in range(K)} | {0: "0", 1: "1"}
    ax = panels[1].plot(*labels, (-0.03, 1.03), limits, xticks=ticks)
    ax.plot(TURNS, worst, color=TRUTH)
    ax.plot(turn, smallest.min(), "o", color=REMOVED if singular else ESTIMATE, markersize=11)
    if singular:
        return f"Not full spark: nodes collide, and {singular} submatrices are singular."
    return f"Full spark: no submatrix has a singular value below {smallest.min():.3g}."


def nodes_by_angle(M: int, K: int, radius: float) -> Array:
    """The KM nodes in their order round the circle. Mask k has |α| = radius**k."""
    return (nodes_of(M, K).T * radius ** np.arange(K)).ravel()


def condition_number(nodes: Array) -> Array:
    """Floating point cannot measure one much above 10¹⁶, so we cap it."""
    return np.minimum(np.linalg.cond(_unit_rows(nodes, len(nodes))), 1e18)


def three_choices(sizes: list[int], K: int, radius: float, draws: Draws) -> dict[str, list[Array]]:
    """For each M in `sizes`, the condition number of three choices of M nodes."""
    rng = draws.rng()
    choices = {
        "mask 0 alone": lambda M: K * np.arange(M),
        "M at random": lambda M: rng.permutation(K * M)[:M],
        "M neighbours": lambda M: np.arange(M),
    }
    return {
        name: [condition_number(nodes_by_angle(M, K, radius)[choose(M)]) for M in sizes]
        for name, choose in choices.items()
    }


@explorer(
    Layout(1, 1.6),
    M=LENGTHS,
    K=range(1, 5),
    radius=Control("Modulus |α₁|", (0.5, 0.7, 0.9, 1.0)),
)
def conditioning(
    panels: Panels, M: int = 16, K: int = 3, radius: float = 1.0, seed: int = 0
) -> str:
    """Nodes with M neighbours picked out, and the condition number as M grows.

    How close to singular M of the full-spark vectors of Lemma 2 can be.
    """
    sizes = sorted({*LENGTHS, M})
    conditions = three_choices(sizes, K, radius, Draws(seed))
    nodes = nodes_by_angle(M, K, radius)
    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes.reshape(M, K).T)
    ax.scatter(nodes[:M].real, nodes[:M].imag, 130, facecolors="none", edgecolors=REMOVED)
    ax.legend(loc="upper left", bbox_to_anchor=(-0.2, 1.1), handletextpad=0)  # clear of every ring
    note(ax, f"circled: {M} neighbours", REMOVED)
    ax = panels[1].plot("", "signal length M", "condition number", (2, 50), (0.2, 1e20), log="y")
    for (name, values), colour in zip(conditions.items(), (TRUTH, ESTIMATE, REMOVED), strict=True):
        ax.plot(sizes, values, "o-", color=colour, markersize=4, label=name)
        ax.plot(M, values[sizes.index(M)], "o", color=colour, markersize=11, fillstyle="none")
    ax.axhline(1e16, color=BOUND, linestyle="--")
    label(ax, 3, 1e16, "all 16 digits are lost", BOUND)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    found = [f"{values[sizes.index(M)]:.2g} for {name}" for name, values in conditions.items()]
    return f"At M = {M} the condition number is {', '.join(found)}."


def signal_with_zeros(nodes: Array, count: int, draws: Draws) -> tuple[Array, Array]:
    """The numbers of some nodes, and a signal that is orthogonal to their vectors."""
    M, rng = nodes.shape[1], draws.rng()
    chosen = rng.permutation(nodes.size)[:count]
    vectors = _unit_rows(nodes.ravel(), M)
    free = np.linalg.qr(vectors[chosen].T, mode="complete")[0][:, count:]
    x = free @ rng.standard_normal(M - count)
    return chosen, x / (np.linalg.norm(x) or 1)


@explorer(Layout(1, 2), zeros=Control("Zeros asked for", range(9)), K=range(1, 5))
def zeros(panels: Panels, zeros: int = 7, K: int = 3, seed: int = 0) -> str:
    """Nodes with some crossed out, and a polynomial whose modulus dips to zero at just those.

    A signal of length 8 that vanishes at some nodes. Lemma 2 allows at most M - 1.
    """
    M, floor = 8, 1e-4
    nodes = nodes_of(M, K)
    chosen, x = signal_with_zeros(nodes, zeros, Draws(seed))
    crossed = nodes.ravel()[chosen]
    cross: dict[str, Any] = {"color": REMOVED, "markersize": 14, "markeredgewidth": 2.5}
    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes)
    ax.legend(loc="center")
    ax.plot(crossed.real, crossed.imag, "x", **cross)

    def degrees(z: Array) -> Array:
        return np.angle(z, deg=True).round(9) % 360

    def modulus(z: Array) -> Array:
        return np.maximum(np.abs(np.polyval(x[::-1], z.conj())), floor)

    labels = ("The signal's polynomial along the circle", "angle of z, in degrees", "|p(conj z)|")
    ticks = {floor: "0", 0.01: "0.01", 0.1: "0.1", 1.0: "1"}
    limits = (-8, 360), (floor / 2, 5)
    ax = panels[1].plot(*labels, *limits, log="y", xticks=range(0, 361, 90), yticks=ticks)
    circle = on_circle(np.arange(960), 960)
    ax.plot(degrees(circle), modulus(circle), color=TRUTH, linewidth=1.2)
    for k, z in enumerate(nodes):
        ax.plot(degrees(z), modulus(z), MARKERS[k], color=SERIES[k], markersize=7)
    ax.plot(degrees(crossed), modulus(crossed), "x", **cross)
    if zeros == M:
        return f"These {M} vectors span the whole space, so only x = 0 is orthogonal to them all."
    vanishing = np.sum(np.abs(np.polyval(x[::-1], nodes.conj())) < _ROUNDING)
    return f"Coefficients that vanish: {vanishing} of {K * M}. The limit is M − 1 = {M - 1}."
