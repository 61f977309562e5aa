"""`error_bound`: how far an estimate can be from any signal that explains the data.

We use the notation of fitting/eigenvector.py, but the roles change. The estimate û has the
coefficients z, and we build Y from those, so that Y û = 0. Any other signal u has the coefficients
y, and ‖y‖ = ‖u‖. Let δ be the difference between the two signals' intensities. By the triangle
inequality, ‖δ‖ is at most the estimate's residual plus the norm of the noise. It remains to bound
u - û by ‖δ‖.

1. **The edges.** Put Δ_ij = conj(y_i) y_j - conj(z_i) z_j, and Δ_i = Δ_ii. A vertex gives δ the
   entry Δ_i, and an edge gives it the three entries Δ_i + Δ_j + 2 Re(ω^(-r) Δ_ij). So

       u* Y u = Σ |y_i z_j - y_j z_i|² = Σ ( |Δ_ij|² - Δ_i Δ_j ),
       ‖δ‖²   = Σ ( 6 |Δ_ij|² + 3 (Δ_i + Δ_j)² ) + ‖Δ‖².

   The sums run over the edges, as often as each is measured, and Δ is the vector of the Δ_i. Write
   E = Σ |Δ_ij|² and Σ Δ_i Δ_j = -s ‖Δ‖² / 2, and let d be the least degree. Then

       u* Y u = E + s ‖Δ‖² / 2,   and   ‖δ‖² ≥ 6 E + (1 + 3 max(d - s, 0)) ‖Δ‖².

   So u* Y u ≤ C ‖δ‖² for C = max(1/6, s / (2 + 6 max(d - s, 0))). This grows with s, and the
   largest possible s is minus the lowest eigenvalue of the adjacency matrix N.

2. **The part of u that is orthogonal to û.** Call it v. Then λ₂ ‖v‖² ≤ u* Y u ≤ C ‖δ‖².

3. **The part along û.** Its squared length is ‖u‖² - ‖v‖², and ‖u‖² - ‖û‖² = Σ Δ_i. The terms of
   ‖δ‖² without Δ_ij are Δᵀ Q Δ, for Q = I + 3 (D + N) with the degrees in the diagonal matrix D.
   By Cauchy-Schwarz, |Σ Δ_i| ≤ sqrt(1ᵀ Q⁻¹ 1) ‖δ‖, where 1 is the vector of ones.

With the best global phase, ‖u - û‖² is ‖v‖² plus the square of the change in length along û, and we
have bounded both. Last, we undo the scaling of u, and divide by the least length that the other
signal can have. Nothing is assumed of the noise but its norm, nor of how the estimate was found.
"""

import math
import sys
import warnings
from itertools import repeat

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh, norm

from ..._core import progress
from ..._core.arrays import FFT_ROUNDING, Array, fixed_complex, power, unit_of
from ..._core.checks import as_number, as_signal
from ..._core.graph import Graph
from ..._core.lanczos import MAX_STEPS, all_above, lowest_eigenpair
from ..._core.masked_dft import MaskedDFT
from ...paper.design import MaskDesign
from ...paper.measurement import as_design_data, measure
from ..fitting.eigenvector import matrix_beside
from ..fitting.objective import Objective

_LARGEST_DENSE = 256  # up to this M, the whole matrix takes less time than the Lanczos method
_MARGIN = 0.05  # we confirm a value this much below the Lanczos estimate of λ₂
_RISK = 1e-12  # the share of random starts for which that confirmation could be wrong


@progress.shown("error_bound")
def error_bound(
    x: ArrayLike, b: ArrayLike, design: MaskDesign, *, noise_norm: float = 0.0
) -> float:
    """A proved bound on the relative error of the estimate x, found without knowing the truth.

    It bounds ``relative_error(x, other)`` for every signal `other` whose intensities lie within the
    Euclidean distance `noise_norm` of b. It holds for the worst noise of that size, so under random
    noise it is far above the true error: about 30 times on 8 masks, and more on many. The paper
    leaves such a bound open.

    The proof needs a lower bound on an eigenvalue λ₂. Up to M = 256, we compute λ₂ from the whole
    matrix. Above that, we confirm 95% of its Lanczos estimate by a test with a pseudo-random
    vector. Fewer than one random vector in 10¹² would let a wrong value pass. The proof is for
    exact arithmetic, and our allowance for rounding is tested but not proved.

    Parameters
    ----------
    x : array of shape `design.shape`
        An estimate from any solver, such as `result.x`.
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them.
    design : MaskDesign
    noise_norm : float
        The most that ‖b - true intensities‖ can be. For independent Gaussian noise of variance σ²,
        ``σ * (sqrt(b.size) + 5)`` is too small in fewer than one case in 100,000. If b visibly
        holds more noise than this, you get a warning and the bound `inf`.

    Returns
    -------
    float
        The bound, or `inf` if nothing is proved. That need not mean that the estimate is poor.

    Examples
    --------
    >>> from prlib import compact_design, reconstruct, relative_error
    >>> truth, design = np.arange(64.0), compact_design(64, rng=0)
    >>> b = measure(truth, design).round()  # no intensity is off by more than 0.5
    >>> x = reconstruct(b, design).x
    >>> relative_error(x, truth) < error_bound(x, b, design, noise_norm=0.5 * b.size**0.5) < 1e-4
    True
    """
    b = as_design_data(b, design, "error_bound")
    x, noise_norm = as_signal(x, design.shape), as_number(noise_norm, "noise_norm")
    dft, graph = MaskedDFT(design.vertex_masks), design.graph
    if dft.unlit.any() or not (x.any() and len(design.families)):
        return math.inf
    delta, u = _largest_difference(x, b, design, noise_norm), dft.from_signal(x)
    unit = unit_of(u)  # in this unit, no square overflows
    u, delta = u / unit, delta / unit / unit
    if delta == math.inf or (second := _second_eigenvalue(u, dft, graph)) <= 0:
        return math.inf

    s, d = -graph.multi_adjacency.eigenvalues()[0], graph.multi_degrees
    C = float(max(1 / 6, s / (2 + 6 * max(d.min() - s, 0))))  # step 1
    across = C * delta * delta / second  # step 2: at least ‖v‖²
    ones = np.ones(design.vertex_masks.shape)
    change = math.sqrt(graph.multi_adjacency.solve(1 / 3 + d, ones).sum() / 3) * delta  # step 3
    length = float(norm(u.ravel()))
    if (least := length**2 - change - across) <= 0:
        return math.inf
    along = (change + across) / (length + math.sqrt(least))  # length - sqrt(least), without loss

    # From u back to x. The worst error lies where the masks give the least light.
    distance = math.sqrt(across + along**2) * dft.scaling.max()
    shortest = math.sqrt(length**2 - change) * dft.scaling.min()
    return float(distance / max(shortest, norm((u * dft.scaling).ravel()) - distance))


def _largest_difference(x: Array, b: Array, design: MaskDesign, noise_norm: float) -> float:
    """An upper bound on ‖δ‖, a little sharper than the residual plus the noise.

    Every signal's intensities satisfy the edge sums of fitting/noise.py. So the part of b that
    breaks them is in both the residual and the noise, and cancels in δ. By Pythagoras, we drop it.
    """
    rounding = FFT_ROUNDING * float(norm(b.ravel())) + b.size * sys.float_info.min
    objective = Objective(b, design)
    common = max(math.sqrt(objective.constant) * objective.unit - rounding, 0)
    if noise_norm < common:
        warnings.warn(
            f"no signal's intensities lie within noise_norm={noise_norm:.3g} of b, so nothing is "
            f"proved. The part of the noise that b reveals has the norm {common:.3g}, and the "
            "whole is larger. For Gaussian noise, pass noise_norm=σ * (sqrt(b.size) + 5)",
            stacklevel=4,
        )
        return math.inf
    lengths = (float(norm((measure(x, design) - b).ravel())) + rounding, noise_norm)
    return sum(math.sqrt(max(size - common, 0)) * math.sqrt(size + common) for size in lengths)


def _second_eigenvalue(u: Array, dft: MaskedDFT, graph: Graph) -> float:
    """A number below λ₂ of the Y that belongs to u. It may be negative."""
    top = 2 * graph.neighbour_sums(power(dft.forward(u))).max()  # no eigenvalue of Y is larger
    Y, rounding = matrix_beside(u, dft, graph, repeat(1.0), top), FFT_ROUNDING * top
    if u.size <= _LARGEST_DENSE:
        columns = [Y(e.reshape(u.shape)).ravel() for e in np.eye(u.size)]
        return float(eigvalsh(columns)[0] - rounding)
    progress.report("estimating λ₂")
    estimate = lowest_eigenpair(Y, fixed_complex(u.shape), _MARGIN / 2, MAX_STEPS).value
    level = (1 - _MARGIN) * estimate
    progress.report("confirming λ₂")
    # The estimate comes from above, and may have overlooked a lower eigenvalue.
    for candidate in (level, level / 2, level / 8):
        if candidate > rounding and all_above(candidate, Y, u, _RISK, MAX_STEPS):
            return float(candidate - rounding)
    return 0.0
