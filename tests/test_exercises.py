"""Every exercise, as printed in its lesson: the starting code, the hint and the solution."""

import json
import re

import nbformat
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import skimage.data
import skimage.transform

import prlib
from prlib.cli import main
from prlib.exercises import EXERCISES, check, mystery

from .conftest import COURSE_CHECKS, complex_normal
from .lessons import cells_of, printed_code
from .test_notebooks import LESSONS, NOTEBOOKS
from .test_release import RECORDS


def printed_exercises():
    for path in NOTEBOOKS:
        cells = cells_of(path)
        imports = next(cell.source for cell in cells if cell.cell_type == "code")
        for n, cell in enumerate(cells):
            if "exercise" in cell.metadata.get("tags", []):
                name = re.search(r'check\("(\w+)"', cell.source)[1]
                yield name, (path.stem, imports, cell.source, cells[n + 1], cells[n + 2])


PRINTED = dict(printed_exercises())


def feedback(name, source):
    namespace = {}
    exec(PRINTED[name][1] + "\n" + source, namespace)
    return check(name, namespace[name])


@pytest.mark.parametrize("name", PRINTED)
def test_the_starting_code_fails_and_the_solution_passes(name):
    _, _, start, hint, solution = PRINTED[name]
    assert hint.source.startswith("<details><summary>Hint")
    assert solution.source.startswith("<details>") and "solution" in solution.metadata.tags
    assert feedback(name, printed_code(solution)).passed
    message = feedback(name, start).message
    if "advice=False" in start:  # the student is to find a bug, which has its own advice
        assert message.splitlines()[-1] in EXERCISES[name].mistakes
    else:
        assert "Not finished" in message


def test_each_lesson_has_three_exercises_and_every_check_is_printed_or_released():
    released = {name for path in RECORDS for name in json.loads(path.read_bytes())["solutions"]}
    assert set(PRINTED) | released == COURSE_CHECKS
    lessons = [lesson for lesson, *_ in PRINTED.values()]
    assert all(lessons.count(path.stem) >= 3 for path in LESSONS)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_has_each_kind_of_exercise_with_its_folds(path):
    sources = [cell.source for cell in cells_of(path)]
    marks = re.findall(
        r"\*\*\d\. ([\w -]+)\.\*\*|<summary>(Hint|Solution|Discussion)", str(sources)
    )
    kinds = ["Warm-up", "Build it", "Find the bug", "On paper"]
    expected = [mark for kind in kinds for mark in (kind, "Hint", "Solution")]
    found = ["".join(mark) for mark in marks]
    assert found[: len(expected)] == expected
    extras = [["Open question", "Discussion"]]
    if path in NOTEBOOKS[:10]:  # there, a fifth exercise is optional
        extras += [[], ["Build it", "Hint", "Solution"]]
    assert found[len(expected) :] in extras


def run_project(path, solved):
    """Run every cell of the project, with the printed solutions of these steps typed in."""
    names = {}
    for cell in cells_of(path):
        if cell.cell_type == "code":
            exec(cell.source, names)
            for name in solved:
                if f'check("{name}"' in cell.source:
                    exec(printed_code(PRINTED[name][4]), names)
    return names


*STEPS, DESIGN_STEP = [name for name, (lesson, *_) in PRINTED.items() if lesson == "11_project"]


@pytest.mark.slow
def test_the_projects_printed_solutions_recover_the_mystery_picture():
    assert len(STEPS) == 6
    assert not re.search("prlib", "".join(printed_code(PRINTED[name][4]) for name in STEPS))
    names = run_project(NOTEBOOKS[11], STEPS)
    own, published, refined = names["estimates"].values()
    horse = skimage.transform.resize(1.0 - skimage.data.horse(), (20, 25)).ravel()
    assert prlib.relative_error(own, published) < 1e-7
    assert prlib.relative_error(refined, horse) < 0.02 < prlib.relative_error(own, horse) < 0.2


def test_the_mysterys_own_design_fits_the_budget_and_misses_the_goal():
    b, D, A = mystery()
    assert len(b) <= 330 and (len(D), len(A)) == (3, 18)
    message = check(DESIGN_STEP, lambda M, budget: (len(D), A)).message
    assert re.search(
        r"M = 500 and 330 masks.\nIts error is 0.03[5-9], and the goal is 0.033", message
    )


def test_the_projects_chain_is_section_4_where_both_prunings_delete_something():
    names = run_project(NOTEBOOKS[11], STEPS[1:])
    assert names["waiting"] == STEPS[:1]  # and the other steps pass without it
    x, D = complex_normal(32, 0), complex_normal((3, 32), 1)
    design = prlib.MaskDesign(D, [1, 2, 3, 29, 30, 31])
    b = prlib.measure(x, design, noise_var=1, rng=2)
    theirs = prlib.polarization(b, design, alpha=0.9, tau=0.08)
    assert theirs.connectivity.success and theirs.connectivity.cuts
    own = names["recover"](b, D, design.modulations.tolist(), alpha=0.9, tau=0.08)
    assert prlib.relative_error(own, theirs.x) < 1e-6


@pytest.mark.parametrize(
    ("step", "container"),
    [
        ("weight_matrix", scipy.sparse.csr_array),
        ("weight_matrix", np.ndarray.tolist),
        ("drop_weak_edges", lambda left: np.array(list(left), float)),
        ("drop_bottlenecks", lambda left: nx.empty_graph(left).nodes),
        ("vote", lambda phases: dict(enumerate(phases))),
        ("vote", lambda phases: phases[:, None]),
        ("closest_signal", iter),
    ],
)
def test_the_projects_chain_takes_the_containers_that_its_checks_take(step, container):
    names = run_project(NOTEBOOKS[11], STEPS[1:])
    printed = names[step]
    names[step] = lambda *arguments: container(printed(*arguments))
    assert check(step, names[step]).passed
    x, design = complex_normal(16, 0), prlib.MaskDesign(complex_normal((3, 16), 1), [1, 4, 12, 15])
    own = names["recover"](prlib.measure(x, design), design.vertex_masks, [1, 4, 12, 15])
    assert own.shape == x.shape and prlib.relative_error(own, x) < 1e-9


def test_the_assignment_has_the_hints_and_no_solution_and_runs(tmp_path, capsys):
    main(["lessons", str(tmp_path), "--no-solutions"])
    for path in NOTEBOOKS:
        text = (tmp_path / path.name).read_text(encoding="utf-8")
        nbformat.validate(nbformat.reads(text, as_version=4))
        assert not re.search("<summary>Solution|```python", text)
        assert text.count("<summary>Hint") == path.read_text("utf-8").count("<summary>Hint")
    assert not re.search("horse|<summary>Discussion", text)
    assert run_project(tmp_path / "11_project.ipynb", [])["waiting"] == STEPS
    assert "may still hold" not in capsys.readouterr().out
    main(["lessons", str(tmp_path), "--no-solutions"])
    assert "may still hold solutions" in capsys.readouterr().out
