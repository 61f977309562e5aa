import itertools
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import prlib
from prlib.paper import plain

from .conftest import complex_normal

seeds = st.integers(0, 10**6)


def documented_families(design):
    """Every pair k2 ≤ k with every a in A. A lean design skips (k, k, -a) after (k, k, a)."""
    A = [tuple(np.atleast_1d(a)) for a in design.modulations]
    return [
        [k, k2, *a]
        for k in range(design.K)
        for k2 in range(k + 1)
        for place, a in enumerate(A)
        if not (design.lean and k == k2 and tuple(-np.array(a) % design.shape) in A[:place])
    ]


def test_masks_come_in_the_documented_order(design):
    assert_allclose(design.masks, plain.masks(design), atol=1e-12)
    assert design.n_masks == len(design.masks)
    assert design.families.tolist() == documented_families(design)


def test_measure_gives_the_squared_inner_products(design, x):
    expected = abs(plain.analysis(plain.masks(design)) @ x.ravel()) ** 2
    assert_allclose(prlib.measure(x, design).ravel(), expected, atol=1e-9)
    assert_allclose(prlib.measure(x, design.masks).ravel(), expected, atol=1e-9)


def test_noise_var_is_a_variance():
    design = prlib.random_design(256, rng=0)
    b = prlib.measure(np.zeros(256), design, noise_var=9, rng=0)
    assert b.var() == pytest.approx(9, rel=0.03)
    assert b.min() < 0


def test_the_method_never_builds_the_masks():
    design = prlib.random_design(64, rng=0)
    b = prlib.measure(np.arange(64), design)
    prlib.reconstruct(b, design), prlib.polarization(b, design)
    assert "masks" not in vars(design)


def test_a_design_is_immutable_and_pickles(design):
    with pytest.raises(AttributeError, match="immutable"):
        design.lean = True
    copy = pickle.loads(pickle.dumps(design))
    for array in (copy.vertex_masks, copy.modulations, copy.masks):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    assert np.array_equal(copy.masks, design.masks)


def smallest_singular_value(masks):
    rows = plain.analysis(masks)
    subsets = np.array(list(itertools.combinations(range(len(rows)), masks.shape[1])))
    return np.linalg.svd(rows[subsets], compute_uv=False).min()


@pytest.mark.parametrize(("M", "K"), [(2, 2), (3, 3), (4, 3), (5, 2)])
def test_lemma_2_full_spark_exactly_when_no_ratio_is_a_root_of_unity(M, K):
    assert smallest_singular_value(prlib.vandermonde_masks(M, K)) > 1e-3
    alphas = np.exp(1j * np.arange(K) / K)
    alphas[-1] = alphas[0] * np.exp(2j * np.pi / M)
    assert smallest_singular_value(prlib.vandermonde_masks(M, K, alphas)) < 1e-12


@given(seeds, st.integers(2, 30), st.integers(0, 2))
def test_lemma_3_one_mask_polarizes_every_frequency(seed, M, r):
    a = 1 + seed % (M - 1)
    D = complex_normal((2, M), seed)
    design = prlib.MaskDesign(D, sorted({a, M - a}, key=lambda shift: shift != a))
    f = np.exp(2j * np.pi * np.outer(np.arange(M), np.arange(M)) / M)
    mask = design.masks[2 + 3 * len(design.modulations) + r]  # k = 1, k2 = 0
    assert_allclose(mask * f, D[1] * f + plain.OMEGA**r * D[0] * np.roll(f, -a, 0), atol=1e-10)


def test_definition_4_the_graph_is_regular_and_matches_the_masks(design, x):
    graph = prlib.to_networkx(design)
    adjacency = plain.weights(prlib.measure(x, design), design)[1]
    assert np.array_equal(nx.to_numpy_array(graph), adjacency)
    assert {degree for _, degree in graph.degree} == {design.K * len(design.modulations)}


@given(seeds, st.sampled_from([5, 8, 15, 24, (3, 4), (2, 6)]), st.integers(1, 3))
def test_lemma_5_the_gap_is_one_minus_the_scaled_bias(seed, shape, K):
    design = prlib.random_design(shape, K, 1.5, min_gap=0, rng=seed)
    A = design.modulations
    if len(A) == 0:
        assert design.spectral_gap == 0
        return
    values = np.linalg.eigvalsh(nx.to_numpy_array(prlib.to_networkx(design)))
    gap = (values[-1] - abs(values[:-1]).max()) / (K * len(A))
    assert prlib.spectral_gap(A, shape) == pytest.approx(gap, abs=1e-10)
    assert 1 - design.M / len(A) * prlib.fourier_bias(A, shape) == pytest.approx(gap, abs=1e-10)


@given(st.sets(st.integers(0, 16), min_size=1))
def test_fourier_bias_is_the_largest_character_sum(A):
    sums = [abs(sum(np.exp(-2j * np.pi * a * m / 17) for a in A)) for m in range(1, 17)]
    assert prlib.fourier_bias(A, 17) == pytest.approx(max(sums) / 17, abs=1e-12)


def test_random_sets_have_the_papers_distribution():
    M, c = 201, 2
    sizes = [len(prlib.random_modulations(M, c, rng=seed)) for seed in range(1000)]
    p = c * np.log(M) / M
    assert np.mean(sizes) == pytest.approx((M - 1) * (1 - (1 - p) ** 2), rel=0.03)
    assert len(prlib.random_modulations(M, 1000, rng=0)) == M - 1


def test_random_design_redraws_a_bounded_number_of_times():
    gaps = [prlib.random_design(32, min_gap=0, rng=seed).spectral_gap for seed in range(30)]
    assert min(gaps) == 0
    assert all(prlib.random_design(32, rng=seed).spectral_gap >= 0.15 for seed in range(30))
    with pytest.raises(ValueError, match="Raise c"):
        prlib.random_design(512, c=0.001, rng=0)
    with pytest.raises(ValueError, match="larger one"):
        prlib.random_design(2, rng=0)


@given(seeds)
def test_relative_error_is_the_minimum_over_global_phases(seed):
    estimate, truth = complex_normal((2, 7), seed)
    turns = np.exp(2j * np.pi * np.arange(20_000) / 20_000)[:, None]
    brute = np.linalg.norm(turns * estimate - truth, axis=1).min() / np.linalg.norm(truth)
    assert prlib.relative_error(estimate, truth) == pytest.approx(brute, abs=1e-6)
    assert prlib.relative_error(np.exp(2j) * truth, truth) < 1e-15
