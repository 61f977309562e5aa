"""The least error that the noise allows.

With Gaussian noise of variance σ², no unbiased estimate has a mean squared error below
σ² trace (JᵀJ)⁺, where J is the derivative of the intensities with respect to the signal. The
pseudo-inverse leaves out the global phase. We call sqrt(trace (JᵀJ)⁺) / ‖x‖ the *noise gain*.
"""

import math

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from ..._core import progress
from ..._core.arrays import Array, Operator, fixed_random, inner, unit_of
from ..._core.checks import as_integer, as_number, as_signal, require_memory
from ..._core.linalg import conjugate_gradients
from ..._core.masked_dft import MaskedDFT
from ...paper.design import MaskDesign, Masks, as_masks
from ..fitting.gauss_newton import GaussNewtonMatrix

_LARGEST_EXACT = 1024  # the exact trace needs a dense 2M × 2M matrix
_PROBES = 16  # enough for the estimate to be within a few percent
_PROBE_TOLERANCE, _PROBE_STEPS = 1e-5, 1000  # a solve that needs more counts as singular
_SINGULAR = 1e-12  # an eigenvalue this small, beside a typical one, is rounding error
_BATCH = 32  # columns of the dense matrix built at once, to bound the memory


@progress.shown("cramer_rao_bound")
def cramer_rao_bound(
    x: ArrayLike, masks: Masks, noise_var: float, *, probes: int | None = None
) -> float:
    """The root-mean-square relative error below which no unbiased estimator can get.

    The paper has no such bound. The error and the Gaussian noise are those of Section 4.

    Parameters
    ----------
    x : array of one or two dimensions
        The true signal. It counts as complex, even if it is real.
    masks : MaskDesign, or array of shape (n_masks, *x.shape)
    noise_var : float
        The variance σ² of the noise on each intensity.
    probes : int, optional
        Estimate the bound from this many random probes, which is quicker and repeatable. The
        default is the exact value up to M = 1024, and 16 probes above that.

    Returns
    -------
    float
        The bound. It is infinite, even without noise, where the intensities leave some change of
        x free besides the global phase.

    Examples
    --------
    >>> round(cramer_rao_bound([2.0], [[1.0]], noise_var=1), 6)
    0.125
    >>> cramer_rao_bound([1, 2j, 3], [[1, 1, 1]], noise_var=0)  # 3 intensities, 5 real unknowns
    inf
    """
    sigma = math.sqrt(as_number(noise_var, "noise_var"))
    probes = None if probes is None else as_integer(probes, "probes")
    D = masks.vertex_masks if isinstance(masks, MaskDesign) else as_masks(masks)
    require_memory(128 * D.size, f"masks of shape {D.shape}", "Pass a MaskDesign.")
    dft = MaskedDFT(D)
    u = dft.from_signal(as_signal(x, dft.shape))
    if dft.unlit.any():
        return math.inf
    unit = unit_of(u)
    probes = probes or (None if u.size <= _LARGEST_EXACT else _PROBES)
    if isinstance(masks, MaskDesign):
        matrix = GaussNewtonMatrix(dft, masks.graph, dft.forward(u / unit))
        gain = noise_gain(matrix, matrix.precondition, dft, u / unit, probes)
    else:
        gain = noise_gain_of_masks(dft, u / unit, probes)
    return math.inf if math.isinf(gain) else gain * (sigma / unit) / unit


def noise_gain_of_masks(
    dft: MaskedDFT, u: Array, probes: int | None, missing: Array | None = None
) -> float:
    """The noise gain at u, where `dft` holds all the masks, whatever their structure."""
    y = dft.forward(u) if missing is None else dft.forward(u) * ~missing

    def matrix(change: Array) -> Array:
        return dft.adjoint(4 * y * (y.conj() * dft.forward(change)).real)

    return noise_gain(matrix, None, dft, u, probes)


def noise_gain(
    matrix: Operator, precondition: Operator | None, dft: MaskedDFT, u: Array, probes: int | None
) -> float:
    """The noise gain at u, from JᵀJ. With `probes`, its trace is Hutchinson's estimate.

    Entries that no mask lights are taken as known to be zero.
    """
    x = u * dft.scaling
    size = math.sqrt(inner(x, x))
    if size == 0:
        return math.inf
    global_phase = 1j * x / size  # the direction in which x changes with it

    def project(z: Array) -> Array:
        """Take out the global phase, and pass from errors in x to errors in u."""
        along = np.tensordot(z, global_phase.conj(), x.ndim).real
        return (z - np.multiply.outer(along, global_phase)) * dft.scaling

    if probes is None:
        return math.sqrt(_exact_trace(matrix, project, u, ~dft.unlit)) / size
    trace = 0.0
    for seed in range(probes):
        progress.report(f"estimating the error, probe {seed + 1} of {probes}")
        signs = np.sign(fixed_random((2, *u.shape), seed))
        z = project(signs[0] + 1j * signs[1])
        v, solved = conjugate_gradients(matrix, z, _PROBE_TOLERANCE, _PROBE_STEPS, precondition)
        # Rounding can make a free direction look solvable. The matrix then all but annihilates v.
        if not solved or inner(z, v) * inner(z, z) < _SINGULAR * inner(v, v) * inner(z, matrix(z)):
            return math.inf
        trace += inner(z, v) / probes
    return math.sqrt(trace) / size


def _exact_trace(matrix: Operator, project: Operator, u: Array, lit: Array) -> float:
    unknown = np.flatnonzero(lit.repeat(2))  # among the real and imaginary parts
    n = len(unknown)

    def dense(operator: Operator) -> Array:
        basis = np.eye(2 * u.size)[unknown].view(complex).reshape(n, *u.shape)
        parts = [operator(part) for part in np.array_split(basis, math.ceil(n / _BATCH))]
        return np.concatenate(parts).reshape(n, -1).view(float)[:, unknown]

    information = dense(matrix)
    mean = np.trace(information) / n
    null = (1j * u[lit]).view(float) / math.sqrt(inner(u, u))
    information += mean * np.outer(null, null)  # fills the null space, which `project` avoids
    try:
        factor = np.linalg.cholesky(information)
    except np.linalg.LinAlgError:
        return math.inf
    if np.diag(factor).min() ** 2 < _SINGULAR * mean:
        return math.inf
    return float(np.sum(scipy.linalg.solve_triangular(factor, dense(project).T, lower=True) ** 2))
