"""`reconstruct`: the paper's idea, made exact for every signal and efficient under noise."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import TINY, Array, fixed_random, phase
from .._core.linalg import largest_eigenpairs
from .._core.result import Result, Status
from ..paper.design import MaskDesign
from ..paper.measurement import as_design_data
from . import diagnosis
from .diagnosis import clearly_small, explained_by_noise
from .islands import SpanningTree
from .noise import looks_like_amplitudes
from .objective import Fit, Objective
from .refinement import refine
from .verdict import Verdict, verdict

_TOLERANCE, _LANCZOS_VECTORS = 1e-3, 8  # refinement follows, so a rough eigenvector will do
_DARK = 1e-12  # beside the brightest neighbourhood: a sum this small is the FFT's rounding error


@progress.shown("reconstruct")
def reconstruct(b: ArrayLike, design: MaskDesign) -> Result:
    """Recover a signal, up to a global phase, from the power spectra of a design's masks.

    It starts with Equation 1 and the propagation of Section 2, along the strongest edges, so the
    signal's zeros do no harm and nothing is pruned. It then goes beyond the paper, and refines
    the estimate by least squares on all the intensities. There is nothing to tune: the noise
    level is read from the data.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them.
    design : MaskDesign

    Returns
    -------
    Result
        `success` is true if the estimate fits the data as well as their noise allows, and no
        distant signal does too. Otherwise `status` and `message` give the cause.

    Examples
    --------
    >>> from prlib import measure, random_design, relative_error
    >>> x, design = np.arange(32.0), random_design(32, rng=0)
    >>> result = reconstruct(measure(x, design), design)
    >>> result.success, relative_error(result.x, x) < 1e-10
    (True, True)
    """
    began = perf_counter()
    b = as_design_data(b, design)
    if outcome := diagnosis.unsolvable(b, design):
        return Result(np.zeros(design.shape, complex), **outcome.result_fields(began))
    objective = Objective(b, design)
    fit, outcome = best_fit(b, SpanningTree(objective))
    return Result(objective.signal(fit), **outcome.result_fields(began))


def best_fit(b: Array, tree: SpanningTree) -> tuple[Fit, Verdict]:
    """Refine the tree's phases. Where that leaves doubt, try other starts and compare."""
    objective = tree.objective

    def clearly_right(fit: Fit, error: float) -> bool:
        return clearly_small(objective, error) and explained_by_noise(objective, fit)

    fit = objective.with_phases(tree.phases)
    if looks_like_amplitudes(b, objective.graph, objective.noise):
        return fit, verdict(Status.AMPLITUDES)
    if objective.exact and not clearly_right(fit, tree.error(fit)):
        aligned, error = tree.align_islands(fit)
        if clearly_right(aligned, error):
            return aligned, diagnosis.recovered(objective)
        fit = min(fit, aligned)
    fit = refine(objective, fit)
    if clearly_right(fit, tree.error(fit)):
        return fit, diagnosis.recovered(objective)

    fits = [fit, refine(objective, objective.with_phases(_weighted_synchronization(objective)))]
    best = min(fits)
    for start in tree.rivals(best):
        # Stop a rival once it ties: going on would only slide it along a flat valley.
        tie = diagnosis.tying_cost(objective, best) if explained_by_noise(objective, best) else 0
        fits.append(refine(objective, start, good_enough=tie))
        if fits[-1] < best:
            best = refine(objective, fits[-1])
    return best, diagnosis.diagnose(tree, best, fits)


def _weighted_synchronization(objective: Objective) -> Array:
    """Algorithm 3 with the weights left as they are, so that faint edges count for little."""
    graph = objective.graph
    W = graph.adjacency(np.ones(graph.intensities.shape, bool), graph.weights)
    around = np.maximum(graph.multi_adjacency @ objective.amplitudes**2, 0).ravel()
    noise = np.sqrt(objective.degree * objective.noise.variance)
    root = np.sqrt(around + noise + _DARK * around.max() + TINY)
    start = root * np.exp(-1j * np.pi * fixed_random(root.shape))
    _, u = largest_eigenpairs(lambda v: W(v / root) / root, start, _TOLERANCE, _LANCZOS_VECTORS)
    return phase(u).conj().reshape(graph.intensities.shape)
