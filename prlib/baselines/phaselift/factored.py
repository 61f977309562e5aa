"""A positive semidefinite matrix X = Σ v v*, held as the rows v of V; and descent on those rows.

This is Burer and Monteiro's factorization: X is positive semidefinite whatever V is. The descent
is Wirtinger flow's with several rows in place of one signal. It minimizes

    ½ ‖A(X) - target‖² + trace(W X).
"""

from dataclasses import dataclass

import numpy as np

from ..._core import progress
from ..._core.arrays import TINY, Array, inner, power
from ..._core.masked_dft import MaskedDFT
from ..wirtinger_flow import best_step

_PENALTY_SHARE = 0.1  # of a typical intensity: enough to shape X, too little to overrule the data
_DAMPING = 0.1  # keeps a small row that is still far from rest from taking a huge step


@dataclass(frozen=True, eq=False)
class Penalty:
    """The matrix W = diag(diagonal) - Σ q q*, where the q are the rows of `low_rank`."""

    diagonal: Array
    low_rank: Array

    def __call__(self, V: Array) -> Array:
        return self.diagonal * V - (V @ self.low_rank.conj().T) @ self.low_rank

    def __mul__(self, factor: float) -> "Penalty":
        return Penalty(factor * self.diagonal, np.sqrt(factor) * self.low_rank)


def penalty_scale(b: Array) -> float:
    """A size of W that suits the intensities b."""
    return float(_PENALTY_SHARE * np.abs(b).mean() / np.sqrt(len(b)))


def beyond_rank_one(V: Array) -> float:
    """The share of the trace of X that lies outside its top eigenvector."""
    sizes = np.linalg.svd(V, compute_uv=False)
    return float(sizes[1:] @ sizes[1:] / (sizes @ sizes + TINY))


def forward(dft: MaskedDFT, V: Array) -> Array:
    """The coefficients of each row of V, as the rows of a matrix Y."""
    return np.array([dft.forward(v.reshape(dft.shape)).ravel() for v in V])


def adjoint(dft: MaskedDFT, weights: Array, Y: Array) -> Array:
    """Σ_i weights_i φ_i φ_i* applied to each row of V, given their coefficients Y."""
    return np.array([dft.adjoint((weights * y).reshape(dft.masks.shape)).ravel() for y in Y])


def descend_rows(
    dft: MaskedDFT, target: Array, W: Penalty, V: Array, steps: range
) -> tuple[Array, Array, Array]:
    """Take these steps of conjugate gradients. Returns V, its residual, and half its gradient."""
    Y = forward(dft, V)
    residual = power(Y).sum(axis=0) - target
    gradient = adjoint(dft, residual, Y) + W(V)
    direction = previous = np.zeros_like(V)
    previous_slope = 0.0
    for number in steps:
        progress.report(f"step {number + 1}, with X of rank {len(V)}")
        scaled = _precondition(V, gradient, len(target))
        slope = inner(gradient, scaled)
        beta = (slope - inner(gradient, previous)) / previous_slope if previous_slope else 0
        direction = max(beta, 0) * direction - scaled
        previous, previous_slope = scaled, slope

        Z = forward(dft, direction)
        linear = 2 * _sum_over_rows(Y, Z)
        quadratic = _sum_over_rows(Z, Z)
        pull = W(direction)
        step = best_step(residual, linear, quadratic, (2 * inner(V, pull), inner(direction, pull)))
        V = V + step * direction
        Y += np.multiply(Z, step, out=Z)
        residual = residual + step * (linear + step * quadratic)
        gradient = adjoint(dft, residual, Y) + W(V)
    return V, residual, gradient


def _sum_over_rows(Y: Array, Z: Array) -> Array:
    """Re Σ conj(Y) Z down each column, without a second array as large as Y."""
    products = np.einsum("ij,ij->j", Y.view(float), Z.view(float))
    return products[::2] + products[1::2]


def _precondition(V: Array, gradient: Array, n_intensities: int) -> Array:
    """Divide by the Gram matrix of the rows, or else the small rows would barely move."""
    squares, basis = np.linalg.eigh(V @ V.conj().T)
    squares = np.maximum(squares, TINY)[:, None]
    rotated = basis.conj().T @ gradient
    second = squares[-2] if len(V) > 1 else 0  # adding it treats all rows but the first alike
    damping = _DAMPING * n_intensities * np.sqrt(power(rotated).sum() / squares.max() / V.shape[1])
    return basis @ (rotated / (squares + damping + second))
