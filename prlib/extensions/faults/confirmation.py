"""Which slip explains the data? One counts only if the data fit once it is undone."""

from dataclasses import replace

from ..._core import progress
from ..._core.result import Status
from ...paper.metrics import relative_error
from ..fitting.missing import objective_for
from ..fitting.objective import NOISE_FREE
from ..fitting.refinement import refine
from ..fitting.starts import first_fit
from ..judging.diagnosis import explained_by_noise
from ..judging.verdict import NOISY_ERROR
from .repair import Repair, judged, leave_out_bad_data
from .screening import looks_faulty
from .slips import Slip, mends_edge_sums, possible_slips

_NEARLY_NONE = 0.01  # a correction that leaves this share of the misfit needs no further proof
_MOST_MISFIT = 0.3  # of the data: behind more noise than this, one slip looks like another
_CLEARLY_LESS = 0.9  # a later slip has more numbers to fit, so it always does a little better
_AMPLE = 10_000  # intensities: with so many, a wrong slip does not pass the tests
_HARMFUL = 2  # a slip is a failure if it multiplies the misfit by more than this


def evident_slip(slips: list[Slip]) -> tuple[Slip, Repair] | None:
    """The first of these slips that leaves ample, clean data once it is undone.

    This needs no fit to the spoiled data, and so spares a long search for bad pixels in them.
    """
    for slip in slips:
        # An exposure is a fitted number, so it must first be compared with a background.
        if slip.b.size > _AMPLE and slip.verdict.status is not Status.EXPOSURE:
            objective = objective_for(slip.b, slip.marked, slip.design)
            if not looks_faulty(slip.b, objective):
                mended = Repair.of(slip.b, slip.marked, objective, first_fit(objective))
                if _only_noise_is_left(mended):
                    return slip, mended
    return None


def best_slip(repair: Repair, contradictory: bool) -> tuple[Slip, Repair] | None:
    """Among few data, several slips may pass. Take the one that leaves the least misfit."""
    best: tuple[Slip, Repair] | None = None
    for slip in possible_slips(repair, contradictory):
        progress.report(f"testing for a slip: {slip.verdict.status}")
        if mended := _confirm(slip, repair):
            if best is None or mended.misfit.size < _CLEARLY_LESS * best[1].misfit.size:
                best = slip, mended
            if mended.misfit.size < _NEARLY_NONE * repair.misfit.size or repair.b.size > _AMPLE:
                break
    return best


def does_harm(original: Repair, mended: Repair) -> bool:
    """Whether a slip spoils whole spectra, the fit or the estimate."""
    if original.lost_spectra or original.misfit.size >= _HARMFUL * mended.misfit.size:
        return True
    return relative_error(original.x, mended.x) > NOISY_ERROR


def _confirm(slip: Slip, original: Repair) -> Repair | None:
    """The fit to the corrected data, if the correction explains what was wrong with them."""
    objective = objective_for(slip.b, slip.marked, slip.design)
    if objective.complete and not looks_faulty(slip.b, objective):
        mended = Repair.of(slip.b, slip.marked, objective, first_fit(objective))
    else:
        mended = leave_out_bad_data(slip.b, slip.marked, objective)
    fits = explained_by_noise(mended.objective, mended.fit)
    if mended.too_bad or mended.lost_spectra or not fits:
        return None
    # The first fit may only have been stuck, so give the original data this start too.
    start = original.objective.with_signal(mended.x)
    before = replace(original, fit=min(original.fit, refine(original.objective, start))).misfit
    size = mended.misfit.size
    much_closer = _HARMFUL * max(size, NOISE_FREE) < before.size
    if size < _NEARLY_NONE * original.misfit.size:
        return mended if much_closer else None
    regained = original.lost_spectra and size < _HARMFUL * max(before.size, NOISE_FREE)
    needed = much_closer or before.systematic or regained
    needed = needed or mends_edge_sums(slip, original.b, original.marked)
    return mended if needed and _only_noise_is_left(mended) else None


def _only_noise_is_left(mended: Repair) -> bool:
    size, systematic = mended.misfit
    noise_only = not systematic and explained_by_noise(mended.objective, mended.fit, strict=True)
    # Strong noise hides any fault, so a good fit counts only if the data also determine the signal.
    return noise_only and size < _MOST_MISFIT and judged(mended)[1].success
