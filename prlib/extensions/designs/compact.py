"""`compact_design`: the few masks that the eigenvector of fitting/eigenvector.py needs."""

import math

import numpy as np

from ..._core.arrays import Seed, ShapeLike
from ..._core.checks import as_integer, as_rng, as_shape, require_memory
from ...paper.design import MaskDesign, with_random_masks

# The first shift is about these fractions of the sides, and the second is twice that. They are far
# from every simple fraction, so nearby entries of the signal get very different phases, and no edge
# has both ends in one bad pixel. A seed must keep giving the same design, so they cannot change.
_FRACTIONS = {1: [0.618], 2: [0.755, 0.570]}


def compact_design(shape: ShapeLike, *, n_masks: int = 8, rng: Seed = None) -> MaskDesign:
    """Two vertex masks of random phases, and a few families of edges from one ring to the other.

    The graph is far too thin for the paper's method, so use `reconstruct` or
    `eigenvector_recovery`. Unlike a certified design, this one is not proved to determine every
    signal, and it fails on some pictures with only one nonzero pixel in each row. After the
    recovery, `error_bound` can prove that it determines your signal.

    Parameters
    ----------
    shape : int or pair of ints
        The length of the signal, or the shape of the picture.
    n_masks : int
        One of 5, 8, 11, …, since each family takes three masks. Five masks make the recovery
        slow, and bear noise of about 1% of the mean intensity. Eight bear 10%, and more bear more.
    rng : int or numpy.random.Generator, optional
        The seed of the masks, and of the shifts after the first two.

    Returns
    -------
    MaskDesign

    Examples
    --------
    >>> compact_design((64, 64), rng=0)
    MaskDesign(shape=(64, 64), K=2, n_masks=8, spectral_gap=0.000)
    """
    shape, rng = as_shape(shape), as_rng(rng)
    n_masks, M = as_integer(n_masks, "n_masks", 5), math.prod(shape)
    count, extra = divmod(n_masks - 2, 3)
    if extra:
        raise ValueError(
            f"n_masks must be one of 5, 8, 11, …, such as {n_masks - extra} or "
            f"{n_masks - extra + 3}: two vertex masks, and three for each family; got {n_masks}"
        )
    if count > M:
        raise ValueError(
            f"n_masks can be at most {2 + 3 * M} for shape {shape}, since each family needs a "
            f"shift of its own; got {n_masks}"
        )
    what = f"{n_masks:,} masks of shape {shape}"
    require_memory(8 * n_masks * M, what, "Use a smaller shape, or a smaller n_masks.")
    masks = np.exp(2j * np.pi * rng.random((2, *shape)))
    step = np.array(list(map(_spreading_step, shape, _FRACTIONS[len(shape)])))
    drawn = np.transpose(np.unravel_index(rng.choice(M, count, replace=False), shape))
    shifts = list(dict.fromkeys(tuple(a) for a in [step, 2 * step % shape, *drawn]))[:count]
    return with_random_masks(MaskDesign.from_families(masks, [(0, 1, *a) for a in shifts]))


def _spreading_step(side: int, fraction: float) -> int:
    """The first step from this fraction of the side on whose multiples reach every position."""
    return next(step for step in range(int(fraction * side), side) if math.gcd(step, side) == 1)
