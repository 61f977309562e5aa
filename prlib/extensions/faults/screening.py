"""A first look for bad data, in the edge sums, which need no phases and no estimate.

The mean of an edge's three intensities must be p_i + p_j. Every intensity enters such an equation,
so one wrong value breaks at least one of them.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..._core.arrays import Array
from ...paper.design import MaskDesign
from ..fitting.noise import sampled_sums
from ..fitting.objective import Objective
from ..fitting.rounding import FLOATING_POINT, MOST_MISMATCH, rounding_steps
from .residuals import NoiseBound, bound_noise, pixel_weights, shared_squares, tail_exponent

_SINGLE_PRECISION = 2e-7  # data that agree this well hold no fault worth a search
_MANY = 0.3  # of the edge sums: if so many are exact, and not through rounding, there is no noise
_BLOCK = 2**15  # edges at a time: enough to hide Python's overhead, and few enough for the cache
# An edge sum's residual is at most half as noisy beside p̂ as beside the measured p_i and p_j.
_QUIETER = 0.5
_CHANCE_TIES = 4  # how much commoner than the next value the largest photon count may be by chance
_BROKEN = 7  # times the median mismatch: about 5σ. What this rejects wrongly is taken back later.


def looks_faulty(b: Array, objective: Objective) -> bool:
    """Whether the data show anything but noise. It must be quick: clean data pay too."""
    if objective.noise.relative < _SINGLE_PRECISION or objective.rounded_to:
        return False
    design, unit, p = objective.design, objective.unit, objective.noise.intensities
    sums, ends = (values / unit for values in sampled_sums(b, None, design))
    if many_are_exact(b, None, design) or _piles_up(b, design):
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
    bound = NoiseBound(_QUIETER * bound.sigma, bound.brightness)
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
    exact = np.count_nonzero(np.abs(sums - ends) < FLOATING_POINT * np.abs(sums))
    return bool(exact > _MANY * len(sums)) and not rounding_steps(b, missing, design)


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
    limit = max(_BROKEN * noise, _SINGLE_PRECISION * np.median(np.abs(sums)))
    if steps := rounding_steps(b, missing, design):
        limit = np.maximum(limit, MOST_MISMATCH * steps(design.triples(b).swapaxes(0, 1)))
    known = np.where(missing, np.nan, b)
    mismatch = design.triples(known).mean(axis=1) - [
        p_i + p_j for p_i, p_j in graph.ends(known[:K])
    ]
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
