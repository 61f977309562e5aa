"""Masked power spectra, with noise."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, Seed, Shape, as_array, as_number, as_rng, require_memory
from ._fourier import dft, power, shifted
from .design.mask_design import OMEGA_POWERS, MaskDesign, as_masks


def as_signal(x: ArrayLike, shape: Shape) -> Array:
    signal = as_array(x, "x", (1, 2))
    if signal.shape != shape:
        raise ValueError(f"x has shape {signal.shape}, but the masks are for shape {shape}")
    return signal


def measure(
    x: ArrayLike, masks: ArrayLike | MaskDesign, *, noise_var: float = 0.0, rng: Seed = None
) -> Array:
    """The intensities abs(fft(conj(mask) * x))**2 of every mask, plus Gaussian noise.

    The DFT is NumPy's, without the paper's 1/M (fft2 in 2-D). `noise_var` is σ², not σ, and
    noisy intensities can be negative. The result has shape (n_masks, *x.shape).

    >>> measure([1, 2], [[1, 1], [1, 0]])
    array([[9., 1.],
           [1., 1.]])
    """
    sigma, rng = math.sqrt(as_number(noise_var, "noise_var")), as_rng(rng)
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(masks, MaskDesign):
            b = _design_spectra(as_signal(x, masks.shape), masks)
        else:
            masks = as_masks(masks)
            x = as_signal(x, masks.shape[1:])
            require_memory(40 * masks.size, f"masks of shape {masks.shape}", "Use fewer at once.")
            b = power(dft(masks.conj() * x, x.shape))
    if not np.isfinite(b.max()):
        raise ValueError("x is so large that its intensities overflow: use larger units")
    if sigma > 0:
        for spectrum in b:  # one at a time, to need no second array as large as b
            spectrum += rng.normal(0, sigma, spectrum.shape)
    return b


def _design_spectra(x: Array, design: MaskDesign) -> Array:
    """By Lemma 3, every auxiliary spectrum is a sum of two shifted vertex spectra: K FFTs do."""
    require_memory(
        8 * design.n_masks * design.M,
        f"the intensities of these {design.n_masks} masks",
        "Lower c, K or the size of x.",
    )
    y = dft(design.vertex_masks.conj() * x, design.shape)
    b = np.empty((design.n_masks, *design.shape))
    b[: design.K] = power(y)
    triples = b[design.K :].reshape(-1, 3, *design.shape)
    for triple, (k, k2, position) in zip(triples, design._triples, strict=True):
        neighbour = shifted(y[k2], design._shifts[position])
        triple[:] = power(y[k] + np.multiply.outer(OMEGA_POWERS.conj(), neighbour))
    return b
