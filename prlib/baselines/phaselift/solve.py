"""`phaselift`: which convex programmes to solve, and how to read a signal from their solution."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..._core import progress
from ..._core.arrays import TINY, Array, power
from ..._core.checks import as_choice, as_integer, require_memory
from ..._core.intensities import refuse_missing
from ..._core.result import Status
from ...extensions.judging.verdict import verdict
from ...paper.design import Masks
from ..common import BaselineResult, Data
from ..diagnosis import diagnose
from ..wirtinger_flow import descend
from .factored import Penalty, beyond_rank_one, forward, penalty_scale
from .first_order import MAX_RANK, FirstOrder

if TYPE_CHECKING:
    from .with_cvxpy import Cvxpy

BYTES_FOR_ROWS = 32 * MAX_RANK  # for each intensity: two complex numbers for each row of X
_LARGEST_FOR_CVXPY = 32  # its M × M matrix takes about a second here, and grows quickly with M
_RANK_ONE = 1e-6  # the share of the trace beyond rank one at which reweighting has done its work
_NOT_RANK_ONE = 0.02  # the share above which we blame a failure on the rank
_LOG_DET_OFFSET = 0.1  # ε, beside X's top eigenvalue: a smaller one would fix X's first guess
_SIGMAS = 3  # with noise, the last penalty is just strong enough to outweigh this much of it


@dataclass(frozen=True, repr=False, eq=False)
class PhaseLiftResult(BaselineResult):
    """A BaselineResult in which `converged` means that the optimality check passed.

    Attributes
    ----------
    solver : str
        Which solver ran.
    eigenvalues : array
        Of the solution X, in decreasing order. The first-order solver omits those that are zero.
    objective : float
        trace(X) without noise, and otherwise ‖intensities of X - b‖².
    """

    solver: str
    eigenvalues: Array
    objective: float

    def details(self) -> dict[str, str]:
        return super().details() | {"solver": self.solver}


@progress.shown("phaselift")
def phaselift(
    b: ArrayLike,
    masks: Masks,
    *,
    noise_var: float | None = None,
    reweight: int = 0,
    solver: str = "auto",
    iterations: int | None = None,
) -> PhaseLiftResult:
    """Section 4's PhaseLift: find a positive semidefinite X with the measured intensities.

    The estimate is the top eigenvector of X, scaled by the root of its eigenvalue.

    Parameters
    ----------
    b : array of shape (n_masks, *shape)
        The intensities.
    masks : array of the same shape, or MaskDesign
    noise_var : float, optional
        At 0, minimize trace(X) subject to fitting b exactly, as in the paper. Otherwise, and
        when it is unknown, minimize the squared misfit.
    reweight : int
        Up to this many further rounds, each penalizing what the last X held least of (the
        log-det heuristic). Few masks need about 6. This needs `noise_var`.
    solver : "auto", "cvxpy" or "first-order"
        "auto" takes cvxpy up to M = 32.
    iterations : int, optional
        The budget of each round: by default 20,000 for cvxpy and 1,000 for first-order.

    Returns
    -------
    PhaseLiftResult

    Examples
    --------
    >>> from prlib import gaussian_masks, measure
    >>> masks = gaussian_masks(8, 8, rng=0)
    >>> result = phaselift(measure(np.arange(8), masks), masks, noise_var=0)
    >>> result.success, result.solver
    (True, 'cvxpy (SCS)')
    """
    reweight = as_integer(reweight, "reweight", 0)
    solver = as_choice(solver, "solver", ("auto", "cvxpy", "first-order"))
    budget = None if iterations is None else as_integer(iterations, "iterations")
    if reweight and noise_var is None:
        raise ValueError("reweight needs noise_var, to know how much misfit to allow")
    data = Data(b, masks, noise_var, extra=BYTES_FOR_ROWS)
    refuse_missing(data.missing, "phaselift")
    M = data.b[0].size
    by_cvxpy = M > 1 and (solver == "cvxpy" or (solver == "auto" and M <= _LARGEST_FOR_CVXPY))
    if by_cvxpy:
        needed = 1500 * M * M * min(M, len(data.b)) + 20_000 * M * M  # the rows, and the cone
        require_memory(needed, f'solver="cvxpy" at M={M}', 'Use solver="first-order".')
    if data.settled:
        zero = vars(data.result(data.settled))
        return PhaseLiftResult(**zero, solver="none", eigenvalues=np.zeros(1), objective=0.0)

    if by_cvxpy:
        from . import with_cvxpy  # noqa: PLC0415  (slow to import, and needed only here)
    engine = with_cvxpy.Cvxpy(data, budget) if by_cvxpy else FirstOrder(data, budget)
    return _read_signal(data, engine, _solve(data, engine, reweight))


def _solve(data: Data, engine: "Cvxpy | FirstOrder", reweight: int) -> bool:
    """Solve the programme and its reweightings, and say whether the last reached its optimum."""
    squares = data.dft.scaling.ravel() ** 2
    # With this diagonal W, trace(W X) is the trace of x x*, and not of u u*.
    W = Penalty(squares / squares.mean(), low_rank=np.zeros((0, len(squares))))
    exact = data.sigma == 0
    strengths = np.ones(reweight + 1) if exact else np.zeros(1)
    if data.sigma and reweight:
        # The penalty weakens from round to round. Least squares needs a tenth of the usual size.
        last = _SIGMAS * data.sigma / np.sqrt(len(data.b))
        strengths = np.geomspace(max(penalty_scale(data.b) / 10, last), last, reweight + 1)
    for strength in strengths:
        optimal = engine.least_trace(W) if exact else engine.least_squares(W * strength)
        if engine.failure or (exact and optimal and beyond_rank_one(engine.V) < _RANK_ONE):
            break
        W = _log_det_weights(engine.V)
    return optimal


def _log_det_weights(V: Array) -> Penalty:
    """W = ε (X + ε I)⁻¹, the slope of log det(X + ε I), which stands in for the rank."""
    _, sizes, rows = np.linalg.svd(V, full_matrices=False)
    share = sizes**2 / (sizes**2 + _LOG_DET_OFFSET * sizes[0] ** 2 + TINY)
    return Penalty(np.ones(V.shape[1]), np.sqrt(share)[:, None] * rows)


def _read_signal(data: Data, engine: "Cvxpy | FirstOrder", optimal: bool) -> PhaseLiftResult:
    rows = data.signal(engine.V.reshape(-1, *data.dft.shape)).reshape(engine.V.shape)
    left, sizes, _ = np.linalg.svd(rows, full_matrices=False)
    u = (left[:, 0].conj() @ engine.V).reshape(data.dft.shape)
    residual = np.linalg.norm(power(forward(data.dft, engine.V)).sum(axis=0) - data.b.ravel())

    outcome = engine.failure or diagnose(data, u, optimal, descend)
    share = beyond_rank_one(engine.V * data.dft.scaling.ravel())
    if optimal and not outcome.success and share > _NOT_RANK_ONE:
        outcome = verdict(Status.NOT_RANK_ONE, share=share)
    fields = vars(data.result(outcome, u, optimal))
    fields |= {"iterations": engine.iterations, "solver": engine.name, "eigenvalues": sizes**2}
    objective = sizes @ sizes if data.sigma == 0 else (residual * data.unit) ** 2
    return PhaseLiftResult(**fields, objective=float(objective))
