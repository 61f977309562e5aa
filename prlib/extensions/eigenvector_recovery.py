"""`eigenvector_recovery`: the lowest eigenvector of the matrix Y, followed by our check of it."""

from itertools import repeat
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import fixed_complex
from .._core.lanczos import MAX_STEPS, lowest_eigenpair
from .._core.result import Result, Status
from ..paper.design import MaskDesign
from ..paper.measurement import as_design_data
from .faults.screening import screen
from .fitting.eigenvector import edge_matrix
from .fitting.objective import Objective
from .fitting.tolerances import NOISY_ERROR, SINGLE_PRECISION
from .judging.diagnosis import unsolvable
from .judging.verdict import verdict
from .second_opinion import second_opinion


@progress.shown("eigenvector_recovery")
def eigenvector_recovery(b: ArrayLike, design: MaskDesign) -> Result:
    """Recover a signal as the lowest eigenvector of one matrix that is linear in the intensities.

    That step replaces the paper's Algorithms 1 to 3 and its least squares, and it works on the
    few masks of `compact_design`. prlib/extensions/fitting/eigenvector.py derives it. Under noise,
    `reconstruct` is several times more accurate, because it goes on to refine the eigenvector.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them.
    design : MaskDesign

    Returns
    -------
    Result
        The estimate is the eigenvector. `success` is our check of it, which never changes it.

    Examples
    --------
    >>> from prlib import compact_design, measure, relative_error
    >>> x, design = np.arange(100.0), compact_design(100, rng=0)
    >>> result = eigenvector_recovery(measure(x, design), design)
    >>> result.success, relative_error(result.x, x) < 1e-12
    (True, True)
    """
    began = perf_counter()
    b = as_design_data(b, design, "eigenvector_recovery")
    if outcome := unsolvable(b, None, design):
        return Result(**outcome.without_estimate(began, b))
    objective = Objective(b, design)
    graph, p = objective.graph, objective.graph.intensities

    progress.report("finding the eigenvector")
    Y = edge_matrix(objective.dft, graph, p, graph.both_ways(graph.weights), repeat(1.0))
    tolerance = min(objective.precision, 1) * SINGLE_PRECISION  # far within the noise
    lowest = lowest_eigenpair(Y, fixed_complex(design.shape), tolerance, MAX_STEPS)
    fit = objective.evaluate(lowest.vector * np.sqrt(max(p.sum(), 0)))

    x, misfit = objective.signal(fit), objective.misfit(fit)
    limit = "floating point" if objective.exact else "this noise"
    cause = f"the gap above the lowest eigenvalue is too small for {limit}"
    outcome = second_opinion(fit, screen(b, None, design), cause, NOISY_ERROR)
    if not (lowest.converged or outcome.success):
        outcome = verdict(Status.NOT_CONVERGED, misfit=misfit, remedy="Take more masks")
    return Result(**outcome.result_fields(began, x, misfit, b.shape), converged=lowest.converged)
