"""The linear map from a signal x to its coefficients y = fft(conj(D_k) x), for any masks D_k."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from .arrays import TINY, Array, power, unit_of
from .fourier import dft, idft

_WORTH_HALVING = 512  # the least length at which `_transform` saves more than its own overhead


def unlit(masks: Array) -> Array:
    """True at the entries where every mask is zero, or too small for floating point."""
    brightest = np.abs(masks).max(axis=0)
    return brightest <= TINY * brightest.max()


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
        unit, self.unlit = unit_of(masks), unlit(masks)
        masks = masks * (1 / unit)
        root = np.sqrt(power(masks).sum(axis=0))
        root[self.unlit] = 1
        self.masks = masks * (1 / root) + 0j
        self.scaling = ~self.unlit / root
        self._factor = unit * np.sqrt(root.size)
        self._after = self.masks * root.size**-0.5  # they carry the unitary DFT's factor too
        self._before = self._after.conj()

    @property
    def dtype(self) -> np.dtype:
        return self._before.dtype

    @cached_property
    def single(self) -> Self:
        """The same map, computed in single precision."""
        other = copy.copy(self)
        before, after = self._before.astype(np.complex64), self._after.astype(np.complex64)
        vars(other).update(_before=before, _after=after)
        return other

    def forward(self, u: Array) -> Array:
        """y from u. Leading axes of u, if any, hold several signals."""
        spread = u.reshape(*u.shape[: -len(self.shape)], 1, *self.shape)
        return self._transform(dft, "backward", self._before * spread)

    def adjoint(self, y: Array) -> Array:
        """The u whose coefficients are closest to y."""
        pieces = self._transform(idft, "forward", y)
        pieces *= self._after
        return np.add.reduce(pieces, -1 - len(self.shape))

    def to_signal(self, u: Array) -> Array:
        """x from u."""
        return u * self.scaling / self._factor

    def from_signal(self, x: Array) -> Array:
        """u from x."""
        return x * self._factor / np.where(self.unlit, np.inf, self.scaling) + 0j

    def _transform(self, transform: Callable[..., Array], norm: str, values: Array) -> Array:
        """The DFT or its inverse, where `norm` is the convention that leaves it unscaled.

        In single precision, SciPy transforms four rows in less time than two. So we give it the
        even and the odd entries of two rows, and take the last step of the FFT ourselves.
        """
        M = self.shape[0]
        if values.dtype != np.complex64 or values.shape != (2, M) or M % 2 or M < _WORTH_HALVING:
            return transform(values, self.shape, norm)
        halves = transform(values.reshape(2, -1, 2).swapaxes(1, 2), (M // 2,), norm)
        even, odd = halves[:, 0], halves[:, 1] * self._twiddles[transform]
        np.subtract(even, odd, out=halves[:, 1])
        even += odd
        return halves.reshape(2, M)

    @cached_property
    def _twiddles(self) -> dict[Callable[..., Array], Array]:
        turns = np.exp(2j * np.pi * np.arange(self.shape[0] // 2) / self.shape[0])
        return {dft: turns.conj().astype(np.complex64), idft: turns.astype(np.complex64)}
