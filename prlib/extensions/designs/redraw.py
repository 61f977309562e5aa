"""Section 4's random design, without its bad draws."""

import math

from ..._core.arrays import Seed, ShapeLike
from ..._core.checks import as_number, as_rng, as_shape
from ...paper.design import MaskDesign, with_random_masks
from ...paper.masks import gaussian_masks
from ...paper.modulations import random_modulations, spectral_gap

# Each draw costs an FFT of length M. We give up after this much work, within these limits.
_WORK, _FEWEST_DRAWS, _MOST_DRAWS = 2**23, 30, 1000


def random_design(
    shape: ShapeLike, K: int = 3, c: float = 1.0, *, min_gap: float = 0.15, rng: Seed = None
) -> MaskDesign:
    """The design of Section 4: K Gaussian vertex masks, and a random set A.

    The paper's draw of A often gives a poorly connected graph, so we draw until it does not.

    Parameters
    ----------
    shape : int or pair of ints
        The length of the signal, or the shape of the picture.
    K : int
        The number of vertex masks.
    c : float
        The density of A, which has about 2c log(M) elements.
    min_gap : float from 0 to 1
        The spectral gap to reach; 0 gives the paper's single draw. If the gap is out of reach,
        a ValueError says what to change.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    MaskDesign

    Examples
    --------
    >>> random_design(64, rng=0).spectral_gap >= 0.15
    True
    """
    shape = as_shape(shape)
    c = as_number(c, "c")
    min_gap = as_number(min_gap, "min_gap", 0, 1)
    rng = as_rng(rng)
    vertex_masks = gaussian_masks(shape, K, rng=rng)
    M = math.prod(shape)
    draws = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _WORK // M))
    best = 0.0
    for _ in range(draws):
        A = random_modulations(shape, c, rng=rng)
        best = max(best, spectral_gap(A, shape))
        if best >= min_gap:
            return with_random_masks(MaskDesign(vertex_masks, A))
    reachable = M > 2 and min_gap <= 1 - 1 / (M - 1)  # the gap when A holds every shift
    advice = f"Raise c (now {c:g})" if reachable else "No set does at this shape: use a larger one"
    raise ValueError(
        f"none of {draws} draws of A reached min_gap={min_gap:g} (the best gap was {best:.3f}). "
        f"{advice}, or lower min_gap; min_gap=0 accepts any draw."
    )
