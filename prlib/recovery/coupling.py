"""Sums over a vertex's measured edges, as FFTs."""

import numpy as np

from .._checks import Array
from .._fourier import dft, idft
from ..design.mask_design import MaskDesign
from ..design.modulations import indicator_spectrum
from .graph import self_inverse


class Coupling:
    """N, the adjacency matrix that counts each edge as often as it is measured.

    N = J ⊗ circ(1_A) + I ⊗ circ(1_R), where R holds the shifts whose edges within one mask
    are measured twice. The DFT diagonalizes both circulants.
    """

    def __init__(self, design: MaskDesign) -> None:
        self.shape, self.K = design.shape, design.K
        twice = self_inverse(design)
        repeated = design._shifts[design._leading][twice] if design.lean else design._shifts
        self.across = indicator_spectrum(design._shifts, self.shape).real
        self.within = indicator_spectrum(repeated, self.shape).real
        self.degree = self.K * len(design._shifts) + len(repeated)
        # How many measurements stand behind each stored weight, by shift, k and k2.
        copies = np.where(twice, 0.5, 1)[:, None, None] * (1 + np.eye(self.K))
        if design.lean:
            copies[~twice] = 1
        self.copies = copies

    def neighbour_sum(self, values: Array) -> Array:
        """N values. Leading axes, if any, hold several vectors."""
        spectrum = dft(values, self.shape)
        total = spectrum.sum(axis=-1 - len(self.shape), keepdims=True)
        spectrum *= self.within
        spectrum += self.across * total
        product = idft(spectrum, self.shape)
        return product if np.iscomplexobj(values) else product.real

    def gram(self, powers: Array) -> Array:
        """G powers, where G = I + 3(degree + N) is the normal matrix for fitting the |y_i|².

        Each |y_i|² is measured once alone, and three times in each sum |y_i|² + |y_j|².
        """
        return (1 + 3 * self.degree) * powers + 3 * self.neighbour_sum(powers)

    def solve_gram(self, values: Array) -> Array:
        spectrum = dft(values, self.shape)
        mean = spectrum.mean(axis=0)  # J multiplies the mean by K, and the rest by 0
        base = 1 + 3 * (self.degree + self.within)
        solution = (spectrum - mean) / base + mean / (base + 3 * self.K * self.across)
        return idft(solution, self.shape).real
