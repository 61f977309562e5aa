"""Recognising intensities that were rounded, to whole counts or to a few decimals.

Rounding is not independent noise. Equal intensities get equal errors, and about 29% of the edge
sums come out exact by chance, so tests that expect noise take it for a fault. But it has a mark of
its own. The intensities are multiples of one step q. Whether they were rounded to the nearest step
or down, an edge sum then misses p_i + p_j by a multiple of q/3, and always by less than 2q.
"""

import numpy as np

from .._core.arrays import Array
from ..paper.design import MaskDesign
from .noise import sampled_intensities

FLOATING_POINT = 1e-12  # two numbers that differ by a smaller share than this are equal
MOST_MISMATCH = 1.8  # steps: between 5/3, which rounding can cause, and 2, which it cannot
_DECIMALS = 10.0 ** -np.arange(7)
_TESTED, _OFF_GRID = 32, 1e-3  # how many values must be multiples of the step, and how closely


@np.errstate(over="ignore", invalid="ignore")  # a code for "no data" may be the largest float
def rounding_step(b: Array, missing: Array | None, design: MaskDesign) -> float:
    """The step of which the intensities are multiples, or 0 if they have none."""
    values = sampled_intensities(b, missing, design)
    # The step is known to a few digits only, so only small multiples of it can be tested.
    dimmest = np.unique(np.abs(values[0]))[:_TESTED]
    multiples = np.concatenate([np.abs([1, 1, 1, -3, -3] @ values), dimmest])
    sizes = np.concatenate([np.abs(values).sum(axis=0), dimmest])
    least = multiples.min(where=multiples > FLOATING_POINT * sizes, initial=np.inf)
    # Three times a mismatch is at most five steps. If every sum is exact, try some decimals.
    for step in (*least / np.arange(1, 6), *_DECIMALS[2 * least > _DECIMALS]):
        multiple = dimmest / step
        if least < np.inf and np.abs(multiple - np.rint(multiple)).max() < _OFF_GRID:
            return float(step)
    return 0.0


@np.errstate(over="ignore", invalid="ignore")
def harmless_step(b: Array, missing: Array | None, design: MaskDesign) -> float:
    """The rounding step if it explains the mismatch of every edge sum, and otherwise 0."""
    if not (step := rounding_step(b, missing, design)):
        return 0.0
    known = b if missing is None else np.where(missing, np.nan, b)
    edges = zip(design.triples(known), design.graph.ends(known[: design.K]), strict=True)
    mismatches = (np.abs(triple.mean(axis=0) - p_i - p_j) for triple, (p_i, p_j) in edges)
    return 0.0 if any((mismatch > MOST_MISMATCH * step).any() for mismatch in mismatches) else step
