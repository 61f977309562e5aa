"""The squared distance between all the measured intensities and those of a candidate signal.

An edge's three intensities carry only the sum p_i + p_j and the weight w_ij, where p = |y|². So
the sum of squares over all the masks is, exactly, a constant plus the *cost*

    (p - p̂)ᵀ G (p - p̂)  +  6 Σ |conj(y_i) y_j - w_ij|²,

in which the sum runs over every measurement of an edge, and p̂ and G come from noise.py. The cost
takes K FFTs and one pass over the weights, in place of an FFT for each mask.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg
from scipy.sparse import csr_array

from ..._core.arrays import TINY, Array, inner, power, unit_of
from ..._core.families import for_each_edge
from ..._core.masked_dft import MaskedDFT
from ...paper.design import MaskDesign
from ...paper.measurement import design_intensities
from ...paper.weights import MeasuredGraph, polarize
from .gauss_newton import GaussNewtonMatrix
from .noise import Noise, estimate_noise, gram_product
from .rounding import harmless_step
from .tolerances import EXACT_ERROR, NOISE_FREE, NOISY_ERROR, SINGLE_PRECISION
from .tree import SpanningTree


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
    b, missing
        The intensities, and True where one is missing. Here none is; missing.py has that case.
    mostly_complete : bool
        Whether most edges have all three of their intensities.
    exact : bool
        Whether the data show no noise.
    rounded_to : float
        The typical step of the data's rounding, if the edge sums show no other noise; or else 0.
    precision : float
        The noise, or else the rounding error, over the typical intensity.
    intensities, amplitudes : arrays of shape (K, *shape)
        The best estimates of |y|² and |y| that need no phases.
    degree : float
        The mean number of edge measurements at a vertex.
    freedom : int
        The number of real measurements in the cost, less the 2M - 1 real unknowns.
    """

    rounded_to = 0.0
    missing: Array | None = None
    lost: csr_array | None = None  # the matrix that takes y to the missing coefficients
    mostly_complete = True

    def __init__(
        self, b: Array, design: MaskDesign, unit: float | None = None, noise: Noise | None = None
    ) -> None:
        self.b, self.design = b, design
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
        self.degree = 2 * len(design.families) / design.K
        self.freedom = (2 * len(design.families) + design.K - 2) * design.M + 1
        # The constant that the cost leaves out.
        self.constant = 0 if self.exact else self.noise.variance * self.noise.freedom
        if not self.exact:
            self.allow_for_rounding()

    @property
    def consistent(self) -> bool:
        """Whether every edge sum holds, exactly or up to rounding."""
        return self.exact or self.rounded_to > 0

    def allow_for_rounding(self) -> None:
        """If b was only rounded, its errors count as noise, even if they all cancel."""
        step = harmless_step(self.b, self.missing, self.design) / self.unit
        if step > NOISE_FREE * self.noise.level:
            variance, freedom, intensities, level = self.noise
            self.noise = Noise(max(variance, step**2 / 12), freedom, intensities, level)
            self.rounded_to, self.exact, self.precision = step, False, self.noise.relative

    @property
    def allowed_error(self) -> float:
        return EXACT_ERROR if self.exact else NOISY_ERROR

    @property
    def clear_error(self) -> float:
        """A rough estimate of the error that is below this needs no closer look."""
        return EXACT_ERROR if self.exact else NOISY_ERROR / 5

    @property
    def rounding_cost(self) -> float:
        """Without noise, the cost of residuals that are ten times the rounding error."""
        return self.exact * self.freedom * (10 * self.precision * self.noise.level) ** 2

    @property
    def quick_dft(self) -> MaskedDFT:
        """`dft`, but in single precision if the noise is far above the rounding error of that."""
        return self.dft.single if self.precision**2 > SINGLE_PRECISION else self.dft

    @cached_property
    def tree(self) -> SpanningTree:
        present = True if self.missing is None else ~self.missing[: self.design.K]
        return SpanningTree(self.graph, self.amplitudes, present)

    @cached_property
    def tree_error(self) -> float:
        """The likely relative error of y after the propagation along the tree."""
        if self.exact:
            return self.tree.error_from_rounding(self.precision)
        return self.tree.error_from_noise(self.noise.variance, self.degree)

    @property
    def tree_is_promising(self) -> bool:
        """A thin graph's paths are too long for noise, and a picture's thin graph falls apart."""
        hopeful = not self.graph.is_thin or (self.exact and len(self.design.shape) == 1)
        return hopeful and self.mostly_complete and self.tree_error < self.clear_error

    @property
    def tree_is_reliable(self) -> bool:
        """`tree_error` overlooks that an edge of the tree may lack an intensity."""
        return self.missing is None and self.tree_is_promising

    def edge_factors(self, p: Array, floor: float, certain: bool = False) -> Iterator[Array]:
        """For `edge_matrix`: factors that make all edges count alike, if they are above `floor`."""
        raised = p + float(floor)
        return (1 / (raised[k] + p_j) for k, p_j in self.graph.neighbours(p))

    def evaluate(self, u: Array) -> Fit:
        """The cost at u, computed in the precision of u."""
        double = self.dft, self.intensities, self.graph.weights
        dft, fitted, weights = self._single if u.dtype == np.complex64 else double
        y = dft.forward(u)
        excess = power(y) - fitted
        weighted_excess = gram_product(self.graph, excess)
        costs = [inner(excess, weighted_excess)]

        def edge_gradients() -> Iterator[tuple[Array, Array]]:
            conjugates, rings = list(y.conj()), self.design.families[:, 0].tolist()
            for w, k, (y_i, y_j) in zip(weights, rings, self.graph.ends(y), strict=True):
                residual = conjugates[k] * y_j
                residual -= w
                costs.append(6 * inner(residual, residual))
                yield residual.conj() * y_j, residual * y_i

        gradient = y * (2 * weighted_excess) + 6 * self.graph.collect(edge_gradients(), y.dtype)
        return Fit(sum(costs), u, y, dft.adjoint(gradient))

    @cached_property
    def _single(self) -> tuple[MaskedDFT, Array, Array]:
        weights = self.graph.weights.astype(np.complex64)
        return self.dft.single, self.intensities.astype(np.float32), weights

    def with_phases(self, phases: Array) -> Fit:
        """The signal that comes closest to these phases and the measured amplitudes."""
        u = self.dft.adjoint(self.amplitudes * phases)
        return self.evaluate(u.astype(np.result_type(phases, 1j)))  # as precise as the phases

    def with_signal(self, x: Array) -> Fit:
        """The candidate x, which is in the caller's units."""
        return self.evaluate(self.dft.from_signal(x / np.sqrt(self.unit)))

    def gauss_newton(self, y: Array, dft: MaskedDFT, damping: float = 0) -> GaussNewtonMatrix:
        y = y.astype(dft.dtype, copy=False)
        return GaussNewtonMatrix(dft, self.graph, y, damping, self.lost)

    def predict(self, fit: Fit) -> Array:
        """All the candidate's intensities, in multiples of `unit`."""
        return design_intensities(fit.y.astype(complex, copy=False), self.design)

    def signal(self, fit: Fit) -> Array:
        """The candidate x, in the caller's units."""
        return self.dft.to_signal(fit.u) * np.sqrt(self.unit)

    def dimness(self, fit: Fit) -> float:
        """The relative error of x over that of u, if the error of u is spread evenly."""
        x = fit.u * self.dft.scaling
        squared = np.mean(self.dft.scaling**2) * inner(fit.u, fit.u)
        return float(np.sqrt((squared + TINY**2) / (inner(x, x) + TINY**2)))

    def least_error(self, fit: Fit) -> float:
        """The error if JᵀJ resisted all changes alike. Its mean eigenvalue is (2 + 12d) mean(p)."""
        energy = inner(fit.u, fit.u) + TINY
        variance = self.noise.variance / ((2 + 12 * self.degree) * energy / fit.y.size)
        return float(np.sqrt((2 * fit.u.size - 1) * variance / energy) * self.dimness(fit))

    def residual(self, fit: Fit) -> float:
        """The typical residual, as an estimate of σ."""
        return float(np.sqrt(max(fit.cost, 0) / self.freedom))

    def misfit(self, fit: Fit) -> float:
        """‖intensities of the candidate - b‖ / ‖b‖."""
        return float(np.sqrt(max(fit.cost + self.constant, 0)) / (self.norm + TINY))

    @cached_property
    def norm(self) -> float:
        """‖b‖. SciPy's norm of a vector neither overflows nor underflows."""
        return float(scipy.linalg.norm(self.b.ravel(), check_finite=False)) / self.unit
