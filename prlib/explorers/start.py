"""Lesson 00: the whole method at a glance."""

from ..figures.canvas import Canvas, Panel
from ..figures.panels import draw_errors, draw_set, draw_signal, note
from ..metrics import align_phase, relative_error
from ..recovery.reconstruction import reconstruct
from . import controls
from .explorer import Explorer
from .shared import capped, noisy, outcome, random_signal, raw_design


def pipeline(
    *, M: int = 64, K: int = 3, c: float = 2.0, noise_var: float = 0.1, seed: int = 0
) -> Explorer:
    """Measure a random signal with random masks, and recover it with `reconstruct`."""
    return Explorer(
        _draw_pipeline,
        Canvas(1.35, 1.05, 0.85),
        "A signal with its estimate, the error of each entry, and the set A on a circle.",
        M=controls.length(M),
        K=controls.vertex_masks(K),
        c=controls.density(c),
        noise_var=controls.noise(noise_var),
        seed=seed,
    )


def _draw_pipeline(
    panels: list[Panel], M: int, K: int, c: float, noise_var: float, seed: int
) -> str:
    x, design = random_signal(M, seed), raw_design(M, K, c, seed)
    result = reconstruct(noisy(x, design, noise_var, seed), design)
    estimate, error = align_phase(result.x, x), relative_error(result.x, x)

    draw_signal(panels[0], "recovered" if result.success else "not recovered", x, estimate)
    draw_errors(panels[1], f"relative error {error:.2g}", x, estimate)
    ax = draw_set(panels[2], f"the set A: gap {design.spectral_gap:.2f}", design.modulations, M)
    note(ax, f"{len(design.modulations)} shifts, {design.n_masks} masks")
    return (
        f"{design.n_masks} masks, spectral gap {design.spectral_gap:.2f}, "
        f"relative error {error:.2g}. {outcome(result)}{capped(M, c)}"
    )
