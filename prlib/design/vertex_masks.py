"""The K masks whose Fourier coefficients are the graph's vertices."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import (
    Array,
    Seed,
    ShapeLike,
    as_array,
    as_integer,
    as_rng,
    as_shape,
    require_memory,
)


def vandermonde_masks(M: int, K: int, alphas: ArrayLike | None = None) -> Array:
    """The masks of Lemma 2: row k is (1, α_k, α_k², …), so the shape is (K, M).

    The default α_k = exp(2πik/KM) spaces the KM nodes evenly and is full spark. Other
    `alphas` are taken as given, full spark or not, so that you can watch the lemma fail.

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
    if (M - 1) * np.abs(np.log10(np.abs(bases))).max() > 300:
        raise ValueError(f"alphas**{M - 1} leaves floating point: keep |alphas| closer to 1")
    return bases[:, None] ** np.arange(M)


def gaussian_masks(shape: ShapeLike, K: int, *, rng: Seed = None) -> Array:
    """The masks of Section 4: real, independent N(0, 1) entries, of shape (K, *shape).

    >>> gaussian_masks((4, 6), 3, rng=0).shape
    (3, 4, 6)
    """
    sides, K = as_shape(shape), as_integer(K, "K")
    require_memory(8 * K * math.prod(sides), f"K={K} masks of shape {sides}", "Lower K.")
    return as_rng(rng).standard_normal((K, *sides))
