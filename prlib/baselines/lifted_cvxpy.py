"""PhaseLift's convex programmes in cvxpy, in a sparse form.

The inverse DFT of a power spectrum is an autocorrelation, and its lag s involves only the
entries X[t + s, t]. So one dense row for each intensity becomes one small block for each lag.
"""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from .._checks import Array
from .._fourier import idft, shifted
from ..design.modulations import flat_index
from .data import Data
from .descent import Penalty

_TOLERANCE = 1e-9


class Cvxpy:
    """Each solve says whether it reached the optimum. `V` holds rows with X = Σ v v*."""

    name = "cvxpy (SCS)"
    default_iterations = 20_000

    def __init__(self, data: Data, iterations: int) -> None:
        M = data.b[0].size
        self.budget, self.iterations, self.V = iterations, 0, np.zeros((1, M), complex)
        self.unit = np.abs(data.b).sum() / M  # so that the variable's diagonal is about 1
        self.X = cp.Variable((M, M), hermitian=True)  # PSD=True would make it real
        rows, self.gains, values = _by_lag(data)
        self.defect = rows @ cp.vec(self.X, order="C") - values / self.unit

    def least_squares(self, W: Penalty) -> bool:
        """Minimize ½‖A(X) - b‖² + trace(W X)."""
        top = self.gains.max()
        residual = cp.multiply(self.gains / top, self.defect)
        parts = cp.hstack([cp.real(residual), cp.imag(residual)])
        if not W.diagonal.any():
            return self._solve(cp.norm(parts), [])  # the same minimum, and better scaled
        return self._solve(cp.sum_squares(parts) / 2 + self._trace(W) / (top**2 * self.unit), [])

    def least_trace(self, W: Penalty) -> bool:
        """Minimize trace(W X) subject to A(X) = b."""
        return self._solve(self._trace(W) / W.diagonal.mean(), [self.defect == 0])

    def _trace(self, W: Penalty) -> Any:
        # Row t of W(I) is column t of W, and trace(W X) = Σ W[t2, t] X[t, t2].
        return cp.real(cp.sum(cp.multiply(W(np.eye(len(W.diagonal)) + 0j), self.X)))

    def _solve(self, objective: Any, constraints: list[Any]) -> bool:
        problem = cp.Problem(cp.Minimize(objective), [self.X >> 0, *constraints])
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # we read the status
            try:
                problem.solve(cp.SCS, eps_abs=_TOLERANCE, eps_rel=_TOLERANCE, max_iters=self.budget)
            except cp.SolverError:
                return False
        self.iterations += problem.solver_stats.num_iters or 0
        if self.X.value is not None and np.isfinite(self.X.value).all():
            values, vectors = np.linalg.eigh(self.X.value * self.unit)
            self.V = (vectors * np.sqrt(np.maximum(values, 0))).T + 0j
        return problem.status == cp.OPTIMAL


def _by_lag(data: Data) -> tuple[Any, Array, Array]:
    """Orthonormal sparse rows R, with ‖A(X) - b‖ = ‖gains · (R vec(X) - values)‖ + a constant."""
    shape, masks, M = data.frame.shape, data.frame.masks, data.b[0].size
    lags = idft(data.b, shape, "ortho").reshape(-1, M)
    here, blocks, columns, gains, values = np.arange(M).reshape(shape), [], [], [], []
    for s, lag in enumerate(np.argwhere(np.ones(shape))):
        opposite = flat_index(-lag, shape)
        if opposite < s:  # lag -s repeats lag s, so one of them stands for both
            continue
        block = (shifted(masks, lag).conj() * masks).reshape(-1, M) / np.sqrt(M)
        left, sizes, right = np.linalg.svd(block, full_matrices=False)
        rank = int((sizes > 1e-10 / np.sqrt(M)).sum())
        blocks.append(right[:rank])
        columns.append((shifted(here, lag) * M + here).ravel())
        gains.append(sizes[:rank] * np.sqrt(1 if opposite == s else 2))
        values.append(left[:, :rank].conj().T @ lags[:, s] / sizes[:rank])
    used = np.concatenate(columns)
    place = scipy.sparse.csr_array(
        (np.ones(used.size), (np.arange(used.size), used)), (used.size, M * M)
    )
    return (
        scipy.sparse.block_diag(blocks, "csr") @ place,
        np.concatenate(gains),
        np.concatenate(values),
    )
