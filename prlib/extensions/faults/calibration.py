"""Fitting a detector's response, b = gain * intensities + offset, together with the signal."""

from collections.abc import Callable

import numpy as np

from ..._core.arrays import TINY, Array, unit_of
from ...paper.design import MaskDesign
from ..fitting.missing import objective_for
from ..fitting.starts import first_fit

_MAX_ROUNDS = 40  # each gains about a digit
_SETTLED = 1e-3  # of the noise: a smaller change of the calibration makes no difference
_SHRINKING = 0.9  # if the changes shrink more slowly than this, the model is the wrong one


def gains_from_edge_sums(b: Array, excluded: Array, design: MaskDesign) -> Array:
    """The gains that make the edge sums hold best. That is linear in the factors 1 / gain.

    A family's three factors follow from those of its two rings, by least squares. What that leaves
    over is a quadratic form in the K factors of the rings, which its lowest eigenvector minimizes.
    """
    known = np.where(excluded, np.nan, b / unit_of(b))
    form, maps = np.zeros((design.K, design.K)), []
    rings = np.eye(design.K)[design.families[:, :2]]
    families = zip(design.triples(known), design.graph.ends(known[: design.K]), rings, strict=True)
    for triple, ends, ring in families:
        rows = np.concatenate([triple / 3, ends]).reshape(5, -1).T
        rows = rows[~np.isnan(rows).any(axis=1)]
        maps.append(np.linalg.lstsq(rows[:, :3], rows[:, 3:] @ ring)[0])
        leftover = rows[:, :3] @ maps[-1] - rows[:, 3:] @ ring
        form += leftover.T @ leftover
    factors = np.abs(np.linalg.eigh(form)[1][:, 0])
    return 1 / np.maximum(np.append(factors, np.array(maps) @ factors), TINY)


def calibrate(
    b: Array,
    excluded: Array,
    design: MaskDesign,
    start: tuple[Array | float, float],
    refit: Callable[[Array], tuple[Array | float, float]],
) -> tuple[Array, float]:
    """Fit the signal, then `refit` the gain and offset to its intensities, and repeat."""
    (gain, offset), x, last = start, None, np.inf
    for _ in range(_MAX_ROUNDS):
        objective = objective_for((b - offset) / gain, excluded, design)
        fit = first_fit(objective, x)
        x, before = objective.signal(fit), (gain, offset)
        if objective.exact:
            break
        gain, offset = refit(objective.predict(fit))
        level = (objective.noise.level or 1) * objective.unit
        change = np.linalg.norm(gain / before[0] - 1) + abs(offset - before[1]) / level
        if change < _SETTLED * objective.precision or change > _SHRINKING * last:
            break
        last = change
    return np.asarray(gain), offset
