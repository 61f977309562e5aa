"""PhaseLift's convex programmes for large M, with X kept as a few rows (Burer and Monteiro).

A factored search could stop at a point that is not the convex optimum. So it ends only when
the optimality conditions hold: with S the gradient with respect to X, S X = 0 and S ⪰ 0.
Where S has a negative eigenvalue, its eigenvector becomes a new row.
"""

from itertools import islice

import numpy as np

from .._checks import Array
from .._fourier import inner, power
from ..recovery.eigen import fixed_random, top_eigenpairs
from .data import Data
from .descent import Penalty, beyond_rank_one, coefficients, descend, firm_strength, weighted_back
from .flow import flow, spectral_start
from .uniqueness import is_only_solution

MAX_RANK = 32
_SLOPE_TOLERANCE = 3e-2  # least squares: a slope this small, relative to S, gains nothing more
_GAP_TOLERANCE = 1e-3  # the trace programme: its relative duality gap
_FEASIBLE = 1e-7  # the relative misfit at which the constraints count as met
_STEPS_BETWEEN_CHECKS = 20


class FirstOrder:
    """Each solve starts where the last one ended, and says whether it reached the optimum."""

    name = "first-order"
    default_iterations = 1000

    def __init__(self, data: Data, iterations: int) -> None:
        self.data, self.frame, self.b = data, data.frame, data.b.ravel()
        self.budget = iterations  # for each solve
        u, _, history = flow(data, spectral_start(data), min(iterations, 100))
        self.V, self.iterations = u.reshape(1, -1), len(history)
        self.probe = fixed_random((1, u.size, 2)) @ [1, 1j]

    def least_squares(self, W: Penalty) -> bool:
        """Minimize ½‖A(X) - b‖² + trace(W X)."""
        for steps in self._stretches():
            residual, gradient = self._descend(self.b, W, steps)
            if not W.diagonal.any() and np.linalg.norm(residual) < _FEASIBLE * self.data.size:
                return True  # a sum of squares cannot go below zero
            allowed = _SLOPE_TOLERANCE * self._typical_eigenvalue(residual, W)
            stationary = _largest_pull(self.V, gradient) < allowed
            if self._add_rows(residual, W, allowed) <= allowed and stationary:
                return True
        return False

    def least_trace(self, W: Penalty) -> bool:
        """Minimize trace(W X) subject to A(X) = b, by the method of multipliers."""
        if beyond_rank_one(self.V) < 1e-3:  # one row can meet the constraints much sooner
            _, sizes, rows = np.linalg.svd(self.V, full_matrices=False)
            u, _, history = flow(self.data, sizes[0] * rows[0], self.budget)
            self.V, self.iterations = u.reshape(1, -1), self.iterations + len(history)
            if is_only_solution(self.data, self.V):
                return True  # then it is the optimum whatever W is
        W = W * (firm_strength(self.data.b) / W.diagonal.mean())
        # The multipliers act as a shift of the target. They start where <S, X> = 0.
        excess = np.full_like(self.b, inner(self.V, W(self.V)) / inner(self.V, self.V))
        last = np.inf
        for steps in self._stretches():
            residual, gradient = self._descend(self.b + excess, W, steps)
            misfit = np.linalg.norm(residual + excess) / self.data.size
            # The constraints fix trace(X), so the duality gap is <S, X> + trace(X) |λ_min(S)|.
            trace = inner(self.V, self.V)
            allowed = _GAP_TOLERANCE * W.diagonal.mean()
            slack = abs(inner(self.V, gradient)) / trace
            if self._add_rows(residual, W, allowed) + slack <= allowed and misfit < _FEASIBLE:
                return True
            stalled = misfit > max(0.8 * last, _FEASIBLE) and slack < 10 * allowed
            shrink = 0.85 if stalled else 1.0  # a smaller W makes the constraints count for more
            excess, W, last = -shrink * residual, W * shrink, misfit
        return False

    def _stretches(self) -> list[int]:
        starts = range(0, self.budget, _STEPS_BETWEEN_CHECKS)
        return [min(_STEPS_BETWEEN_CHECKS, self.budget - start) for start in starts]

    def _descend(self, target: Array, W: Penalty, steps: int) -> tuple[Array, Array]:
        _, sizes, rows = np.linalg.svd(self.V, full_matrices=False)
        significant = (sizes[:, None] * rows)[sizes >= 1e-6 * sizes[0]]
        path = descend(self.frame, target, W, significant)
        self.V, residual, gradient = next(islice(path, steps, None))
        self.iterations += steps
        return residual, gradient

    def _add_rows(self, residual: Array, W: Penalty, allowed: float) -> float:
        """Add rows along S's eigenvalues below -allowed. Returns how negative the least one is."""
        scale = 2 * self._typical_eigenvalue(residual, W)
        values, vectors = top_eigenpairs(
            lambda v: -self._S(v, residual, W) / scale, self.probe, 0.1 * allowed / scale, 20, 4
        )
        for value, v in zip(scale * values, vectors, strict=True):
            if value > allowed and len(self.V) < min(v.size, MAX_RANK):
                # The best multiple of v v* to add, from the parabola along it.
                curvature = np.sum(power(coefficients(self.frame, v)) ** 2)
                self.V = np.vstack([self.V, np.sqrt(value / curvature) * v])
        return max(scale * values[0], 0)

    def _typical_eigenvalue(self, residual: Array, W: Penalty) -> float:
        image = self._S(self.probe, residual, W)
        return float(np.linalg.norm(image) / np.linalg.norm(self.probe)) + 1e-100

    def _S(self, rows: Array, residual: Array, W: Penalty) -> Array:
        return weighted_back(self.frame, residual, coefficients(self.frame, rows)) + W(rows)


def _largest_pull(V: Array, gradient: Array) -> float:
    """The largest ‖S u‖ over the unit eigenvectors u of X."""
    left, sizes, _ = np.linalg.svd(V, full_matrices=False)
    pulls = np.linalg.norm(left.conj().T @ gradient, axis=1)
    return float(np.max(pulls / (sizes + 1e-5 * sizes[0] + 1e-100)))
