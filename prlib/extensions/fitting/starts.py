"""Where to start the refinement."""

import numpy as np

from ..._core.arrays import TINY, Array, fixed_random, phase
from ..._core.linalg import largest_eigenpairs
from .islands import SpanningTree
from .missing import PartialObjective
from .objective import Fit, Objective
from .refinement import refine

_TOLERANCE, _LANCZOS_VECTORS = 1e-3, 8  # refinement follows, so a rough eigenvector will do
_DARK = 1e-12  # beside the brightest neighbourhood: a sum this small is the FFT's rounding error


def first_fit(objective: Objective, guess: Array | None = None) -> Fit:
    """One refinement, with no verdict, from the best of the usual starts and the signal `guess`."""
    phases = (SpanningTree(objective).phases, weighted_synchronization(objective))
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


def weighted_synchronization(objective: Objective) -> Array:
    """Algorithm 3 with the weights left as they are, so that faint edges count for little."""
    graph = objective.graph
    W = graph.adjacency(np.ones(graph.intensities.shape, bool), graph.weights)
    around = np.maximum(graph.multi_adjacency @ objective.amplitudes**2, 0).ravel()
    noise = np.sqrt(objective.degree * objective.noise.variance)
    root = np.sqrt(around + noise + _DARK * around.max() + TINY)
    start = root * np.exp(-1j * np.pi * fixed_random(root.shape))
    _, u = largest_eigenpairs(lambda v: W(v / root) / root, start, _TOLERANCE, _LANCZOS_VECTORS)
    return phase(u).conj().reshape(graph.intensities.shape)
