"""Lesson 06: the theorems' mask counts, the certificate's, and what no count can promise."""

import math
from functools import lru_cache

import numpy as np

import prlib

from .._core.arrays import Array
from ..extensions.designs.certificate import needed_gap
from ..figures.drawings import draw_ranking, draw_stems, label
from ..figures.style import BOUND, ESTIMATE, MODULATION, POLARIZATION, TRUTH
from ..paper.design import with_random_masks
from ..paper.measurement import coefficients
from ..paper.modulations import indicator_spectrum
from ..signals import twin_signals
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws

WIDTHS = (2, 4, 8, 12, 16, 20, 24, 28, 32)


def set_sizes(lengths: Array, gap: float) -> tuple[list[int], Array]:
    """The size of A that a quick search finds for each M, and the least that Theorem 11 allows."""
    found = [len(prlib.search_modulations(M, gap, swaps=60, rng=0)) for M in lengths.tolist()]
    return found, np.log(lengths) / (2 + np.log(1 / gap))


@explorer(Layout(1), gap=Control("Gap ε asked for", (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)))
def lower_bound(panels: Panels, gap: float = 0.5) -> str:
    """The size of searched sets against M, on a logarithmic axis, above Theorem 11's bound.

    The smallest sets that a quick search finds, against Theorem 11.
    """
    lengths = 2 ** np.arange(4, 13)
    found, least = set_sizes(lengths, gap)
    labels = ("", "signal length M", "number of shifts |A|")
    ax = panels[0].plot(*labels, (13, 5000), (0, 1.25 * max(found)), log="x", xticks=lengths)
    ax.plot(lengths, found, "o-", color=MODULATION, label=f"found by search, with gap ≥ {gap:g}")
    ax.plot(lengths, least, "--", color=BOUND, label="Theorem 11: no set lies below")
    ax.legend(loc="upper left")
    return (
        f"At M = 4096 the search needs {found[-1]} shifts, or {found[-1] / np.log(4096):.1f} "
        f"log M. Theorem 11 demands at least {least[-1]:.1f} shifts."
    )


@lru_cache(maxsize=64)
def _certified(M: int, K: int, draws: Draws) -> prlib.MaskDesign:
    return prlib.certified_design(M, K, rng=draws.rng())


def theorem_10_count(M: int, K: int) -> float:
    """The masks that the proof of Theorem 10 allows, if so many shifts exist. It needs K > 6."""
    c = (1 / 6 - 1 / K) ** -2
    return K + 3 * math.comb(K + 1, 2) * min(3 * c * math.log(M), M - 1)


@explorer(
    Layout(1.3, 1, slow=True),
    M=(8, 16, 32, 64, 128, 256, 512, 1024, 2048),
    K=range(3, 17),
)
def certificate(panels: Panels, M: int = 1024, K: int = 3, seed: int = 0) -> str:
    """The eigenvalues of a certified design inside the allowed band, and three mask counts.

    A certified design, and its number of masks beside that of every shift, and Theorem 10's.
    """
    design = _certified(M, K, Draws(seed))
    size = len(design.modulations)
    allowed = 1 - needed_gap(K)
    title = f"{size} shifts keep the eigenvalues in the band"
    labels = (title, "frequency m", "eigenvalue / degree")
    ax = panels[0].plot(*labels, (-0.02 * M, 0.52 * M), (-1.05, 1.1))
    ax.axhspan(-allowed, allowed, color=MODULATION, alpha=0.2, linewidth=0)
    values = indicator_spectrum(design.modulations, (M,)).real[: M // 2 + 1] / size
    ax.plot(np.arange(1, len(values)), values[1:], ".", color=ESTIMATE, markersize=4 + 3 * (M < 99))
    draw_stems(ax, np.zeros(1), values[:1], TRUTH)

    proof_K = K if K > 6 else 12
    every_shift = K + 3 * (math.comb(K, 2) * (M - 1) + K * (M // 2))  # without duplicates
    counts = [
        (f"the certificate, K = {K}", design.n_masks, ESTIMATE),
        (f"every shift, K = {K}", every_shift, MODULATION),
        (f"Theorem 10, K = {proof_K}, at most", theorem_10_count(M, proof_K), BOUND),
    ]
    rows = [(f"{name}: {count:,.0f}", count, colour) for name, count, colour in counts]
    draw_ranking(panels[1], "Three counts of masks", "number of masks", rows, (30, 1e7))
    return f"{design.n_masks} masks. {prlib.certify(design)}"


@lru_cache(maxsize=2)
def _twin_design(masks: str) -> prlib.MaskDesign:
    design = _certified(512, 3, Draws(0))
    if masks == "Vandermonde":
        return design
    drawn = Draws(0).masks(512, 3)
    return with_random_masks(prlib.MaskDesign(drawn, design.modulations, lean=True))


@lru_cache(maxsize=64)
def twin_difference(width: int, masks: str) -> float:
    """The relative difference between the intensities of the two signals of `twin_signals`."""
    design = _twin_design(masks)
    b, other = (prlib.measure(x, design) for x in twin_signals(design, width))
    return float(np.linalg.norm(b - other) / max(np.linalg.norm(b), np.linalg.norm(other)))


@explorer(
    Layout(1.2, 1),
    width=Control("Width of the bump", WIDTHS),
    masks=Control("Vertex masks", ("Vandermonde", "Gaussian")),
)
def twins(panels: Panels, width: int = 32, masks: str = "Vandermonde") -> str:
    """The vertex coefficients of a signal with two bumps, and how little its look-alike differs.

    Theorem 10 is not stability: two orthogonal signals whose intensities barely differ.
    """
    design = _twin_design(masks)
    x, twin = twin_signals(design, width)
    y = np.fft.fftshift(np.abs(coefficients(x, design.vertex_masks[0])))
    shifts = (design.modulations + 256) % 512 - 256
    labels = ("The moduli on ring 0, for one signal", "frequency m", "|y| / largest |y|")
    decades_shown = 14 if masks == "Vandermonde" else 3  # under 14 is only rounding error
    headroom = 10 ** (decades_shown / 5)  # for the triangles
    ax = panels[0].plot(*labels, (-110, 110), (10.0**-decades_shown, headroom), log="y")
    ax.plot(np.arange(-256, 256), np.maximum(y / y.max(), 1e-16), color=TRUTH, linewidth=1.2)
    ax.plot(shifts, np.full(len(shifts), headroom**0.3), "v", color=MODULATION, markersize=6)
    label(ax, 0, headroom**0.5, "triangles: the neighbours of m = 0", ESTIMATE, "center")

    labels = ("How much the intensities differ", "width of the bump", "relative difference")
    ax = panels[1].plot(*labels, (0, 34), (1e-13, 10), log="y")
    for name, colour in (("Vandermonde", ESTIMATE), ("Gaussian", POLARIZATION)):
        differences = [twin_difference(w, name) for w in WIDTHS]
        ax.plot(WIDTHS, differences, color=colour, label=f"{name} masks")
    difference = twin_difference(width, masks)
    ax.plot(width, difference, "o", color=TRUTH, markersize=9)
    ax.legend(loc="lower left")
    error = prlib.relative_error(twin, x)
    return (
        f"Taking one signal for the other is a relative error of {error:.2f}. "
        f"Their intensities have a relative difference of {difference:.1g}. "
        f"{prlib.certify(design)}"
    )
