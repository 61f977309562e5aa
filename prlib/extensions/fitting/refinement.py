"""Least squares on all the intensities, by the Levenberg-Marquardt method.

Each step solves (JᵀJ + damping) step = -gradient by conjugate gradients. If the cost then falls by
at least half of what that linear model predicts, the damping goes down. Otherwise it goes up, which
makes the next step shorter.
"""

import numpy as np

from ..._core import progress
from ..._core.arrays import inner
from ..._core.linalg import conjugate_gradients
from .f_test import explained_by_noise, fits_nowhere_near
from .objective import Fit, Objective
from .tolerances import NOISY_ERROR, SINGLE_PRECISION

_MAX_STEPS = 60  # of both loops. Well-posed data need far fewer, and this bounds the others' time.
_DAMPING_FACTOR = 4
_NEGLIGIBLE_SHARE = 1e-3  # of the 2Mσ² that the best fit absorbs; it adds under 1% to the error
_PATIENCE = 8  # steps in which a cost that the noise does not explain must halve


def refine(objective: Objective, fit: Fit) -> Fit:
    """Descend from `fit` until little is left to gain."""
    # Missing intensities can spoil the start, and good data then need a long way down.
    may_give_up = objective.missing is None or objective.noise.relative > 2 * NOISY_ERROR
    relative_damping, costs = 1.0, [np.inf] * _PATIENCE
    for number in range(_MAX_STEPS):
        misfit = objective.misfit(fit)
        progress.report(f"refinement, step {number + 1}, misfit {misfit:.2g}")
        stalled = fit.cost > costs[number] / 2 and not explained_by_noise(objective, fit)
        if stalled or fit.cost <= objective.rounding_cost:
            break
        costs.append(fit.cost)
        # Gauss-Newton ignores a term as large as the residuals, so damp by about that much.
        residual = objective.residual(fit)
        damping = relative_damping * np.sqrt(objective.degree) * residual
        matrix = objective.gauss_newton(fit.y, objective.quick_dft, damping)
        gradient = fit.gradient.astype(objective.quick_dft.dtype)
        attainable = inner(gradient, matrix.precondition(gradient))
        # An estimate that the noise must spoil, or that is far from the data, needs no polish.
        share = max(_NEGLIGIBLE_SHARE, objective.least_error(fit) ** 2 / 2)
        negligible = share * 2 * fit.u.size * residual**2
        if may_give_up and fits_nowhere_near(objective, fit):
            negligible = max(negligible, fit.cost / (2 * _PATIENCE))
        if attainable <= negligible:
            break
        # Solve no more accurately than the noise, or the linear model, deserves.
        rtol = max(np.sqrt(negligible / attainable), misfit, SINGLE_PRECISION)
        step, _ = conjugate_gradients(matrix, -gradient, rtol, _MAX_STEPS, matrix.precondition)
        trial = objective.evaluate(fit.u + step)
        as_predicted = trial.cost < fit.cost + inner(gradient, step) / 2
        relative_damping *= 1 / _DAMPING_FACTOR if as_predicted else _DAMPING_FACTOR
        fit = min(fit, trial)
    return fit
