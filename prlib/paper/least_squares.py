"""The last step: from the coefficients at the kept vertices to the signal.

Let Φ* be the matrix that takes x to its coefficients at the kept vertices. The least-squares
estimate solves the normal equations Φ Φ* x = Φ y. A product with Φ* or Φ is K FFTs, so conjugate
gradients solve them without ever forming a matrix.

They converge sooner if every entry of the signal is lit equally. So we solve for u, which is x with
entry t multiplied by sqrt(M Σ_k |D_k[t]|²), and undo that at the end.
"""

from numpy.typing import ArrayLike

from .._core.arrays import Array, unit_of
from .._core.checks import as_array, require_type
from .._core.graph_checks import as_kept
from .._core.linalg import conjugate_gradients
from .._core.masked_dft import MaskedDFT
from .design import MaskDesign

_TOLERANCE = 1e-15  # the rounding error of floating point
_MAX_STEPS = 500  # tens are usual; many more mean that the kept vectors barely span


def least_squares(y: ArrayLike, design: MaskDesign, keep: ArrayLike | None = None) -> Array:
    """The least-squares estimate of the signal, which follows Algorithm 3 in Section 4.

    Parameters
    ----------
    y : array of shape (K, *shape)
        Estimates of the coefficients ``fft(conj(D_k) * x)``.
    design : MaskDesign
    keep : boolean array of shape (K, *shape), optional
        The vertices to use. The default is all of them.

    Returns
    -------
    complex array of shape `design.shape`
        The signal whose coefficients are closest to y at the kept vertices. If their vectors do
        not span, it is one of many equally good signals.

    Examples
    --------
    >>> least_squares([[3, -1]], MaskDesign([[1, 1]], [1])).real.round(9)
    array([1., 2.])
    """
    require_type(design, "design", MaskDesign)
    y = as_array(y, "y", (2, 3))
    keep = as_kept(keep, design.vertex_masks.shape)
    if y.shape != keep.shape:
        raise ValueError(f"y must have shape {keep.shape}, a value for each vertex; got {y.shape}")

    Phi = MaskedDFT(design.vertex_masks)  # `forward` is Φ*, acting on u, and `adjoint` is Φ
    unit = unit_of(y)  # about the largest |y|: in this unit, no square overflows

    def normal_matrix(v: Array) -> Array:
        return Phi.adjoint(keep * Phi.forward(v))

    u, _ = conjugate_gradients(normal_matrix, Phi.adjoint(keep * y / unit), _TOLERANCE, _MAX_STEPS)
    return Phi.to_signal(u) * unit
