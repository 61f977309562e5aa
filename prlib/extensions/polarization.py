"""`polarization`: the paper's method, followed by our check of its estimate."""

from dataclasses import dataclass
from time import perf_counter

from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import Array
from .._core.result import Result, Status
from ..paper.design import MaskDesign
from ..paper.measurement import as_design_data
from ..paper.pruning import ConnectivityPruning, ReliabilityPruning
from ..paper.section4 import Stages, section_4
from ..paper.weights import MeasuredGraph
from .faults.screening import screen
from .judging.diagnosis import unsolvable
from .judging.verdict import Verdict, verdict
from .second_opinion import second_opinion

NEAR_BEST = 0.25  # with the best fit's own error, this stays under the 0.5 that counts as wrong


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
        return super().details() | {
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
    if outcome := unsolvable(b, None, design) or _too_few_vertices(design, stages):
        return PolarizationResult(**stages._asdict() | outcome.without_estimate(began, b))
    data = screen(b, None, design)
    fit = data.objective.with_signal(stages.x)
    cause = "the noise is too strong for Section 4"
    if data.objective.exact:
        cause = "the signal vanishes at vertices that were kept, or too many were pruned"
    outcome, misfit = second_opinion(fit, data, cause, NEAR_BEST), data.objective.misfit(fit)
    fields = outcome.result_fields(began, stages.x, misfit, b.shape)
    return PolarizationResult(**stages._asdict() | fields)


def _too_few_vertices(design: MaskDesign, stages: Stages) -> Verdict | None:
    if stages.connectivity.success:
        return None
    state = "is too weakly connected for this tau" if design.graph.is_connected() else "falls apart"
    cause = f"The graph {state} (its gap is {design.spectral_gap:.2f}): Algorithm 2"
    change = (
        "Take more families, as from sparse_design," if design.modulations is None else "Raise c"
    )
    remedy = f"{change} for a better-connected graph, or lower tau"
    if stages.reliability.keep.sum() < design.M:
        cause, remedy = "Algorithm 1", "Raise alpha or K"
    count = stages.connectivity.keep.sum()
    return verdict(Status.TOO_FEW_VERTICES, cause=cause, count=count, M=design.M, remedy=remedy)
