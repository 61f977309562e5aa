"""JᵀJ, where J is the derivative of all the intensities with respect to the signal.

It is the Gauss-Newton matrix of the refinement and, divided by σ², the Fisher information. Change
the coefficients y by δ, and write q = conj(y) δ. Then p = |y|² changes by 2 Re q, and the weight
w_ij by conj(δ_i) y_j + conj(y_i) δ_j. Putting these into the sum of squares of objective.py gives

    (JᵀJ δ)_i = y_i [4 (1 + 3 d_i) Re q_i + Σ_j (12 Re q_j + 6 conj(q_j))] + 6 δ_i Σ_j p_j,

where j runs over the d_i measured edges at i. So a product with JᵀJ is a few FFTs.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from ..._core.arrays import TINY, Array, power
from ..._core.graph import Graph
from ..._core.masked_dft import MaskedDFT

_FLOOR = 1e-4  # of the mean diagonal: the preconditioner must not blow up among dark vertices


class GaussNewtonMatrix:
    """JᵀJ + damping at the coefficients y. It acts on changes of u (see MaskedDFT).

    If intensities are missing, `lost` takes y to their coefficients, and J has no rows for them.
    """

    def __init__(
        self,
        dft: MaskedDFT,
        graph: Graph,
        y: Array,
        damping: Array | float = 0,
        lost: csr_array | None = None,
    ) -> None:
        self._dft = dft
        self._lost = None if lost is None else (diags_array((lost @ y.ravel()).conj()) @ lost)
        self._lost_transposed = None if self._lost is None else self._lost.T
        self._graph = graph
        self._y, self._conjugate = y, y.conj()
        self._p = p = power(y)
        # A change of phase is resisted by the neighbours' intensity; one of modulus, also by p_i.
        self._radial = (4 * (1 + 3 * graph.multi_degrees)).astype(p.dtype)
        self._diagonal = (6 * np.maximum(graph.neighbour_sums(p), 0) + damping).astype(y.dtype)
        # Where few edges join evenly lit rings, the preconditioner costs more than it saves.
        speckle = p.max() < 2 * np.log(p.size) * p.mean()
        even = speckle and graph.K > 1 and graph.is_thin and self._diagonal.any()
        self._mean_inverse = 1 / float(self._diagonal.real.mean()) if even else None

    def __call__(self, change: Array) -> Array:
        delta = self._dft.forward(change)
        q = self._conjugate * delta
        own = self._radial * q.real
        q.real *= 12 + 6  # 12 Re q + 6 conj(q), in place
        q.imag *= -6
        product = self._graph.neighbour_sums(q)
        product.real += own
        product *= self._y
        product += self._diagonal * delta
        if self._lost is not None:  # a lost intensity |z|² would have changed by 2 Re(conj(z) δz)
            changes = 2 * (self._lost @ delta.reshape(-1, self._y.size).T).real
            product -= 2 * (self._lost_transposed @ changes).T.conj().reshape(delta.shape)
        return self._dft.adjoint(product)

    def precondition(self, gradient: Array) -> Array:
        """An approximate inverse, which treats each vertex as if its neighbours stood still."""
        if self._mean_inverse is not None:
            return gradient * self._mean_inverse
        inverse, inverse_radial = self._inverses
        r = self._dft.forward(gradient)
        return self._dft.adjoint(r * inverse - inverse_radial * (self._conjugate * r).real)

    @cached_property
    def _inverses(self) -> tuple[Array, Array]:
        p = self._p.astype(float)
        diagonal = self._diagonal.real + _FLOOR * self._radial * p.mean() + TINY
        radial = self._y * (self._radial / (diagonal * (diagonal + self._radial * p)))
        return (1 / diagonal).astype(self._y.dtype), radial.astype(self._y.dtype)
