"""Gerchberg and Saxton's alternating projections, for any number of masks.

The true coefficients lie in two sets: those with the measured amplitudes, and those that some
signal has. Projecting onto each set in turn never increases the distance between them, but it can
stall before they meet.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._core import progress
from .._core.arrays import Seed, phase
from .._core.checks import as_integer, as_rng, as_signal
from ..paper.design import Masks
from .common import ROUNDING, BaselineResult, Data
from .diagnosis import diagnose
from .wirtinger_flow import descend

_STALLED = 1e-5  # a step this small beside the misfit would take 100,000 more to remove it
_CLOSE_ENOUGH = 1e-7  # this misfit counts as converged, even if the budget ends while it shrinks


@progress.shown("gerchberg_saxton")
def gerchberg_saxton(
    b: ArrayLike,
    masks: Masks,
    *,
    noise_var: float | None = None,
    iterations: int = 1000,
    start: ArrayLike | None = None,
    rng: Seed = 0,
    support: ArrayLike | None = None,
) -> BaselineResult:
    """Impose the measured amplitudes, return to the nearest signal, and repeat.

    This classical method is not in the paper. With few masks it often stalls, and says so.

    Parameters
    ----------
    b : array of shape (n_masks, *shape)
        The intensities. In a masked array, the masked ones count as missing.
    masks : array of the same shape, or MaskDesign
    noise_var : float, optional
        The variance of the noise. It serves only to judge the outcome.
    iterations : int
        The most pairs of projections to make.
    start : array of shape `shape`, optional
        The first guess. The default is a random signal.
    rng : int or numpy.random.Generator
        The seed of that random signal.
    support : boolean array of shape `shape`, optional
        True where the signal may be nonzero. Elsewhere the estimate is 0, and needs no light.

    Returns
    -------
    BaselineResult

    Examples
    --------
    >>> from prlib import gaussian_masks, measure
    >>> masks = gaussian_masks(16, 8, rng=0)
    >>> gerchberg_saxton(measure(np.arange(16), masks), masks).success
    True
    """
    iterations = as_integer(iterations, "iterations")
    rng = as_rng(rng)
    data = Data(b, masks, noise_var, support=support)
    if start is None:
        start = rng.standard_normal((*data.dft.shape, 2)) @ [1, 1j]
    u = data.dft.from_signal(as_signal(start, data.dft.shape, "start"))
    if data.settled:
        return data.result(data.settled)

    amplitudes = np.sqrt(np.maximum(data.b, 0))
    y = data.dft.forward(u)
    history: list[float] = []
    converged = False
    while not converged and len(history) < iterations:
        previous = u
        if data.missing is not None:
            np.copyto(amplitudes, np.abs(y), where=data.missing)  # nothing to impose there
        u = data.dft.adjoint(amplitudes * phase(y))
        y = data.dft.forward(u)
        history.append(float(np.linalg.norm(data.residual(y))) / data.norm)
        progress.report(f"step {len(history)} of at most {iterations}, misfit {history[-1]:.2g}")
        negligible = max(_STALLED * history[-1], ROUNDING) * np.linalg.norm(u)
        converged = bool(np.linalg.norm(u - previous) <= negligible)
    converged = converged or history[-1] < _CLOSE_ENOUGH
    return data.result(diagnose(data, u, converged, descend), u, converged, history)
