"""Judging an estimate from the data alone: does it fit, and could another signal fit as well?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtri

from .._checks import Array
from ..metrics import relative_error
from .curvature import Curvature, noise_gain
from .frame import Frame
from .graph import MeasuredGraph
from .misfit import ROUNDING, Fit, Problem
from .noise import looks_like_amplitudes
from .propagation import Tree
from .ties import tree_error

# The largest predicted relative error that counts as a recovery. With noise, it lies between
# 0.1, which should pass, and 0.5, which must not even after an unlucky draw.
EXACT_ERROR = 1e-9
NOISY_ERROR = 0.16


class Verdict(NamedTuple):
    success: bool
    message: str


def unlit_entries(frame: Frame) -> Verdict | None:
    unlit = np.argwhere(frame.unlit)
    if len(unlit):
        return Verdict(
            False,
            f"No mask lights {len(unlit)} of the signal's entries (the first is "
            f"{unlit[0].squeeze().tolist()}), so the data say nothing about them. "
            "Use masks that are not all zero at the same place.",
        )
    return None


def settled_without_solving(b: Array, graph: MeasuredGraph) -> Verdict | None:
    """The cases that need no solver. In all of them the estimate is zero."""
    design = graph.design
    if unlit := unlit_entries(Frame(design.vertex_masks)):
        return unlit
    if not graph.intensities.any() and not b.any():
        return Verdict(True, "Every intensity is zero, so the signal is zero.")
    if len(design.modulations) == 0:
        return Verdict(
            False,
            "The set A is empty, so the graph falls apart: it has no edges, and no relative phase "
            "was measured. Raise c, or let random_design redraw A (min_gap > 0).",
        )
    return None


def explained_by_noise(problem: Problem, fit: Fit, *, strict: bool = False) -> bool:
    """An F-test of the misfit against the noise that the edge sums show."""
    if problem.relative_misfit(fit) < ROUNDING:
        return True
    noise = problem.noise
    found = fit.misfit / problem.freedom
    chance = fdtri(min(problem.freedom, 2 * noise.freedom), noise.freedom, 1 - 1e-5)
    # Rounded counts and the like are not independent noise; forgive them while they are small.
    forgiven = 0 if strict else min(3 * noise.variance, (0.05 * noise.level) ** 2)
    return bool(found <= chance * noise.variance + forgiven)


def clearly_right(problem: Problem, tree: Tree, fit: Fit) -> bool:
    """The quick test, which most data pass: a good fit, and a tree that ties everything."""
    limit = EXACT_ERROR if problem.exact else 0.03
    return explained_by_noise(problem, fit) and tree_error(problem, tree, fit) < limit


def recovered(problem: Problem) -> Verdict:
    if problem.exact:
        return Verdict(True, "Recovered: the estimate fits every intensity to rounding.")
    sigma = np.sqrt(problem.noise.variance) * problem.graph._unit
    return Verdict(True, f"Recovered, up to the noise in the data (σ ≈ {sigma:.2g}).")


def amplitudes_given(b: Array, problem: Problem) -> Verdict | None:
    if not looks_like_amplitudes(b, problem.design, problem.coupling, problem.noise):
        return None
    return Verdict(
        False,
        "The data do not fit the masks, but their squares do: b seems to hold amplitudes, "
        "not intensities. Pass b**2.",
    )


def judge(problem: Problem, tree: Tree, best: Fit, rivals: Sequence[Fit]) -> Verdict:
    """The thorough test, for the best of several refined starts."""
    limit = EXACT_ERROR if problem.exact else NOISY_ERROR
    # Islands that are turned wrongly add little misfit, so where there are any, forgive nothing.
    loose = tree_error(problem, tree, best) > (limit if problem.exact else 0.5)
    if not explained_by_noise(problem, best, strict=loose):
        nearly_fits = problem.exact or problem.relative_misfit(best) < 0.05
        return not_pinned_down(problem) if loose and nearly_fits else _misfit_failure(problem, best)

    tied = [rival for rival in rivals if rival.misfit <= as_good_as(problem, best)]
    spread = max((relative_error(problem.signal(r), problem.signal(best)) for r in tied), default=0)
    curvature = Curvature(problem.frame, problem.coupling, best.y)
    gain = noise_gain(
        curvature,
        problem.frame,
        best.u,
        probes=None if problem.design.M <= 128 else 4,
        precondition=curvature.precondition,
    )
    error = gain * max(problem.precision, problem.relative_misfit(best)) * problem.noise.level
    error *= 1 + np.sqrt(2 / problem.freedom)  # with few intensities, the misfit may flatter
    if error <= limit and spread <= 2 * limit:
        return recovered(problem)
    if not problem.exact and problem.design.spectral_gap > 0 and limit < error < np.inf:
        return Verdict(
            False,
            f"The noise is too strong: it leaves a relative error of about {min(error, 1):.1g} or "
            "more. Lower the noise, or take more masks (a larger c or K). If your data are "
            "not noisy, check the mask order.",
        )
    return not_pinned_down(problem)


def not_pinned_down(problem: Problem) -> Verdict:
    blur = "floating point" if problem.exact else "the noise"
    if problem.design.spectral_gap == 0:
        cause = "the graph falls apart (its spectral gap is 0) and refinement could not mend it"
    else:
        cause = "no reliable edge joins the islands of usable vertices, or an entry is barely lit"
    return Verdict(
        False,
        f"The data do not pin the signal down: within {blur}, this method cannot tell different "
        f"signals apart, because {cause}. Use at least 3 Gaussian vertex masks and a set A with "
        "a larger gap (a larger c).",
    )


def as_good_as(problem: Problem, best: Fit) -> float:
    """The misfit up to which the data cannot prefer `best` to a rival."""
    if problem.exact:
        return max(10 * best.misfit, problem.freedom * (1e-14 * problem.noise.level) ** 2)
    return best.misfit + (10 + 2 * np.sqrt(problem.design.M)) * problem.noise.variance


def _misfit_failure(problem: Problem, best: Fit) -> Verdict:
    return Verdict(
        False,
        f"The data do not fit the masks: the best signal found misses the intensities by "
        f"{problem.relative_misfit(best):.2g} of their size, and noise explains "
        f"{min(problem.noise.relative, 1e9):.2g}. Check that b was measured with this design, "
        "in its mask order. If it was, refinement got stuck: use a set A with a larger gap.",
    )
