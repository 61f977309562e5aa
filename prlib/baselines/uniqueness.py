"""A dual certificate that u u* is the only positive semidefinite matrix with its intensities.

Suppose that S = Σ weights_i φ_i φ_i* has S u = 0, and is positive on everything orthogonal to
u. Then any X with the same intensities has trace(S X) = u* S u = 0, which forces X ∝ u u*.
"""

import numpy as np

from .._checks import Array
from .._fourier import power
from ..recovery.eigen import fixed_random, top_eigenpairs
from ..recovery.linear import solve_positive
from .data import Data
from .descent import coefficients, weighted_back
from .flow import brightness

_ATTEMPTS = 12


def is_only_solution(data: Data, u: Array) -> bool:
    """Whether u, a single row, fits the data and such an S turns up."""
    frame, b, y = data.frame, data.b.ravel(), coefficients(data.frame, u)
    if np.linalg.norm(power(y[0]) - b) > 1e-10 * data.size:
        return False
    if len(data.b) < 4:  # so few masks hardly ever single out one matrix
        return False
    unit = u / np.linalg.norm(u)

    def change_in_intensities(change: Array) -> Array:
        return (y.conj() * coefficients(frame, change)).real[0]

    def minus_S_off_u(v: Array) -> Array:
        return -weighted_back(frame, weights, coefficients(frame, v)) - np.vdot(unit, v) * unit

    weights = -brightness(data).ravel()  # heavy where u is dark, so other signals cost more
    weights -= weights @ b / b.sum()
    for _ in range(_ATTEMPTS):
        correction, solved = solve_positive(
            lambda v: weighted_back(frame, change_in_intensities(v), y),
            weighted_back(frame, weights, y),
            rtol=1e-9,
            steps=300,
        )
        weights -= change_in_intensities(correction)  # now S u = 0
        start = fixed_random((*u.shape, 2)) @ [1, 1j]
        values, vectors = top_eigenpairs(minus_S_off_u, start, 1e-4, 24, 4)
        if not solved or values[0] < -1e-3:
            return solved
        for value, v in zip(values, vectors, strict=True):  # lift each negative direction
            lit = power(coefficients(frame, v)[0])
            lit -= lit.mean()
            weights += max(2 * value + 0.05, 0) * lit / (lit @ lit + 1e-100)
    return False
