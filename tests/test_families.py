"""Every step on random lists of families, against its plain version.

The lists are untidy on purpose. They repeat families, list them from either end, use the shifts 0
and M/2, and give the rings unequal degrees.
"""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import prlib
from prlib.paper import plain

from . import dense
from .conftest import complex_normal


def random_families(K, shape, rng):
    """A list whose graph is connected, since it begins with a cycle through all the vertices."""
    steps = np.eye(len(shape), dtype=int).tolist()
    rows = [[0, 0, *a] for a in steps] + [[k, k + 1, *rng.integers(shape)] for k in range(K - 1)]
    rows += [[*rng.integers(K, size=2), *rng.integers(shape)] for _ in range(5 * K)]
    k, k2, *a = rows[-1]
    rows += [rows[-2], [k2, k, *np.negative(a)], [K - 1, K - 1, *np.array(shape) // 2]]
    rows = [row for row in rows if row[0] != row[1] or any(row[2:])]
    return rng.permutation(rows)


@pytest.fixture(params=range(16))
def design(request):
    rng = np.random.default_rng(request.param)
    K, shape = 1 + request.param % 4, [(17,), (20,), (4, 6), (5, 3)][request.param // 4]
    masks = complex_normal((K, *shape), rng)
    return prlib.MaskDesign.from_families(masks, random_families(K, shape, rng))


@pytest.fixture
def b(design, x):
    return prlib.measure(x, design, noise_var=4, rng=3)


def test_masks_and_intensities(design, x):
    assert_allclose(design.masks, plain.masks(design), atol=1e-12)
    expected = abs(plain.analysis(plain.masks(design)) @ x.ravel()) ** 2
    assert_allclose(prlib.measure(x, design).ravel(), expected, atol=1e-9)


def test_weights_graph_and_gap(design, b):
    W, adjacency = plain.weights(b, design)
    graph = prlib.edge_weights(b, design)
    assert_allclose(graph.matrix(), W, atol=1e-10)
    assert graph.n_edges == adjacency.sum() / 2
    assert np.array_equal(nx.to_numpy_array(prlib.to_networkx(design)), adjacency)
    values = 1 - np.linalg.eigvalsh(plain.laplacian(adjacency))
    assert design.spectral_gap == pytest.approx(1 - abs(values[1:]).max(), abs=1e-12)


@pytest.mark.parametrize("alpha", [0.95, 0.8, 0])
def test_algorithm_1(design, b, alpha):
    keep = prlib.prune_for_reliability(prlib.edge_weights(b, design), alpha).keep
    assert np.array_equal(keep.ravel(), plain.algorithm_1(*plain.weights(b, design), alpha))


@pytest.mark.parametrize("seed", range(12))
def test_algorithm_2_after_its_cuts(seed):
    rng = np.random.default_rng(seed)
    # Short shifts make a long, thin graph, which has bottlenecks.
    families = random_families(5, (7,), rng) - [0, 0, 3]
    families = families[(families[:, 0] != families[:, 1]) | (families[:, 2] != 0)]
    design = prlib.MaskDesign.from_families(complex_normal((5, 60), rng), families)
    b = prlib.measure(complex_normal(60, rng), design, noise_var=4, rng=rng)
    graph, (_, adjacency) = prlib.edge_weights(b, design), plain.weights(b, design)
    keep = prlib.prune_for_reliability(graph, 0.95).keep
    pruning = prlib.prune_for_connectivity(graph, keep, 0.04)
    found = prlib.polarization(b, design, alpha=0.95, tau=0.04).x
    assert prlib.relative_error(found, plain.section_4(b, design, 0.95, 0.04)) < 1e-6
    assert pruning.success and "bottleneck" in [cut.reason for cut in pruning.cuts]
    assert np.array_equal(
        pruning.keep.ravel(), plain.algorithm_2(adjacency, keep.ravel(), 0.04, 60)
    )


def test_algorithm_3(design, b):
    graph = prlib.edge_weights(b, design)
    keep = prlib.prune_for_reliability(graph, 0.9).keep
    expected = plain.algorithm_3(*plain.weights(b, design), keep.ravel())
    assert prlib.relative_error(prlib.synchronize(graph, keep)[keep], expected) < 1e-7


def test_propagation(design, x):
    b = prlib.measure(x, design, noise_var=1e-4, rng=3)
    graph, (W, adjacency) = prlib.edge_weights(b, design), plain.weights(b, design)
    size = np.sqrt(graph.intensities.ravel())
    tree = nx.maximum_spanning_tree(nx.from_numpy_array(adjacency * np.outer(size, size)))
    expected = np.ones(len(W), complex)
    for i, j in nx.bfs_edges(tree, 0):
        expected[j] = expected[i] * W[i, j] / abs(W[i, j])
    assert prlib.relative_error(prlib.propagate_phases(graph).ravel(), expected) < 1e-12


def test_section_4(design, b):
    alpha = 0.95 if design.K > 1 else 1  # one ring has no vertex to spare
    found = prlib.polarization(b, design, alpha=alpha, tau=0.05).x
    assert prlib.relative_error(found, plain.section_4(b, design, alpha, 0.05)) < 1e-7


def test_reconstruct_and_the_bound(design, x):
    exact = prlib.reconstruct(prlib.measure(x, design), design)
    assert exact.success and prlib.relative_error(exact.x, x) < 1e-10
    b = prlib.measure(x, design, noise_var=0.25, rng=0)
    found, best = prlib.reconstruct(b, design), dense.best_fit(b, design, x)
    assert found.success
    assert prlib.relative_error(found.x, best) < 0.1 * prlib.relative_error(best, x)
    expected = dense.cramer_rao(x, plain.masks(design), 0.3)
    assert prlib.cramer_rao_bound(x, design, 0.3) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("families", "complaint"),
    [
        ([(0, 1)], "rows"),
        ((0, 1, 1), "a list of rows"),
        ([], "a list of rows"),
        ([(0, 1, 0.5)], "integers"),
        ([(0, 1, 1), (0, 2, 1)], r"\(0, 2, 1\), with a ring that does not exist"),
        ([(-1, 0, 1)], "from 0 to K - 1"),
        ([(1, 1, 8)], r"\(1, 1, 8\), which is a loop"),
    ],
)
def test_a_bad_list_is_refused(families, complaint):
    with pytest.raises(ValueError, match=complaint):
        prlib.MaskDesign.from_families(np.ones((2, 8)), families)
