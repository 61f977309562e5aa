"""What the explorers of lessons 00 to 06 show, and what the captions say of it."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import prlib
from prlib import explorers
from prlib.explorers import lesson01_phase_problem, lesson01_projections, lesson04_cuts
from prlib.explorers.lesson00_start_here import recover_both_ways, well_connected
from prlib.explorers.lesson06_how_many_masks import theorem_10_count
from prlib.explorers.shared import Draws
from prlib.signals import sample_signal


def test_the_first_figure_shows_the_published_method_beside_ours():
    x, b, published, refined = recover_both_ways(32, 3, 1.0, 1e3, Draws(0))
    design = well_connected(x.shape, 3, 1.0, Draws(0))
    assert np.allclose(published, prlib.polarization(b, design).x)
    assert np.allclose(refined, prlib.reconstruct(b, design).x)
    assert prlib.relative_error(published, x) > 5 * prlib.relative_error(refined, x)


@pytest.mark.slow
def test_the_first_figure_shows_the_picture_on_every_draw_and_keeps_a_good_draw_as_it_was():
    redrawn = 0
    for draws in map(Draws, range(8, 38)):
        x, _, published, _ = recover_both_ways(64, 3, 1.0, 1e5, draws)
        assert prlib.relative_error(published, x) < 0.25
        first, used = draws.design(x.shape, 3, 1.0), well_connected(x.shape, 3, 1.0, draws)
        assert np.array_equal(first.modulations, used.modulations) == (first.spectral_gap >= 0.15)
        redrawn += first.spectral_gap < 0.15
    assert redrawn >= 5


def test_the_eight_look_alikes_differ_and_share_one_autocorrelation():
    signals = [lesson01_phase_problem.look_alike(number)[1] for number in range(1, 9)]
    for x, other in combinations(signals, 2):
        assert prlib.relative_error(x, other) > 0.1
        assert np.allclose(np.correlate(x, x, "full"), np.correlate(other, other, "full"))


@pytest.mark.parametrize("start", [-3.5, -0.4, 0.0, 1.9, 3.5])
def test_the_zigzag_goes_to_the_nearest_point_and_no_step_grows(start):
    path = lesson01_projections.zigzag(start)
    circles = np.add.outer(lesson01_projections.CENTRES, np.exp(1j * np.linspace(0, 7, 9000)))
    steps = abs(np.diff(path))
    assert np.allclose(steps[::2], [abs(circles - z).min() for z in path[:-1:2]], atol=1e-3)
    assert (np.diff(steps) < 1e-12).all()


def test_the_lessons_stall_is_real_and_more_masks_escape_it():
    x = sample_signal("specimen", (32, 32))
    stuck, free = (
        lesson01_projections.alternate_projections(x, masks, "Gaussian", 600, Draws(0))
        for masks in (4, 8)
    )
    assert stuck.history[-1] > 0.9 * stuck.history[300] and prlib.relative_error(stuck.x, x) > 1
    assert prlib.relative_error(free.x, x) < 1e-9


def test_averaging_is_the_mean_over_the_neighbours_in_two_regular_graphs():
    for G in lesson04_cuts.two_graphs().values():
        assert len(G) == 12 and {degree for _, degree in G.degree} == {5}
        values = lesson04_cuts.averaged(G)
        assert np.allclose(values[4], [values[3, list(G[v])].mean() for v in range(12)])


@pytest.mark.parametrize(("shifts", "least"), [("±1", 4), ("±2", 0), ("±1, ±2", 8), ("±1, ±3", 8)])
def test_how_many_deletions_split_the_adversarys_graphs(shifts, least):
    A = [sign * a for a in lesson04_cuts.SMALL_SETS[shifts] for sign in (1, -1)]
    G = prlib.to_networkx(prlib.MaskDesign(np.ones((2, 8)), A))
    assert nx.node_connectivity(G) == least


def test_only_a_deletion_that_a_signal_can_make_counts_as_a_defeat():
    assert "no signal can delete 38" in explorers.deletion().reading
    assert "too few" in explorers.deletion(K=2).reading
    assert "enough" in explorers.deletion(K=2, choice="random").reading


def test_lemma_1_is_seen_to_succeed_with_twelve_masks_and_enough_shifts():
    assert "covers 16 of the 31" in explorers.deletion(K=12, c=0.7).reading
    assert "covers 31 of the 31" in explorers.deletion(K=12, c=1.5).reading


def test_theorem_10_is_never_given_more_masks_than_exist():
    every_shift = prlib.MaskDesign(prlib.vandermonde_masks(64, 12), range(1, 64))
    assert theorem_10_count(64, 12) == every_shift.n_masks
    assert theorem_10_count(10**6, 12) == pytest.approx(12 + 101_088 * np.log(10**6))


@pytest.mark.parametrize("kind", ["scattered", "interval", "subgroup"])
def test_the_arrows_end_at_the_fourier_sum(kind):
    explorer = explorers.fourier_sum(m=7, kind=kind)
    _, arrows, stems = explorer.picture.figure.axes
    end, marked = arrows.lines[0].get_xydata()[-1], stems.lines[-1].get_ydata()[0]
    assert np.allclose(end, [marked, 0]) and abs(marked) > 0.1
