"""Lesson 05: Fourier bias against spectral gap, for single sets and over many draws."""

from typing import Any

import numpy as np
import scipy.fft
from matplotlib.axes import Axes

import prlib

from .._core.arrays import Array
from ..figures.drawings import draw_set, draw_stems, draw_sum, label, note, notice
from ..figures.panel import Limits, Panel
from ..figures.style import BOUND, ESTIMATE, MODULATION, REMOVED, TRUTH
from ..paper.modulations import inclusion_probability, indicator_spectrum
from ._mechanism import Control, Layout, Panels, Pointing, explorer
from .shared import DENSITIES, Draws, adjacency_of, as_typed, capped, counted, numbers_in

KINDS = ("random", "interval", "subgroup", "odd numbers")
_LENGTHS = (8, 12, 16, 24, 31, 32, 48, 60, 61, 64, 96, 128)
_DRAWS = 400
_SPAN = {"arrowstyle": "<->", "color": REMOVED, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.5}
EXAMPLES = {"scattered": [1, 3, 7, 12], "interval": [1, 2, 3, 4], "subgroup": [3, 6, 9, 12, 15]}


def _symmetric(B: Array, M: int) -> Array:
    return np.setdiff1d(np.concatenate([B % M, -B % M]), [0]).astype(int)


@explorer(
    Layout(0.9, 1.1, 1.2, height=300, play=("m", 600)),
    m=Control("Frequency m", range(30)),
    kind=Control("The set A", list(EXAMPLES)),
)
def fourier_sum(panels: Panels, m: int = 1, kind: str = "interval") -> str:
    """A set on a circle, an arrow for each element from head to tail, and the sum at every m.

    The sums whose largest modulus gives the Fourier bias of Lemma 5.
    """
    M = 30
    A = np.sort((_symmetric(np.array(EXAMPLES[kind]), M) + 14) % M - 14)
    note(draw_set(panels[0], "The set A", A, M), f"{len(A)} shifts")
    sums = indicator_spectrum(A, (M,)).real.round(9) + 0
    ax = draw_sum(panels[1], f"Its arrows at m = {m}", np.exp(-2j * np.pi * m * A / M), ESTIMATE)
    note(ax, f"the sum is {sums[m]:.2f}", REMOVED)
    ax = panels[2].plot("The sum at every m", "frequency m", "sum", (-1, M), (-7, 10.5))
    draw_stems(ax, np.arange(M), sums, ESTIMATE)
    ax.plot(m, sums[m], "o", color=REMOVED, markersize=11)
    worst = 1 + np.abs(sums[1:]).argmax()
    return (
        f"At m = {m} the sum is {sums[m]:.2f}. Apart from m = 0, the longest sum has length "
        f"{abs(sums[worst]):.2f}, out of a possible {len(A)}. It first occurs at m = {worst}."
    )


def set_of_kind(kind: str, M: int, c: float, draws: Draws) -> Array:
    """The random set A, or a structured one of about the same size."""
    A = draws.shifts(M, c)
    pairs = (len(A) + 1) // 2
    if kind == "interval":
        return _symmetric(np.arange(1, pairs + 1), M)
    if kind == "odd numbers":
        return _symmetric(draws.rng().permutation(np.arange(1, M // 2 + 1, 2))[:pairs], M)
    if kind == "subgroup":
        order = min((n for n in range(1, M) if M % n == 0), key=lambda n: abs(n - 1 - len(A)))
        return np.arange(1, order) * (M // order)
    return A


def gap_from_eigenvalues(A: Array, M: int, K: int) -> tuple[Array, float]:
    """The adjacency matrix's eigenvalues in decreasing order, and the gap, without Lemma 5."""
    adjacency = adjacency_of(prlib.MaskDesign(np.ones((K, M)), A))
    eigenvalues = np.linalg.eigvalsh(adjacency.astype(float))[::-1]
    return eigenvalues, abs(eigenvalues[0] - np.abs(eigenvalues[1:]).max()) / (K * max(len(A), 1))


@explorer(
    Layout(1, 1.1, 1.1), M=_LENGTHS, c=DENSITIES, K=range(1, 4), kind=Control("The set A", KINDS)
)
def bias(
    panels: Panels, M: int = 60, c: float = 1.0, K: int = 2, kind: str = "random", seed: int = 0
) -> str:
    """The set A on a circle, its Fourier coefficients, and the eigenvalues of its graph.

    Lemma 5: a random or a structured set's Fourier coefficients, beside its graph's spectrum.
    """
    A = set_of_kind(kind, M, c, Draws(seed))
    remark = capped(M, c) if len(A) == M - 1 else ""
    if kind == "subgroup" and all(M % n for n in range(2, M)):
        remark = f" {M} is prime, so its only proper subgroup is {{0}}."
    return _draw_spectra(panels, "The set A", A, M, K) + remark


def _add_or_remove(z: complex, values: dict[str, Any]) -> dict[str, Any]:
    M, B = values["M"], numbers_in(values["B"])[0]
    a = round(np.angle(z) * M / (2 * np.pi)) % M
    if a == 0 or not 0.7 < abs(z) < 1.35:
        return {}
    others = [b for b in B if b % M not in (a, M - a)]
    return {"B": as_typed(others if others != B else [*B, a])}


@explorer(
    Layout(1, 1.1, 1.1, pointing=Pointing("click", _add_or_remove)),
    M=_LENGTHS,
    B=Control("The set B (press Enter)"),
)
def own_set(panels: Panels, M: int = 31, B: str = "1, 2, 3, 4") -> str:
    """The set A on a circle, its Fourier coefficients, and the eigenvalues of its graph.

    Lemma 5 for a set B that you click or type. A is B with its negatives, and without 0.
    """
    numbers, complaint = numbers_in(B)
    if complaint:
        notice(draw_set(panels[0], "The set A", np.zeros(0), M), "B was not read", REMOVED)
        return complaint
    A = _symmetric(np.array(numbers, int), M)
    return _draw_spectra(panels, "Click to add or remove a shift", A, M, 1)


def _draw_spectra(panels: Panels, title: str, A: Array, M: int, K: int) -> str:
    eigenvalues, gap = gap_from_eigenvalues(A, M, K)
    rest = np.abs(eigenvalues[1:]).max()
    u = prlib.fourier_bias(A, M)
    size, top = len(A), max(len(A), 1)
    note(draw_set(panels[0], title, A, M), counted(size, "shift"))

    limits = (-2.0, M + 1.0), (-1.1 * top / M, 1.25 * top / M)
    ax = panels[1].plot(
        f"The bias (dashed) is {u:.3f}", "frequency m", "Fourier coefficient", *limits
    )
    coefficients = indicator_spectrum(A, (M,)).real / M
    draw_stems(ax, np.arange(1, M), coefficients[1:], MODULATION)
    draw_stems(ax, np.zeros(1), coefficients[:1], TRUTH)
    ax.hlines([-u, u], 0, M, color=BOUND, linestyle="--", linewidth=1.2)

    limits = (-0.03 * K * M, 1.04 * K * M), (-1.1 * K * top, 1.25 * K * top)
    ax = panels[2].plot(
        f"The spectral gap is {gap:.3f}", "index, from the largest", "eigenvalue", *limits
    )
    ax.plot(np.arange(2, K * M + 1), eigenvalues[1:], ".", color=ESTIMATE)
    ax.plot(1, eigenvalues[0], "o", color=TRUTH, markersize=4)
    ax.hlines([-rest, rest], 0, K * M, color=BOUND, linestyle="--", linewidth=1.2)
    ax.hlines(eigenvalues[0], 0, K * M, color=TRUTH, linewidth=0.8)
    label(ax, K * M, eigenvalues[0], "degree d", side="right")
    if gap > 1e-9:
        middle = 0.3 * K * M
        ax.annotate("", (middle, rest), (middle, K * size), arrowprops=_SPAN)
        label(ax, middle, K * size, "gap × d", REMOVED, "center")
    if size == 0:
        return "A is empty, so the graph has no edges. We count its gap as 0."
    fault = ""
    if gap < 1e-9:
        split = eigenvalues[1] > eigenvalues[0] - 1e-9
        fault = " The graph is disconnected." if split else " The graph is bipartite."
    return (
        f"From the eigenvalues, the gap is {gap:.6f}. "
        f"From Lemma 5, 1 − ({M}/{size}) × bias = {abs(1 - M / size * u):.6f}.{fault}"
    )


def random_sets(M: int, c: float, draws: Draws) -> tuple[Array, Array, Array, Array]:
    """For many draws: the indicators of B and -B, the bias of B times M, and the gap of A."""
    B = draws.rng().random((_DRAWS, M), np.float32) < inclusion_probability(M, c)
    negated = np.roll(B[:, ::-1], 1, axis=1)
    A = B | negated
    A[:, 0] = False

    def largest_sum(sets: Array) -> Array:
        return np.abs(scipy.fft.rfft(sets.astype(np.float32))[:, 1:]).max(axis=1)

    gaps = (1 - largest_sum(A) / np.maximum(A.sum(axis=1), 1)) * A.any(axis=1)
    return B, negated, largest_sum(B), gaps


def draw_histogram(panel: Panel, title: str, xlabel: str, values: Array, limits: Limits) -> Axes:
    """The share of the draws in each of 30 bins. The end bins hold whatever lies beyond."""
    counts, edges = np.histogram(np.clip(values, *limits), 30, limits)
    shares = counts / len(values)
    ax = panel.plot(title, xlabel, "share of draws", limits, (0, 1.35 * shares.max()))
    ax.stairs(shares, edges, fill=True, color=MODULATION)
    return ax


@explorer(
    Layout(1, 1, 1),
    M=(16, 32, 64, 128, 256, 512, 1024, 4096, 16384),
    c=(0.1, 0.5, 1.0, 2.0, 4.0, 9.0, 16.0, 36.0, 64.0, 144.0),
)
def draws(panels: Panels, M: int = 1024, c: float = 4.0, seed: int = 0) -> str:
    """Histograms of the size of B, of its bias and of the gap, each with the paper's bound.

    400 random sets against Lemma 6, Lemma 7 and Theorem 9.
    """
    B, negated, largest_sums, gaps = random_sets(M, c, Draws(seed))
    sizes = B.sum(axis=1) / (c * np.log(M))
    biases = largest_sums / (np.sqrt(c) * np.log(M))
    promise = 1 - 6 / np.sqrt(c)
    ax = draw_histogram(panels[0], "The size of B (Lemma 6)", "|B| / (c log M)", sizes, (0, 2.5))
    for limit in (0.5, 1.5):
        ax.axvline(limit, color=BOUND, linestyle="--")
    ax = draw_histogram(panels[1], "Its bias (Lemma 7)", "bias / (√c log M / M)", biases, (0, 3.3))
    ax.axvline(3, color=BOUND, linestyle="--")
    ax = draw_histogram(panels[2], "The gap (Theorem 9)", "spectral gap", gaps, (0, 1))
    if promise > 0:
        ax.axvline(promise, color=BOUND, linestyle="--")
    else:
        text = "no promise for c ≤ 36"
        ax.text(0.5, 0.92, text, transform=ax.transAxes, ha="center", color=BOUND)
    return (
        f"Lemma 6 (i) holds in {np.mean(~(B & negated).any(axis=1)):.0%} of the draws, (ii) in "
        f"{np.mean(~B[:, 0]):.0%}, (iii) in {np.mean(np.abs(sizes - 1) <= 0.5):.0%}, and Lemma 7's "
        f"bound in {np.mean(biases <= 3):.0%}. The median gap is {np.median(gaps):.2f}, and "
        f"{np.mean(gaps < 0.1):.0%} of the gaps are below 0.1.{capped(M, c)}"
    )
