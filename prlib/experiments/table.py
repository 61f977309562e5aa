"""The sweep table on disk: plain CSV, one row for each solve. docs/sweeps.md gives the format."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from .._core.checks import as_path

FORMAT = 1
KEY = ["M", "noise_var", "trial", "method", "ensemble"]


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
    "format": int,
    "settings": str,
}
Row = dict[str, Any]


def _line(fields: Iterable[Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(fields)
    return text.getvalue().encode()


def read_rows(path: Path) -> tuple[list[Row], int]:
    """The finished rows, and the number of bytes they fill. A row is finished by its newline."""
    content = path.read_bytes()
    if _line(COLUMNS)[:-1].startswith(content):  # stopped before the header was complete
        return [], 0
    whole = content[: content.rfind(b"\n") + 1]
    try:
        header, *lines = csv.reader(whole.decode("utf-8-sig").splitlines() or [""])
    except (UnicodeDecodeError, csv.Error):
        header, lines = [], []
    if "format" in header:
        place = header.index("format")
        for found in {line[place] for line in lines if len(line) == len(header)} - {str(FORMAT)}:
            raise ValueError(f"{path} has format {found}, but prlib reads {FORMAT}: upgrade prlib")
    if header != list(COLUMNS):
        raise ValueError(f"{path} is not a sweep table: its first line is not the sweep's header")
    rows = []
    for number, line in enumerate(lines, 2):
        try:
            if line:
                fields = zip(COLUMNS.items(), line, strict=True)
                rows.append({name: convert(text) for (name, convert), text in fields})
        except ValueError:
            raise ValueError(f"{path}, line {number}, is damaged: mend or delete it") from None
    return rows, len(whole)


def resume(path: Path, settings: str) -> list[Row]:
    """Make the file ready for more rows, and return those it has. Refusing changes nothing."""
    rows, length = read_rows(path) if path.exists() else ([], 0)
    for other in {row["settings"] for row in rows} - {settings}:
        raise ValueError(
            f"{path} was made with other settings, so it is left as it is. Use another file, or "
            f"repeat its settings.\n  it has:    {other}\n  you asked: {settings}"
        )
    with path.open("ab") as file:
        file.truncate(length)
        if length == 0:
            file.write(_line(COLUMNS))
    return rows


def append(path: Path, row: Row) -> None:
    with path.open("ab") as file:
        file.write(_line(row[name] for name in COLUMNS))
        file.flush()
        os.fsync(file.fileno())


def as_table(rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(COLUMNS)).sort_values(KEY, ignore_index=True)


def read_sweep(path: str | Path) -> pd.DataFrame:
    """A table that `sweep` wrote, finished or not: runs of Section 4's experiment.

    Parameters
    ----------
    path : str or Path

    Returns
    -------
    pandas.DataFrame
        A row for each finished solve, sorted by size, noise, trial and method.

    Examples
    --------
    >>> read_sweep(Path(__file__).parent / "stored" / "comparison.csv").shape
    (3150, 14)
    """
    return as_table(read_rows(as_path(path, "path"))[0])


def stored_comparison() -> pd.DataFrame:
    """The whole grid of Section 4's Figures 1 to 3, as we ran it.

    Returns
    -------
    pandas.DataFrame
        A table as `sweep` gives it. Its `attrs["about"]` tells how it was run, and on what.

    Examples
    --------
    >>> stored_comparison().M.unique().tolist()
    [32, 64, 128, 256, 512]
    """
    folder = Path(__file__).parent / "stored"
    table = read_sweep(folder / "comparison.csv")
    table.attrs["about"] = (folder / "comparison.txt").read_text(encoding="utf-8")
    return table
