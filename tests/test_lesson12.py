"""Lesson 12's own code, its theorems, and what it says of its figures."""

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import least_squares

import prlib
from benchmarks import ladder, six_masks
from prlib import signals
from prlib.experiments import stored_comparison
from prlib.paper import plain

from .conftest import complex_normal
from .lessons import prose_of, run_lesson

PROSE = prose_of(12)


@pytest.fixture(scope="module")
def lesson():
    return run_lesson(12)


def second(lesson, x, design):
    return lesson.relative_eigenvalues(lesson.matrix_Y(prlib.measure(x, design), design))[1]


def test_the_matrix_adds_up_the_misses_and_has_the_packages_eigenvector(lesson):
    design, x, u = prlib.compact_design(9, n_masks=11, rng=0), *complex_normal((2, 9), 1)
    y, z = (plain.analysis(design.vertex_masks) @ each for each in (x, u))
    edges = [(9 * k + m, 9 * k2 + (m + a) % 9) for k, k2, a in design.families for m in range(9)]
    total = sum(abs(y[i] * z[j] - y[j] * z[i]) ** 2 for i, j in edges)
    assert u.conj() @ lesson.matrix_Y(prlib.measure(x, design), design) @ u == pytest.approx(total)
    b = prlib.measure(x, design, noise_var=0.1, rng=2)
    lowest = np.linalg.eigh(lesson.matrix_Y(b, design))[1][:, 0]
    theirs = prlib.eigenvector_recovery(b, design).x
    assert prlib.relative_error(lowest, theirs / np.linalg.norm(theirs)) < 1e-5


def test_the_examples_larger_piece_leaves_two_dimensions_and_one_more_edge_leaves_one(lesson):
    assert nx.utils.edges_equal(lesson.in_order, lesson.thin_graph.edges)
    assert len(nx.Graph(lesson.in_order[:8])) == 6
    for edges, zeros in ((1, 6), (8, 2), (9, 1), (28, 1)):
        assert f"zero: {zeros} of 7" in lesson.edge_by_edge(edges=edges).reading


@pytest.mark.parametrize("M", [2, 3, 6, 7, 30, 64, 210])
def test_the_graph_of_eight_masks_is_one_cycle(M):
    G = prlib.to_networkx(prlib.compact_design(M, rng=0))
    assert nx.is_connected(G) and {degree for _, degree in G.degree} == {2}
    assert not nx.is_connected(prlib.to_networkx(prlib.compact_design((M % 9 + 2,) * 2, rng=0)))


def test_the_second_eigenvalue_stays_on_eight_masks_and_sinks_on_five(lesson):
    def read(**values):
        words = lesson.spectrum(**values).reading.split()
        return float(words[2]), float(words[-1].rstrip("."))

    for seed in range(3):
        assert all(0.06 < read(M=M, seed=seed)[0] < 0.16 for M in (64, 256))
        gap, error = read(masks=5, M=256, seed=seed)
        assert gap < 1e-4 and error < 1e-8
        assert read(masks=5, M=256, noise_percent=1, seed=seed)[1] > 0.5


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_theorem_b_the_farthest_matrix_that_fits_eight_masks_is_the_signals():
    x, design = signals.example_signal() / 4, prlib.compact_design(7, rng=0)

    def weight_beside_x(masks):
        rows, X = plain.analysis(masks), cp.Variable((7, 7), hermitian=True)
        fits = cp.real(cp.sum(cp.multiply(rows @ X, rows.conj()), axis=1)) == abs(rows @ x) ** 2
        beside = np.eye(7) - np.outer(x, x.conj()) / np.vdot(x, x)
        return cp.Problem(cp.Maximize(cp.real(cp.trace(beside @ X))), [X >> 0, fits]).solve("SCS")

    assert abs(weight_beside_x(design.masks)) < 1e-3 < 0.1 < weight_beside_x(design.vertex_masks)


@pytest.mark.parametrize("size", [1e-4, 0.1, 10])
def test_theorem_c_holds_along_every_eigenvector(lesson, size):
    design, estimate = prlib.compact_design(12, rng=0), complex_normal(12, 1)
    own = prlib.measure(estimate, design)
    values, vectors = np.linalg.eigh(lesson.matrix_Y(own, design))
    shares = []
    for v in np.vstack([vectors.T[1:], 1j * vectors.T[1:]]) * size:
        for along in (0, 1):
            delta = prlib.measure(along * estimate + v, design) - own
            shares.append(size * values[1] ** 0.5 / np.linalg.norm(delta))
    assert 0.01 < max(shares) <= 1


def test_the_bound_that_the_lesson_draws(lesson):
    errors, bounds = np.array(lesson.errors), np.array(lesson.bounds)
    proved = np.isfinite(bounds)
    assert proved[0] and not proved[-1] and 0.02 < errors[~proved][0] < 0.06
    assert (bounds / errors)[proved] == pytest.approx(30, rel=0.15)


def test_the_bound_on_the_photograph(lesson):
    design = lesson.methods["One eigenvector"][0]
    clean = prlib.measure(lesson.photo, design)
    b = prlib.measure(lesson.photo, design, noise_var=(0.01 * clean.mean()) ** 2, rng=1)
    found, noise_norm = prlib.reconstruct(b, design).x, np.linalg.norm(b - clean)
    assert prlib.error_bound(found, b, design, noise_norm=noise_norm) == pytest.approx(
        0.15, abs=0.005
    )


def test_two_orthogonal_pictures_on_one_line_share_their_intensities():
    design = prlib.compact_design((8, 8), rng=0)
    line = np.tensordot(design.families[0, 2:], np.indices((8, 8)), 1).ravel() % 8 == 0
    rows = plain.analysis(design.masks)[:, line]

    def misses(values):
        x, u = values.view(complex).reshape(2, -1)
        orthonormal = [np.vdot(x, x).real - 1, np.vdot(x, u).real, np.vdot(x, u).imag]
        return np.append(abs(rows @ x) ** 2 - abs(rows @ u) ** 2, orthonormal)

    starts = complex_normal((4, 16), 0).view(float)
    assert min(least_squares(misses, start, gtol=1e-14).cost for start in starts) < 1e-20


def test_zeros_in_a_row_do_the_most_harm_and_only_to_the_masks_that_they_were_built_for(lesson):
    assert 0 < lesson.seconds["in a row"][-1] < 1e-4 < 0.01 < lesson.seconds["at random"][-1]
    x = signals.vanishing_signal(lesson.small.vertex_masks, lesson.cycle[:63])
    assert second(lesson, x, prlib.compact_design(64, rng=1)) > 0.05


@pytest.mark.parametrize(
    ("n_masks", "steps", "low", "high"), [(5, 12, -1, 1e-14), (8, 30, 1e-3, 3e-3)]
)
def test_the_search_of_the_open_question(lesson, n_masks, steps, low, high):
    design = prlib.compact_design(64, n_masks=n_masks, rng=0)
    x = signals.sample_signal("random", 64, rng=1)
    for _ in range(steps):
        x = np.linalg.eigh(lesson.matrix_Y(prlib.measure(x, design), design))[1][:, 1]
    assert low < second(lesson, x, design) < high


def test_random_masks_win_by_about_a_tenth(lesson):
    def median(masks, solver):
        return np.median([lesson.error_at_equal_light(masks, solver, n) for n in range(15)])

    ratio = median(lesson.eight, prlib.reconstruct) / median(
        lesson.random_phases, prlib.wirtinger_flow
    )
    assert 1.05 < ratio < 1.15


@pytest.mark.parametrize("M", [2, 3, 8, 13])
def test_four_masks_recover_signals_with_many_zeros(lesson, M):
    rng = np.random.default_rng(M)
    designs = [
        (lesson.four_masks(M), lesson.from_four_masks),
        (six_masks.six_masks(M), six_masks.from_six_masks),
    ]
    for masks, solver in designs:
        zeros = [rng.choice(4 * M, M - 1, replace=False) for _ in range(10)]
        vanishing = [signals.vanishing_signal(masks[:4], each) for each in zeros]
        for x in [complex_normal(M, 0), np.ones(M), *np.eye(M), *vanishing]:
            assert prlib.relative_error(solver(prlib.measure(x, masks)), x) < 1e-7


def test_the_adversary_finds_the_weakest_change_in_both_of_its_ways():
    design, x = prlib.sparse_design(ladder.M, n_masks=14, rng=0), complex_normal(ladder.M, 0)
    x /= np.linalg.norm(x)
    v = ladder.weakest_change(x, design)
    assert prlib.relative_error(v, ladder.weakest_change(x, design.masks)) < 1e-8

    def felt(v):
        return np.linalg.norm(prlib.measure(x + v, design) - prlib.measure(x - v, design))

    other = complex_normal(ladder.M, 1)
    assert abs(np.vdot(1j * x, v).real) < 1e-9 and felt(v) < felt(other / np.linalg.norm(other))


def test_the_stored_ladder_is_what_this_code_gives():
    stored = stored_comparison("ladder").query("trial == 2 and signal == 'random'")
    x = signals.sample_signal("random", ladder.M, rng=2)
    for (masks, solver), row in zip(ladder.rungs().values(), stored.itertuples(), strict=True):
        again = ladder.solve(x, masks, solver, 2)
        assert again["error"] == pytest.approx(row.error, rel=0.15)
        assert again["own_bound"] == pytest.approx(row.own_bound, rel=0.05)


def test_the_lesson_quotes_the_stored_ladder(lesson):
    medians = stored_comparison("ladder").groupby(["signal", "rung"])
    error, bound = (
        medians[name].median().unstack(0).loc[list(lesson.rungs)] for name in ("error", "own_bound")
    )
    usual, cost = error.random, error.worst / error.random
    assert usual.drop("four masks").is_monotonic_decreasing
    assert f"with {usual['four masks'] / usual['eight masks']:.0f} times the error" in PROSE
    assert f"only {cost['chosen families'] - 1:.0%} larger" in PROSE
    assert f"have {cost['eight masks']:.0f} times their usual error" in PROSE
    assert f"a factor of {bound.random['four masks'] / bound.random['eight masks']:.0f}," in PROSE
    failing = bound.worst[error.worst > 0.01]
    assert list(failing.index[failing > 0.1]) == ["a certified set A", "four masks"]
    assert list(failing.index[failing < 1e-4]) == ["eight random masks", "random masks alone"]


def test_wirtinger_flow_admits_that_it_stalls_on_the_spike():
    masks, _ = ladder.rungs()["eight random masks"]
    b = prlib.measure(100 * np.eye(ladder.M)[ladder.M // 2], masks, noise_var=1, rng=0)
    assert prlib.wirtinger_flow(b, masks, noise_var=1).status is prlib.Status.MISFIT
