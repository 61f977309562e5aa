"""The sweep table on disk: plain CSV, one row for each solve. docs/sweeps.md gives the format."""

import csv
import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._core.checks import as_choice, as_path

FORMAT = 3
KEY = ["M", "K", "c", "noise_var", "trial", "method", "ensemble"]


def _flag(text: str) -> bool:
    return bool(["false", "true"].index(text.lower()))


COLUMNS: dict[str, Any] = {
    "M": int,
    "noise_var": float,
    "trial": int,
    "method": str,
    "ensemble": str,
    "n_masks": int,
    "error": float,
    "seconds": float,
    "success": _flag,
    "converged": _flag,
    "gap": float,
    "bound": float,
    "own_bound": float,
    "K": int,
    "c": float,
    "format": int,
    "settings": str,
}
# The columns of each format. A file keeps the format in which it was begun.
_LACKING = {1: ("own_bound", "K", "c"), 2: ("K", "c"), FORMAT: ()}
HEADERS = {n: [name for name in COLUMNS if name not in _LACKING[n]] for n in _LACKING}
_STORED_SWEEPS = ("paper", "gap", "K", "noise")
Row = dict[str, Any]


def _line(fields: Iterable[Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(fields)
    return text.getvalue().encode()


def read_rows(path: Path) -> tuple[list[Row], int, int]:
    """The finished rows, their format, and the bytes they fill. Its newline finishes a row."""
    content = path.read_bytes()
    if any(_line(names)[:-1].startswith(content) for names in HEADERS.values()):
        return [], FORMAT, 0  # stopped before the header was complete
    whole = content[: content.rfind(b"\n") + 1]
    try:
        header, *lines = csv.reader(whole.decode("utf-8-sig").splitlines() or [""])
    except (UnicodeDecodeError, csv.Error):
        header, lines = [], []
    if "format" in header:
        stated = {line[header.index("format")] for line in lines if len(line) == len(header)}
        for found in filter(str.isdecimal, stated - set(map(str, HEADERS))):
            raise ValueError(
                f"{path} has format {found}, but prlib reads only up to {FORMAT}: upgrade prlib"
            )
    version = next((version for version in HEADERS if header == HEADERS[version]), None)
    if version is None:
        raise ValueError(
            f"{path} is not a sweep table: its first line is not the sweep's header, with commas"
        )
    rows = []
    for number, line in enumerate(lines, 2):
        try:
            if any(line):
                rows.append(
                    {name: COLUMNS[name](text) for name, text in zip(header, line, strict=True)}
                )
        except ValueError:
            raise ValueError(f"{path}, line {number}, is damaged: mend or delete it") from None
    return rows, version, len(whole)


def settings_text(grid: Row, version: int) -> str:
    """The column `settings`. From format 3 on it leaves out the number of trials."""
    names = [name for name in grid if name != "trials" or version < 3]
    return "; ".join(f"{name}={' '.join(map(str, np.ravel(grid[name])))}" for name in names)


def resume(path: Path, grid: Row) -> tuple[list[Row], int]:
    """Make the file ready for more rows; return its rows and format. Refusing changes nothing."""
    rows, version, length = read_rows(path) if path.exists() else ([], FORMAT, 0)
    if "K" not in HEADERS[version] and len(grid["K"]) * len(grid["c"]) > 1:
        raise ValueError(f"{path} has format {version}, which holds one K and c: use another file")
    settings = settings_text(grid, FORMAT)
    for other in {re.sub(r"trials=\d+; ", "", row["settings"]) for row in rows} - {settings}:
        raise ValueError(
            f"{path} was made with other settings, so it is left as it is. Use another file, or "
            f"repeat its settings.\n  it has:    {other}\n  you asked: {settings}"
        )
    with path.open("ab") as file:
        file.truncate(length)
        if length == 0:
            file.write(_line(COLUMNS))
    return rows, version


def append(path: Path, row: Row) -> None:
    with path.open("ab") as file:
        file.write(_line(row[name] for name in HEADERS[row["format"]]))
        file.flush()
        os.fsync(file.fileno())


def as_table(rows: list[Row], version: int) -> pd.DataFrame:
    order = [name for name in KEY if name in HEADERS[version]]
    return pd.DataFrame(rows, columns=HEADERS[version]).sort_values(order, ignore_index=True)


def read_sweep(path: str | Path) -> pd.DataFrame:
    """A table that `sweep` wrote, finished or not: runs of Section 4's experiment.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    pandas.DataFrame
        A row for each finished solve, sorted by size, K, c, noise, trial and method.

    Examples
    --------
    >>> from importlib.resources import files
    >>> read_sweep(files("prlib.experiments") / "stored" / "comparison.csv").shape
    (3150, 15)
    """
    rows, version, _ = read_rows(as_path(path, "path"))
    return as_table(rows, version)


def stored_comparison(study: str = "paper") -> pd.DataFrame:
    """A comparison of the solvers, as we ran it. docs/sweeps.md describes the columns.

    Parameters
    ----------
    study : "paper", "gap", "K", "noise", "masks", "time" or "ladder"
        The first four are tables as `sweep` gives them: the whole grid of Section 4's Figures 1 to
        3, and the three investigations of lesson 10. The others give the error against the number
        of masks at equal light, against the time, and on lesson 12's ladder of designs.

    Returns
    -------
    pandas.DataFrame
        A row for each solve. Its `attrs["about"]` tells how it was run, and on what.

    Examples
    --------
    >>> stored_comparison().M.unique().tolist()
    [32, 64, 128, 256, 512]
    """
    study = as_choice(study, "study", (*_STORED_SWEEPS, "masks", "time", "ladder"))
    path = Path(__file__).parent / "stored" / f"{'comparison' if study == 'paper' else study}.csv"
    table = read_sweep(path) if study in _STORED_SWEEPS else pd.read_csv(path)
    table.attrs["about"] = path.with_suffix(".txt").read_text(encoding="utf-8")
    return table
