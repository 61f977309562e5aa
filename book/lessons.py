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

from . import LESSONS, BookError
from .edition import Edition, has_tag
from .frames import INDEX, code_cells

FIGURES = "figures"  # the site's folder for the pictures and the frames, which Sphinx only copies
BANNER = """\
{button}

{{.banner}}
The code on this page has already run. To change it, to have your exercises checked, and to use
every control of the figures, [run the course yourself](../index.md#run-it-yourself). You can also
{{download}}`download this notebook <../downloads/{name}>` alone.
"""
END_OF_CORE = """\
{{.end-of-core}}
**The core of this lesson ends here.** This part is optional, and no core depends on it.{onward}
"""
# The theme has its own links to the previous and the next lesson.
FOOTER = re.compile(r"\n+(Previous|Next): \[.*\Z")
STORED_SETTINGS = "\n\n*Run the notebook for the controls. "


def prose(cell: NotebookNode) -> str:
    """Give captions and solutions a class, by which the style sheet knows them."""
    text = re.sub(r"(?m)^(?=\*\*Figure \d+\.\*\*)", "{.about-figure}\n", cell.source)
    if has_tag(cell, "solution"):
        text = text.replace("<details>", '<details class="solution">')
    return FOOTER.sub("", text)


def with_end_of_core(text: str, lesson: Path) -> str:
    """Say where "Going further" begins, and offer the way past it."""
    later = [path.name for path in LESSONS if path.name > lesson.name]
    onward = f" You can go straight on to [](./{later[0]})." if later else ""
    return re.sub(r"(?m)^## Going further$", rf"\g<0>\n\n{END_OF_CORE.format(onward=onward)}", text)


def picture(output: NotebookNode, file: Path, frames: dict[str, Any] | None) -> str:
    """The HTML for a stored picture. With its size known, the page does not jump as it loads."""
    if frames and frames.get("pointing"):  # the stored picture asks for a click or a drag
        file = file.with_name(frames["frames"][0]["file"])
    else:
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
            html = picture(output, folder / f"{cell.id}-{number}.png", frames)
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


def write_lesson(lesson: Path, frames: Path | None, source: Path, edition: Edition) -> None:
    """Write the page into Sphinx's source folder, with its pictures and frames."""
    notebook = edition.read(lesson)
    folder = source / "extra" / FIGURES / lesson.stem
    folder.mkdir(parents=True)
    index = {}
    if frames:
        drawn = json.loads((frames / INDEX).read_text(encoding="utf-8"))
        index = {cell.id: drawn[cell.id] for cell in notebook.cells if cell.id in drawn}
        for name in {frame["file"] for each in index.values() for frame in each["frames"]}:
            shutil.copy(frames / name, folder)

    # The page has a banner of its own in place of the advice to run the notebook.
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "run-first")]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_end_of_core(prose(cell), lesson)
        elif cell.cell_type == "code":
            cell.outputs = outputs(cell, folder, index.get(cell.id))
    button = edition.binder_button(lesson, "Run this lesson on Binder")
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and cell.source.startswith("# "):
            title, _, rest = cell.source.partition("\n")
            cell.source = f"{title}\n\n{BANNER.format(button=button, name=lesson.name)}{rest}"
            break
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "python"}
    nbformat.write(notebook, source / "notebooks" / lesson.name)
