"""Lesson 09: the eigenvalues of PhaseLift's solution, and a race between the methods."""

from collections.abc import Callable

import numpy as np

from ..baselines.lifting import phaselift
from ..design.vertex_masks import gaussian_masks
from ..experiments.trials import Trial
from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_signal, draw_stems, notice
from ..figures.style import BOUND, METHOD_COLOURS, PHASELIFT
from ..metrics import align_phase, relative_error
from ..recovery.cramer_rao import cramer_rao_bound
from ..signals import sample_signal
from . import controls
from .explorer import Explorer
from .shared import MASK_STREAM, SIGNAL_STREAM, capped, noisy, outcome

RUNNERS = ("polarization", "reconstruct", "phaselift", "wirtinger_flow")


def lifted(*, masks: int = 3, reweight: int = 0, noise_var: float = 0.0, seed: int = 1) -> Explorer:
    """PhaseLift in cvxpy, on a real signal of length 16 and a few Gaussian masks."""
    return Explorer(
        _draw_lifted,
        Canvas(1, 1.2),
        "The eigenvalues of the matrix that PhaseLift finds, and the signal read from it.",
        masks=controls.slider("masks, Gaussian", (1, 2, 3, 4, 5, 6, 8, 12), masks),
        reweight=controls.slider("reweight, rounds", range(7), reweight),
        noise_var=controls.noise(noise_var, (0.0, 0.01, 0.1, 1.0, 100.0)),
        seed=seed,
    )


def _draw_lifted(
    panels: list[Panel], masks: int, reweight: int, noise_var: float, seed: int
) -> str:
    x = sample_signal("real", 16, rng=[seed, SIGNAL_STREAM])
    D = gaussian_masks(16, masks, rng=[seed, MASK_STREAM])
    b = noisy(x, D, noise_var, seed)
    result = phaselift(b, D, noise_var=noise_var, reweight=reweight, iterations=2500)
    error, energy = relative_error(result.x, x), x @ x

    ax = panels[0].plot(
        f"trace {result.eigenvalues.sum():.1f}, against ‖x‖² = {energy:.1f}",
        "rank",
        "eigenvalue of X / ‖x‖²",
        (0, 17),
        (1e-8, 10),
        log="y",
        xticks=(1, 4, 8, 12, 16),
    )
    shares = np.clip(result.eigenvalues / energy, 1.5e-8, 8)
    draw_stems(ax, np.arange(1, len(shares) + 1), shares, PHASELIFT, 1e-8)
    draw_signal(panels[1], f"relative error {error:.2g}", x, align_phase(result.x, x), PHASELIFT)
    return outcome(result)


def race(
    *,
    M: int = 64,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 0.1,
    masks: str = "same",
    seed: int = 4,
) -> Explorer:
    """Four methods on one signal. `masks` is what PhaseLift gets; the others get the design."""
    return Explorer(
        _draw_race,
        Canvas(1, 1),
        "The error and the run time of four methods on one signal.",
        M=controls.length(M, (8, 16, 32, 64, 128, 256)),
        K=controls.vertex_masks(K, 4),
        c=controls.density(c, (0.1, 0.5, 1.0, 1.5, 2.0, 3.0)),
        noise_var=controls.noise(noise_var, (0.0, 0.01, 0.1, 1.0, 10.0, 100.0, 1e4)),
        masks=controls.menu("masks", ("vertex", "same", "random"), masks),
        seed=seed,
        button="Run the race",
    )


def _draw_race(
    panels: list[Panel],
    M: int,
    K: int,
    c: float,
    noise_var: float,
    masks: str,
    seed: int,
    progress: Callable[[float], None] | None,
) -> str:
    trial = Trial(M, 0, K, c, min_gap=0, seed=seed)
    design = trial.design
    floor = 1e-6 if noise_var else 1e-17
    names = {float(n): name.replace("_", "\n") for n, name in enumerate(RUNNERS)}
    errors, times = (
        panel.plot(title, "", label, (-0.5, 3.5), limits, log="y", xticks=names)
        for panel, title, label, limits in (
            (
                panels[0],
                f"M = {M}, σ² = {noise_var:g}, draw {seed}",
                "relative error",
                (floor, 1e3),
            ),
            (panels[1], f"K = {K}, c = {c:g}, PhaseLift on “{masks}”", "seconds", (1e-3, 200)),
        )
    )
    summary = (
        f"The design has {design.n_masks} masks and gap {design.spectral_gap:.2f}; PhaseLift gets "
        f"{K if masks == 'vertex' else design.n_masks}.{capped(M, c)}"
    )
    if progress is None:
        notice(errors, "press “Run the race”")
        return summary
    for place, method in enumerate(RUNNERS):
        result, _ = trial.solve(method, masks if method == "phaselift" else "same", noise_var)
        error, colour = relative_error(result.x, trial.x), METHOD_COLOURS[method]
        bar = errors.bar(place, np.clip(error, 2 * floor, 10), 0.7, color=colour)
        errors.bar_label(
            bar, [f"{error:.2g}" if result.success else f"{error:.2g}, failed"], size=10
        )
        bar = times.bar(place, np.clip(result.seconds, 1.2e-3, 80), 0.7, color=colour)
        times.bar_label(bar, [f"{result.seconds:.2g}"], size=10)
        if not result.success:
            summary += f" {method}: {result.message.split('. ')[0].rstrip('.')}."
        progress((place + 1) / len(RUNNERS))
    if 0 < (bound := cramer_rao_bound(trial.x, design, noise_var)) < 10:
        errors.axhline(bound, color=BOUND, linestyle="--", label="bound for the design")
        errors.legend(loc="upper center")
    return summary
