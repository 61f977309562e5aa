"""Test cases that the self-checks of several lessons share."""

import networkx as nx
import numpy as np

from .._core.arrays import Array, fixed_complex


def modulation(M: int, a: int) -> Array:
    return np.exp(2j * np.pi * a * np.arange(M) / M)


PAIRS = [(fixed_complex(n, n), fixed_complex(n, n + 50)) for n in (4, 7, 16)]
BOTTLENECKS = [nx.to_numpy_array(G) for G in (nx.barbell_graph(4, 1), nx.lollipop_graph(5, 3))]
