"""Turn a stored notebook into a page of the book. MyST-NB sets its prose and its code."""

import base64
import json
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output
from PIL import Image

from . import BookError
from .frames import INDEX, code_cells

FIGURES = "figures"  # the site's folder for the pictures and the frames, which Sphinx only copies
BANNER = """\
{{.banner}}
The code on this page has already run. To change it, to have your exercises checked, and to use
every control of the figures, [run the course yourself](../index.md#run-it-yourself). You can also
{{download}}`download this notebook <../downloads/{name}>` alone.
"""
# The theme has its own links to the previous and the next lesson.
FOOTER = re.compile(r"\n+(Previous|Next): \[.*\Z")
STORED_SETTINGS = "\n\n*Run the notebook for the controls. "


def prose(cell: NotebookNode) -> str:
    """Give captions and solutions a class, by which the style sheet knows them."""
    text = re.sub(r"(?m)^(?=\*\*Figure \d+\.\*\*)", "{.about-figure}\n", cell.source)
    if "solution" in cell.metadata.get("tags", []):
        text = text.replace("<details>", '<details class="solution">')
    return FOOTER.sub("", text)


def picture(output: NotebookNode, file: Path) -> str:
    """The HTML for a stored picture. With its size known, the page does not jump as it loads."""
    file.write_bytes(base64.b64decode(output.data["image/png"]))
    about = output.metadata["image/png"]
    with Image.open(file) as image:
        width, height = about["width"], round(about["width"] * image.height / image.width)
    return (
        f'<div class="picture"><img src="../{FIGURES}/{file.parent.name}/{file.name}" '
        f'alt="{escape(about["alt"])}" width="{width}" height="{height}" loading="lazy"></div>'
    )


def explorer(picture: str, stored_caption: str, frames: dict[str, Any] | None) -> str:
    """The HTML for an explorer. Without frames or scripts, it stays at its stored picture."""
    reading, _, settings = stored_caption.partition(STORED_SETTINGS)
    data = f' data-explorer="{escape(json.dumps(frames))}"' if frames else ""
    return (
        f'<div class="explorer"{data}>{picture}<p class="reading" role="status">{escape(reading)}'
        f'</p><p class="settings">{escape(settings.removesuffix("*"))}</p></div>'
    )


def outputs(cell: NotebookNode, folder: Path, frames: dict[str, Any] | None) -> list[NotebookNode]:
    """A picture of ours becomes HTML. An explorer's caption follows it in a refreshed notebook, and
    is in its metadata in one that JupyterLab saved."""
    shown = []
    for number, output in enumerate(cell.outputs):
        data, about = output.get("data", {}), output.get("metadata", {})
        if "alt" in about.get("image/png", {}):
            html = picture(output, folder / f"{cell.id}-{number}.png")
            if "caption" in about:
                html = explorer(html, about["caption"], frames)
            shown.append(new_output("display_data", {"text/html": html}))
        elif STORED_SETTINGS in data.get("text/markdown", ""):
            last = shown[-1].data
            last["text/html"] = explorer(last["text/html"], data["text/markdown"], frames)
        elif "run this cell again" not in data.get("text/plain", ""):  # no reader of a page can
            shown.append(output)
    return shown


def check_has_run(lesson: Path) -> None:
    """The book shows the stored outputs, so a lesson without them would lose its figures."""
    for cell in code_cells(lesson):
        failed = any(output.output_type == "error" for output in cell.outputs)
        if failed or (cell.source.strip() and cell.execution_count is None):
            raise BookError(
                f"{lesson.name} has a cell that {'ended in an error' if failed else 'has not run'}:"
                f"\n{cell.source}\nRun `python start.py notebooks notebooks/{lesson.name}` first."
            )


def write_lesson(lesson: Path, frames: Path | None, source: Path) -> None:
    """Write the page into Sphinx's source folder, with its pictures, frames and download."""
    folder = source / "extra" / FIGURES / lesson.stem
    folder.mkdir(parents=True)
    index = {}
    if frames:
        shutil.copytree(frames, folder, ignore=shutil.ignore_patterns(INDEX), dirs_exist_ok=True)
        index = json.loads((frames / INDEX).read_text(encoding="utf-8"))

    notebook = nbformat.read(lesson, as_version=4)
    # The page has a banner of its own in place of the advice to run the notebook.
    notebook.cells = [c for c in notebook.cells if "run-first" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = prose(cell)
        elif cell.cell_type == "code":
            cell.outputs = outputs(cell, folder, index.get(cell.id))
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("# "):
            title, _, rest = cell.source.partition("\n")
            cell.source = f"{title}\n\n{BANNER.format(name=lesson.name)}{rest}"
            break
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "python"}
    nbformat.write(notebook, source / "notebooks" / lesson.name)
    (source / "downloads").mkdir(exist_ok=True)
    shutil.copy(lesson, source / "downloads")
