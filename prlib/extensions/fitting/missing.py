"""The sum of squares when some intensities are missing.

The short form of the cost in objective.py needs all three intensities of every edge. Here the
squares are added up one at a time, over the intensities that are present. A pixel that is missing
from every spectrum costs little: the edges that start there are lost, but those that end there
were recorded at other pixels.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..._core.arrays import TINY, Array, fixed_complex, inner, power, unit_of
from ..._core.linalg import conjugate_gradients, largest_eigenpairs
from ...paper.design import OMEGA_POWERS, MaskDesign
from ...paper.measurement import edge_coefficients
from .gauss_newton import GaussNewtonMatrix
from .noise import Noise
from .objective import NOISE_FREE, Fit, Objective

_TOLERANCE, _MAX_STEPS = 1e-15, 500  # p̂ must be exact when the data are; tens of steps are usual
_MOST_UNCHECKED = 0.02  # a larger misfit that no edge sum confirms might be a local minimum
_MOSTLY = 0.3  # with this share missing at random, only a third of the edges are complete
_LANCZOS = (1e-3, 12)  # the tolerance and the number of vectors, for a rough start
_LAST_RESORT = 1e-6  # the spanning tree ranks a vertex of a missing pixel this much lower


def objective_for(b: Array, missing: Array | None, design: MaskDesign) -> Objective:
    if missing is None or not missing.any():
        return Objective(b, design)
    return PartialObjective(b, missing, design)


class PartialObjective(Objective):
    """The cost over the intensities that are present.

    The edge weights in `graph` come from data with the holes filled in. They serve only as a start.
    """

    complete = False

    def __init__(self, b: Array, missing: Array, design: MaskDesign) -> None:
        self._present = ~missing
        b = np.where(missing, 0, b)
        unit = unit_of(b)
        self._b = b / unit
        noise = _estimate_noise(self._b, self._present, design)
        _fill(b, missing, noise.intensities * unit, design)
        super().__init__(b, design, unit, noise, missing)
        self.strength = self.amplitudes * np.where(missing[: design.K], _LAST_RESORT, 1)
        self.freedom = max(int(self._present.sum()) - noise.freedom - 2 * design.M + 1, 1)
        self.mostly_missing = bool(missing.mean() > _MOSTLY)
        self._lost = _coefficient_rows(missing, design)
        # As in objective.py, the cost leaves out the constant that the noise in the edge sums adds.
        self._constant = 0 if self.exact else noise.variance * noise.freedom

    def spectral_start(self) -> Fit:
        """The start of baselines/wirtinger_flow.py, which needs no complete edges."""
        rows = _coefficient_rows(self._present, self.design)
        b = np.maximum(self._b[self._present], 0)
        lengths = abs(rows).sum(axis=1)  # an edge's coefficient holds twice the light of a vertex's
        typical = lengths * np.mean(b / lengths) + TINY
        weights = (b - typical) / (b + typical) / (lengths * (1 + 3 * self.degree))

        def matrix(v: Array) -> Array:
            y = self.dft.forward(v)
            product = rows.T @ (weights * (rows @ y.ravel())).conj()
            return self.dft.adjoint(product.conj().reshape(y.shape))

        _, (u,) = largest_eigenpairs(matrix, fixed_complex(self.design.shape), *_LANCZOS)
        light = power(rows @ self.dft.forward(u).ravel()).sum()
        return self.evaluate(u * np.sqrt(b.sum() / (light + TINY)))

    def take_noise_from(self, fit: Fit) -> None:
        """Where no edge sum is left to spare, only the residuals of a fit can show the noise."""
        variance = min(fit.cost / self.freedom, (_MOST_UNCHECKED * self.noise.level) ** 2)
        self.noise = Noise(variance, self.freedom, self.noise.intensities, self.noise.level)
        self.exact = self.noise.relative < NOISE_FREE
        self.precision = max(self.noise.relative, self.precision)

    def evaluate(self, u: Array) -> Fit:
        y = self.dft.forward(u)
        K, triples = self.design.K, self.design.triples
        excess = self._present[:K] * (power(y) - self._b[:K])
        costs = [inner(excess, excess)]

        def edge_gradients() -> Iterator[tuple[Array, Array]]:
            edges = zip(triples(self._b), triples(self._present), self.graph.ends(y), strict=True)
            for triple, present, (y_i, y_j) in edges:
                z = edge_coefficients(y_i, y_j)
                residual = present * (power(z) - triple)
                costs.append(inner(residual, residual))
                z *= residual
                yield z.sum(axis=0), (OMEGA_POWERS @ z.reshape(3, -1)).reshape(y_i.shape)

        gradient = 2 * (excess * y + self.graph.collect(edge_gradients(), complex))
        return Fit(max(sum(costs) - self._constant, 0), u, y, self.dft.adjoint(gradient))

    def gauss_newton(self, y: Array, damping: float = 0) -> GaussNewtonMatrix:
        return GaussNewtonMatrix(self.dft, self.graph, y, damping, self._lost)


def _estimate_noise(b: Array, present: Array, design: MaskDesign) -> Noise:
    """The fit of noise.py, to the vertex intensities and the edge sums that are complete."""
    graph, K = design.graph, design.K
    whole = np.logical_and.reduce(design.triples(present), axis=1)
    sums = design.triples(b).mean(axis=1) * whole

    def at_both_ends(rows: Iterator[Array] | Array) -> Array:
        return graph.collect(((row, row) for row in rows), float)

    def sums_of(p: Array) -> Iterator[Array]:
        return (known * (p_i + p_j) for known, (p_i, p_j) in zip(whole, graph.ends(p), strict=True))

    def gram_product(p: Array) -> Array:
        return present[:K] * p.real + 3 * at_both_ends(sums_of(p.real))

    diagonal = present[:K] + 3 * at_both_ends(whole)
    scaling = 1 / np.maximum(diagonal, 1)
    target = b[:K] + 3 * at_both_ends(sums)
    p = conjugate_gradients(gram_product, target, _TOLERANCE, _MAX_STEPS, scaling.__mul__)[0].real
    squares = np.sum(present[:K] * (p - b[:K]) ** 2)
    squares += 3 * sum(
        np.sum((s - fitted) ** 2) for s, fitted in zip(sums, sums_of(p), strict=True)
    )
    freedom = max(int(whole.sum() + present[:K].sum() - np.count_nonzero(diagonal)), 0)
    # Of a vertex that no sum reaches we know nothing yet. The weakest guess is a typical value.
    p[diagonal == 0] = np.median(np.abs(b[present])) / 2
    return Noise(
        squares / freedom if freedom else 0.0, freedom, p, float(np.sqrt(np.mean(p**2))) + TINY
    )


def _fill(b: Array, missing: Array, p: Array, design: MaskDesign) -> None:
    """Fill the holes, in place, so that every edge's intensities have the mean p_i + p_j.

    That restores an edge with one hole exactly, and gives an edge with three the weight 0.
    """
    np.copyto(b[: design.K], p, where=missing[: design.K])
    edges = zip(design.triples(b), design.triples(missing), design.graph.ends(p), strict=True)
    for triple, holes, (p_i, p_j) in edges:
        triple += holes * (3 * (p_i + p_j) - triple.sum(axis=0)) / np.maximum(holes.sum(axis=0), 1)


def _coefficient_rows(chosen: Array, design: MaskDesign) -> csr_array:
    """The matrix that takes y to the coefficient behind each chosen intensity."""
    vertices = np.flatnonzero(chosen[: design.K])
    family, r, m = np.nonzero(design.triples(chosen).reshape(-1, 3, design.M))
    i, j = design.graph.endpoints(family * design.M + m)
    count = len(vertices) + len(i)
    rows = np.r_[:count, len(vertices) : count]
    entries = np.r_[np.ones(count), OMEGA_POWERS.conj()[r]]
    return csr_array((entries, (rows, np.r_[vertices, i, j])), shape=(count, design.K * design.M))
