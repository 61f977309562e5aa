"""The linear map from a signal to its vertex coefficients y = fft(conj(D_k) x)."""

import numpy as np

from .._checks import Array
from .._fourier import dft, idft, power, unit_of


class Frame:
    """Masked DFTs, with the uneven lighting of the masks divided out.

    Entry t of the signal receives the light Σ_k |D_k[t]|². In the variable u = gain * x, with
    gain = sqrt(M * light), the map to y preserves norms and its adjoint undoes it. Iterative
    solvers work on u, which is the same as preconditioning them by the light.
    """

    def __init__(self, masks: Array) -> None:
        self.shape = masks.shape[1:]
        unit = unit_of(masks)
        masks = masks / unit
        root_light = np.sqrt(power(masks).sum(axis=0))
        self.unlit = root_light < 1e-100
        root_light[self.unlit] = 1
        self.masks = masks / root_light + 0j
        self.conjugates = self.masks.conj()
        self.dimness = ~self.unlit / root_light  # proportional to 1 / gain
        self.unit = unit * np.sqrt(root_light.size)

    def analyze(self, u: Array) -> Array:
        """y from u. Leading axes of u, if any, hold several signals."""
        spread = u.reshape(*u.shape[: -len(self.shape)], 1, *self.shape)
        return dft(self.conjugates * spread, self.shape, "ortho")

    def synthesize(self, y: Array) -> Array:
        """The adjoint of `analyze`: the u whose coefficients are closest to y."""
        pieces = idft(y, self.shape, "ortho")
        pieces *= self.masks
        return pieces.sum(axis=-1 - len(self.shape))

    def signal(self, u: Array) -> Array:
        return u * self.dimness / self.unit

    def lit(self, x: Array) -> Array:
        """u from x."""
        return x * self.unit / np.where(self.unlit, np.inf, self.dimness)
