"""The self-check of the project's last step, which has many right answers: choosing a design."""

from numbers import Integral

import numpy as np

from ..paper.design import MaskDesign
from ..paper.masks import gaussian_masks
from ..paper.measurement import measure
from ..paper.metrics import relative_error
from ..paper.section4 import section_4
from .checker import Function, Goal
from .containers import UnreadableError

# For each M and budget. K = 4 and K = 3 meet these goals, and one vertex mask fewer does not.
_GOALS = {(500, 330): 0.033, (100, 130): 0.046}
_TRIALS = 5
_SIGNAL_TO_NOISE = 25  # at the vertex masks, whose mean intensity is M


def _error(M: int, K: int, A: list[int], seed: int) -> float:
    rng = np.random.default_rng(seed)
    design = MaskDesign(gaussian_masks(M, K, rng=rng), A)
    x = rng.normal(size=M)
    b = measure(x, design, noise_var=(M / _SIGNAL_TO_NOISE) ** 2, rng=rng)
    stages = section_4(b, design, alpha=0.99, tau=0.1)
    if not stages.connectivity.success:
        cause = "Algorithm 1"
        if cuts := stages.connectivity.cuts:
            cause = f"Your graph has μ₂ = {cuts[0].connectivity:.3f}, below τ = 0.1. Algorithm 2"
        raise UnreadableError(f"{cause} leaves fewer than M of the {K * M} vertices.")
    return relative_error(stages.x, x)


def _meets_goal(choose: Function, M: int, budget: int) -> bool:
    match choose(M, budget):
        case (Integral() as count, A) if np.iterable(A):
            K, shifts = int(count), list(A)
        case _:
            raise UnreadableError("Return two things: the whole number K, and the list A.")
    if (n_masks := K + 3 * len(shifts) * K * (K + 1) // 2) > budget:
        raise UnreadableError(f"Your design takes {n_masks:,} masks, which is too many.")
    error = np.median([_error(M, K, shifts, seed) for seed in range(_TRIALS)])
    if error > _GOALS[M, budget]:
        raise UnreadableError(f"Its error is {error:.3f}, and the goal is {_GOALS[M, budget]}.")
    return True


choose_design = Goal(
    {"M = {} and {} masks".format(*case): case for case in _GOALS}, meets=_meets_goal
)
