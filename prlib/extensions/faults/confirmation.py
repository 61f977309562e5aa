"""Which slip explains the data? One counts only if the data fit once it is undone."""

from dataclasses import replace
from typing import NamedTuple

from ..._core import progress
from ..fitting.f_test import explained_by_noise
from ..fitting.refinement import refine
from ..fitting.tolerances import HARMLESS_MISFIT, NOISE_FREE
from ..judging.diagnosis import diagnose
from ..judging.verdict import Verdict
from .repair import Repair
from .screening import screen
from .search import fit_the_good_data
from .slips import CLEAR_FACTOR, MAX_MISMATCH, Slip, is_quieter, mends_edge_sums, possible_slips


class Explanation(NamedTuple):
    """What to tell the user of a slip, and the fit to the corrected data."""

    verdict: Verdict
    mended: Repair


def find_slip(repair: Repair) -> Explanation | None:
    """The first slip that explains what the repair does not."""
    for slip in possible_slips(repair):
        progress.report(f"testing for a slip: {slip.verdict.status}")
        mended = fit_the_good_data(screen(slip.b, slip.marked, slip.design))
        if _is_confirmed(slip, repair, mended):
            return Explanation(slip.verdict, mended)
    return None


def _is_confirmed(slip: Slip, original: Repair, mended: Repair) -> bool:
    objective, fit = mended.objective, mended.fit
    if mended.too_bad or mended.lost_spectra or not explained_by_noise(objective, fit):
        return False
    # The first fit may only have been stuck, so give the original data this start too.
    before, start = original, original.objective.with_signal(mended.x)
    if original.objective.misfit(start) < 1:
        before = replace(original, fit=min(original.fit, refine(original.objective, start)))
    much_closer = CLEAR_FACTOR * max(mended.misfit, NOISE_FREE) < before.misfit
    if mended.misfit < HARMLESS_MISFIT * original.misfit:  # this needs no further proof
        return much_closer
    no_worse = mended.misfit < CLEAR_FACTOR * max(before.misfit, NOISE_FREE)
    needed = much_closer or before.systematic or (original.lost_spectra and no_worse)
    if not (needed or mends_edge_sums(slip, original.data) or is_quieter(slip, original.data)):
        return False
    noise_only = not mended.systematic and explained_by_noise(objective, fit, strict=True)
    # Strong noise hides any fault, so a good fit counts only if the data also determine the signal.
    return noise_only and mended.misfit < MAX_MISMATCH and diagnose(objective, fit).success
