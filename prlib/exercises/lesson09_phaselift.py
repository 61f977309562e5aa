"""The self-checks of lesson 09."""

import numpy as np

from .._core.arrays import Array, Operator, fixed_complex, fixed_random
from ..paper import plain
from ..paper.measurement import measure
from .cases import signal
from .checker import Exercise


def _semidefinite(size: int, rank: int) -> Array:
    factor = fixed_complex((size, rank), size)
    return factor @ factor.conj().T


MATRICES = {
    f"a complex {size} × {size} matrix of rank {rank}": _semidefinite(size, rank)
    for size, rank in [(3, 2), (2, 1), (4, 4)]
}

lifted_intensity = Exercise(
    {words: (X, fixed_complex(len(X), 1)) for words, X in MATRICES.items()},
    lambda X, phi: (phi.conj() @ X @ phi).real,
)
lifted_intensity.mistake(
    "In φ* X φ the conjugate belongs to the φ on the left. You have conjugated the other one.",
    lambda X, phi: phi @ X @ phi.conj(),
)
lifted_intensity.mistake(
    "The star in φ* X φ is the conjugate transpose, so conjugate the first φ.",
    lambda X, phi: (phi @ X @ phi).real,
)


def _project(X: Array, conjugate: Operator = np.conj) -> Array:
    values, vectors = np.linalg.eigh(X)
    return vectors * np.maximum(values, 0) @ conjugate(vectors).T


onto_cone = Exercise(
    {words: (X,) for words, X in MATRICES.items()}
    | {
        "a real diagonal matrix with the entries 2 and -1": (np.diag([2.0, -1.0]),),
        "a complex matrix with two negative eigenvalues": (_semidefinite(4, 2) - np.eye(4),),
        # Here the eigenvectors from np.linalg.eig are not orthogonal.
        "a complex matrix with a repeated eigenvalue": (np.eye(4) - _semidefinite(4, 1),),
    },
    _project,
)
onto_cone.mistake(
    "Singular values are never negative, so a negative eigenvalue is reflected and not set to 0.",
    lambda X: _project(X) + _project(-X),
)
onto_cone.mistake(
    "The eigenvectors are complex, so the last factor is their conjugate transpose.",
    lambda X: _project(X, conjugate=np.asarray),
)

_STEPS = 400  # these small programmes have then converged far beyond the check's tolerance


def _fit(b: Array, D: Array, penalty: float, project: Operator = _project) -> Array:
    """Noisy PhaseLift by the alternating direction method of multipliers, so without cvxpy."""
    M = D.shape[1]
    rows = plain.analysis(D)
    A = np.einsum("it,is->its", rows, rows.conj()).reshape(len(rows), -1)
    step = len(rows) / 4
    inverse = np.linalg.inv(A.conj().T @ A + step * np.eye(M * M))
    pull = A.conj().T @ b.ravel() - penalty * np.eye(M).ravel()
    X = multiplier = np.zeros((M, M))
    for _ in range(_STEPS):
        fitted = (inverse @ (pull + step * (X - multiplier).ravel())).reshape(M, M)
        X = project(fitted + multiplier)
        multiplier = multiplier + fitted - X
    return X


def _noisy_case(M: int, K: int, penalty: float) -> tuple[Array, Array, float]:
    D = fixed_complex((K, M), K)
    return measure(2 * signal(M), D) + 2 * fixed_random((K, M), M), D, penalty


noisy_phaselift = Exercise(
    {
        f"{K} masks of length {M} and the penalty {penalty:g}": _noisy_case(M, K, penalty)
        for M, K, penalty in [(3, 5, 0.0), (4, 6, 10.0), (3, 6, 20.0)]
    },
    _fit,
    tolerance=2e-3,
)
noisy_phaselift.mistake(
    "The penalty times the trace of X is missing from your objective.",
    lambda b, D, penalty: _fit(b, D, 0),
)
noisy_phaselift.mistake(
    "Your X has a negative eigenvalue. Add the constraint X >> 0.",
    lambda b, D, penalty: _fit(b, D, penalty, project=np.asarray),
)
noisy_phaselift.mistake(
    "The sum of squares needs the factor 1/2.", lambda b, D, penalty: _fit(b, D, penalty / 2)
)
noisy_phaselift.mistake(
    "Your X is real, as PSD=True makes it. Declare it with hermitian=True, and ask for X >> 0.",
    lambda b, D, penalty: _fit(b, D, penalty, lambda X: _project(X.real)),
)
noisy_phaselift.mistake(
    "You have conjugated X. An intensity is φ* X φ, with the conjugate on the left.",
    lambda b, D, penalty: _fit(b, D, penalty).conj(),
)
noisy_phaselift.mistake(
    "Check the conjugate on the masks: φ is D times the sinusoid, so φ* holds conj(D).",
    lambda b, D, penalty: _fit(b, D.conj(), penalty),
)
