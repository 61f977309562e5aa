"""The one eigensolver behind Algorithms 2 and 3: Lanczos, on products alone."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, eigsh

from .._checks import Array

_TOO_SMALL_FOR_ARPACK = 24


def top_eigenpair(
    product: Callable[[Array], Array], start: Array, tol: float, basis: int
) -> tuple[float, Array]:
    """The largest eigenvalue and its eigenvector, for a Hermitian operator of norm about 1."""
    values, vectors = top_eigenpairs(product, start, tol, basis, count=1)
    return float(values[0]), vectors[0]


def top_eigenpairs(
    product: Callable[[Array], Array], start: Array, tol: float, basis: int, count: int
) -> tuple[Array, Array]:
    """The `count` largest eigenvalues, in decreasing order, and their eigenvectors.

    `basis` is the number of Lanczos vectors kept. The result depends on the arguments alone.
    """
    n = start.size

    def lifted(v: Array) -> Array:
        # ARPACK's tolerance is relative to the eigenvalue, so move that away from 0.
        return product(v.reshape(start.shape)).ravel() + 2 * v.ravel()

    def largest(values: Array, vectors: Array) -> tuple[Array, Array]:
        order = np.argsort(-values.real, kind="stable")[:count]
        return values.real[order] - 2, vectors.T[order].reshape(-1, *start.shape)

    if n <= max(basis, _TOO_SMALL_FOR_ARPACK):
        return largest(*np.linalg.eigh(np.column_stack([lifted(e) for e in np.eye(n)])))

    operator = LinearOperator((n, n), lifted, dtype=start.dtype)
    solve, which = (eigs, "LR") if np.iscomplexobj(start) else (eigsh, "LA")
    # A nearly disconnected graph has a cluster of top eigenvalues that no budget resolves.
    # Any vector of the cluster then serves, so settle for less instead of running on.
    for goal in (tol, 1e-4, 1e-2, 1.0):
        try:
            values, vectors = solve(
                operator,
                count,
                which=which,
                v0=start.ravel(),
                ncv=basis,
                tol=goal,
                maxiter=60,
                rng=0,
            )
        except ArpackError:
            continue
        return largest(values, vectors)
    raise RuntimeError("the eigensolver failed at every tolerance")


def fixed_random(shape: tuple[int, ...], seed: int = 0) -> Array:
    """Gaussian numbers that are the same in every call, so that solvers need no `rng`."""
    return np.random.default_rng(seed).standard_normal(shape)
