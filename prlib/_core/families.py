"""The index arithmetic of a graph whose edges come in families.

The vertices (k, m) with the same k form *ring* k. The family (k, k2, a) joins each vertex (k, m)
to (k2, m + a), so the values at the far ends of its M edges are those of ring k2, shifted by a.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

import numpy as np

from .arrays import Array, Operator, Shape, sample
from .fourier import flat_index

Pair = tuple[Array, Array]  # for the first ends, and for the second ends, of a family's edges


class Families:
    """A list of families, and the ways between values on the vertices and values on the edges.

    Values on the vertices are arrays of shape (K, *shape), and vertex (k, m) has the number kM + m.
    Values on the edges, such as weights, are arrays with a row for each family. Entry m of the row
    of (k, k2, a) belongs to the edge from (k, m) to (k2, m + a). The list may give an edge more
    than once, as (k, k, a) and (k, k, -a) do.

    Attributes
    ----------
    distinct : integer array
        The positions in the list of those families that do not repeat an earlier one.
    self_reverse : boolean array
        True for a family that lists each of its own edges twice, as (k, k, M/2) does.
    """

    def __init__(self, K: int, shape: Shape, families: Array) -> None:
        self.K, self.shape, self.M = K, shape, math.prod(shape)
        self.families = families
        k, k2, a = families[:, 0], families[:, 1], families[:, 2:]
        # Each family gets a number as it is listed, and one as seen from its other end.
        self._forwards = self._number(k, k2, a)
        self._backwards = self._number(k2, k, -a)
        self.self_reverse = self._forwards == self._backwards
        either = np.minimum(self._forwards, self._backwards)
        self.distinct = np.sort(np.unique(either, return_index=True)[1])

    @cached_property
    def counts(self) -> Array:
        """counts[k, k2, a] says how often the edge from (k, m) to (k2, m + a) is listed."""
        numbers = np.concatenate([self._forwards, self._backwards])
        counts = np.bincount(numbers, minlength=self.K * self.K * self.M)
        return counts.reshape(self.K, self.K, *self.shape)

    def ends(self, values: Array, rows: Array | None = None) -> Iterator[Pair]:
        """For each family, or those in `rows`: the vertex values at the two ends of its edges."""
        return self._windows(self._twice_round(values.reshape(self.K, *self.shape)), rows)

    def neighbours(self, values: Array) -> Iterator[tuple[int, Array]]:
        """For each family, and then for each one backwards: its first ring, and the far values.

        Leading axes of `values`, if any, hold several vectors.
        """
        twice_round = self._twice_round(values)
        return ((k, twice_round[..., *window]) for k, window in self._slices_both_ways)

    def both_ways(self, weights: Array) -> Iterator[Array]:
        """The weights in the order of `neighbours`. Backwards, a weight is conjugated."""
        yield from weights
        for w, a in zip(weights, self.families[:, 2:].tolist(), strict=True):
            yield np.roll(w, a, tuple(range(w.ndim))).conj()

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

    @cached_property
    def sampled_edges(self) -> tuple[Array, Array, Array]:
        """The flat positions of some edges, spread evenly, and their `endpoints`."""
        positions = sample(len(self.families) * self.M)
        return positions, *self.endpoints(positions)

    def weights_between(self, weights: Array, i: Array, j: Array) -> Array:
        """w_ij for adjacent vertices i and j: its mean with conj(w_ji), if both ways are listed."""
        k, m = np.divmod(i, self.M)
        k2, m2 = np.divmod(j, self.M)
        a = self._coordinates(m2) - self._coordinates(m)
        row = np.full(self.counts.size, -1)
        row[self._forwards] = np.arange(len(self.families))
        from_i, from_j = row[self._number(k, k2, a)], row[self._number(k2, k, -a)]
        weights = weights.reshape(-1, self.M)
        both = weights[from_i, m] * (from_i >= 0) + weights[from_j, m2].conj() * (from_j >= 0)
        return both / (1 + ((from_i >= 0) & (from_j >= 0)))

    def average_repeats(self, weights: Array) -> None:
        """Give each edge that is listed more than once the mean of its weights, in place."""
        axes = tuple(range(len(self.shape)))
        counts = self.counts.ravel()[self._forwards]
        for row in self.distinct[counts[self.distinct] > 1]:
            a = self.families[row, 2:]
            same = np.flatnonzero(self._forwards == self._forwards[row])
            opposite = np.flatnonzero(self._backwards == self._forwards[row])
            copies = [weights[each] for each in same]
            copies += [np.roll(weights[each], -a, axes).conj() for each in opposite]
            weights[same] = reduce(np.add, copies) * (1 / len(copies))
            weights[opposite] = np.roll(weights[row], a, axes).conj()

    def _windows(self, twice_round: Array, rows: Array | None) -> Iterator[Pair]:
        """In an array that runs twice round each ring, a shift is a slice and copies nothing."""
        unshifted = list(twice_round[:, *map(slice, self.shape)])
        for row in range(len(self.families)) if rows is None else rows:
            k, window = self._slices_both_ways[row]
            yield unshifted[k], twice_round[window]

    def _twice_round(self, values: Array) -> Array:
        for axis in range(-len(self.shape), 0):
            values = np.concatenate([values, values], axis)
        return values

    @cached_property
    def _slices_both_ways(self) -> list[tuple[int, tuple[int | slice, ...]]]:
        rings, a = self.families[:, :2], self.families[:, 2:]
        rings, a = np.vstack([rings, rings[:, ::-1]]), np.vstack([a, -a % self.shape])
        listed = zip(rings.tolist(), a.tolist(), (a + self.shape).tolist(), strict=True)
        return [(k, (k2, *map(slice, start, stop))) for (k, k2), start, stop in listed]

    def _number(self, k: Array, k2: Array, a: Array) -> Array:
        return (k * self.K + k2) * self.M + flat_index(a, self.shape)

    def _coordinates(self, m: Array) -> Array:
        return np.column_stack(np.unravel_index(m, self.shape))


def for_each_edge(formula: Operator, triples: Array) -> Array:
    """Apply a linear formula in b[0], b[1] and b[2] to the three intensities b of every edge.

    It is one product with the formula's coefficients. Keeping their real and imaginary parts apart
    spares us a complex copy of all the data.
    """
    coefficients = formula(np.eye(3))
    parts = np.moveaxis(triples, 1, -1) @ np.column_stack([coefficients.real, coefficients.imag])
    return parts.view(complex)[..., 0]  # each pair (real, imaginary) becomes one number
