"""Conjugate gradients for operators on complex arrays that are linear over the reals."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from .._checks import Array

Operator = Callable[[Array], Array]


def solve_positive(
    product: Operator, target: Array, rtol: float, steps: int, precondition: Operator | None = None
) -> tuple[Array, bool]:
    """Solve product(v) = target; also say whether the tolerance was reached."""

    def as_real(v: Array) -> Array:
        return np.ascontiguousarray(v, complex).ravel().view(float)

    def as_complex(v: Array) -> Array:
        return v.view(complex).reshape(target.shape)

    def wrap(operator: Operator) -> LinearOperator:
        n = 2 * target.size
        return LinearOperator((n, n), lambda v: as_real(operator(as_complex(v))), dtype=float)

    with np.errstate(all="ignore"):  # a singular operator can end in 0/0
        solution, stopped = cg(
            wrap(product),
            as_real(target),
            rtol=rtol,
            maxiter=steps,
            M=wrap(precondition) if precondition else None,
        )
    if not np.isfinite(solution).all():
        return np.zeros_like(target, complex), False
    return as_complex(solution), stopped == 0
