"""The self-checks of the project. Its fifth step is lesson 08's `vote`."""

import networkx as nx
import numpy as np

from .._core.arrays import Array, fixed_complex, fixed_random
from ..paper import plain
from ..paper.design import MaskDesign
from ..paper.weights import edge_weights
from .cases import CLUSTERED, scattered, sweep
from .checker import Exercise

# The shifts are unsorted, and one set holds M/2, whose two copies of an edge share their masks.
_SIZES = [(1, 5, [1, 4]), (2, 7, [5, 1, 2, 6]), (3, 6, [3, 1, 5])]
_DESIGNS = {
    f"K = {K}, M = {M} and A = {A}": MaskDesign(fixed_complex((K, M), M), A) for K, M, A in _SIZES
}


def _masks(D: Array, A: Array) -> Array:
    return MaskDesign(D, A).masks


all_masks = Exercise(
    {words: (d.vertex_masks.copy(), d.modulations.tolist()) for words, d in _DESIGNS.items()},
    _masks,
)
all_masks.mistake(
    "Put the K vertex masks themselves in front of the auxiliary masks.",
    lambda D, A: _masks(D, A)[len(D) :],
)
all_masks.mistake(
    "The modulation E has the wrong sign in its exponent.", lambda D, A: _masks(D, np.negative(A))
)
all_masks.mistake(
    "Keep the shifts in the order in which A lists them.", lambda D, A: _masks(D, np.sort(A))
)


def _weights(b: Array, K: int, A: Array) -> Array:
    return edge_weights(b, MaskDesign(np.ones((K, b.shape[1])), A)).matrix()


def _same_ring(b: Array, K: int) -> Array:
    return np.kron(np.eye(K), np.ones((b.shape[1],) * 2))


# Any numbers will do as intensities, and in these the two copies of an edge disagree.
weight_matrix = Exercise(
    {
        words: (2 + fixed_random((d.n_masks, d.M), d.K), d.K, d.modulations.tolist())
        for words, d in _DESIGNS.items()
    },
    _weights,
)
weight_matrix.mistake(
    "Your weights are conjugated. The formula has ω to the power +r, and gives the entry in the row"
    " of (k, m) and the column of (k′, m + a).",
    lambda b, K, A: _weights(b, K, A).conj(),
)
weight_matrix.mistake(
    "An edge within one ring is measured twice. You add the two values: take their mean.",
    lambda b, K, A: _weights(b, K, A) * (1 + _same_ring(b, K)),
)
weight_matrix.mistake(
    "An edge between two different rings is measured only once, so do not halve its weight.",
    lambda b, K, A: _weights(b, K, A) * (1 + _same_ring(b, K)) / 2,
)
weight_matrix.mistake("The formula divides its sum by 3.", lambda b, K, A: 3 * _weights(b, K, A))


def _weighted(C: Array) -> Array:
    y = fixed_complex(len(C), len(C))
    return C * np.outer(y.conj(), y)


def _reliable(W: Array, rounds: int, again: bool = False) -> set[int]:
    """With `again`, an edge that has lost an end can still be chosen."""
    G, left = nx.from_numpy_array(abs(W)), set(range(len(W)))
    for i, j in sorted(G.edges, key=lambda edge: abs(W[edge])):
        if rounds and (again or {i, j} <= left):
            left -= {i, j}
            rounds -= 1
    return left


drop_weak_edges = Exercise(
    {
        f"{words} and {rounds} as the number of rounds": (_weighted(C), rounds)
        for (words, C), rounds in zip(CLUSTERED.items(), (1, 3, 0, 5), strict=True)
    },
    _reliable,
)
drop_weak_edges.mistake(
    "A deleted vertex takes its edges with it, so they cannot be chosen in a later round.",
    lambda W, rounds: _reliable(W, rounds, again=True),
)
drop_weak_edges.mistake(
    "Return the vertices that are left, and not those that were deleted.",
    lambda W, rounds: set(range(len(W))) - _reliable(W, rounds),
)


def _connected(C: Array, tau: float, most_cuts: float = np.inf) -> set[int]:
    left = set(range(len(C)))
    while True:
        G = nx.from_numpy_array(C).subgraph(left)
        kept = np.array(sorted(max(nx.connected_components(G), key=len)))
        part = C[np.ix_(kept, kept)]
        if not most_cuts or nx.normalized_laplacian_spectrum(nx.from_numpy_array(part))[1] >= tau:
            return set(kept.tolist())
        left = set(np.delete(kept, list(sweep(part))).tolist())
        most_cuts -= 1


drop_bottlenecks = Exercise(
    {
        "a graph that passes the test as it is": (scattered(21, 4), 0.4),
        "a graph that needs one cut": (scattered(13, 49), 0.38),
        "a graph that needs two cuts": (scattered(17, 3), 0.5),
        "a graph whose degrees change much with each cut": (scattered(21, 16), 0.5),
        "a graph that starts with an isolated vertex": (scattered(21, 10), 0.3),
        "a graph that falls into pieces after a cut": (scattered(17, 15), 0.5),
    },
    _connected,
)
drop_bottlenecks.mistake(
    "You stop after one cut. Go on until the graph that is left passes the test.",
    lambda C, tau: _connected(C, tau, most_cuts=1),
)


def _signal(y: Array, vertices: list[int], D: Array) -> Array:
    return np.linalg.lstsq(plain.analysis(D)[vertices], y)[0]


_KEPT = [(2, 4, [0, 1, 3, 4, 6, 7]), (3, 5, [1, 2, 4, 5, 6, 8, 11, 12, 14]), (1, 3, [0, 1, 2])]

closest_signal = Exercise(
    {
        f"K = {K}, M = {M} and {len(kept)} vertices": (
            fixed_complex(len(kept), K),
            np.array(kept),
            fixed_complex((K, M), M),
        )
        for K, M, kept in _KEPT
    },
    _signal,
)
closest_signal.mistake(
    "The coefficients are fft(conj(D[k]) * x). You have left out the conjugate on the mask.",
    lambda y, vertices, D: _signal(y, vertices, D.conj()),
)
