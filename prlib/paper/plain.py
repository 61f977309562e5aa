"""The paper's method written plainly, with dense matrices. Shares no code with prlib.

A design is read only for its vertex masks, its set A and its `lean` flag. If it has no set A, its
list of families is read in their place.
"""

import math

import numpy as np
import scipy.linalg
import scipy.optimize
from scipy.sparse.csgraph import connected_components

OMEGA = np.exp(2j * np.pi / 3)


def triples(design):
    """(k, k2, a) for each three auxiliary masks, in the documented order."""
    if design.modulations is None:
        yield from ((k, k2, tuple(a)) for k, k2, *a in design.families)
        return
    shape = design.vertex_masks.shape[1:]
    A = [tuple(np.atleast_1d(a)) for a in design.modulations]
    for k in range(len(design.vertex_masks)):
        for k2 in range(k + 1):
            for place, a in enumerate(A):
                if not (design.lean and k == k2 and tuple(-np.array(a) % shape) in A[:place]):
                    yield k, k2, a


def masks(design):
    D = design.vertex_masks
    t = np.indices(D.shape[1:])
    found = list(D)
    for k, k2, a in triples(design):
        E_a = np.exp(2j * np.pi * sum(a[n] * t[n] / D.shape[1 + n] for n in range(len(a))))
        found += [D[k] + OMEGA**r * E_a * D[k2] for r in range(3)]
    return np.array(found)


def analysis(masks):
    """The matrix whose rows give the inner products <x, D f_m>, mask after mask."""
    F = scipy.linalg.dft(masks.shape[1])
    if masks.ndim == 3:
        F = np.kron(F, scipy.linalg.dft(masks.shape[2]))
    return np.vstack([F * mask.conj().ravel() for mask in masks])


def weights(b, design):
    """The matrix of the w_ij, and the adjacency matrix."""
    K, *shape = design.vertex_masks.shape
    M = math.prod(shape)
    W, count = np.zeros((K * M, K * M), complex), np.zeros((K * M, K * M))
    here = np.arange(M).reshape(shape)
    for n, (k, k2, a) in enumerate(triples(design)):
        w = sum(OMEGA**r * b[K + 3 * n + r] for r in range(3)) / 3
        there = np.roll(here, np.negative(a), tuple(range(len(a))))
        W[k * M + here, k2 * M + there] += w
        count[k * M + here, k2 * M + there] += 1
    W, count = W + W.conj().T, count + count.T
    return W / np.maximum(count, 1), (count > 0).astype(float)


def algorithm_1(W, adjacency, alpha):
    alive = np.ones(len(W), bool)
    strength = np.where(adjacency > 0, abs(W), np.inf)
    for _ in range(math.floor(round((1 - alpha) * len(W), 6))):
        ends = list(np.unravel_index(strength.argmin(), W.shape))
        if np.isinf(strength[tuple(ends)]):
            break
        alive[ends] = False
        strength[ends, :] = strength[:, ends] = np.inf
    return alive


def normalized(W, adjacency, alive):
    """The eigenpairs of I - D^(-1/2) W D^(-1/2) on the living vertices, and their degrees."""
    degree = adjacency[np.ix_(alive, alive)].sum(axis=1)
    L = np.eye(len(degree)) - W[np.ix_(alive, alive)] / np.sqrt(np.outer(degree, degree))
    return *np.linalg.eigh(L), degree


def algorithm_2(adjacency, alive, tau, M):
    """The vertices left, or None if they become fewer than M."""
    alive = alive.copy()
    while alive.sum() >= M:
        count, piece = connected_components(adjacency[np.ix_(alive, alive)])
        if count > 1:
            alive[alive] = piece == np.bincount(piece).argmax()
            continue
        values, vectors, degree = normalized(adjacency, adjacency, alive)
        if values[1] >= tau:
            return alive
        rank = np.argsort(vectors[:, 1] / np.sqrt(degree))
        order, volume = np.flatnonzero(alive)[rank], np.cumsum(degree[rank])
        h = [
            adjacency[np.ix_(order[:i], order[i:])].sum()
            / min(volume[i - 1], volume[-1] - volume[i - 1])
            for i in range(1, len(order))
        ]
        sides = [s for i, v in enumerate(h, 1) if v == min(h) for s in (order[:i], order[i:])]
        alive[min(sides, key=lambda side: (len(side), side.min()))] = False
    return None


def algorithm_3(W, adjacency, alive):
    u = normalized(adjacency * np.exp(1j * np.angle(W)), adjacency, alive)[1][:, 0]
    return u.conj() / abs(u)


def section_4(b, design, alpha=0.99, tau=0.1):
    W, adjacency = weights(b, design)
    alive = algorithm_2(adjacency, algorithm_1(W, adjacency, alpha), tau, b[0].size)
    amplitudes = np.sqrt(np.maximum(b[: len(design.vertex_masks)].ravel()[alive], 0))
    y = amplitudes * algorithm_3(W, adjacency, alive)
    return np.linalg.lstsq(analysis(design.vertex_masks)[alive], y)[0].reshape(b.shape[1:])


def best_fit(b, design, start):
    """The signal near `start` whose intensities are closest to b."""
    rows = analysis(masks(design))
    fit = scipy.optimize.least_squares(
        lambda v: abs(rows @ v.view(complex)) ** 2 - b.ravel(), start.ravel().view(float)
    )
    return fit.x.view(complex).reshape(start.shape)


def cramer_rao(x, masks, noise_var):
    rows = analysis(masks)
    slope = 2 * (rows @ x.ravel()).conj()[:, None] * rows
    J = np.hstack([slope.real, -slope.imag])
    eigenvalues = np.linalg.eigvalsh(J.T @ J)[1:]  # the first belongs to the global phase
    return np.sqrt(noise_var * np.sum(1 / eigenvalues)) / np.linalg.norm(x)
