"""Every exercise, as printed in its lesson: the blank, the solution, and a plausible slip."""

import re

import nbformat
import numpy as np
import pytest

from prlib.exercises import EXERCISES, check

from .test_notebooks import NOTEBOOKS

# For each exercise: a piece of its printed solution, the slip, and a word of the advice.
SLIPS = {
    "power_spectrum": (" ** 2", "", "amplitudes"),
    "twin": ("x[-t]", "x[::-1]", "shift"),
    "distance": ("np.angle(np.vdot(estimate, x))", "np.angle(x / estimate).mean()", "Averaging"),
    "all_nodes": ("2j", "-2j", "clockwise"),
    "is_full_spark": ("a**M - b**M", "a - b", "powers"),
    "vanishing": ("[::-1]", "", "reverse"),
    "polarize": ("2j", "-2j", "conjugated"),
    "auxiliary_mask": ("E**a", "E**-a", "sign"),
    "polarize_any": ("@ b / n", "@ b", "divide"),
    "neighbours": (" % M", "", "modulo"),
    "survivors": ("max(", "sum(", "largest"),
    "spread": ("* W[i, j]", "* W[j, i]", "conjugated"),
    "bias": ("arange(1, M)", "arange(M)", "m = 0"),
    "gap": ("abs(eigenvalues[:-1]).max()", "eigenvalues[-2]", "two-sided"),
    "symmetrize": (" - {0}", "", "0 must go"),
    "count_masks": ("K + 1", "K - 1", "itself"),
    "needed_gap": ("np.sqrt", "", "root"),
    "deal": ("sorted([sides[0] + size, sides[1]])", "[sides[0] + size, sides[1]]", "expected"),
    "rounds": (" + 1e-9", "", "Floating point"),
    "laplacian": ("np.outer(root, root)", "root[:, None] ** 2", "rows and columns"),
    "conductance": ("min(C[S].sum(), C[~S].sum())", "C[S].sum()", "smaller"),
    "vote": ("-1j", "1j", "conjugated"),
    "solve": ("D * pieces", "D.conj() * pieces", "adjoint"),
    "lifted_intensity": ("phi.conj() @ X @ phi", "phi @ X @ phi.conj()", "left"),
    "unlift": ("np.sqrt(values[-1])", "values[-1]", "root"),
    "next_weights": (" * np.eye(len(X))", "", "diagonal"),
    "amplitudes": ("np.maximum(b, 0)", "abs(b)", "negative"),
}


def printed_exercises():
    for path in NOTEBOOKS:
        cells = nbformat.read(path, as_version=4).cells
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
def test_the_blank_the_solution_and_a_slip(name):
    _, _, blank, hint, solution = PRINTED[name]
    assert hint.source.startswith("<details><summary>Hint")
    assert solution.source.startswith("<details>") and "solution" in solution.metadata.tags
    code = re.search(r"```python\n(.*?)```", solution.source, re.S)[1]
    assert "Not finished" in feedback(name, blank).message
    assert feedback(name, code).passed
    piece, slip, advice = SLIPS[name]
    wrong = feedback(name, code.replace(piece, slip))
    assert not wrong.passed
    assert advice in wrong.message


def test_each_lesson_has_three_exercises_and_every_check_is_used():
    assert set(PRINTED) == set(EXERCISES)
    lessons = [lesson for lesson, *_ in PRINTED.values()]
    assert all(lessons.count(path.stem) >= 3 for path in NOTEBOOKS[1:10])


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (lambda b: None, "`return` missing"),
        (lambda b: b[:1], "shape"),
        (lambda b: "b", "expected numbers"),
        (lambda b: b**0.5, "nan"),
        (lambda b: b[99], "IndexError"),
        (lambda: 0, "TypeError"),
        (3, "function itself"),
    ],
)
def test_any_wrong_answer_gets_advice_and_never_raises(answer, advice):
    result = check("amplitudes", answer)
    assert not result.passed
    assert advice in result.message


def with_index_dots(b):
    return np.sqrt(np.abs(b[...]))[..., :]


def with_a_blank_beside_index_dots(b):
    root = ...
    return root * b[...]


def test_dots_in_an_index_are_not_a_blank():
    assert "negative reading" in check("amplitudes", with_index_dots).message
    assert "IndexError" in check("amplitudes", lambda b: b[..., 0, 0]).message
    assert "Not finished" in check("amplitudes", with_a_blank_beside_index_dots).message
    assert "Not finished" in check("amplitudes", lambda b: np.maximum(b, ...)).message


@pytest.mark.parametrize("name", EXERCISES)
def test_each_known_mistake_is_wrong_and_gets_its_own_advice(name):
    for advice, mistake in EXERCISES[name].mistakes.items():
        assert check(name, mistake).message == f"✗ {advice}"
