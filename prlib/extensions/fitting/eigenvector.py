"""One matrix, whose lowest eigenvector is the signal.

Let y be the signal's coefficients at the vertices. We measure p_i = |y_i|², and Equation 1 gives
w_ij = conj(y_i) y_j on each edge. A trial signal u has coefficients z of its own. If u is a multiple
of the signal, then y_i z_j = y_j z_i on every edge. So we add up how far that fails:

    u* Y u  =  Σ |y_i z_j - y_j z_i|²  =  Σ ( p_j |z_i|² + p_i |z_j|² - 2 Re(w_ij z_i conj(z_j)) ).

Both sums run over the edges. The first shows that the M × M matrix Y is positive semidefinite, and
that it takes the signal to 0. The second shows that we can build Y from the intensities alone.
Write λ₂ for its second smallest eigenvalue.

**Recovery.** If λ₂ > 0, the lowest eigenvector of Y is the signal, and Σ p_i gives its length.
Nothing is pruned, because a faint edge counts for little of its own accord.

**When is λ₂ > 0?** Suppose that Y u = 0. Among the vertices with y_i ≠ 0, the ratio z_i / y_i is
then the same at both ends of an edge, and so it is one number c on each connected component. If the
vectors of one component span, u is c times the signal. On a certified design, every signal but 0
has such a component. On thinner graphs we have no such theorem, but we can compute λ₂.

**PhaseLift is then exact.** Let X be a positive semidefinite matrix that has the signal's
intensities. In the second sum, |z_i|², |z_j|² and z_i conj(z_j) are linear in the intensities of
u u*. So tr(Y X) depends only on the intensities of X, and it is 0, as it is for the signal. Every
column of X then lies in the null space of Y. If λ₂ > 0, this leaves only the signal's own matrix.

We never form Y. A product with it is K FFTs, a shift for each family, and K inverse FFTs. And we
work with u in the scaling of MaskedDFT, or else the dimly lit entries would look like null vectors.

References
----------
L. Demanet and V. Jugnon, "Convex recovery from interferometric measurements", IEEE Transactions on
Computational Imaging 3 (2017), arXiv:1307.6864. They recover a signal from the products on a graph's
edges, and bound the error by the spectral gap of a Laplacian that is weighted by the data. That idea
is theirs. We restrict such a Laplacian to the coefficients that a signal can have, and so the graph
need not be well connected.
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
