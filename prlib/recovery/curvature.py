"""JᵀJ, where J is the derivative of all the intensities with respect to the signal.

It is the Gauss-Newton matrix of the refinement and, divided by σ², the Fisher information.
It depends on the coefficients y alone, not on the data, and a product with it is a few FFTs.
"""

from collections.abc import Callable

import numpy as np
import scipy.linalg

from .._checks import Array
from .._fourier import inner, power
from .coupling import Coupling
from .eigen import fixed_random
from .frame import Frame
from .linear import Operator, solve_positive


class Curvature:
    """JᵀJ + damping at the coefficients y, acting on changes of u (see Frame)."""

    def __init__(self, frame: Frame, coupling: Coupling, y: Array, damping: float = 0.0) -> None:
        self.frame, self.coupling, self.y, self.conjugate = frame, coupling, y, y.conj()
        powers = power(y)
        self.radial = 4 * (1 + 3 * coupling.degree)
        # Turning y_i is resisted by its neighbours' power; stretching it, also by its own.
        self.turning = 6 * np.maximum(coupling.neighbour_sum(powers), 0) + damping
        turning = self.turning + 1e-4 * self.radial * powers.mean() + 1e-100
        self._inverse = 1 / turning
        self._inverse_radial = y * (self.radial / (turning * (turning + self.radial * powers)))

    def __call__(self, change: Array) -> Array:
        delta = self.frame.analyze(change)
        q = self.conjugate * delta
        own = self.radial * q.real
        q.real *= 18  # 12 Re q from the edge sums, and 6 conj(q) from the edge weights
        q.imag *= -6
        pull = self.coupling.neighbour_sum(q)
        pull.real += own
        pull *= self.y
        delta *= self.turning
        return self.frame.synthesize(pull + delta)

    def precondition(self, slope: Array) -> Array:
        """An approximate inverse, which treats each vertex as if its neighbours stood still."""
        r = self.frame.analyze(slope)
        along = (self.conjugate * r).real
        return self.frame.synthesize(r * self._inverse - self._inverse_radial * along)


def noise_gain(
    product: Operator, frame: Frame, u: Array, *, probes: int | None, precondition: Operator | None
) -> float:
    """sqrt(trace (JᵀJ)⁺) / ‖x‖: the relative error of x that unit noise must cause.

    With `probes=None` the trace is exact, from a dense 2M × 2M matrix. Otherwise it is
    Hutchinson's estimate. It is infinite if the data leave more than the global phase free.
    """
    x = u * frame.dimness
    size = np.sqrt(inner(x, x))
    if size == 0 or frame.unlit.any():
        return np.inf
    turn = 1j * x / size

    def weigh(z: Array) -> Array:
        """Take out the global phase, and pass from errors in x to errors in u."""
        along = np.tensordot(z, turn.conj(), turn.ndim).real
        return (z - np.multiply.outer(along, turn)) * frame.dimness

    if probes is None:
        return float(np.sqrt(_exact_trace(product, weigh, u)) / size)
    trace = 0.0
    for seed in range(probes):
        signs = np.sign(fixed_random((2, *u.shape), seed))
        probe = weigh(signs[0] + 1j * signs[1])
        answer, converged = solve_positive(product, probe, 1e-5, 1000, precondition)
        if not converged:
            return np.inf
        trace += abs(inner(probe, answer)) / probes
    return float(np.sqrt(trace) / size)


def gain_of_masks(frame: Frame, u: Array, *, probes: int | None) -> float:
    """`noise_gain` for a frame that holds all the masks, whatever their structure."""
    y = frame.analyze(u)

    def information(change: Array) -> Array:
        return frame.synthesize(4 * y * (y.conj() * frame.analyze(change)).real)

    return noise_gain(information, frame, u, probes=probes, precondition=None)


def _exact_trace(product: Operator, weigh: Callable[[Array], Array], u: Array) -> float:
    n = 2 * u.size

    def matrix_of(operator: Operator) -> Array:
        basis = np.eye(n).view(complex).reshape(n, *u.shape)
        parts = [operator(part) for part in np.array_split(basis, -(-n // 32))]
        return np.concatenate(parts).reshape(n, -1).view(float)

    information = matrix_of(product)
    typical = np.trace(information) / n
    turn = (1j * u).ravel().view(float) / np.sqrt(inner(u, u))
    information += typical * np.outer(turn, turn)  # fills the null space, which `weigh` avoids
    try:
        factor = np.linalg.cholesky(information)
    except np.linalg.LinAlgError:
        return np.inf
    if np.diag(factor).min() ** 2 < 1e-12 * typical:
        return np.inf
    return float(np.sum(scipy.linalg.solve_triangular(factor, matrix_of(weigh).T, lower=True) ** 2))
