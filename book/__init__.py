"""The course as a web book, and as PDF handouts.

settings.py    which settings of each explorer the book holds
frames.py      runs the lessons, and draws their explorers at those settings
lessons.py     turns a stored notebook into a page
manual.py      makes pages of the docs, and of the source that they link to
docstrings.py  makes the pages of the public interface
site.py        hands all the pages to Sphinx, which conf.py sets up
handouts.py    prints the lessons' pages with Chromium
static/        the style, and the scripts, one of which shows a frame when a control moves
"""

from pathlib import Path

BOOK = Path(__file__).parent
ROOT = BOOK.parent
LESSONS = sorted((ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb"))
WORK = ROOT / "_build"  # what one build leaves for the next: the frames, and KaTeX


class BookError(Exception):
    """A reason to stop that the user can mend."""
