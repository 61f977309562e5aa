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

other_end = Exercise(
    {
        f"p_i = {p_i}, w = {w} and z_i = {z_i}": (p_i, np.complex128(w), np.complex128(z_i))
        for p_i, w, z_i in [(1, 2, 3), (4, 2j, 1j), (5, -3 + 6j, 1 + 3j), (9, 0, 2)]
    },
    lambda p_i, w, z_i: w * z_i / p_i,
)
other_end.mistake(
    "You conjugate the weight. It is conj(y_i) y_j, so it leads from i to j as it stands.",
    lambda p_i, w, z_i: w.conj() * z_i / p_i,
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
