"""The squared distance between all the measured intensities and those of a candidate signal.

An edge's three intensities carry only |y_i|² + |y_j|² and w_ij. So the sum of squares over all
the masks is, exactly, a constant (see noise.py) plus

    (p - p̂)ᵀ G (p - p̂)  +  6 Σ_edges |conj(y_i) y_j - w_ij|²,     p = |y|²,

which takes K FFTs and one pass over the edge weights, in place of an FFT for each mask.
"""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .._fourier import inner, power, shifted
from .coupling import Coupling
from .frame import Frame
from .graph import MeasuredGraph
from .noise import estimate_noise

# Data that agree with themselves to this relative precision count as free of noise. It is well
# above machine precision because E**a, computed the obvious way, is itself only this accurate.
ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Fit:
    """A candidate signal u (see Frame), with its coefficients and its misfit."""

    u: Array
    y: Array
    misfit: float
    slope: Array  # half the gradient of the misfit with respect to u


class Problem:
    """The data of one reconstruction, in the graph's own units."""

    def __init__(self, b: Array, graph: MeasuredGraph) -> None:
        design = graph.design
        self.graph, self.design = graph, design
        self.frame, self.coupling = Frame(design.vertex_masks), Coupling(design)
        self.noise = estimate_noise(b, design, self.coupling, graph._unit)
        self.exact = self.noise.relative < ROUNDING
        self.precision = max(self.noise.relative, float(np.finfo(float).eps))
        # Averaging would smear the rounding of bright vertices over the faint ones.
        self.powers = graph.intensities / graph._unit if self.exact else self.noise.powers
        self.amplitudes = np.sqrt(np.maximum(self.powers, 0))
        # What the misfit sums over, less the 2M - 1 real unknowns.
        self.freedom = (2 * len(design._triples) + design.K - 2) * design.M + 1

    def fit(self, u: Array) -> Fit:
        y = self.frame.analyze(u)
        surplus = power(y) - self.powers
        pull = self.coupling.gram(surplus)
        misfit = inner(surplus, pull) + self.graph._scatter
        slope = np.zeros_like(y)
        conjugate = y.conj()
        graph = self.graph
        for w, a, copies in zip(graph._weights, graph._shifts, self.coupling.copies, strict=True):
            there, slope_there = shifted(y, a), np.zeros_like(y)
            for k in range(len(y)):
                residual = conjugate[k] * there - w[k]
                if copies[k, k] != 1 or copies[k, k - 1] != 1:
                    weighted = residual * copies[k].reshape(-1, *[1] * len(a))
                else:
                    weighted = residual
                misfit += 6 * inner(residual, weighted)
                slope[k] += (weighted.conj() * there).sum(axis=0)
                slope_there += weighted * y[k]
            slope += shifted(slope_there, -a)
        return Fit(u, y, misfit, self.frame.synthesize(2 * y * pull + 6 * slope))

    def fit_phases(self, phases: Array) -> Fit:
        """The least-squares signal for these phases with the measured amplitudes."""
        return self.fit(self.frame.synthesize(self.amplitudes * phases.reshape(self.powers.shape)))

    def signal(self, fit: Fit) -> Array:
        """The candidate in the caller's units."""
        return self.frame.signal(fit.u) * np.sqrt(self.graph._unit)

    def relative_misfit(self, fit: Fit) -> float:
        """The typical residual over the typical intensity."""
        return float(np.sqrt(max(fit.misfit, 0) / self.freedom) / max(self.noise.level, 1e-100))
