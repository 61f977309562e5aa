"""Lesson 03: the polarization identity, and the masks that measure it."""

from typing import Any

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.drawings import draw_circle, draw_stems, label, note
from ..figures.rings import Rings
from ..figures.sketches import arrows
from ..figures.style import ESTIMATE, FAINT, MODULATION, REMOVED, SERIES, TRUTH
from ..paper.design import OMEGA_POWERS, auxiliary_masks
from ..paper.measurement import coefficients
from ._mechanism import Control, Layout, Panels, Pointing, explorer
from .shared import Draws, signal_to_noise

_PHASE_TICKS = {-np.pi: "−π", 0: "0", np.pi: "π"}


def noisy_weights(v: complex, noise_var: float, draws: Draws) -> Array:
    """Equation 1 for u = 1 and this v, with 400 draws of the noise on its three intensities."""
    errors = np.sqrt(noise_var) * draws.rng().standard_normal((400, 3))
    return (np.abs(1 + OMEGA_POWERS.conj() * v) ** 2 + errors) @ OMEGA_POWERS / 3


def _move_v(z: complex, values: dict[str, Any]) -> dict[str, Any]:
    return {"angle": np.angle(z, deg=True), "size": abs(z)}


@explorer(
    Layout(1, 1, 1.15, pointing=Pointing("drag", _move_v)),
    angle=Control("Angle of v, in degrees", range(-175, 181, 5)),
    size=Control("Modulus |v|", (0.0, 0.02, *(n / 20 for n in range(1, 21)))),
    noise_var=(0.0, 0.001, 0.01, 0.1, 1.0),
)
def phasors(
    panels: Panels, angle: int = 30, size: float = 0.7, noise_var: float = 0.01, seed: int = 0
) -> str:
    """Two arrows u and v, their three sums, and the three intensities as points on a cosine.

    Equation 1: the phase of v relative to u = 1 from three noisy intensities, 400 times over.
    """
    v = size * np.exp(1j * np.radians(angle))
    w = noisy_weights(v, noise_var, Draws(seed))
    ax = draw_circle(panels[0], "Drag the tip of v", 1.2 + np.abs(w - v).max())  # room for the dots
    if noise_var:
        ax.plot(w.real, w.imag, ".", color=MODULATION, markersize=3)
        note(ax, "dots: 400 noisy estimates of ūv")
    arrows(ax, 0, [1, v], [TRUTH, REMOVED])
    ax.plot(v.real, v.imag, "o", color=REMOVED, markersize=17, fillstyle="none")
    label(ax, 1.05, -0.1, "u")
    label(ax, v.real, v.imag + 0.1 + min(0.3, noise_var**0.5), "v", REMOVED, "center")

    sums = 1 + OMEGA_POWERS.conj() * v
    ax = panels[1].bare("u plus v, rotated three ways", (-0.2, 2.2), (-1.2, 1.2))
    arrows(ax, [0, 1, 1, 1], [1, *sums], [TRUTH, *SERIES[:3]])
    note(ax, "dotted: the three sums")
    title = "The three intensities"
    labels = (title, "clockwise rotation of v, degrees", "squared length of the sum")
    cosine = panels[2].plot(*labels, (-20, 370), (0, 4.6), xticks=(0, 120, 240, 360))
    theta = np.linspace(0, 360, 91)
    cosine.plot(theta, np.abs(1 + np.exp(-1j * np.radians(theta)) * v) ** 2, color=FAINT)
    for r, total in enumerate(sums):
        ax.plot([0, total.real], [0, total.imag], ":", color=SERIES[r])
        cosine.plot([120 * r] * 2, [0, abs(total) ** 2], "o-", color=SERIES[r], markevery=[1])
        label(cosine, 120 * r, abs(total) ** 2 + 0.1, f" r = {r}", SERIES[r])

    if size == 0:
        return "With v = 0 the three intensities are equal, and there is no phase to find."
    if noise_var == 0:
        listed = ", ".join(f"{b:.2f}" for b in np.abs(sums) ** 2)
        found = 180 - round(180 - np.angle(w[0], deg=True)) % 360  # never -180
        return f"The intensities are {listed}. They give v the angle {found}°."
    spread = np.degrees(np.sqrt(np.mean(np.angle(w / v) ** 2)))
    predicted = np.degrees(np.sqrt(noise_var / 6) / size)
    return (
        f"{signal_to_noise(1 + size**2, noise_var)} The phase is off by {spread:.1f}° (root mean "
        f"square). The formula for small noise, σ / (√6 |u||v|), gives {predicted:.1f}°."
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
    Layout(1.1, 1, 1),
    a=Control("Shift a", range(1, 16)),
    k=Control("First mask k", range(3)),
    k2=Control("Second mask k′", range(3)),
    r=Control("Power r of ω", range(3)),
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
    ax = panels[0].plot(
        "The auxiliary mask", "position t", "modulus", (-1, M), (0, 2.1), xticks=ticks
    )
    fringes, fine = a + (k2 - k) / 3, np.linspace(0, M, 400)
    between = np.abs(1 + OMEGA_POWERS[r] * np.exp(2j * np.pi * fringes * fine / M))
    ax.plot(fine, between, color=FAINT, linewidth=1.2)
    draw_stems(ax, t, np.abs(mask), TRUTH)

    rings = Rings(panels[1], "The edges that it measures", 3, M)
    rings.edges(edges, MODULATION)
    rings.edges(edges[0], TRUTH, 2.5)
    rings.vertices(colour=FAINT, scale=0.4)  # a ring that this family does not touch stays faint
    rings.vertices(np.unique(edges))
    note(rings.ax, f"black: ({k}, 0) to ({k2}, {a})")

    labels = ("The phase on each edge", "frequency m", "relative phase")
    ax = panels[2].plot(*labels, (-1, M), (-3.5, 5.2), xticks=ticks, yticks=_PHASE_TICKS)
    ax.plot(np.angle(truth), "o", color=TRUTH, markersize=10, fillstyle="none", label="true")
    ax.plot(np.angle(w), ".", color=ESTIMATE, markersize=8, label="measured")
    ax.legend(loc="upper center", ncols=2)
    return (
        f"The gray curve has {fringes:.2f} fringes. The three masks r = 0, 1, 2 give the relative "
        f"phase from ({k}, m) to ({k2}, m + {a}) for every m at once. The largest error is "
        f"{np.abs(np.angle(w / truth)).max():.0e} radians."
    )
