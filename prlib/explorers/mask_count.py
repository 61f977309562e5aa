"""Lesson 06: the theorems' mask counts, the certificate's, and what no count can promise."""

import math
from functools import lru_cache

import numpy as np

from ..design.certificate import certified_design, certify, needed_gap
from ..design.mask_design import MaskDesign
from ..design.modulations import indicator_spectrum
from ..design.search import search_modulations
from ..design.vertex_masks import gaussian_masks
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_stems
from ..figures.style import BOUND, ESTIMATE, MODULATION, REMOVED, SERIES, TRUTH
from ..measurement import measure
from ..metrics import relative_error
from ..signals import twin_signals
from . import controls
from .explorer import Explorer

WIDTHS = (2, 4, 8, 12, 16, 20, 24, 28, 32)
_certified = lru_cache(maxsize=64)(certified_design)


def lower_bound(*, gap: float = 0.5) -> Explorer:
    """The smallest sets that a quick search finds, against Theorem 11."""
    return Explorer(
        _draw_lower_bound,
        Canvas(1),
        "The size of searched sets against M, on a logarithmic axis, above Theorem 11's bound.",
        gap=controls.slider("gap, the ε asked for", (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7), gap),
    )


def _draw_lower_bound(panels: list[Panel], gap: float) -> str:
    lengths = 2 ** np.arange(4, 13)
    found = [len(search_modulations(M, gap, swaps=60, rng=0)) for M in lengths.tolist()]
    least = np.log(lengths) / (2 + np.log(1 / gap))
    ax = panels[0].plot("", "M", "|A|", (13, 5000), (0, 1.25 * max(found)), log="x", xticks=lengths)
    ax.plot(lengths, found, "o-", color=MODULATION, label=f"found by search, with gap ≥ {gap:g}")
    ax.plot(lengths, least, "--", color=BOUND, label="Theorem 11: no set lies below")
    ax.legend(loc="upper left")
    return (
        f"At M = 4096 the search needs {found[-1]} shifts, or {found[-1] / np.log(4096):.1f} "
        f"log M. Theorem 11 demands at least {least[-1]:.1f}."
    )


def certificate(*, M: int = 1024, K: int = 3, seed: int = 0) -> Explorer:
    """A certified design, and its number of masks beside the bound in Theorem 10's proof."""
    return Explorer(
        _draw_certificate,
        Canvas(1.3, 1),
        "The eigenvalues of a certified design inside the allowed band, and two mask counts.",
        M=controls.length(M, (8, 16, 32, 64, 128, 256, 512, 1024, 2048)),
        K=controls.slider("K, vertex masks", range(3, 17), K),
        seed=seed,
    )


def _draw_certificate(panels: list[Panel], M: int, K: int, seed: int) -> str:
    design = _certified(M, K, rng=seed)
    size, allowed = len(design.modulations), 1 - needed_gap(K)
    ax = panels[0].plot(
        f"{size} shifts keep them in the band",
        "frequency m",
        "eigenvalue / degree",
        (-0.02 * M, 0.52 * M),
        (-1.05, 1.1),
    )
    ax.axhspan(-allowed, allowed, color=MODULATION, alpha=0.2, linewidth=0)
    values = indicator_spectrum(design._shifts, (M,)).real[: M // 2 + 1] / size
    ax.plot(np.arange(1, len(values)), values[1:], ".", color=ESTIMATE, markersize=4 + 3 * (M < 99))
    draw_stems(ax, np.zeros(1), values[:1], TRUTH)

    proof_K = K if K > 6 else 12  # the paper's argument needs K > 6
    c = (1 / 6 - 1 / proof_K) ** -2
    counts = [design.n_masks, proof_K + 9 * math.comb(proof_K + 1, 2) * c * math.log(M)]
    names = {0.0: f"certificate\nK = {K}", 1.0: f"Theorem 10's proof\nK = {proof_K}"}
    ax = panels[1].plot("", "", "masks", (-0.6, 1.6), (10, 3e7), log="y", xticks=names)
    bars = ax.bar([0, 1], counts, 0.6, color=[ESTIMATE, BOUND])
    ax.bar_label(bars, [f"{count:,.0f}" for count in counts])
    return f"{design.n_masks} masks. {certify(design)}"


def twins(*, width: int = 32, masks: str = "Vandermonde") -> Explorer:
    """Two orthogonal signals whose intensities a certified design can barely tell apart."""
    return Explorer(
        _draw_twins,
        Canvas(1.2, 1),
        "The vertex coefficients of a signal with two bumps, and how little its twin differs.",
        width=controls.slider("width, of the bump", WIDTHS, width),
        masks=controls.menu("masks", ("Vandermonde", "Gaussian"), masks),
    )


@lru_cache(maxsize=2)
def _twin_design(masks: str) -> MaskDesign:
    design = _certified(512, 3, rng=0)
    if masks == "Vandermonde":
        return design
    return MaskDesign(gaussian_masks(512, 3, rng=0), design.modulations, lean=True)


@lru_cache(maxsize=64)
def _twin_difference(width: int, masks: str) -> float:
    b, other = (measure(x, _twin_design(masks)) for x in twin_signals(_twin_design(masks), width))
    return float(np.linalg.norm(b - other) / np.linalg.norm(b))


def _draw_twins(panels: list[Panel], width: int, masks: str) -> str:
    design = _twin_design(masks)
    x, twin = twin_signals(design, width)
    y = np.fft.fftshift(np.abs(np.fft.fft(design.vertex_masks[0].conj() * x)))
    shifts = (design.modulations + 256) % 512 - 256
    ax = panels[0].plot("", "frequency m", "|y| on ring 0", (-110, 110), (1e-17, 1e3), log="y")
    ax.plot(np.arange(-256, 256), np.maximum(y / y.max(), 1e-16), color=TRUTH, linewidth=1.2)
    ax.plot(shifts, np.full(len(shifts), 30), "v", color=MODULATION, markersize=5)
    ax.set_title("triangles: where edges from m = 0 land")

    ax = panels[1].plot(
        "", "width of the bump", "difference in the data", (0, 34), (1e-17, 1e3), log="y"
    )
    for name, colour in (("Vandermonde", SERIES[0]), ("Gaussian", SERIES[2])):
        ax.plot(WIDTHS, [_twin_difference(w, name) for w in WIDTHS], color=colour, label=name)
    difference = _twin_difference(width, masks)
    ax.plot(width, difference, "o", color=REMOVED, markersize=10)
    ax.legend(loc="lower left")
    return (
        f"The twins are a relative distance {relative_error(twin, x):.2f} apart, and their "
        f"intensities differ by {difference:.1g}. {certify(design)}"
    )
