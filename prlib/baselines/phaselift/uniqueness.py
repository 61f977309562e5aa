"""A dual certificate that u u* is the only positive semidefinite matrix with its intensities.

Suppose that S = Σ weights_i φ_i φ_i* has S u = 0, and is positive on everything orthogonal to
u. Then any X with the same intensities has trace(S X) = u* S u = 0, which forces X ∝ u u*.
"""

import numpy as np

from ..._core import progress
from ..._core.arrays import TINY, Array, fixed_complex, inner, power
from ..._core.linalg import conjugate_gradients, largest_eigenpairs
from ..common import Data
from ..diagnosis import FEW_MASKS
from ..wirtinger_flow import spectral_weights

_ATTEMPTS = 12  # after these, we leave the proof to the method of multipliers
_NULL_TOLERANCE = 1e-9  # how nearly S u = 0 must hold; u must fit the data ten times better
_MAX_STEPS = 300  # of conjugate gradients: more means that u is not even locally unique
_POSITIVE = 1e-3  # S's other eigenvalues must exceed this, ten times the eigensolver's tolerance
_MARGIN = 0.05  # a negative eigenvalue is raised this far past its mirror image
_DIRECTIONS, _LANCZOS_VECTORS = 4, 24  # the eigenvalues raised at once, and ARPACK's basis


def is_only_solution(data: Data, u: Array) -> bool:
    """Whether u fits the data, and such an S turns up."""
    if len(data.b) < FEW_MASKS or data.misfit(u) > _NULL_TOLERANCE / 10:
        return False
    progress.report("proving that the solution is unique")
    dft = data.dft
    y = dft.forward(u)
    direction = u / np.linalg.norm(u)

    def change_in_intensities(change: Array) -> Array:
        return (y.conj() * dft.forward(change)).real

    def normal_matrix(change: Array) -> Array:
        return dft.adjoint(change_in_intensities(change) * y)

    def minus_S_off_u(v: Array) -> Array:
        return -dft.adjoint(weights * dft.forward(v)) - np.vdot(direction, v) * direction

    weights = -spectral_weights(data.b)  # large where u is dark, so other signals cost more
    weights -= inner(weights, data.b) / data.b.sum()
    for _ in range(_ATTEMPTS):
        S_u = dft.adjoint(weights * y)
        correction, solved = conjugate_gradients(normal_matrix, S_u, _NULL_TOLERANCE, _MAX_STEPS)
        weights -= change_in_intensities(correction)  # now S u = 0
        values, vectors = largest_eigenpairs(
            minus_S_off_u, fixed_complex(u.shape), _POSITIVE / 10, _LANCZOS_VECTORS, _DIRECTIONS
        )
        if not solved or values[0] < -_POSITIVE:
            return solved
        for value, v in zip(values, vectors, strict=True):  # raise each negative direction
            pattern = power(dft.forward(v))
            pattern -= pattern.mean()
            weights += max(2 * value + _MARGIN, 0) * pattern / (inner(pattern, pattern) + TINY)
    return False
