"""Lesson 01: what the phase carries, what one spectrum hides, and what masks add."""

import numpy as np

from .._checks import Array
from ..baselines.projections import gerchberg_saxton
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_image
from ..figures.style import ITERATIVE, REMOVED, TRUTH
from ..measurement import measure
from ..metrics import align_phase, relative_error
from ..signals import sample_image, sample_signal
from . import controls
from .explorer import Explorer
from .shared import MASK_STREAM, SIGNAL_STREAM, outcome

CHANGES = ("flip a root", "global phase", "shift", "conjugate reversal", "scramble the phases")


def phase_swap(*, radius: int = 96) -> Explorer:
    """Exchange the Fourier phases of two pictures, at the frequencies below `radius`."""
    return Explorer(
        _draw_phase_swap,
        Canvas(1, 1, 1, 1, height=280),
        "Two pictures, and each one's Fourier magnitudes combined with the other's phases.",
        radius=controls.slider("radius, of the swap", (0, 2, 4, 8, 16, 32, 64, 96), radius),
    )


def _draw_phase_swap(panels: list[Panel], radius: int) -> str:
    pictures = {"camera": sample_image("camera"), "cell": sample_image("cell")}
    spectra = np.fft.fft2(list(pictures.values()))
    frequency = np.fft.fftfreq(128, 1 / 128)
    swapped = np.hypot(frequency, frequency[:, None]) < radius
    phases = np.where(swapped, np.angle(spectra[::-1]), np.angle(spectra))
    hybrids = np.fft.ifft2(np.abs(spectra) * np.exp(1j * phases)).real
    for n, (name, picture) in enumerate(pictures.items()):
        draw_image(panels[n], name, picture)
        draw_image(panels[2 + n], f"{name}, phases swapped", np.clip(hybrids[n], 0, 1))
    alike = [np.corrcoef(hybrids[0].ravel(), p.ravel())[0, 1] for p in pictures.values()]
    return (
        f"{swapped.mean():.1%} of the phases are swapped. The third picture has correlation "
        f"{alike[0]:.2f} with camera, whose magnitudes it keeps, and {alike[1]:.2f} with cell."
    )


def ambiguities(*, change: str = "flip a root", strength: float = 1.0, seed: int = 0) -> Explorer:
    """Change a signal in a way that its power spectrum cannot see, and then add a mask."""
    return Explorer(
        _draw_ambiguities,
        Canvas(1, 1, 1),
        "Two signals, their identical power spectra, and their spectra behind a mask.",
        change=controls.menu("change", CHANGES, change),
        strength=controls.slider("strength, of the mask", (0.0, 0.1, 0.25, 0.5, 1.0), strength),
        seed=seed,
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
            turns = np.exp(1j * np.angle(np.fft.fft(rng.standard_normal(len(x)))))
            return np.fft.ifft(np.fft.fft(x) * turns).real
    roots = np.roots(x[:8])
    farthest = np.isclose(np.abs(roots), np.abs(roots).max())  # a real root, or a conjugate pair
    flipped = np.poly(np.where(farthest, 1 / roots.conj(), roots)).real
    return np.pad(flipped * np.linalg.norm(x) / np.linalg.norm(flipped), (0, len(x) - 8))


def _draw_ambiguities(panels: list[Panel], change: str, strength: float, seed: int) -> str:
    rng, M = np.random.default_rng([seed, SIGNAL_STREAM]), 24
    x = np.pad(np.append(0.4, rng.uniform(0.1, 2, 7)), (0, M - 8))
    mask = np.exp(1j * np.pi * strength * rng.uniform(-1, 1, M))
    other = _changed(x, change, rng)
    spectra = np.array([measure(signal, [np.ones(M), mask]) for signal in (x, other)])

    axes = [panels[0].plot("two signals", "position t", "value", (-1, M), (-2.1, 2.7))]
    for panel, title in zip(panels[1:], ("with no mask", "behind the mask"), strict=True):
        axes += [panel.plot(title, "frequency m", "intensity", (-1, M), (0.01, 300), log="y")]
    for ax, pair in zip(axes, [np.array([x, other]), spectra[:, 0], spectra[:, 1]], strict=True):
        ax.plot(pair[0], color=TRUTH, label="x")
        ax.plot(pair[1], "o", color=REMOVED, markersize=5, label="changed")
    axes[0].legend(loc="upper center", ncols=2)
    apart = np.linalg.norm(spectra[0] - spectra[1], axis=1) / np.linalg.norm(spectra[0], axis=1)
    return (
        f"Up to a global phase, the signals differ by {relative_error(other, x):.0%}. "
        f"Their spectra differ by {apart[0]:.0%} with no mask, and by {apart[1]:.0%} behind it."
    )


def stalling(*, masks: int = 2, seed: int = 0) -> Explorer:
    """Gerchberg-Saxton on a small image. The first mask is clear; the others are random."""
    return Explorer(
        _draw_stalling,
        Canvas(1, 1, 1.5),
        "A small image, the Gerchberg-Saxton estimate of it, and the misfit at each iteration.",
        masks=controls.slider("masks, in all", range(1, 7), masks),
        seed=seed,
    )


def _draw_stalling(panels: list[Panel], masks: int, seed: int) -> str:
    x = sample_signal("specimen", (32, 32))
    D = np.exp(2j * np.pi * np.random.default_rng([seed, MASK_STREAM]).random((masks, 32, 32)))
    D[0] = 1
    result = gerchberg_saxton(measure(x, D), D, noise_var=0, iterations=600, rng=seed)
    error = relative_error(result.x, x)

    draw_image(panels[0], "magnitude of x", x)
    draw_image(panels[1], f"estimate: error {error:.2g}", align_phase(result.x, x), like=x)
    ax = panels[2].plot("", "iteration", "misfit to the data", (0.8, 700), (1e-17, 10), log="xy")
    steps = np.arange(1, result.iterations + 1)
    ax.plot(steps, np.maximum(result.history, 3e-17), ".-", color=ITERATIVE, markersize=5)
    return f"Relative error {error:.2g} after {result.iterations} iterations. {outcome(result)}"
