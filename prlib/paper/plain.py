"""The paper's whole method, with dense matrices. Read this file first.

Each function is one step of the paper, and `section_4` at the end runs them in order. The other
files of this folder compute the same things without dense matrices, and the tests compare the two.
This version is for reading, and for signals of up to a few hundred entries. Where it departs from
the paper, it says what "we" do, and docs/paper.md gives the reasons.

A signal x has M entries, and a design has K vertex masks D_k. Vertex i = (k, m) has the number
kM + m, and stands for the coefficient y_i = ⟨x, D_k f_m⟩, where f_m is the sinusoid of frequency m.
The edge between i and j has the weight w_ij = conj(y_i) y_j. A *family* (k, k2, a) is the M edges
from (k, m) to (k2, m + a), and three auxiliary masks measure it. A set of vertices is a boolean
array `keep`. For a picture, M counts the pixels, and m and a are pairs.

As in the paper's algorithms, A is the adjacency matrix here, and not the set of shifts.

>>> from prlib import random_design, relative_error
>>> x, design = np.arange(16), random_design(16, rng=0)
>>> b = abs(analysis(masks(design)) @ x) ** 2  # the intensities, mask after mask
>>> relative_error(section_4(b.reshape(-1, 16), design), x) < 1e-10
True
"""

import math
from functools import reduce

import numpy as np
from scipy.linalg import dft
from scipy.sparse.csgraph import connected_components

from .._core.arrays import Array
from .._core.checks import require_memory
from .design import MaskDesign
from .measurement import as_design_data

OMEGA = np.exp(2j * np.pi / 3)


def masks(design: MaskDesign) -> Array:
    """Lemma 3: the vertex masks, and then D_k + ω^r E^a D_k2 for each family and r = 0, 1, 2.

    Here ω = exp(2πi/3), and E multiplies entry t of a signal by exp(2πit/M).
    """
    D, t = design.vertex_masks, np.indices(design.shape)
    found = list(D)
    for k, k2, *a in design.families:
        E_a = np.exp(2j * np.pi * sum(a[n] * t[n] / design.shape[n] for n in range(len(a))))
        found += [D[k] + OMEGA**r * E_a * D[k2] for r in range(3)]
    return np.array(found)


def analysis(masks: Array) -> Array:
    """The matrix that takes x to its coefficients ⟨x, D f_m⟩, for one mask D after another.

    We use NumPy's DFT, which lacks the paper's factor 1/M.
    """
    F = reduce(np.kron, map(dft, masks.shape[1:]))  # the DFT matrix, in one or two dimensions
    return np.vstack([F * D.conj().ravel() for D in masks])


def weights(b: Array, design: MaskDesign) -> tuple[Array, Array]:
    """Equation 1 on every edge. Returns the matrix W of the w_ij, and the adjacency matrix A."""
    K, M = design.K, design.M
    W, count = np.zeros((K * M, K * M), complex), np.zeros((K * M, K * M))
    m = np.arange(M).reshape(design.shape)
    for n, (k, k2, *a) in enumerate(design.families):
        i, j = k * M + m, k2 * M + np.roll(m, np.negative(a), range(m.ndim))  # (k2, m + a)
        W[i, j] += (1 / 3) * sum(OMEGA**r * b[K + 3 * n + r] for r in range(3))
        count[i, j] += 1
    # Since w_ji = conj(w_ij), an edge may have been measured twice. Then we take the mean.
    W, count = W + W.conj().T, count + count.T
    return W / np.maximum(count, 1), (count > 0).astype(float)


def algorithm_1(W: Array, A: Array, alpha: float) -> Array:
    """Pruning for reliability: ⌊(1 - α)|V|⌋ times, delete both ends of the weakest edge.

    The weights are complex, so we compare their moduli. We search only the edges that are left.
    """
    keep = np.ones(len(W), bool)
    for _ in range(math.floor(round((1 - alpha) * len(W), 6))):  # (1 - 0.9) * 100 is 9.999…
        i, j = np.nonzero(A * np.outer(keep, keep))
        if len(i) > 0:
            weakest = np.argmin(abs(W[i, j]))
            keep[i[weakest]] = keep[j[weakest]] = False
    return keep


def laplacian(A: Array) -> Array:
    """L = I - D^(-1/2) A D^(-1/2), where D is now the diagonal matrix of the degrees.

    Algorithm 3 uses this too, with a phase in place of each 1 in A.
    """
    deg = np.count_nonzero(A, axis=1)
    return np.eye(len(A)) - A / np.sqrt(np.outer(deg, deg))


def algorithm_2(A: Array, keep: Array, tau: float, M: int) -> Array:
    """Pruning for connectivity: cut at a bottleneck until the second eigenvalue of L reaches τ.

    The paper tests the spectral gap in its place, but defines that only for regular graphs.
    """
    keep = keep.copy()
    while keep.sum() >= max(M, 2):
        n_pieces, piece = connected_components(A[keep][:, keep])
        if n_pieces > 1:  # the graph has fallen apart, so we keep its largest piece
            keep[keep] = piece == np.bincount(piece).argmax()
            continue
        values, vectors = np.linalg.eigh(laplacian(A[keep][:, keep]))
        if values[1] >= tau:
            return keep
        deg = A @ keep
        order = np.flatnonzero(keep)[np.argsort(vectors[:, 1] / np.sqrt(deg[keep]))]
        cuts = [(order[:i], order[i:]) for i in range(1, len(order))]  # S_i and its complement
        h = [A[S][:, S_c].sum() / min(deg[S].sum(), deg[S_c].sum()) for S, S_c in cuts]
        # The eigenvector's sign is arbitrary, so we delete the smaller side of the best cut.
        sides = [side for i in np.flatnonzero(h == np.min(h)) for side in cuts[i]]
        keep[min(sides, key=lambda side: (len(side), side.min()))] = False
    raise ValueError(f"pruning left fewer than M = {M} vertices: raise alpha, or lower tau")


def algorithm_3(W: Array, A: Array, keep: Array) -> Array:
    """Angular synchronization: the phases at the kept vertices, from the lowest eigenvector."""
    A1 = A * np.exp(1j * np.angle(W))  # w_ij / |w_ij| on each edge
    u = np.linalg.eigh(laplacian(A1[keep][:, keep]))[1][:, 0]
    return u.conj() / abs(u)  # since w_ij = conj(y_i) y_j, u has the conjugate phases


def section_4(b: Array, design: MaskDesign, alpha: float = 0.99, tau: float = 0.1) -> Array:
    """From the intensities b, with a row for each mask, to the estimate of the signal."""
    b = as_design_data(b, design, "plain.section_4")
    require_memory(100 * (design.K * design.M) ** 2, "the dense method", "Use prlib.polarization.")
    W, A = weights(b, design)
    keep = algorithm_1(W, A, alpha)
    keep = algorithm_2(A, keep, tau, design.M)
    amplitudes = np.sqrt(np.maximum(b[: design.K].ravel(), 0))  # noise can make b negative
    y = amplitudes[keep] * algorithm_3(W, A, keep)
    x = np.linalg.lstsq(analysis(design.vertex_masks)[keep], y)[0]
    return x.reshape(design.shape)
