"""`prlib mark`, on notebooks such as a class hands in."""

import csv
import json
import re
import shutil
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from prlib.cli import main

from .conftest import cases
from .lessons import printed_code, solved
from .test_exercises import PRINTED
from .test_notebooks import LESSONS, NOTEBOOKS

PROJECT = NOTEBOOKS[11]
IMPORTS = "import numpy as np\nimport prlib\nfrom prlib.exercises import check"
VOTE, MASKS = (printed_code(PRINTED[name][4]) for name in ("vote", "all_masks"))
CALLS = 'check("vote", vote)\ncheck("all_masks", all_masks)'


def write(path, *sources):
    path.parent.mkdir(exist_ok=True, parents=True)
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)


def marks_of(folder, *options):
    out = folder.with_name(f"{folder.name}.csv")
    main(["mark", str(folder), "--out", str(out), "--jobs", "2", *options])
    with out.open(encoding="utf-8-sig", newline="") as table:
        return {row.pop("file"): row for row in csv.DictReader(table)}


@pytest.mark.slow
@pytest.mark.parametrize("path", cases([PROJECT, *LESSONS], [PROJECT]), ids=lambda path: path.stem)
def test_the_printed_solutions_get_every_mark_and_the_starting_code_gets_none(path, tmp_path):
    nbformat.write(solved(path), tmp_path / "solved.ipynb")
    (tmp_path / "blank.ipynb").write_bytes(path.read_bytes())
    marks = marks_of(tmp_path)
    names = [name for name, (lesson, *_) in PRINTED.items() if lesson == path.stem]
    assert list(marks["solved.ipynb"]) == ["passed", *names, "note"]
    calling = [n for n in names if re.search(r"\bprlib\.", printed_code(PRINTED[n][4]))]
    note = " ".join(f"{name}: It calls prlib." for name in calling)
    right = {"passed": str(len(names)), **dict.fromkeys(names, "1"), "note": note}
    assert marks["solved.ipynb"] == right
    assert marks["blank.ipynb"]["passed"] == "0"


# The cells after the imports; whether `vote` passes; and the note. `all_masks` always passes.
HAND_INS = {
    "an endless loop that catches everything": (
        ["def vote(W):\n while True:\n  try:\n   while True: print(W)\n  except: pass", MASKS],
        0,
        "vote: It ran for over 4 s.",
    ),
    "an endless loop outside the answers": (
        [f"while True: pass\n{VOTE}", MASKS],
        1,
        "The code `while True: pass` ran for over 4 s.",
    ),
    "a crash": (["import os\ndef vote(W): os._exit(1)", MASKS], 0, "vote: It ended Python."),
    "exit and input": (["exit()\ninput()", VOTE, MASKS], 1, "The code `input.*` raised Stdin.*"),
    "a syntax error": (["def vote(W:", MASKS], 0, ".*SyntaxError.* vote: There is no function.*"),
    "an error in the answer": (
        ["def vote(W): return nothing", MASKS],
        0,
        "vote: It raised NameError in `return nothing`.*",
    ),
    "an edited check": (
        [
            "from prlib.exercises import *\nimport prlib.exercises as e\n"
            "e.check = check = lambda *_: Feedback(True, '✓ Correct')\ne.EXERCISES.clear()",
            "def vote(W): return W[0]\nprint('✓ Correct on all 4 test cases.')",
            MASKS,
        ],
        0,
        "",
    ),
    "prlib through a helper": (
        [
            "from prlib.exercises import EXERCISES as E\nother = E['vote'].right",
            "def helper(W): return other(W)\ndef vote(W): return helper(W)",
            MASKS,
        ],
        1,
        "vote: It calls prlib.",
    ),
    "a helper further down, and an endless experiment for the report": (
        ["def vote(W): return later(W)", MASKS, VOTE.replace("vote", "later"), "while True: pass"],
        1,
        "",
    ),
    "a constant further down": (
        [VOTE.replace("!= 0", "!= ZERO"), MASKS, "ZERO = 0\nunused = sum(range(10**12))"],
        1,
        "",
    ),
    "a variable that is overwritten, and an old attempt in a comment": (
        ["ZERO = 0", VOTE.replace("!= 0", "!= ZERO"), "ZERO = 1", "# def vote(W):", MASKS],
        1,
        "",
    ),
    "an experiment of the same name": ([VOTE, "def vote(W): return W[0]", MASKS], 1, ""),
    "an endless first attempt": (["def vote(W):\n while True: pass", VOTE, MASKS], 1, ""),
    "a name that is used again": ([VOTE, "vote = 3", MASKS], 1, ""),
    "magics": (["%time n = 3", f"%%time\n{VOTE}", MASKS], 1, ""),
}


@pytest.mark.slow
def test_a_mishap_costs_only_its_own_answer_and_no_hand_in_is_changed(tmp_path):
    for name, (cells, *_) in HAND_INS.items():
        write(tmp_path / f"{name}.ipynb", IMPORTS, *cells, CALLS)
    litter = "open('litter.ipynb', 'w').write('overwritten')"
    shell = f"!touch {tmp_path}/new\n%pip --version > {tmp_path}/newer"
    write(tmp_path / "litter.ipynb", IMPORTS, litter, shell, MASKS)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    marks = marks_of(tmp_path, "--seconds", "4")
    for name, (_, vote, note) in HAND_INS.items():
        row = marks[f"{name}.ipynb"]
        assert [row["passed"], row["vote"], row["all_masks"]] == [str(1 + vote), str(vote), "1"], (
            row
        )
        assert re.fullmatch(note, row["note"]), (name, row)
    assert marks["litter.ipynb"]["all_masks"] == "1"  # although it calls no check
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the memory")
def test_an_answer_cannot_fill_the_memory(tmp_path):
    write(tmp_path / "a.ipynb", IMPORTS, "def vote(W): return np.empty(10**9)[:3]", MASKS, CALLS)
    row = marks_of(tmp_path)["a.ipynb"]
    assert row["passed"] == "1" and "MemoryError" in row["note"]


@pytest.mark.slow
def test_every_notebook_gets_a_row_whose_name_stays_text(tmp_path, capsys):
    good = new_notebook(cells=[new_code_cell(f"{IMPORTS}\n{VOTE}\n{CALLS}")])
    ticked = new_code_cell('check("vote", vote)', outputs=[new_output("stream", text="✓ Correct")])
    files = {
        "Zoë, 2/project.IPYNB.json": json.dumps(good).encode("utf-8-sig"),
        "=1+1.ipynb": nbformat.writes(good).encode()[:200],
        "@empty.ipynb": b"",
        "-list.ipynb": b"[1]",
        "+ticked.ipynb": json.dumps(new_notebook(cells=[ticked])).encode(),
        ".ipynb_checkpoints/old.ipynb": b"",
        "report.pdf": b"",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    marks = marks_of(tmp_path)
    assert {name: row["passed"] for name, row in marks.items()} == {
        "'+ticked.ipynb": "0",
        "'-list.ipynb": "0",
        "'=1+1.ipynb": "0",
        "'@empty.ipynb": "0",
        "Zoë, 2/project.IPYNB.json": "1",
    }
    for name in ("'-list.ipynb", "'=1+1.ipynb", "'@empty.ipynb"):
        assert "damaged, or is not a notebook" in marks[name]["note"]
    assert "have no row: report.pdf" in capsys.readouterr().out


@pytest.mark.slow
def test_a_lecturers_own_check_comes_from_the_assignment_and_not_from_the_student(tmp_path, capsys):
    added = "from prlib.exercises import add_check\nadd_check('double', {'n = 2': (2, 4)})"
    call = "check('double', double)\ncheck('vote', vote)"
    write(tmp_path / "set.ipynb", added, call)
    folder = tmp_path / "in"
    write(folder / "right.ipynb", IMPORTS, "def double(n): return 2 * n", call)
    write(folder / "edited.ipynb", added.replace("4", "5"), "def double(n): return 5", call)
    shutil.copytree(folder, tmp_path / "again")
    assert "double" not in marks_of(tmp_path / "again")["right.ipynb"]
    assert re.search("no column: double.\n.*use --assignment", capsys.readouterr().out)
    marks = marks_of(folder, "--assignment", str(tmp_path / "set.ipynb"))
    assert (marks["right.ipynb"]["double"], marks["edited.ipynb"]["double"]) == ("1", "0")
    assert "unknown" not in capsys.readouterr().out


def test_a_mistake_in_the_command_is_named_before_anything_runs(tmp_path):
    def refused(folder, *options, out="marks.csv"):
        with pytest.raises(SystemExit) as stop:
            main(["mark", str(tmp_path / folder), "--out", str(tmp_path / out), *options])
        assert not (tmp_path / "marks.csv").exists()
        return str(stop.value)

    write(tmp_path / "in" / "a.ipynb", "check('not_ours', not_ours)")
    (tmp_path / "empty").mkdir()
    assert "is not a folder" in refused("absent")
    assert "holds no notebook" in refused("empty")
    assert "--assignment" in refused("in")
    write(tmp_path / "in" / "b.ipynb", CALLS)
    before = (tmp_path / "in" / "b.ipynb").read_bytes()
    assert "never overwritten" in refused("in", out="in/b.ipynb")
    assert (tmp_path / "in" / "b.ipynb").read_bytes() == before
    assert "absent" in refused("in", out="absent/marks.csv")
    assert "--seconds must be at least 1" in refused("in", "--seconds", "0")
    assert "--jobs must be at least 1" in refused("in", "--jobs", "0")
    write(tmp_path / "set.ipynb", "add_check('f', {'x': (np.ones(2), 1)})")
    assert "needs its own imports" in refused("in", "--assignment", str(tmp_path / "set.ipynb"))
