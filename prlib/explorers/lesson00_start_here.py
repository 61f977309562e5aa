"""Lesson 00: the whole method at a glance."""

import math

import numpy as np

import prlib

from .._core.arrays import Array, Shape
from ..extensions.faults.screening import screen
from ..extensions.faults.search import fit_the_good_data
from ..figures.drawings import draw_errors, draw_image, draw_set, draw_signal, note
from ..paper.section4 import section_4
from ._mechanism import Control, Layout, Panels, explorer
from .shared import DENSITIES, NOISES, Draws, capped, counted, outcome, signal_to_noise

LENGTHS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
_GOOD_GAP = 0.15  # random_design's default, which leaves room above Algorithm 2's τ = 0.1
_SETS_TRIED = 50  # at c = 1, about half of the draws are good
_LARGE_ERROR = 0.25  # the figure opens at 0.15, and its next level of noise gives 0.37


def well_connected(shape: Shape, K: int, c: float, draws: Draws) -> prlib.MaskDesign:
    """Draw A again until its gap is good, as `random_design` does. At a tiny c, take the best."""
    rng = draws.rng("shifts")
    sets = [prlib.random_modulations(shape, c, rng=rng) for _ in range(_SETS_TRIED)]
    A = max(sets, key=lambda A: (min(prlib.spectral_gap(A, shape), _GOOD_GAP), len(A) > 0))
    return prlib.MaskDesign(draws.masks(shape, K), A)


def recover_both_ways(
    side: int, K: int, c: float, noise_var: float, draws: Draws
) -> tuple[Array, Array, Array, Array]:
    """A square specimen, its intensities, and the estimates of Section 4 and of `reconstruct`.

    We know the truth here, so we leave out the slow steps in which the solvers judge an estimate.
    """
    x, design = draws.signal((side, side), "specimen"), well_connected((side, side), K, c, draws)
    b = draws.measure(x, design, noise_var)
    refined = fit_the_good_data(screen(b, np.broadcast_to(False, b.shape), design)).x
    return x, b, section_4(b, design, alpha=0.99, tau=0.1).x, refined


@explorer(
    Layout(1, 1, 1, 1, height=280, slow=True),
    M=Control("Number of pixels M", [side**2 for side in (16, 24, 32, 48, 64)]),
    K=range(1, 5),
    c=(0.1, 0.3, 0.5, 1.0, 1.5, 2.0),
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
    warnings = []
    estimates = {"The paper's method": published, "Our refinement": refined}
    for panel, (title, estimate) in zip(panels[2:], estimates.items(), strict=True):
        error = prlib.relative_error(estimate, x)
        text = f"relative error {error:.2g}" if estimate.any() else "no estimate"
        draw_image(panel, title, estimate, like=x, text=text)
        if not estimate.any():
            warnings.append(f"{title} has too few usable measurements.")
        elif error > _LARGE_ERROR:
            warnings.append(f"{title} cannot be trusted here.")
    return " ".join([signal_to_noise(b.mean(), noise_var), *warnings])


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
    x, design = Draws(seed).signal(M), Draws(seed).design(M, K, c)
    result = prlib.reconstruct(Draws(seed).measure(x, design, noise_var), design)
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
