"""PhaseLift's convex programmes for large M, with X kept as a few rows (see factored.py).

A search over rows could stop at a point that is not the convex optimum. So it ends only when the
optimality conditions hold: with S the gradient with respect to X, S X = 0 and S ⪰ 0. Where S has
a negative eigenvalue, its eigenvector becomes a new row.
"""

import numpy as np

from ..._core.arrays import TINY, Array, fixed_complex, inner, power
from ..._core.linalg import largest_eigenpairs
from ...extensions.judging.verdict import Verdict
from ..common import Data
from ..wirtinger_flow import descend, spectral_start
from .factored import Penalty, adjoint, beyond_rank_one, descend_rows, forward, penalty_scale
from .uniqueness import is_only_solution

MAX_RANK = 32  # each row costs as much memory as two copies of the masks
_WARM_UP_STEPS = 100  # of Wirtinger flow, which finds the first row more cheaply
_STEPS_BETWEEN_CHECKS = 20  # a check solves an eigenvalue problem, so it is kept rare
_SLOPE_TOLERANCE = 3e-2  # least squares: a slope this small, relative to S, gains nothing more
_GAP_TOLERANCE = 1e-3  # the trace programme: its relative duality gap, and the error in the trace
_FEASIBLE = 1e-7  # the relative misfit at which the constraints count as met
_NEGLIGIBLE_ROW = 1e-6  # beside the largest row: such a row holds 1e-12 of the trace
_STALLED = 0.8  # if a round leaves more than this share of the misfit,
_SHRINK = 0.85  # W shrinks gently, so that the constraints count for more
_NEW_ROWS, _LANCZOS_VECTORS = 4, 20  # for each check; ARPACK wants a basis several times as large


class FirstOrder:
    """Each solve starts where the last one ended, and says whether it reached the optimum."""

    name = "first-order"
    failure: Verdict | None = None  # only its budget can stop this solver

    def __init__(self, data: Data, iterations: int | None) -> None:
        self.data = data
        self.b = data.b.ravel()
        self.budget = iterations or 1000  # for each solve
        u, _, history = descend(data, spectral_start(data), min(self.budget, _WARM_UP_STEPS))
        self.V = u.reshape(1, -1)
        self.iterations = len(history)
        self.probe = fixed_complex(self.V.shape)

    def least_squares(self, W: Penalty) -> bool:
        """Minimize ½‖A(X) - b‖² + trace(W X)."""
        for done in range(0, self.budget, _STEPS_BETWEEN_CHECKS):
            residual, gradient = self._descend(self.b, W, done)
            if not W.diagonal.any() and np.linalg.norm(residual) < _FEASIBLE * self.data.norm:
                return True  # a sum of squares cannot go below zero
            allowed = _SLOPE_TOLERANCE * self._typical_eigenvalue(residual, W)
            stationary = _largest_slope(self.V, gradient) < allowed
            if self._add_rows(residual, W, allowed) <= allowed and stationary:
                return True
        return False

    def least_trace(self, W: Penalty) -> bool:
        """Minimize trace(W X) subject to A(X) = b, by the method of multipliers."""
        if beyond_rank_one(self.V) < _GAP_TOLERANCE:  # one row meets the constraints much sooner
            _, sizes, rows = np.linalg.svd(self.V, full_matrices=False)
            top = sizes[0] * rows[0].reshape(self.data.dft.shape)
            u, _, history = descend(self.data, top, self.budget)
            self.V = u.reshape(1, -1)
            self.iterations += len(history)
            if is_only_solution(self.data, u):
                return True  # then it is the optimum whatever W is
        W = W * (penalty_scale(self.data.b) / W.diagonal.mean())
        # The multipliers act as a shift of the target. They start where <S, X> = 0.
        multipliers = np.full_like(self.b, inner(self.V, W(self.V)) / inner(self.V, self.V))
        last_misfit = np.inf
        for done in range(0, self.budget, _STEPS_BETWEEN_CHECKS):
            residual, gradient = self._descend(self.b + multipliers, W, done)
            misfit = np.linalg.norm(residual + multipliers) / self.data.norm
            # The constraints fix trace(X), so the duality gap is <S, X> + trace(X) |λ_min(S)|.
            allowed = _GAP_TOLERANCE * W.diagonal.mean()
            slack = abs(inner(self.V, gradient)) / inner(self.V, self.V)
            if self._add_rows(residual, W, allowed) + slack <= allowed and misfit < _FEASIBLE:
                return True
            at_rest = slack < 10 * allowed  # within a factor of ten of the gap that we want
            shrink = _SHRINK if at_rest and misfit > max(_STALLED * last_misfit, _FEASIBLE) else 1.0
            multipliers = -shrink * residual
            W = W * shrink
            last_misfit = misfit
        return False

    def _descend(self, target: Array, W: Penalty, done: int) -> tuple[Array, Array]:
        _, sizes, rows = np.linalg.svd(self.V, full_matrices=False)
        V = (sizes[:, None] * rows)[sizes >= _NEGLIGIBLE_ROW * sizes[0]]
        first = self.iterations
        self.iterations += min(_STEPS_BETWEEN_CHECKS, self.budget - done)
        steps = range(first, self.iterations)
        self.V, residual, gradient = descend_rows(self.data.dft, target, W, V, steps)
        return residual, gradient

    def _add_rows(self, residual: Array, W: Penalty, allowed: float) -> float:
        """Add rows along S's eigenvalues below -allowed. Returns how negative the least one is."""
        scale = 2 * self._typical_eigenvalue(residual, W)
        tol = allowed / scale / 10  # one digit more than the comparison with `allowed` needs
        values, vectors = largest_eigenpairs(
            lambda v: -self._S(v, residual, W) / scale, self.probe, tol, _LANCZOS_VECTORS, _NEW_ROWS
        )
        for value, v in zip(scale * values, vectors, strict=True):
            if value > allowed and len(self.V) < min(v.size, MAX_RANK):
                # The best multiple of v v* to add, from the parabola along it.
                curvature = np.sum(power(forward(self.data.dft, v)) ** 2)
                self.V = np.vstack([self.V, np.sqrt(value / curvature) * v])
        return max(scale * values[0], 0)

    def _typical_eigenvalue(self, residual: Array, W: Penalty) -> float:
        image = self._S(self.probe, residual, W)
        return float(np.linalg.norm(image) / np.linalg.norm(self.probe)) + TINY

    def _S(self, rows: Array, residual: Array, W: Penalty) -> Array:
        return adjoint(self.data.dft, residual, forward(self.data.dft, rows)) + W(rows)


def _largest_slope(V: Array, gradient: Array) -> float:
    """The largest ‖S u‖ over the unit eigenvectors u of X, bar those that are about to vanish."""
    left, sizes, _ = np.linalg.svd(V, full_matrices=False)
    slopes = np.linalg.norm(left.conj().T @ gradient, axis=1)
    return float(np.max(slopes / (sizes + 10 * _NEGLIGIBLE_ROW * sizes[0] + TINY)))
