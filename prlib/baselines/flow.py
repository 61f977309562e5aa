"""The search for one signal: a spectral start, and descent from it."""

from itertools import islice

import numpy as np

from .._checks import Array
from ..recovery.eigen import fixed_random, top_eigenpair
from .data import Data
from .descent import descend, no_penalty


def spectral_start(data: Data) -> Array:
    """The signal that leans most towards the bright measurements, and away from the dark ones."""
    frame, weights = data.frame, brightness(data)
    guess = fixed_random((*frame.shape, 2)) @ [1, 1j]
    _, u = top_eigenpair(lambda v: frame.synthesize(weights * frame.analyze(v)), guess, 1e-3, 12)
    return u * np.sqrt(np.abs(data.b).sum()) + 0j


def flow(data: Data, start: Array, iterations: int) -> tuple[Array, bool, list[float]]:
    """Where the descent ends, whether that is a minimum, and the misfits on the way."""
    frame, history = data.frame, []
    path = descend(frame, data.b.ravel(), no_penalty(start.size), start.reshape(1, -1))
    for V, residual, gradient in islice(path, iterations):
        size = float(np.linalg.norm(residual))
        history.append(size / data.size)
        # At a minimum the residual is orthogonal to every change that a step can make.
        slope = np.linalg.norm(gradient) * np.sqrt(residual.size)
        if history[-1] < 1e-13 or slope <= 1e-4 * size * np.linalg.norm(V):
            return V.reshape(frame.shape), True, history
    return V.reshape(frame.shape), False, history


def brightness(data: Data) -> Array:
    """Each intensity beside its mask's mean, squeezed into [-1, 1] so that none dominates."""
    b = np.maximum(data.b, 0)
    typical = b.mean(axis=tuple(range(1, b.ndim)), keepdims=True)
    return (b - typical) / (b + typical + 1e-100)
