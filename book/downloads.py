"""What a reader can take from the site: each lesson alone, and the whole course as a ZIP file."""

import base64
import mimetypes
import re
import zipfile
from pathlib import Path

import nbformat
from nbformat.v4 import new_markdown_cell

from . import LESSONS, ROOT
from .edition import Edition

# These are listed, so that a lecturer's own notes and data are not published with the course.
FILES = ["start.py", "pyproject.toml", "constraints.txt", "environment.yml", ".gitignore"]
FILES += ["README.md", "CONTRIBUTING.md", "LICENSE", "CITATION.cff"]
FOLDERS = ["prlib", "notebooks/pictures", "docs", "book", "tools", "benchmarks"]
FOLDERS += ["labextension", "binder", ".ci", ".github"]

INSTALLING = """\
**This notebook needs the course's package, `prlib`,** and Python 3.11 to 3.14. {how} \
Then start JupyterLab with `python -m jupyterlab`.

```sh
python -m pip install --only-binary :all: {address}
```

A link to another lesson works once you have downloaded that lesson into the same folder."""
FROM_GITHUB = "To install the package, run the command below in a terminal."
FROM_ZIP = """To install the package, download the course from its site's home page, and run the \
command below in a terminal, in the folder that holds that ZIP file."""


def write_single_lesson(lesson: Path, edition: Edition, folder: Path) -> None:
    """A copy that needs no other file: it holds its diagrams, and says how to get the package."""

    def embedded(link: re.Match[str]) -> str:
        file = lesson.parent / link[0]
        content = base64.b64encode(file.read_bytes()).decode()
        return f"data:{mimetypes.guess_type(file)[0]};base64,{content}"

    notebook = edition.read(lesson)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(?<=\]\()pictures/[^)\s]+", embedded, cell.source)
    how = FROM_GITHUB if edition.repository else FROM_ZIP
    advice = INSTALLING.format(how=how, address=edition.package_address())
    not_a_slide = {"slideshow": {"slide_type": "skip"}}
    notebook.cells.insert(1, new_markdown_cell(advice, id="installing", metadata=not_a_slide))
    folder.mkdir(exist_ok=True)
    nbformat.write(notebook, folder / lesson.name)


def pack_course(archive: Path, edition: Edition) -> None:
    folders = [*FOLDERS, "tests"] if edition.solutions else FOLDERS  # the tests hold solutions
    files = [*LESSONS, *(ROOT / name for name in FILES)]
    files += [path for name in folders for path in (ROOT / name).rglob("*")]
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        for file in sorted(files):
            name = archive.stem / file.relative_to(ROOT)
            if file in LESSONS:
                packed.writestr(name.as_posix(), nbformat.writes(edition.read(file)) + "\n")
            elif file.is_file() and not {"__pycache__", ".ipynb_checkpoints"} & set(name.parts):
                packed.write(file, name)
