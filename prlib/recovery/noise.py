"""How noisy the data are, measured without knowing the signal.

The mean of an edge's three intensities is |y_i|² + |y_j|², whatever the phases. These sums
far outnumber the vertices, so what no choice of the |y_i|² explains is noise.
"""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .._fourier import inner, shifted, unit_of
from ..design.mask_design import MaskDesign
from .coupling import Coupling


@dataclass(frozen=True, eq=False)
class Noise:
    variance: float  # of one intensity
    freedom: float  # the number of independent samples behind that figure
    powers: Array  # the |y_i|² that fit all the sums best
    level: float  # the root mean square of the vertex intensities

    @property
    def relative(self) -> float:
        return float(np.sqrt(self.variance) / self.level) if self.level else np.inf


def estimate_noise(b: Array, design: MaskDesign, coupling: Coupling, unit: float) -> Noise:
    """Fit the |y_i|² to the vertex intensities and the edge sums, in multiples of `unit`."""
    K = design.K
    vertices = b[:K] / unit
    triples = b[K:].reshape(-1, 3, design.M)
    mean_of_three = np.full(3, 1 / (3 * unit))
    excess = np.zeros_like(vertices)  # by how much each vertex's edge sums exceed expectation
    squares = fourth_powers = 0.0
    k, k2, position = design._triples.T
    by_shift = np.split(np.argsort(position, kind="stable"), np.cumsum(np.bincount(position)))
    for a, rows in zip(design._shifts, by_shift, strict=False):
        there, excess_there = shifted(vertices, a), np.zeros_like(vertices)
        for row in rows.tolist():
            residual = (mean_of_three @ triples[row]).reshape(design.shape)
            residual -= vertices[k[row]]
            residual -= there[k2[row]]
            excess[k[row]] += residual
            excess_there[k2[row]] += residual
            squared = (residual * residual).ravel()
            squares += squared.sum()
            fourth_powers += squared @ squared
        excess += shifted(excess_there, -a)

    correction = coupling.solve_gram(3 * excess)
    samples = len(triples) * design.M
    variance = max(3 * (squares - inner(correction, excess)), 0) / samples
    # Photon noise sits on a few bright entries, which leaves fewer samples that count.
    freedom = min(samples, 3 * squares**2 / fourth_powers) if fourth_powers else samples
    level = float(np.sqrt(np.mean(vertices**2)))
    return Noise(variance, freedom, vertices + correction, level)


def looks_like_amplitudes(b: Array, design: MaskDesign, coupling: Coupling, noise: Noise) -> bool:
    """Whether the squares of the data obey the edge sums far better than the data do."""
    if noise.relative < 1e-3:
        return False
    squared = (b / unit_of(b)) ** 2
    if _overshoots(b, design) and not _overshoots(squared, design):
        return True
    # Squaring also flatters a bright peak on dark noise, but real noise dips below zero.
    dips = b.min() / unit_of(b) < -np.sqrt(noise.variance)
    return (
        not dips and estimate_noise(squared, design, coupling, 1.0).relative < 0.5 * noise.relative
    )


def _overshoots(b: Array, design: MaskDesign) -> bool:
    """Whether the vertices clearly exceed the edge sums on average, as amplitudes do by half."""
    b = b.reshape(design.n_masks, -1) / unit_of(b)
    totals = b.sum(axis=1)
    k, k2, _ = design._triples.T
    expected, found = (totals[k] + totals[k2]).mean(), totals[design.K :].mean()
    spread = 2 * b.std() * np.sqrt(design.M / design.K)  # at least the noise in `expected`
    return bool(expected - found > max(0.2 * abs(found), 5 * spread))
