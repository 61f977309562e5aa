"""A first look for bad data, in the edge sums, which need no phases and no estimate.

The mean of an edge's three intensities must be p_i + p_j. Every intensity enters such an equation,
so one wrong value breaks at least one of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, sample
from ...paper.design import MaskDesign
from ..fitting.missing import objective_for
from ..fitting.noise import sampled_sums
from ..fitting.objective import Objective
from ..fitting.rounding import MOST_MISMATCH, rounding_steps
from ..fitting.tolerances import HARMLESS_MISFIT, NOISE_FREE, SINGLE_PRECISION, tail_exponent
from .residuals import (
    MEDIAN_TO_SIGMA,
    SPOILED_SHARE,
    NoiseBound,
    bound_noise,
    middle,
    pixel_weights,
    shared_squares,
)

_MAX_OVER_TYPICAL = 1e50  # only a code for "no data" is this much larger than a typical intensity
_BLOCK = 2**15  # edges at a time: enough to hide Python's overhead, and few enough for the cache
_CHANCE_TIES = 4  # how much commoner than the next value the largest photon count may be by chance


class Screened(NamedTuple):
    """The intensities, those marked as missing, the cost over the rest, and the first verdict."""

    b: Array
    marked: Array
    objective: Objective
    faulty: bool


def screen(b: Array, missing: Array | None, design: MaskDesign) -> Screened:
    objective = objective_for(b, missing, design)
    if objective.noise.relative > HARMLESS_MISFIT:
        limit = _MAX_OVER_TYPICAL * middle(np.abs(b.ravel()[sample(b.size)]))
        if 0 < limit < objective.unit:
            b = np.clip(b, -limit, limit)  # still far outside the data, but its square is finite
            objective = objective_for(b, missing, design)
    marked = np.broadcast_to(False, b.shape) if missing is None else missing
    return Screened(b, marked, objective, looks_faulty(objective))


def looks_faulty(objective: Objective) -> bool:
    """Whether the data show anything but noise. It must be quick: clean data pay too."""
    if objective.noise.relative < 2 * SINGLE_PRECISION or objective.rounded_to:
        return False
    b, missing = objective.b, objective.missing
    design, unit, p = objective.design, objective.unit, objective.noise.intensities
    sums, ends = (values / unit for values in sampled_sums(b, missing, design))
    if many_are_exact(b, missing, design) or _piles_up(b, design):
        return True
    bound = bound_noise(sums, sums - ends, np.minimum(sums, ends))

    def has_outlier(residual: Array, squares: Array, expected: Array) -> bool:
        if squares.max() <= (lowest := bound.limit(bound.sigma, b.size) ** 2):
            return False
        large = np.flatnonzero(squares > lowest)
        limits = bound.limit(bound.deviation(expected.flat[large]), b.size)
        return bool((np.abs(residual.flat[large]) > limits).any())

    def one_sided(totals: Array, squares: Array) -> bool:
        return bool((totals**2 > 2 * tail_exponent(len(totals)) * squares).any())

    residual = (objective.graph.intensities - p).reshape(design.K, -1)
    squares = residual**2
    weights = pixel_weights(np.maximum(p.reshape(design.K, -1), 0))
    by_spectrum = (residual @ weights, squares @ weights**2)
    # Short spectra show a common sign only when all of them are taken together.
    with_total = (np.append(each, each.sum()) for each in by_spectrum)
    if has_outlier(residual, squares, p) or one_sided(*with_total):
        return True
    # An edge sum's residual is at most half as noisy beside p̂ as beside the measured p_i and p_j.
    bound = NoiseBound(bound.sigma / 2, bound.brightness)
    by_pixel, by_family = np.zeros((2, design.M)), []
    ones, squared_weights = np.ones(len(design.families)), weights**2
    for residual, expected in _edge_residuals(b, p, objective):
        squares = residual**2
        if has_outlier(residual, squares, expected):
            return True
        for total, values in zip(by_pixel, (residual, squares), strict=True):
            total += ones[: len(values)] @ values  # a matrix product adds faster than sum does
        by_family.append([residual @ weights, squares @ squared_weights])
    return any(
        one_sided(totals, squares) or shared_squares(totals, squares, count) > 0
        for (totals, squares), count in (
            (by_pixel, len(design.families)),
            (np.hstack(by_family), design.M),
        )
    )


def many_are_exact(b: Array, missing: Array | None, design: MaskDesign) -> bool:
    """Whether so many edge sums hold exactly that there is no noise, and the others are faults."""
    sums, ends = sampled_sums(b, missing, design)
    exact = np.count_nonzero(np.abs(sums - ends) < NOISE_FREE * np.abs(sums))
    return bool(exact > SPOILED_SHARE * len(sums)) and not rounding_steps(b, missing, design)


def _piles_up(b: Array, design: MaskDesign) -> bool:
    """Whether the brightest pixel reads its largest value too often, as a saturated one does.

    In the edge sums this can pass for photon noise, which is largest at the same pixel.
    """
    spectra = b.reshape(len(b), -1)
    _, counts = np.unique(spectra[:, spectra[: design.K].argmax() % design.M], return_counts=True)
    return bool(counts[-1] > counts[-2:-1].sum() + _CHANCE_TIES)


def _edge_residuals(b: Array, p: Array, objective: Objective) -> Iterator[tuple[Array, Array]]:
    """For a few families at a time: their edge sums less p_i + p_j, and p_i + p_j."""
    design = objective.design
    triples = design.triples(b).reshape(-1, 3, design.M)
    mean_of_three = np.full(3, 1 / (3 * objective.unit))
    step = math.ceil(_BLOCK / design.M)
    ends = objective.graph.ends(p)
    for first in range(0, len(triples), step):
        residual = mean_of_three @ triples[first : first + step]
        expected = np.empty_like(residual)
        for row in expected.reshape(-1, *design.shape):
            np.add(*next(ends), out=row)
        residual -= expected
        yield residual, expected


def suspects(b: Array, missing: Array, design: MaskDesign) -> Array:
    """True at the intensities that the broken edge sums cast doubt on. It errs towards doubt."""
    graph, K = design.graph, design.K
    sums, ends = sampled_sums(b, missing, design)
    doubted = np.zeros(b.shape, bool)
    if not (mismatch := np.abs(sums - ends)[sums != 0]).size:
        return doubted
    noise = 0 if many_are_exact(b, missing, design) else np.median(mismatch)
    limit = np.sqrt(2 * tail_exponent()) * MEDIAN_TO_SIGMA * noise
    limit = max(limit, 2 * SINGLE_PRECISION * np.median(np.abs(sums)))
    if steps := rounding_steps(b, missing, design):
        limit = np.maximum(limit, MOST_MISMATCH * steps(design.triples(b).swapaxes(0, 1)))
    known = np.where(missing, np.nan, b)
    expected = [p_i + p_j for p_i, p_j in graph.ends(known[:K])]
    mismatch = design.triples(known).mean(axis=1) - expected
    # Each edge votes on its two ends: +1 if it is broken, -1 if it holds, 0 if it is incomplete.
    votes = np.sign(np.nan_to_num(np.abs(mismatch) - limit))
    doubted[:K] = graph.collect(((vote, vote) for vote in votes), float) > 0
    # An offset at a pixel cancels in that pixel's own edges. It shows in those that end there.
    doubted[:K] |= graph.collect(((0 * vote, vote) for vote in votes), float).sum(axis=0) > 0
    edges = zip(design.triples(doubted), votes, graph.ends(doubted[:K]), strict=True)
    for triple, vote, (near, far) in edges:
        # The near end shares the edge's pixel. A bad far end breaks the sum of a good edge.
        triple[:] = near | ((vote > 0) & ~far)
    return doubted


def ceiling_of(b: Array, marked: Array) -> Array:
    """True at the largest intensities if several are equal, as they are after saturation."""
    largest = (b == b.max(where=~marked, initial=-np.inf)) & ~marked
    return largest & (np.count_nonzero(largest) > 1)
