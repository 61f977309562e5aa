"""One matrix, whose lowest eigenvector is the signal.

The signal x has a coefficient y_i = ⟨x, φ_i⟩ at each vertex i. We measure p_i = |y_i|², and
Equation 1 gives w_ij = conj(y_i) y_j on each edge. A trial signal u has coefficients z, which are
linear in u. (We rescale each entry of a signal by the light that it gets, as MaskedDFT does, so
that ‖z‖ = ‖u‖.) If u is a multiple of x, then y_i z_j = y_j z_i. So we add up how far that fails:

    u* Y u  =  Σ |y_i z_j - y_j z_i|²  =  Σ ( p_j |z_i|² + p_i |z_j|² - 2 Re(w_ij z_i conj(z_j)) ).

Both sums run over the edges. The first shows that the M × M matrix Y is positive semidefinite, and
that Y x = 0. The second shows that we can build Y from the intensities alone. Write λ₂ for its
second smallest eigenvalue.

**Recovery.** If λ₂ > 0, the lowest eigenvector of Y is a multiple of x, and ‖x‖² = Σ p_i. Nothing
is pruned, because a faint edge counts for little of its own accord.

**When is λ₂ > 0?** Suppose that Y u = 0. Among the vertices with y_i ≠ 0, the ratio z_i / y_i is
then the same at both ends of an edge, and so it is one number c on each connected component. If the
φ_i of one component span ℂ^M, then u = c x. On a design that `certify` accepts, every x ≠ 0 has
such a component: it vanishes at fewer than M vertices, and the graph survives their loss. On
thinner graphs we have no such theorem, but we can compute λ₂.

**PhaseLift is then exact.** It looks for a positive semidefinite matrix X whose intensities φ* X φ
are the measured ones, as those of x x* are. By the second sum, tr(Y X) is a fixed combination of
the intensities of X. So it equals x* Y x, which is 0. Write X = Σ v v*. Then Σ v* Y v = 0, and so
Y v = 0 for each v. If λ₂ > 0, that leaves only X = x x*, whatever PhaseLift minimizes.

We never form Y. A product with it is K FFTs, two shifts for each family, and K inverse FFTs.

References
----------
L. Demanet and V. Jugnon, "Convex recovery from interferometric measurements", IEEE Transactions on
Computational Imaging 3 (2017), arXiv:1307.6864. They recover a signal from the products on the
edges of a well-connected graph, and their error bound rests on the spectral gap of a Laplacian that
is weighted by the data. That idea is theirs. Here such a Laplacian is restricted to the
coefficients that a signal can have, and so the graph need not be well connected.
"""

from collections.abc import Iterable

import numpy as np

from ..._core.arrays import Array, Operator, inner, power
from ..._core.graph import Graph
from ..._core.masked_dft import MaskedDFT


def edge_matrix(
    dft: MaskedDFT, graph: Graph, p: Array, w: Iterable[Array], factors: Iterable[Array | float]
) -> Operator:
    """Y, as a function that multiplies by it, with each edge's term multiplied by a factor ≥ 0.

    Positive factors do not change the null space. `w` and `factors` list every edge in both
    directions, in the order of `graph.neighbours`.
    """
    diagonal, off_diagonal = np.zeros(p.shape, dft.dtype), []
    for (k, p_j), w_ij, factor in zip(graph.neighbours(p), w, factors, strict=False):
        diagonal[k] += factor * p_j
        off_diagonal.append((factor * w_ij).conj().astype(dft.dtype, copy=False))

    def Y(u: Array) -> Array:
        z = dft.forward(u)
        product = diagonal * z
        for (k, z_j), entries in zip(graph.neighbours(z), off_diagonal, strict=True):
            product[k] -= entries * z_j
        return dft.adjoint(product)

    return Y


def matrix_beside(
    u: Array, dft: MaskedDFT, graph: Graph, factors: Iterable[Array | float], lift: float
) -> Operator:
    """The Y of the signal u's own coefficients, with the eigenvalue of u lifted from 0 to `lift`.

    If `lift` is large enough, the smallest eigenvalue of this matrix is λ₂.
    """
    y = dft.forward(u)
    conjugates = y.conj()
    w = (conjugates[k] * y_j for k, y_j in graph.neighbours(y))
    Y, scale = edge_matrix(dft, graph, power(y), w, factors), lift / inner(u, u)
    return lambda v: Y(v) + scale * np.vdot(u, v) * u
