"""What `prlib lessons` says about the copies that it keeps."""

import json
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from prlib import _lessons
from prlib._lessons import DIFFERENCES, copy_lessons
from prlib.cli import main

LESSON, PICTURE = "00_start_here.ipynb", "pictures/a.svg"


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    folder = tmp_path / "shipped"
    (folder / "pictures").mkdir(parents=True)
    (folder / PICTURE).write_bytes(b"<svg>\n</svg>\n")
    solution = new_markdown_cell("Solution", metadata={"tags": ["solution"]})
    cells = [new_markdown_cell("# Σ\n\nText"), new_code_cell("x = ...\nx"), solution]
    nbformat.write(new_notebook(cells=cells), folder / LESSON)
    monkeypatch.setattr(_lessons, "shipped_lessons", lambda: folder)
    return folder


@pytest.fixture
def mine(tmp_path, shipped):
    copy_lessons(tmp_path / "mine")
    return tmp_path / "mine"


def edit(folder, cell, source):
    notebook = nbformat.read(folder / LESSON, as_version=4)
    notebook.cells[cell].source = source
    nbformat.write(notebook, folder / LESSON)


def remarks(folder, solutions=True):
    """The lines after the first, from a run that must leave every file as it was."""
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    lines = copy_lessons(folder, solutions).splitlines()
    assert before == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    return [line.strip() for line in lines[1:]]


def test_a_notebook_that_was_run_and_saved_is_not_a_changed_lesson(mine):
    notebook = nbformat.read(mine / LESSON, as_version=4)
    notebook.cells[1].update(execution_count=7, outputs=[new_output("stream", text="1")], id="new")
    notebook.cells[1].metadata["scrolled"] = True
    notebook.cells.append(new_code_cell(""))
    notebook.metadata["language_info"] = {"name": "python", "version": "3.14.0"}
    (mine / LESSON).write_text(json.dumps(notebook, indent=4), newline="\r\n")
    (mine / PICTURE).write_bytes(b"<svg>\r\n</svg>\r\n")
    assert remarks(mine) == []


@pytest.mark.parametrize("solutions", [True, False])
@pytest.mark.parametrize(
    ("by_student", "by_course", "kind"),
    [(True, False, "edited"), (False, True, "old"), (True, True, "old and edited")],
)
def test_it_tells_whose_change_it_is(tmp_path, shipped, solutions, by_student, by_course, kind):
    mine = tmp_path / "mine"
    copy_lessons(mine, solutions)
    assert remarks(mine) == remarks(mine, solutions=False) == []
    if by_student:
        edit(mine, 1, "x = 1\nx")
    if by_course:
        edit(shipped, 0, "# Σ\n\nBetter text")
    heading, name, *advice = remarks(mine)
    assert (heading, name) == (DIFFERENCES[kind], LESSON)
    assert ["rename your copy" in line for line in advice] == [True] * by_course


def test_following_the_advice_brings_the_new_lesson(mine, shipped):
    edit(shipped, 0, "Better text")
    (mine / LESSON).rename(mine / "old.ipynb")
    assert copy_lessons(mine).splitlines() == [
        f"{mine}: copied 1 notebooks, and kept 0 already there."
    ]
    assert nbformat.read(mine / LESSON, as_version=4).cells[0].source == "Better text"


def test_a_new_solution_is_no_news_for_a_copy_without_solutions(tmp_path, mine, shipped):
    copy_lessons(tmp_path / "assignment", solutions=False)
    edit(shipped, 2, "Better solution")
    assert remarks(tmp_path / "assignment") == []
    assert remarks(mine)[0] == DIFFERENCES["old"]


def test_a_copy_from_the_first_release_and_a_picture_are_only_said_to_differ(mine, shipped):
    (mine / LESSON).write_bytes((shipped / LESSON).read_bytes())
    assert remarks(mine) == []
    edit(shipped, 0, "Better text")
    (shipped / PICTURE).write_text("<svg/>")
    assert remarks(mine)[:3] == [DIFFERENCES["unknown"], LESSON, PICTURE]


@pytest.mark.parametrize(
    "content", [b"", b'{"cells": [', b"\xff\x00\xfe", b"[]", b"{}", b'{"cells": [1]}', None]
)
def test_a_damaged_copy_is_named_and_kept(mine, content):
    (mine / LESSON).unlink()
    (mine / LESSON).mkdir() if content is None else (mine / LESSON).write_bytes(content)
    assert remarks(mine)[:2] == [DIFFERENCES["damaged"], LESSON]


def test_a_damaged_notebook_in_a_clone_does_not_keep_it_from_opening(tmp_path, shipped):
    (shipped / LESSON).write_text("<<<<<<< HEAD")
    assert remarks(shipped / "pictures" / "..") == []
    with pytest.raises(SystemExit, match=f"{LESSON} is damaged"):
        main(["lessons", str(tmp_path / "mine")])


def test_a_full_disk_is_named_with_its_file_and_leaves_no_half_notebook(tmp_path):
    resource = pytest.importorskip("resource")
    stopped = subprocess.run(
        [sys.executable, "-B", "-m", "prlib", "lessons", tmp_path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
        text=True,
    )
    assert stopped.returncode == 1 and "Traceback" not in stopped.stderr
    assert "too large" in stopped.stderr and str(tmp_path / "00_start_here.ipynb") in stopped.stderr
    assert not list(tmp_path.glob("*.ipynb"))
