"""Lesson 09: the eigenvalues of PhaseLift's solution, and a race between the methods."""

from collections.abc import Callable, Iterator

import numpy as np

import prlib

from ..experiments.trials import Trial
from ..figures.drawings import decades, draw_ranking, draw_signal, notice
from ..figures.style import BOUND, PHASELIFT, TRUTH
from ..solvers import COMPARED, SOLVERS
from ._mechanism import Control, Layout, Panels, Progress, explorer, shown
from .shared import Draws, capped, counted, outcome

_ZERO = 1e-6  # a smaller share of the trace is within the solver's tolerance of zero


@explorer(
    Layout(1, 1.2, slow=True),
    masks=Control("Gaussian masks", (1, 2, 3, 4, 5, 6, 8, 12)),
    reweight=Control("Rounds of reweighting", range(7)),
    noise_var=(0.0, 0.01, 0.1, 1.0, 100.0),
)
def lifted(
    panels: Panels, masks: int = 3, reweight: int = 0, noise_var: float = 0.0, seed: int = 1
) -> str:
    """The eigenvalues of the matrix that PhaseLift finds, and the signal read from it.

    Section 4's PhaseLift in cvxpy, on a real signal of length 16 and a few Gaussian masks.
    """
    x, D = Draws(seed).signal(16, "real"), Draws(seed).masks(16, masks)
    b = Draws(seed).measure(x, D, noise_var)
    result = prlib.phaselift(b, D, noise_var=noise_var, reweight=reweight, iterations=2500)
    title = f"X has trace {result.eigenvalues.sum():.1f}, and ‖x‖² is {x @ x:.1f}"
    labels = (title, "index, from the largest eigenvalue down", "eigenvalue / ‖x‖²")
    ax = panels[0].plot(*labels, (0, 17), (5e-7, 3), log="y", xticks=(1, 4, 8, 12, 16))
    shares = np.clip(result.eigenvalues / (x @ x), _ZERO, 2)
    index = np.arange(1, len(shares) + 1)
    ax.plot(index[shares > _ZERO], shares[shares > _ZERO], "o", color=PHASELIFT)
    ax.plot(index[shares == _ZERO], shares[shares == _ZERO], "v", color=BOUND, label="10⁻⁶ or less")
    ax.legend(loc="upper right")
    title = f"The estimate has relative error {prlib.relative_error(result.x, x):.2g}"
    draw_signal(panels[1], title, x, prlib.align_phase(result.x, x), PHASELIFT)
    rest = result.eigenvalues[1:].sum() / result.eigenvalues.sum()
    return f"The eigenvalues after the first hold {rest:.0%} of the trace. {outcome(result)}"


def run_race(
    trial: Trial, masks: str, noise_var: float, progress: Callable[[float], None]
) -> Iterator[tuple[str, prlib.Result, int, float]]:
    """Each method with its result, its number of masks, and the Cramér-Rao bound for those."""
    for done, method in enumerate(COMPARED, 1):
        ensemble = masks if method == "phaselift" else "same"
        bound = prlib.cramer_rao_bound(trial.x, trial.masks(ensemble), noise_var)
        yield method, *trial.solve(method, ensemble, noise_var), bound
        progress(done / len(COMPARED))


@explorer(
    Layout(1, 1, button="Run the race"),
    M=(8, 16, 32, 64, 128, 256),
    K=range(1, 5),
    c=(0.1, 0.5, 1.0, 1.5, 2.0, 3.0),
    noise_var=(0.0, 0.01, 0.1, 1.0, 10.0, 100.0, 1e4),
    masks=Control("PhaseLift's masks", SOLVERS["phaselift"].ensembles),
)
def race(
    panels: Panels,
    M: int = 64,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 0.1,
    masks: str = "same",
    seed: int = 4,
    progress: Progress = None,
) -> str:
    """The error and the run time of four methods on one signal.

    One trial of Section 4's comparison. PhaseLift gets `masks`; the others get the design.
    """
    trial = Trial(M, 0, K, c, min_gap=0, seed=seed)
    design = trial.design
    size = counted(design.n_masks, "mask")
    summary = f"The design has {size} and the gap {design.spectral_gap:.2f}."
    if progress is None:
        setting = f"M = {M}, K = {K}, c = {c:g}, σ² = {shown(noise_var)}"
        setting += f"\n“{masks}” masks, draw {seed}"
        notice(panels[0].bare("", (0, 1), (0, 1)), setting)
        notice(panels[1].bare("", (0, 1), (0, 1)), "press “Run the race”")
        return f"{summary} The race is waiting.{capped(M, c)}"

    errors, times, bounds = [], [], []
    for method, result, n_masks, bound in run_race(trial, masks, noise_var, progress):
        error, colour = prlib.relative_error(result.x, trial.x), SOLVERS[method].colour
        name = f"{method}, {counted(n_masks, 'mask')}"
        errors.append((f"{name}: {error:.2g}", max(error, 1e-16), colour))
        times.append((f"{method}: {result.seconds:.2g}", result.seconds, colour))
        bounds.append(bound if 0 < bound < np.inf else np.nan)
        if not result.success:
            summary += f" {method} reports a failure: {result.message.split('. ')[0].rstrip('.')}."
    reach = np.array([value for _, value, _ in errors] + bounds)
    limits = decades(reach[np.isfinite(reach)])
    title = "Error; | marks the bound for those masks" if noise_var else "Error"
    ax = draw_ranking(panels[0], title, "relative error", errors, limits)
    ax.plot(bounds, range(len(bounds)), "|", color=TRUTH, markersize=13, markeredgewidth=1.5)
    limits = decades(np.array([value for _, value, _ in times]))
    draw_ranking(panels[1], "Time", "seconds", times, limits)
    return summary + capped(M, c)
