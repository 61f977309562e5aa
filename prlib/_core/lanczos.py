"""The low end of a Hermitian matrix's spectrum, by the Lanczos method.

From a start g, each step takes one product with the matrix A and adds one vector to an orthonormal
basis of g, Ag, A²g, … In that basis A is a small tridiagonal matrix T, whose extreme eigenvalues
soon approach those of A. We do not use SciPy's `eigsh` here, because we must stop at the first
step that is good enough, and `all_above` needs T itself.
"""

import hashlib
import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .arrays import Array, Operator, fixed_complex, inner

MAX_STEPS = 5000  # enough for a gap that is a hundred-thousandth of the matrix's norm
_FIRST_LOOK = 12  # steps. A look at T costs about half as much as a cheap step.
_BASIS_BYTES = 2**28  # when the basis has grown this large, we start again from its best vector


class Eigenpair(NamedTuple):
    value: float
    vector: Array
    converged: bool


def lanczos(A: Operator, start: Array) -> Iterator[tuple[Array, float, float]]:
    """Each basis vector, with its diagonal entry of T and the entry that links it to the next."""
    following, v, link = start, start * 0, math.sqrt(inner(start, start))
    while link > 0:
        previous, v = v, following * (1 / link)
        following = A(v) - link * previous
        diagonal = inner(v, following)
        following -= diagonal * v
        link = math.sqrt(inner(following, following))
        yield v, diagonal, link


def lowest_eigenpair(A: Operator, start: Array, tolerance: float, steps: int) -> Eigenpair:
    """Go on until ‖Av - λv‖ is `tolerance` times |λ|, or times the distance to the next eigenvalue.

    In the second case, `tolerance` is about the error of v.
    """
    basis, T, largest = [], np.empty((2, steps)), 0.0
    room = min(steps, max(_BASIS_BYTES // start.nbytes, _FIRST_LOOK))
    for count, (v, *entries) in enumerate(islice(lanczos(A, start), room), 1):
        basis.append(v)
        T[:, count - 1], largest = entries, max(largest, *entries)
        if (count < _FIRST_LOOK or count % (2 + count // 32)) and count < room and entries[1]:
            continue  # the longer the run, the less often we look
        values, vectors = eigh_tridiagonal(
            T[0, :count], T[1, : count - 1], select="i", select_range=(0, min(count - 1, 1))
        )
        goal = tolerance * max(values[-1] - values[0], abs(values[0]))
        residual = abs(entries[1] * vectors[-1, 0])
        if converged := residual <= max(goal, 8 * np.finfo(v.dtype).eps * largest):
            break
    vector = np.zeros_like(start)
    for weight, v in zip(vectors[:, 0].tolist(), basis, strict=True):
        vector += weight * v
    basis.clear()
    if converged or steps <= count:
        return Eigenpair(values[0], vector / math.sqrt(inner(vector, vector)), bool(converged))
    return lowest_eigenpair(A, vector, tolerance, steps - count)


def all_above(level: float, A: Operator, source: Array, risk: float, steps: int) -> bool:
    """Whether we can show that every eigenvalue of A exceeds `level`.

    Take a random complex start g of length 1. The next basis vector is p(A) g, for a polynomial p
    whose roots are the eigenvalues of T. If they all exceed `level`, then |p(λ)| ≥ |p(level)| for
    every λ ≤ level. The basis vector has length 1, so g has a component of at most c = 1/|p(level)|
    along any eigenvector with such a λ. With n entries, that has a probability below n c². We
    answer yes once this is below `risk`.

    The start must have nothing to do with A, and a fixed one could have served to build A. So its
    seed is a hash of `source`, the vector that A was built from.
    """
    seed = int.from_bytes(hashlib.sha256(source.tobytes()).digest())
    start = fixed_complex(source.shape, seed).astype(source.dtype)
    component, pivot, last_link = 1.0, 1.0, 0.0
    for _, diagonal, link in islice(lanczos(A, start), steps):
        pivot = diagonal - level - last_link**2 / pivot  # of Gaussian elimination on T - level
        if pivot <= 0:
            return False
        component, last_link = component * link / pivot, link
        if start.size * component * component < risk:
            return True
    return False
