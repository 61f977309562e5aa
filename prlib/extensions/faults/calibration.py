"""Fitting a detector's response, b = gain * intensities + offset, together with the signal."""

from collections.abc import Callable

import numpy as np

from ..._core.arrays import TINY, Array, sample, unit_of
from ...paper.design import MaskDesign
from ..fitting.best_fit import first_fit
from ..fitting.f_test import explained_by_noise
from ..fitting.missing import objective_for
from ..fitting.tolerances import HARMLESS_MISFIT, NOISY_ERROR

# If the changes or the misfit shrink more slowly than this, the model is the wrong one.
_MAX_RATE = 0.9


def gains_from_edge_sums(b: Array, excluded: Array, design: MaskDesign) -> Array:
    """The gains that make the edge sums hold best. That is linear in the factors 1 / gain.

    A family's three factors follow from those of its two rings, by least squares. What that leaves
    over is a quadratic form in the K factors of the rings, which its lowest eigenvector minimizes.
    """
    known = np.where(excluded, np.nan, b / unit_of(b))
    form, maps = np.zeros((design.K, design.K)), []
    rings, few = np.eye(design.K)[design.families[:, :2]], sample(design.M, thinning=4)
    families = zip(design.triples(known), design.graph.ends(known[: design.K]), rings, strict=True)
    for triple, ends, ring in families:
        rows = np.concatenate([triple / 3, ends]).reshape(5, -1).T[few]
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
) -> tuple[Array, float] | None:
    """Fit the signal, `refit` the gain and offset to its intensities, and repeat; or give up."""
    (gain, offset), x, last, misfit = start, None, np.inf, np.inf
    while True:
        objective = objective_for((b - offset) / gain, excluded, design)
        fit = first_fit(objective, x)
        stalled = objective.misfit(fit) > min(_MAX_RATE * misfit, NOISY_ERROR)
        if stalled and not explained_by_noise(objective, fit):
            return None
        x, misfit, before = objective.signal(fit), objective.misfit(fit), (gain, offset)
        if objective.exact:
            break
        gain, offset = refit(objective.predict(fit) * objective.unit)
        level = (objective.noise.level or 1) * objective.unit
        change = np.linalg.norm(gain / before[0] - 1) + abs(offset - before[1]) / level
        # A change that is small beside the noise makes no difference.
        if not HARMLESS_MISFIT * objective.precision < change < _MAX_RATE * last:
            break
        last = change
    return np.asarray(gain), offset
