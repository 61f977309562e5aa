"""Running a stored lesson's code without a kernel, to test what its prose says."""

from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat

from prlib import figures


def sources(number, kind):
    [path] = (Path(__file__).parents[1] / "notebooks").glob(f"{number:02}_*.ipynb")
    cells = nbformat.read(path, as_version=4).cells
    return [cell.source for cell in cells if cell.cell_type == kind]


def prose_of(number):
    return "\n".join(sources(number, "markdown"))


def run_lesson(number):
    """Every name that the lesson defines, as an attribute."""
    names = {}
    with plt.rc_context(), patch.object(figures, "show", lambda alt: plt.close()):
        for source in sources(number, "code"):
            exec(source, names)
    return SimpleNamespace(**names)
