"""The self-checks of lesson 07."""

import networkx as nx
import numpy as np

from .._core.arrays import Array
from .cases import BOTTLENECKS, CLUSTERED, sweep
from .checker import Exercise

_REGULAR = {"a pentagon": nx.to_numpy_array(nx.cycle_graph(5))}

laplacian = Exercise(
    {words: (C,) for words, C in (_REGULAR | BOTTLENECKS).items()},
    lambda C: nx.normalized_laplacian_matrix(nx.from_numpy_array(C)).toarray(),
)
laplacian.mistake(
    "You divide each row by its degree, which gives the random-walk Laplacian. Scale the rows and"
    " columns alike, each by the square root of its degree.",
    lambda C: np.eye(len(C)) - C / C.sum(axis=1)[:, None],
)
laplacian.mistake(
    "You divide each column by its degree, which gives the transpose of the random-walk Laplacian."
    " Scale the rows and columns alike, each by the square root of its degree.",
    lambda C: np.eye(len(C)) - C / C.sum(axis=0),
)
laplacian.mistake(
    "That is the Laplacian before it is normalized. Divide entry (i, j) by the square roots of"
    " the degrees of i and j.",
    lambda C: np.diag(C.sum(axis=1)) - C,
)


def _cut(G: nx.Graph, S: list[int]) -> tuple[Array, Array]:
    return nx.to_numpy_array(G), np.isin(list(G), S)


def _crossing(C: Array, S: Array) -> float:
    return C[S][:, ~S].sum()


# Its complete graph has fewer vertices than its path, but the larger volume.
_LOLLIPOP = nx.lollipop_graph(5, 6)

conductance = Exercise(
    {
        "three vertices at one end of a barbell graph": _cut(nx.barbell_graph(4, 1), [0, 1, 2]),
        "seven of the nine vertices of a wheel": _cut(nx.wheel_graph(9), [0, 1, 2, 4, 5, 6, 8]),
        "a complete graph that is cut from a longer path": _cut(_LOLLIPOP, [0, 1, 2, 3, 4]),
        "a path that is cut from a smaller complete graph": _cut(_LOLLIPOP, [5, 6, 7, 8, 9, 10]),
    },
    lambda C, S: nx.conductance(nx.from_numpy_array(C), np.flatnonzero(S)),
)
conductance.mistake(
    "Divide by the smaller of the two volumes, which may be that of the vertices outside S.",
    lambda C, S: _crossing(C, S) / C[S].sum(),
)
conductance.mistake(
    "The volume of a side is the sum of its degrees, not its number of vertices.",
    lambda C, S: _crossing(C, S) / min(S.sum(), (~S).sum()),
)
conductance.mistake(
    "The side with fewer vertices need not have the smaller volume. Compare the two volumes.",
    lambda C, S: _crossing(C, S) / C[min(S, ~S, key=sum)].sum(),
)

sweep_cut = Exercise({words: (C,) for words, C in CLUSTERED.items()}, sweep)
sweep_cut.mistake(
    "Sort the vertices by the eigenvector divided by the square roots of the degrees, and not by"
    " the eigenvector itself.",
    lambda C: sweep(C, exponent=0),
)
sweep_cut.mistake(
    "Divide the eigenvector by the square roots of the degrees. You multiply by them.",
    lambda C: sweep(C, exponent=0.5),
)
sweep_cut.mistake(
    "You sort by the eigenvector of the plain Laplacian. Algorithm 2 uses the normalized one.",
    lambda C: sweep(C, 0, nx.laplacian_matrix),
)
sweep_cut.mistake(
    "That is the best cut, but you return its larger side.", lambda C: set(range(len(C))) - sweep(C)
)
