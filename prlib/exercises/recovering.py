"""The self-checks of lessons 07 to 09."""

import math

import networkx as nx
import numpy as np

from .._checks import Array
from .._fourier import phase
from ..design.mask_design import MaskDesign
from ..recovery.least_squares import least_squares
from .checker import Exercise, complex_normal

_GRAPHS = [nx.barbell_graph(4, 1), nx.lollipop_graph(5, 3)]
_ADJACENCIES = [nx.to_numpy_array(graph) for graph in _GRAPHS]
_HERMITIAN = complex_normal(0, 4, 2) @ complex_normal(0, 4, 2).conj().T
_CUTS = [(W, np.arange(len(W)) < size) for W in _ADJACENCIES for size in (3, 6)]


def _weights(adjacency: Array) -> Array:
    y, noise = complex_normal(0, len(adjacency)), complex_normal(1, *adjacency.shape)
    return adjacency * (np.outer(y.conj(), y) + 0.1 * (noise + noise.conj().T))


def _lowest(W: Array, which: int = 0, normalize: bool = True) -> Array:
    edges = W != 0
    root = np.sqrt(edges.sum(axis=1))
    L = np.eye(len(W)) - edges * (phase(W) if normalize else W) / np.outer(root, root)
    return phase(np.linalg.eigh(L)[1][:, which])


def _top(X: Array, exponent: float) -> Array:
    values, vectors = np.linalg.eigh(X)
    return values[-1] ** exponent * vectors[:, -1]


def _crossing(W: Array, S: Array) -> float:
    return W[S][:, ~S].sum()


def _laplacian(W: Array) -> Array:
    return nx.normalized_laplacian_matrix(nx.from_numpy_array(W)).toarray()


EXERCISES = {
    "rounds": Exercise(
        [(0.9, 100), (0.99, 96), (0.99, 1536), (0.8, 10)],
        lambda alpha, n: math.floor(round((1 - alpha) * n, 9)),
        {
            "Floating point bit you: (1 - 0.9) * 100 is 9.999…, which floors to 9.": (
                lambda alpha, n: math.floor((1 - alpha) * n)
            ),
            "Round down, not to the nearest.": lambda alpha, n: round((1 - alpha) * n),
        },
    ),
    "laplacian": Exercise(
        [(W,) for W in _ADJACENCIES],
        _laplacian,
        {
            "Scale rows and columns alike, each by the root of the degree.": (
                lambda W: np.eye(len(W)) - W / W.sum(axis=1)[:, None]
            ),
            "That is D - W, which is not normalized.": lambda W: np.diag(W.sum(axis=1)) - W,
        },
    ),
    "conductance": Exercise(
        _CUTS,
        lambda W, S: nx.conductance(nx.from_numpy_array(W), np.flatnonzero(S)),
        {
            "Divide by the smaller of the two volumes, which may be the other side's.": (
                lambda W, S: _crossing(W, S) / W[S].sum()
            ),
            "A side's volume is the sum of its degrees, not its number of vertices.": (
                lambda W, S: _crossing(W, S) / min(S.sum(), (~S).sum())
            ),
        },
    ),
    "vote": Exercise(
        [(_weights(W),) for W in _ADJACENCIES],
        lambda W: _lowest(W).conj(),
        {
            "Your phases are conjugated: the eigenvector holds conj(y)/|y|.": _lowest,
            "Take the smallest eigenvalue of the Laplacian, not the largest.": (
                lambda W: _lowest(W, -1).conj()
            ),
            "Normalize each weight to modulus 1 first.": lambda W: _lowest(W, 0, False).conj(),
        },
        any_phase=True,
    ),
    "solve": Exercise(
        [(complex_normal(n, K, n), complex_normal(n + 9, K, n)) for K, n in ((2, 5), (3, 8))],
        lambda y, D: least_squares(y, MaskDesign(D, [])),
        {
            "Dividing by each mask lets its dark entries amplify the noise: weigh by |D|².": (
                lambda y, D: (np.fft.ifft(y) / D.conj()).mean(axis=0)
            ),
            "The adjoint of multiplying by conj(D) is multiplying by D.": (
                lambda y, D: (D.conj() * np.fft.ifft(y)).sum(axis=0) / (abs(D) ** 2).sum(axis=0)
            ),
        },
    ),
    "lifted_intensity": Exercise(
        [(_HERMITIAN, complex_normal(seed, 4)) for seed in (1, 2)],
        lambda X, phi: np.trace(np.outer(phi, phi.conj()) @ X).real,
        {
            "The conjugate belongs on the left: φ* X φ.": lambda X, phi: phi @ X @ phi.conj(),
            "One of the two φ's must be conjugated.": lambda X, phi: (phi @ X @ phi).real,
        },
    ),
    "unlift": Exercise(
        [(_HERMITIAN,), (np.outer([1, 2j, 0], [1, -2j, 0]),)],
        lambda X: _top(X, 0.5),
        {
            "That has length 1: scale it by the root of its eigenvalue.": lambda X: _top(X, 0),
            "The eigenvalue is ‖x‖², so take its root.": lambda X: _top(X, 1),
        },
        any_phase=True,
    ),
    "next_weights": Exercise(
        [(_HERMITIAN, 0.1), (np.diag([4.0, 0.0]), 2.0)],
        lambda X, eps: eps * np.linalg.inv(X + eps * np.eye(len(X))),
        {
            "Add eps to the diagonal only.": lambda X, eps: eps * np.linalg.inv(X + eps),
            "Invert the matrix, not its entries.": lambda X, eps: eps / (X + eps * np.eye(len(X))),
        },
    ),
    "amplitudes": Exercise(
        [(np.array([4.0, -0.25, 9.0]),), (np.array([-1.0, 0.0, 0.01]),)],
        lambda b: np.sqrt(np.maximum(b, 0)),
        {
            "A negative reading points to a coefficient near 0, not to a large one.": (
                lambda b: np.sqrt(np.abs(b))
            ),
            "Those are still intensities: take the root.": lambda b: np.maximum(b, 0),
        },
    ),
}
