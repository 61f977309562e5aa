"""Lesson 01: what the phase carries, what one spectrum hides, and what masks add."""

from typing import Any

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.drawings import draw_circle, draw_image, draw_stems, draw_sum, label, note
from ..figures.style import BOUND, ESTIMATE, FAINT, REMOVED, SERIES, TRUTH
from ..signals import sample_image
from ._mechanism import Control, Layout, Panels, Pointing, explorer
from .shared import Draws

CHANGES = ("flip a root", "global phase", "shift", "conjugate reversal", "scramble the phases")
OBJECT = np.array([2, 3, 1.5, 2.5, 1, 2])
ROOTS = np.array([0.6, 1.7, 0.55]) * np.exp(1j * np.array([0.7, 2.6, -1.5]))
FLIPS = [n ^ (n >> 1) for n in range(8)]  # a bit for each root, and one bit changes at a time


@explorer(Layout(0.8, 1, 1.2, height=300, play=("m", 500)), m=Control("Frequency m", range(24)))
def far_field(panels: Panels, m: int = 2) -> str:
    """Six points of an object, their six waves as arrows from head to tail, and the intensity.

    One value of the power spectrum of Section 1 is the squared length of a sum of arrows.
    """
    M, t = 24, np.arange(len(OBJECT))
    ax = panels[0].plot("The object", "position t", "value", (-0.7, 5.7), (0, 3.3), xticks=t)
    ax.bar(t, OBJECT, 0.6, color=SERIES)
    waves = OBJECT * np.exp(-2j * np.pi * m * t / M)
    ax = draw_sum(panels[1], "Its waves, added as arrows", waves, SERIES)
    note(ax, f"the sum has length {abs(waves.sum()):.2f}", REMOVED)
    b = np.abs(np.fft.fft(OBJECT, M)) ** 2
    ax = panels[2].plot("The power spectrum", "frequency m", "intensity", (-1, M), (-5, 155))
    draw_stems(ax, np.arange(M), b, TRUTH)
    ax.plot(m, b[m], "o", color=REMOVED, markersize=11)
    return (
        f"From one point to the next, the arrow rotates {360 * m / M:g}° clockwise. The detector "
        f"records the squared length of the sum, {b[m]:.1f}, and not its direction."
    )


def look_alike(number: int) -> tuple[Array, Array]:
    """Some of ROOTS flipped through the circle, and the signal of norm 1 that has those roots."""
    flipped = FLIPS[number - 1] >> np.arange(len(ROOTS)) & 1
    roots = np.where(flipped, 1 / ROOTS.conj(), ROOTS)
    x = np.poly(roots)[::-1]
    return roots, x / np.linalg.norm(x)


def _flip_the_nearest(z: complex, values: dict[str, Any]) -> dict[str, Any]:
    root = int(np.abs(np.angle(z / ROOTS)).argmin())
    return {"number": 1 + FLIPS.index(FLIPS[values["number"] - 1] ^ (1 << root))}


@explorer(
    Layout(1, 0.9, 1.1, play=("number", 900), pointing=Pointing("click", _flip_the_nearest)),
    number=Control("Signal number", range(1, 9)),
)
def root_flip(panels: Panels, number: int = 2) -> str:
    """Three roots near the unit circle, the signal that has them, and its unchanging spectrum.

    Eight signals that the one power spectrum of Section 1 cannot tell apart.
    """
    M, t = 24, np.arange(4)
    (roots, x), (_, first) = look_alike(number), look_alike(1)
    ax = draw_circle(panels[0], "Click a root to flip it", 2)
    for root, colour in zip(roots, SERIES, strict=False):
        pair = np.array([root, 1 / root.conj()])
        ax.plot(pair.real, pair.imag, "o:", color=colour, markersize=11, markerfacecolor="white")
        ax.plot(root.real, root.imag, "o", color=colour, markersize=11)
    note(ax, "filled: a root; hollow: its flip")
    label(ax, 0.8, -1.1, "unit circle", BOUND)
    signal = panels[1].plot("The signal", "position t", "modulus", (-0.6, 3.6), (0, 1.25), xticks=t)
    signal.bar(t, np.abs(first), 0.7, color=FAINT, label="no. 1")
    signal.plot(t, np.abs(x), "o", color=ESTIMATE, markersize=9, label=f"no. {number}")
    signal.legend(loc="upper center", ncols=2)
    b, b_first = (np.abs(np.fft.fft(each, M)) ** 2 for each in (x, first))
    ax = panels[2].plot("Its power spectrum", "frequency m", "intensity", (-1, M), (0, 2))
    ax.bar(np.arange(M), b_first, 0.7, color=FAINT)
    ax.plot(b, "o", color=ESTIMATE, markersize=5)
    return (
        f"Signal {number} differs from signal 1 by {prlib.relative_error(x, first):.0%}, and its "
        f"power spectrum by {np.linalg.norm(b - b_first) / np.linalg.norm(b):.0%}."
    )


def swap_phases(pictures: list[Array], radius: float) -> tuple[Array, float]:
    """Two square pictures with their phases exchanged below `radius`, and the share exchanged."""
    spectra = np.fft.fft2(pictures)
    frequency = np.fft.fftfreq(len(pictures[0]), 1 / len(pictures[0]))
    swapped = np.hypot(frequency, frequency[:, None]) < radius
    phases = np.where(swapped, np.angle(spectra[::-1]), np.angle(spectra))
    return np.fft.ifft2(np.abs(spectra) * np.exp(1j * phases)).real, swapped.mean()


@explorer(
    Layout(1, 1, 1, 1, height=280),
    radius=Control("Swap up to the frequency", (0, 2, 4, 8, 16, 32, 64, 96)),
)
def phase_swap(panels: Panels, radius: int = 96) -> str:
    """Two pictures, and each one's Fourier moduli combined with the other's phases.

    Section 1's phase problem: exchange two pictures' Fourier phases below `radius`.
    """
    pictures = [sample_image("camera"), sample_image("cell")]
    hybrids, share = swap_phases(pictures, radius)
    for n, name in enumerate(("photograph", "cell")):
        other = f"{share:.1%} of phases swapped"
        draw_image(panels[n], f"The {name}", pictures[n], text="the original")
        draw_image(panels[2 + n], f"The {name}'s moduli", np.clip(hybrids[n], 0, 1), text=other)
    alike = [np.corrcoef(hybrids[0].ravel(), picture.ravel())[0, 1] for picture in pictures]
    return (
        f"The third picture's correlation (1 for a perfect likeness, 0 for none) is "
        f"{alike[0]:.2f} with the photograph, and {alike[1]:.2f} with the cell."
    )


def _changed(x: Array, change: str, rng: np.random.Generator) -> Array:
    match change:
        case "global phase":
            return -x
        case "shift":
            return np.roll(x, 9)
        case "conjugate reversal":
            return np.roll(x[::-1], 1).conj()
        case "scramble the phases":
            phases = np.exp(1j * np.angle(np.fft.fft(rng.standard_normal(len(x)))))
            return np.fft.ifft(np.fft.fft(x) * phases).real
    roots = np.roots(x[:8])
    farthest = np.isclose(np.abs(roots), np.abs(roots).max())  # a real root, or a conjugate pair
    flipped = np.poly(np.where(farthest, 1 / roots.conj(), roots)).real
    return np.pad(flipped * np.linalg.norm(x) / np.linalg.norm(flipped), (0, len(x) - 8))


def ambiguous_pair(M: int, change: str, strength: float, draws: Draws) -> tuple[Array, Array]:
    """A short signal and its changed form, and their spectra without and with a mask."""
    rng = draws.rng("signal")
    x = np.pad(np.append(0.4, rng.uniform(0.1, 2, 7)), (0, M - 8))
    mask = np.exp(1j * np.pi * strength * rng.uniform(-1, 1, M))
    pair = np.array([x, _changed(x, change, rng)])
    return pair, np.array([prlib.measure(signal, [np.ones(M), mask]) for signal in pair])


@explorer(
    Layout(1, 1, 1),
    change=Control("Change to the signal", CHANGES),
    strength=Control("Strength of the mask", (0.0, 0.1, 0.25, 0.5, 1.0)),
)
def ambiguities(
    panels: Panels, change: str = "flip a root", strength: float = 1.0, seed: int = 0
) -> str:
    """Two signals, their identical power spectra, and their spectra behind a mask.

    Change a signal so that its power spectrum stays, and then add a mask as in Section 1.
    """
    M = 24
    pair, spectra = ambiguous_pair(M, change, strength, Draws(seed))
    axes = [panels[0].plot("Two signals", "position t", "value", (-1, M), (-2.1, 2.7))]
    titles = ("Their spectra with no mask", "Their spectra behind the mask")
    for panel, title in zip(panels[1:], titles, strict=True):
        axes += [panel.plot(title, "frequency m", "intensity", (-1, M), (0.01, 300), log="y")]
    for ax, curves in zip(axes, [pair, spectra[:, 0], spectra[:, 1]], strict=True):
        ax.plot(curves[0], color=TRUTH, label="original")
        ax.plot(curves[1], "o", color=REMOVED, markersize=5, label="changed")
    axes[0].legend(loc="upper center", ncols=2)
    apart = np.linalg.norm(spectra[0] - spectra[1], axis=1) / np.linalg.norm(spectra[0], axis=1)
    return (
        f"Up to a global phase, the signals differ by {prlib.relative_error(*pair[::-1]):.0%}. "
        f"Their spectra differ by {apart[0]:.0%} with no mask, and by {apart[1]:.0%} behind it."
    )
