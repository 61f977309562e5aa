"""PhaseLift's convex programmes in cvxpy, in a sparse form.

The inverse DFT of a power spectrum is an autocorrelation, and its lag s involves only the
entries X[t + s, t]. So one dense row for each intensity becomes one small block for each lag.
"""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse

from ..._core import progress
from ..._core.arrays import Array
from ..._core.fourier import flat_index, idft
from ..._core.result import Status
from ...extensions.judging.verdict import Verdict, verdict
from ..common import Data
from .factored import Penalty

_TOLERANCE = 1e-9  # tight enough for an estimate that counts as exact
_RANK_TOLERANCE = 1e-10  # a singular value this small is rounding error: the masks repeat a row
_SCS_INTERRUPTED = -5  # SCS catches Ctrl-C itself, and then ends with this status


class Cvxpy:
    """Each solve says whether it reached the optimum. `V` holds rows with X = Σ v v*."""

    name = "cvxpy (SCS)"
    failure: Verdict | None = None  # set when a solve ends for a reason other than its budget

    def __init__(self, data: Data, iterations: int | None) -> None:
        M = data.b[0].size
        self.budget = iterations or 20_000  # for each solve
        self.iterations = 0
        self.V = np.zeros((1, M), complex)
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
        progress.report(f"SCS is solving; {self.iterations} iterations in earlier rounds")
        problem = cp.Problem(cp.Minimize(objective), [self.X >> 0, *constraints])
        options = {"eps_abs": _TOLERANCE, "eps_rel": _TOLERANCE, "max_iters": self.budget}
        # These are the three steps of problem.solve, which would hide why SCS stopped.
        try:
            programme, chain, inverse = problem.get_problem_data(cp.SCS, solver_opts=options)
            solution = chain.solve_via_data(problem, programme, solver_opts=options)
            if solution["info"]["status_val"] == _SCS_INTERRUPTED:
                raise KeyboardInterrupt
            self.iterations += solution["info"]["iter"]
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # "inaccurate"
                problem.unpack_results(solution, chain, inverse)
        except cp.SolverError as error:
            self.failure = verdict(Status.SOLVER_ERROR, cause=str(error).split(". ")[0])
            return False
        if problem.status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE):
            self.failure = Verdict(
                Status.MISFIT,
                "The solver finds no positive semidefinite X with exactly these intensities. So "
                "the data seem not to fit the masks. If they are noisy, pass their noise_var.",
            )
        elif problem.status == cp.UNBOUNDED:  # no objective here goes below zero
            self.failure = verdict(Status.SOLVER_ERROR, cause="it found the programme unbounded")
        elif self.X.value is not None and np.isfinite(self.X.value).all():
            values, vectors = np.linalg.eigh(self.X.value * self.unit)
            self.V = (vectors * np.sqrt(np.maximum(values, 0))).T + 0j
        return problem.status == cp.OPTIMAL


def _by_lag(data: Data) -> tuple[Any, Array, Array]:
    """Orthonormal sparse rows R, with ‖A(X) - b‖ = ‖gains · (R vec(X) - values)‖ + a constant."""
    shape, masks, M = data.dft.shape, data.dft.masks, data.b[0].size
    axes = tuple(range(-len(shape), 0))
    autocorrelations = idft(data.b, shape, "ortho").reshape(-1, M)
    t = np.arange(M).reshape(shape)
    blocks, columns, gains, values = [], [], [], []
    for s, lag in enumerate(np.argwhere(np.ones(shape))):
        opposite = flat_index(-lag, shape)
        if opposite < s:  # lag -s repeats lag s, so one of them stands for both
            continue
        block = (np.roll(masks, -lag, axes).conj() * masks).reshape(-1, M) / np.sqrt(M)
        left, sizes, right = np.linalg.svd(block, full_matrices=False)
        rank = int((sizes > _RANK_TOLERANCE / np.sqrt(M)).sum())
        blocks.append(right[:rank])
        columns.append((np.roll(t, -lag, axes) * M + t).ravel())
        gains.append(sizes[:rank] * np.sqrt(1 if opposite == s else 2))
        values.append(left[:, :rank].conj().T @ autocorrelations[:, s] / sizes[:rank])
    entries = scipy.sparse.eye_array(M * M, format="csr")[np.concatenate(columns)]
    rows = scipy.sparse.block_diag(blocks, "csr") @ entries
    return rows, np.concatenate(gains), np.concatenate(values)
