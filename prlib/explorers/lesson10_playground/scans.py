"""The playground's scans: the error along one parameter, and a map of success over two."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

import prlib

from ..._core.arrays import Array
from ...experiments.trials import Trial
from ...figures.drawings import notice
from ...figures.style import REMOVED, TRUTH
from ...solvers import COMPARED, SOLVERS
from .._mechanism import Control, Explorer, Layout, Panels, Progress, explorer, shown
from .._mechanism.controls import LABELS

_SLIDERS: dict[str, Any] = {
    "M": (8, 16, 32, 64, 128, 256),
    "K": range(1, 5),
    "c": (0.1, 0.3, 0.5, 1.0, 2.0, 3.0),
    "noise_var": (0.0, 1.0, 10.0, 100.0, 1e3, 1e4),
}
_SYMBOLS = {"M": "M", "K": "K", "c": "c", "noise_var": "σ²"}
_METHODS = Control("Method", [name for name in COMPARED if SOLVERS[name].quick])
_TRIALS = 5
_GOOD = 0.1  # the map counts the trials whose true error is below this


def run_trials(
    moving: list[str], settings: dict[str, Any], progress: Callable[[float], None]
) -> tuple[Array, Array]:
    """The error and the reported success of each trial, at every value of the moving parameters."""
    ranges = [*(_SLIDERS[name] for name in moving), range(_TRIALS)]
    errors = np.zeros([len(values) for values in ranges])
    successes = np.zeros(errors.shape, bool)
    for done, (*values, number) in enumerate(product(*ranges)):
        now: dict[str, Any] = settings | dict(zip(moving, values, strict=True))
        trial = Trial(now["M"], number, now["K"], now["c"], min_gap=0, seed=now["seed"])
        result, _ = trial.solve(now["method"], "same", now["noise_var"])
        errors.flat[done] = prlib.relative_error(result.x, trial.x)
        successes.flat[done] = result.success
        progress((done + 1) / errors.size)
    return errors, successes


def _title(settings: dict[str, Any], *moving: str) -> str:
    held = [
        f"{_SYMBOLS[name]} = {shown(settings[name])}" for name in _SLIDERS if name not in moving
    ]
    return f"{settings['method']}, {', '.join(held)}, draw {settings['seed']}"


def _ticks(name: str) -> dict[float, str]:
    return {place: shown(value) for place, value in enumerate(_SLIDERS[name])}


class _Scan(Explorer):
    """A slider rests while its parameter is on an axis."""

    def on_drawn(self, returned: str) -> str:
        for name in _SLIDERS:
            self.controls[name].disabled = name in self.values.values()
        return returned


@explorer(
    Layout(1, height=300, button="Run the scan", kind=_Scan),
    along=Control("Scan along", list(_SLIDERS)),
    **_SLIDERS,
    method=_METHODS,
)
def scan(
    panels: Panels,
    along: str = "c",
    M: int = 64,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 1.0,
    method: str = "polarization",
    seed: int = 0,
    progress: Progress = None,
) -> str:
    """The error of five trials at each value of one parameter.

    The error as one parameter moves, over five trials of Section 4's experiment at each value.
    """
    settings = dict(M=M, K=K, c=c, noise_var=noise_var, method=method, seed=seed)
    labels = (_title(settings, along), LABELS[along], "relative error")
    ticks = _ticks(along)
    ax = panels[0].plot(*labels, (-0.3, len(ticks) - 0.7), (1e-4, 3), log="y", xticks=ticks)
    if progress is None:
        notice(ax, "press “Run the scan”")
        return f"{len(ticks) * _TRIALS} runs are waiting."
    errors, good = run_trials([along], settings, progress)
    errors = np.clip(errors, 1e-16, 2)
    panels[0].plot(*labels, ax.get_xlim(), (errors.min() / 3, 3), log="y", xticks=ticks)
    apart = np.linspace(-0.1, 0.1, _TRIALS)  # side by side, so that no mark hides another
    places = np.add.outer(np.arange(len(errors)), apart)
    colour = SOLVERS[method].colour
    ax.plot(np.median(errors, axis=1), color=colour, label="median")
    ax.plot(places[good], errors[good], "o", color=colour, markersize=5, label="reported success")
    ax.plot(places[~good], errors[~good], "x", color=REMOVED, label="reported failure")
    ax.legend(loc="best")
    return f"Reported failures: {(~good).sum()} of {good.size} runs. Errors above 2 are drawn at 2."


@explorer(
    Layout(1, height=300, button="Run the map", kind=_Scan),
    across=Control("Horizontal axis", list(_SLIDERS)),
    up=Control("Vertical axis", list(_SLIDERS)),
    **_SLIDERS,
    method=_METHODS,
)
def success_map(
    panels: Panels,
    across: str = "c",
    up: str = "noise_var",
    M: int = 32,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 1.0,
    method: str = "polarization",
    seed: int = 0,
    progress: Progress = None,
) -> str:
    """A grid over two parameters, shaded by the number of trials that are recovered.

    How many of five trials of Section 4 end with an error under 0.1, as two parameters move.
    """
    settings = dict(M=M, K=K, c=c, noise_var=noise_var, method=method, seed=seed)
    columns, rows = _ticks(across), _ticks(up)
    limits = (-0.5, len(columns) - 0.5), (-0.5, len(rows) - 0.5)
    labels = (_title(settings, across, up), LABELS[across], LABELS[up])
    ax = panels[0].plot(*labels, *limits, xticks=columns, yticks=rows)
    if across == up:
        notice(ax, "choose two different parameters", REMOVED)
        return f"Both axes are {up}."
    if progress is None:
        notice(ax, "press “Run the map”")
        return f"{len(columns) * len(rows) * _TRIALS} runs are waiting."
    good = (run_trials([up, across], settings, progress)[0] < _GOOD).sum(axis=-1)
    ax.imshow(good, cmap="Blues", vmin=0, vmax=_TRIALS, origin="lower", aspect="auto")
    for (row, column), count in np.ndenumerate(good):
        colour = "white" if count > 2 else TRUTH
        ax.text(column, row, f"{count}/{_TRIALS}", ha="center", va="center", color=colour)
    return f"The relative error is under {_GOOD} in {good.sum()} of {good.size * _TRIALS} runs."
