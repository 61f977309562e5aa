"""Lesson 03: the polarization identity, and the masks that measure it."""

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.panels import PHASE_TICKS, colour_key, draw_arrow, draw_stems, note
from ..figures.rings import Rings
from ..figures.style import BOUND, ESTIMATE, FAINT, MODULATION, PHASE_MAP, SERIES, TRUTH
from ..paper.design import OMEGA_POWERS, auxiliary_masks
from ..paper.measurement import coefficients
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws, noise


def noisy_weights(v: complex, noise_var: float, draws: Draws) -> Array:
    """Equation 1 for u = 1 and this v, with 400 draws of the noise on its three intensities."""
    errors = np.sqrt(noise_var) * draws.rng().standard_normal((400, 3))
    return (np.abs(1 + OMEGA_POWERS.conj() * v) ** 2 + errors) @ OMEGA_POWERS / 3


@explorer(
    Layout(1, 1.2, 1),
    angle=Control("angle, of v in degrees", range(-165, 181, 15)),
    size=Control("size, |v|", (0.0, 0.02, 0.05, 0.1, 0.2, 0.4, 0.7, 1.0)),
    noise_var=noise((0.0, 0.001, 0.01, 0.1, 1.0)),
)
def phasors(
    panels: Panels, angle: int = 30, size: float = 0.7, noise_var: float = 0.01, seed: int = 0
) -> str:
    """Three sums of two phasors, their intensities on a cosine, and a cloud of estimates.

    Equation 1: the phase of v relative to u = 1 from three noisy intensities, 400 times over.
    """
    v = size * np.exp(1j * np.radians(angle))
    w = noisy_weights(v, noise_var, Draws(seed))
    ax = panels[0].bare("u + ω⁻ʳ v", (-0.2, 2.2), (-1.2, 1.2))
    draw_arrow(ax, 0j, 1 + 0j, TRUTH)
    ax.text(0.3, -0.17, "u")
    labels = ("three samples of a cosine", "θ in degrees", "|u + exp(−iθ) v|²")
    bars = panels[1].plot(*labels, (-20, 380), (0, 4.3), xticks=(0, 120, 240, 360))
    theta = np.linspace(0, 360, 91)
    bars.plot(theta, np.abs(1 + np.exp(-1j * np.radians(theta)) * v) ** 2, color=FAINT)
    for r, total in enumerate(1 + OMEGA_POWERS.conj() * v):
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


def one_family(D: Array, k: int, k2: int, a: int) -> tuple[Array, Array, Array]:
    """The edges of the family (k, k2, a), their measured weights, and the true conj(y_i) y_j."""
    M = D.shape[1]
    x = Draws(0).signal(M)
    design = prlib.MaskDesign(D, sorted({a, M - a}))
    i = k * M + np.arange(M)
    j = k2 * M + (np.arange(M) + a) % M
    w = prlib.edge_weights(prlib.measure(x, design), design).matrix()[i, j]
    y = coefficients(x, D).ravel()
    return np.column_stack([i, j]), w, y[i].conj() * y[j]


@explorer(
    Layout(1.15, 0.95, 1.1),
    a=Control("a, shift", range(1, 16)),
    k=Control("k, first mask", range(3)),
    k2=Control("k2, second mask k′", range(3)),
    r=Control("r, power of ω", range(3)),
)
def modulation(panels: Panels, a: int = 3, k: int = 1, k2: int = 0, r: int = 0) -> str:
    """An auxiliary mask, the edges that it measures, and the relative phase on each edge.

    Lemma 3: one auxiliary mask D_k + ω^r E^a D_k2, and the M edges that its triple measures.
    """
    M = 16
    D = prlib.vandermonde_masks(M, 3)
    mask = auxiliary_masks(D, k, k2, np.array([a]))[r]
    edges, w, truth = one_family(D, k, k2, a)
    t, ticks = np.arange(M), range(0, M, 5)
    title = "the mask (colour: its phase)"
    ax = panels[0].plot(title, "position t", "modulus", (-1, M), (0, 2.6), xticks=ticks)
    draw_stems(ax, t, np.abs(mask), BOUND)
    scale: dict = {"cmap": PHASE_MAP, "vmin": -np.pi, "vmax": np.pi}
    ax.scatter(t, np.abs(mask), 70, np.angle(mask), zorder=3, edgecolors=TRUTH, **scale)
    colour_key(ax, PHASE_MAP, "−π", "π", height=0.94)

    rings = Rings(panels[1], "the edges that it measures", 3, M)
    rings.edges(edges, MODULATION)
    rings.edges(edges[0], TRUTH, 2.5)
    rings.vertices()
    note(rings.ax, f"black: ({k}, 0) to ({k2}, {a})")

    labels = ("", "frequency m", "relative phase")
    ax = panels[2].plot(*labels, (-1, M), (-3.5, 5.2), xticks=ticks, yticks=PHASE_TICKS)
    ax.plot(np.angle(truth), "o", color=TRUTH, markersize=10, fillstyle="none", label="true")
    ax.plot(np.angle(w), ".", color=ESTIMATE, markersize=8, label="measured")
    ax.legend(loc="upper center", ncols=2)
    return (
        f"The three masks r = 0, 1, 2 give the relative phase from ({k}, m) to ({k2}, m + {a}) "
        f"for every m at once. The largest error is {np.abs(np.angle(w / truth)).max():.0e} rad."
    )
