"""Lesson 00: the whole method at a glance."""

import math

import prlib

from .._core.arrays import Array
from ..extensions.polarization import NEAR_BEST
from ..figures.drawings import draw_errors, draw_image, draw_set, draw_signal, note
from ..paper.section4 import section_4
from ._mechanism import Control, Layout, Panels, explorer
from .shared import DENSITIES, NOISES, Draws, capped, counted, outcome, signal_to_noise

LENGTHS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)


def recover_both_ways(
    side: int, K: int, c: float, noise_var: float, draws: Draws
) -> tuple[Array, Array, Array, prlib.Result]:
    """A square specimen, its intensities, Section 4's estimate, and the result of `reconstruct`."""
    x, design = draws.signal((side, side), "specimen"), draws.design((side, side), K, c)
    b = draws.measure(x, design, noise_var)
    return x, b, section_4(b, design, alpha=0.99, tau=0.1).x, prlib.reconstruct(b, design)


@explorer(
    Layout(1, 1, 1, 1, height=280, slow=True),
    M=Control("Number of pixels M", [side**2 for side in (16, 24, 32, 48, 64)]),
    K=Control("Basic masks K", range(1, 5)),
    c=Control("Comparisons c", (0.1, 0.3, 0.5, 1.0, 1.5, 2.0)),
    noise_var=(0.0, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8),
)
def picture_recovery(
    panels: Panels, M: int = 4096, K: int = 3, c: float = 1.0, noise_var: float = 1e5, seed: int = 8
) -> str:
    """A photograph, one of its speckled measurements, and two recoveries of the photograph.

    The method of Section 4, beside our refinement `reconstruct`, on the same intensities.
    """
    x, b, published, refined = recover_both_ways(math.isqrt(M), K, c, noise_var, Draws(seed))
    draw_image(panels[0], "The object", x, text=f"{len(x)} × {len(x)} pixels")
    exposure = f"one of {len(b)} exposures" if len(b) > 1 else "the only exposure"
    draw_image(panels[1], "What the detector sees", b[0], "log", text=exposure)
    estimates = {"The paper's method": published, "Our refinement": refined.x}
    for panel, (title, estimate) in zip(panels[2:], estimates.items(), strict=True):
        error = f"relative error {prlib.relative_error(estimate, x):.2g}"
        draw_image(panel, title, estimate, like=x, text=error if estimate.any() else "no estimate")
    # These warnings come from the data alone, as they would in a laboratory.
    agree = prlib.relative_error(published, refined.x) < NEAR_BEST
    warnings = [] if refined.success and agree else ["The paper's estimate cannot be trusted."]
    if not published.any():
        warnings = ["The paper's method has too few usable measurements."]
    if not refined.success:
        warnings.append("Our refinement cannot be trusted either.")
    return " ".join([signal_to_noise(b.mean(), noise_var), *warnings])


def measure_and_recover(
    M: int, K: int, c: float, noise_var: float, draws: Draws
) -> tuple[Array, prlib.MaskDesign, prlib.Result]:
    x, design = draws.signal(M), draws.design(M, K, c)
    return x, design, prlib.reconstruct(draws.measure(x, design, noise_var), design)


@explorer(
    Layout(1.35, 1.05, 0.85, slow=True),
    M=LENGTHS,
    K=range(1, 7),
    c=DENSITIES,
    noise_var=NOISES,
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
    draw_signal(panels[0], "Recovered" if result.success else "Not recovered", x, estimate)
    draw_errors(panels[1], f"Relative error {error:.2g}", x, estimate)
    ax = draw_set(panels[2], f"The set A: gap {design.spectral_gap:.2f}", design.modulations, M)
    masks = counted(design.n_masks, "mask")
    note(ax, f"{counted(len(design.modulations), 'shift')}, {masks}")
    return (
        f"{masks}, spectral gap {design.spectral_gap:.2f}, "
        f"relative error {error:.2g}. {outcome(result)}{capped(M, c)}"
    )
