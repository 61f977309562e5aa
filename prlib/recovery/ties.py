"""Do the edges above the noise tie the signal's energy together?

A misfit cannot tell. If the usable vertices form two islands, turning one island changes the
signal and may change no intensity.
"""

from collections.abc import Iterator

import numpy as np

from .._checks import Array
from .._fourier import inner, phase, power
from .eigen import fixed_random
from .misfit import Fit, Problem
from .propagation import Tree

_MOST_ISLANDS = 256


def _powers(problem: Problem, fit: Fit) -> Array:
    """The best available |y|²: as measured if that is exact, or else as fitted."""
    return (np.abs(problem.powers) if problem.exact else power(fit.y)).ravel() + 1e-100


def _step_variances(problem: Problem, tree: Tree, fit: Fit) -> Array:
    """The variance, in radians², of the phase step from each vertex's parent."""
    here = _powers(problem, fit)
    there = here[tree.parent]
    if problem.exact:
        # Rounding is relative to the edge's own intensities and to the FFT's typical output.
        noise = problem.precision**2 * (here + there) * (here + there + here.mean())
    else:
        noise = np.float64(max(problem.noise.variance, fit.misfit / problem.freedom))
    variance = noise / (6 * here * there)
    roots = np.flatnonzero(tree.parent == np.arange(len(here)))
    variance[roots] = np.inf  # a root is tied to nothing,
    variance[roots[here[roots].argmax()]] = 0  # but one of them may fix the global phase
    return variance


def _path_variances(tree: Tree, steps: Array) -> Array:
    """How far each phase may be off; a phase that is simply unknown is off by 2 in the square."""
    unrooted = np.isinf(steps)
    return np.minimum(tree.along_paths(np.add, np.where(unrooted, 2, steps)), 2)


def _islands(tree: Tree, unreliable: Array) -> Array:
    """Cut the tree above these vertices, and name each piece by its top vertex."""
    itself = np.arange(len(tree.parent))
    pieces = Tree(np.where(unreliable, itself, tree.parent), tree.step)
    return pieces.along_paths(np.maximum, np.where(pieces.parent == itself, itself, 0))


def signal_error(problem: Problem, fit: Fit, squared_error: float) -> float:
    """The relative error of x if this squared error of y spreads evenly over u."""
    dimness = problem.frame.dimness
    size = inner(fit.u * dimness, fit.u * dimness)
    return float(np.sqrt(squared_error * np.mean(dimness**2) / size)) if size else np.inf


def tree_error(problem: Problem, tree: Tree, fit: Fit) -> float:
    """A pessimistic estimate of the relative error: what the tree's edges alone would achieve."""
    powers = _powers(problem, fit)
    turning = _path_variances(tree, _step_variances(problem, tree, fit)) @ powers
    if problem.exact:
        stretching = problem.precision**2 * powers.sum()
    else:
        variance = problem.noise.variance / problem.coupling.degree
        stretching = np.sum(variance / (powers + np.sqrt(variance)))
    return signal_error(problem, fit, turning + stretching)


def align_islands(problem: Problem, tree: Tree, fit: Fit) -> tuple[Fit, float]:
    """For exact data: turn the islands until y is the coefficient vector of some signal.

    The KM coefficients have only M degrees of freedom, which can tie what no edge does. Being
    a signal's coefficients is a linear condition on the turns, so this is linear least squares,
    and its covariance says how well they are fixed. Returns the fit and its likely error.
    """
    frame, powers = problem.frame, _powers(problem, fit)
    y = problem.amplitudes.ravel() * tree.phases()
    steps = _step_variances(problem, tree, fit)
    doubt = _path_variances(tree, steps)
    island = _islands(tree, steps > (100 * problem.precision) ** 2)
    energy = np.bincount(island, powers, len(y))
    at_stake = energy * doubt
    loose = np.argsort(-at_stake, kind="stable")[: min(_MOST_ISLANDS, max(2, 2**21 // len(y)))]
    loose = loose[at_stake[loose] > problem.precision**2 * powers.mean()]

    def off_range(rows: Array) -> Array:
        values = rows.reshape(-1, *problem.powers.shape)
        return (values - frame.analyze(frame.synthesize(values))).reshape(-1, len(y))

    members = island == loose[:, None]
    if problem.design.K == 1 or len(loose) == 0:
        return fit, tree_error(problem, tree, fit)
    # Each turn is measured in units of the tree's doubt, which enters as a prior.
    spread = np.sqrt(doubt[loose])
    left, sizes, right = np.linalg.svd(off_range(members * y).T * spread, full_matrices=False)
    defect = off_range(y)[0]
    reach = left.conj().T @ defect
    unexplained = power(defect - left @ reach).mean()
    noise = max(unexplained, (10 * problem.precision) ** 2 * powers.mean())
    turns = 1 - spread * (right.conj().T @ (reach * sizes / (sizes**2 + noise)))
    turn_variance = doubt[loose] * ((noise / (sizes**2 + noise)) @ power(right))

    aligned = problem.fit_phases(tree.phases() * (1 + (phase(turns) - 1) @ members))
    squared_error = turn_variance @ energy[loose] + noise * len(y)
    squared_error += (doubt * powers)[~members.any(axis=0)].sum()
    return aligned, signal_error(problem, aligned, squared_error)


def turned_islands(problem: Problem, tree: Tree, fit: Fit) -> Iterator[Fit]:
    """Rivals to `fit`: cut the tree at its unreliable edges, and turn each piece."""
    steps = _step_variances(problem, tree, fit)
    island = _islands(tree, steps > (1e-18 if problem.exact else 0.01))
    energy = np.bincount(island, power(fit.y).ravel(), len(island))
    by_energy = np.argsort(np.argsort(-energy, kind="stable"))
    for turns in (np.pi * by_energy, *(np.pi * fixed_random((2, len(island))))):
        turned = fit.y * np.exp(1j * turns[island]).reshape(fit.y.shape)
        yield problem.fit(problem.frame.synthesize(turned))
