"""The self-checks that only the notebooks of earlier releases call.

No lesson prints these exercises, but students' copies of those notebooks must keep working. A wrong
answer gets the general account of differences.py, and the notebook's own hint names the usual slip.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np

from .._core.arrays import Array, fixed_complex, phase
from ..extensions.designs import certificate
from ..paper.design import OMEGA_POWERS, MaskDesign
from ..paper.measurement import measure
from ..paper.modulations import fourier_bias
from ..paper.weights import polarize as weights_from
from .cases import BOTTLENECKS, CLUSTERED, mask, modulation, signal
from .checker import Exercise
from .lesson02_full_spark import ALPHAS, check_of_lemma_2
from .lesson03_polarization import interference_cases
from .lesson05_bias_and_gap import two_sided_gap
from .lesson08_synchronization import noisy_weights
from .lesson09_phaselift import MATRICES
from .lesson13_laboratory import Families

# ---- Lesson 02 ----


all_nodes = Exercise(
    {
        "the alphas 1 and 2i with M = 3": (np.array([1, 2j]), 3),
        "three complex alphas with M = 5": (fixed_complex(3, 2), 5),
        "four complex alphas with M = 4": (fixed_complex(4, 3), 4),
    },
    lambda alphas, M: np.outer(alphas, modulation(M, 1)),
)


# It lets the student compare a**M with b**M to within 1e-9, so it has no extreme alphas.
is_full_spark = check_of_lemma_2(ALPHAS)


# ---- Lesson 03 ----

polarize = Exercise(interference_cases(3), lambda b: OMEGA_POWERS @ b / 3)


auxiliary_mask = Exercise(
    {
        f"masks of length {M} with a = {a} and r = {r}": (signal(M), mask(M), a, r)
        for M, a, r in [(4, 1, 0), (5, 1, 2), (7, 3, 1), (16, 5, 2), (9, 7, 0), (6, -2, 1)]
    },
    lambda D, D2, a, r: D + OMEGA_POWERS[r] * modulation(len(D), a) * D2,
)


# ---- Lesson 04 ----

neighbours = Exercise(
    {
        f"m = {m}, K = {K}, M = {M} and A = {A}": (m, K, M, A)
        for m, K, M, A in [(0, 2, 5, [1, 4]), (6, 3, 8, [2, 4, 6]), (3, 1, 7, [1, 2, 5, 6])]
    },
    lambda m, K, M, A: {(k, (m + a) % M) for k in range(K) for a in A},
)


survivors = Exercise(
    {
        "a cycle of 9 vertices without vertices 0 and 3": (nx.cycle_graph(9), [0, 3]),
        "a star without its centre": (nx.star_graph(4), [0]),
        "a path of 10 vertices without vertices 7 and 2": (nx.path_graph(10), [7, 2]),
        "a complete graph that is cut off from a longer path": (nx.lollipop_graph(4, 6), [4]),
        "the Petersen graph with nothing deleted": (nx.petersen_graph(), []),
    },
    lambda G, deleted: max(map(len, nx.connected_components(nx.restricted_view(G, deleted, [])))),
)


def _weighted(n: int, edges: Iterable[tuple[int, int]]) -> tuple[nx.Graph, Array]:
    G = nx.Graph(list(edges))  # it lists its vertices in the order in which they appear
    return G, np.outer(signal(n).conj(), signal(n)) * nx.to_numpy_array(G, range(n))


spread = Exercise(
    {
        "the hexagon": _weighted(6, nx.cycle_graph(6).edges),
        "a wheel with vertex 0 at its centre": _weighted(7, nx.wheel_graph(7).edges),
        "the path 4, 2, 0, 5, 1, 3": _weighted(6, pairwise([4, 2, 0, 5, 1, 3])),
        "a star with vertex 3 at its centre": _weighted(5, [(3, i) for i in (0, 1, 2, 4)]),
    },
    lambda G, W: phase(signal(len(G)) / signal(len(G))[0]),
)


# ---- Lesson 05 ----

# The largest coefficient is at m = 1 in one case, at M/2 in another, and between them in others.
_SETS = [([1, 4], 5), ([0, 2, 4, 6], 8), ([1, 2, 7, 11], 16), ([2, 3, 4], 11), ([1, 3, 7], 10)]

bias = Exercise({f"A = {A} with M = {M}": (A, M) for A, M in _SETS}, fourier_bias)


_REGULAR = {
    "the hexagon": nx.cycle_graph(6),
    "the Petersen graph": nx.petersen_graph(),
    "the complete graph on 5 vertices": nx.complete_graph(5),
    "a cycle of 9 vertices": nx.cycle_graph(9),
    # In these three, the gap is set by the second eigenvalue, and not by the lowest.
    "two complete graphs joined vertex to vertex": nx.cartesian_product(
        nx.complete_graph(5), nx.path_graph(2)
    ),
    "a cycle of 12 vertices with edges that skip a vertex": nx.circulant_graph(12, [1, 2]),
    "two separate triangles": nx.circulant_graph(6, [2]),
}

gap = Exercise({words: (nx.to_numpy_array(G),) for words, G in _REGULAR.items()}, two_sided_gap)


# ---- Lesson 06 ----


count_masks = Exercise(
    {f"K = {K} and {size} shifts": (K, size) for K, size in [(3, 10), (1, 2), (12, 100), (4, 7)]},
    lambda K, size: K + 3 * size * math.comb(K + 1, 2),
)


needed_gap = Exercise({f"K = {K}": (K,) for K in (3, 4, 12, 50)}, certificate.needed_gap)
needed_gap.mistake(
    "The condition bounds the square of 1 - gap, so you need a square root.", lambda K: 4 / (K + 2)
)


def _share(
    G: nx.Graph, y: Array, floor: float, best: Callable[[Array], float] | None = None
) -> float:
    energy = abs(y) ** 2
    parts = nx.connected_components(G.subgraph(i for i in G if abs(y[i]) > floor))
    chosen = max((energy[list(part)] for part in parts), key=best or np.sum, default=np.zeros(1))
    return chosen.sum() / energy.sum()


connected_share = Exercise(
    {
        "a path with one faint vertex": (nx.path_graph(5), np.array([1, 2j, 0.1, -1, 1j]), 0.2),
        "a cycle whose smaller piece has more energy": (
            nx.cycle_graph(7),
            np.array([3j, 0, 1, -0.6, 1j, 0.7, 0.3]),
            0.5,
        ),
        "a path whose middle vertex is exactly at the floor": (
            nx.path_graph(3),
            np.array([3, 2j, 4]),
            2.0,
        ),
        "a cycle that stays in one piece": (nx.cycle_graph(4), np.array([1, 0.1j, -2, 0.4j]), 0.3),
        "a path with no vertex above the floor": (nx.path_graph(2), np.array([0.1, 0.2j]), 1.0),
    },
    _share,
)
connected_share.mistake(
    "You take the component with the most vertices. Take the one with the most energy.",
    lambda G, y, floor: _share(G, y, floor, len),
)
connected_share.mistake(
    "Compare the modulus |y| with the floor, and not the energy |y|².",
    lambda G, y, floor: _share(G, y, np.sqrt(floor)),
)


def _deal(sizes: list[int]) -> list[int]:
    difference = 0
    for size in sizes:
        difference = abs(difference - size)
    return [(sum(sizes) - difference) // 2, (sum(sizes) + difference) // 2]


_COMPONENTS = [[5, 1, 1, 1], [3, 7, 2, 6, 1], [4, 4, 4], [2, 9, 3], [1, 2, 3, 8]]

deal = Exercise({f"the sizes {sizes}": (sizes,) for sizes in _COMPONENTS}, _deal)


# ---- Lesson 07 ----

# Floating point rounds 1 - alpha down for 0.9 and 0.8, and alpha * n up for 0.55.
_SIZES = [(0.9, 100), (0.99, 96), (0.99, 1536), (0.95, 72), (0.8, 10), (0.55, 100), (0.999, 2999)]

rounds = Exercise(
    {f"alpha = {alpha} and n = {n}": (alpha, n) for alpha, n in _SIZES},
    lambda alpha, n: math.floor((1 - Fraction(str(alpha))) * n),
)
# The hint of this exercise only says to read what the check says.
rounds.mistake(
    "In floating-point arithmetic (1 - 0.9) * 100 is 9.999…, which is rounded down to 9 in place"
    " of 10. Add a tiny number, such as 1e-9, before you round down.",
    lambda alpha, n: math.floor((1 - alpha) * n),
)


# ---- Lesson 08 ----

amplitudes = Exercise(
    {
        "the readings 4, -0.25 and 9": (np.array([4.0, -0.25, 9.0]),),
        "the readings -1, 0 and 0.01": (np.array([-1.0, 0.0, 0.01]),),
        "the readings 2, 0.0001, 0.5 and 300": (np.array([2.0, 1e-4, 0.5, 300.0]),),
    },
    lambda b: np.sqrt(np.maximum(b, 0)),
)

kruskal = Exercise(
    {words: (noisy_weights(C),) for words, C in (BOTTLENECKS | CLUSTERED).items()},
    lambda W: {tuple(sorted(e)) for e in nx.maximum_spanning_tree(nx.Graph(abs(W))).edges},
)


# ---- Lesson 09 ----


def _top(X: Array) -> Array:
    values, vectors = np.linalg.eigh(X)
    return np.sqrt(values[-1]) * vectors[:, -1]


unlift = Exercise(
    {words: (X,) for words, X in MATRICES.items()}
    | {"a matrix of rank 1 whose first row is zero": (np.outer([0, 1, 2j], [0, 1, -2j]),)},
    _top,
    any_phase=True,
)

next_weights = Exercise(
    {
        f"{words} with eps = {eps}": (X, eps)
        for (words, X), eps in zip(MATRICES.items(), (0.1, 2.0, 0.5), strict=True)
    },
    lambda X, eps: eps * np.linalg.inv(X + eps * np.eye(len(X))),
)


# ---- Lesson 12 ----

ring_degrees = Exercise(
    {
        f"K = {K} and the families {families}": (K, families)
        for K, families in [
            (2, [(1, 0, 3)]),
            (3, [(1, 0, 2), (1, 0, 5), (2, 1, 0)]),
            (2, [(0, 0, 1), (1, 0, 4)]),
            (4, [(2, 2, 3), (0, 2, 1), (2, 2, 5)]),
        ]
    },
    lambda K, families: np.bincount([k for *rings, _ in families for k in rings], minlength=K),
)


def _without_third_masks(K: int, M: int, families: Families) -> tuple[Array, int, Families]:
    design = MaskDesign.from_families(fixed_complex((K, M), K), families)
    b = measure(fixed_complex(M, M), design)
    return np.delete(b, np.s_[K + 2 :: 3], axis=0), K, families


def _two_mask_weights(b: Array, K: int, families: Families) -> Array:
    sums = np.array([b[k] + np.roll(b[k2], -a) for k, k2, a in families])
    first, second = b[K::2], b[K + 1 :: 2]
    return weights_from([first, second, 3 * sums - first - second])


two_mask_weights = Exercise(
    {
        f"M = {M}, K = {K} and the families {families}": _without_third_masks(K, M, families)
        for K, M, families in [
            (2, 4, [(1, 0, 0)]),
            (1, 5, [(0, 0, 1), (0, 0, 2)]),
            (3, 7, [(1, 0, 2), (0, 2, 6), (2, 2, 3), (2, 1, 0)]),
        ]
    },
    _two_mask_weights,
)


def _blocks(K: int, M: int, families: Families) -> tuple[Array]:
    B = np.zeros((M, K, K), complex)
    for k, k2, a in families:
        B[:, k, k2] += np.exp(2j * np.pi * a * np.arange(M) / M)
    return (B + B.conj().transpose(0, 2, 1),)


def _gap_from_blocks(B: Array) -> float:
    eigenvalues = np.sort(np.linalg.eigvalsh(B), axis=None)
    return 1 - abs(eigenvalues[:-1]).max() / eigenvalues[-1]


gap_from_blocks = Exercise(
    {
        f"M = {M}, K = {K} and the families {families}": _blocks(K, M, families)
        for K, M, families in [
            (1, 5, [(0, 0, 1)]),
            (2, 8, [(0, 0, 1), (1, 1, 2), (1, 0, 0), (1, 0, 4)]),
            (2, 7, [(1, 0, 0), (1, 0, 1), (1, 0, 3)]),
            (2, 5, [(0, 0, 1), (1, 1, 2)]),
            (2, 7, [(0, 0, 1), (0, 0, 2), (1, 1, 2), (1, 1, 3), (1, 0, 0)]),
        ]
    },
    _gap_from_blocks,
)
