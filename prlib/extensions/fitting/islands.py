"""Do the reliable edges tie the whole signal together?

An edge with a small |y_i||y_j| says little about its relative phase. Cut the spanning tree at such
edges, and call the pieces *islands*. Rotating one island changes the signal, and may change hardly
any intensity. So a good fit alone does not show that the estimate is right.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..._core.arrays import TINY, Array, fixed_random, inner, phase, power
from ..._core.forest import along_paths, roots
from ...paper.propagation import phases_along
from .objective import Fit, Objective

_UNKNOWN = 2  # the mean of |z - 1|² for a phase z of which nothing is known
_ACCURATE = 100  # an edge whose phase is within this many rounding errors needs no aligning
_ROUNDING_MARGIN = 10  # the FFTs add rounding error of their own to that of the data
_MOST_ISLANDS, _MOST_ENTRIES = 256, 2**21  # of the dense matrix that aligns them: 32 MB
# An edge may hide a rival if its phase is off by this many radians: with noise, and without.
_DOUBTFUL, _DOUBTFUL_IF_EXACT = 0.1, 1e-9


class SpanningTree:
    """The tree of the strongest edges, and how far the phases that it passes on may be off."""

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        everything = np.ones(objective.amplitudes.shape, bool)
        self.parent = objective.graph.spanning_forest(objective.strength, everything)

    @cached_property
    def phases(self) -> Array:
        return phases_along(self.parent, self.objective.graph)

    def error(self, fit: Fit) -> float:
        """A pessimistic estimate of the relative error: what the tree alone would achieve."""
        objective = self.objective
        p = self._intensities(fit)
        from_phases = self._path_variances(fit) @ p
        if objective.exact:
            from_moduli = objective.precision**2 * p.sum()
        else:
            variance = objective.noise.variance / objective.degree
            from_moduli = np.sum(variance / (p + np.sqrt(variance)))
        return signal_error(objective, fit, from_phases + from_moduli)

    def align_islands(self, fit: Fit) -> tuple[Fit, float]:
        """For exact data: rotate the islands until y holds the coefficients of some signal.

        The KM coefficients have only M degrees of freedom, which can tie together what no edge
        does. That is a linear condition on the rotations, so this is linear least squares, and its
        covariance says how well they are fixed. Returns the new fit, and its likely error.
        """
        objective = self.objective
        p = self._intensities(fit)
        y = (objective.amplitudes * self.phases).ravel()
        variances = self._path_variances(fit)
        island = self._islands(fit, _ACCURATE * objective.precision)
        energy = np.bincount(island, p, len(y))
        at_stake = energy * variances
        most = min(_MOST_ISLANDS, max(2, _MOST_ENTRIES // len(y)))
        loose = np.argsort(-at_stake, kind="stable")[:most]
        loose = loose[at_stake[loose] > objective.precision**2 * p.mean()]
        if objective.design.K == 1 or len(loose) == 0:
            return fit, self.error(fit)

        def defect(rows: Array) -> Array:
            """The part of each row that no signal's coefficients have."""
            values = rows.reshape(-1, *self.phases.shape)
            return rows - objective.dft.forward(objective.dft.adjoint(values)).reshape(rows.shape)

        # The tree's variances are a prior: each rotation is measured in its own deviations.
        members = island == loose[:, None]
        prior = np.sqrt(variances[loose])
        left, sizes, right = np.linalg.svd(defect(members * y).T * prior, full_matrices=False)
        explained = left.conj().T @ defect(y)
        noise = power(defect(y) - left @ explained).mean()
        noise = max(noise, (_ROUNDING_MARGIN * objective.precision) ** 2 * p.mean())
        rotations = 1 - prior * (right.conj().T @ (explained * sizes / (sizes**2 + noise)))
        posterior = variances[loose] * ((noise / (sizes**2 + noise)) @ power(right))

        factors = 1 + (phase(rotations) - 1) @ members
        aligned = objective.with_phases(self.phases * factors.reshape(self.phases.shape))
        squared_error = posterior @ energy[loose] + noise * len(y)
        squared_error += (variances * p)[~members.any(axis=0)].sum()
        return aligned, signal_error(objective, aligned, squared_error)

    def rivals(self, fit: Fit) -> Iterator[Fit]:
        """Other starts: `fit` with every second island negated, and twice with random rotations."""
        island = self._islands(fit, _DOUBTFUL_IF_EXACT if self.objective.exact else _DOUBTFUL)
        energy = np.bincount(island, power(fit.y).ravel(), len(island))
        rank = np.argsort(np.argsort(-energy, kind="stable"))
        for half_turns in (rank, *fixed_random((2, len(island)))):
            rotated = fit.y * np.exp(1j * np.pi * half_turns[island]).reshape(fit.y.shape)
            yield self.objective.evaluate(self.objective.dft.adjoint(rotated))

    def _intensities(self, fit: Fit) -> Array:
        """The best available |y|²: as measured if that is exact, or else as fitted."""
        p = np.abs(self.objective.intensities) if self.objective.exact else power(fit.y)
        return p.ravel() + TINY

    def _edge_variances(self, fit: Fit) -> Array:
        """The variance of the phase from each vertex's parent: σ² / (6 p_i p_j), in radians²."""
        objective = self.objective
        p = self._intensities(fit)
        if objective.exact:
            # Rounding is relative to the edge's own intensities and to the FFT's typical output.
            edge_sum = p + p[self.parent]
            noise = objective.precision**2 * edge_sum * (edge_sum + p.mean())
        else:
            noise = np.float64(max(objective.noise.variance, fit.cost / objective.freedom))
        variances = noise / (6 * p * p[self.parent])
        tops = np.flatnonzero(self.parent == np.arange(len(p)))
        variances[tops] = np.inf  # a root is tied to nothing,
        variances[tops[p[tops].argmax()]] = 0  # but one of them may fix the global phase
        return variances

    def _path_variances(self, fit: Fit) -> Array:
        variances = np.minimum(self._edge_variances(fit), _UNKNOWN)
        return np.minimum(along_paths(self.parent, np.add, variances), _UNKNOWN)

    def _islands(self, fit: Fit, radians: float) -> Array:
        """Cut the edges that may be off by more than this. An island's label is its top vertex."""
        cut = self._edge_variances(fit) > radians**2
        return roots(np.where(cut, np.arange(len(cut)), self.parent))


def signal_error(objective: Objective, fit: Fit, squared_error: float) -> float:
    """The relative error of x if this squared error of y spreads evenly over u."""
    scaling = objective.dft.scaling
    size = inner(fit.u * scaling, fit.u * scaling)
    return float(np.sqrt(squared_error * np.mean(scaling**2) / size)) if size else np.inf
