"""Lesson 08: a tree against a vote, and the error against the noise."""

import numpy as np

from .._fourier import phase
from ..figures.canvas import Canvas, Panel
from ..figures.style import BOUND, ESTIMATE, POLARIZATION, REMOVED, TRUTH
from ..metrics import align_phase, relative_error
from ..recovery.cramer_rao import cramer_rao_bound
from ..recovery.graph import edge_weights
from ..recovery.propagation import propagate_phases
from ..recovery.reconstruction import reconstruct
from ..recovery.section4 import polarization
from ..recovery.synchronization import synchronize
from . import controls
from .explorer import Explorer
from .shared import breadth_first, capped, noisy, random_signal, raw_design

LENGTHS = (8, 16, 32, 48, 64, 96, 128)
DENSITIES = (0.1, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
_NOISES = np.array([1e-2, 1, 1e2, 1e4])


def tree_or_vote(
    *, noise_var: float = 100.0, M: int = 64, K: int = 3, c: float = 1.0, seed: int = 0
) -> Explorer:
    """The phase error of every vertex, by two kinds of tree and by Algorithm 3."""
    return Explorer(
        _draw_tree_or_vote,
        Canvas(1, 1, 1),
        "Each vertex's phase error against its size, for two trees and for the eigenvector.",
        noise_var=controls.noise(noise_var, (0.0, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4, 1e6)),
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c, DENSITIES),
        seed=seed,
    )


def _draw_tree_or_vote(
    panels: list[Panel], noise_var: float, M: int, K: int, c: float, seed: int
) -> str:
    design, x = raw_design(M, K, c, seed), random_signal(M, seed)
    graph = edge_weights(noisy(x, design, noise_var, seed), design)
    y = np.fft.fft(design.vertex_masks * x).ravel()
    _, depth, first_found = breadth_first(graph)
    methods = {
        "any tree": (first_found, TRUTH),
        "strongest tree": (propagate_phases(graph).ravel(), ESTIMATE),
        "Algorithm 3": (synchronize(graph).ravel(), POLARIZATION),
    }
    errors = {
        name: np.degrees(np.angle(align_phase(phases, phase(y)) / y))
        for name, (phases, _) in methods.items()
    }
    top = 1.1 * max(0.01, np.quantile(np.abs(errors["any tree"]), 0.98))
    size = np.abs(y) / np.sqrt(np.mean(np.abs(y) ** 2))
    rms = {name: f"{np.sqrt(np.mean((size * each) ** 2)):.1f}°" for name, each in errors.items()}
    for panel, (name, (_, colour)) in zip(panels, methods.items(), strict=True):
        title = f"{name}: {rms[name]}"
        ax = panel.plot(title, "|y| / typical |y|", "phase error, degrees", (0, 3), (-top, top))
        ax.plot(
            np.minimum(size, 2.97),
            np.clip(errors[name], -0.98 * top, 0.98 * top),
            ".",
            color=colour,
            markersize=5,
        )
    apart = " The graph is disconnected, so no method can tie its parts: raise c."
    return (
        f"Phase error, weighted by |y|: {', '.join(f'{n} {e}' for n, e in rms.items())}. "
        "Dots at the edge lie beyond it."
        f"{apart if np.isinf(depth).any() else ''}{capped(M, c)}"
    )


def error_against_noise(*, M: int = 32, K: int = 3, c: float = 2.0, seed: int = 0) -> Explorer:
    """Both solvers and the Cramér-Rao bound, on one signal at four levels of noise."""
    return Explorer(
        _draw_error_against_noise,
        Canvas(1),
        "The errors of polarization and reconstruct against the noise, with the bound.",
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c, DENSITIES),
        seed=seed,
    )


def _draw_error_against_noise(panels: list[Panel], M: int, K: int, c: float, seed: int) -> str:
    design, x = raw_design(M, K, c, seed), random_signal(M, seed)
    data = [noisy(x, design, noise_var, seed) for noise_var in _NOISES]
    bound = cramer_rao_bound(x, design, 1)
    ax = panels[0].plot("", "noise variance σ²", "relative error", (5e-3, 2e4), (1e-5, 5), log="xy")
    readings, failures = [], []
    for solver, colour in ((polarization, POLARIZATION), (reconstruct, ESTIMATE)):
        results = [solver(b, design) for b in data]
        errors = np.array([relative_error(result.x, x) for result in results])
        failed = np.array([not result.success for result in results])
        ax.plot(_NOISES, np.minimum(errors, 3), "o-", color=colour, label=solver.__name__)
        failures += list(zip(_NOISES[failed], np.minimum(errors[failed], 3), strict=True))
        readings += [f"{solver.__name__} {errors[1]:.2g}"]
    ax.plot(_NOISES, bound * np.sqrt(_NOISES), "--", color=BOUND, label="Cramér-Rao bound")
    marks = np.reshape(failures, (-1, 2)).T
    ax.plot(*marks, "x", color=REMOVED, markersize=13, markeredgewidth=2, label="reported failure")
    ax.legend(loc="lower right")
    cause = "" if design.spectral_gap >= 0.1 else " With so small a gap, expect failures: raise c."
    return (
        f"{design.n_masks} masks, gap {design.spectral_gap:.2f}. Errors at σ² = 1: "
        f"{', '.join(readings)}, bound {bound:.2g}.{cause}{capped(M, c)}"
    )
