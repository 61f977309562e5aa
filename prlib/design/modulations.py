"""Modulation sets A: drawing them, and their Fourier bias and spectral gap (Lemma 5)."""

import math
from collections.abc import Set

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, Shape, ShapeLike, as_number, as_rng, as_shape
from .._fourier import dft

SetLike = ArrayLike | Set[int] | Set[tuple[int, int]]


def as_shifts(A: SetLike, shape: Shape, name: str) -> Array:
    """A subset of the group as an (|A|, ndim) array of residues, in the order given."""
    form = "a list of integers" if len(shape) == 1 else "a list of integer pairs"
    try:
        given = np.asarray(sorted(A) if isinstance(A, Set) else A)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be {form}") from None
    if given.size == 0:
        return np.zeros((0, len(shape)), dtype=np.int64)
    if given.dtype.kind not in "iuf" or not (np.isfinite(given) & (given == given.round())).all():
        raise TypeError(f"{name} must be {form}, got {A!r}")
    if given.ndim != len(shape) or given.shape[1:] not in ((), (2,)):
        raise ValueError(f"{name} must be {form} for shape {shape}, got shape {given.shape}")
    shifts = given.astype(np.int64).reshape(len(given), -1) % shape
    if len(np.unique(flat_index(shifts, shape))) < len(shifts):
        raise ValueError(f"{name} lists an element twice (elements count modulo {shape})")
    return shifts


def as_symmetric_shifts(A: SetLike, shape: Shape, name: str) -> Array:
    """As `as_shifts`, for a set that Definition 4 allows: 0 is not in A, and A = -A."""
    shifts = as_shifts(A, shape, name)
    if not shifts.any(axis=1).all():
        raise ValueError(f"{name} must not contain 0: it would join a vertex to itself")
    lonely = ~np.isin(flat_index(-shifts, shape), flat_index(shifts, shape))
    if lonely.any():
        a = shifts[lonely][0]
        raise ValueError(
            f"{name} must be symmetric (A = -A): it has {a.squeeze().tolist()} "
            f"but not {(-a % shape).squeeze().tolist()}"
        )
    return shifts


def flat_index(shifts: Array, shape: Shape) -> Array:
    return np.ravel_multi_index(tuple(np.moveaxis(shifts, -1, 0)), shape, mode="wrap")


def indicator_spectrum(shifts: Array, shape: Shape) -> Array:
    """The unscaled DFT of the indicator of A: the eigenvalues of circ(1_A)."""
    indicator = np.zeros(shape)
    indicator[tuple(shifts.T)] = 1
    return dft(indicator, shape)


def _largest_nontrivial(shifts: Array, shape: Shape) -> float:
    return float(np.abs(indicator_spectrum(shifts, shape)).ravel()[1:].max(initial=0))


def fourier_bias(A: SetLike, shape: ShapeLike) -> float:
    """The largest Fourier coefficient of A's indicator away from 0, with the paper's 1/M.

    A may be any subset of the group, symmetric or not.

    >>> fourier_bias([0, 2, 4, 6], 8)
    0.5
    """
    sides = as_shape(shape)
    return _largest_nontrivial(as_shifts(A, sides, "A"), sides) / math.prod(sides)


def spectral_gap(A: SetLike, shape: ShapeLike) -> float:
    """The two-sided gap of the graph of Definition 4, by Lemma 5. It does not depend on K.

    It is 0 when A is empty and when the graph is disconnected or bipartite.

    >>> round(spectral_gap([1, 2, 3, 4], 5), 6)
    0.75
    """
    sides = as_shape(shape)
    shifts = as_symmetric_shifts(A, sides, "A")
    if len(shifts) == 0:
        return 0.0
    gap = 1 - _largest_nontrivial(shifts, sides) / len(shifts)
    return gap if gap > 1e-14 else 0.0  # the FFT leaves rounding where the gap is exactly 0


def inclusion_probability(M: int, c: float) -> float:
    """c log(M) / M, capped: for a large c it is not a probability."""
    return min(1.0, c * math.log(M) / M)


def random_modulations(shape: ShapeLike, c: float = 1.0, *, rng: Seed = None) -> Array:
    """Draw A = B ∪ -B without 0; each element joins B with probability min(1, c log(M)/M).

    This is the raw draw, so A may be empty or have no gap. It is sorted, and has shape
    (|A|,) in 1-D and (|A|, 2) in 2-D.

    >>> A = random_modulations(64, rng=0)
    >>> set(A) == set(-A % 64)
    True
    """
    sides = as_shape(shape)
    M = math.prod(sides)
    in_B = as_rng(rng).random(sides) < inclusion_probability(M, as_number(c, "c"))
    B = np.argwhere(in_B)
    members = np.union1d(flat_index(B, sides), flat_index(-B, sides))
    A = np.column_stack(np.unravel_index(members[members != 0], sides))
    return A[:, 0] if len(sides) == 1 else A
