"""The self-checks of lesson 01."""

from functools import partial

import numpy as np
from numpy.fft import fft, ifft
from numpy.polynomial import polynomial

from .._core.arrays import Array
from ..paper.metrics import relative_error
from .cases import LENGTHS, mask, signal
from .checker import Exercise

power_spectrum = Exercise(
    {f"a complex signal and mask of length {M}": (signal(M), mask(M)) for M in LENGTHS},
    lambda x, D: abs(fft(D.conj() * x)) ** 2,
)
power_spectrum.mistake(
    "The signal is multiplied by the conjugate of the mask.", lambda x, D: abs(fft(D * x)) ** 2
)

twin = Exercise(
    {f"a complex signal of length {M}": (signal(M),) for M in LENGTHS},
    lambda x: ifft(fft(x).conj()),
)
twin.mistake(
    "Your answer is shifted by one place. Since -0 = 0, entry 0 should stay where it is.",
    lambda x: x[::-1].conj(),
)
twin.mistake("You have conjugated the signal, but it must also be reversed.", np.conj)


def _error_at_angle(estimate: Array, x: Array, angle: float) -> float:
    return float(np.linalg.norm(estimate * np.exp(1j * angle) - x) / np.linalg.norm(x))


distance = Exercise(
    {
        "an estimate that is a complex multiple of the signal": (1.5j * signal(4), signal(4)),
        "a noisy estimate that is close to -x": (0.1 * mask(16) - signal(16), signal(16)),
        **{f"two unrelated vectors of length {M}": (signal(M), mask(M)) for M in LENGTHS},
    },
    relative_error,
)
distance.mistake(
    "The global phase is still counted as an error. Choose u so that it removes that phase.",
    partial(_error_at_angle, angle=0),
)
distance.mistake(
    "Your u is the complex conjugate of the best one, so it rotates the estimate the wrong way."
    " Remember that np.vdot conjugates its first argument.",
    lambda e, x: _error_at_angle(e, x, -np.angle(np.vdot(e, x))),
)
distance.mistake(
    "Averaging angles fails because they wrap around: 179° and -179° are close, but their mean"
    " is 0°. Take u from the phase of the inner product of the two vectors.",
    lambda e, x: _error_at_angle(e, x, np.angle(x / e).mean()),
)


def _with_roots(*roots: complex) -> tuple[Array]:
    return ((2 - 1j) * polynomial.polyfromroots(roots),)


def _flip(x: Array, which: int = 0) -> Array:
    """Exchange the factor z - r for 1 - conj(r) z, which has the same modulus where |z| = 1."""
    r = sorted(polynomial.polyroots(x), key=abs)[which]
    quotient, _ = polynomial.polydiv(x, [-r, 1])
    return polynomial.polymul(quotient, [1, -r.conjugate()])


def _flip_without_conjugate(x: Array) -> Array:
    r, *others = sorted(polynomial.polyroots(x), key=abs)
    y = polynomial.polyfromroots([1 / r, *others])
    return y * np.linalg.norm(x) / np.linalg.norm(y)


flip_root = Exercise(
    {
        "a signal with one root inside the unit circle and one outside": _with_roots(0.5j, -3 + 1j),
        "a signal with three roots inside the unit circle": _with_roots(-0.8, 0.3 + 0.4j, 0.7j, 4j),
        "a signal with no root inside the unit circle": _with_roots(3j, 1 - 1j, -2 + 0.5j),
        **{f"a complex signal of length {M}": (signal(M),) for M in (5, 8)},
    },
    _flip,
    any_phase=True,
)
flip_root.mistake(
    "You have flipped the root of largest modulus. Note that np.roots and np.poly put the highest"
    " power first, while x puts the constant term first.",
    partial(_flip, which=-1),
)
flip_root.mistake(
    "You have flipped every root. Flip only the one of smallest modulus.", lambda x: x[::-1].conj()
)
flip_root.mistake(
    "The new root should be 1 / conj(r), which has the same angle as r. You have used 1 / r.",
    _flip_without_conjugate,
)
flip_root.mistake(
    "The roots are right, but the power spectrum has changed by a constant factor. The roots fix"
    " a polynomial only up to a factor, so scale your signal to have the same norm as x.",
    lambda x: _flip(x) * x[-1] / _flip(x)[-1],
)
