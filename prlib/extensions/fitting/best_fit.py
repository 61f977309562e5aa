"""The least-squares estimate: refine one start after another, until one clearly fits."""

import math
from collections.abc import Iterator

import numpy as np

from ..._core import progress
from ..._core.arrays import FFT_ROUNDING, Array, fixed_complex, phase
from ..._core.lanczos import MAX_STEPS, lowest_eigenpair
from .eigenvector import edge_matrix
from .f_test import explained_by_noise
from .missing import PartialObjective
from .objective import Fit, Objective
from .refinement import refine
from .tolerances import NOISY_ERROR, SMALL_MISFIT

_RANDOM_STARTS = 8  # where most edges are broken, a random start ends well about half of the time


def best_fit(objective: Objective, guess: Array | None = None, seed: int = 0) -> Fit:
    """The first start is the signal `guess`, if there is one. `seed` picks the random starts."""
    fits: list[Fit] = []
    for start in _starts(objective, guess, seed):
        # A start that is far from the data seldom overtakes a finished fit.
        far = objective.mostly_complete and objective.misfit(start) > NOISY_ERROR
        if far and fits and 2 * min(fits).cost < start.cost:
            continue
        fits.append(refine(objective, start))
        # Under strong noise or rounding, a local minimum can pass the F-test. Then we go on.
        quiet = objective.misfit(min(fits)) < SMALL_MISFIT and not objective.rounded_to
        settled = quiet or objective.tree_is_reliable
        if settled and explained_by_noise(objective, min(fits), strict=True):
            break
    best = min(fits)
    if isinstance(objective, PartialObjective) and objective.noise.freedom == 0:
        objective.take_noise_from(best)
    # In the flat spectra of a spike, rounding can leave every edge sum exact.
    if objective.exact and not explained_by_noise(objective, best):
        objective.allow_for_rounding()
    return best


def first_fit(objective: Objective, guess: Array | None = None) -> Fit:
    """One refinement, of the first start."""
    return refine(objective, next(_starts(objective, guess, 0)))


def _starts(objective: Objective, guess: Array | None, seed: int) -> Iterator[Fit]:
    if guess is not None and objective.misfit(start := objective.with_signal(guess)) < 1:
        yield start
    if objective.tree_is_promising:
        yield objective.with_phases(objective.tree.phases(seed))
    if not objective.tree_is_reliable:
        u = _rough_eigenvector(objective, seed)
        yield objective.with_phases(phase(objective.quick_dft.forward(u)))
    if not objective.tree_is_promising:
        yield objective.with_phases(objective.tree.phases(seed))
    for number in range(0 if objective.mostly_complete else _RANDOM_STARTS):
        y = fixed_complex(objective.amplitudes.shape, _RANDOM_STARTS * seed + number)
        yield objective.with_phases(phase(y))


def _rough_eigenvector(objective: Objective, seed: int) -> Array:
    """The lowest eigenvector of Y, found about as accurately as the noise allows.

    It is only a start, so we change Y in three ways that make it quicker and steadier. Without
    noise, none of them moves the null vector.
    """
    progress.report("finding the eigenvector")
    graph, dft, noise = objective.graph, objective.quick_dft, objective.noise
    # 1. No vertex is darker than the noise, so that every edge holds on to its ends.
    p = (objective.amplitudes**2 + np.sqrt(noise.variance) / 2).astype(np.finfo(dft.dtype).dtype)
    # 2. Each weight gets the modulus that p implies. Then every term of Y is a square again, and
    # the vector cannot gather at a few edges whose terms the noise has made negative.
    ends = zip(graph.weights, graph.ends(np.sqrt(p)), strict=True)
    w = np.array([phase(w_ij.astype(dft.dtype)) * (near * far) for w_ij, (near, far) in ends])
    # 3. Bright edges slow the Lanczos method down, so all count alike but those lost in the noise.
    factors = objective.edge_factors(p, np.sqrt(objective.precision) * noise.level + FFT_ROUNDING)
    Y = edge_matrix(dft, graph, p, graph.both_ways(w), factors)
    start = fixed_complex(graph.shape, seed).astype(dft.dtype)
    # On a graph of high degree, a step is costly, and few are needed if there is a gap at all.
    steps = math.ceil(min(MAX_STEPS / objective.degree, 4 * graph.M))
    return lowest_eigenpair(Y, start, min(3 * objective.precision, SMALL_MISFIT), steps).vector
