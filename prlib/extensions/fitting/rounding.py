"""Recognising intensities that were rounded, to whole counts or to a few digits.

Rounding is not independent noise. Equal intensities get equal errors, and about 29% of the edge
sums come out exact by chance, so tests that expect noise take it for a fault. But it has a mark of
its own. The intensities are multiples of one step q. Whether they were rounded to the nearest step
or down, an edge sum then misses p_i + p_j by a multiple of q/3, and always by less than 2q.

In a file that keeps a few significant digits, as in 1.234e+05, the step grows with the intensity.
An edge is then held to the step of its largest intensity.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._core.arrays import Array, unit_of
from ...paper.design import MaskDesign
from .noise import sampled_intensities
from .tolerances import NOISE_FREE

MOST_MISMATCH = 1.8  # steps: between 5/3, which rounding can cause, and 2, which it cannot
_MOST_DIGITS = 7  # more are as good as single precision, which the screening lets through
_TESTED, _OFF_GRID = 32, 1e-3  # how many values are tested, and how near a step they must lie

Steps = Callable[[Array], Array | float]  # from the three intensities of edges to their steps


def rounding_steps(b: Array, missing: Array | None, design: MaskDesign) -> Steps | None:
    """How the intensities were rounded, judged by a sample of them; or None if they were not."""
    values = sampled_intensities(b, missing, design)
    step, brightest = _common_step(values), np.unique(values[0])[-_TESTED:]
    digits = _significant_digits(brightest)

    @np.errstate(divide="ignore")
    def last_digit(intensities: Array) -> Array:
        place = np.floor(np.log10(np.abs(intensities.max(axis=0)))) + 1 - digits
        return np.fmax(np.exp(place * np.log(10)), step)  # exp is faster than a power

    if digits and brightest.size and last_digit(brightest) > (1 + _OFF_GRID) * step:
        return last_digit
    return (lambda _: step) if step else None


def _significant_digits(values: Array) -> int:
    """The fewest that write all these values, or 0 if that takes more than _MOST_DIGITS."""
    for digits in range(1, _MOST_DIGITS + 1):
        if all(math.isclose(v, float(f"{v:.{digits}g}"), rel_tol=NOISE_FREE) for v in values):
            return digits
    return 0


@np.errstate(over="ignore", invalid="ignore")  # a code for "no data" may be the largest float
def _common_step(values: Array) -> float:
    """The step of which these edges' intensities are multiples, or 0 if they have none."""
    # The step is known to a few digits only, so only small multiples of it can be tested.
    dimmest = np.unique(np.abs(values[0]))[:_TESTED]
    multiples = np.concatenate([np.abs([1, 1, 1, -3, -3] @ values), dimmest])
    sizes = np.concatenate([np.abs(values).sum(axis=0), dimmest])
    least = multiples.min(where=multiples > NOISE_FREE * sizes, initial=np.inf)
    # Three times a mismatch is at most five steps. If every sum is exact, try some decimals.
    decimals = 10.0 ** -np.arange(_MOST_DIGITS)
    for step in (*least / np.arange(1, 6), *decimals[2 * least > decimals]):
        multiple = dimmest / step
        if least < np.inf and np.abs(multiple - np.rint(multiple)).max() < _OFF_GRID:
            return float(step)
    return 0.0


@np.errstate(over="ignore", invalid="ignore")
def harmless_step(b: Array, missing: Array | None, design: MaskDesign) -> float:
    """The root mean square step, if rounding explains every edge sum's mismatch; or else 0."""
    if not (steps := rounding_steps(b, missing, design)):
        return 0.0
    known, unit = b if missing is None else np.where(missing, np.nan, b), unit_of(b)
    edges = zip(design.triples(known), design.graph.ends(known[: design.K]), strict=True)
    mean_squares = []
    for triple, (p_i, p_j) in edges:
        step = steps(triple)
        mismatch = np.abs(triple.mean(axis=0) - p_i - p_j)
        if (mismatch > MOST_MISMATCH * step + NOISE_FREE * unit).any():
            return 0.0
        mean_squares.append(np.mean(np.square(step / unit)))
    return unit * float(np.sqrt(np.mean(mean_squares)))
