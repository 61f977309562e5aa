"""The method of Section 4, from the intensities to the estimate. plain.py has a dense version."""

from typing import NamedTuple

import numpy as np

from .._core import progress
from .._core.arrays import Array
from . import pruning
from .design import MaskDesign
from .least_squares import least_squares
from .synchronization import synchronize
from .weights import MeasuredGraph, edge_weights


class Stages(NamedTuple):
    """The estimate x, and what each step made on the way to it."""

    x: Array
    graph: MeasuredGraph
    reliability: pruning.ReliabilityPruning
    connectivity: pruning.ConnectivityPruning
    phases: Array


def section_4(b: Array, design: MaskDesign, alpha: float, tau: float) -> Stages:
    """Run every step on the intensities b of a design's masks.

    The paper takes alpha = 0.99 for Algorithm 1, and tau = 0.1 for Algorithm 2. If they leave fewer
    than M vertices, we return zero for the phases and the estimate.

    `prlib.polarization` is this function, followed by a check of whether to trust its estimate.
    """
    graph = edge_weights(b, design)  # Equation 1

    progress.report("Algorithms 1 and 2")
    reliability = pruning.prune_for_reliability(graph, alpha)  # Algorithm 1
    connectivity = pruning.prune_for_connectivity(graph, reliability.keep, tau)  # Algorithm 2
    keep = connectivity.keep if connectivity.success else np.zeros_like(connectivity.keep)

    progress.report("Algorithm 3 and least squares")
    phases = synchronize(graph, keep)  # Algorithm 3
    x = least_squares(graph.amplitudes * phases, design, keep)  # the paper's estimate x̂
    return Stages(x, graph, reliability, connectivity, phases)
