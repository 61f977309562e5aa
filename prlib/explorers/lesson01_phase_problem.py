"""Lesson 01: what the phase carries, what one spectrum hides, and what masks add."""

import numpy as np

import prlib

from .._core.arrays import Array
from ..figures.panels import draw_image
from ..figures.style import ITERATIVE, REMOVED, TRUTH
from ..signals import sample_image, sample_signal
from ._mechanism import Control, Layout, Panels, explorer
from .shared import Draws, outcome

CHANGES = ("flip a root", "global phase", "shift", "conjugate reversal", "scramble the phases")


def swap_phases(pictures: list[Array], radius: float) -> tuple[Array, float]:
    """Two square pictures with their phases exchanged below `radius`, and the share exchanged."""
    spectra = np.fft.fft2(pictures)
    frequency = np.fft.fftfreq(len(pictures[0]), 1 / len(pictures[0]))
    swapped = np.hypot(frequency, frequency[:, None]) < radius
    phases = np.where(swapped, np.angle(spectra[::-1]), np.angle(spectra))
    return np.fft.ifft2(np.abs(spectra) * np.exp(1j * phases)).real, swapped.mean()


@explorer(
    Layout(1, 1, 1, 1, height=280),
    radius=Control("radius, of the swap", (0, 2, 4, 8, 16, 32, 64, 96)),
)
def phase_swap(panels: Panels, radius: int = 96) -> str:
    """Two pictures, and each one's Fourier magnitudes combined with the other's phases.

    Section 1's phase problem: exchange two pictures' Fourier phases below `radius`.
    """
    pictures = [sample_image("camera"), sample_image("cell")]
    hybrids, share = swap_phases(pictures, radius)
    for n, name in enumerate(("camera", "cell")):
        draw_image(panels[n], name, pictures[n])
        draw_image(panels[2 + n], f"{name}, phases swapped", np.clip(hybrids[n], 0, 1))
    alike = [np.corrcoef(hybrids[0].ravel(), picture.ravel())[0, 1] for picture in pictures]
    return (
        f"{share:.1%} of the phases are swapped. The third picture has correlation "
        f"{alike[0]:.2f} with camera, whose magnitudes it keeps, and {alike[1]:.2f} with cell."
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
    change=CHANGES,
    strength=Control("strength, of the mask", (0.0, 0.1, 0.25, 0.5, 1.0)),
)
def ambiguities(
    panels: Panels, change: str = "flip a root", strength: float = 1.0, seed: int = 0
) -> str:
    """Two signals, their identical power spectra, and their spectra behind a mask.

    Change a signal so that its power spectrum stays, and then add a mask as in Section 1.
    """
    M = 24
    pair, spectra = ambiguous_pair(M, change, strength, Draws(seed))
    axes = [panels[0].plot("two signals", "position t", "value", (-1, M), (-2.1, 2.7))]
    for panel, title in zip(panels[1:], ("with no mask", "behind the mask"), strict=True):
        axes += [panel.plot(title, "frequency m", "intensity", (-1, M), (0.01, 300), log="y")]
    for ax, curves in zip(axes, [pair, spectra[:, 0], spectra[:, 1]], strict=True):
        ax.plot(curves[0], color=TRUTH, label="x")
        ax.plot(curves[1], "o", color=REMOVED, markersize=5, label="changed")
    axes[0].legend(loc="upper center", ncols=2)
    apart = np.linalg.norm(spectra[0] - spectra[1], axis=1) / np.linalg.norm(spectra[0], axis=1)
    return (
        f"Up to a global phase, the signals differ by {prlib.relative_error(*pair[::-1]):.0%}. "
        f"Their spectra differ by {apart[0]:.0%} with no mask, and by {apart[1]:.0%} behind it."
    )


def alternate_projections(x: Array, n_masks: int, draws: Draws) -> prlib.BaselineResult:
    """Gerchberg-Saxton with one clear mask. The others have random phases."""
    D = np.exp(2j * np.pi * draws.rng().random((n_masks, *x.shape)))
    D[0] = 1
    b = prlib.measure(x, D)
    return prlib.gerchberg_saxton(b, D, noise_var=0, iterations=600, rng=draws.rng())


@explorer(Layout(1, 1, 1.5), masks=Control("masks, in all", range(1, 7)))
def stalling(panels: Panels, masks: int = 2, seed: int = 0) -> str:
    """A small image, the Gerchberg-Saxton estimate of it, and the misfit at each iteration.

    Gerchberg-Saxton on a small image: a local search, without the guarantee of Theorem 10.
    """
    x = sample_signal("specimen", (32, 32))
    result = alternate_projections(x, masks, Draws(seed))
    error = prlib.relative_error(result.x, x)
    draw_image(panels[0], "magnitude of x", x)
    draw_image(panels[1], f"estimate: error {error:.2g}", prlib.align_phase(result.x, x), like=x)
    ax = panels[2].plot("", "iteration", "misfit to the data", (0.8, 700), (1e-17, 10), log="xy")
    steps = np.arange(1, result.iterations + 1)
    ax.plot(steps, np.maximum(result.history, 3e-17), ".-", color=ITERATIVE, markersize=5)
    return f"Relative error {error:.2g} after {result.iterations} iterations. {outcome(result)}"
