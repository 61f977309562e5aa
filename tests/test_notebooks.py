"""The notebooks: as stored, and in a kernel. tests/test_slides.py runs them in JupyterLab."""

import json
import re
import shutil
from pathlib import Path
from textwrap import dedent

import nbformat
import pytest

from prlib.exercises import check
from tools import refresh_notebooks

from .lessons import cells_of

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
LESSONS = NOTEBOOKS[1:10] + NOTEBOOKS[12:]  # those that teach and set exercises
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

NO_NETWORK = """
import sys as _sys
def _refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError("a lesson may not use the network")
_sys.addaudithook(_refuse)
"""

# An error in a callback shows in no cell, so every explorer is also moved from inside the kernel.
MOVE_THE_SLIDERS = """
from prlib.explorers import Explorer
_shown = [output for output in Out.values() if isinstance(output, Explorer)]
for _explorer in _shown:
    _before = [other.picture.png for other in _shown]
    _control = next(iter(_explorer.controls.values()))
    _control.index = (_control.index + 1) % len(_control.options)
    _changed = [other for other, png in zip(_shown, _before) if other.picture.png != png]
    assert _changed == [_explorer], _explorer
"""


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def assert_no_complaint(notebook):
    for output in outputs(notebook):
        assert output.output_type != "error"
        assert output.get("name") != "stderr", output.text


def assert_ran_well(notebook, path):
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    assert_no_complaint(notebook)
    printed = "".join(output.get("text", "") for output in outputs(notebook))
    assert not re.search(r": False$", printed.replace("success: False", ""), re.M)  # a cross-check
    if path.name.startswith("00"):
        assert float(re.search(r"Relative error: (\S+)", printed)[1]) < 1e-10


@pytest.mark.slow
@each_notebook
def test_a_lesson_runs_without_a_network_and_each_explorer_redraws_alone(path):
    notebook = nbformat.read(path, as_version=4)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    calls = len(re.findall(r"explorers\.\w+\(", code))
    first, *last = map(nbformat.v4.new_code_cell, (NO_NETWORK, MOVE_THE_SLIDERS, "len(_shown)"))
    notebook.cells = [first, *notebook.cells, *last]
    refresh_notebooks.execute(notebook)
    assert_ran_well(notebook, path)
    assert notebook.cells[-1].outputs[0].data["text/plain"] == str(calls)


@each_notebook
def test_a_stored_notebook_reads_well_without_a_kernel(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert path.stat().st_size < 1_500_000
    assert "widgets" not in notebook.metadata
    assert refresh_notebooks.WIDGET_VIEW not in path.read_text(encoding="utf-8")
    assert_no_complaint(notebook)
    pictures = [output for output in outputs(notebook) if "image/png" in output.get("data", {})]
    assert pictures
    assert all(len(picture.metadata["image/png"]["alt"]) > 20 for picture in pictures)
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")


def test_the_lessons_to_refresh_are_named_by_number_or_by_file(monkeypatch, capsys):
    refreshed = []
    monkeypatch.setattr(refresh_notebooks, "refresh", refreshed.append)
    refresh_notebooks.main(["05", "3", str(NOTEBOOKS[0])])
    assert refreshed == [NOTEBOOKS[5], NOTEBOOKS[3], NOTEBOOKS[0]]
    for wrong in ("99", "absent.ipynb"):
        with pytest.raises(SystemExit):
            refresh_notebooks.main(["05", wrong])
        assert f"the lessons are 00 to 13, not {wrong}" in capsys.readouterr().err
    assert len(refreshed) == 3


@pytest.mark.slow
def test_refreshing_twice_changes_nothing(tmp_path):
    copy = Path(shutil.copy(NOTEBOOKS[2], tmp_path))
    refresh_notebooks.refresh(copy)
    once = copy.read_bytes()
    refresh_notebooks.refresh(copy)
    assert copy.read_bytes() == once
    assert b"Run the notebook for the controls" in once


@each_notebook
def test_the_prose_renders_on_github_and_its_links_lead_somewhere(path):
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "markdown":
            assert not re.search(
                r"\\(newcommand|def|operatorname|begin\{align)|\\[(\[]", cell.source
            )
            assert cell.source.count("$") % 2 == 0, cell.source
            # Outside JupyterLab, a displayed formula needs a blank line on each side.
            for paragraph in re.sub(r"(?m)^> ?", "", cell.source).split("\n\n"):
                assert "$$" not in paragraph or re.fullmatch(r"\$\$[^$]+\$\$", paragraph), paragraph
            for target in re.findall(r"\]\((?!https:)([^)]+)\)", cell.source):
                assert (path.parent / target).exists()


@pytest.mark.parametrize("path", [NOTEBOOKS[0], *LESSONS], ids=lambda path: path.stem)
def test_a_lesson_has_six_pictures_and_a_caption_after_each(path):
    cells = cells_of(path)
    pictured = [n for n, cell in enumerate(cells) if '"image/png"' in json.dumps(cell)]
    assert len(pictured) >= (4 if path.name.startswith("00") else 6)  # 00 has three diagrams too
    assert all(cells[n + 1].source.startswith("**Figure ") for n in pictured)
    prose = "\n".join(cell.source for cell in cells)
    numbers = [int(number) for number in re.findall(r"\*\*Figure (\d+)\.", prose)]
    assert numbers == list(range(1, len(numbers) + 1))
    assert re.search(r"!\[[^]]{20,}\]\(pictures/", prose) and "## Further reading" in prose


@each_notebook
def test_no_stored_figure_waits_for_its_button(path):
    captions = json.dumps(outputs(nbformat.read(path, as_version=4)))
    assert not re.search("waiting|waits for", captions)


@each_notebook
def test_a_lesson_says_at_the_top_that_it_must_be_run(path):
    cells = nbformat.read(path, as_version=4).cells
    assert "Run All Cells" in cells[1].source and cells[1].metadata.tags == ["run-first"]
    # The banner in JupyterLab goes away when it sees this import run.
    first_code = next(cell.source for cell in cells if cell.cell_type == "code")
    assert re.search(r"^from prlib import .*explorers", first_code, re.M)


@pytest.mark.parametrize("never_run", [None, "vote", "D", "recover"])
def test_the_project_tells_unfinished_steps_from_cells_that_never_ran(never_run, capsys):
    cells = nbformat.read(NOTEBOOKS[11], as_version=4).cells
    [last] = [cell.source for cell in cells if "Still to do" in cell.source]
    steps = [
        "all_masks",
        "weight_matrix",
        "drop_weak_edges",
        "drop_bottlenecks",
        "vote",
        "closest_signal",
    ]
    names = dict.fromkeys([*steps, "b", "D", "A", "recover"], lambda *arguments: None)
    names.pop(never_run, None)
    exec(last, {"check": check, **names})
    said = capsys.readouterr().out
    assert "Still to do" in said
    assert ("Run All Cells" if never_run else ", ".join(steps)) in said


@pytest.mark.slow
def test_a_slow_solve_and_a_sweep_leave_nothing_in_the_colour_of_an_error():
    code = """
        import os, time
        del os.environ["TQDM_DISABLE"]
        from prlib._core import progress
        from prlib.experiments import sweep
        progress.DELAY = 0
        with progress.shown("a solve"):
            time.sleep(1)
        progress.DELAY = 3
        sweep(sizes=8, noise_var=0, trials=1, methods="reconstruct", jobs=1)
    """
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(dedent(code))])
    refresh_notebooks.execute(notebook)
    assert_no_complaint(notebook)
    assert "1/1" in notebook.cells[0].outputs[0].text
