"""Lesson 02: Vandermonde nodes, their collisions, their conditioning and their zeros."""

from functools import cache
from itertools import combinations

import numpy as np

from .._checks import Array
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_nodes, draw_signal, draw_stems, note, on_circle
from ..figures.style import BOUND, ESTIMATE, REMOVED, TRUTH
from . import controls
from .explorer import Explorer

TURNS = tuple(n / 24 for n in range(25))
_ROUNDING = 1e-13


def _nodes(M: int, turns: Array) -> Array:
    """α_k = exp(2πi·turn/M): a turn of 1 moves a mask's nodes on by one place."""
    return on_circle(np.add.outer(turns, np.arange(M)), M)


def _unit_rows(nodes: Array, M: int) -> Array:
    rows = nodes[..., None] ** np.arange(M)
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def collision(*, M: int = 4, K: int = 3, turn: float = 1 / 3) -> Explorer:
    """Turn the nodes of mask 1 until they meet another mask's."""
    return Explorer(
        _draw_collision,
        Canvas(1, 1.6),
        "Nodes on a circle, and the smallest singular value of any M of them as mask 1 turns.",
        turn=controls.slider("turn, of mask 1", TURNS, turn),
        M=controls.length(M, range(2, 6)),
        K=controls.slider("K, vertex masks", (2, 3), K),
    )


def _turned(M: int, K: int, turn: float) -> Array:
    return _nodes(M, np.where(np.arange(K) == 1, turn, np.arange(K) / K))


@cache
def _all_subsets(M: int, K: int, turn: float) -> Array:
    """The smallest singular value of every M × M submatrix."""
    subsets = np.array(list(combinations(range(K * M), M)))
    rows = _unit_rows(_turned(M, K, turn).ravel(), M)
    return np.linalg.svd(rows[subsets], compute_uv=False)[:, -1]


def _draw_collision(panels: list[Panel], turn: float, M: int, K: int) -> str:
    nodes, smallest = _turned(M, K, turn), _all_subsets(M, K, turn)
    singular = int((smallest < _ROUNDING).sum())
    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes)
    ax.legend(loc="center")
    met = nodes.ravel()[(np.abs(nodes.reshape(-1, 1) - nodes.ravel()) < 1e-9).sum(axis=1) > 1]
    ax.plot(met.real, met.imag, "o", color=REMOVED, markersize=16, markerfacecolor="none")

    worst = [_all_subsets(M, K, each).min() for each in TURNS]
    limits = (-0.06 * max(worst), 1.15 * max(worst))
    title = f"the worst of all {len(smallest)} choices of {M} vectors"
    ax = panels[1].plot(title, "turn of mask 1", "smallest singular value", (-0.03, 1.03), limits)
    ax.plot(TURNS, worst, color=TRUTH)
    ax.plot(turn, smallest.min(), "o", color=REMOVED if singular else ESTIMATE, markersize=11)
    if singular:
        return f"Not full spark: nodes collide, and {singular} submatrices are singular."
    return f"Full spark: no submatrix has a singular value below {smallest.min():.3g}."


def conditioning(*, M: int = 16, K: int = 3, radius: float = 1.0, seed: int = 0) -> Explorer:
    """How close to singular M full-spark vectors can be. Mask k has |α| = radius**k."""
    return Explorer(
        _draw_conditioning,
        Canvas(1, 1.6),
        "Nodes with M neighbours picked out, and the smallest singular value as M grows.",
        M=controls.length(M, (4, 8, 12, 16, 24, 32, 48)),
        K=controls.vertex_masks(K, 4),
        radius=controls.slider("radius, |α₁|", (0.5, 0.7, 0.9, 1.0), radius),
        seed=seed,
    )


def _draw_conditioning(panels: list[Panel], M: int, K: int, radius: float, seed: int) -> str:
    def by_angle(size: int) -> Array:
        return (_nodes(size, np.arange(K) / K).T * radius ** np.arange(K)).ravel()

    def smallest(size: int, which: Array) -> float:
        return np.linalg.svd(_unit_rows(by_angle(size)[which], size), compute_uv=False)[-1]

    sizes = sorted({4, 8, 12, 16, 24, 32, 48, M})
    rng = np.random.default_rng(seed)
    choices = {
        "mask 0 alone": (TRUTH, [smallest(n, K * np.arange(n)) for n in sizes]),
        "M at random": (ESTIMATE, [smallest(n, rng.permutation(K * n)[:n]) for n in sizes]),
        "M neighbours": (REMOVED, [smallest(n, np.arange(n)) for n in sizes]),
    }
    nodes = by_angle(M)
    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes.reshape(M, K).T)
    ax.scatter(nodes[:M].real, nodes[:M].imag, 130, facecolors="none", edgecolors=REMOVED)
    note(ax, f"{M} neighbours", REMOVED)
    ax = panels[1].plot("", "M", "smallest singular value", (2, 50), (1e-18, 10), log="y")
    for label, (colour, values) in choices.items():
        ax.plot(sizes, np.maximum(values, 3e-18), "o-", color=colour, markersize=4, label=label)
    ax.axhline(2e-16, color=BOUND, linestyle="--", label="rounding")
    ax.axvline(M, color=BOUND, linewidth=0.8)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    found = [f"{values[sizes.index(M)]:.1g} for {name}" for name, (_, values) in choices.items()]
    return f"At M = {M} the smallest singular value is {', '.join(found)}."


def zeros(*, zeros: int = 7, K: int = 3, seed: int = 0) -> Explorer:
    """A signal of length 8, built to be orthogonal to some of the vertex vectors."""
    return Explorer(
        _draw_zeros,
        Canvas(0.9, 1.3, 1),
        "Nodes with the chosen zeros crossed out, every vertex coefficient, and the signal.",
        zeros=controls.slider("zeros, asked for", range(9), zeros),
        K=controls.vertex_masks(K, 4),
        seed=seed,
    )


def _draw_zeros(panels: list[Panel], zeros: int, K: int, seed: int) -> str:
    M, rng = 8, np.random.default_rng(seed)
    nodes = _nodes(M, np.arange(K) / K)
    chosen = rng.permutation(K * M)[:zeros]
    vectors = _unit_rows(nodes.ravel(), M)
    free = np.linalg.qr(vectors[chosen].T, mode="complete")[0][:, zeros:]
    x = free @ rng.standard_normal(M - zeros)
    x /= np.abs(x).max() or 1
    sizes = np.abs(vectors.conj() @ x)
    vanish = sizes < _ROUNDING

    ax = draw_nodes(panels[0], f"{K * M} nodes", nodes)
    crossed = nodes.ravel()[chosen]
    ax.plot(crossed.real, crossed.imag, "x", color=REMOVED, markersize=14, markeredgewidth=2.5)
    ax = panels[1].plot("", "vertex kM + m", "|y|", (-1, K * M), (1e-18, 10), log="y")
    for which, colour in ((~vanish, ESTIMATE), (vanish, REMOVED)):
        draw_stems(ax, np.flatnonzero(which), np.maximum(sizes[which], 1e-17), colour, 1e-18)
    draw_signal(panels[2], "", x)
    if zeros == M:
        return f"{M} of the vectors span, so the only signal orthogonal to them all is x = 0."
    return f"{vanish.sum()} of the {K * M} coefficients vanish. The limit is M − 1 = {M - 1}."
