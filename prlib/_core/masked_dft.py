"""The linear map from a signal x to its coefficients y = fft(conj(D_k) x), for any masks D_k."""

import numpy as np

from .arrays import TINY, Array, power, unit_of
from .fourier import dft, idft


class MaskedDFT:
    """The masked DFTs, rescaled into a map that preserves norms.

    Entry t of the signal has the illumination Σ_k |D_k[t]|², and a dim entry slows every
    iterative solver down. So solvers work on the rescaled signal u = sqrt(M * illumination) * x.
    The map from u to y preserves norms, and its adjoint undoes it.

    Attributes
    ----------
    masks : array of shape (K, *shape)
        The masks, divided by the root of the illumination.
    scaling : array of shape `shape`
        x is `scaling * u`, up to one constant factor.
    unlit : array of shape `shape`
        True where every mask is zero.
    """

    def __init__(self, masks: Array) -> None:
        self.shape = masks.shape[1:]
        unit = unit_of(masks)
        masks = masks / unit
        root = np.sqrt(power(masks).sum(axis=0))
        self.unlit = root < TINY
        root[self.unlit] = 1
        self.masks = masks / root + 0j
        self.scaling = ~self.unlit / root
        self._conjugates = self.masks.conj()
        self._factor = unit * np.sqrt(root.size)

    def forward(self, u: Array) -> Array:
        """y from u. Leading axes of u, if any, hold several signals."""
        spread = u.reshape(*u.shape[: -len(self.shape)], 1, *self.shape)
        return dft(self._conjugates * spread, self.shape, "ortho")

    def adjoint(self, y: Array) -> Array:
        """The u whose coefficients are closest to y."""
        pieces = idft(y, self.shape, "ortho")
        pieces *= self.masks
        return pieces.sum(axis=-1 - len(self.shape))

    def to_signal(self, u: Array) -> Array:
        """x from u."""
        return u * self.scaling / self._factor

    def from_signal(self, x: Array) -> Array:
        """u from x."""
        return x * self._factor / np.where(self.unlit, np.inf, self.scaling) + 0j
