"""What a class feels, on one core: each explorer's redraw, and each lesson's time and memory.

python start.py bench classroom [redraws | lessons | marking]

Only the marking of a class's projects uses all the cores.
"""

import contextlib
import io
import itertools
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from time import perf_counter
from typing import Any
from unittest.mock import patch

import nbformat
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from book import LESSONS
from prlib import explorers
from prlib.cli import main
from prlib.explorers import Explorer
from prlib.explorers._mechanism.controls import positions
from prlib.explorers.lesson10_playground import dashboard
from tools.refresh_notebooks import execute

PEAK = "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"


def timed(explorer: Explorer, values: dict[str, object]) -> tuple[float, str]:
    began = perf_counter()
    with patch.object(dashboard, "answering_a_control", lambda: True):  # as if by the mouse
        explorer.set(**values)
    return perf_counter() - began, str(values)


def every_explorer() -> Iterator[Explorer]:
    """Those of the package, and then those that a lesson defines for itself."""
    for name in sorted(set(explorers.__all__) - {"Dashboard", "Explorer", "explorer"}):
        yield getattr(explorers, name)()
    for path in LESSONS:
        cells = nbformat.read(path, as_version=4).cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        if own := re.findall(r"(?s)@explorers\.explorer\(.*?\ndef (\w+)", code):
            names: dict[str, Any] = {}
            with (
                tempfile.TemporaryDirectory() as elsewhere,
                contextlib.chdir(elsewhere),  # lesson 10 writes files
                contextlib.redirect_stdout(io.StringIO()),
            ):
                exec(code, names)
            yield from (names[name]() for name in own)


def redraws() -> None:
    """Single moves to every position; then corners and random settings of all the controls."""
    every_move, rng = [], np.random.default_rng(0)
    for explorer in every_explorer():
        name = explorer.name
        choices = {key: positions(c) for key, c in explorer.controls.items() if positions(c)}
        start = {key: explorer.values[key] for key in choices}
        moves = [timed(explorer, start | {key: v}) for key in choices for v in choices[key]]
        ends = [v if isinstance(v[0], str) else (v[0], v[-1]) for v in choices.values()]
        corners = list(itertools.product(*ends))
        settings = [corners[n] for n in rng.permutation(len(corners))[:64]]
        settings += [[v[rng.integers(len(v))] for v in choices.values()] for _ in range(30)]
        combined = [timed(explorer, dict(zip(choices, each, strict=True))) for each in settings]
        seconds, (worst, where) = [move[0] for move in moves], max(moves + combined)
        every_move += seconds
        print(f"{name:<20} median {1e3 * np.median(seconds):4.0f} ms, worst {worst:.2f} s {where}")
    print(f"median of all {len(every_move)} single moves: {1e3 * np.median(every_move):.0f} ms")


def lessons() -> None:
    """Kernel start included. The memory is the kernel's peak, as Linux reports it."""
    for path in LESSONS:
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK))
        began = perf_counter()
        execute(notebook)
        megabytes = int(notebook.cells[-1].outputs[0].text) * 1024 / 1e6
        print(f"{path.stem:<22} {perf_counter() - began:5.1f} s {megabytes:5.0f} MB")


def marking() -> None:
    """Sixty solved copies of the project."""
    from tests.lessons import solved  # noqa: PLC0415  (a copy without solutions has no tests)

    with tempfile.TemporaryDirectory() as folder:
        for number in range(60):
            nbformat.write(solved(LESSONS[11]), f"{folder}/{number}.ipynb")
        began = perf_counter()
        main(["mark", folder, "--out", f"{folder}/marks.csv"])
        passed = pd.read_csv(f"{folder}/marks.csv").passed.sum()
    print(f"marking: {passed} checks passed in {perf_counter() - began:.0f} s")


if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    if sys.argv[1:] in ([], ["marking"]):
        marking()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    threadpool_limits(1)
    for part in (redraws, lessons):
        if sys.argv[1:] in ([], [part.__name__]):
            part()
