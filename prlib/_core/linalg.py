"""Eigenvectors and linear systems for matrices that are known only by their products."""

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, cg, eigs, eigsh

from .arrays import Array, Operator

_LARGEST_DENSE = 24  # ARPACK needs room for its basis, and a matrix this small is quick to build
_MAX_RESTARTS = 60  # of ARPACK, before it is offered a looser tolerance


def largest_eigenpairs(
    matrix: Operator, start: Array, tol: float, basis: int, count: int = 1
) -> tuple[Array, Array]:
    """The `count` largest eigenvalues of a Hermitian matrix of norm about 1, and their vectors.

    This is the Lanczos method, keeping `basis` vectors. The result depends on the arguments alone.
    """
    n = start.size

    def raised(v: Array) -> Array:
        # ARPACK's tolerance is relative to the eigenvalue, so move that away from 0.
        return matrix(v.reshape(start.shape)).ravel() + 2 * v.ravel()

    def largest(values: Array, vectors: Array) -> tuple[Array, Array]:
        order = np.argsort(-values.real, kind="stable")[:count]
        return values.real[order] - 2, vectors.T[order].reshape(-1, *start.shape)

    if n <= max(basis, _LARGEST_DENSE):
        return largest(*np.linalg.eigh(np.column_stack([raised(e) for e in np.eye(n)])))

    operator = LinearOperator((n, n), raised, dtype=start.dtype)
    solve, which = (eigs, "LR") if np.iscomplexobj(start) else (eigsh, "LA")
    options = {"which": which, "v0": start.ravel(), "ncv": basis, "maxiter": _MAX_RESTARTS}
    # A nearly disconnected graph has a cluster of top eigenvalues that no budget resolves.
    # Any vector of the cluster then serves, so settle for less instead of running on.
    for goal in (tol, 1e-4, 1e-2, 1.0):
        try:
            return largest(*solve(operator, count, tol=goal, rng=0, **options))
        except ArpackError:
            continue
    raise RuntimeError("the eigensolver failed at every tolerance")


def smallest_eigenpair(L: Operator, start: Array, tol: float, basis: int) -> tuple[float, Array]:
    """The smallest eigenvalue of a Hermitian matrix with eigenvalues in [0, 2], and its vector."""
    values, vectors = largest_eigenpairs(lambda v: v - L(v), start, tol, basis)
    return float(1 - values[0]), vectors[0]


def conjugate_gradients(
    matrix: Operator, target: Array, rtol: float, steps: int, precondition: Operator | None = None
) -> tuple[Array, bool]:
    """Solve matrix(v) = target, and say whether the tolerance was reached.

    The work is done in the type of `target`. If that is complex, the matrix need only be linear
    over the real numbers.
    """
    kind, real = target.dtype, target.real.dtype

    def as_real(v: Array) -> Array:
        return np.ascontiguousarray(v, kind).ravel().view(real)

    def as_given(v: Array) -> Array:
        return v.view(kind).reshape(target.shape)

    def wrap(operator: Operator) -> LinearOperator:
        n = as_real(target).size
        return LinearOperator((n, n), lambda v: as_real(operator(as_given(v))), dtype=real)

    inverse = wrap(precondition) if precondition else None
    with np.errstate(all="ignore"):  # a singular matrix can end in 0/0
        solution, stopped = cg(wrap(matrix), as_real(target), rtol=rtol, maxiter=steps, M=inverse)
    if not np.isfinite(solution).all():
        return np.zeros_like(target), False
    return as_given(solution), stopped == 0
