"""`polarization`: the method of Section 4, step by step."""

from dataclasses import dataclass
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, as_number
from ..design.mask_design import MaskDesign
from ..metrics import relative_error
from ..result import Result
from . import verdict
from .graph import MeasuredGraph, as_design_data, weigh_edges
from .least_squares import least_squares
from .misfit import Problem
from .propagation import strongest_tree
from .pruning import (
    ConnectivityPruning,
    ReliabilityPruning,
    prune_for_connectivity,
    prune_for_reliability,
)
from .reconstruction import best_fit
from .synchronization import synchronize
from .ties import signal_error, tree_error


@dataclass(frozen=True, repr=False, eq=False)
class PolarizationResult(Result):
    """A Result that also keeps each stage.

    Attributes
    ----------
    graph : MeasuredGraph
    reliability : ReliabilityPruning
        What Algorithm 1 removed.
    connectivity : ConnectivityPruning
        What Algorithm 2 removed, and the vertices left.
    phases : array of shape (K, *shape)
        From Algorithm 3; 0 at pruned vertices, and everywhere if too few were left.
    """

    graph: MeasuredGraph
    reliability: ReliabilityPruning
    connectivity: ConnectivityPruning
    phases: Array

    def _details(self) -> dict[str, str]:
        reliable, left = self.reliability.keep.sum(), self.connectivity.keep.sum()
        return {
            "vertices": f"{self.phases.size}, then {reliable} after Algorithm 1, "
            f"then {left} after Algorithm 2"
        }


def polarization(
    b: ArrayLike, design: MaskDesign, *, alpha: float = 0.99, tau: float = 0.1
) -> PolarizationResult:
    """Recover a signal by the algorithm of Section 4, as published.

    For real work use `reconstruct`: this method is not exact on signals that vanish at many
    vertices, and under noise it takes amplitudes from the K vertex masks alone.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
    design : MaskDesign
    alpha : float in [0, 1]
        Algorithm 1 runs ⌊(1 - alpha)KM⌋ rounds.
    tau : float in [0, 1]
        Algorithm 2 prunes until the normalized Laplacian has λ₂ ≥ tau.

    Examples
    --------
    >>> from prlib import measure, random_design
    >>> design = random_design(64, rng=0)
    >>> result = polarization(measure(np.arange(64), design), design)
    >>> result.success, len(result.reliability.removed)
    (True, 1)
    """
    began = perf_counter()
    alpha, tau = as_number(alpha, "alpha", 0, 1), as_number(tau, "tau", 0, 1)
    b = as_design_data(b, design)

    graph = weigh_edges(b, design)
    reliability = prune_for_reliability(graph, alpha)
    connectivity = prune_for_connectivity(graph, reliability.keep, tau)
    phases, x = np.zeros(graph.intensities.shape, complex), np.zeros(design.shape, complex)
    outcome = verdict.settled_without_solving(b, graph)
    if outcome is None and not connectivity.success:
        outcome = _too_few_vertices(design, reliability, connectivity)
    if outcome is None:
        phases, x = estimate_from(graph, connectivity.keep)
        outcome = _judge(b, graph, x)
    seconds = perf_counter() - began
    return PolarizationResult(x, *outcome, seconds, graph, reliability, connectivity, phases)


def estimate_from(graph: MeasuredGraph, keep: Array) -> tuple[Array, Array]:
    """The phases of the kept vertices, and the signal that they give."""
    phases = synchronize(graph, keep)
    amplitudes = np.sqrt(np.maximum(graph.intensities, 0))  # noise can make them negative
    return phases, least_squares(amplitudes * phases, graph.design, keep)


def _too_few_vertices(
    design: MaskDesign, reliability: ReliabilityPruning, connectivity: ConnectivityPruning
) -> verdict.Verdict:
    if reliability.keep.sum() < design.M:
        cause, remedy = "Algorithm 1", "Raise alpha or K"
    else:
        cause = f"The graph falls apart (its gap is {design.spectral_gap:.2f}): Algorithm 2"
        remedy = "Raise c for a better-connected graph, or lower tau"
    return verdict.Verdict(
        False,
        f"{cause} left too few vertices, {connectivity.keep.sum()}, to determine "
        f"M = {design.M} unknowns. {remedy}; or use reconstruct, which prunes nothing.",
    )


def _judge(b: Array, graph: MeasuredGraph, x: Array) -> verdict.Verdict:
    """Decide whether to trust x. This never changes x."""
    problem = Problem(b, graph)
    fit = problem.fit(problem.frame.lit(x / np.sqrt(graph._unit)))
    tree = strongest_tree(graph, problem.powers)
    misfit = problem.relative_misfit(fit)
    implied = signal_error(problem, fit, misfit**2 * np.sum(problem.amplitudes**2))
    # Section 4 is no best fit, so its misfit may be some times the noise.
    plausible = misfit < 10 * max(problem.noise.relative, 1e-14)
    limit = verdict.EXACT_ERROR if problem.exact else 0.03
    if plausible and max(implied, tree_error(problem, tree, fit)) < limit:
        return verdict.recovered(problem)

    best, outcome = best_fit(b, problem, tree)
    distance = relative_error(x, problem.signal(best))
    if outcome.success and distance > (verdict.EXACT_ERROR if problem.exact else 0.25):
        cause = "the signal vanishes at vertices that were kept, or too many were pruned"
        return verdict.Verdict(
            False,
            f"The estimate is a relative distance {distance:.2g} from the signal that fits the "
            f"data best: {cause if problem.exact else 'the noise is too strong for Section 4'}. "
            "Use reconstruct, which recovers this signal.",
        )
    return outcome
