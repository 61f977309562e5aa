"""`sparse_design`, the certificate for any regular graph, and recovery from few masks."""

import copy
import math
import pickle
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import prlib
from prlib import signals
from prlib.extensions.designs import family_search, sparse
from prlib.extensions.designs.certificate import needed_gap, survived_deletions
from prlib.paper import plain

from .conftest import complex_normal


def adjacency(design):
    """Built edge by edge from the list of families. A repeated edge counts twice."""
    numbers = np.arange(design.K * design.M).reshape(design.K, *design.shape)
    C = np.zeros((numbers.size, numbers.size))
    for k, k2, *a in design.families:
        there = np.roll(numbers[k2], np.negative(a), range(len(a)))
        np.add.at(C, (numbers[k].ravel(), there.ravel()), 1)
    return C + C.T


def assert_simple_and_regular(design):
    C = adjacency(design)
    assert C.max() == 1 and not C.diagonal().any() and len(set(C.sum(axis=1))) == 1
    values = np.linalg.eigvalsh(C)
    assert design.spectral_gap == pytest.approx(1 - abs(values[:-1]).max() / values[-1], abs=1e-9)


@pytest.mark.parametrize("shape", [2, 3, 4, 7, 32, 101, 128, (2, 2), (1, 9), (6, 1), (8, 16)])
def test_a_short_signal_is_certified_with_at_most_70_masks(shape):
    design = prlib.sparse_design(shape, rng=1)
    assert_simple_and_regular(design)
    assert (1 - design.spectral_gap) ** 2 <= (design.K - 2) / (design.K + 2)
    assert design.n_masks <= 70 and "probability one" in prlib.certify(design).reason
    assert prlib.certify(design) and np.allclose(abs(design.vertex_masks), 1)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "most"), [(1024, 80), ((128, 128), 100)])
def test_a_long_signal_and_a_picture_are_certified_with_few_masks(shape, most):
    design = prlib.sparse_design(shape, rng=3)
    assert design.n_masks <= most and prlib.certify(design)


@pytest.mark.parametrize(
    ("shape", "n_masks"),
    [*product([3, 40, (4, 6)], [7, 13, 14, 21, 24, 47]), (2, 14), ((2, 2), 300), (9, 10**6)],
)
def test_a_budget_is_kept(shape, n_masks):
    design = prlib.sparse_design(shape, n_masks=n_masks, rng=0)
    assert design.n_masks <= n_masks
    assert_simple_and_regular(design)
    x = complex_normal(design.shape, 0)
    assert prlib.relative_error(prlib.reconstruct(prlib.measure(x, design), design).x, x) < 1e-10


@pytest.mark.parametrize("seed", range(8))
def test_a_single_round_of_search_does_not_end_on_a_graph_in_pieces(seed, monkeypatch):
    monkeypatch.setattr(sparse, "_WORK", 0)  # as for a very large picture
    assert nx.is_connected(prlib.to_networkx(prlib.sparse_design((30, 30), n_masks=7, rng=seed)))
    assert prlib.sparse_design((60, 60), n_masks=14, rng=seed).spectral_gap > 0


def test_a_larger_budget_gives_a_better_graph_and_reaches_the_certificate():
    needed = prlib.sparse_design(48, rng=5).n_masks
    designs = [prlib.sparse_design(48, n_masks=n, rng=5) for n in (14, 24, 35, needed, 80)]
    survived = [survived_deletions(design.K, design.spectral_gap) for design in designs]
    assert survived == sorted(set(survived))
    assert [bool(prlib.certify(design)) for design in designs] == [False] * 3 + [True] * 2


def test_a_short_signal_takes_any_budget_and_gets_every_shift():
    design = prlib.sparse_design(4, n_masks=10**9, rng=0)
    assert len(design.families) == 4 * design.K * (design.K - 1) // 2


def test_the_search_beats_many_random_lists():
    design, rng = prlib.sparse_design(256, n_masks=64, rng=0), np.random.default_rng(0)
    for _ in range(100):
        families = design.families.copy()
        families[:, 2] = rng.integers(1, 256, len(families))
        other = prlib.MaskDesign.from_families(design.vertex_masks, families)
        assert other.spectral_gap < design.spectral_gap


@pytest.mark.parametrize(
    ("shape", "n_masks", "first"),
    [
        (64, None, [[1, 0, 40], [1, 0, 22], [1, 0, 34]]),
        ((12, 10), 24, [[0, 0, 5, 2], [0, 0, 9, 5], [1, 0, 2, 3]]),
    ],
)
def test_a_seed_gives_the_same_design_whatever_the_rounding(shape, n_masks, first, monkeypatch):
    design = prlib.sparse_design(shape, n_masks=n_masks, rng=0)
    assert design.families[:3].tolist() == first
    exact, rng = family_search._Blocks.scores, np.random.default_rng(0)
    monkeypatch.setattr(
        family_search._Blocks, "scores", lambda *a: exact(*a) + 1e-14 * rng.random(design.M)
    )
    assert np.array_equal(prlib.sparse_design(shape, n_masks=n_masks, rng=0).masks, design.masks)


@pytest.mark.parametrize(
    ("shape", "n_masks", "complaint"),
    [
        (1, None, "at least 2 entries"),
        ((2, 3, 4), None, "shape"),
        (64, 6, "n_masks must be at least 7"),
        (64, 20.0, "n_masks must be an integer"),
        ((2, 2), 10, "n_masks must be at least 14"),
        (1024, 10**9, "at most 20,000"),
        ((64, 64), 30_000, "at most 20,000"),
        (2**20, 5000, "memory"),
        (2**20, 10**12, "memory"),
        ((5000, 5000), None, "memory"),
    ],
)
def test_bad_arguments_are_refused(shape, n_masks, complaint):
    with pytest.raises((ValueError, TypeError), match=complaint):
        prlib.sparse_design(shape, n_masks=n_masks)


def test_the_certificate_names_its_ground_for_full_spark():
    drawn = prlib.sparse_design(32, rng=0)

    def with_masks(masks, families=drawn.families):
        return prlib.certify(prlib.MaskDesign.from_families(masks, families))

    vandermonde = prlib.vandermonde_masks(32, drawn.K)
    proved, unknown = with_masks(vandermonde), with_masks(drawn.vertex_masks)
    assert proved and "proves" in proved.reason and "probability" not in proved.reason
    assert not unknown and "unknown origin" in unknown.reason and "at least" in unknown.reason
    for design in (
        pickle.loads(pickle.dumps(drawn)),
        copy.deepcopy(drawn),
        prlib.random_design((6, 6), c=8, min_gap=0.6, rng=0),
    ):
        certified, reason = prlib.certify(design)
        assert certified and "probability one" in reason and "proves" not in reason
    assert not drawn.from_families(vandermonde, drawn.families).random_masks
    assert "below" in prlib.certify(prlib.random_design(64, rng=0)).reason

    # One more edge at some rings leaves the gap large, but the proof needs equal degrees.
    uneven = with_masks(vandermonde, [*drawn.families, (0, 0, 16)])
    assert not uneven and "regular" in uneven.reason
    assert with_masks(vandermonde, [*drawn.families, drawn.families[0]])  # measured twice


def test_long_masks_that_differ_only_by_rounding_are_not_certified():
    M = 16384
    A = np.random.default_rng(0).choice(np.arange(20, M // 2), 60, replace=False)
    masks = np.ones((3, M))
    masks[:, 0] += [0, 9e-11, -9e-11]
    assert prlib.certify(prlib.MaskDesign(prlib.vandermonde_masks(M, 3), [*A, *-A]))
    assert "collide" in prlib.certify(prlib.MaskDesign(masks, [*A, *-A])).reason


@pytest.mark.parametrize(("shape", "K"), [((5,), 3), ((2, 2), 4), ((2, 3), 3), ((2, 4), 2)])
def test_random_masks_are_full_spark_by_brute_force(shape, K):
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random((K, *shape)))
    M = math.prod(shape)
    choices = list(combinations(range(K * M), M))
    for masks, full_spark in [
        (phases, True),
        (prlib.gaussian_masks(shape, K, rng=0), True),
        (np.ones((K, *shape)), False),
    ]:
        least = np.linalg.svd(plain.analysis(masks)[choices], compute_uv=False).min()
        assert (least > 1e-9) == full_spark


@pytest.mark.parametrize(("K", "gap"), [(2, 0.1), (3, 0.3), (3, needed_gap(3)), (6, needed_gap(6))])
def test_the_survived_deletions_are_the_most_that_the_mixing_lemma_allows(K, gap):
    def can_be_split(share):
        s = (1 - share) / 2 + np.linspace(0, 1 / (2 * K), 50)
        t = 1 - share - s
        return any(s * t <= (1 - gap) ** 2 * (1 - s) * (1 - t))

    share = survived_deletions(K, gap) / K
    assert can_be_split(share * 1.001) and not can_be_split(share * 0.999)
    assert (share * K == pytest.approx(1)) == (gap == needed_gap(K))


def test_a_certified_graph_survives_every_deletion_by_brute_force():
    G = prlib.to_networkx(prlib.sparse_design(5, rng=0))
    for deleted in combinations(G, 4):
        assert max(map(len, nx.connected_components(G.subgraph(set(G) - set(deleted))))) >= 5


def hard_signal(name, design):
    M, rng = design.M, np.random.default_rng(0)
    if name in signals.SIGNAL_NAMES:
        return signals.sample_signal(name, M, rng=rng)
    if name == "spike":
        return np.eye(M)[M // 3]
    if name == "look-alike":
        return signals.twin_signals(prlib.certified_design(M, rng=0))[0]
    C = adjacency(design)
    order = {
        "random zeros": rng.permutation(len(C)),
        "zeros on a ring": np.arange(len(C)),
        "zeros along a cut": np.argsort(abs(np.linalg.eigh(C)[1][:, -2])),
        "zeros around vertices": list(dict.fromkeys(np.nonzero(C[:M])[1])),
    }[name]
    return signals.vanishing_signal(design.vertex_masks, order[: M - 1])


@pytest.fixture(scope="module", params=[None, 24])
def design(request):
    return prlib.sparse_design(128, n_masks=request.param, rng=0)


ZEROS = ["random zeros", "zeros on a ring", "zeros along a cut", "zeros around vertices"]


@pytest.mark.parametrize("name", ["random", "constant", "spike", "bump", "look-alike", *ZEROS])
def test_reconstruct_is_exact_without_noise_and_at_the_bound_with_it(design, name):
    x = hard_signal(name, design)
    exact = prlib.reconstruct(prlib.measure(x, design), design)
    assert exact.success and prlib.relative_error(exact.x, x) < 1e-10
    noise_var = (0.045 / prlib.cramer_rao_bound(x, design, 1)) ** 2  # for a bound of 0.045
    data = (prlib.measure(x, design, noise_var=noise_var, rng=seed) for seed in range(3))
    errors = [prlib.relative_error(prlib.reconstruct(b, design).x, x) for b in data]
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(0.045, rel=0.15)


@pytest.mark.parametrize(
    "solver", [prlib.polarization, prlib.phaselift, prlib.wirtinger_flow, prlib.gerchberg_saxton]
)
@pytest.mark.parametrize("shape", [16, (3, 5)])
def test_every_solver_takes_a_sparse_design(solver, shape):
    design, x = prlib.sparse_design(shape, rng=0), complex_normal(shape, 0)
    result = solver(prlib.measure(x, design), design)
    assert result.success and prlib.relative_error(result.x, x) < 1e-6


def test_advice_on_a_list_of_families_does_not_speak_of_c():
    design = prlib.MaskDesign.from_families(complex_normal((1, 32), 0), [(0, 0, 2)])
    b = prlib.measure(complex_normal(32, 1), design)
    for solver in (prlib.reconstruct, prlib.polarization):
        assert "more families" in solver(b, design).message
