"""Lesson 00: the whole method at a glance."""

import prlib

from .._core.arrays import Array
from ..figures.panels import draw_errors, draw_set, draw_signal, note
from ._mechanism import Layout, Panels, explorer
from .shared import Draws, capped, density, length, noise, outcome, vertex_masks

LENGTHS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)


def measure_and_recover(
    M: int, K: int, c: float, noise_var: float, draws: Draws
) -> tuple[Array, prlib.MaskDesign, prlib.Result]:
    x, design = draws.signal(M), draws.design(M, K, c)
    return x, design, prlib.reconstruct(draws.measure(x, design, noise_var), design)


@explorer(
    Layout(1.35, 1.05, 0.85), M=length(LENGTHS), K=vertex_masks(6), c=density(), noise_var=noise()
)
def pipeline(
    panels: Panels, M: int = 64, K: int = 3, c: float = 2.0, noise_var: float = 0.1, seed: int = 0
) -> str:
    """A signal with its estimate, the error of each entry, and the set A on a circle.

    Measure a random signal with Section 4's random masks, and recover it with `reconstruct`.
    """
    x, design, result = measure_and_recover(M, K, c, noise_var, Draws(seed))
    estimate = prlib.align_phase(result.x, x)
    error = prlib.relative_error(result.x, x)
    draw_signal(panels[0], "recovered" if result.success else "not recovered", x, estimate)
    draw_errors(panels[1], f"relative error {error:.2g}", x, estimate)
    ax = draw_set(panels[2], f"the set A: gap {design.spectral_gap:.2f}", design.modulations, M)
    note(ax, f"{len(design.modulations)} shifts, {design.n_masks} masks")
    return (
        f"{design.n_masks} masks, spectral gap {design.spectral_gap:.2f}, "
        f"relative error {error:.2g}. {outcome(result)}{capped(M, c)}"
    )
