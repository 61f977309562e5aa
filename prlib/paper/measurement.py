"""The data of Section 1: the power spectrum of the signal behind each mask."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._core import checks
from .._core.arrays import Array, Seed, power, unit_of
from .._core.fourier import dft
from .._core.intensities import as_intensities, refuse_missing
from .design import OMEGA_POWERS, MaskDesign, Masks, as_masks

_MOST_PHOTONS = 1e18  # NumPy counts them in 64-bit integers


def measure(
    x: ArrayLike,
    masks: Masks,
    *,
    noise_var: float = 0.0,
    photons: float | None = None,
    rng: Seed = None,
) -> Array:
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
    photons : float, optional
        Add photon (Poisson) noise, which the paper does not have. This is the expected number of
        photons in all the spectra together. The counts are scaled back to the units of the
        noise-free intensities, so one photon adds their sum divided by `photons`. Any Gaussian
        noise is added afterwards.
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
    if photons is not None:
        photons = checks.as_number(photons, "photons", 1, _MOST_PHOTONS)
    rng = checks.as_rng(rng)
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(masks, MaskDesign):
            x = checks.as_signal(x, masks.shape)
            what = f"the intensities of these {masks.n_masks} masks"
            checks.require_memory(8 * masks.n_masks * masks.M, what, "Use fewer, or a smaller x.")
            b = design_intensities(coefficients(x, masks.vertex_masks), masks)
        else:
            masks = as_masks(masks)
            checks.require_memory(40 * masks.size, f"masks of shape {masks.shape}", "Use fewer.")
            b = power(coefficients(checks.as_signal(x, masks.shape[1:]), masks))
    if not np.isfinite(b.max()):
        raise ValueError("x is so large that its intensities overflow: use larger units")
    if photons is not None and b.any():
        unit = unit_of(b)  # the plain sum might overflow
        one_photon = sum(float(np.sum(spectrum / unit)) for spectrum in b) / photons * unit
        if not 0 < one_photon * (photons + 100) < math.inf:
            raise ValueError("x is so large or small that its photons overflow: use other units")
        for spectrum in b:
            spectrum[:] = rng.poisson(spectrum / one_photon) * one_photon
    if sigma > 0:
        for spectrum in b:  # one at a time, to need no second array as large as b
            spectrum += rng.normal(0, sigma, spectrum.shape)
    return b


def coefficients(x: Array, masks: Array) -> Array:
    """The inner products y[k, m] = ⟨x, D_k f_m⟩. A detector records only their squared moduli."""
    return dft(masks.conj() * x, x.shape)


def edge_coefficients(y_i: Array, y_j: Array) -> Array:
    """By Lemma 3, the coefficients behind an edge's three masks are y_i + ω^(-r) y_j."""
    return y_i + np.multiply.outer(OMEGA_POWERS.conj(), y_j)


def design_intensities(y: Array, design: MaskDesign) -> Array:
    """All of a design's intensities, from the coefficients y at its vertices, with no more FFTs."""
    b = np.empty((design.n_masks, *design.shape))
    b[: design.K] = power(y)
    for triple, (y_i, y_j) in zip(design.triples(b), design.graph.ends(y), strict=True):
        triple[:] = power(edge_coefficients(y_i, y_j))
    return b


def as_design_data(b: ArrayLike, design: MaskDesign, who: str) -> Array:
    """Check that b can be all the intensities of this design's masks, for the function `who`."""
    checks.require_type(design, "design", MaskDesign)
    b, missing = as_intensities(b, design.n_masks, design.shape)
    refuse_missing(missing, who)
    return b
