"""The recipes of docs/teaching.md: a lecturer's own exercise, and other positions for a slider."""

import re
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest

import prlib
from prlib import exercises, explorers
from prlib.exercises import add_check, check

RECIPES = (Path(__file__).parents[1] / "docs" / "teaching.md").read_text(encoding="utf-8")
ADDING, START, SOLUTION, SLIDER = map(dedent, re.findall(r"(?s)```python\n(.*?) *```", RECIPES))


@pytest.fixture(autouse=True)
def forget_added_checks(monkeypatch):
    monkeypatch.setattr(exercises, "EXERCISES", dict(exercises.EXERCISES))


def test_the_recipes_exercise_tells_a_blank_and_a_wrong_answer_from_the_right_one():
    def counted(K, A):
        return prlib.MaskDesign(np.ones((K, 7)), A).n_masks

    names = {}
    exec(ADDING + ADDING + START, names)  # a cell may be run twice
    assert "Not finished" in check("number_of_masks", names["number_of_masks"]).message
    exec(SOLUTION, names)
    assert (
        check("number_of_masks", names["number_of_masks"]).passed
        and check("number_of_masks", counted).passed
    )
    wrong = check("number_of_masks", lambda K, A: K + 3 * len(A) * K * K)
    assert "right on 1 of the 3 test cases. It is wrong for K = 2 and four shifts." in wrong.message


def test_an_added_check_forgives_only_what_it_is_told_to():
    cases = {"x": (np.array([1.0, 2.0]), np.array([2.0, 4.0]))}
    answers = [lambda x: x.__imul__(2), lambda x: 2j * x, lambda x: 2.01 * x]
    for options, passed in [
        ({}, [True, False, False]),
        ({"any_phase": True}, [True, True, False]),
        ({"tolerance": 0.01}, [True, False, True]),
    ]:
        add_check("double", cases, **options)
        assert [check("double", answer).passed for answer in answers] == passed
    add_check("evens", {"n = 5": (5, {0, 2, 4})})
    assert check("evens", lambda n: range(0, n, 2)).passed


def test_a_long_result_is_compared_to_its_end():
    add_check("ramp", {"M = 4096": (4096, np.arange(4096))})
    assert check("ramp", range).passed
    assert not check("ramp", lambda M: np.minimum(np.arange(M), M - 2)).passed
    assert not check("ramp", lambda M: range(M + 1)).passed


@pytest.mark.parametrize(
    ("right", "near", "far"), [(0.0, 1e-16, 1e-3), (np.inf, np.inf, 1e300), (1e-12, 1.001e-12, 0)]
)
def test_a_tolerance_works_at_every_scale(right, near, far):
    add_check("f", {"no argument": (right,)}, tolerance=0.01)
    assert check("f", lambda: near).passed and not check("f", lambda: far).passed


@pytest.mark.parametrize(
    ("name", "cases", "complaint"),
    [
        ("my sum", {"x": (1, 2)}, "name must be a name"),
        ("f", {}, "cases must be a dict"),
        ("f", [(1, 2)], "cases must be a dict"),
        ("f", {"x": 2}, "must be a tuple"),
        ("f", {"x": (1, "two")}, "must end with a number"),
        ("f", {"x": (1, np.ones(100_001))}, "at most 100,000 numbers"),
        ("f", {"x": (1, None)}, "must end with a number"),
    ],
)
def test_a_check_that_could_not_work_is_refused(name, cases, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        add_check(name, cases)


def test_the_recipes_slider_reaches_beyond_its_usual_end_and_changes_no_other_figure():
    view = eval(SLIDER, {"explorers": explorers})
    assert view.picture.png == explorers.bias().picture.png
    view.set(M=512)
    dense, by_lemma = re.findall(r"0\.\d{6}", view.reading)
    assert "(512/" in view.reading and dense == by_lemma
    with pytest.raises(ValueError, match="M must be one of"):
        explorers.bias().set(M=512)


def test_a_menu_of_pairs_can_start_at_one_of_them():
    view = explorers.explorer(shape=[(8, 8), (16, 16)])(lambda axes, shape: str(shape))
    assert view(shape=(16, 16)).reading == "(16, 16)"


def test_a_slider_starts_at_the_position_nearest_to_its_usual_start():
    view = explorers.bias(M=range(70, 100, 10), c=np.array([0.25, 20]), K=1)
    assert [view.values[name] for name in "McK"] == [70, 0.25, 1]
    assert explorers.playground(M=[20, 50]).values["M"] == 50


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"M": []}, "at least one position"),
        ({"M": [8, 9.5]}, "each M must be an integer"),
        ({"c": [-1, 1]}, "each c must be finite and at least 0"),
        ({"kind": ["random"]}, "kind must be one of"),
    ],
)
def test_positions_that_a_slider_cannot_have_are_refused(given, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        explorers.bias(**given)
