"""Lesson 05: Fourier bias against spectral gap, for single sets and over many draws."""

import re

import numpy as np
import scipy.fft

from .._checks import Array
from ..design.mask_design import MaskDesign
from ..design.modulations import fourier_bias, inclusion_probability, indicator_spectrum
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_histogram, draw_set, draw_stems, note, notice
from ..figures.style import BOUND, ESTIMATE, MODULATION, REMOVED, TRUTH
from . import controls
from .explorer import Explorer
from .shared import adjacency_of, capped, raw_set

LENGTHS = (8, 12, 16, 24, 31, 32, 48, 60, 61, 64, 96, 128)
KINDS = ("random", "interval", "subgroup", "odd numbers")
_ALT = "The set A on a circle, its Fourier coefficients, and the eigenvalues of its graph."
_DRAWS = 400


def bias(
    *, M: int = 60, c: float = 1.0, K: int = 2, kind: str = "random", seed: int = 0
) -> Explorer:
    """A random set, or a structured one of about the same size, beside its graph's spectrum."""
    return Explorer(
        _draw_bias,
        Canvas(0.8, 1.1, 1.1),
        _ALT,
        M=controls.length(M, LENGTHS),
        c=controls.density(c),
        K=controls.vertex_masks(K, 3),
        kind=controls.menu("kind", KINDS, kind),
        seed=seed,
    )


def _draw_bias(panels: list[Panel], M: int, c: float, K: int, kind: str, seed: int) -> str:
    A = raw_set(M, c, seed)
    if kind == "interval":
        A = _symmetric(np.arange(1, (len(A) + 1) // 2 + 1), M)
    elif kind == "odd numbers":
        odd = np.random.default_rng(seed).permutation(np.arange(1, M // 2 + 1, 2))
        A = _symmetric(odd[: (len(A) + 1) // 2], M)
    elif kind == "subgroup":
        orders = [order for order in range(1, M) if M % order == 0]
        order = min(orders, key=lambda order: abs(order - 1 - len(A)))
        A = np.arange(1, order) * (M // order)
    prime = kind == "subgroup" and len(orders) == 1
    remark = f" {M} is prime, so its only proper subgroup is {{0}}." if prime else capped(M, c)
    return _draw_spectra(panels, A, M, K) + remark


def _symmetric(B: Array, M: int) -> Array:
    return np.setdiff1d(np.concatenate([B % M, -B % M]), [0]).astype(int)


def own_set(*, M: int = 31, B: str = "1, 2, 3, 4") -> Explorer:
    """Type a set B; A is B with its negatives, and without 0."""
    return Explorer(
        _draw_own_set,
        Canvas(0.8, 1.1, 1.1),
        _ALT,
        M=controls.length(M, LENGTHS),
        B=controls.text("B, then Enter", B),
    )


def _draw_own_set(panels: list[Panel], M: int, B: str) -> str:
    words = re.findall(r"[^\s,;{}\[\]()]+", B.replace("−", "-"))
    wrong = [word for word in words if not re.fullmatch(r"[-+]?[0-9]{1,9}", word)]
    if wrong:
        notice(draw_set(panels[0], "the set A", np.zeros(0), M), "B was not read", REMOVED)
        return f"{wrong[0][:20]!r} is not a whole number of up to 9 digits. Type, say, 1, 5, 12."
    return _draw_spectra(panels, _symmetric(np.array(list(map(int, words)), int), M), M, 1)


def _draw_spectra(panels: list[Panel], A: Array, M: int, K: int) -> str:
    design, size = MaskDesign(np.ones((K, M)), A), len(A)
    note(draw_set(panels[0], "the set A", A, M), f"{size} shifts")
    top, u = max(size, 1), fourier_bias(A, M)
    eigenvalues = np.linalg.eigvalsh(adjacency_of(design).astype(float))[::-1]
    rest = np.abs(eigenvalues[1:]).max()

    limits = (-1.1 * top / M, 1.1 * top / M)
    ax = panels[1].plot(f"bias {u:.3f}", "frequency m", "Fourier coefficient", (-2, M + 1), limits)
    coefficients = indicator_spectrum(design._shifts, (M,)).real / M
    draw_stems(ax, np.arange(1, M), coefficients[1:], MODULATION)
    draw_stems(ax, np.zeros(1), coefficients[:1], TRUTH)
    ax.hlines([-u, u], 0, M, color=BOUND, linestyle="--", linewidth=1.2)

    gap = (eigenvalues[0] - rest) / (K * top)
    limits = (-1.1 * K * top, 1.1 * K * top)
    title = f"gap {abs(gap):.3f}"
    ax = panels[2].plot(title, "rank", "eigenvalue", (-0.03 * K * M, 1.02 * K * M), limits)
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
        f"From the eigenvalues, the gap is {abs(gap):.12f}. "
        f"From Lemma 5, 1 − ({M}/{size}) × bias = {abs(1 - M / size * u):.12f}.{fault}"
    )


def draws(*, M: int = 1024, c: float = 4.0, seed: int = 0) -> Explorer:
    """400 random sets against Lemma 6, Lemma 7 and Theorem 9."""
    return Explorer(
        _draw_draws,
        Canvas(1, 1, 1),
        "Histograms of the size of B, of its bias and of the gap, each with the paper's bound.",
        M=controls.length(M, (16, 32, 64, 128, 256, 512, 1024, 4096, 16384)),
        c=controls.density(c, (0.1, 0.5, 1.0, 2.0, 4.0, 9.0, 16.0, 36.0, 64.0, 144.0)),
        seed=seed,
    )


def _draw_draws(panels: list[Panel], M: int, c: float, seed: int) -> str:
    B = np.random.default_rng(seed).random((_DRAWS, M), np.float32) < inclusion_probability(M, c)
    negated = np.roll(B[:, ::-1], 1, axis=1)
    A = B | negated
    A[:, 0] = False

    def largest_sum(sets: Array) -> Array:
        return np.abs(scipy.fft.rfft(sets.astype(np.float32))[:, 1:]).max(axis=1)

    sizes = B.sum(axis=1) / (c * np.log(M))
    biases = largest_sum(B) / (np.sqrt(c) * np.log(M))
    gaps = (1 - largest_sum(A) / np.maximum(A.sum(axis=1), 1)) * A.any(axis=1)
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
        ax.text(
            0.5, 0.92, "no promise for c ≤ 36", transform=ax.transAxes, ha="center", color=BOUND
        )
    return (
        f"B ∩ −B is empty in {np.mean(~(B & negated).any(axis=1)):.0%} of the draws, 0 ∉ B in "
        f"{np.mean(~B[:, 0]):.0%}, |B| is in range in {np.mean(np.abs(sizes - 1) <= 0.5):.0%}, "
        f"and the bias is under its bound in {np.mean(biases <= 3):.0%}. The median gap is "
        f"{np.median(gaps):.2f}; {np.mean(gaps < 0.1):.0%} are below 0.1.{capped(M, c)}"
    )
