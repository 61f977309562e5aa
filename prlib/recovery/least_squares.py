"""The last step of Section 4: from the coefficients of the kept vertices to the signal."""

from numpy.typing import ArrayLike

from .._checks import Array, as_array, as_instance
from .._fourier import unit_of
from ..design.mask_design import MaskDesign
from .frame import Frame
from .graph import as_kept
from .linear import solve_positive


def least_squares(y: ArrayLike, design: MaskDesign, keep: ArrayLike | None = None) -> Array:
    """The signal whose vertex coefficients fft(conj(D_k) x) best match y on the kept vertices.

    It runs conjugate gradients on the normal equations, at 2K FFTs a step. If the kept
    vectors do not span, the result is one of many equally good signals.
    """
    as_instance(design, "design", MaskDesign)
    y, keep = as_array(y, "y", (2, 3)), as_kept(keep, design)
    if y.shape != keep.shape:
        raise ValueError(f"y must have shape {keep.shape}, a value for each vertex; got {y.shape}")
    frame, unit = Frame(design.vertex_masks), unit_of(y)
    u, _ = solve_positive(
        lambda v: frame.synthesize(keep * frame.analyze(v)),
        frame.synthesize(keep * y / unit),
        rtol=1e-15,
        steps=500,
    )
    return frame.signal(u) * unit
