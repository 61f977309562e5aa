"""The parts of the web book that need no browser. tests/test_book_in_browser.py builds it."""

import base64
import io
import json
import re
import shutil
import subprocess
import zipfile

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output, new_raw_cell
from PIL import Image

from book import (
    LESSONS,
    ROOT,
    BookError,
    docstrings,
    downloads,
    fingerprint,
    formulas,
    frames,
    lessons,
    settings,
    site,
)
from book.__main__ import main
from book.edition import Edition
from prlib import explorers

CODE = "\n".join(cell.source for lesson in LESSONS for cell in frames.code_cells(lesson))
IN_PRLIB = [name for name in settings.GRIDS if name in explorers.__all__]


def pixels(file):
    return np.asarray(Image.open(file).convert("RGB"), float)


def test_every_listed_explorer_is_in_a_lesson():
    listed = {*settings.GRIDS, *(name for name, _ in settings.POSITIONS)}
    assert [name for name in listed if not re.search(rf"\b{name}\(", CODE)] == []
    for name, control in settings.POSITIONS:
        assert control in " ".join(settings.GRIDS[name]).split()


@pytest.mark.parametrize("name", IN_PRLIB)
def test_every_listed_control_exists_and_can_move(name):
    explorer = getattr(explorers, name)()
    for control in set(" ".join(settings.GRIDS[name]).split()):
        offered = list(frames.offered(explorer, control).values())
        assert len(offered) > 1 and explorer.values[control] in offered
        chosen = settings.POSITIONS.get((name, control))
        assert not isinstance(chosen, list) or set(chosen) <= set(offered)


@explorers.explorer(play="n", n=[1, 2, 3], kind=["sin", "cos"], width=[1, 5], unused=[7, 8])
def wave(axes, n=2, kind="cos", width=1, unused=7, seed=0):
    axes[0].plot(getattr(np, kind)(n * np.linspace(0, 6, 50)), linewidth=width)
    return f"{n} {kind} {width}"


def test_the_frames_are_the_explorers_own_pictures_at_every_setting_of_a_grid(
    tmp_path, monkeypatch
):
    monkeypatch.setitem(settings.GRIDS, "wave", ["n kind", "width"])
    record = frames.record_explorer(wave(), tmp_path)
    readings = [frame["reading"] for frame in record["frames"]]
    assert readings[0] == "2 cos 1"  # where the lesson starts it
    grid = [f"{n} {kind} 1" for n in (1, 2, 3) for kind in ("sin", "cos")]
    assert sorted(readings) == sorted([*grid, "2 cos 5"])
    assert [control["kind"] for control in record["controls"]] == ["slider", "menu", "slider"]
    assert record["play"]["control"] == 0 and record["fixed"] == {"unused": "7"}
    for frame in record["frames"]:
        n, kind, width = (
            control["positions"][position]
            for control, position in zip(record["controls"], frame["at"], strict=True)
        )
        fresh = wave(n=int(n), kind=kind, width=int(width))
        assert frame["reading"] == fresh.reading
        difference = pixels(tmp_path / frame["file"]) - pixels(io.BytesIO(fresh.picture.png))
        assert abs(difference).max() < 16  # the palette


def test_an_unlisted_explorer_keeps_play_and_a_wrong_name_is_refused(tmp_path, monkeypatch):
    record = frames.record_explorer(wave(), tmp_path)
    assert [frame["reading"] for frame in record["frames"]] == ["2 cos 1", "1 cos 1", "3 cos 1"]
    monkeypatch.setitem(settings.GRIDS, "wave", ["n colour"])
    with pytest.raises(BookError, match="wave the unknown control colour"):
        frames.record_explorer(wave(), tmp_path)


def test_work_behind_a_button_is_done_for_each_frame(tmp_path, monkeypatch):
    monkeypatch.setitem(settings.GRIDS, "scan", ["method"])
    monkeypatch.setitem(settings.POSITIONS, ("scan", "method"), ["reconstruct"])
    record = frames.record_explorer(explorers.scan(M=8, along="K"), tmp_path)
    assert ["Reported failures" in frame["reading"] for frame in record["frames"]] == [True] * 2
    assert "Signal length M" in record["fixed"] and "Vertex masks K" not in record["fixed"]


@pytest.mark.slow
def test_frames_are_drawn_again_only_when_code_changes_and_a_failure_names_its_cell(
    tmp_path, capsys
):
    def record(prose, code):
        cells = [new_markdown_cell(prose), new_code_cell(code, id="figure")]
        nbformat.write(new_notebook(cells=cells), tmp_path / "lesson.ipynb")
        (folder,) = frames.record([tmp_path / "lesson.ipynb"], tmp_path / "store").values()
        assert list(folder.parent.iterdir()) == [folder]
        return json.loads((folder / frames.INDEX).read_text()), "drew" in capsys.readouterr().out

    code = "from prlib import explorers\nexplorers.root_flip()"
    index, drawn = record("Before", code)
    assert drawn and len(index["figure"]["frames"]) == 8
    assert record("After", code) == (index, False)
    with pytest.raises(BookError, match="(?s)lesson.ipynb stopped with ZeroDivisionError.*1 / 0"):
        record("After", "1 / 0")
    with pytest.raises(BookError, match="Python died in lesson.ipynb"):
        record("After", "import os\nos._exit(1)")


@pytest.mark.parametrize(
    ("changed", "redrawn"),
    [
        ("explorers/lesson02_full_spark.py", ["02"]),
        ("explorers/lesson04_graph.py", ["04"]),
        ("explorers/lesson10_playground/recipe.py", ["10"]),
        ("explorers/lesson00_start_here.py", ["00", "11"]),
        ("exercises/lesson03_polarization.py", []),
        ("_marking/marks.py", []),
        ("figures/style.py", "all"),
        ("signals/measured/focus_series.npz", "all"),
    ],
)
def test_a_change_redraws_the_lessons_that_depend_on_it(changed, redrawn, tmp_path, monkeypatch):
    def fingerprints():
        cells = {path.name[:2]: frames.code_cells(path) for path in LESSONS}
        return {n: fingerprint.fingerprint([(c.id, c.source) for c in cells[n]]) for n in cells}

    shutil.copytree(ROOT / "prlib", tmp_path / "prlib", ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "prlib")
    before = fingerprints()
    with (tmp_path / "prlib" / changed).open("ab") as file:
        file.write(b"\n")
    found = [number for number, digest in fingerprints().items() if digest != before[number]]
    assert found == (list(before) if redrawn == "all" else redrawn)


def test_an_explorer_depends_on_the_lesson_files_that_its_own_imports():
    names = {file.name for file in fingerprint.own_files("explorers.deletion()")}
    assert names == {"lesson04_cuts.py", "lesson04_graph.py"}
    assert len(fingerprint.own_files("from prlib.explorers import bias")) > 10


@pytest.mark.parametrize("name", IN_PRLIB)
def test_no_frame_asks_for_a_click_or_a_drag(name):
    explorer = getattr(explorers, name)()
    assert (explorer.pointing is not None) == (name in settings.TITLES)
    if explorer.pointing:
        frames.retitle(explorer, settings.TITLES[name])
        explorer.set()
        titles = [ax.get_title() for ax in explorer.picture.figure.axes]
        assert titles[0] == settings.TITLES[name] and not re.search("Click|Drag", str(titles))


@pytest.mark.parametrize("chosen", [[60, 200, 512], [16, 31, 60, 128, 256, 512]])
def test_a_slider_with_a_lecturers_positions_keeps_them_all(chosen):
    assert list(frames.offered(explorers.bias(M=chosen), "M").values()) == chosen
    assert list(frames.offered(explorers.bias(M=20), "M").values()) == [16, 20, 31, 60, 128]


def test_bars_and_stars_are_plain_text_except_in_code_and_examples():
    lines = ["|y| of shape (K, *shape), `a * b` or ``a**2``.", "Examples", ">>> 2 * 3"]
    docstrings.keep_bars_and_stars(lines)
    assert lines == [r"\|y\| of shape (K, \*shape), `a * b` or ``a**2``.", "Examples", ">>> 2 * 3"]


def test_an_unknown_lesson_and_a_missing_npm_are_named(capsys, monkeypatch):
    with pytest.raises(SystemExit):
        main(["site", "14"])
    assert "the lessons are 00 to 13, not 14" in capsys.readouterr().err
    monkeypatch.setenv("PATH", "")
    with pytest.raises(BookError, match="Install Node.js"):
        formulas.katex_folder()


def test_a_lesson_that_was_edited_and_saved_in_jupyterlab_keeps_its_controls(tmp_path):
    data, about = wave()._repr_mimebundle_()
    data["image/png"] = base64.b64encode(data["image/png"]).decode()
    live = new_output("display_data", data, metadata=about)
    plain = new_output("display_data", {"image/png": data["image/png"]})
    cells = [new_markdown_cell("My note"), new_markdown_cell("# Title"), new_raw_cell("raw")]
    cells += [new_code_cell("wave()", id="figure", execution_count=1, outputs=[live, plain])]
    lesson = tmp_path / "01_mine.ipynb"
    nbformat.write(new_notebook(cells=cells), lesson)
    (tmp_path / "frames").mkdir()
    (tmp_path / "frames" / frames.INDEX).write_text('{"figure": {"frames": []}}')
    (tmp_path / "source" / "notebooks").mkdir(parents=True)
    lessons.check_has_run(lesson)
    lessons.write_lesson(lesson, tmp_path / "frames", tmp_path / "source", Edition())
    page = nbformat.read(tmp_path / "source" / "notebooks" / lesson.name, as_version=4)
    figure, untouched = page.cells[3].outputs
    assert re.search("data-explorer=.*>2 cos 1<", figure.data["text/html"]) and untouched == plain
    assert "download this notebook" in page.cells[1].source

    nbformat.write(new_notebook(cells=[new_code_cell("wave()")]), lesson)
    with pytest.raises(BookError, match="01_mine.ipynb has a cell that has not run"):
        lessons.check_has_run(lesson)
    lesson.write_text("<<<<<<< a conflict")
    with pytest.raises(BookError, match="01_mine.ipynb is not a notebook"):
        lessons.check_has_run(lesson)


def test_a_file_in_the_place_of_the_site_is_left_alone(tmp_path):
    (tmp_path / "_site").write_text("mine")
    with pytest.raises(BookError, match="is a link or a file"):
        site.build_site(tmp_path / "_site", [], Edition())
    assert (tmp_path / "_site").read_text() == "mine"


def test_the_courses_zip_file_holds_every_file_of_the_repository(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy has no list of the repository's files")
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).split()
    downloads.pack_course(tmp_path / "course.zip", Edition())
    packed = set(zipfile.ZipFile(tmp_path / "course.zip").namelist())
    assert [name for name in tracked if f"course/{name}" not in packed] == []
    assert not any(name.endswith(".pyc") for name in packed)
