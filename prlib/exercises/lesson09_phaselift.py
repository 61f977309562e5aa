"""The self-checks of lesson 09."""

import numpy as np

from .._core.arrays import Array, fixed_complex
from .checker import Exercise

_HERMITIAN = fixed_complex((4, 2), 0) @ fixed_complex((4, 2), 0).conj().T
_PROBES = [(_HERMITIAN, fixed_complex(4, seed)) for seed in (1, 2)]
_RANK_ONE = np.outer([1, 2j, 0], [1, -2j, 0])


def _top(X: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(X)
    return values[-1] ** exponent * vectors[:, -1]


lifted_intensity = Exercise(_PROBES, lambda X, phi: (phi.conj() @ X @ phi).real)
lifted_intensity.mistake(
    "The conjugate belongs on the left: φ* X φ.", lambda X, phi: phi @ X @ phi.conj()
)
lifted_intensity.mistake(
    "One of the two φ's must be conjugated.", lambda X, phi: (phi @ X @ phi).real
)

unlift = Exercise([(_HERMITIAN,), (_RANK_ONE,)], lambda X: _top(X, 0.5), any_phase=True)
unlift.mistake("That has length 1: scale it by the root of its eigenvalue.", lambda X: _top(X, 0))
unlift.mistake("The eigenvalue is ‖x‖², so take its root.", lambda X: _top(X, 1))

next_weights = Exercise(
    [(_HERMITIAN, 0.1), (np.outer([2.0, 1.0], [2.0, 1.0]), 2.0)],
    lambda X, eps: eps * np.linalg.inv(X + eps * np.eye(len(X))),
)
next_weights.mistake("Add eps to the diagonal only.", lambda X, eps: eps * np.linalg.inv(X + eps))
next_weights.mistake(
    "Invert the matrix, not its entries.", lambda X, eps: eps / (X + eps * np.eye(len(X)))
)
