"""`sparse_design`: a design with few masks, whose families are chosen one at a time."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..._core import progress
from ..._core.arrays import Array, Seed, Shape, ShapeLike
from ..._core.checks import as_integer, as_rng, as_shape, require_memory
from ..._core.graph import Graph
from ...paper.design import MaskDesign, with_random_masks
from .certificate import enough_gap, needed_gap, survived_deletions
from .family_search import ring_pairs, search_rounds

# A seed must keep giving the same design, so these numbers cannot change.
_MOST_RINGS = 6  # more rings saved no masks in our trials, and a round's time grows like K³
_FEWEST_CERTIFIED_RINGS = 4  # joining three evenly gives the eigenvalue -d/2, so the gap is ≤ 0.5
_LEAST_DEGREE = 4  # below this, the graph of a long signal has hardly any gap
_WORK = 2**21  # a search gets _WORK / (M * families) rounds, and at least one
_MOST_ROUNDS = 20  # more seldom find a better graph
_ROUNDS_TO_CONNECT = 200  # but a search goes on for up to this many while its graph is in pieces
_RESTART = 4  # rounds, after which a small graph mostly repeats its earlier states
_LATER_GAIN = 1.05  # further rounds seldom shrink 1 - gap by more than this factor
_SAME_GAP = 1e-9  # rounding error must not choose between two equally good graphs

_MOST_MASKS = 20_000  # a search for so many takes about half a minute, even for a short signal


class _Found(NamedTuple):
    K: int
    gap: float
    connected: bool  # a connected graph has the gap 0 if it is bipartite
    families: Array


@progress.shown("sparse_design")
def sparse_design(shape: ShapeLike, *, n_masks: int | None = None, rng: Seed = None) -> MaskDesign:
    """A design with far fewer masks than the paper's, for a signal or a picture.

    Definition 4 measures every pair of rings with every shift in A. Here a search chooses each
    family of edges on its own. The graph is regular, and no family is repeated. The entries of
    the vertex masks have modulus 1 and random phases.

    Parameters
    ----------
    shape : int or pair of ints
        The length of the signal, or the shape of the picture.
    n_masks : int, optional
        By default the design is the smallest found that `certify` accepts. Give a number, at
        least 7, to get the best graph found with at most that many masks, certified or not. The
        best graph is the one that provably survives the deletion of the most vertices. Below 14
        masks it has one ring, which survives none, and its gap may be 0. A budget of more than
        20,000 is refused, unless the signal is too short to use so many masks.
    rng : int or numpy.random.Generator, optional
        The seed of the search and of the masks.

    Returns
    -------
    MaskDesign

    Examples
    --------
    >>> from prlib import certify
    >>> design = sparse_design(1024, rng=2)
    >>> design.n_masks, certify(design).certified
    (76, True)
    >>> sparse_design((64, 64), n_masks=24, rng=0).n_masks
    23
    """
    shape = as_shape(shape)
    if math.prod(shape) < 2:
        raise ValueError(f"shape must have at least 2 entries, got {shape}")
    rng = as_rng(rng)
    search = partial(_search, shape, int(rng.integers(2**63)))
    if n_masks is None:
        found = _smallest_certified(search)
    else:
        n_masks = as_integer(n_masks, "n_masks", _count(1, _LEAST_DEGREE))
        found = _best_within(n_masks, search)
    masks = np.exp(2j * np.pi * rng.random((found.K, *shape)))
    return with_random_masks(MaskDesign.from_families(masks, found.families))


def _count(K: int, degree: int) -> int:
    """The number of masks. A family adds one edge at each of its two ends."""
    return K + 3 * K * degree // 2


def _smallest_certified(search: Callable[..., _Found]) -> _Found:
    """Try the numbers of rings and the degrees in the order of their numbers of masks."""
    degrees = dict.fromkeys(range(_FEWEST_CERTIFIED_RINGS, _MOST_RINGS + 1), _LEAST_DEGREE)
    while True:
        K, degree = min(degrees.items(), key=lambda item: _count(*item))
        found = search(K, degree, to_certify=True)
        if enough_gap(K, found.gap):
            return found
        # 1 - gap falls about like 1/√degree, which tells us the degrees that are not worth trying.
        degree = max(degree + 1, int(degree * _shortfall(found) ** 2))
        degrees[K] = degree + K * degree % 2  # K * degree must be even


def _best_within(n_masks: int, search: Callable[..., _Found]) -> _Found:
    """Give each number of rings the largest degree that it can afford, and compare."""
    most = min(_MOST_RINGS, n_masks // _count(1, _LEAST_DEGREE))
    candidates = []
    # The most rings come first, since they are the first to pass a limit.
    for K in reversed(range(min(2, most), most + 1)):  # one ring only where two cost too much
        degree = 2 * ((n_masks - K) // 3) // K
        candidates.append(search(K, degree - K * degree % 2))  # K * degree must be even
    # Of equally good graphs, take the one with the fewest rings.
    return max(candidates, key=lambda g: (survived_deletions(g.K, g.gap), g.connected, -g.K))


def _shortfall(found: _Found) -> float:
    """1 - gap over its allowed value, less what later rounds may gain. Above 1, we give up."""
    return (1 - found.gap) / (1 - needed_gap(found.K)) / _LATER_GAIN


def _search(shape: Shape, seed: int, K: int, degree: int, to_certify: bool = False) -> _Found:
    """The best graph of several rounds. With `to_certify`, stop once the answer is clear."""
    M = math.prod(shape)
    n_masks = _count(K, min(degree, K * M))
    n_bytes = M * max(8 * n_masks, 48 * K * K)  # the intensities, or the blocks
    what = f"{n_masks:,} masks of shape {shape}"
    require_memory(n_bytes, what, "Use a smaller shape, or a smaller n_masks.")
    if n_masks > _MOST_MASKS:
        raise ValueError(
            f"a search for {what} would take minutes. Lower n_masks to at most {_MOST_MASKS:,}: "
            "a few hundred masks already give a large gap."
        )
    progress.report(f"trying {what}")
    if not (n_families := len(ring_pairs(K, degree, shape))):
        raise ValueError(
            f"n_masks must be at least {_count(2, _LEAST_DEGREE)} for shape {shape}, which has too "
            "few shifts for a graph on one ring"
        )
    budget = min(max(_WORK // (M * n_families), 1), _MOST_ROUNDS)
    graphs = _graphs(K, degree, shape, np.random.default_rng([seed, K, degree]))
    best = next(graphs)
    for rounds_done in range(1, _ROUNDS_TO_CONNECT):
        if to_certify and (enough_gap(K, best.gap) or _shortfall(best) > 1):
            break
        # A graph with the gap 0 gets more rounds than its budget.
        if best.connected and rounds_done >= (budget if best.gap else _MOST_ROUNDS):
            break
        found = next(graphs)
        if found.gap > best.gap + _SAME_GAP or found.connected > best.connected:
            best = found
    return best


def _graphs(K: int, degree: int, shape: Shape, rng: np.random.Generator) -> Iterator[_Found]:
    """The graph after each round. The search starts afresh from time to time, and at gap 0."""
    while True:
        for families in islice(search_rounds(K, degree, shape, rng), _RESTART):
            graph = Graph(K, shape, families)
            gap = graph.spectral_gap()
            yield _Found(K, gap, gap > 0 or graph.is_connected(), families)
            if gap == 0:
                break
