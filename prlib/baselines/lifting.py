"""`phaselift`: solve for the matrix X = x x*, in which the intensities are linear."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_choice, as_integer, require_memory
from .._fourier import power
from ..design.mask_design import MaskDesign
from ..recovery.verdict import Verdict
from .data import Data
from .descent import Penalty, beyond_rank_one, coefficients, firm_strength, no_penalty
from .lifted_first_order import MAX_RANK, FirstOrder
from .outcome import BaselineResult, conclude, judge

LARGEST_FOR_CVXPY = 32


class Solver(Protocol):
    name: str
    V: Array
    iterations: int

    def least_squares(self, W: Penalty) -> bool: ...
    def least_trace(self, W: Penalty) -> bool: ...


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

    def _details(self) -> dict[str, str]:
        return super()._details() | {"solver": self.solver}


def phaselift(
    b: ArrayLike,
    masks: ArrayLike | MaskDesign,
    *,
    noise_var: float | None = None,
    reweight: int = 0,
    solver: str = "auto",
    iterations: int | None = None,
) -> PhaseLiftResult:
    """Find a positive semidefinite X with the measured intensities, and return its top part.

    Parameters
    ----------
    b : array of shape (n_masks, *shape)
    masks : array or MaskDesign
    noise_var : float or None
        At 0, minimize trace(X) subject to fitting b exactly, as in the paper. Otherwise, and
        when it is unknown, minimize the squared misfit.
    reweight : int
        Up to this many further rounds, each penalizing what the last X held least of (the
        log-det heuristic). Few masks need about 6. This needs `noise_var`.
    solver : "auto", "cvxpy" or "first-order"
        "auto" takes cvxpy up to M = 32.
    iterations : int or None
        The budget of each round: by default 20,000 for cvxpy and 1,000 for first-order.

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
    data = Data(b, masks, noise_var, bytes_per_intensity=160 + 32 * MAX_RANK)
    M = data.b[0].size
    by_cvxpy = solver == "cvxpy" or (solver == "auto" and 1 < M <= LARGEST_FOR_CVXPY)
    if by_cvxpy:
        needed = 1500 * M * M * min(M, len(data.b)) + 20_000 * M * M
        require_memory(needed, f'solver="cvxpy" at M={M}', 'Use solver="first-order".')
    if data.settled():
        plain = conclude(data, np.zeros(data.frame.shape, complex), True, [])
        return PhaseLiftResult(**vars(plain), solver="none", eigenvalues=np.zeros(1), objective=0.0)

    engine: Solver
    if by_cvxpy and M > 1:
        from .lifted_cvxpy import Cvxpy  # noqa: PLC0415  (slow to import, and needed only here)

        engine = Cvxpy(data, budget or Cvxpy.default_iterations)
    else:
        engine = FirstOrder(data, budget or FirstOrder.default_iterations)
    return _result(data, engine, _solve(data, engine, reweight))


def _solve(data: Data, engine: Solver, reweight: int) -> bool:
    squares = data.frame.dimness.ravel() ** 2  # the trace in the signal's own units
    W = Penalty(squares / squares.mean(), np.zeros((0, len(squares))))
    if data.sigma == 0:
        optimal = engine.least_trace(W)
        for _ in range(reweight):
            if optimal and beyond_rank_one(engine.V) < 1e-6:
                break
            optimal = engine.least_trace(_log_det_weights(engine.V))
        return optimal
    if not (reweight and data.sigma):
        return engine.least_squares(no_penalty(len(squares)))
    # The penalty starts firm, and ends just strong enough to outweigh the pull of the noise.
    last = 3 * data.sigma / np.sqrt(len(data.b))
    for strength in np.geomspace(max(firm_strength(data.b) / 10, last), last, reweight + 1):
        optimal = engine.least_squares(W * strength)
        W = _log_det_weights(engine.V)
    return optimal


def _log_det_weights(V: Array) -> Penalty:
    """W = ε (X + ε I)⁻¹, the slope of log det(X + ε I), which stands in for the rank."""
    _, sizes, rows = np.linalg.svd(V, full_matrices=False)
    share = sizes**2 / (sizes**2 + 0.1 * sizes[0] ** 2 + 1e-100)
    return Penalty(np.ones(V.shape[1]), np.sqrt(share)[:, None] * rows)


def _result(data: Data, engine: Solver, optimal: bool) -> PhaseLiftResult:
    frame, dimness = data.frame, data.frame.dimness.ravel()
    left, sizes, _ = np.linalg.svd(engine.V * dimness, full_matrices=False)
    u = (left[:, 0].conj() @ engine.V).reshape(frame.shape)
    eigenvalues = (sizes / frame.unit * np.sqrt(data.unit)) ** 2
    residual = power(coefficients(frame, engine.V)).sum(axis=0) - data.b.ravel()
    objective = eigenvalues.sum() if data.sigma == 0 else residual @ residual * data.unit**2

    verdict = judge(data, u, optimal)
    rest = beyond_rank_one(engine.V * dimness)
    # If X fits exactly and its top part does not, then the rest of X is no mere noise.
    needed = not data.sigma and np.linalg.norm(residual) / data.size < 1e-6 < data.misfit(u)
    if optimal and (needed or (not verdict.success and rest > 0.02)):
        verdict = Verdict(
            False,
            f"The optimal X is not of rank one: a share {rest:.2g} of its trace lies outside its "
            "top eigenvector. Take more masks, lower the noise, or try reweight=6.",
        )
    plain: dict[str, Any] = vars(conclude(data, u, optimal, [], verdict)) | {
        "iterations": engine.iterations
    }
    return PhaseLiftResult(
        **plain, solver=engine.name, eigenvalues=eigenvalues, objective=float(objective)
    )
