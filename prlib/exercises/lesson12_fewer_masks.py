"""The self-checks of lesson 12."""

from itertools import repeat

import numpy as np

from .._core.arrays import unit_of
from .._core.masked_dft import MaskedDFT
from ..extensions.designs.compact import compact_design
from ..extensions.fitting.eigenvector import matrix_beside
from ..paper.design import MaskDesign
from .checker import Exercise, Function, Goal
from .containers import UnreadableError

_ENDS = [(1, 2, 3, 1), (1, 2j, 1j, -2), (2 - 1j, 1j, 1 + 3j, 2 + 1j), (0, 3, 2j, 1)]

edge_miss = Exercise(
    {
        f"y = {y_i, y_j} and z = {(*z,)}": (
            abs(y_i) ** 2,
            abs(y_j) ** 2,
            np.conj(y_i) * y_j,
            *np.array(z, complex),
        )
        for y_i, y_j, *z in _ENDS
    },
    lambda p_i, p_j, w, z_i, z_j: (
        p_i * abs(z_j) ** 2 + p_j * abs(z_i) ** 2 - 2 * np.real(w * z_i * np.conj(z_j))
    ),
)
edge_miss.mistake(
    "You conjugate the wrong factor. The weight holds the conjugate of y_i, so z_j gets the other.",
    lambda p_i, p_j, w, z_i, z_j: edge_miss.right(p_i, p_j, np.conj(w), z_i, z_j),
)
edge_miss.mistake(
    "Each intensity multiplies the trial coefficient at the other end of the edge.",
    lambda p_i, p_j, w, z_i, z_j: edge_miss.right(p_j, p_i, w, z_i, z_j),
)

_GOAL = 0.001  # zeros at random vertices leave ten times as much, or more


def _shrinks_the_eigenvalue(build: Function, design: MaskDesign) -> bool:
    x = np.array(build(design), complex)
    if x.shape != design.shape or not (x.any() and np.isfinite(x).all()):
        raise UnreadableError(f"Return a signal: {design.M} finite numbers, not all zero.")
    Y = matrix_beside(x / unit_of(x), MaskedDFT(design.vertex_masks), design.graph, repeat(1.0), 0)
    values = np.linalg.eigvalsh([Y(column) for column in np.eye(design.M)])
    if (second := values[1] / values.mean()) > _GOAL:
        raise UnreadableError(f"Its λ₂ is {second:.2g} of the mean, and the goal is {_GOAL}.")
    return True


hard_signal = Goal(
    {f"eight masks of length {M}": (compact_design(M, rng=M),) for M in (75, 96)},
    meets=_shrinks_the_eigenvalue,
)

part_across = Exercise(
    {
        f"Y = diag{values}, the residual {residual} and noise_norm = {noise}": (
            np.diag(values),
            np.array(residual),
            noise,
        )
        for values, residual, noise in [
            ((0, 4, 9), [3, -4], 0),
            ((9, 0, 1, 16), [0, 0, 0], 2),
            ((25, 4, 0, 5), [1, -2, 2], 4),
        ]
    },
    lambda Y, residual, noise: (np.linalg.norm(residual) + noise) / np.linalg.eigvalsh(Y)[1] ** 0.5,
)
part_across.mistake(
    "Pythagoras needs a right angle, but the noise may point straight along the residual.",
    lambda Y, residual, noise: part_across.right(Y, np.append(residual, noise), 0),
)
