"""Lesson 13's detector, and what the lesson says of its figures."""

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import prlib
from prlib import explorers, figures
from prlib.explorers import lesson13_laboratory as lesson
from prlib.explorers.shared import Draws

from .test_notebooks import NOTEBOOKS
from .test_pointing import click

CELLS = [cell.source for cell in nbformat.read(NOTEBOOKS[13], as_version=4).cells]


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(figures, "show", lambda alt: plt.close())

    def run(*pieces):
        names = {}
        with plt.rc_context():
            for piece in ("import prlib", "few = ", *pieces):
                exec(next(source for source in CELLS if piece in source), names)
        return names

    return run


def test_a_click_damages_a_spot_and_a_second_mends_it():
    explorer = explorers.detector(spots="")
    for z in (5 + 7j, 30.2 + 19.9j, 6 + 8j, -9 + 0j):
        click(explorer, z)
    assert explorer.values["spots"] == "(20, 30)"
    assert (
        explorer.reading == "You have damaged 9 of the 2,304 pixels. reconstruct reports a success."
    )


@pytest.mark.parametrize(
    ("typed", "reading"),
    [("3", "a row and a column"), ("3 48", "from 0 to 47"), ("3 x", "'x' is not")],
)
def test_a_mistyped_spot_is_explained(typed, reading):
    assert reading in explorers.detector(spots=typed).reading


def test_the_repair_fails_when_too_much_is_damaged():
    assert "too much is bad" in explorers.detector(width=21, spots="11 11 35 35").reading


def test_the_answers_about_the_detector():
    x, design = lesson.bench()

    def repaired(fault, width, dose=1e4):
        where = lesson.covered([(12, 30), (33, 9)], width)
        b = prlib.measure(x, design, photons=dose * x.size, rng=Draws(0).rng("noise"))
        result = prlib.reconstruct(lesson.damaged(b, where, fault), design)
        return result.ignored.all(axis=0).sum() / where.sum(), result.ignored.sum(), result.success

    assert repaired("cosmic ray", 3) == (0, 18, True)
    assert 0.5 < repaired("double gain", 3, 1e3)[0] < 1 == repaired("double gain", 3)[0]
    assert repaired("hot", 21)[::2] == (1, False)
    assert repaired("dead", 21)[0] < 0.1


def test_more_masks_cost_light_only_with_read_noise(run):
    names = run("def error_at")
    error_at, few, many = names["error_at"], names["few"], names["many"]
    assert (few.n_masks, many.n_masks) == (20, 291)
    for dose in (1000, 100_000):
        for design in (few, many):
            assert error_at(dose, design) * dose**0.5 == pytest.approx(1.4, abs=0.1)
    assert error_at(1000, many, 3) > 1.3 * error_at(1000, few, 3)


def test_the_transmissions_that_the_lesson_quotes(run):
    names = run("def error_at")
    for name, quoted in (("gaussian", 0.037), ("many", 0.50)):
        light = abs(names[name].masks) ** 2
        assert light.mean() / light.max() == pytest.approx(quoted, rel=0.015)


def test_the_shares_of_dead_pixels_that_the_lesson_quotes(run):
    names = run("luck = ")
    shares, results = names["shares"], names["results"]
    errors = {k: [prlib.relative_error(r.x, names["x"]) for r in v] for k, v in results.items()}
    assert [result.success for result in results["unmarked"]] == list(shares <= 0.2)
    assert list(np.less(errors["unmarked"], 0.02)) == list(shares <= 0.3)
    assert all(result.success for result in results["marked"])
    assert 2.5 < errors["marked"][-1] / errors["marked"][0] < 3
