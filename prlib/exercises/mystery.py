"""The data from which the project recovers a picture. Reading on spoils the surprise."""

import numpy as np

from .._core.arrays import Array
from .._core.checks import as_integer
from ..extensions.designs.redraw import random_design
from ..paper.measurement import measure

_SHAPE = (20, 25)  # small enough for dense eigensolvers, and large enough to recognise
_NOISE_VAR = 400.0  # the paper's method then leaves a grain that can be seen


def mystery(seed: int = 0) -> tuple[Array, Array, list[int]]:
    """Noisy intensities of an unknown picture, measured as in Section 4.

    The signal is a picture of 20 × 25 pixels, read row by row, so M = 500.

    Parameters
    ----------
    seed : int
        Each seed gives other masks and other noise, for the same picture.

    Returns
    -------
    b : array of shape (n_masks, 500)
        The intensities.
    D : array of shape (3, 500)
        The vertex masks.
    A : list of int
        The shifts.

    Examples
    --------
    >>> b, D, A = mystery()
    >>> b.shape == (3 + 18 * len(A), 500)
    True
    """
    from skimage import data, transform  # noqa: PLC0415  (slow to import)

    rng = np.random.default_rng(as_integer(seed, "seed", 0))
    # The silhouette is by Andreas Preuss (CC0), and ships with scikit-image.
    x = transform.resize(1.0 - data.horse(), _SHAPE).ravel()
    design = random_design(x.size, rng=rng)
    b = measure(x, design, noise_var=_NOISE_VAR, rng=rng)
    return b, design.vertex_masks.copy(), design.modulations.tolist()
