"""Sample signals and data. Nothing is downloaded: the pictures ship with scikit-image."""

from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._core import checks
from .._core.arrays import Array, Seed, Shape, ShapeLike
from ..paper.design import MaskDesign

IMAGE_NAMES = ("camera", "cell", "text")
_FORMULAS = ("random", "real", "constant", "tone", "box", "chirp", "bump")
SIGNAL_NAMES = (*_FORMULAS, "specimen", *IMAGE_NAMES)


def sample_image(name: str, shape: ShapeLike = (128, 128)) -> Array:
    """One of scikit-image's pictures, cropped to a square and resized, with values in [0, 1].

    The paper uses no pictures. "camera" is by Lav Varshney (CC0). "cell" is a measured phase image
    by Müller, Schürmann, Girardo, Cojoc and Guck (CC0). "text" is in the public domain.

    Parameters
    ----------
    name : "camera", "cell" or "text"
    shape : int or pair of ints
        A single length gives the picture's middle row.

    Returns
    -------
    real array of that shape

    Examples
    --------
    >>> sample_image("cell", (16, 16)).shape
    (16, 16)
    """
    return _resized(checks.as_choice(name, "name", IMAGE_NAMES), checks.as_shape(shape)).copy()


@lru_cache(maxsize=8)
def _resized(name: str, shape: Shape) -> Array:
    from skimage import data, transform  # noqa: PLC0415  (slow to import, and often not needed)

    picture = getattr(data, name)() / 255
    side = min(picture.shape)
    picture = picture[-side:, -side:]
    return transform.resize(picture if len(shape) == 2 else picture[side // 2], shape)


def focus_series() -> Array:
    """Measured camera frames of a point-like source, seen through a microscope at 25 depths.

    The paper has no measured data. These are 64 × 64 pixels cut from a recording in David Hoffman's
    pyotf (https://github.com/david-hoffman/pyotf), under the Apache License 2.0. The package holds
    that licence and a notice, in prlib/signals/measured.

    The wavelength is 520 nm, and the numerical aperture 0.85, in air. A pixel spans 130 nm, and the
    depths are 300 nm apart. Frame 12 is in focus, and the source lies at pixel (32, 32).

    Returns
    -------
    real array of shape (25, 64, 64)
        The camera's counts, with its offset still in them.

    Examples
    --------
    >>> frames = focus_series()
    >>> frames.shape, int(frames[12].max())
    ((25, 64, 64), 46120)
    """
    with np.load(Path(__file__).parent / "measured" / "focus_series.npz") as stored:
        return stored["counts"].astype(float)


def sample_signal(name: str, shape: ShapeLike, *, rng: Seed = None) -> Array:
    """A signal from SIGNAL_NAMES, with entries of size about 1.

    Parameters
    ----------
    name : str
        "real" has N(0, 1) entries, as in Section 4, and "random" complex Gaussian ones.
        "specimen" has the camera picture in its magnitude and the cell picture as its phase.
    shape : int or pair of ints
    rng : int or numpy.random.Generator, optional
        The seed, for "real" and "random".

    Returns
    -------
    array of that shape

    Examples
    --------
    >>> sample_signal("box", 8)
    array([0., 0., 1., 1., 1., 1., 0., 0.])
    """
    name = checks.as_choice(name, "name", SIGNAL_NAMES)
    sides = checks.as_shape(shape)
    rng = checks.as_rng(rng)
    if name in IMAGE_NAMES:
        return sample_image(name, sides)
    size = np.reshape(sides, (-1, *[1] * len(sides)))
    t = np.indices(sides) / size  # each axis runs over [0, 1)
    match name:
        case "random":
            return (rng.standard_normal(sides) + 1j * rng.standard_normal(sides)) / np.sqrt(2)
        case "real":
            return rng.standard_normal(sides)
        case "constant":
            return np.ones(sides)
        case "tone":
            return np.exp(2j * np.pi * 3 * t.sum(axis=0))
        case "box":
            return ((t >= 0.25) & (t < 0.75) | (size == 1)).all(axis=0).astype(float)
        case "chirp":
            return np.exp(0.25j * np.pi * (size * t**2).sum(axis=0))
        case "bump":
            return np.exp(-(((t - 0.5) * 16) ** 2).sum(axis=0) / 2)
    magnitude = 0.2 + 0.8 * sample_image("camera", sides)  # never 0, so the phase is defined
    return magnitude * np.exp(3j * sample_image("cell", sides))


def example_signal() -> Array:
    """The signal of length 7 that the lessons follow through each step of the paper.

    Behind `vandermonde_masks(7, 2)`, its coefficients are zero at the frequencies 1 and 4 of both
    masks. That cuts the graph of the shifts ±1 into pieces that are too small, but not that of the
    shifts ±1 and ±2.

    Returns
    -------
    complex array of shape (7,)

    Examples
    --------
    >>> abs(np.fft.fft(example_signal())).round(1)
    array([5.4, 0. , 3.7, 7.6, 0. , 2.2, 8.4])
    """
    nodes = np.exp(2j * np.pi * np.array([2, 3, 8, 9]) / 14)
    # The second factor keeps the other ten coefficients well away from zero.
    return np.convolve(np.poly(nodes.conj())[::-1], [1, -2, -1j])


def vanishing_signal(vertex_masks: ArrayLike, vertices: ArrayLike) -> Array:
    """A signal that deletes these vertices from the graph, as Section 2 describes.

    Parameters
    ----------
    vertex_masks : array of shape (K, M)
    vertices : list of int
        Up to M - 1 vertex numbers kM + m. By Lemma 2, only the zero signal may vanish at more.

    Returns
    -------
    complex array of shape (M,)
        It has norm 1, and its coefficient is zero at each of the vertices.

    Examples
    --------
    >>> abs(np.fft.fft(vanishing_signal([[1, 1, 1, 1]], [0, 1, 3]))).round(9)
    array([0., 0., 2., 0.])
    """
    masks = checks.as_array(vertex_masks, "vertex_masks", (2,))
    K, M = masks.shape
    chosen = checks.as_array(vertices, "vertices", (1,), real=True)
    if len(chosen) >= M or not np.isin(chosen, np.arange(K * M)).all():
        raise ValueError(f"vertices must be at most M - 1 = {M - 1} integers from 0 to {K * M - 1}")
    checks.require_memory(100 * M * M, f"vertex_masks of length {M}", "Use a shorter signal.")
    k, m = np.divmod(chosen.astype(int), M)
    rows = masks[k].conj() * np.exp(-2j * np.pi * (np.outer(m, np.arange(M)) % M) / M)
    return np.linalg.svd(rows)[2][-1].conj()


def twin_signals(design: MaskDesign, width: int | None = None) -> tuple[Array, Array]:
    """Two nearly orthogonal signals that default Vandermonde masks can hardly tell apart.

    They are g(1 ± e^{2πidt/M}), for a Gaussian bump g, with d in the middle of A's widest hole.
    Each has two peaks in frequency that no edge joins. They show that the injectivity of
    Theorem 10 does not make recovery stable.

    Parameters
    ----------
    design : MaskDesign
        For 1-D signals.
    width : int, optional
        The standard deviation of g. The default is M/16.

    Returns
    -------
    two complex arrays of shape (M,)

    Examples
    --------
    >>> from prlib import random_design, relative_error
    >>> round(relative_error(*twin_signals(random_design(128, rng=0))), 2)
    1.41
    """
    checks.require_type(design, "design", MaskDesign)
    if len(design.shape) != 1:
        raise ValueError(f"design must be for 1-D signals, got shape {design.shape}")
    M, t = design.M, np.arange(design.M)
    spread = M / 16 if width is None else checks.as_integer(width, "width")
    marks = np.unique([0, M, *design.families[:, 2], *(-design.families[:, 2] % M)])
    widest = np.diff(marks).argmax()
    d = (marks[widest] + marks[widest + 1]) // 2
    bump = np.exp(-(((t - M / 2) / spread) ** 2) / 2)
    wave = np.exp(2j * np.pi * (d * t % M) / M)
    return bump * (1 + wave), bump * (1 - wave)
