"""The method of Section 4, from the intensities to the estimate."""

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
    """Run every step. If pruning leaves too few vertices, the phases and the estimate are zero.

    `prlib.polarization` is this function, followed by a check of whether to trust its estimate.
    """
    graph = edge_weights(b, design)  # Equation 1

    progress.report("Algorithms 1 and 2")
    reliability = pruning.prune_for_reliability(graph, alpha)
    connectivity = pruning.prune_for_connectivity(graph, reliability.keep, tau)
    keep = connectivity.keep if connectivity.success else np.zeros_like(connectivity.keep)

    progress.report("Algorithm 3 and least squares")
    phases = synchronize(graph, keep)
    x = least_squares(graph.amplitudes * phases, design, keep)
    return Stages(x, graph, reliability, connectivity, phases)
