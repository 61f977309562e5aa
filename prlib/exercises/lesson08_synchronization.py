"""The self-checks of lesson 08."""

import numpy as np

from .._core.arrays import Array, fixed_complex, phase
from ..paper.design import MaskDesign
from ..paper.least_squares import least_squares
from .cases import BOTTLENECKS
from .checker import Exercise

_SYSTEMS = [(fixed_complex((K, n), n), fixed_complex((K, n), n + 9)) for K, n in ((2, 5), (3, 8))]
_READINGS = [(np.array([4.0, -0.25, 9.0]),), (np.array([-1.0, 0.0, 0.01]),)]


def _weights(adjacency: Array) -> Array:
    y, noise = fixed_complex(len(adjacency), 0), fixed_complex(adjacency.shape, 1)
    return adjacency * (np.outer(y.conj(), y) + 0.1 * (noise + noise.conj().T))


def _lowest(W: Array, which: int = 0, normalize: bool = True) -> Array:
    edges = W != 0
    root = np.sqrt(edges.sum(axis=1))
    L = np.eye(len(W)) - edges * (phase(W) if normalize else W) / np.outer(root, root)
    return phase(np.linalg.eigh(L)[1][:, which])


vote = Exercise([(_weights(W),) for W in BOTTLENECKS], lambda W: _lowest(W).conj(), any_phase=True)
vote.mistake("Your phases are conjugated: the eigenvector holds conj(y)/|y|.", _lowest)
vote.mistake(
    "Take the smallest eigenvalue of the Laplacian, not the largest.",
    lambda W: _lowest(W, -1).conj(),
)
vote.mistake("Normalize each weight to modulus 1 first.", lambda W: _lowest(W, 0, False).conj())

solve = Exercise(_SYSTEMS, lambda y, D: least_squares(y, MaskDesign(D, [])))
solve.mistake(
    "Dividing by each mask lets its dark entries amplify the noise: weigh by |D|².",
    lambda y, D: (np.fft.ifft(y) / D.conj()).mean(axis=0),
)
solve.mistake(
    "The adjoint of multiplying by conj(D) is multiplying by D.",
    lambda y, D: (D.conj() * np.fft.ifft(y)).sum(axis=0) / (abs(D) ** 2).sum(axis=0),
)

amplitudes = Exercise(_READINGS, lambda b: np.sqrt(np.maximum(b, 0)))
amplitudes.mistake(
    "A negative reading points to a coefficient near 0, not to a large one.",
    lambda b: np.sqrt(np.abs(b)),
)
amplitudes.mistake("Those are still intensities: take the root.", lambda b: np.maximum(b, 0))
