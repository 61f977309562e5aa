"""Least squares on all the intensities, by the Levenberg-Marquardt method.

Each step solves (JᵀJ + damping) step = -gradient by conjugate gradients. If the cost then falls by
about as much as that linear model predicts, the damping goes down. Otherwise it goes up, which
makes the next step shorter.
"""

import numpy as np

from ..._core import progress
from ..._core.arrays import Array, inner
from ..._core.linalg import conjugate_gradients
from .objective import Fit, Objective

# Well-posed data need only a few steps. These limits bound the time spent on the others.
_MAX_STEPS, _CG_STEPS = 60, 40
_GOOD_RATIO = 0.5  # the share of the predicted reduction that shows the model to be right
_LESS_DAMPING, _MORE_DAMPING = 0.2, 4  # unequal, so that the damping never cycles
_MAX_DAMPING = 1e6  # ten bad steps in a row: there is nothing left to gain
_NEGLIGIBLE = 1e-3  # of the 2Mσ² that the best fit absorbs; it moves x by 3% of its error
_ROUNDING_MARGIN = 100  # without noise, stop once the misfit is ten times the rounding error
_LOOSEST, _TIGHTEST = 0.1, 1e-6  # the inner tolerance: always progress, never polish one step
# Well above the noise, a cost that does not halve in 8 steps means that the data are wrong.
_STALL_STEPS, _STALL_FACTOR, _STALL_ABOVE_NOISE = 8, 2, 4


def refine(objective: Objective, fit: Fit, good_enough: float = 0.0) -> Fit:
    """Descend from `fit` until the cost is `good_enough`, or little is left to gain."""
    noise = objective.noise
    rounding = (objective.precision * noise.level) ** 2 * objective.freedom
    good_enough = max(good_enough, _ROUNDING_MARGIN * rounding if objective.exact else 0)
    negligible = _NEGLIGIBLE * 2 * objective.design.M * noise.variance
    noise_cost = noise.variance * objective.freedom
    relative_damping = 1.0
    costs = [np.inf] * _STALL_STEPS
    for number in range(_MAX_STEPS):
        progress.report(f"refinement, step {number + 1}, misfit {objective.misfit(fit):.2g}")
        stalled = fit.cost > max(costs[number] / _STALL_FACTOR, _STALL_ABOVE_NOISE * noise_cost)
        costs.append(fit.cost)
        if fit.cost <= good_enough or relative_damping > _MAX_DAMPING or stalled:
            break
        # Gauss-Newton ignores a term as large as the residuals, so damp by about that much.
        damping = relative_damping * np.sqrt(objective.degree * fit.cost / objective.freedom)
        matrix = objective.gauss_newton(fit.y, damping)
        attainable = inner(fit.gradient, matrix.precondition(fit.gradient))
        if attainable <= negligible:
            break
        # Solve no more accurately than the noise, or the linear model, deserves.
        rtol = max(np.sqrt(negligible / attainable) / 2, objective.misfit(fit))
        rtol = np.clip(rtol, _TIGHTEST, _LOOSEST)
        step, _ = conjugate_gradients(matrix, -fit.gradient, rtol, _CG_STEPS, matrix.precondition)
        predicted_reduction = -inner(fit.gradient, step)
        target = fit.cost - _GOOD_RATIO * predicted_reduction
        trial = objective.evaluate(fit.u + step)
        if trial.cost > target:
            trial = min(trial, objective.evaluate(_polar_step(objective, fit, step)))
        relative_damping *= _LESS_DAMPING if trial.cost < target else _MORE_DAMPING
        fit = min(fit, trial)
    return fit


def _polar_step(objective: Objective, fit: Fit, step: Array) -> Array:
    """The same step, taken in each coefficient's modulus and phase.

    Rotating an island changes the cost little, but a straight step along the tangent also
    stretches it. This one follows the circle.
    """
    change = objective.dft.forward(step)
    small = np.abs(change) < np.abs(fit.y)
    ratio = np.divide(change, fit.y, out=np.zeros_like(change), where=small)
    rotated = fit.y * (1 + ratio.real) * np.exp(1j * ratio.imag)
    return objective.dft.adjoint(np.where(small, rotated, fit.y + change))
