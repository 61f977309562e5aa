"""`polarization`: the paper's method, followed by our check of its estimate."""

from dataclasses import dataclass
from time import perf_counter

from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import Array
from .._core.result import Result
from ..paper.design import MaskDesign
from ..paper.measurement import as_design_data
from ..paper.pruning import ConnectivityPruning, ReliabilityPruning
from ..paper.section4 import section_4
from ..paper.weights import MeasuredGraph
from .judging.second_opinion import check_estimate


@dataclass(frozen=True, repr=False, eq=False)
class PolarizationResult(Result):
    """A Result that also keeps each stage of Section 4.

    Attributes
    ----------
    graph : MeasuredGraph
        The edge weights.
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

    def details(self) -> dict[str, str]:
        return {
            "vertices": f"{self.phases.size}, then {self.reliability.keep.sum()} after "
            f"Algorithm 1, then {self.connectivity.keep.sum()} after Algorithm 2"
        }


@progress.shown("polarization")
def polarization(
    b: ArrayLike, design: MaskDesign, *, alpha: float = 0.99, tau: float = 0.1
) -> PolarizationResult:
    """Recover a signal by the method of Section 4, as published: Algorithms 1 to 3.

    For real work use `reconstruct`. This method is not exact on signals that vanish at many
    vertices, and under noise it takes its amplitudes from the K vertex masks alone.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them.
    design : MaskDesign
    alpha : float from 0 to 1
        Algorithm 1 runs ⌊(1 - alpha)KM⌋ rounds.
    tau : float from 0 to 1
        Algorithm 2 prunes until the normalized Laplacian has μ₂ ≥ tau.

    Returns
    -------
    PolarizationResult
        The estimate is the paper's. `success` is our check of it, which never changes it.

    Examples
    --------
    >>> from prlib import measure, random_design
    >>> design = random_design(64, rng=0)
    >>> result = polarization(measure(range(64), design), design)
    >>> result.success, len(result.reliability.removed)
    (True, 1)
    """
    began = perf_counter()
    b = as_design_data(b, design, "polarization")
    stages = section_4(b, design, alpha, tau)
    outcome = check_estimate(b, stages)
    return PolarizationResult(**stages._asdict(), **outcome.result_fields(began, stages.x, b.shape))
