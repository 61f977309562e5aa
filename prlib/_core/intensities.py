"""Checks on the data b that a solver is given: its shape, and its missing entries."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Shape
from .checks import as_array


def as_intensities(b: ArrayLike, n_masks: int, shape: Shape) -> tuple[Array, Array | None]:
    """The intensities, and True where a masked array marks one as missing (None if none is).

    A missing intensity is set to 0, so whatever was stored there has no effect.
    """
    if isinstance(b, list | tuple) and any(map(np.ma.is_masked, b)):
        b = np.ma.asarray(b)  # a list of masked spectra: np.asarray would drop their marks
    missing = np.array(np.ma.asarray(b).mask) if np.ma.is_masked(b) else None
    advice = " If those intensities are missing, pass np.ma.masked_invalid(b) to reconstruct."
    filled = b if missing is None else np.ma.filled(b, 0)
    values = as_array(filled, "b", (1, 2, 3), real=True, if_nan=advice)
    if values.shape != (wanted := (n_masks, *shape)):
        raise ValueError(
            f"b must have shape {wanted}, one spectrum for each mask; got {values.shape}."
            + _shape_advice(values.shape, wanted)
        )
    if missing is not None and missing.all():
        raise ValueError("every entry of b is masked. In a masked array, True means missing")
    return np.ascontiguousarray(values), missing


def refuse_missing(missing: Array | None, who: str) -> None:
    if missing is not None:
        raise ValueError(
            f"b has masked (missing) entries, and {who} needs every intensity. Use reconstruct, "
            "or wirtinger_flow for masks that are not a design, to recover a signal from the rest"
        )


def _shape_advice(found: Shape, wanted: Shape) -> str:
    """How to rearrange b, if its spectra are on the last axis, zero-padded, or transposed."""
    if len(found) != len(wanted):
        return ""
    for moved, (count, *sides) in ((False, found), (True, (found[-1], *found[:-1]))):
        if count != wanted[0]:
            continue
        b = "np.moveaxis(b, -1, 0)" if moved else "b"
        advice = " The masks seem to run along its last axis." if moved else ""
        steps, rests = np.divmod(sides, wanted[1:])
        if not rests.any() and (steps > 1).any():
            every = ", ".join(f"::{step}" if step > 1 else ":" for step in steps)
            return (
                f"{advice} If the signal was padded with zeros before the FFT, and the zero "
                f"frequency comes first, pass {b}[:, {every}]."
            )
        if not rests.any():
            return f"{advice} Pass {b}."
        if tuple(sides[::-1]) == wanted[1:]:
            return f"{advice} Its rows and columns seem to be exchanged: pass {b}.swapaxes(1, 2)."
        if (steps > 0).all():
            return (
                f"{advice} Spectra of a zero-padded signal can be used only if each side is a "
                "whole multiple of the signal's."
            )
    return ""
