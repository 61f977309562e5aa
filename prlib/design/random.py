"""The random masks of Section 4."""

import math

from .._checks import Seed, ShapeLike, as_number, as_rng, as_shape
from .mask_design import MaskDesign
from .modulations import random_modulations, spectral_gap
from .vertex_masks import gaussian_masks


def random_design(
    shape: ShapeLike, K: int = 3, c: float = 1.0, *, min_gap: float = 0.15, rng: Seed = None
) -> MaskDesign:
    """K Gaussian vertex masks and a random set A of about 2c log(M) modulations.

    The paper's draw often gives a poorly connected graph, so A is redrawn until its spectral
    gap is at least `min_gap`. Pass `min_gap=0` for the paper's single draw. If the gap is
    out of reach, a ValueError says what to change.

    >>> random_design(64, rng=0).spectral_gap >= 0.15
    True
    """
    sides, c = as_shape(shape), as_number(c, "c")
    min_gap, rng = as_number(min_gap, "min_gap", 0, 1), as_rng(rng)
    vertex_masks = gaussian_masks(sides, K, rng=rng)
    M = math.prod(sides)
    draws = min(1000, max(30, 2**23 // M))
    best = 0.0
    for _ in range(draws):
        A = random_modulations(sides, c, rng=rng)
        gap = spectral_gap(A, sides)
        if gap >= min_gap:
            return MaskDesign(vertex_masks, A)
        best = max(best, gap)
    reachable = M > 2 and min_gap <= 1 - 1 / (M - 1)  # the gap when A holds every shift
    advice = f"Raise c (now {c:g})" if reachable else "No set does at this shape: use a larger one"
    raise ValueError(
        f"none of {draws} draws of A reached min_gap={min_gap:g} (the best gap was {best:.3f}). "
        f"{advice}, or lower min_gap; min_gap=0 accepts any draw."
    )
