"""The K vertex masks D_k. A mask is a diagonal matrix in the paper, and we store its diagonal."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._core.arrays import Array, Seed, ShapeLike
from .._core.checks import as_array, as_integer, as_rng, as_shape, require_memory


def vandermonde_masks(M: int, K: int, alphas: ArrayLike | None = None) -> Array:
    """The masks of Lemma 2: row k is (1, α_k, α_k², …).

    The KM vectors D_k f_m are full spark, which means that any M of them span, exactly when no
    ratio of two α's is an M-th root of unity. (The paper prints "m" for this M.)

    Parameters
    ----------
    M : int
        The length of the signal.
    K : int
        The number of masks.
    alphas : K nonzero numbers, optional
        The default, α_k = exp(2πik/KM), is full spark. Others are taken as given, full spark or
        not, so that you can watch the lemma's condition fail.

    Returns
    -------
    complex array of shape (K, M)

    Examples
    --------
    >>> vandermonde_masks(4, 2, alphas=[1, 2]).real
    array([[1., 1., 1., 1.],
           [1., 2., 4., 8.]])
    """
    M, K = as_integer(M, "M"), as_integer(K, "K")
    require_memory(32 * K * M, f"K={K} masks of length M={M}", "Lower M or K.")
    if alphas is None:
        return np.exp(2j * np.pi * np.outer(np.arange(K), np.arange(M)) / (K * M))
    bases = as_array(alphas, "alphas", (1,)).astype(complex)
    if len(bases) != K or not bases.all():
        raise ValueError(f"alphas must be K={K} nonzero numbers, got {alphas!r}")
    if (M - 1) * np.abs(np.log10(np.abs(bases))).max() > 300:  # floats end near 1e308
        raise ValueError(f"alphas**{M - 1} leaves floating point: keep |alphas| closer to 1")
    return bases[:, None] ** np.arange(M)


def gaussian_masks(shape: ShapeLike, K: int, *, rng: Seed = None) -> Array:
    """The masks of Section 4's experiments, with real, independent N(0, 1) entries.

    Parameters
    ----------
    shape : int or pair of ints
        The length of the signal, or the shape of the picture.
    K : int
        The number of masks.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    real array of shape (K, *shape)

    Examples
    --------
    >>> gaussian_masks((4, 6), 3, rng=0).shape
    (3, 4, 6)
    """
    shape = as_shape(shape)
    K = as_integer(K, "K")
    require_memory(8 * K * math.prod(shape), f"K={K} masks of shape {shape}", "Lower K.")
    return as_rng(rng).standard_normal((K, *shape))
