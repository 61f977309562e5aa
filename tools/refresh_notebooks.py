"""Re-execute the notebooks, and store them so that they read well without a kernel.

    python start.py notebooks [NUMBER or FILE ...]

A notebook whose outputs did not change is stored byte for byte as it was.
"""

import argparse
import base64
import io
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output
from PIL import Image

from book import LESSONS, numbered
from prlib._marking.kernel import new_client

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(notebook: NotebookNode) -> None:
    options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    with new_client(nb=notebook, timeout=300, **options) as client:
        # Whether a solve is slow enough to show its progress depends on the machine.
        client.execute(env=os.environ | {"TQDM_DISABLE": "1"})


def with_256_colours(encoded: str) -> str:
    """A PNG with a palette is a third of the size, and our figures look the same."""
    image = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    png = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(png, "png", optimize=True)
    return base64.b64encode(png.getvalue()).decode()


def stored_form(output: NotebookNode) -> Iterator[NotebookNode]:
    """A stored widget is dead, so an explorer leaves its picture and its caption instead."""
    if "image/png" in output.get("data", {}):
        output.data["image/png"] = with_256_colours(output.data["image/png"])
    if WIDGET_VIEW not in output.get("data", {}):
        yield output
        return
    del output.data[WIDGET_VIEW]
    caption = output.metadata.pop("caption")
    yield output
    yield new_output("display_data", {"text/markdown": caption})


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    execute(notebook)
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for key in set(cell.metadata) - {"tags", "slideshow"}:
            del cell.metadata[key]
        if "hide-input" in cell.metadata.get("tags", []):  # the book reads the tag
            cell.metadata["jupyter"] = {"source_hidden": True}  # and JupyterLab reads this
        if cell.cell_type == "code":
            cell.outputs = [part for output in cell.outputs for part in stored_form(output)]
    nbformat.validate(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def named(word: str) -> list[Path]:
    """The notebook that a file name or a lesson's number stands for."""
    return [Path(word)] if word.endswith(".ipynb") and Path(word).is_file() else numbered(word)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python start.py notebooks")
    parser.add_argument("lessons", nargs="*", type=named, help="such as 03 04; by default, all")
    for path in [path for found in parser.parse_args(argv).lessons for path in found] or LESSONS:
        before = path.read_bytes()
        refresh(path)
        print(f"{path.name}: {'unchanged' if path.read_bytes() == before else 'updated'}")


if __name__ == "__main__":
    main()
