"""The self-checks of lesson 05."""

import networkx as nx
import numpy as np

from .._core.arrays import Array
from ..paper.modulations import fourier_bias
from .checker import Exercise

_REGULAR = [nx.cycle_graph(6), nx.petersen_graph(), nx.complete_graph(5), nx.cycle_graph(9)]


def _gap(W: Array) -> float:
    values = np.linalg.eigvalsh(W)
    return 1 - np.abs(values[:-1]).max() / values[-1]


def _both(B: set[int], M: int) -> set[int]:
    return B | {-b % M for b in B}


bias = Exercise([([1, 4], 5), ([0, 2, 4, 6], 8), ([1, 2, 7, 11], 16)], fourier_bias)
bias.mistake("That is the coefficient at m = 0: leave it out.", lambda A, M: len(A) / M)
bias.mistake("The bias uses the paper's DFT: divide by M.", lambda A, M: M * fourier_bias(A, M))

gap = Exercise([(nx.to_numpy_array(graph),) for graph in _REGULAR], _gap)
gap.mistake(
    "The paper's gap is two-sided: negative eigenvalues count by their size.",
    lambda W: 1 - np.linalg.eigvalsh(W)[-2] / W[0].sum(),
)
gap.mistake("Divide by the degree.", lambda W: _gap(W) * W[0].sum())

symmetrize = Exercise([({0, 1, 3}, 8), ({2, 5}, 10), ({1, 6}, 7)], lambda B, M: _both(B, M) - {0})
symmetrize.mistake("0 must go: it would join a vertex to itself.", _both)
symmetrize.mistake("Reduce the negatives modulo M.", lambda B, M: (B | {-b for b in B}) - {0})
