"""What "exact", "small" and "unlikely" mean, wherever an estimate is fitted or judged."""

import numpy as np

# Data that agree with themselves to this relative precision count as free of noise. It is well
# above machine precision because E**a, computed the obvious way, is itself only this accurate.
NOISE_FREE = 1e-11
SINGLE_PRECISION = float(np.finfo(np.float32).eps)

# The largest relative error that counts as a recovery: without noise, and with it. The second lies
# between 0.1, which should pass, and 0.5, which must not pass even after an unlucky draw.
EXACT_ERROR, NOISY_ERROR = 1e-9, 0.16
# A systematic misfit moves the estimate by a few times its own size. Below the first of these, that
# is harmless. Below the second, the estimate can still be a recovery.
HARMLESS_MISFIT, SMALL_MISFIT = 0.01, NOISY_ERROR / 3

FALSE_ALARMS = 1e-6  # how often a statistical test may take pure noise for something else


def tail_exponent(count: int = 1) -> float:
    """L such that an event of probability exp(-L) is not expected in `count` tries."""
    return float(np.log(count / FALSE_ALARMS))
