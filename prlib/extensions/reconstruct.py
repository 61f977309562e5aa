"""`reconstruct`: the paper's idea, made exact for every signal and efficient under noise."""

from time import perf_counter

from numpy.typing import ArrayLike

from .._core import progress
from .._core.checks import require_type
from .._core.intensities import as_intensities
from .._core.result import Result
from ..paper.design import MaskDesign
from .faults.confirmation import find_slip
from .faults.screening import Screened, screen
from .faults.search import fit_the_good_data
from .judging.conclusion import Finding, conclude
from .judging.diagnosis import unsolvable


@progress.shown("reconstruct")
def reconstruct(b: ArrayLike, design: MaskDesign) -> Result:
    """Recover a signal, up to a global phase, from the power spectra of a design's masks.

    On a well-connected graph, it starts with Equation 1 and the propagation of Section 2, along
    the strongest edges. Where that cannot be trusted, as with noise on the 8 masks of
    `compact_design`, it starts from the eigenvector of `eigenvector_recovery`. It then refines the
    estimate by least squares on all the intensities. There is nothing to tune: the noise is read
    from the data.

    Bad pixels, saturated intensities and single outliers are found from the data, and left out.
    If the data do not fit, it tries the usual slips, such as a background, and names one that
    explains them.

    Parameters
    ----------
    b : array of shape (design.n_masks, *design.shape)
        The intensities, as `measure` gives them. In a masked array (`np.ma`), the masked ones
        count as missing.
    design : MaskDesign

    Returns
    -------
    Result
        `success` is true if the estimate fits the data as well as their noise allows, and no
        distant signal does too. Otherwise `status` and `message` give the cause. `ignored` is
        True at the intensities that were left out.

    Examples
    --------
    >>> import numpy as np
    >>> from prlib import compact_design, measure, relative_error
    >>> x, design = np.arange(32.0), compact_design(32, rng=0)
    >>> result = reconstruct(measure(x, design), design)
    >>> result.success, relative_error(result.x, x) < 1e-10
    (True, True)
    >>> b = measure(x, design)
    >>> b[:, 5] = 0  # a dead pixel
    >>> np.flatnonzero(reconstruct(b, design).ignored.any(axis=0))
    array([5])
    """
    began = perf_counter()
    require_type(design, "design", MaskDesign)
    b, missing = as_intensities(b, design.n_masks, design.shape)
    if outcome := unsolvable(b, missing, design):
        return Result(**outcome.without_estimate(began, b, missing))
    x, outcome, ignored, misfit, _ = solve(screen(b, missing, design))
    return Result(**outcome.result_fields(began, x, misfit, b.shape, ignored))


def solve(data: Screened) -> Finding:
    """The one pass that the screened data take."""
    repair = fit_the_good_data(data)  # fit; leave out what is bad, and refit
    slip = find_slip(repair) if repair.may_hide_a_slip else None
    return conclude(repair, slip)
