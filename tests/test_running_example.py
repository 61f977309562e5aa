"""What lessons 01 to 09 say of their running example, checked with dense formulas."""

from functools import cache
from itertools import combinations

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import prlib
from prlib import figures
from prlib.signals import example_signal, vanishing_signal

from .lessons import run_lesson

x = example_signal()
NODES = np.exp(2j * np.pi * (np.arange(14) % 7 + np.arange(14) // 7 / 2) / 7)
y = np.vander(NODES.conj(), 7, increasing=True) @ x
ZEROS = [1, 4, 8, 11]


@cache
def lesson(number):
    """The names that a lesson leaves behind, as a student who has run all of it finds them."""
    return vars(run_lesson(number))


def design(*shifts):
    return prlib.MaskDesign(prlib.vandermonde_masks(7, 2), [*shifts, *(-a for a in shifts)])


def test_four_coefficients_are_zero_and_no_other_is_faint():
    assert np.flatnonzero(abs(y) < 1e-12).tolist() == ZEROS
    assert np.delete(abs(y), ZEROS).min() > abs(y).max() / 4


def test_lesson_01_stalls_in_a_true_local_minimum():
    rng = np.random.default_rng(2)  # the masks with which the figure starts
    masks = np.vstack([prlib.vandermonde_masks(7, 2), np.exp(2j * np.pi * rng.random((1, 7)))])
    b = prlib.measure(x, masks)
    guesses = rng.normal(size=(20, 7)) + 1j * rng.normal(size=(20, 7))
    for _ in range(600):
        guesses = lesson(1)["one_round"](guesses, b[:, None], masks[:, None])
    stalled = max(guesses, key=lambda guess: prlib.relative_error(guess, x))

    def distance(change):
        return np.sum((np.sqrt(prlib.measure(stalled + change, masks)) - np.sqrt(b)) ** 2)

    h = 1e-4
    steps = h * np.vstack([np.eye(7), 1j * np.eye(7)])
    second = [[distance(u + v) - distance(u - v) for v in steps] for u in steps]
    other = [[distance(v - u) - distance(-u - v) for v in steps] for u in steps]
    curvatures = np.linalg.eigvalsh(np.subtract(second, other) / (4 * h * h))
    assert distance(0) > 0.1 and max(abs(distance(u) - distance(-u)) for u in steps) < 1e-9
    assert abs(curvatures[0]) < 1e-3 and curvatures[1] > 0.1  # flat only along the global phase


def test_lesson_01_tells_the_four_outcomes_apart():
    def counts(**settings):
        legend = lesson(1)["searches"](**settings).picture.figure.legends[0]
        return {name: int(n) for name, n in (text.get_text().split(": ") for text in legend.texts)}

    assert counts() == counts(push="halfway") == {"recovered": 27, "stalled": 13}
    assert counts(rounds=20) == {"still moving": 40}
    two = counts(masks=2)
    assert "stalled" not in two and two.get("still moving", 0) < 5
    assert two["fits, but is wrong"] > 20


@pytest.mark.parametrize(("k", "k2", "a"), [(0, 1, 1), (1, 0, 3), (1, 1, 6)])
def test_lesson_03_measures_the_weights_of_a_family(k, k2, a):
    m = np.arange(7)
    _, weights = lesson(3)["measure_family"](k, k2, a)
    assert np.allclose(weights, y[7 * k + m].conj() * y[7 * k2 + (m + a) % 7])


def test_lesson_04_stops_at_six_phases_and_seven_are_enough():
    phases, _ = lesson(4)["pass_phases"](prlib.measure(x, design(1)))
    assert sorted(phases) == [0, 5, 6, 7, 12, 13]
    assert all(np.isclose(phases[i], y[i] / y[0] * abs(y[0] / y[i])) for i in phases)
    for steps, exact in ((5, False), (6, True)):
        reading = lesson(4)["passing"](steps=steps, signal="one with no zeros").reading
        assert ("e-1" in reading) == exact


@pytest.mark.parametrize(("shifts", "cut"), [((1,), 4), ((2,), 4), ((1, 2), 8), ((1, 3), 8)])
def test_two_pairs_of_shifts_survive_every_six_deletions(shifts, cut):
    assert nx.node_connectivity(prlib.to_networkx(design(*shifts))) == cut


@pytest.mark.slow
def test_lesson_06_recovers_the_example_and_the_worst_signals_only_on_the_better_shifts():
    def error(signal, masks):
        estimate = lesson(6)["recover"](prlib.measure(signal, masks), masks)[0]
        return prlib.relative_error(estimate, signal)

    assert error(x, design(1)) > 0.5 and error(x, design(1, 2)) < 1e-12
    for deleted in list(combinations(range(14), 6))[::10]:
        assert error(vanishing_signal(design(1).vertex_masks, deleted), design(1, 2)) < 1e-9


JOINED = prlib.MaskDesign(prlib.vandermonde_masks(7, 2), [1, -1, 2, -2])  # in the lessons' order


def noisy(noise_var, seed):
    return prlib.measure(x, JOINED, noise_var=noise_var, rng=seed)


@pytest.mark.slow
def test_lesson_07_prunes_the_example_as_it_says():
    names = lesson(7)
    for seed in range(50):
        b = noisy(1, seed)
        assert sorted(names["prune"](b, 4, both_ends=False)) == np.delete(range(14), ZEROS).tolist()
        published = prlib.prune_for_reliability(prlib.edge_weights(b, JOINED), 1 - 4 / 14)
        assert (
            sorted(names["prune"](b, 4, both_ends=True)) == np.flatnonzero(published.keep).tolist()
        )
    G = names["G"]
    sets = [S for size in range(1, 6) for S in combinations(G, size)]
    assert min(names["sweep"]) == min(nx.conductance(G, S) for S in sets) == 2 / 14
    assert names["values"][1] == pytest.approx(nx.algebraic_connectivity(G, normalized=True))


@pytest.mark.slow
def test_lesson_07_shows_each_algorithm_helping_where_it_is_needed():
    zeros, walls, typical = lesson(7)["outcomes"].values()
    assert np.median(zeros[:, 0]) > 10 * np.median(zeros[:, 1])
    assert np.median(walls[:, 1]) > 0.3 and np.median(walls[:, 2]) < 0.01
    assert (walls[:, 2] < walls[:, 1] / 2).all()
    assert 1 < np.median(typical[:, 0]) / np.median(typical[:, 1]) < 1.2
    assert (typical[:, 1] == typical[:, 2]).all()
    for seed in range(20):  # it is the sweep cut that helps, and not the dropping of a component
        graph, kept = lesson(7)["stages"](*lesson(7)["two_walls"](np.random.default_rng(seed)))
        assert prlib.prune_for_connectivity(graph, kept[1]).cuts[0].reason == "bottleneck"


@pytest.mark.slow
def test_lesson_08_recovers_the_example_with_an_error_proportional_to_sigma():
    def error(noise_var):
        estimates = [lesson(8)["recover"](noisy(noise_var, seed))[0] for seed in range(30)]
        return np.median([prlib.relative_error(estimate, x) for estimate in estimates])

    assert error(0) < 1e-12 and 0.02 < error(1) < 0.04 and error(1000) > 0.6
    assert error(1) / error(0.01) == pytest.approx(10, rel=0.05)
    estimate, kept, _ = lesson(8)["recover"](b := noisy(1, 3))
    graph, keep = prlib.edge_weights(b, JOINED), np.isin(range(14), kept).reshape(2, 7)
    found = graph.amplitudes * prlib.synchronize(graph, keep)
    assert prlib.relative_error(estimate, prlib.least_squares(found, JOINED, keep)) < 1e-6
    plain, true_phases, true_moduli = lesson(8)["medians"].values()
    assert true_phases > 0.9 * plain and true_moduli < plain / 3


@pytest.mark.slow
def test_lesson_09_lifts_the_example_and_its_other_start_ends_in_a_local_minimum():
    names = lesson(9)
    truth, two, four = names["lifted"].values()
    assert np.allclose(four, truth, atol=1e-5) and np.linalg.eigvalsh(two)[-2] > 1
    assert np.trace(two) == pytest.approx(np.trace(truth))
    assert prlib.relative_error(names["guess"], x) < 1e-6
    around = names["path"][-1] + 0.05 * np.column_stack([NODES.real, NODES.imag])
    points = np.vstack([names["path"][-1], around])
    heights = (((points @ names["vectors"].T) ** 2 - names["plane_b"]) ** 2).sum(axis=1)
    assert heights.argmin() == 0 and heights[0] > 0.1


@pytest.mark.slow
def test_on_lesson_09s_four_masks_many_matrices_fit_but_only_one_lies_in_the_cone():
    masks = prlib.MaskDesign(prlib.vandermonde_masks(7, 2), [1, -1]).masks[:4]
    rows = lesson(9)["as_rows"](masks)
    assert np.linalg.matrix_rank([np.outer(row, row.conj()).ravel() for row in rows]) < 49
    X = cp.Variable((7, 7), hermitian=True)
    fits = cp.real(cp.diag(rows @ X @ rows.conj().T)) == abs(rows @ x) ** 2
    # At a fixed trace, this is least for the matrix that has the most outside xx*.
    overlap = cp.real(x.conj() @ X @ x)
    cp.Problem(cp.Minimize(overlap), [X >> 0, fits]).solve(solver=cp.SCS, eps=1e-8)
    assert np.allclose(X.value, np.outer(x, x.conj()), atol=1e-4)


@pytest.mark.parametrize("phases", [None, y])
def test_the_drawing_labels_every_vertex_and_joins_the_right_ones(phases):
    ax = Figure().subplots()
    figures.example_graph(ax, [(2, 10)], deleted=ZEROS, phases=phases)
    assert [text.get_text() for text in ax.texts] == [str(i) for i in range(14)]
    edges, crosses = ax.collections[:2]
    assert np.allclose(edges.get_segments(), [[figures.EXAMPLE_LAYOUT[i] for i in (2, 10)]])
    assert np.allclose(crosses.get_offsets(), [figures.EXAMPLE_LAYOUT[i] for i in ZEROS])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edges": [((0, 1), (1, 2))]}, "numbers 0 to 13"),
        ({"deleted": [14]}, "numbers 0 to 13"),
        ({"phases": [1, 1j]}, "one for each of the 14"),
        ({"color": ["C0", "C1"]}, "one for each of the 14"),
    ],
)
def test_the_drawing_refuses_what_is_not_the_examples(arguments, message):
    with pytest.raises(ValueError, match=message):
        figures.example_graph(Figure().subplots(), **arguments)
