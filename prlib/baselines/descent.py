"""Descent on a factored matrix: the engine of Wirtinger flow and of first-order PhaseLift.

The rows of V stand for the matrix X = Σ v v*, which is positive semidefinite for free. With
one row this is the ordinary search for a signal. We minimize

    ½ ‖intensities of X - target‖² + trace(W X).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .._fourier import inner, power
from ..recovery.frame import Frame


@dataclass(frozen=True, eq=False)
class Penalty:
    """The matrix W = diag(diagonal) - Σ q q*, where the q are the rows of `relief`."""

    diagonal: Array
    relief: Array

    def __call__(self, V: Array) -> Array:
        return self.diagonal * V - (V @ self.relief.conj().T) @ self.relief

    def __mul__(self, factor: float) -> "Penalty":
        return Penalty(factor * self.diagonal, np.sqrt(factor) * self.relief)


def no_penalty(M: int) -> Penalty:
    return Penalty(np.zeros(M), np.zeros((0, M)))


def firm_strength(b: Array) -> float:
    """A size of penalty that shapes X without overruling the intensities b."""
    return float(0.1 * np.abs(b).mean() / np.sqrt(len(b)))


def beyond_rank_one(V: Array) -> float:
    """The share of the trace of X that lies outside its top eigenvector."""
    sizes = np.linalg.svd(V, compute_uv=False)
    return float(sizes[1:] @ sizes[1:] / (sizes @ sizes + 1e-100))


def coefficients(frame: Frame, V: Array) -> Array:
    """The masked DFTs of each row, as the rows of a matrix."""
    return np.array([frame.analyze(v.reshape(frame.shape)).ravel() for v in V])


def weighted_back(frame: Frame, weights: Array, Y: Array) -> Array:
    """Σ_i weights_i φ_i φ_i* applied to each row of V, given its coefficients Y."""
    return np.array([frame.synthesize((weights * y).reshape(frame.masks.shape)).ravel() for y in Y])


def descend(
    frame: Frame, target: Array, W: Penalty, V: Array
) -> Iterator[tuple[Array, Array, Array]]:
    """Conjugate gradients with exact steps. Yields V, its residual and its gradient, for ever."""
    Y = coefficients(frame, V)
    residual = power(Y).sum(axis=0) - target
    direction, previous, previous_gain = np.zeros_like(V), np.zeros_like(V), 0.0
    while True:
        gradient = weighted_back(frame, residual, Y) + W(V)
        yield V, residual, gradient
        scaled = _even_out(V, gradient, len(target))
        gain = inner(gradient, scaled)
        memory = max(0, (gain - inner(gradient, previous)) / previous_gain) if previous_gain else 0
        direction, previous, previous_gain = memory * direction - scaled, scaled, gain

        # Along a line the objective is a quartic, so the best step is a root of a cubic.
        Z = coefficients(frame, direction)
        linear, quadratic = 2 * _row_products(Y, Z), _row_products(Z, Z)
        quartic = [
            quadratic @ quadratic / 2,
            linear @ quadratic,
            linear @ linear / 2 + residual @ quadratic + inner(direction, W(direction)),
            2 * inner(gradient, direction),
            0,
        ]
        steps = np.append(np.roots(np.polyder(quartic)).real, 0)
        step = steps[np.polyval(quartic, steps).argmin()]
        Z *= step
        Y += Z
        V, residual = V + step * direction, residual + step * (linear + step * quadratic)


def _row_products(Y: Array, Z: Array) -> Array:
    products = np.einsum("ij,ij->j", Y.view(float), Z.view(float))
    return products[::2] + products[1::2]


def _even_out(V: Array, gradient: Array, n_intensities: int) -> Array:
    """Divide by the Gram matrix of the rows, or else the faint rows would barely move."""
    squares, basis = np.linalg.eigh(V @ V.conj().T)
    squares, turned = np.maximum(squares, 0)[:, None] + 1e-30, basis.conj().T @ gradient
    faint = squares[-2] if len(V) > 1 else 0  # treat all rows but the first much alike
    # A row still far from rest is not trusted to be as faint as it now is.
    damping = 0.1 * n_intensities * np.sqrt(power(turned).sum() / squares.max() / V.shape[1])
    return basis @ (turned / (squares + damping + faint))
