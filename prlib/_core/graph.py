"""The graph G, with what the algorithms need of it: degrees, cuts, trees and matrix products.

Its adjacency matrix is made of circulant blocks (see the proof of Lemma 5), so a product with it is
a few FFTs. The algorithms in prlib/paper/ need not know that. They speak of vertices and edges as
the paper does, and to read them you need only the docstrings here.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array

from .arrays import Array, Operator
from .families import Families
from .forest import maximum_spanning_forest, roots
from .fourier import BlockCirculant

ZERO_GAP = 1e-14  # the FFT's rounding error makes a gap of exactly 0 come out up to this large

_FEW_FAMILIES = 4  # for each ring: up to here, adding shifted copies is quicker than FFTs


class Graph(Families):
    """The graph on K rings of M vertices that has the edges of these families, each just once.

    A subgraph is given by `keep`, an array of shape (K, *shape) that is True at its vertices.
    The methods for a subgraph number its vertices 0, 1, 2, … in increasing order.
    """

    # ---- Subgraphs, as Algorithms 2 and 3 use them ----

    def degrees(self, keep: Array) -> Array:
        """The degree of each vertex of the subgraph."""
        return np.rint(self._adjacency @ keep.astype(float))[keep]

    def edges(self, keep: Array) -> Array:
        """The edges of the subgraph, each once, as rows (i, j)."""
        number = _spread(np.arange(keep.sum()), keep, elsewhere=-1)
        found = [np.zeros((0, 2), int)]
        for row, (i, j) in zip(self.distinct, self.ends(number, self.distinct), strict=True):
            listed = (i >= 0) & (j > (i if self.self_reverse[row] else -1))
            found.append(np.column_stack([i[listed], j[listed]]))
        return np.concatenate(found)

    def adjacency(
        self, keep: Array, weights: Array | None = None, f: Operator = np.asarray
    ) -> Operator:
        """The subgraph's adjacency matrix, as a function that multiplies by it.

        With weights, it has f(w_ij) in place of 1 at the entry (i, j), and the conjugate at (j, i).
        """
        if weights is None:
            return lambda v: (self._adjacency @ _spread(v, keep))[keep]
        entries = np.empty((len(self.distinct), *self.shape), complex)
        i, j = np.empty((2, *entries.shape), np.int32)
        ends = self.ends(np.arange(keep.size, dtype=np.int32), self.distinct)
        for n, row in enumerate(self.distinct):
            entries[n] = f(weights[row]) / 2 if self.self_reverse[row] else f(weights[row])
            i[n], j[n] = next(ends)
        one_way = coo_array((entries.ravel(), (i.ravel(), j.ravel())), (keep.size, keep.size))
        other_way = one_way.T

        def product(v: Array) -> Array:
            values = _spread(v, keep).ravel()
            return (one_way @ values + (other_way @ values.conj()).conj())[keep.ravel()]

        return product

    def cut_sizes(self, keep: Array, order: Array) -> Array:
        """For i = 1, 2, …: how many edges join the subgraph's vertices order[:i] to the others."""
        place = np.argsort(order)
        earlier, later = np.sort(place[self.edges(keep)], axis=1).T
        # An edge is cut from when its earlier end changes sides until its later end does.
        n = len(order)
        return np.cumsum(np.bincount(earlier, minlength=n) - np.bincount(later, minlength=n))[:-1]

    # ---- The whole graph, in which vertex (k, m) has the number kM + m ----

    def spanning_forest(self, strength: Array, keep: Array) -> Array:
        """Each vertex's parent in the maximum spanning forest of the kept vertices.

        The edge (i, j) counts for strength[i] * strength[j]. A root is its own parent.
        """

        def highest_outside(rank: Array, tree: Array) -> Array:
            """For each vertex, the highest rank by strength among its neighbours in other trees."""
            ranks, trees = self.ends(rank, self.distinct), self.ends(tree, self.distinct)
            ends = zip(ranks, (tree_i != tree_j for tree_i, tree_j in trees), strict=True)
            offers = ((rank_j * apart, rank_i * apart) for (rank_i, rank_j), apart in ends)
            return self.collect(offers, rank.dtype, self.distinct, np.maximum).ravel()

        return maximum_spanning_forest(strength.ravel(), keep.ravel(), highest_outside)

    def spectral_gap(self) -> float:
        """The paper's spg(G). If the degrees differ, we take that of D^(-1/2) A D^(-1/2)."""
        root = np.sqrt(np.maximum(self._ring_degrees, 1)).reshape(-1, *[1] * len(self.shape))
        values = BlockCirculant((self.counts > 0) / root / root[:, None]).eigenvalues()
        gap = float(1 - np.abs(values[:-1]).max(initial=0))
        return gap if gap > ZERO_GAP and self._ring_degrees.all() else 0.0

    def is_connected(self) -> bool:
        everything = np.ones((self.K, *self.shape), bool)
        return bool(np.ptp(roots(self.spanning_forest(1.0 * everything, everything))) == 0)

    @property
    def regular(self) -> bool:
        """Whether all the vertices have the same degree."""
        return bool(np.ptp(self._ring_degrees) == 0)

    @cached_property
    def multi_adjacency(self) -> BlockCirculant:
        """The adjacency matrix that counts an edge as often as the families list it."""
        return BlockCirculant(self.counts)

    @cached_property
    def multi_degrees(self) -> Array:
        """That matrix's row sums: one for each ring, shaped to go with values on the vertices."""
        counts = np.bincount(self.families[:, :2].ravel(), minlength=self.K)
        return counts.reshape(-1, *[1] * len(self.shape))

    @property
    def is_thin(self) -> bool:
        """Whether the mean degree is below 4. On many vertices, such a graph has hardly any gap."""
        return len(self.families) < 2 * self.K

    def neighbour_sums(self, values: Array) -> Array:
        """That matrix times `values`. Leading axes, if any, hold several vectors."""
        if len(self.families) > _FEW_FAMILIES * self.K:
            return (self.multi_adjacency @ values).astype(values.dtype, copy=False)
        sums = np.zeros_like(values)
        rings = sums.swapaxes(0, -1 - len(self.shape))
        for k, far in self.neighbours(values):
            rings[k] += far
        return sums

    @property
    def n_edges(self) -> int:
        return int(self._ring_degrees.sum()) * self.M // 2

    @cached_property
    def _ring_degrees(self) -> Array:
        return np.count_nonzero(self.counts.reshape(self.K, -1), axis=1)

    @cached_property
    def _adjacency(self) -> BlockCirculant:
        return BlockCirculant(self.counts > 0)


def _spread(values: Array, keep: Array, elsewhere: float = 0) -> Array:
    """From values on a subgraph's vertices to values on all the vertices."""
    everywhere = np.full(keep.shape, elsewhere, values.dtype)
    everywhere[keep] = values
    return everywhere
