"""Each step of Section 4 against its plain version."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import prlib
from prlib.paper import plain

from . import dense
from .conftest import complex_normal


def noisy_graph(x, design, noise_var=4.0):
    b = prlib.measure(x, design, noise_var=noise_var, rng=3)
    return prlib.edge_weights(b, design), *plain.weights(b, design)


@given(st.integers(0, 10**6))
def test_equation_1_gives_the_product_of_two_coefficients(seed):
    design = prlib.MaskDesign(complex_normal((2, 7), seed), [2, 5])
    x = complex_normal(7, seed + 1)
    y = plain.analysis(design.vertex_masks) @ x
    adjacency = nx.to_numpy_array(prlib.to_networkx(design))
    found = prlib.edge_weights(prlib.measure(x, design), design).matrix()
    assert_allclose(found, adjacency * np.outer(y.conj(), y), atol=1e-9)


def test_noisy_edge_weights(design, x):
    graph, W, _ = noisy_graph(x, design)
    assert_allclose(graph.matrix(), W, atol=1e-10)


@pytest.mark.parametrize("alpha", [1, 0.99, 0.9, 0.7, 0])
def test_algorithm_1(design, x, alpha):
    graph, W, adjacency = noisy_graph(x, design)
    pruning = prlib.prune_for_reliability(graph, alpha)
    assert np.array_equal(pruning.keep.ravel(), plain.algorithm_1(W, adjacency, alpha))
    assert_allclose(pruning.weights, abs(W[tuple(pruning.removed.T)]))


def test_algorithm_1_counts_its_rounds_despite_floating_point():
    design = prlib.random_design(50, K=2, c=2, rng=0)
    graph = noisy_graph(complex_normal(50, 0), design)[0]
    assert len(prlib.prune_for_reliability(graph, 0.9).removed) == 10


def second_eigenvalue(adjacency, keep):
    return nx.normalized_laplacian_spectrum(nx.from_numpy_array(adjacency[keep][:, keep]))[1]


def test_connectivity_is_the_second_eigenvalue(design, x):
    graph, _, adjacency = noisy_graph(x, design)
    keep = np.ones(design.vertex_masks.shape, bool)
    keep.flat[: 2 * (design.K > 1)] = False
    expected = second_eigenvalue(adjacency, keep.ravel())
    pruning = prlib.prune_for_connectivity(graph, keep, 0.01)
    assert pruning.connectivity == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_algorithm_2_makes_the_sweep_cut_that_networkx_finds(seed):
    design = prlib.MaskDesign(complex_normal((3, 40), seed), [1, 2, 3, 37, 38, 39])
    graph, _, adjacency = noisy_graph(complex_normal(40, seed), design)
    keep = prlib.prune_for_reliability(graph, 0.9).keep
    pruning = prlib.prune_for_connectivity(graph, keep, 0.08)
    cut = pruning.cuts[0]
    G = nx.from_numpy_array(adjacency).subgraph(np.flatnonzero(keep).tolist()).copy()
    assert cut.connectivity == pytest.approx(nx.normalized_laplacian_spectrum(G)[1], abs=1e-7)
    sweep = [nx.conductance(G, cut.order[:i].tolist()) for i in range(1, len(G))]
    assert_allclose(cut.conductance, sweep)
    assert cut.connectivity / 2 <= min(sweep) <= np.sqrt(2 * cut.connectivity)  # Cheeger
    assert nx.conductance(G, cut.removed.tolist()) == pytest.approx(min(sweep))
    assert 2 * len(cut.removed) <= len(G)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("tau", "least_cuts"), [(0.041, 1), (0.09, 2)])
def test_algorithm_2_ends_with_the_vertices_of_the_dense_version(seed, tau, least_cuts):
    design = prlib.MaskDesign(complex_normal((6, 48), seed), [1, 2, 3, 45, 46, 47])
    graph, _, adjacency = noisy_graph(complex_normal(48, seed), design)
    keep = prlib.prune_for_reliability(graph, 0.95).keep
    pruning = prlib.prune_for_connectivity(graph, keep, tau)
    assert pruning.success
    assert sum(cut.reason == "bottleneck" for cut in pruning.cuts) >= least_cuts
    expected = plain.algorithm_2(adjacency, keep.ravel(), tau, design.M)
    # Vertices at one frequency have the same neighbours, so only their number is determined.
    assert np.array_equal(pruning.keep.sum(axis=0), expected.reshape(6, 48).sum(axis=0))
    second = second_eigenvalue(adjacency, expected)
    assert pruning.connectivity == pytest.approx(second, abs=1e-8)


def test_algorithm_2_drops_loose_pieces_and_accepts_bipartite_graphs():
    design = prlib.MaskDesign(np.ones((3, 12)), [1, 11])
    keep = np.ones((3, 12), bool)
    keep[:, [0, 2, 5]] = False  # leaves the runs 1, 3-4 and 6-11
    pruning = prlib.prune_for_connectivity(noisy_graph(np.ones(12), design)[0], keep, 0.1)
    assert [cut.reason for cut in pruning.cuts] == ["disconnected"]
    assert pruning.success
    assert np.array_equal(np.flatnonzero(pruning.keep.any(axis=0)), np.arange(6, 12))


def test_algorithm_3(design, x):
    graph, W, adjacency = noisy_graph(x, design)
    keep = prlib.prune_for_reliability(graph, 0.9).keep
    phases = prlib.synchronize(graph, keep)
    assert prlib.relative_error(phases[keep], plain.algorithm_3(W, adjacency, keep.ravel())) < 1e-7
    assert not phases[~keep].any()


def test_algorithm_3_survives_a_vertex_with_no_edge():
    design, x = prlib.MaskDesign(complex_normal((1, 40), 0), [1, 39]), complex_normal(40, 1)
    keep = ~np.isin(np.arange(40), [0, 2])
    phases = prlib.synchronize(noisy_graph(x, design, 0)[0], [keep])[0]
    y = plain.analysis(design.vertex_masks) @ x
    assert abs(phases[1]) == pytest.approx(1)
    assert prlib.relative_error(phases[3:], (y / abs(y))[3:]) < 1e-6


@pytest.mark.parametrize("step", [prlib.synchronize, prlib.propagate_phases])
def test_exact_weights_give_the_phases_and_not_their_conjugates(design, x, step):
    y = plain.analysis(design.vertex_masks) @ x.ravel()
    assert prlib.relative_error(step(noisy_graph(x, design, 0)[0]).ravel(), y / abs(y)) < 1e-12


def test_propagation_follows_the_maximum_spanning_tree(design, x):
    graph, W, adjacency = noisy_graph(x, design, 1e-3)
    size = np.sqrt(graph.intensities.ravel())
    tree = nx.maximum_spanning_tree(nx.from_numpy_array(adjacency * np.outer(size, size)))
    expected = np.ones(len(W), complex)
    for i, j in nx.bfs_edges(tree, 0):
        expected[j] = expected[i] * W[i, j] / abs(W[i, j])
    assert prlib.relative_error(prlib.propagate_phases(graph).ravel(), expected) < 1e-12


def test_least_squares(design):
    y = complex_normal(design.vertex_masks.shape, 5)
    keep = np.ones(y.shape, bool)
    keep.flat[: 3 * (design.K > 1)] = False
    expected = np.linalg.lstsq(plain.analysis(design.vertex_masks)[keep.ravel()], y[keep])[0]
    assert_allclose(prlib.least_squares(y, design, keep).ravel(), expected, atol=1e-10)


@pytest.mark.parametrize("shape", [50, 64, (6, 9)])
@pytest.mark.parametrize("noise_var", [0, 1, 100])
def test_polarization_is_section_4(shape, noise_var):
    design = prlib.random_design(shape, min_gap=0.2, rng=1)
    b = prlib.measure(complex_normal(shape, 0), design, noise_var=noise_var, rng=2)
    result = prlib.polarization(b, design, alpha=0.97)
    assert prlib.relative_error(result.x, plain.section_4(b, design, alpha=0.97)) < 1e-7
    assert len(result.reliability.removed) == 3 * 3 * design.M // 100


def test_cramer_rao_bound(design, x):
    expected = dense.cramer_rao(x, plain.masks(design), 0.3)
    assert prlib.cramer_rao_bound(x, design, 0.3) == pytest.approx(expected, rel=1e-8)
    assert prlib.cramer_rao_bound(x, design.masks, 0.3) == pytest.approx(expected, rel=1e-8)
    assert prlib.cramer_rao_bound(x, design, 0) == 0


@pytest.mark.parametrize("noise_var", [0, 0.3])
@pytest.mark.parametrize("probes", [None, 2])
def test_the_bound_is_infinite_where_the_data_leave_a_direction_free(noise_var, probes):
    x, masks = complex_normal(12, 0), complex_normal((8, 12), 1)
    for few in (masks[:1], masks * np.arange(12), prlib.MaskDesign(masks[:1], [2, 10])):
        assert prlib.cramer_rao_bound(x, few, noise_var, probes=probes) == np.inf


def test_the_estimated_bound_of_long_signals_is_near_the_exact_one():
    design, x = prlib.random_design(400, rng=0), complex_normal(400, 0)
    exact = prlib.cramer_rao_bound(x, design, 1)
    assert prlib.cramer_rao_bound(x, design, 1, probes=16) == pytest.approx(exact, rel=0.05)


def test_the_plain_method_recovers_a_signal_from_its_own_intensities(design, x):
    b = abs(plain.analysis(plain.masks(design)) @ x.ravel()) ** 2
    alpha = 0.97 if design.K > 1 else 1  # one ring has no vertex to spare
    found = plain.section_4(b.reshape(-1, *design.shape), design, alpha, tau=0.01)
    assert prlib.relative_error(found, x) < 1e-10


def test_the_plain_method_says_what_it_cannot_do():
    design = prlib.random_design(16, rng=0)
    b = prlib.measure(np.arange(16), design)
    with pytest.raises(ValueError, match="fewer than M = 16 vertices"):
        plain.section_4(b, design, alpha=0.5)
    with pytest.raises(ValueError, match="b must have shape"):
        plain.section_4(b[1:], design)
    large = prlib.random_design(4096, rng=0)
    with pytest.raises(ValueError, match="GiB.*polarization"):
        plain.section_4(np.ones((large.n_masks, 4096)), large)


@pytest.mark.parametrize("probes", [None, 4])
def test_a_design_without_edges_has_the_bound_of_its_vertex_masks(probes):
    masks, x = (
        prlib.gaussian_masks(128, 3, rng=0),
        prlib.signals.sample_signal("random", 128, rng=1),
    )
    bound = prlib.cramer_rao_bound(x, prlib.MaskDesign(masks, []), 0.1, probes=probes)
    assert bound == pytest.approx(prlib.cramer_rao_bound(x, masks, 0.1), rel=0.3)
