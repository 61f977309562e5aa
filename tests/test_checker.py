"""The self-checks: which answers they accept, and what they say about the others."""

import itertools
import json
import sys
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
from IPython.lib.pretty import pretty
from numpy.linalg import inv

from prlib.exercises import EXERCISES, check

from . import near_misses
from .conftest import COURSE_CHECKS
from .near_misses import circle, unit

pytestmark = pytest.mark.filterwarnings("error")

RECORD = Path(__file__).parent / "data" / "release_0.1.0.json"
RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))["solutions"]

# For each exercise: a piece of its released solution, the slip, and a word of the advice.
SLIPS = {
    "power_spectrum": (" ** 2", "", "square root of the right one"),
    "twin": ("x[-t]", "x[::-1]", "shift"),
    "distance": ("np.angle(np.vdot(estimate, x))", "np.angle(x / estimate).mean()", "Averaging"),
    "all_nodes": ("2j", "-2j", "wrong phases"),
    "is_full_spark": ("a**M - b**M", "a - b", "powers"),
    "vanishing": ("[::-1]", "", "reverse"),
    "polarize": ("2j", "-2j", "complex conjugate"),
    "auxiliary_mask": ("E**a", "E**-a", "wrong in 2 of its 4"),
    "polarize_any": ("@ b / n", "@ b", "divide"),
    "neighbours": (" % M", "", "such as (0, 10)"),
    "survivors": ("max(", "sum(", "7, but it should be 5"),
    "spread": ("* W[i, j]", "* W[j, i]", "complex conjugate"),
    "bias": ("arange(1, M)", "arange(M)", "should be 0.3236"),
    "gap": ("abs(eigenvalues[:-1]).max()", "eigenvalues[-2]", "0.5, but it should be 0."),
    "symmetrize": (" - {0}", "", "Remove 0"),
    "count_masks": ("K + 1", "K - 1", "93, but it should be 183"),
    "needed_gap": ("np.sqrt", "", "root"),
    "deal": ("sorted([sides[0] + size, sides[1]])", "[sides[0] + size, sides[1]]", "right shape"),
    "rounds": (" + 1e-9", "", "floating-point"),
    "laplacian": ("np.outer(root, root)", "root[:, None] ** 2", "rows and columns"),
    "conductance": ("min(C[S].sum(), C[~S].sum())", "C[S].sum()", "smaller"),
    "vote": ("-1j", "1j", "conjugated"),
    "solve": ("D * pieces", "D.conj() * pieces", "adjoint"),
    "lifted_intensity": ("phi.conj() @ X @ phi", "phi @ X @ phi.conj()", "left"),
    "unlift": ("np.sqrt(values[-1])", "values[-1]", "the right one times"),
    "next_weights": (" * np.eye(len(X))", "", "wrong in 9 of its 9"),
    "amplitudes": ("np.maximum(b, 0)", "abs(b)", "0.5, but it should be 0."),
}


def each(answers):
    """Run a test on every function in a table of near_misses."""
    entries = [
        pytest.param(name, answer, id=f"{name}-{number}")
        for name in answers
        for number, answer in enumerate(answers[name])
    ]
    return pytest.mark.parametrize(("name", "answer"), entries)


def advice_for(name, answer):
    result = check(name, answer)
    assert not result.passed
    return result.message.splitlines()[-1]


def changed(name, change):
    """The right answer, with a change made to what it returns."""
    return lambda *arguments: change(EXERCISES[name].right(*arguments))


def test_every_exercise_has_near_misses_and_a_right_answer():
    assert set(near_misses.WRONG) == set(near_misses.RIGHT) == COURSE_CHECKS
    assert min(map(len, near_misses.WRONG.values())) >= 3


@each(near_misses.RIGHT)
def test_a_right_answer_passes_however_it_is_written(name, answer):
    assert check(name, answer).passed


@each(near_misses.WRONG)
def test_an_unforeseen_near_miss_is_rejected_in_a_few_words(name, answer):
    advice = advice_for(name, answer)
    assert advice not in EXERCISES[name].mistakes
    assert len(advice) < 200 and "[[" not in advice


@each(near_misses.RECOGNISED)
def test_a_known_mistake_is_recognised_however_it_is_written(name, answer):
    assert advice_for(name, answer) in EXERCISES[name].mistakes


@pytest.mark.parametrize("name", EXERCISES)
def test_each_known_mistake_is_wrong_and_gets_its_own_advice(name):
    for advice, mistake in EXERCISES[name].mistakes.items():
        assert advice_for(name, mistake) == advice


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_in_a_released_solution_gets_advice(name):
    piece, slip, words = SLIPS[name]
    names = {"np": np, "nx": nx, "combinations": itertools.combinations}
    exec(RELEASED[name].replace(piece, slip), names)
    assert words in advice_for(name, names[name])


def distance_by_mean_angle(estimate, x):
    return near_misses.error(np.exp(1j * np.mean(np.angle(x / estimate))), estimate, x)


def distinct_powers(alphas, M):
    return all(abs(a**M - b**M) > 1e-9 for a, b in itertools.combinations(alphas, 2))


@pytest.mark.parametrize(
    ("name", "bug", "words"),
    [
        ("distance", distance_by_mean_angle, "wrap around"),
        ("nodes_are_distinct", distinct_powers, "tiny powers"),
    ],
)
def test_a_bug_to_find_is_explained_only_on_request(name, bug, words):
    assert words in advice_for(name, bug)
    score, offer = check(name, bug, advice=False).message.splitlines()
    assert score == check(name, bug).message.splitlines()[0]
    assert "right on 0 " not in score  # a bug that is sometimes harmless is worth looking for
    assert offer == "For more help, remove `advice=False`."


def test_without_advice_an_error_is_one_more_wrong_case():
    result = check(
        "needed_gap", lambda K: EXERCISES["needed_gap"].right(K) + 0 / (K - 4), advice=False
    )
    assert "right on 3 of the 4 test cases. It is wrong for K = 4." in result.message
    assert "ZeroDivisionError" not in result.message
    assert check("needed_gap", EXERCISES["needed_gap"].right, advice=False).passed


@pytest.mark.parametrize(
    "answer",
    [
        lambda C: np.eye(len(C)) - C / C.sum(axis=1),
        lambda C: np.eye(len(C)) - C / np.sqrt(C.sum(axis=1)) / np.sqrt(C.sum(axis=1)),
        lambda C: inv(np.diag(C.sum(axis=1))) @ (np.diag(C.sum(axis=1)) - C),
        lambda C: scipy.sparse.csr_array(np.eye(len(C)) - C / C.sum(axis=1, keepdims=True)),
    ],
)
def test_a_random_walk_laplacian_is_named(answer):
    assert "random-walk" in advice_for("laplacian", answer)


@pytest.mark.parametrize(
    ("name", "container"),
    [
        *[("twin", kind) for kind in (list, tuple, iter, pd.Series, np.vstack)],
        ("spread", lambda phases: dict(reversed(list(enumerate(phases))))),
        *[
            ("symmetrize", kind)
            for kind in (list, frozenset, iter, lambda A: np.array([*A], float))
        ],
        ("neighbours", lambda pairs: map(list, pairs)),
        *[("laplacian", kind) for kind in (scipy.sparse.coo_matrix, np.matrix, pd.DataFrame)],
        ("laplacian", lambda L: (iter(row) for row in L)),
        *[("spark", kind) for kind in (np.int8, float, complex, np.array, np.atleast_2d)],
        *[("is_full_spark", kind) for kind in (np.bool_, int)],
    ],
)
def test_any_sensible_container_is_accepted(name, container):
    assert check(name, changed(name, container)).passed


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("twin", np.conj, "complex conjugate"),
        ("twin", np.negative, "opposite sign"),
        ("twin", lambda x: 3 * x, "times 3."),
        ("twin", lambda x: x[::-1], "reverse order"),
        ("twin", lambda x: np.roll(x, 1), "np.roll with 1"),
        ("twin", lambda x: x * circle(len(x)), "right moduli, but the wrong phases"),
        ("twin", unit, "right phases, but the wrong moduli"),
        ("twin", lambda x: [*x[:-1], 0], "1 of its 4 entries. The first of them is entry [3]"),
        ("twin", lambda x: x[1:], "length 3, but it should be a vector of length 4"),
        ("twin", lambda x: x * 0, "Every entry"),
        ("twin", lambda x: x / 0, "NaN"),
        ("twin", lambda x: [x, x[1:]], "different lengths"),
        ("twin", set, "no order"),
        ("twin", str, "type str"),
        ("twin", lambda x: None, "`return` missing"),
        ("twin", lambda x: [None], "has None"),
        ("twin", lambda x: itertools.count(), "never ends"),
        ("twin", lambda x: (1 / 0 for _ in x), "ZeroDivisionError"),
        ("twin", lambda x: x[99], "IndexError in `"),
        ("twin", lambda x: sys.exit(), "use `return`"),
        ("twin", lambda x: (sys.exit(x) for _ in x), "SystemExit in `"),
        ("twin", lambda x: np.ones(2).fill(warnings.warn("!", stacklevel=1)), "`return` missing"),
        ("all_nodes", np.transpose, "transpose"),
        ("spread", np.angle, "angles"),
        ("spread", lambda z: dict(enumerate(z, 1)), "keys"),
        ("unlift", lambda x: 2j * x, "times 2."),
        ("flip_root", lambda x: np.fft.ifft(abs(np.fft.fft(x))), "right power spectrum"),
        ("polarize", lambda z: 3 * z, "times 3."),
        ("count_masks", lambda n: n - 2, "minus 2."),
        ("count_masks", lambda n: [n, n], "should be a single number"),
        ("needed_gap", lambda gap: gap + 1e-5, "0.552796405, but it should be 0.552786405"),
        ("needed_gap", lambda gap: gap + 1j, "plus 1j"),
        ("is_full_spark", lambda yes: True, "returned True, but the right answer is False"),
        ("is_full_spark", lambda yes: [yes, yes], "single True or False"),
        ("symmetrize", lambda A: A - {1} | {9}, "lacks 1 element (1) and has 1 element too many"),
        ("symmetrize", lambda A: [*A, *A], "repeats"),
        ("symmetrize", len, "should be a set"),
    ],
)
def test_a_difference_is_put_into_words(name, change, words):
    assert words in advice_for(name, changed(name, change))


def test_an_answer_that_cannot_be_called_is_rejected():
    assert "TypeError" in advice_for("amplitudes", lambda: 0)
    assert "function itself" in advice_for("amplitudes", 3)


def test_stop_ends_a_check():
    def stopped(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check("twin", stopped)


def test_an_answer_cannot_change_the_test_cases():
    check("survivors", lambda G, deleted: G.clear())
    assert all(len(G) for G, _ in EXERCISES["survivors"].cases.values())


def with_index_dots(b):
    return np.sqrt(np.abs(b[...]))[..., :]


def with_a_blank_beside_index_dots(b):
    root = ...
    return root * b[...]


def test_dots_in_an_index_are_not_a_blank():
    assert "should be 0." in check("amplitudes", with_index_dots).message
    assert "IndexError" in check("amplitudes", lambda b: b[..., 0, 0]).message
    assert "Not finished" in check("amplitudes", with_a_blank_beside_index_dots).message
    assert "Not finished" in check("amplitudes", lambda b: np.maximum(b, ...)).message


def test_a_notebook_shows_long_feedback_in_short_lines_of_whole_words():
    feedback = check("nodes_are_distinct", lambda alphas, M: 1 / 0)
    assert max(map(len, feedback.message.splitlines())) > 90
    shown = pretty(feedback)
    assert max(map(len, shown.splitlines())) <= 90
    assert shown.split() == feedback.message.split()
