"""The random draws and the phrases that the explorers share."""

from .._checks import Array, ShapeLike
from ..design.mask_design import MaskDesign
from ..design.modulations import inclusion_probability, random_modulations
from ..design.vertex_masks import gaussian_masks
from ..measurement import measure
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
