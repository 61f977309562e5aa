"""Reading what a student's function returned, in whichever container it came."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from numbers import Number
from typing import Any

import numpy as np
from scipy.sparse import issparse

from .._core.arrays import Array

Value = Array | set[Any]

_MOST_ITEMS = 100_000  # in one list or row; it stops an endless generator


class UnreadableError(Exception):
    """What was returned cannot be compared with the right answer. The message says why."""


def read(returned: Any, right: Any) -> Value:
    """What was returned, as a set if the right answer is one, and otherwise as a complex array."""
    if returned is None:
        raise UnreadableError("It returned None. Is `return` missing?")
    if isinstance(right, set):
        return _as_set(_as_tuples(returned))
    if isinstance(returned, set | frozenset) and np.ndim(right):
        raise UnreadableError("It returned a set, which has no order. Return a list or an array.")
    try:
        array = np.array(_as_tuples(returned), complex)
    except ValueError:
        raise UnreadableError("The rows of your answer have different lengths.") from None
    # A single row or column counts as a vector, and a single entry as a number.
    return array.squeeze() if array.squeeze().shape == np.shape(right) else array


def _as_tuples(value: Any) -> Any:
    """The same numbers, with a tuple in place of every container."""
    if issparse(value):
        value = value.toarray()
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, Number):
        return value
    if isinstance(value, Mapping) and not isinstance(value, Set):  # networkx's G.nodes is both
        if set(value) != set(range(len(value))):
            raise UnreadableError("Your answer is a dict whose keys are not 0, 1, 2 and so on.")
        value = [value[key] for key in range(len(value))]
    if isinstance(value, str) or not isinstance(value, Iterable):
        kind = "None" if value is None else f"a value of type {type(value).__name__}"
        raise UnreadableError(f"Your answer has {kind} where there should be numbers.")
    items = list(islice(value, _MOST_ITEMS + 1))
    if len(items) > _MOST_ITEMS:
        raise UnreadableError(f"Your answer has over {_MOST_ITEMS:,} entries, or never ends.")
    return tuple(map(_as_tuples, items))


def _as_set(items: Any) -> set[Any]:
    if not isinstance(items, tuple):
        raise UnreadableError("Your answer is a single number, but it should be a set.")
    if items and all(isinstance(item, bool) for item in items):
        raise UnreadableError("Return the numbers of the True entries. np.flatnonzero finds them.")
    if len(set(items)) < len(items):
        raise UnreadableError("Your answer repeats an element. A set holds each element once.")
    return set(items)
