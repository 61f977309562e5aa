"""Does the noise explain a fit's cost? Both are sums of squares, so we use an F-test."""

import numpy as np
from scipy.special import fdtri

from ..._core.arrays import TINY
from .objective import Fit, Objective
from .tolerances import FALSE_ALARMS, NOISE_FREE, NOISY_ERROR, SMALL_MISFIT

# Not all errors are independent and of one size: think of noisy amplitudes that were squared. We
# forgive a cost of this many more variances, while the misfit is small.
_FORGIVEN_VARIANCES = 3
# The F-test assumes equal noise everywhere. With photon noise, a right fit costs up to 12% more.
_PHOTON_EXCESS = 0.3


def explained_by_noise(objective: Objective, fit: Fit, *, strict: bool = False) -> bool:
    """Compare the cost with the noise in the edge sums. A `strict` test forgives nothing."""
    noise = objective.noise
    if objective.residual(fit) < NOISE_FREE * noise.level:
        return True
    # Rounding down to a step q costs the true signal q²/3 for each intensity, and to the nearest
    # step at most q²/4, even if all the errors are alike.
    if fit.cost < objective.b.size * objective.rounded_to**2 / 3:
        return True
    chance = fdtri(objective.freedom, noise.freedom, 1 - FALSE_ALARMS) * noise.variance
    forgiven = min(_FORGIVEN_VARIANCES * noise.variance, (SMALL_MISFIT * noise.level) ** 2)
    excess = fit.cost / objective.freedom - chance - (0 if strict else forgiven)
    return bool(excess <= 0 or excess <= _PHOTON_EXCESS * _growth(objective) * noise.variance)


def fits_nowhere_near(objective: Objective, fit: Fit) -> bool:
    """Whether the misfit is large, and not because of the noise."""
    return objective.misfit(fit) > NOISY_ERROR and not explained_by_noise(objective, fit)


def _growth(objective: Objective) -> float:
    """From about 0, if bright and dim vertices are equally noisy, towards 1 for photon noise."""
    fitted = objective.noise.intensities
    squares = (objective.graph.intensities - fitted) ** 2
    return float(np.sum(squares * np.sign(fitted - np.median(fitted))) / (squares.sum() + TINY))
