"""The graph G, with what the algorithms need of it: degrees, edges, components and products.

The vertices (k, m) with the same k form *ring* k. The family (k, k2, a) joins each vertex (k, m)
to (k2, m + a), so the values at the far ends of its M edges are those of ring k2, shifted by a.
For the same reason the adjacency matrix is made of circulant blocks (see the proof of Lemma 5),
and a product with it is a few FFTs.

The algorithms need none of that, and speak of vertices and edges as the paper does. To read them,
you need only the docstring of `Graph`, its methods for subgraphs, and the `MeasuredGraph` of
weights.py.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

import numpy as np

from .arrays import Array, Operator, Shape
from .forest import maximum_spanning_forest, roots
from .fourier import BlockCirculant, flat_index

ZERO_GAP = 1e-14  # the FFT's rounding error makes a gap of exactly 0 come out up to this large
Pair = tuple[Array, Array]  # for the first ends, and for the second ends, of a family's edges


class Graph:
    """The graph on K rings of M vertices that has the edges of these families.

    A subgraph is given by `keep`, an array of shape (K, *shape) that is True at its vertices.
    The methods for a subgraph number its vertices 0, 1, 2, … in increasing order.

    Values on the edges, such as weights, are arrays with a row for each family. Entry m of the row
    of (k, k2, a) belongs to the edge from (k, m) to (k2, m + a). A list of families may give an
    edge more than once, as (k, k, a) and (k, k, -a) do. The graph has that edge just once.

    Attributes
    ----------
    distinct : integer array
        The positions in the list of those families that do not repeat an earlier one.
    """

    def __init__(self, K: int, shape: Shape, families: Array) -> None:
        self.K, self.shape, self.M = K, shape, math.prod(shape)
        self.families = families
        k, k2, a = families[:, 0], families[:, 1], families[:, 2:]
        # Each family gets a number as it is listed, and one as seen from its other end.
        self._forwards = self._number(k, k2, a)
        self._backwards = self._number(k2, k, -a)
        self._self_reverse = self._forwards == self._backwards  # it lists each of its edges twice
        either = np.minimum(self._forwards, self._backwards)
        self.distinct = np.sort(np.unique(either, return_index=True)[1])

    # ---- Subgraphs, as Algorithms 2 and 3 use them ----

    def degrees(self, keep: Array) -> Array:
        """The degree of each vertex of the subgraph."""
        return np.rint(self._adjacency @ keep.astype(float))[keep]

    def edges(self, keep: Array) -> Array:
        """The edges of the subgraph, each once, as rows (i, j)."""
        number = np.where(keep, np.cumsum(keep).reshape(keep.shape) - 1, -1)
        found = [np.zeros((0, 2), int)]
        for row, (i, j) in zip(self.distinct, self.ends(number, self.distinct), strict=True):
            listed = (i >= 0) & (j > (i if self._self_reverse[row] else -1))
            found.append(np.column_stack([i[listed], j[listed]]))
        return np.concatenate(found)

    def components(self, keep: Array) -> Array:
        """A label for each vertex of the subgraph, shared by those that a path connects."""
        return roots(self.spanning_forest(np.ones(keep.shape), keep))[keep.ravel()]

    def adjacency(self, keep: Array, weights: Array | None = None) -> Operator:
        """The subgraph's adjacency matrix, weighted or not, as a function that multiplies by it."""

        def product(v: Array) -> Array:
            values = np.zeros(keep.shape, v.dtype)
            values[keep] = v
            if weights is None:
                return (self._adjacency @ values)[keep]
            return self.collect(self._terms(weights, values), complex, self.distinct)[keep]

        return product

    def _terms(self, weights: Array, values: Array) -> Iterator[Pair]:
        """An edge adds w_ij v_j at vertex i, and conj(w_ij) v_i at vertex j."""
        for row, (v_i, v_j) in zip(self.distinct, self.ends(values, self.distinct), strict=True):
            w = weights[row] / 2 if self._self_reverse[row] else weights[row]
            yield w * v_j, w.conj() * v_i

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
        values = BlockCirculant((self._counts > 0) / root / root[:, None]).eigenvalues()
        gap = float(1 - np.abs(values[:-1]).max(initial=0))
        return gap if gap > ZERO_GAP and self._ring_degrees.all() else 0.0

    @cached_property
    def multi_adjacency(self) -> BlockCirculant:
        """The adjacency matrix that counts an edge as often as the families list it."""
        return BlockCirculant(self._counts)

    @property
    def regular(self) -> bool:
        """Whether all the vertices have the same degree."""
        return bool(np.ptp(self._ring_degrees) == 0)

    @property
    def n_edges(self) -> int:
        return int(np.count_nonzero(self._counts)) * self.M // 2

    # ---- Values on the edges ----

    def ends(self, values: Array, rows: Array | None = None) -> Iterator[Pair]:
        """For each family, or those in `rows`: the vertex values at the two ends of its edges."""
        twice_round = np.tile(values.reshape(self.K, *self.shape), (2,) * len(self.shape))
        return self._windows(twice_round, rows)

    def collect(
        self,
        pairs: Iterable[Pair],
        dtype: type | np.dtype,
        rows: Array | None = None,
        combine: np.ufunc = np.add,
    ) -> Array:
        """The reverse of `ends`: at each vertex, add up what the edges give to that end."""
        twice_round = np.zeros((self.K, *(2 * side for side in self.shape)), dtype)
        for given, totals in zip(pairs, self._windows(twice_round, rows), strict=True):
            combine(totals[0], given[0], out=totals[0])
            combine(totals[1], given[1], out=totals[1])
        halves = twice_round.reshape(self.K, *(n for side in self.shape for n in (2, side)))
        return combine.reduce(halves, axis=(1, 3)[: len(self.shape)])

    def endpoints(self, positions: Array) -> Pair:
        """The vertices i and j of the edges at these flat positions in an array of edge values."""
        row, m = np.divmod(positions, self.M)
        there = flat_index(self._coordinates(m) + self.families[row, 2:], self.shape)
        return self.families[row, 0] * self.M + m, self.families[row, 1] * self.M + there

    def weights_between(self, weights: Array, i: Array, j: Array) -> Array:
        """w_ij for adjacent vertices i and j: its mean with conj(w_ji), if both ways are listed."""
        k, m = np.divmod(i, self.M)
        k2, m2 = np.divmod(j, self.M)
        a = self._coordinates(m2) - self._coordinates(m)
        row = np.full(self._counts.size, -1)
        row[self._forwards] = np.arange(len(self.families))
        from_i, from_j = row[self._number(k, k2, a)], row[self._number(k2, k, -a)]
        weights = weights.reshape(-1, self.M)
        both = weights[from_i, m] * (from_i >= 0) + weights[from_j, m2].conj() * (from_j >= 0)
        return both / (1 + ((from_i >= 0) & (from_j >= 0)))

    def average_repeats(self, weights: Array) -> None:
        """Give each edge that is listed more than once the mean of its weights, in place."""
        axes = tuple(range(len(self.shape)))
        counts = self._counts.ravel()[self._forwards]
        for row in self.distinct[counts[self.distinct] > 1]:
            a = self.families[row, 2:]
            same = np.flatnonzero(self._forwards == self._forwards[row])
            opposite = np.flatnonzero(self._backwards == self._forwards[row])
            copies = [weights[each] for each in same]
            copies += [np.roll(weights[each], -a, axes).conj() for each in opposite]
            weights[same] = reduce(np.add, copies) * (1 / len(copies))
            weights[opposite] = np.roll(weights[row], a, axes).conj()

    # ---- Shifts and FFTs ----

    def _windows(self, twice_round: Array, rows: Array | None) -> Iterator[Pair]:
        """In an array that runs twice round each ring, a shift is a slice and copies nothing."""
        unshifted = list(twice_round[:, *map(slice, self.shape)])
        for k, window in self._slices if rows is None else (self._slices[row] for row in rows):
            yield unshifted[k], twice_round[window]

    @cached_property
    def _slices(self) -> list[tuple[int, tuple[int | slice, ...]]]:
        stops = (self.families[:, 2:] + self.shape).tolist()
        listed = zip(self.families.tolist(), stops, strict=True)
        return [(k, (k2, *map(slice, a, stop))) for (k, k2, *a), stop in listed]

    @cached_property
    def _counts(self) -> Array:
        """counts[k, k2, a] says how often the edge from (k, m) to (k2, m + a) is listed."""
        numbers = np.concatenate([self._forwards, self._backwards])
        counts = np.bincount(numbers, minlength=self.K * self.K * self.M)
        return counts.reshape(self.K, self.K, *self.shape)

    @cached_property
    def _ring_degrees(self) -> Array:
        return np.count_nonzero(self._counts.reshape(self.K, -1), axis=1)

    @cached_property
    def _adjacency(self) -> BlockCirculant:
        return BlockCirculant(self._counts > 0)

    def _number(self, k: Array, k2: Array, a: Array) -> Array:
        return (k * self.K + k2) * self.M + flat_index(a, self.shape)

    def _coordinates(self, m: Array) -> Array:
        return np.column_stack(np.unravel_index(m, self.shape))
