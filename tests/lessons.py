"""Running a stored lesson's code without a kernel, to test what its prose says."""

import re
from itertools import takewhile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat

from prlib import figures


def cells_of(path):
    """The course's own cells. What a lecturer adds under the heading Homework is not tested."""
    cells = nbformat.read(path, as_version=4).cells
    return list(takewhile(lambda cell: not cell.source.startswith("## Homework"), cells))


def printed_code(solution):
    return re.search(r"```python\n(.*?)```", solution.source, re.S)[1]


def solved(path):
    """A lesson with each printed solution typed into its exercise."""
    cells = cells_of(path)
    for n, cell in enumerate(cells):
        if "exercise" in cell.metadata.get("tags", []):
            cell.source = f"{printed_code(cells[n + 2])}\n\n{cell.source.splitlines()[-1]}"
    return nbformat.v4.new_notebook(cells=cells)


def sources(number, kind):
    [path] = (Path(__file__).parents[1] / "notebooks").glob(f"{number:02}_*.ipynb")
    return [cell.source for cell in cells_of(path) if cell.cell_type == kind]


def prose_of(number):
    return "\n".join(sources(number, "markdown"))


def run_lesson(number):
    """Every name that the lesson defines, as an attribute."""
    names = {}
    with plt.rc_context(), patch.object(figures, "show", lambda alt: plt.close()):
        for source in sources(number, "code"):
            exec(source, names)
    return SimpleNamespace(**names)
