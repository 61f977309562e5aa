"""The squared distance between all the measured intensities and those of a candidate signal.

An edge's three intensities carry only the sum p_i + p_j and the weight w_ij, where p = |y|². So
the sum of squares over all the masks is, exactly, a constant plus the *cost*

    (p - p̂)ᵀ G (p - p̂)  +  6 Σ |conj(y_i) y_j - w_ij|²,

in which the sum runs over every measurement of an edge, and p̂ and G come from noise.py. The cost
takes K FFTs and one pass over the weights, in place of an FFT for each mask.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._core.arrays import TINY, Array, inner, power, unit_of
from ..._core.families import for_each_edge
from ..._core.masked_dft import MaskedDFT
from ...paper.design import MaskDesign
from ...paper.measurement import design_intensities
from ...paper.weights import MeasuredGraph, polarize
from .gauss_newton import GaussNewtonMatrix
from .noise import Noise, estimate_noise, gram_product
from .rounding import harmless_step

# Data that agree with themselves to this relative precision count as free of noise. It is well
# above machine precision because E**a, computed the obvious way, is itself only this accurate.
NOISE_FREE = 1e-11


@dataclass(frozen=True, eq=False)
class Fit:
    """A candidate signal u (see MaskedDFT), with its coefficients y. Fits compare by their cost."""

    cost: float
    u: Array
    y: Array
    gradient: Array  # half the gradient of the cost with respect to u

    def __lt__(self, other: "Fit") -> bool:
        return self.cost < other.cost


class Objective:
    """The cost function of one set of data. It counts intensities in multiples of `unit`.

    Attributes
    ----------
    exact : bool
        Whether the data are free of noise.
    rounded_to : float
        The typical step of the data's rounding, if the edge sums show no other noise; or else 0.
    precision : float
        The noise, or else the rounding error, over the typical intensity.
    intensities, amplitudes : arrays of shape (K, *shape)
        The best estimates of |y|² and |y| that need no phases.
    strength : array of shape (K, *shape)
        How much the spanning tree prefers each vertex.
    degree : float
        The mean number of edge measurements at a vertex.
    freedom : int
        The number of real measurements in the cost, less the 2M - 1 real unknowns.
    """

    rounded_to = 0.0
    complete = True  # every intensity is present; missing.py has the other case

    def __init__(
        self,
        b: Array,
        design: MaskDesign,
        unit: float | None = None,
        noise: Noise | None = None,
        missing: Array | None = None,
    ) -> None:
        self.design = design
        self.unit = unit or unit_of(b)
        # An edge that is measured twice keeps both weights, since each enters the sum of squares.
        weights = for_each_edge(lambda b: polarize(b / self.unit), design.triples(b))
        self.graph = MeasuredGraph(design, b[: design.K] / self.unit, weights)
        self.dft = MaskedDFT(design.vertex_masks)
        self.noise = noise or estimate_noise(b, self.graph, self.unit)
        self.exact = self.noise.relative < NOISE_FREE
        self.precision = max(self.noise.relative, float(np.finfo(float).eps))
        # Averaging would smear the rounding error of bright vertices over the faint ones.
        self.intensities = self.graph.intensities if self.exact else self.noise.intensities
        self.amplitudes = np.sqrt(np.maximum(self.intensities, 0))
        self.strength = self.amplitudes
        self.degree = 2 * len(design.families) / design.K
        self.freedom = (2 * len(design.families) + design.K - 2) * design.M + 1
        if not self.exact:
            self.allow_for_rounding(b, missing)

    @property
    def consistent(self) -> bool:
        """Whether every edge sum holds, exactly or up to rounding."""
        return self.exact or self.rounded_to > 0

    def allow_for_rounding(self, b: Array, missing: Array | None) -> bool:
        """Whether b was only rounded. Its errors then count as noise, even if they all cancel."""
        if step := harmless_step(b, missing, self.design) / self.unit:
            variance, freedom, intensities, level = self.noise
            self.noise = Noise(max(variance, step**2 / 12), freedom, intensities, level)
            self.rounded_to, self.exact, self.precision = step, False, self.noise.relative
        return step > 0

    def evaluate(self, u: Array) -> Fit:
        y = self.dft.forward(u)
        excess = power(y) - self.intensities
        weighted_excess = gram_product(self.graph, excess)
        costs = [inner(excess, weighted_excess)]

        def edge_gradients() -> Iterator[tuple[Array, Array]]:
            conjugates, rings = list(y.conj()), self.design.families[:, 0].tolist()
            for w, k, (y_i, y_j) in zip(self.graph.weights, rings, self.graph.ends(y), strict=True):
                residual = conjugates[k] * y_j
                residual -= w
                costs.append(6 * inner(residual, residual))
                yield residual.conj() * y_j, residual * y_i

        gradient = 2 * y * weighted_excess + 6 * self.graph.collect(edge_gradients(), complex)
        return Fit(sum(costs), u, y, self.dft.adjoint(gradient))

    def with_phases(self, phases: Array) -> Fit:
        """The signal that comes closest to these phases and the measured amplitudes."""
        return self.evaluate(self.dft.adjoint(self.amplitudes * phases))

    def with_signal(self, x: Array) -> Fit:
        """The candidate x, which is in the caller's units."""
        return self.evaluate(self.dft.from_signal(x / np.sqrt(self.unit)))

    def gauss_newton(self, y: Array, damping: float = 0) -> GaussNewtonMatrix:
        return GaussNewtonMatrix(self.dft, self.graph, y, damping)

    def predict(self, fit: Fit) -> Array:
        """All the candidate's intensities, in the caller's units."""
        return design_intensities(fit.y * np.sqrt(self.unit), self.design)

    def signal(self, fit: Fit) -> Array:
        """The candidate x, in the caller's units."""
        return self.dft.to_signal(fit.u) * np.sqrt(self.unit)

    def misfit(self, fit: Fit) -> float:
        """The typical residual over the typical intensity."""
        return float(np.sqrt(max(fit.cost, 0) / self.freedom) / max(self.noise.level, TINY))
