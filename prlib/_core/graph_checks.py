"""Argument checks for what describes a graph: sets of shifts, families, and kept vertices."""

from collections.abc import Set

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Shape
from .checks import as_array
from .fourier import flat_index

SetLike = ArrayLike | Set[int] | Set[tuple[int, int]]


def as_shifts(A: SetLike, shape: Shape, name: str) -> Array:
    """Check a subset of Z_M, and return it with a row for each element, in the order given."""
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
    unpaired = ~np.isin(flat_index(-shifts, shape), flat_index(shifts, shape))
    if unpaired.any():
        a, negative = ((sign * shifts[unpaired][0] % shape).squeeze().tolist() for sign in (1, -1))
        raise ValueError(f"{name} must be symmetric (A = -A): it has {a} but not {negative}")
    return shifts


def as_families(families: ArrayLike, K: int, shape: Shape) -> Array:
    """Check a list of families, and reduce its shifts modulo the signal's sides."""
    form = "(k, k2, a)" if len(shape) == 1 else "(k, k2, a0, a1)"
    wanted = f"families must be a list of rows {form} of integers, for the shape {shape}"
    try:
        rows = as_array(families, "families", (2,), real=True)
    except (TypeError, ValueError) as error:
        raise type(error)(f"{wanted}, but: {error}") from None
    if rows.shape[1] != 2 + len(shape) or (rows != rows.round()).any():
        raise ValueError(wanted)
    if len(wrong := rows[~np.isin(rows[:, :2], range(K)).all(axis=1)]):
        raise ValueError(
            f"families has the row {tuple(map(int, wrong[0]))}, with a ring that does not exist: "
            f"k and k2 must be from 0 to K - 1 = {K - 1}"
        )
    reduced = np.hstack([rows[:, :2], rows[:, 2:] % shape]).astype(int)
    if len(wrong := rows[(rows[:, 0] == rows[:, 1]) & ~reduced[:, 2:].any(axis=1)]):
        raise ValueError(
            f"families has the row {tuple(map(int, wrong[0]))}, which is a loop: within one ring, "
            "a shift that comes to 0 joins each vertex to itself"
        )
    return reduced


def as_kept(keep: ArrayLike | None, shape: Shape) -> Array:
    """Check a subgraph's `keep`, and return a copy. None stands for all the vertices."""
    kept = np.ones(shape) if keep is None else as_array(keep, "keep", (len(shape),), real=True)
    if kept.shape != shape or not ((kept == 0) | (kept == 1)).all():
        raise ValueError(f"keep must hold True or False for each vertex, in the shape {shape}")
    return kept == 1
