"""Run the lessons, and draw each of their explorers at the settings that the book holds.

A lesson's folder gets a WebP file for each frame, and an index. For each cell that ends with an
explorer, the index holds what static/explorer.js needs: the controls, Play, and the frames.
"""

import contextlib
import hashlib
import io
import json
import os
import shutil
import tempfile
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import nbformat
from IPython.core.interactiveshell import InteractiveShell
from ipywidgets import SelectionSlider
from nbformat import NotebookNode
from PIL import Image
from threadpoolctl import threadpool_limits
from traitlets.config import Config

from prlib import explorers
from prlib.explorers import Explorer
from prlib.explorers._mechanism.controls import positions, shown

from . import BookError
from .fingerprint import fingerprint
from .settings import DRAWS, GRIDS, POSITIONS, TITLES

INDEX = "index.json"
MOST_WORKERS = 6  # each takes about 350 MB
COLOURS = 128  # a palette makes a frame much smaller, and our figures look the same


def offered(explorer: Explorer, name: str) -> dict[str, Any]:
    """The positions that the book offers for one control, by their labels."""
    start = explorer.values[name]
    if name == "seed":
        return {str(seed): seed for seed in range(start, start + DRAWS)}
    chosen = POSITIONS.get((explorer.name, name), slice(None))
    options = dict(getattr(explorer.controls[name], "options", ()))
    if options and (explorer.name, name) in POSITIONS:
        usual = positions(getattr(explorers, explorer.name)().controls[name])
        if {*options.values()} != {*usual, start}:  # a lecturer has chosen these, so keep them all
            chosen = slice(None)
    kept = list(options.values())[chosen] if isinstance(chosen, slice) else chosen
    options = options or {text: text for text in sorted({start, *kept})}
    return {label: value for label, value in options.items() if value in (start, *kept)}


def describe_control(explorer: Explorer, name: str, labels: list[str]) -> dict[str, Any]:
    if name == "seed":
        return {"kind": "button", "label": "New draw", "positions": labels}
    widget = explorer.controls[name]
    return {
        "kind": "slider" if isinstance(widget, SelectionSlider) else "menu",
        "label": widget.description.removesuffix(" (press Enter)"),
        "positions": labels,
    }


def save_frame(png: bytes, folder: Path) -> str:
    """The file is named after its content, so equal frames share one, and no cache goes stale."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    name = hashlib.sha256(image.tobytes()).hexdigest()[:12] + ".webp"
    if not (folder / name).exists():
        image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(folder / name, lossless=True)
    return name


def retitle(explorer: Explorer, title: str) -> None:
    """From now on, give the first panel this title just before each picture is taken."""
    on_drawn = explorer.on_drawn

    def with_title(returned: Any) -> str:
        assert explorer._canvas
        explorer._canvas.figure.axes[0].set_title(title)
        return on_drawn(returned)

    explorer.on_drawn = with_title  # type: ignore[method-assign]


def record_explorer(explorer: Explorer, folder: Path) -> dict[str, Any]:
    """A frame is filed under its position on each control. The first is where the lesson starts."""
    if explorer.name in TITLES:
        retitle(explorer, TITLES[explorer.name])
    played = [explorer.play[0]] if explorer.play else []
    listed = GRIDS.get(explorer.name, played or list(explorer.controls)[:1])
    grids = [grid.split() for grid in listed + played]
    for name in {name for grid in grids for name in grid} - explorer.values.keys():
        raise BookError(f"book/settings.py gives {explorer.name} the unknown control {name}")
    names = [name for name in explorer.values if any(name in grid for grid in grids)]
    options = {name: offered(explorer, name) for name in names}
    values = {name: list(options[name].values()) for name in names}
    start = {name: values[name].index(explorer.values[name]) for name in names}

    settings = [tuple(start.values())]
    for grid in grids:
        settings += product(*(range(len(values[n])) if n in grid else [start[n]] for n in names))
    fixed = [widget for name, widget in explorer.controls.items() if name not in names]
    frames = []
    for setting in dict.fromkeys(settings):
        explorer.set(**{name: values[name][i] for name, i in zip(names, setting, strict=True)})
        if explorer.has_button:
            explorer.run()
        file = save_frame(explorer.picture.png, folder)
        frames.append({"at": setting, "file": file, "reading": explorer.reading})
        # A control that rests at some setting, or an empty box, has no value worth listing.
        fixed = [widget for widget in fixed if widget.value != "" and not widget.disabled]

    play = explorer.play and {"control": names.index(explorer.play[0]), "pause": explorer.play[1]}
    return {
        "controls": [describe_control(explorer, name, list(options[name])) for name in names],
        "play": play,
        "frames": frames,
        "fixed": {widget.description: shown(widget.value) for widget in fixed},
        "pointing": explorer.pointing is not None,
    }


def code_cells(lesson: Path) -> list[NotebookNode]:
    try:
        cells = nbformat.read(lesson, as_version=4).cells
    except (ValueError, nbformat.ValidationError) as error:
        raise BookError(f"{lesson.name} is not a notebook that can be read: {error}") from None
    return [cell for cell in cells if cell.cell_type == "code"]


def record_lesson(lesson: Path, folder: Path) -> None:
    """Run the cells as Jupyter does, and record each explorer that one of them shows."""
    index = {}
    with (
        tempfile.TemporaryDirectory() as elsewhere,
        contextlib.chdir(elsewhere),
        contextlib.redirect_stdout(io.StringIO()),
        threadpool_limits(1),
    ):
        no_history = Config({"HistoryManager": {"enabled": False}})
        shell = InteractiveShell.instance(ipython_dir=elsewhere, config=no_history)
        for cell in code_cells(lesson):
            outcome = shell.run_cell(cell.source)
            if not outcome.success:
                error = outcome.error_before_exec or outcome.error_in_exec
                raise BookError(f"{lesson.name} stopped with {error!r} in:\n{cell.source}")
            if isinstance(outcome.result, Explorer):
                index[cell.id] = record_explorer(outcome.result, folder)
    (folder / INDEX).write_text(json.dumps(index), encoding="utf-8")  # last: it marks the end


def record_in_new_process(lesson: Path, folder: Path) -> None:
    """No lesson may see what another has left behind, so none shares its process."""
    began = time.perf_counter()
    try:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            process.submit(record_lesson, lesson, folder).result()
    except BrokenExecutor:
        raise BookError(f"Python died in {lesson.name}. Perhaps it ran out of memory.") from None
    count, seconds = len(list(folder.glob("*.webp"))), time.perf_counter() - began
    print(f"{lesson.stem}: drew {count} frames in {seconds:.0f} s", flush=True)


def record(lessons: list[Path], store: Path) -> dict[Path, Path]:
    """The folder of frames for each lesson. Those already in `store` are not drawn again."""
    code = {lesson: [(cell.id, cell.source) for cell in code_cells(lesson)] for lesson in lessons}
    folders = {lesson: store.resolve() / lesson.stem / fingerprint(code[lesson]) for lesson in code}
    missing = [lesson for lesson in lessons if not (folders[lesson] / INDEX).exists()]
    for lesson in missing:
        shutil.rmtree(folders[lesson].parent, ignore_errors=True)
        folders[lesson].mkdir(parents=True)
    if missing:
        print("Drawing the frames. For the whole course, that takes minutes ...", flush=True)
    # After an error, the lessons that have begun are finished, and kept for the next build.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_WORKERS)) as threads:
        list(threads.map(record_in_new_process, missing, [folders[lesson] for lesson in missing]))
    return folders
