"""The self-checks of lesson 03."""

import numpy as np
from numpy.fft import fft, ifft

from .._core.arrays import Array, phase
from ..paper.design import OMEGA_POWERS
from .cases import LENGTHS, modulation, signal
from .checker import Exercise

_NUMBERS = {
    "u = 1 - i and v = 0.3 + 2i": (1 - 1j, 0.3 + 2j),
    "u = 2 and v = i": (2, 1j),
    "u = -i and v = -0.5 + i": (-1j, -0.5 + 1j),
}


def interference_cases(*counts: int) -> dict[str, tuple[Array]]:
    return {
        f"the {n} intensities of {words}": (abs(u + modulation(n, -1) * v) ** 2,)
        for n in counts
        for words, (u, v) in _NUMBERS.items()
    }


polarize_any = Exercise(interference_cases(4, 7, 3), lambda b: ifft(b)[1])
polarize_any.mistake(
    "Your answer is conjugated. Multiply intensity r by ζ^r, not by ζ^(-r).", lambda b: ifft(b)[-1]
)
polarize_any.mistake(
    "The phase is right, but you must divide by n, the number of intensities.",
    lambda b: ifft(b)[1] * len(b),
)


_REFERENCES = _NUMBERS | {"u = -1 + 2i and v = 1 + i": (-1 + 2j, 1 + 1j)}

from_reference = Exercise(
    {
        words: (abs(u + OMEGA_POWERS.conj() * v) ** 2, np.complex128(u))
        for words, (u, v) in _REFERENCES.items()
    },
    lambda b, u: ifft(b)[1] * u / abs(u) ** 2,
)
from_reference.mistake(
    "Equation 1 gives conj(u) * v, and not u * v. The two agree when u is real.",
    lambda b, u: ifft(b)[1] / u,
)


def _four_spectra(x: Array) -> Array:
    masks = np.vstack([np.ones(len(x)), 1 + np.outer(OMEGA_POWERS, modulation(len(x), 1))])
    return abs(fft(masks.conj() * x)) ** 2


def _measured_signal(b: Array) -> Array:
    return signal(b.shape[1])


from_four_masks = Exercise(
    {f"a complex signal of length {M}": (_four_spectra(signal(M)),) for M in LENGTHS},
    _measured_signal,
    any_phase=True,
)
from_four_masks.mistake(
    "These are the Fourier coefficients of x. Apply the inverse DFT to get x itself.",
    lambda b: fft(_measured_signal(b)),
)
from_four_masks.mistake(
    "You have found the twin of x, so your relative phases are conjugated. Multiplying row 1 + r"
    " by ω^r and averaging gives conj(y[m]) * y[m + 1], where y is the DFT of x.",
    lambda b: ifft(fft(_measured_signal(b)).conj()),
)
from_four_masks.mistake(
    "Row 0 holds the squared moduli of the Fourier coefficients, so take its square root.",
    lambda b: ifft(b[0] * phase(fft(_measured_signal(b)))),
)
from_four_masks.mistake(
    "Each Fourier coefficient has the phase of the next one. The phase at frequency m is the"
    " sum of the first m relative phases, so at frequency 0 it is 0.",
    lambda b: ifft(np.sqrt(b[0]) * np.roll(phase(fft(_measured_signal(b))), -1)),
)
