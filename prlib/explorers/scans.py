"""The playground's scans: the error along one parameter, and a map of success over two."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from .._checks import Array
from ..experiments.trials import Trial
from ..figures.canvas import Canvas, Panel
from ..figures.panels import notice
from ..figures.style import METHOD_COLOURS, REMOVED, TRUTH
from ..metrics import relative_error
from . import controls
from .explorer import Explorer

RANGES: dict[str, tuple[Any, ...]] = {
    "M": (8, 16, 32, 64, 128, 256),
    "K": (1, 2, 3, 4),
    "c": (0.1, 0.3, 0.5, 1.0, 2.0, 3.0),
    "noise_var": (0.0, 1.0, 10.0, 100.0, 1e3, 1e4),
}
METHODS = ("polarization", "reconstruct", "wirtinger_flow")
_TRIALS = 5
_GOOD = 0.1
Progress = Callable[[float], None] | None


def _others(M: int, K: int, c: float, noise_var: float, method: str) -> dict[str, Any]:
    return {
        "M": controls.length(M, RANGES["M"]),
        "K": controls.vertex_masks(K, 4),
        "c": controls.density(c, RANGES["c"]),
        "noise_var": controls.noise(noise_var, RANGES["noise_var"]),
        "method": controls.menu("method", METHODS, method),
    }


def _runs(grid: dict[str, Any], fixed: dict[str, Any], progress: Callable[[float], None]) -> Array:
    """(error, success) for each point of the grid and each trial, with the raw draws of A."""
    points, found = list(product(*grid.values(), range(_TRIALS))), []
    for *values, number in points:
        now: dict[str, Any] = fixed | dict(zip(grid, values, strict=True))
        trial = Trial(now["M"], number, now["K"], now["c"], min_gap=0, seed=now["seed"])
        result, _ = trial.solve(now["method"], "same", now["noise_var"])
        found.append((relative_error(result.x, trial.x), result.success))
        progress(len(found) / len(points))
    return np.reshape(found, (*map(len, grid.values()), _TRIALS, 2))


def _title(fixed: dict[str, Any], *moving: str) -> str:
    held = [f"{name} = {fixed[name]:g}" for name in RANGES if name not in moving]
    return f"{fixed['method']}, {', '.join(held)}, draw {fixed['seed']}"


def _ticks(name: str) -> dict[float, str]:
    return {place: f"{value:g}" for place, value in enumerate(RANGES[name])}


def scan(
    *,
    along: str = "c",
    M: int = 64,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 1.0,
    method: str = "polarization",
    seed: int = 0,
) -> Explorer:
    """The error as one parameter moves, over five random signals and designs at each value."""
    return _Scan(
        _draw_scan,
        Canvas(1, height=300),
        "The error of five trials at each value of one parameter.",
        along=controls.menu("along", list(RANGES), along),
        **_others(M, K, c, noise_var, method),
        seed=seed,
        button="Run the scan",
    )


def _draw_scan(panels: list[Panel], along: str, progress: Progress, **fixed: Any) -> str:
    count, title = len(RANGES[along]), _title(fixed, along)
    if progress is None:
        ax = panels[0].plot(
            title,
            along,
            "relative error",
            (-0.3, count - 0.7),
            (1e-4, 3),
            log="y",
            xticks=_ticks(along),
        )
        notice(ax, "press “Run the scan”")
        return f"{count * _TRIALS} runs are waiting."
    runs = _runs({along: RANGES[along]}, fixed, progress)
    errors, failed = np.clip(runs[..., 0], 1e-16, 2), runs[..., 1] == 0
    ax = panels[0].plot(
        title,
        along,
        "relative error",
        (-0.3, count - 0.7),
        (errors.min() / 3, 3),
        log="y",
        xticks=_ticks(along),
    )
    places, colour = np.indices(errors.shape)[0], METHOD_COLOURS[fixed["method"]]
    ax.plot(np.median(errors, axis=1), color=colour, label="median")
    ax.plot(places[~failed], errors[~failed], "o", color=colour, markersize=5, label="success")
    ax.plot(places[failed], errors[failed], "x", color=REMOVED, label="reported failure")
    ax.legend(loc="best")
    return f"{failed.sum()} of {failed.size} runs report a failure. Errors above 2 are drawn at 2."


def success_map(
    *,
    across: str = "c",
    up: str = "noise_var",
    M: int = 32,
    K: int = 3,
    c: float = 1.0,
    noise_var: float = 1.0,
    method: str = "polarization",
    seed: int = 0,
) -> Explorer:
    """How many of five trials end with an error under 0.1, as two parameters move."""
    return _Scan(
        _draw_map,
        Canvas(1, height=300),
        "A grid over two parameters, shaded by the number of trials that are recovered.",
        across=controls.menu("across", list(RANGES), across),
        up=controls.menu("up", list(RANGES), up),
        **_others(M, K, c, noise_var, method),
        seed=seed,
        button="Run the map",
    )


def _draw_map(panels: list[Panel], across: str, up: str, progress: Progress, **fixed: Any) -> str:
    columns, rows = len(RANGES[across]), len(RANGES[up])
    ax = panels[0].plot(
        _title(fixed, across, up),
        across,
        up,
        (-0.5, columns - 0.5),
        (-0.5, rows - 0.5),
        xticks=_ticks(across),
        yticks=_ticks(up),
    )
    if across == up:
        notice(ax, "choose two different parameters", REMOVED)
        return f"Both axes are {up}."
    if progress is None:
        notice(ax, "press “Run the map”")
        return f"{columns * rows * _TRIALS} runs are waiting."
    runs = _runs({up: RANGES[up], across: RANGES[across]}, fixed, progress)
    good = (runs[..., 0] < _GOOD).sum(axis=-1)
    ax.imshow(good, cmap="Blues", vmin=0, vmax=_TRIALS, origin="lower", aspect="auto")
    for (row, column), count in np.ndenumerate(good):
        colour = "white" if count > 2 else TRUTH
        ax.text(column, row, f"{count}/{_TRIALS}", ha="center", va="center", color=colour)
    return f"{good.sum()} of {good.size * _TRIALS} runs have a relative error under {_GOOD}."


class _Scan(Explorer):
    """A slider rests while its parameter is on an axis."""

    def _show(self, reading: str) -> None:
        moving = [self.values.get(axis) for axis in ("along", "across", "up")]
        for name in RANGES:
            self._controls[name].disabled = name in moving
        super()._show(reading)
