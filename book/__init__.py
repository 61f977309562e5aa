"""The course as a web book, and as PDF handouts.

edition.py     the choices of one build: its repository, and whether it has solutions
settings.py    which settings of each explorer the book holds
frames.py      runs the lessons, and draws their explorers at those settings
fingerprint.py tells when a lesson's frames have to be drawn again
lessons.py     turns a stored notebook into a page
manual.py      makes pages of the docs, and of the source that they link to
docstrings.py  makes the pages of the public interface
formulas.py    has KaTeX set the formulas, through typeset.js
search.py      lets the search find the paper's numbered statements
downloads.py   makes the single lessons and the ZIP file that a reader can download
site.py        hands all the pages to Sphinx, which conf.py sets up
handouts.py    prints the lessons' pages with Chromium
static/        the style, and the scripts, one of which shows a frame when a control moves
"""

import argparse
import re
from pathlib import Path

BOOK = Path(__file__).parent
ROOT = BOOK.parent
# JupyterLab's duplicates, such as 03_polarization-Copy1.ipynb, are no lessons.
LESSONS = sorted(p for p in ROOT.glob("notebooks/*.ipynb") if re.fullmatch(r"\d\d_\w+", p.stem))
WORK = ROOT / "_build"  # what one build leaves for the next: the frames, and KaTeX


class BookError(Exception):
    """A reason to stop that the user can mend."""


def numbered(number: str) -> list[Path]:
    """The lesson that a number on the command line, such as 5 or 05, stands for."""
    if found := [path for path in LESSONS if path.name.startswith(f"{number.zfill(2)}_")]:
        return found
    raise argparse.ArgumentTypeError(f"the lessons are 00 to {LESSONS[-1].name[:2]}, not {number}")
