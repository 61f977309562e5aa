"""Marking every notebook in a folder, and writing the table of marks."""

import contextlib
import csv
import io
from multiprocessing.pool import ThreadPool
from pathlib import Path

from loky import cpu_count
from tqdm import tqdm

from .._core.checks import as_integer
from .._core.files import new_file
from ..exercises import EXERCISES
from .hand_ins import code_cells, files_in, named_checks
from .kernel import Examination


def mark(folder: Path, out: Path, assignment: Path | None, seconds: int, jobs: int | None) -> str:
    """Write a row for each notebook in `folder` into the new file `out`, and return a summary."""
    seconds = as_integer(seconds, "--seconds")
    jobs = cpu_count() if jobs is None else as_integer(jobs, "--jobs")
    files = files_in(folder)
    notebooks = [name for name in files if ".ipynb" in name.name.lower()]  # also x.ipynb.json
    if not notebooks:
        raise FileNotFoundError(f"{folder} holds no notebook, whose name would end in .ipynb")
    if out.exists():
        raise FileExistsError(f"{out} exists, and is never overwritten. Choose another --out.")
    out.touch()  # if that is impossible, say so before the long wait
    out.unlink()
    added, cells = _read_assignment(assignment) if assignment else ("", [])
    for name in [] if assignment else notebooks:
        with contextlib.suppress(OSError, ValueError):  # its row will say what is wrong
            cells += code_cells(folder / name)
    checks = [name for name in dict.fromkeys(named_checks(cells)) if name in EXERCISES]
    if not checks:
        raise ValueError("found no check to run. Name the notebook that you set with --assignment.")

    # In Python 3.11, two threads that parse code at once can fail, so this comes first.
    examinations = [Examination(folder / name, checks, added, seconds) for name in notebooks]
    with ThreadPool(jobs) as threads:
        finished = threads.imap_unordered(Examination.run, examinations)
        list(tqdm(finished, total=len(notebooks), unit="notebook"))

    table = io.StringIO()
    writer = csv.writer(table, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["file", "passed", *checks, "note"])
    for name, found in zip(notebooks, examinations, strict=True):
        ticks = [int(check in found.passed) for check in checks]
        # Some spreadsheets start a new cell at a semicolon, even between quotes.
        writer.writerow(
            [_as_text(name.as_posix()), sum(ticks), *ticks, found.note.replace(";", ",")]
        )
    with new_file(out) as file:
        # Without the byte order mark, Excel would garble a name such as Zoë.
        file.write(table.getvalue().encode("utf-8-sig", "backslashreplace"))

    lines = [f"Wrote {out}. Notebooks: {len(notebooks)}. Checks: {', '.join(checks)}."]
    if others := [name.as_posix() for name in files if name not in notebooks]:
        lines.append(f"These files are not notebooks, and have no row: {', '.join(others)}")
    if unknown := sorted(set(named_checks(cells)) - set(checks)):
        lines.append(f"These checks are unknown, and have no column: {', '.join(unknown)}.")
    if not assignment and named_checks(cells, "add_check"):
        lines.append("Calls of add_check were ignored. If they are yours, use --assignment.")
    return "\n".join(lines)


def _read_assignment(path: Path) -> tuple[str, list[str]]:
    """The lecturer's code that adds checks, and all the cells. That code is run here too."""
    try:
        cells = code_cells(path)
    except ValueError as error:
        raise ValueError(f"cannot use {path}: {error}") from None
    added = "\n".join(cell for cell in cells if "add_check(" in cell)
    try:
        exec(added, {})
    except Exception as error:
        problem = f"{path} has a cell with add_check that raised {error!r}"
        raise ValueError(f"{problem}. Such a cell needs its own imports, and no magics.") from None
    return added, cells


def _as_text(name: str) -> str:
    """A spreadsheet takes a cell that starts with one of these signs for a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
