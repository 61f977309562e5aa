"""The sum of squares when some intensities are missing.

The short form of the cost in objective.py needs all three intensities of every edge. Here the
squares are added up one at a time, over the intensities that are present. A pixel that is missing
from every spectrum costs little: the edges that start there are lost, but those that end there
were recorded at other pixels.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from ..._core.arrays import FFT_ROUNDING, TINY, Array, inner, power, unit_of
from ..._core.lanczos import MAX_STEPS
from ..._core.linalg import conjugate_gradients
from ...paper.design import OMEGA_POWERS, MaskDesign
from .noise import Noise, gram_product, sampled_sums
from .objective import Fit, Objective
from .tolerances import HARMLESS_MISFIT, NOISE_FREE

# An edge's three intensities, from p_i + p_j and the real and imaginary parts of its weight.
_EXPANSION = np.column_stack([np.ones(3), 2 * OMEGA_POWERS.real, 2 * OMEGA_POWERS.imag])


def objective_for(b: Array, missing: Array | None, design: MaskDesign) -> Objective:
    if missing is None or not missing.any():
        return Objective(b, design)
    return PartialObjective(b, missing, design)


class PartialObjective(Objective):
    """The cost over the intensities that are present.

    The edge weights in `graph` come from data with the holes filled in. They serve only as a start.
    """

    missing: Array

    def __init__(self, b: Array, missing: Array, design: MaskDesign) -> None:
        self.missing, self._present = missing, ~missing
        b = np.ascontiguousarray(np.where(missing, 0, b))
        unit = unit_of(b)
        self._b = b / unit
        self.norm = float(np.linalg.norm(self._b))
        self._holes = design.triples(missing).sum(axis=1, dtype=np.int8)  # of each edge
        noise, self._reached = _estimate_noise(self._b, missing, self._holes > 0, design)
        _fill(b, missing, self._holes, noise.intensities * unit, design)
        super().__init__(b, design, unit, noise)
        count = int(np.count_nonzero(self._present))
        self.freedom = max(count - noise.freedom - 2 * design.M + 1, 1)
        self.mostly_complete = 2 * int(np.count_nonzero(self._holes)) < self._holes.size
        self.lost = _coefficient_rows(missing, design)

    def take_noise_from(self, fit: Fit) -> None:
        """Where no edge sum is left to spare, only the residuals of a fit can show the noise.

        A large misfit might be a local minimum, so we believe only a small one.
        """
        variance = min(self.residual(fit), 2 * HARMLESS_MISFIT * self.noise.level) ** 2
        self.noise = Noise(variance, self.freedom, self.noise.intensities, self.noise.level)
        self.exact = self.noise.relative < NOISE_FREE
        self.precision = max(self.noise.relative, self.precision)

    def edge_factors(self, p: Array, floor: float, certain: bool = False) -> Iterator[Array]:
        """An edge counts only if we know p at both ends, and so can restore one missing intensity.

        To be `certain` of p, we must have measured it.
        """
        known = self._present[: self.design.K] if certain else self._reached
        edges = zip(self.graph.neighbours(known), self.graph.both_ways(self._holes), strict=True)
        usable = (known[k] & far & (holes < 2) for (k, far), holes in edges)
        return map(np.multiply, super().edge_factors(p, floor), usable)

    def evaluate(self, u: Array) -> Fit:
        y = self.dft.forward(u := u.astype(complex))
        K, triples = self.design.K, self.design.triples
        p = power(y)
        excess = self._present[:K] * (p - self._b[:K])
        costs = [inner(excess, excess)]

        def edge_gradients() -> Iterator[tuple[Array, Array]]:
            ends = zip(self.graph.ends(y), self.graph.ends(p), strict=True)
            edges = zip(triples(self._b), triples(self._present), ends, strict=True)
            for triple, present, ((y_i, y_j), (p_i, p_j)) in edges:
                w = y_i.conj() * y_j
                residual = _EXPANSION @ np.array([p_i + p_j, w.real, w.imag]).reshape(3, -1)
                residual -= triple.reshape(3, -1)
                residual *= present.reshape(3, -1)
                costs.append(inner(residual, residual))
                total, w.real, w.imag = (_EXPANSION.T @ residual).reshape(triple.shape)
                w *= 0.5
                yield total * y_i + w.conj() * y_j, total * y_j + w * y_i

        gradient = 2 * (excess * y + self.graph.collect(edge_gradients(), complex))
        return Fit(max(sum(costs) - self.constant, 0), u, y, self.dft.adjoint(gradient))


def _estimate_noise(
    b: Array, missing: Array, broken: Array, design: MaskDesign
) -> tuple[Noise, Array]:
    """The fit of noise.py, without the `missing` intensities and the sums of the `broken` edges.

    It also returns True at the vertices that some intensity or edge sum still reaches.
    """
    graph, K = design.graph, design.K
    sampled, ends = sampled_sums(b, missing, design)
    missing = missing[:K]
    sums = design.triples(b).mean(axis=1) * ~broken
    i, j = graph.endpoints(np.flatnonzero(broken))

    def at_broken_ends(values: Array | None) -> Array:
        totals = np.bincount(i, values, missing.size) + np.bincount(j, values, missing.size)
        return totals.reshape(missing.shape)

    def partial_gram_product(p: Array) -> Array:
        lacking = missing * p + 3 * at_broken_ends(p.flat[i] + p.flat[j])
        return (gram_product(graph, p) - lacking) * reached

    diagonal = ~missing + 3 * (graph.multi_degrees - at_broken_ends(None))
    reached, scaling = diagonal > 0, 1 / np.maximum(diagonal, 1)
    target = b[:K] + 3 * graph.collect(((row, row) for row in sums), float)
    # p̂ must be exact when the data are. Otherwise it need only be well within their noise.
    mismatch = np.median(np.abs(sampled - ends)) if len(ends) else 0
    tolerance = max(mismatch**2, FFT_ROUNDING) / 10
    p, _ = conjugate_gradients(partial_gram_product, target, tolerance, MAX_STEPS, scaling.__mul__)
    squares = np.sum(~missing * (p - b[:K]) ** 2)
    for measured, skipped, (p_i, p_j) in zip(sums, broken, graph.ends(p), strict=True):
        residual = np.where(skipped, 0, measured - p_i - p_j)
        squares += 3 * inner(residual, residual)
    freedom = max(broken.size - len(i) + int(np.sum(~missing) - np.sum(reached)), 0)
    # Of a vertex that no sum reaches we know nothing yet. The weakest guess is a typical value.
    p[~reached] = p[reached].mean() if reached.any() else np.abs(b).mean() / 2
    level = float(np.sqrt(np.mean(p**2))) + TINY
    return Noise(squares / freedom if freedom else 0.0, freedom, p, level), reached


def _fill(b: Array, missing: Array, holes: Array, p: Array, design: MaskDesign) -> None:
    """Fill the holes, in place, so that every edge's intensities have the mean p_i + p_j.

    That restores an edge with one hole exactly, and gives an edge with three the weight 0.
    """
    np.copyto(b[: design.K], p, where=missing[: design.K])
    broken = np.flatnonzero(holes)
    (family, m), (i, j) = np.divmod(broken, design.M), design.graph.endpoints(broken)
    triples, absent = (design.triples(each).reshape(-1, 3, design.M) for each in (b, missing))
    lacking = 3 * (p.flat[i] + p.flat[j]) - triples[family, :, m].sum(axis=1)
    triples[family, :, m] += absent[family, :, m] * (lacking / holes.flat[broken])[:, None]


def _coefficient_rows(chosen: Array, design: MaskDesign) -> csr_array:
    """The matrix that takes y to the coefficient behind each chosen intensity."""
    vertices = np.flatnonzero(chosen[: design.K])
    places = np.flatnonzero(chosen[design.K :])
    family, r, m = np.unravel_index(places, (len(design.families), 3, design.M))
    i, j = design.graph.endpoints(family * design.M + m)
    count = len(vertices) + len(i)
    rows = np.r_[:count, len(vertices) : count]
    entries = np.r_[np.ones(count), OMEGA_POWERS.conj()[r]]
    return csr_array((entries, (rows, np.r_[vertices, i, j])), shape=(count, design.K * design.M))
