"""Lesson 05: Fourier bias against spectral gap, for single sets and over many draws."""

import re

import numpy as np
import scipy.fft

import prlib

from .._core.arrays import Array
from ..figures.panels import draw_histogram, draw_set, draw_stems, note, notice
from ..figures.style import BOUND, ESTIMATE, MODULATION, REMOVED, TRUTH
from ..paper.modulations import inclusion_probability, indicator_spectrum
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws, adjacency_of, capped, density, length, vertex_masks

KINDS = ("random", "interval", "subgroup", "odd numbers")
_LENGTH = length((8, 12, 16, 24, 31, 32, 48, 60, 61, 64, 96, 128))
_DRAWS = 400


def _symmetric(B: Array, M: int) -> Array:
    return np.setdiff1d(np.concatenate([B % M, -B % M]), [0]).astype(int)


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


@explorer(Layout(0.8, 1.1, 1.1), M=_LENGTH, c=density(), K=vertex_masks(3), kind=KINDS)
def bias(
    panels: Panels, M: int = 60, c: float = 1.0, K: int = 2, kind: str = "random", seed: int = 0
) -> str:
    """The set A on a circle, its Fourier coefficients, and the eigenvalues of its graph.

    Lemma 5: a random or a structured set's Fourier coefficients, beside its graph's spectrum.
    """
    prime = kind == "subgroup" and all(M % n for n in range(2, M))
    remark = f" {M} is prime, so its only proper subgroup is {{0}}." if prime else capped(M, c)
    return _draw_spectra(panels, set_of_kind(kind, M, c, Draws(seed)), M, K) + remark


@explorer(Layout(0.8, 1.1, 1.1), M=_LENGTH, B=Control("B, then Enter"))
def own_set(panels: Panels, M: int = 31, B: str = "1, 2, 3, 4") -> str:
    """The set A on a circle, its Fourier coefficients, and the eigenvalues of its graph.

    Lemma 5 for a set B that you type. A is B with its negatives, and without 0.
    """
    words = re.findall(r"[^\s,;{}\[\]()]+", B.replace("−", "-"))
    wrong = [word for word in words if not re.fullmatch(r"[-+]?[0-9]{1,9}", word)]
    if wrong:
        notice(draw_set(panels[0], "the set A", np.zeros(0), M), "B was not read", REMOVED)
        return f"{wrong[0][:20]!r} is not a whole number of up to 9 digits. Type, say, 1, 5, 12."
    return _draw_spectra(panels, _symmetric(np.array(list(map(int, words)), int), M), M, 1)


def _draw_spectra(panels: Panels, A: Array, M: int, K: int) -> str:
    eigenvalues, gap = gap_from_eigenvalues(A, M, K)
    rest = np.abs(eigenvalues[1:]).max()
    u = prlib.fourier_bias(A, M)
    size, top = len(A), max(len(A), 1)
    note(draw_set(panels[0], "the set A", A, M), f"{size} shifts")

    limits = (-2.0, M + 1.0), (-1.1 * top / M, 1.1 * top / M)
    ax = panels[1].plot(f"bias {u:.3f}", "frequency m", "Fourier coefficient", *limits)
    coefficients = indicator_spectrum(A, (M,)).real / M
    draw_stems(ax, np.arange(1, M), coefficients[1:], MODULATION)
    draw_stems(ax, np.zeros(1), coefficients[:1], TRUTH)
    ax.hlines([-u, u], 0, M, color=BOUND, linestyle="--", linewidth=1.2)

    limits = (-0.03 * K * M, 1.02 * K * M), (-1.1 * K * top, 1.1 * K * top)
    ax = panels[2].plot(f"gap {gap:.3f}", "rank", "eigenvalue", *limits)
    ax.plot(np.arange(1, K * M), eigenvalues[1:], ".", color=ESTIMATE)
    ax.plot(0, eigenvalues[0], "o", color=TRUTH, markersize=4)
    ax.hlines([-rest, rest], 0, K * M, color=BOUND, linestyle="--", linewidth=1.2)
    if size == 0:
        return "A is empty, so the graph has no edges. We count its gap as 0."
    fault = ""
    if gap < 1e-9:
        split = eigenvalues[1] > eigenvalues[0] - 1e-9
        fault = " The graph is disconnected." if split else " The graph is bipartite."
    return (
        f"From the eigenvalues, the gap is {gap:.12f}. "
        f"From Lemma 5, 1 − ({M}/{size}) × bias = {abs(1 - M / size * u):.12f}.{fault}"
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


@explorer(
    Layout(1, 1, 1),
    M=length((16, 32, 64, 128, 256, 512, 1024, 4096, 16384)),
    c=density((0.1, 0.5, 1.0, 2.0, 4.0, 9.0, 16.0, 36.0, 64.0, 144.0)),
)
def draws(panels: Panels, M: int = 1024, c: float = 4.0, seed: int = 0) -> str:
    """Histograms of the size of B, of its bias and of the gap, each with the paper's bound.

    400 random sets against Lemma 6, Lemma 7 and Theorem 9.
    """
    B, negated, largest_sums, gaps = random_sets(M, c, Draws(seed))
    sizes = B.sum(axis=1) / (c * np.log(M))
    biases = largest_sums / (np.sqrt(c) * np.log(M))
    promise = 1 - 6 / np.sqrt(c)
    ax = draw_histogram(panels[0], "Lemma 6 (iii)", "|B| / (c log M)", sizes, (0, 2.5))
    for limit in (0.5, 1.5):
        ax.axvline(limit, color=BOUND, linestyle="--")
    ax = draw_histogram(panels[1], "Lemma 7", "bias / (√c log M / M)", biases, (0, 3.3))
    ax.axvline(3, color=BOUND, linestyle="--")
    ax = draw_histogram(panels[2], "Theorem 9", "spectral gap", gaps, (0, 1))
    if promise > 0:
        ax.axvline(promise, color=BOUND, linestyle="--")
    else:
        text = "no promise for c ≤ 36"
        ax.text(0.5, 0.92, text, transform=ax.transAxes, ha="center", color=BOUND)
    return (
        f"B ∩ −B is empty in {np.mean(~(B & negated).any(axis=1)):.0%} of the draws, 0 ∉ B in "
        f"{np.mean(~B[:, 0]):.0%}, |B| is in range in {np.mean(np.abs(sizes - 1) <= 0.5):.0%}, "
        f"and the bias is under its bound in {np.mean(biases <= 3):.0%}. The median gap is "
        f"{np.median(gaps):.2f}; {np.mean(gaps < 0.1):.0%} are below 0.1.{capped(M, c)}"
    )
