"""The data of Section 1: the power spectrum of the signal behind each mask."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._core import checks
from .._core.arrays import Array, Seed, power
from .._core.fourier import dft
from .design import OMEGA_POWERS, MaskDesign, Masks, as_masks


def measure(x: ArrayLike, masks: Masks, *, noise_var: float = 0.0, rng: Seed = None) -> Array:
    """The intensities |⟨x, D f_m⟩|² of Section 1, with the Gaussian noise of Section 4.

    For each mask D they are ``abs(fft(conj(D) * x))**2``. Unlike the paper, we use NumPy's DFT,
    which has no factor 1/M. The noise is added on this scale: with the factor, Section 4's levels
    of noise would drown the data.

    Parameters
    ----------
    x : array of one or two dimensions
        The signal or picture, real or complex.
    masks : MaskDesign, or array of shape (n_masks, *x.shape)
    noise_var : float
        The variance σ² of the noise on each intensity. A noisy intensity can be negative.
    rng : int or numpy.random.Generator, optional
        The seed of the noise.

    Returns
    -------
    real array of shape (n_masks, *x.shape)

    Examples
    --------
    >>> measure([1, 2], [[1, 1], [1, 0]])
    array([[9., 1.],
           [1., 1.]])
    """
    sigma = math.sqrt(checks.as_number(noise_var, "noise_var"))
    rng = checks.as_rng(rng)
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(masks, MaskDesign):
            b = _design_intensities(checks.as_signal(x, masks.shape), masks)
        else:
            masks = as_masks(masks)
            checks.require_memory(40 * masks.size, f"masks of shape {masks.shape}", "Use fewer.")
            b = power(coefficients(checks.as_signal(x, masks.shape[1:]), masks))
    if not np.isfinite(b.max()):
        raise ValueError("x is so large that its intensities overflow: use larger units")
    if sigma > 0:
        for spectrum in b:  # one at a time, to need no second array as large as b
            spectrum += rng.normal(0, sigma, spectrum.shape)
    return b


def coefficients(x: Array, masks: Array) -> Array:
    """The inner products y[k, m] = ⟨x, D_k f_m⟩. A detector records only their squared moduli."""
    return dft(masks.conj() * x, x.shape)


def _design_intensities(x: Array, design: MaskDesign) -> Array:
    """By Lemma 3 and Equation 1, an edge's intensities are |y_i + ω^(-r) y_j|²: K FFTs suffice."""
    what = f"the intensities of these {design.n_masks} masks"
    checks.require_memory(8 * design.n_masks * design.M, what, "Use fewer, or a smaller x.")
    y = coefficients(x, design.vertex_masks)
    b = np.empty((design.n_masks, *design.shape))
    b[: design.K] = power(y)
    for triple, (y_i, y_j) in zip(design.triples(b), design.graph.ends(y), strict=True):
        triple[:] = power(y_i + np.multiply.outer(OMEGA_POWERS.conj(), y_j))
    return b


def as_design_data(b: ArrayLike, design: MaskDesign) -> Array:
    """Check that b can be the intensities of this design's masks."""
    checks.require_type(design, "design", MaskDesign)
    return np.ascontiguousarray(checks.as_intensities(b, design.n_masks, design.shape))
