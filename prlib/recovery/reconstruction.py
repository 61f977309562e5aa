"""`reconstruct`: the paper's idea, made exact for every signal and efficient under noise."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from ..design.mask_design import MaskDesign
from ..result import Result
from . import verdict
from .eigen import fixed_random
from .graph import as_design_data, weigh_edges
from .misfit import Fit, Problem
from .propagation import Tree, strongest_tree
from .refinement import refine
from .synchronization import consensus
from .ties import align_islands, turned_islands


def reconstruct(b: ArrayLike, design: MaskDesign) -> Result:
    """Recover a signal, up to a global phase, from the power spectra of a design's masks.

    Phases spread along the strongest edges, so the signal's zeros do no harm and nothing is
    pruned. The estimate is then refined by least squares on all the intensities. There is
    nothing to tune: the noise level is read from the data.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        Intensities, as `measure` gives them.
    design : MaskDesign

    Returns
    -------
    Result
        `success` is true if the estimate fits the data as well as their noise allows, and no
        distant signal does too. Otherwise `message` gives the cause and a remedy.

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
    graph = weigh_edges(b, design)
    if settled := verdict.settled_without_solving(b, graph):
        return Result(np.zeros(design.shape, complex), *settled, perf_counter() - began)
    problem = Problem(b, graph)
    fit, outcome = best_fit(b, problem, strongest_tree(graph, problem.powers))
    return Result(problem.signal(fit), *outcome, perf_counter() - began)


def best_fit(b: Array, problem: Problem, tree: Tree) -> tuple[Fit, verdict.Verdict]:
    """Refine the tree's phases; where that leaves doubt, try other starts and compare."""
    fit = problem.fit_phases(tree.phases())
    if mistake := verdict.amplitudes_given(b, problem):
        return fit, mistake
    if problem.exact and not verdict.clearly_right(problem, tree, fit):
        aligned, error = align_islands(problem, tree, fit)
        if error < verdict.EXACT_ERROR and verdict.explained_by_noise(problem, aligned):
            return aligned, verdict.recovered(problem)
        fit = min(fit, aligned, key=lambda fit: fit.misfit)
        if problem.relative_misfit(fit) < 1e-6 and error > 1e3 * verdict.EXACT_ERROR:
            return fit, verdict.not_pinned_down(problem)
    fit = refine(problem, fit)
    if verdict.clearly_right(problem, tree, fit):
        return fit, verdict.recovered(problem)

    fits = [fit, refine(problem, problem.fit_phases(_weighted_vote(problem)))]
    best = min(fits, key=lambda fit: fit.misfit)
    for rival in turned_islands(problem, tree, best):
        # Stop a rival once it ties: going on would only slide it along a flat valley.
        tie = verdict.as_good_as(problem, best) if verdict.explained_by_noise(problem, best) else 0
        fits.append(refine(problem, rival, good_enough=tie))
        if fits[-1].misfit < best.misfit:
            best = refine(problem, fits[-1])
    return best, verdict.judge(problem, tree, best, fits)


def _weighted_vote(problem: Problem) -> Array:
    """Angular synchronization in which faint edges count for little: it stands strong noise."""
    around = np.maximum(problem.coupling.neighbour_sum(problem.amplitudes**2), 0)
    noise = np.sqrt(problem.coupling.degree * problem.noise.variance)
    degree = around + noise + 1e-12 * around.max() + 1e-100
    guess = np.exp(1j * np.pi * fixed_random(degree.shape))
    return consensus(problem.graph._weights, problem.graph, degree, guess, tol=1e-3)
