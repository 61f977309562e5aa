"""The least-squares estimate: where to start the refinement, and when to try again."""

import numpy as np

from ..._core.arrays import TINY, Array, fixed_random, phase
from ..._core.linalg import largest_eigenpairs
from ..judging import diagnosis
from ..judging.diagnosis import clearly_small, explained_by_noise
from ..judging.verdict import Verdict
from .islands import SpanningTree
from .missing import PartialObjective
from .objective import Fit, Objective
from .refinement import refine

_TOLERANCE, _LANCZOS_VECTORS = 1e-3, 8  # refinement follows, so a rough eigenvector will do
_DARK = 1e-12  # beside the brightest neighbourhood: a sum this small is the FFT's rounding error


def first_fit(objective: Objective, guess: Array | None = None) -> Fit:
    """One refinement, with no verdict, from the best of the usual starts and the signal `guess`."""
    phases = (SpanningTree(objective).phases, _weighted_synchronization(objective))
    starts = [objective.with_phases(each) for each in phases]
    if guess is not None:
        starts.append(objective.with_signal(guess))
    fit = refine(objective, min(starts))
    if isinstance(objective, PartialObjective):
        if objective.mostly_missing:  # then the edge weights can mislead
            fit = min(fit, refine(objective, objective.spectral_start()))
        if objective.noise.freedom == 0:
            objective.take_noise_from(fit)
    return fit


def best_fit(objective: Objective, start: Fit | None = None) -> tuple[Fit, Verdict]:
    """Refine `start`, or the tree's phases. If that leaves doubt, try other starts and compare."""
    tree = SpanningTree(objective)

    def clearly_right(fit: Fit, error: float) -> bool:
        # The tree's estimate of the error counts on every intensity.
        small = objective.complete and clearly_small(objective, error)
        return small and explained_by_noise(objective, fit)

    fit = start or objective.with_phases(tree.phases)
    if objective.exact and objective.complete and not clearly_right(fit, tree.error(fit)):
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
