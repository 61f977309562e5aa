"""A checkable proof that a design determines every signal. It is ours, not the paper's.

If the graph is regular and (1 - gap)² ≤ (K - 2)/(K + 2), then M connected vertices survive any
M - 1 zeros. Lesson 06 proves this from the expander mixing lemma. If the vertex vectors are also
full spark, those M vertices determine the signal. Lemma 2 proves full spark for Vandermonde masks,
and lesson 12 shows that random masks have it with probability one.

All this speaks of exact arithmetic, and promises nothing about noise or rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array, Seed
from ..._core.checks import as_integer, require_type
from ...paper.design import MaskDesign
from ...paper.masks import vandermonde_masks
from .search import search_modulations

_GAP_MARGIN = 1e-12  # rounding error must not lift a gap over the threshold
_SAME_RATIO = 1e-10  # the rounding error of α**t, for the longest masks that fit in memory
_COLLISION = 1e-6  # nodes this close count as equal, since that error grows in the M-th power


class Certificate(NamedTuple):
    """What `certify` found. In an `if`, it counts as its `certified`.

    Attributes
    ----------
    certified : bool
        False means that injectivity is not established; it may hold all the same.
    reason : str
    """

    certified: bool
    reason: str

    def __bool__(self) -> bool:
        return self.certified

    def __repr__(self) -> str:
        return f"{'Certified' if self.certified else 'Not established'}: {self.reason}."


def needed_gap(K: int) -> float:
    """The least gap with (1 - gap)² ≤ (K - 2)/(K + 2)."""
    return 1 - math.sqrt((K - 2) / (K + 2))


def enough_gap(K: int, gap: float) -> bool:
    return gap >= needed_gap(K) + _GAP_MARGIN


def survived_deletions(K: int, gap: float) -> float:
    """How many deletions, in multiples of M, provably leave M connected vertices.

    The graph must be regular, with a gap above 0. The result is 1 at the certificate's gap.

    To derive it, follow lesson 06's proof, but delete a share δ of the vertices. The two sets
    then have 4st > (1 - δ)² - 1/K², and the mixing lemma gives
    ρ² ≥ 4st / (4st + 4δ). These contradict each other if ((1 - δ)² - 1/K²)(1 - ρ²) ≥ 4δρ². We
    return K times the smaller root δ. Unlike the gap, it compares designs of different K fairly.
    """
    rho = 1 - gap
    plus, minus, spare = 1 + rho**2, 1 - rho**2, 1 - 1 / K**2
    return K * spare * minus / (plus + math.sqrt(plus**2 - spare * minus**2))


def certify(design: MaskDesign) -> Certificate:
    """Whether the design provably determines every signal up to a global phase, and why.

    This takes the place of Lemma 1 in the proof of Theorem 10, and needs far fewer masks. The
    graph may have any families, but it must be regular. The vertex masks must be full spark. That
    is proved for Vandermonde masks, and holds with probability one for the masks that
    `random_design` and `sparse_design` draw. Any other masks are not certified. Masks that are
    Vandermonde up to rounding count as the exact ones.

    Parameters
    ----------
    design : MaskDesign

    Returns
    -------
    Certificate

    Examples
    --------
    >>> from prlib import random_design
    >>> certify(random_design(16, K=2, rng=0))
    Not established: the proof needs K ≥ 3 vertex masks and M ≥ 2.
    >>> "probability one" in certify(random_design(16, min_gap=0.6, rng=0)).reason
    True
    """
    require_type(design, "design", MaskDesign)
    if design.K < 3 or design.M < 2:
        return Certificate(False, "the proof needs K ≥ 3 vertex masks and M ≥ 2")
    if not design.graph.regular:
        return Certificate(False, "the proof needs a regular graph, but the rings' degrees differ")
    gap, needed = design.spectral_gap, needed_gap(design.K)
    enough = enough_gap(design.K, gap)
    digits = 3 if abs(gap - needed) > 1e-3 else 6
    about_gap = (
        f"the gap {gap:.{digits}f} is {'at least' if enough else 'below'} the "
        f"{needed:.{digits}f} that K = {design.K} needs"
    )
    if design.random_masks:
        spark = "the vertex masks were drawn at random, so they are full spark with probability one"
    elif flaw := _why_lemma_2_fails(design.vertex_masks):
        return Certificate(False, f"{about_gap}, {'but' if enough else 'and'} {flaw}")
    else:
        spark = "Lemma 2 proves that the vertex masks are full spark"
    return Certificate(enough, f"{spark}, {'and' if enough else 'but'} {about_gap}")


def _why_lemma_2_fails(masks: Array) -> str | None:
    unknown = (
        "the vertex masks are of unknown origin: neither random_design nor sparse_design drew "
        "them, and Lemma 2 covers only"
    )
    if masks.ndim != 2:
        return f"{unknown} 1-D signals"
    with np.errstate(all="ignore"):
        steps = masks[:, 1:] / masks[:, :-1]
        alphas = steps[:, :1]
        if not (np.abs(steps / alphas - 1) < _SAME_RATIO).all():
            return f"{unknown} Vandermonde masks"
        ratios = (alphas / alphas.T)[np.triu_indices(len(masks), 1)]
        M = masks.shape[1]
        if (np.abs(ratios**M - 1) < max(_COLLISION, 4 * M * _SAME_RATIO)).any():
            return "two of the α's differ by an M-th root of unity, so their nodes collide"
    return None


def certified_design(M: int, K: int = 3, *, rng: Seed = None) -> MaskDesign:
    """A design that provably determines every signal of length M: Theorem 10, with few masks.

    It has the masks of Lemma 2, a set A from `search_modulations`, and no repeated family.

    Parameters
    ----------
    M : int
        The length of the signal.
    K : int
        The number of vertex masks, at least 3.
    rng : int or numpy.random.Generator, optional
        The seed of the search.

    Returns
    -------
    MaskDesign

    Examples
    --------
    >>> design = certified_design(32, rng=0)
    >>> certify(design).certified, design.n_masks
    (True, 138)
    """
    M, K = as_integer(M, "M", 3), as_integer(K, "K", 3)
    if needed_gap(K) >= 1 - 1 / (M - 1):
        raise ValueError(f"at M={M} no set A has the gap that K={K} needs: raise M or K")
    A = search_modulations(M, needed_gap(K), rng=rng)
    return MaskDesign(vandermonde_masks(M, K), A, lean=True)
