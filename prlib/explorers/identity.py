"""Lesson 03: the polarization identity, and the masks that measure it."""

import numpy as np

from ..design.mask_design import OMEGA_POWERS, MaskDesign
from ..design.vertex_masks import vandermonde_masks
from ..figures.canvas import Canvas, Panel
from ..figures.panels import PHASE_TICKS, colour_key, draw_arrow, draw_stems, note
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, PHASE_MAP, SERIES, TRUTH
from ..measurement import measure
from ..recovery.graph import edge_weights
from . import controls
from .explorer import Explorer
from .shared import random_signal


def phasors(
    *, angle: int = 30, size: float = 0.7, noise_var: float = 0.01, seed: int = 0
) -> Explorer:
    """Find the phase of v relative to u = 1 from three noisy intensities, 400 times over."""
    return Explorer(
        _draw_phasors,
        Canvas(1, 1.2, 1),
        "Three sums of two phasors, their intensities on a cosine, and a cloud of estimates.",
        angle=controls.slider("angle, of v in degrees", range(-165, 181, 15), angle),
        size=controls.slider("size, |v|", (0.0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0), size),
        noise_var=controls.noise(noise_var, (0.0, 0.001, 0.01, 0.1, 1.0)),
        seed=seed,
    )


def _draw_phasors(panels: list[Panel], angle: int, size: float, noise_var: float, seed: int) -> str:
    v = size * np.exp(1j * np.radians(angle))
    sums = 1 + OMEGA_POWERS.conj() * v
    noise = np.sqrt(noise_var) * np.random.default_rng(seed).standard_normal((400, 3))
    w = (np.abs(sums) ** 2 + noise) @ OMEGA_POWERS / 3

    ax = panels[0].bare("u + ω⁻ʳ v", (-0.2, 2.2), (-1.2, 1.2))
    draw_arrow(ax, 0j, 1 + 0j, TRUTH)
    ax.text(0.3, -0.17, "u")
    bars = panels[1].plot(
        "three samples of a cosine",
        "θ in degrees",
        "|u + exp(−iθ) v|²",
        (-20, 380),
        (0, 4.3),
        xticks=(0, 120, 240, 360),
    )
    theta = np.linspace(0, 360, 91)
    bars.plot(theta, np.abs(1 + np.exp(-1j * np.radians(theta)) * v) ** 2, color=FAINT)
    for r, total in enumerate(sums):
        draw_arrow(ax, 1 + 0j, total, SERIES[r])
        ax.plot([0, total.real], [0, total.imag], ":", color=SERIES[r], label=f"r = {r}")
        bars.plot([120 * r] * 2, [0, abs(total) ** 2], "o-", color=SERIES[r], markevery=[1])
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3)

    ax = panels[2].bare("400 noisy estimates of ūv", (-1.3, 1.3), (-1.3, 1.3))
    ax.plot([-1.3, 1.3, np.nan, 0, 0], [0, 0, np.nan, -1.3, 1.3], color=FAINT, linewidth=1)
    ax.plot(w.real, w.imag, ".", color=MODULATION, markersize=3, alpha=0.6)
    draw_arrow(ax, 0j, v, TRUTH, 1.5)
    note(ax, "the complex plane")
    if size == 0:
        return "With v = 0 the three intensities are equal, and there is no phase to find."
    spread = np.degrees(np.sqrt(np.mean(np.angle(w / v) ** 2)))
    predicted = np.degrees(np.sqrt(noise_var / 6) / size)
    return (
        f"The phase is off by {spread:.1f}° (root mean square). "
        f"The small-noise formula σ / (√6 |u||v|) gives {predicted:.1f}°."
    )


def modulation(*, a: int = 3, k: int = 1, k2: int = 0, r: int = 0) -> Explorer:
    """One auxiliary mask D_k + ω^r E^a D_k2, and the M edges that its triple measures."""
    return Explorer(
        _draw_modulation,
        Canvas(1.15, 0.95, 1.1),
        "An auxiliary mask, the edges that it measures, and the relative phase on each edge.",
        a=controls.slider("a, shift", range(1, 16), a),
        k=controls.slider("k, first mask", range(3), k),
        k2=controls.slider("k2, second mask k′", range(3), k2),
        r=controls.slider("r, power of ω", range(3), r),
    )


def _draw_modulation(panels: list[Panel], a: int, k: int, k2: int, r: int) -> str:
    M, m = 16, np.arange(16)
    D, x = vandermonde_masks(M, 3), random_signal(M, 0)
    design = MaskDesign(D, sorted({a, M - a}))
    i, j = k * M + m, k2 * M + (m + a) % M
    w = edge_weights(measure(x, design), design).matrix()[i, j]
    y = np.fft.fft(D.conj() * x).ravel()
    mask = D[k] + OMEGA_POWERS[r] * np.exp(2j * np.pi * a * m / M) * D[k2]

    title = "the mask (colour: its phase)"
    ax = panels[0].plot(title, "position t", "modulus", (-1, M), (0, 2.6), xticks=range(0, M, 5))
    draw_stems(ax, m, np.abs(mask), BOUND)
    ax.scatter(
        m,
        np.abs(mask),
        70,
        np.angle(mask),
        zorder=3,
        cmap=PHASE_MAP,
        vmin=-np.pi,
        vmax=np.pi,
        edgecolors=TRUTH,
    )
    colour_key(ax, PHASE_MAP, "−π", "π", height=0.94)

    rings = Rings(panels[1], "the edges that it measures", 3, M)
    rings.edges(np.column_stack([i, j]), MODULATION)
    rings.edges(np.array([i[0], j[0]]), TRUTH, 2.5)
    rings.vertices()
    note(rings.ax, f"black: ({k}, 0) to ({k2}, {a})")

    ax = panels[2].plot(
        "",
        "frequency m",
        "relative phase",
        (-1, M),
        (-3.5, 5.2),
        xticks=range(0, M, 5),
        yticks=PHASE_TICKS,
    )
    truth = y[i].conj() * y[j]
    ax.plot(np.angle(truth), "o", color=TRUTH, markersize=10, fillstyle="none", label="true")
    ax.plot(np.angle(w), ".", color=ESTIMATE, markersize=8, label="measured")
    ax.legend(loc="upper center", ncols=2)
    return (
        f"The three masks r = 0, 1, 2 give the relative phase from ({k}, m) to ({k2}, m + {a}) "
        f"for every m at once. The largest error is {np.abs(np.angle(w / truth)).max():.0e} rad."
    )
