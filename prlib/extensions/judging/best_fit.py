"""The least-squares estimate and its verdict. A doubtful fit must beat those from other starts."""

from ..fitting.islands import SpanningTree
from ..fitting.objective import Fit, Objective
from ..fitting.refinement import refine
from ..fitting.starts import weighted_synchronization
from . import diagnosis
from .diagnosis import clearly_small, explained_by_noise
from .verdict import Verdict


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

    fits = [fit, refine(objective, objective.with_phases(weighted_synchronization(objective)))]
    best = min(fits)
    for start in tree.rivals(best):
        # Stop a rival once it ties: going on would only slide it along a flat valley.
        tie = diagnosis.tying_cost(objective, best) if explained_by_noise(objective, best) else 0
        fits.append(refine(objective, start, good_enough=tie))
        if fits[-1] < best:
            best = refine(objective, fits[-1])
    return best, diagnosis.diagnose(tree, best, fits)
