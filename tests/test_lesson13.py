"""Lesson 13's measured data and its detector, and what the lesson says of its figures."""

import hashlib

import numpy as np
import pytest
from scipy.optimize import minimize

import prlib
from prlib import Status, explorers, signals
from prlib.explorers import lesson13_laboratory as laboratory
from prlib.explorers.shared import Draws

from .lessons import run_lesson
from .test_pointing import click


@pytest.fixture(scope="module")
def lesson():
    return run_lesson(13)


def held_out(lesson, masks, **options):
    result = prlib.wirtinger_flow(lesson.frames[::2], masks[::2], support=lesson.pupil, **options)
    return lesson.held_out_misfit(prlib.measure(result.x, masks[1::2])), result


def test_the_measured_values_are_unchanged_as_their_notice_says():
    counts = signals.focus_series().astype("<u2")
    assert hashlib.sha256(counts.tobytes()).hexdigest().startswith("efe8934d9e10dd74")


def test_the_fit_predicts_the_held_out_frames_and_admits_that_it_does_not_explain_them(lesson):
    assert lesson.pupil.sum() == 577
    assert lesson.held_out_misfit(lesson.flat) == pytest.approx(0.36, abs=0.005)
    assert lesson.held_out_misfit(lesson.predicted) == pytest.approx(0.19, abs=0.005)
    misfit, result = held_out(lesson, lesson.defocus)
    assert misfit == pytest.approx(0.185, abs=0.002)
    assert result.converged and result.status is Status.MISFIT


def test_the_lessons_model_recovers_a_simulated_aberration(lesson):
    wave = lesson.pupil * np.exp(1j * (3 * lesson.sine**4 + 300 * lesson.k))
    b = prlib.measure(wave, lesson.defocus[::2])
    found = prlib.wirtinger_flow(b, lesson.defocus[::2], support=lesson.pupil, iterations=100).x
    assert prlib.relative_error(found, wave) < 0.02


def test_a_dim_rim_alone_gives_about_half_of_the_gain(lesson):
    def misfit(values):
        tilt = np.exp(2j * np.pi * 130 * np.add.outer(values[0] * lesson.k, values[1] * lesson.k))
        wave = lesson.pupil * tilt * values[2] * np.exp(-values[3] * lesson.sine**2)
        return lesson.held_out_misfit(prlib.measure(wave, lesson.defocus[1::2]))

    best = minimize(misfit, [0, 0, 0.5, 1], tol=1e-3)
    assert best.x[3] > 0 and best.fun == pytest.approx((0.36 + 0.19) / 2, abs=0.02)


def test_more_steps_part_the_two_halves(lesson):
    early, late = (
        prlib.relative_error(lesson.fitted(1, steps), lesson.fitted(0, steps))
        for steps in (10, 300)
    )
    assert early < 0.15 and late > 0.35


def test_a_blur_halves_the_misfit_and_the_noise_is_far_below_it(lesson):
    best = np.argmin(lesson.blurred_misfits)
    assert 130 * lesson.widths[best] == pytest.approx(100, abs=10)
    assert lesson.blurred_misfits[best] == pytest.approx(lesson.blurred_misfits[0] / 2, rel=0.1)
    assert lesson.noise_share == pytest.approx(0.03, abs=0.005)


def test_what_the_frames_say_of_their_depths(lesson):
    def misfit(step, focus=12):
        depths = step * (np.arange(25) - focus)
        masks = np.exp(2j * np.pi * np.multiply.outer(depths, lesson.cosine) / 520)
        return held_out(lesson, masks, iterations=10)[0]

    assert [misfit(-300), misfit(300, focus=9)] == pytest.approx([misfit(300)] * 2, abs=1e-3)
    assert [misfit(240), misfit(400)] == pytest.approx([0.26, 0.16], abs=0.005)


def test_more_masks_cost_light_only_for_the_papers_method(lesson):
    error_at, eight, many = lesson.error_at, lesson.eight, lesson.many
    assert (eight.n_masks, many.n_masks) == (8, 291)
    assert error_at(100, many, prlib.polarization) > 1
    for dose in (1000, 100_000):
        best = error_at(dose, many, prlib.reconstruct)
        assert best * dose**0.5 == pytest.approx(1.4, abs=0.1)
        assert error_at(dose, eight, prlib.reconstruct) == pytest.approx(best, rel=0.2)
        assert 5 < error_at(dose, many, prlib.polarization) / best < 6.5
    light = prlib.measure(lesson.photo, many)
    assert light[:3].sum() < 0.01 * light.sum()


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
    assert "reports a failure" in explorers.detector(width=21, spots="11 11 35 35").reading
    assert "reports a success" in explorers.detector(width=21, spots="12 30").reading


def test_the_answers_about_the_detector():
    x, design = laboratory.bench()

    def repaired(fault, width, dose=1e4):
        where = laboratory.covered([(12, 30), (33, 9)], width)
        b = prlib.measure(x, design, photons=dose * x.size, rng=Draws(0).rng("noise"))
        result = prlib.reconstruct(laboratory.damaged(b, where, fault), design)
        return result.ignored.all(axis=0).sum() / where.sum(), result.ignored.sum(), result.success

    assert repaired("cosmic ray", 3) == (0, 18, True)
    assert 0.5 < repaired("double gain", 3, 1e3)[0] < 1 == repaired("double gain", 3)[0]
    assert repaired("hot", 21)[::2] == (1, False)
    assert repaired("dead", 21)[0] < 0.1


def test_a_fault_that_all_the_masks_share_is_invisible(lesson):
    x, design = lesson.specimen, lesson.ideal
    for shape in (design.masks.shape, x.shape):
        angles = np.radians(5) * np.random.default_rng(1).standard_normal(shape)
        b = prlib.measure(x, design.masks * np.exp(1j * angles))
        result = prlib.reconstruct(b, design)
        assert result.success and 0.065 < prlib.relative_error(result.x, x) < 0.095
        assert (result.misfit > 0.05) == (shape != x.shape)
    assert result.misfit < 1e-12 and prlib.error_bound(result.x, b, design, noise_norm=1e-6) < 1e-9


def test_phases_alone_destroy_the_edges_but_still_determine_the_photograph(lesson):
    by_edges, by_descent = lesson.results.values()
    assert not by_edges.success and prlib.relative_error(by_edges.x, lesson.photo) > 0.3
    assert prlib.relative_error(by_descent.x, lesson.photo) < 1e-9


def test_the_transmissions_that_the_lesson_quotes(lesson):
    for design, quoted in ((lesson.gaussian, 0.037), (lesson.eight, 0.44)):
        light = abs(design.masks) ** 2
        assert light.mean() / light.max() == pytest.approx(quoted, rel=0.015)
