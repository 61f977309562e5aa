"""The set A of modulations: its Fourier bias, its graph's gap (Lemma 5), and the random draw.

Modulating a mask shifts the frequency that it measures, so we also call an element of A a *shift*.
"""

import math

import numpy as np

from .._core.arrays import Array, Seed, Shape, ShapeLike
from .._core.checks import as_number, as_rng, as_shape
from .._core.fourier import dft, flat_index
from .._core.graph import ZERO_GAP
from .._core.graph_checks import SetLike, as_shifts, as_symmetric_shifts


def fourier_bias(A: SetLike, shape: ShapeLike) -> float:
    """The Fourier bias ‖A‖_u, which the paper defines just before Lemma 5.

    It is the largest modulus of a Fourier coefficient of A's indicator function, leaving out
    frequency 0. Here the DFT has the paper's factor 1/M.

    Parameters
    ----------
    A : list or set of integers, or of integer pairs for a picture
        Any subset of Z_M, symmetric or not.
    shape : int or pair of ints
        M, or the shape of the picture.

    Returns
    -------
    float

    Examples
    --------
    >>> fourier_bias([0, 2, 4, 6], 8)
    0.5
    """
    shape = as_shape(shape)
    coefficients = indicator_spectrum(as_shifts(A, shape, "A"), shape).ravel()
    return float(np.abs(coefficients[1:]).max(initial=0)) / math.prod(shape)


def spectral_gap(A: SetLike, shape: ShapeLike) -> float:
    """The spectral gap of the graph of Definition 4, by Lemma 5. It does not depend on K.

    The paper's spg(G) is (λ₁ - λ)/λ₁, where λ₁ is the largest eigenvalue of the adjacency matrix
    and λ is the largest modulus among the others.

    Parameters
    ----------
    A : list or set of integers, or of integer pairs for a picture
        A subset of Z_M without 0, and with A = -A.
    shape : int or pair of ints
        M, or the shape of the picture.

    Returns
    -------
    float
        1 - (M/|A|) ‖A‖_u. It is 0 if A is empty, or the graph is disconnected or bipartite.

    Examples
    --------
    >>> round(spectral_gap([1, 2, 3, 4], 5), 6)
    0.75
    """
    shape = as_shape(shape)
    size = len(as_symmetric_shifts(A, shape, "A"))
    gap = 1 - math.prod(shape) / size * fourier_bias(A, shape) if size else 0.0
    return gap if gap > ZERO_GAP else 0.0


def random_modulations(shape: ShapeLike, c: float = 1.0, *, rng: Seed = None) -> Array:
    """The random set of Theorem 9: draw B, and take A = B ∪ (-B) without 0.

    For c ≥ 4, Theorem 9 deduces from Lemmas 6 and 7 that the gap is at least 1 - 6/√c with high
    probability. The default, c = 1, is Section 4's. This is a single draw, so A may be empty or
    have no gap.

    Parameters
    ----------
    shape : int or pair of ints
        M, or the shape of the picture.
    c : float
        Each element joins B with probability c log(M)/M, which we cap at 1.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    integer array of shape (|A|,), or (|A|, 2) for a picture
        The elements of A, sorted.

    Examples
    --------
    >>> A = random_modulations(64, rng=0)
    >>> set(A) == set(-A % 64)
    True
    """
    shape = as_shape(shape)
    probability = inclusion_probability(math.prod(shape), as_number(c, "c"))
    B = np.argwhere(as_rng(rng).random(shape) < probability)
    members = np.union1d(flat_index(B, shape), flat_index(-B, shape))
    A = np.column_stack(np.unravel_index(members[members != 0], shape))
    return A[:, 0] if len(shape) == 1 else A


def inclusion_probability(M: int, c: float) -> float:
    """c log(M)/M, capped: for a large c it is not a probability."""
    return min(1.0, c * math.log(M) / M)


def indicator_spectrum(A: Array, shape: Shape) -> Array:
    """NumPy's DFT of the indicator function 1_A. These are the eigenvalues of circ(1_A)."""
    indicator = np.zeros(shape)
    indicator[tuple(A.reshape(-1, len(shape)).T)] = 1
    return dft(indicator, shape)
