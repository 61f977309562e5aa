"""Wirtinger flow (Candès, Li and Soltanolkotabi, 2015): a spectral start, then descent.

It minimizes f(u) = ½ Σ_i (|y_i|² - b_i)², where y = Φ* u holds the coefficients of the signal.
The gradient is 2 Φ (residual · y), with residual = |y|² - b. Since f is not convex, the start
matters. The signal has large coefficients where b is large, so it is close to the top eigenvector
of Φ diag(weights) Φ*, for weights that grow with b.

The original takes plain gradient steps of a tuned size. We follow conjugate directions, and take
the best step along each. That is quicker, and leaves nothing to tune.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import TINY, Array, fixed_complex, inner, power
from .._core.checks import as_integer
from .._core.linalg import largest_eigenpairs
from ..paper.design import Masks
from .common import ROUNDING, BaselineResult, Data
from .diagnosis import diagnose

_START_TOLERANCE = 1e-3  # the start is only a rough guess, so its eigenvector can be rough too
_LANCZOS_VECTORS = 12  # enough for so loose a tolerance
_ORTHOGONAL = 1e-4  # the cosine between the residual and any step, below which we have a minimum


@progress.shown("wirtinger_flow")
def wirtinger_flow(
    b: ArrayLike,
    masks: Masks,
    *,
    noise_var: float | None = None,
    iterations: int = 1000,
    support: ArrayLike | None = None,
) -> BaselineResult:
    """Minimize the squared misfit of the intensities, from a spectral starting point.

    This method is not in the paper; it came later. It can end in a local minimum, and says so.

    Parameters
    ----------
    b : array of shape (n_masks, *shape)
        The intensities. In a masked array, the masked ones count as missing.
    masks : array of the same shape, or MaskDesign
    noise_var : float, optional
        The variance of the noise. It serves only to judge the outcome.
    iterations : int
        The most steps to take.
    support : boolean array of shape `shape`, optional
        True where the signal may be nonzero. Elsewhere the estimate is 0, and needs no light.

    Returns
    -------
    BaselineResult

    Examples
    --------
    >>> from prlib import gaussian_masks, measure
    >>> masks = gaussian_masks(16, 8, rng=0)
    >>> wirtinger_flow(measure(np.arange(16), masks), masks).success
    True
    """
    iterations = as_integer(iterations, "iterations")
    data = Data(b, masks, noise_var, support=support)
    if data.settled:
        return data.result(data.settled)
    u, converged, history = descend(data, spectral_start(data), iterations)
    return data.result(diagnose(data, u, converged, descend), u, converged, history)


def spectral_weights(b: Array) -> Array:
    """Each intensity beside its mask's mean, squeezed into [-1, 1] so that none dominates."""
    b = np.maximum(b, 0)
    mean = b.mean(axis=tuple(range(1, b.ndim)), keepdims=True)
    return (b - mean) / (b + mean + TINY)


def spectral_start(data: Data) -> Array:
    """The top eigenvector of Φ diag(weights) Φ*, with the norm that the intensities imply."""
    progress.report("finding a start")
    weights = data.where_present(spectral_weights(data.b))

    def matrix(v: Array) -> Array:
        # Outside the support, the eigenvalue -1 keeps the top eigenvector away.
        return data.dft.adjoint(weights * data.dft.forward(v)) - v * ~data.support

    guess = fixed_complex(data.dft.shape)
    _, vectors = largest_eigenpairs(matrix, guess, _START_TOLERANCE, _LANCZOS_VECTORS)
    return vectors[0] * data.support * np.sqrt(np.abs(data.b).sum()) + 0j


def descend(data: Data, u: Array, iterations: int) -> tuple[Array, bool, list[float]]:
    """Where conjugate gradients lead from u, whether that is a minimum, and each step's misfit."""
    y = data.dft.forward(u)
    direction = previous = np.zeros_like(u)
    history: list[float] = []
    while True:
        residual = data.residual(y)
        gradient = data.dft.adjoint(residual * y)  # half of it
        size = float(np.linalg.norm(residual))
        history.append(size / data.norm)
        progress.report(f"step {len(history)} of at most {iterations}, misfit {history[-1]:.2g}")
        cosine = np.linalg.norm(gradient) * np.sqrt(y.size) / (size * np.linalg.norm(u) + TINY)
        converged = bool(history[-1] < ROUNDING or cosine <= _ORTHOGONAL)
        if converged or len(history) == iterations:
            return u, converged, history

        # Polak and Ribière's rule says how much of the last direction to keep.
        beta = inner(gradient, gradient - previous) / (inner(previous, previous) + TINY)
        direction = max(beta, 0) * direction - gradient
        previous = gradient
        z = data.dft.forward(direction)
        linear, quadratic = map(data.where_present, (2 * (y.conj() * z).real, power(z)))
        step = best_step(residual, linear, quadratic)
        u = u + step * direction
        y += step * z


def best_step(
    residual: Array, linear: Array, quadratic: Array, penalty: tuple[float, float] = (0, 0)
) -> float:
    """The t that minimizes ½‖residual + t·linear + t²·quadratic‖² + t·penalty[0] + t²·penalty[1].

    That is a polynomial of degree four, so the best t is a root of its cubic derivative.
    """
    polynomial = [
        inner(quadratic, quadratic) / 2,
        inner(linear, quadratic),
        inner(linear, linear) / 2 + inner(residual, quadratic) + penalty[1],
        inner(residual, linear) + penalty[0],
        0,
    ]
    steps = np.append(np.roots(np.polyder(polynomial)).real, 0)
    return steps[np.polyval(polynomial, steps).argmin()]
