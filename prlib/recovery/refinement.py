"""Least squares on all the intensities, by damped Gauss-Newton (Levenberg-Marquardt) steps."""

import numpy as np

from .._checks import Array
from .._fourier import inner
from .curvature import Curvature
from .linear import solve_positive
from .misfit import Fit, Problem

_MAX_STEPS = 60
_MAX_INNER_STEPS = 40


def refine(problem: Problem, fit: Fit, good_enough: float = 0.0) -> Fit:
    """Descend from `fit` until what is left to gain is small beside the noise.

    It also stops as soon as the misfit is `good_enough`.
    """
    noise, design = problem.noise, problem.design
    if problem.exact:
        rounding = (problem.precision * noise.level) ** 2
        good_enough = max(good_enough, 100 * rounding * problem.freedom)
    # The best fit absorbs about 2Mσ² of the noise; a sliver of that changes nothing.
    negligible = 2e-3 * design.M * noise.variance
    caution = 1.0
    floor = noise.variance * problem.freedom
    history: list[float] = []
    for _ in range(_MAX_STEPS):
        history.append(fit.misfit)
        # Far above the noise and crawling means a valley too flat to follow, or wrong data.
        crawling = len(history) > 8 and fit.misfit > max(history[-9] / 8, 4 * floor)
        if fit.misfit <= good_enough or caution > 1e6 or crawling:
            break
        # Gauss-Newton ignores a term as large as the residuals, so damp by about that much.
        damping = caution * np.sqrt(problem.coupling.degree * fit.misfit / problem.freedom)
        curvature = Curvature(problem.frame, problem.coupling, fit.y, damping)
        gain = inner(fit.slope, curvature.precondition(fit.slope))
        if gain <= negligible:
            break
        # Solve no more accurately than the noise, or the linearization, deserves.
        rtol = max(0.5 * np.sqrt(negligible / gain), problem.relative_misfit(fit), 1e-6)
        step, _ = solve_positive(
            curvature, -fit.slope, min(rtol, 0.1), _MAX_INNER_STEPS, curvature.precondition
        )
        trial = problem.fit(fit.u + step)
        promised = -inner(fit.slope, step)
        if fit.misfit - trial.misfit < 0.5 * promised:
            trial = min(
                trial, problem.fit(_along_circles(problem, fit, step)), key=lambda f: f.misfit
            )
        caution *= 0.2 if fit.misfit - trial.misfit > 0.5 * promised else 4
        if trial.misfit < fit.misfit:
            fit = trial
    return fit


def _along_circles(problem: Problem, fit: Fit, step: Array) -> Array:
    """The same step, but turning each coefficient where a straight line would also stretch it."""
    change = problem.frame.analyze(step)
    small = np.abs(change) < np.abs(fit.y)
    ratio = np.divide(change, fit.y, out=np.zeros_like(change), where=small)
    turned = fit.y * (1 + ratio.real) * np.exp(1j * ratio.imag)
    return problem.frame.synthesize(np.where(small, turned, fit.y + change))
