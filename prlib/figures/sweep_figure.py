"""The paper's Figures 1 to 3, from a sweep table."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from .._core.checks import as_number
from ..solvers import SOLVERS
from .canvas import STORED_COMPRESSION, Canvas, Picture
from .static import padded
from .style import BOUND, REMOVED, TRUTH, course_style

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_ENSEMBLES = {
    "vertex": "vertex masks, reweighted",
    "same": "designed masks",
    "random": "random masks",
}
_NEEDED = {"M", "noise_var", "method", "ensemble", "n_masks", "error", "seconds", "converged"}
_WRONG = 0.1  # a run that finished with a larger relative error counts as a wrong answer
_APART = 1.07  # the factor by which each method is drawn further right, so that none hides another


@course_style()
def comparison(table: "DataFrame", noise_var: float) -> Picture:
    """The paper's Figures 1 to 3: error and time against M, for one level of noise.

    Each column is one set of masks, with the methods that were run on it and its own Cramér-Rao
    bound. (A table of format 1 has only the design's bound.) The curves are medians over all runs.
    Runs that used up their iterations, and wrong answers, are marked and counted apart. The caption
    names any ensembles that the paper does not have; `sweep_plot` draws those too.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`, `read_sweep` or `stored_comparison`.
    noise_var : float
        One of the table's levels of noise.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from prlib.experiments import stored_comparison
    >>> len(comparison(stored_comparison(), noise_var=0.1).figure.axes)
    6
    """
    if not _NEEDED | {"bound"} <= set(getattr(table, "columns", ())):
        raise TypeError("table must be a DataFrame as sweep or read_sweep returns it")
    if any(table[name].nunique() > 1 for name in ("K", "c") if name in table):
        raise ValueError("table varies K or c: choose one with table.query, or use sweep_plot")
    others = " and ".join(f"“{name}”" for name in sorted(set(table.ensemble) - set(_ENSEMBLES)))
    table = table[table.ensemble.isin(_ENSEMBLES)]
    if table.empty:
        raise ValueError(f"table has no rows for {', '.join(_ENSEMBLES)}: use sweep_plot")
    rows = table[table.noise_var == as_number(noise_var, "noise_var")]
    if rows.empty:
        levels = sorted(set(table.noise_var))
        raise ValueError(f"noise_var must be one of the table's {levels}, got {noise_var}")
    rows = rows.assign(error=rows.error.clip(lower=1e-17))
    if "own_bound" not in rows:
        rows = rows.assign(own_bound=rows.bound.where(rows.ensemble == "same"))
    rows = rows.assign(own_bound=rows.own_bound.replace([0, np.inf], np.nan))

    sizes = np.unique(rows.M)
    xlim, xlabel = (sizes[0] / 1.3, sizes[-1] * 1.3), "signal length M"
    errors = padded(np.append(rows.error, rows.own_bound.dropna()), True, 0.05)
    times = padded(rows.seconds.to_numpy(), True, 0.05)
    canvas = Canvas(1, 1, 1, rows=2, height=615, footer=75)
    for place, (ensemble, name) in enumerate(_ENSEMBLES.items()):
        runs = rows[rows.ensemble == ensemble]
        if runs.empty:
            continue
        title = f"{_span(runs.groupby('M').n_masks.median().round())} {name}"
        above, below = canvas.panels[place::3]
        ax = above.plot(title, xlabel, "relative error", xlim, errors, log="xy", xticks=sizes)
        _draw_methods(ax, runs, "error")
        trouble = _draw_bound_and_trouble(ax, runs)
        ax = below.plot("", xlabel, "seconds", xlim, times, log="xy", xticks=sizes)
        _draw_methods(ax, runs, "seconds")
        ax.set_title(trouble, size=10)

    named = {line.get_label(): line for ax in canvas.figure.axes for line in ax.lines}
    shown = [name for name in (*SOLVERS, *named) if name in named and str(name)[0] != "_"]
    handles = [named[name] for name in dict.fromkeys(shown)]
    canvas.figure.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 0.04), ncols=5)
    trials = rows.groupby(["method", "ensemble", "M"]).size()
    source = "Stored results" if "about" in table.attrs else "Your sweep"
    caption = (
        f"{source}: σ² = {noise_var:g}, the median and the middle 80% of {_span(trials)} trials"
    )
    caption += f". Not drawn: {others} (see sweep_plot)" if others else ""
    canvas.figure.text(0.5, 0.012, caption, ha="center", size=10)
    alt = f"The error and run time of each method against M. {caption}."
    return canvas.picture(alt, compression=STORED_COMPRESSION)


def _span(counts: "Series") -> str:
    least, most = int(counts.min()), int(counts.max())
    return f"{least} to {most}" if most > least else f"{least}"


def _draw_methods(ax: Axes, runs: "DataFrame", column: str) -> None:
    methods = [method for method in SOLVERS if method in set(runs.method)]
    for number, method in enumerate(methods):
        values, solver = runs[runs.method == method].groupby("M")[column], SOLVERS[method]
        median = values.median()
        M = median.index * _APART ** (number - (len(methods) - 1) / 2)
        ax.plot(M, median, color=solver.colour, marker=solver.marker, ms=4, lw=1.2, label=method)
        ax.vlines(M, values.quantile(0.1), values.quantile(0.9), solver.colour, lw=1.2)


def _draw_bound_and_trouble(ax: Axes, runs: "DataFrame") -> str:
    """Mark the runs that used up their iterations or ended with a wrong answer, and count them."""
    bound = runs.groupby("M").own_bound.median().dropna()
    if len(bound):
        ax.plot(bound, "--", color=TRUTH, linewidth=1, label="Cramér-Rao bound", zorder=4)
    timeouts, wrong = runs[~runs.converged], runs[runs.converged & (runs.error > _WRONG)]
    marks = ((timeouts, "timeout", "^", BOUND), (wrong, "wrong", "x", REMOVED))
    for marked, name, marker, colour in marks:
        if len(marked):
            ax.plot(marked.M, marked.error, marker, color=colour, mfc="none", ms=5, label=name)
    return f"{len(runs)} runs: {len(timeouts)} timed out, {len(wrong)} wrong"
