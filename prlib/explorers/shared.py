"""The random draws and the phrases that the explorers share."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from .._checks import Array, ShapeLike
from .._fourier import phase
from ..design.mask_design import MaskDesign
from ..design.modulations import inclusion_probability, random_modulations
from ..design.vertex_masks import gaussian_masks
from ..measurement import measure
from ..recovery.graph import MeasuredGraph
from ..recovery.propagation import Tree
from ..result import Result
from ..signals import sample_signal

# Each ingredient has a random stream of its own, so that a slider changes only what it names.
MASK_STREAM, SET_STREAM, SIGNAL_STREAM, NOISE_STREAM = range(4)


def raw_set(shape: ShapeLike, c: float, seed: int) -> Array:
    """The paper's draw of A, bad or not: an explorer about c must show what c does."""
    return random_modulations(shape, c, rng=[seed, SET_STREAM])


def raw_design(shape: ShapeLike, K: int, c: float, seed: int) -> MaskDesign:
    return MaskDesign(gaussian_masks(shape, K, rng=[seed, MASK_STREAM]), raw_set(shape, c, seed))


def random_signal(shape: ShapeLike, seed: int) -> Array:
    return sample_signal("random", shape, rng=[seed, SIGNAL_STREAM])


def noisy(x: Array, masks: MaskDesign | Array, noise_var: float, seed: int) -> Array:
    return measure(x, masks, noise_var=noise_var, rng=[seed, NOISE_STREAM])


def capped(M: int, c: float) -> str:
    if inclusion_probability(M, c) < 1:
        return ""
    return " Here c log(M)/M exceeds 1, so it is capped at 1 and A holds every shift."


def outcome(result: Result) -> str:
    return result.message if result.success else f"Failed. {result.message}"


def adjacency_of(design: MaskDesign) -> Array:
    """The dense adjacency matrix J ⊗ circ(1_A) of a small 1-D design."""
    m = np.arange(design.M)
    return np.tile(np.isin((m - m[:, None]) % design.M, design.modulations), (design.K, design.K))


def breadth_first(graph: MeasuredGraph) -> tuple[Array, Array, Array]:
    """Section 2's propagation from vertex 0: each vertex's parent, depth and phase."""
    depth, parent = shortest_path(
        csr_array(adjacency_of(graph.design)), unweighted=True, indices=0, return_predecessors=True
    )
    itself = np.arange(len(depth))
    parent = np.where(parent < 0, itself, parent)
    return parent, depth, Tree(parent, phase(graph.matrix()[parent, itself])).phases()
