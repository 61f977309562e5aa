"""The paper's bounds, and our certificate, against brute force and seeded draws."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, binomtest

import prlib
from prlib.explorers.lesson05_bias_and_gap import random_sets
from prlib.explorers.shared import Draws
from prlib.extensions.designs.certificate import needed_gap
from prlib.paper.modulations import indicator_spectrum


def symmetric_sets(M):
    for chosen in itertools.product([False, True], repeat=M // 2):
        B = np.flatnonzero(chosen) + 1
        if len(B):
            yield np.union1d(B, M - B)


def graph_of(M, K, A):
    design = prlib.MaskDesign(prlib.vandermonde_masks(M, K), A)
    return design, nx.convert_node_labels_to_integers(prlib.to_networkx(design))


def largest_after(graph, deleted):
    return max(map(len, nx.connected_components(graph.subgraph(set(graph) - set(deleted)))))


def test_lemma_1_no_cut_within_the_budget_splits_off_too_much():
    for A in symmetric_sets(7):
        design, graph = graph_of(7, 2, A)
        W, n, d, gap = nx.to_numpy_array(graph), 14, 2 * len(A), design.spectral_gap
        S = np.array(list(itertools.product([0, 1], repeat=n)))
        cut, size = ((S @ W) * (1 - S)).sum(axis=1), S.sum(axis=1)
        assert (cut >= gap * d * size * (n - size) / n - 1e-9).all()
        epsilon = cut / (d * n)
        covered = epsilon <= gap / 6
        assert (np.maximum(size, n - size) >= (1 - 2 * epsilon / gap) * n - 1e-9)[covered].all()


@pytest.mark.parametrize(("M", "c"), [(64, 0.25), (256, 1), (1024, 4)])
def test_lemma_6_fails_no_more_often_than_its_proof_allows(M, c):
    p, mean = c * math.log(M) / M, c * math.log(M)
    # The exact chances that each part fails. For an even M, both 0 and M/2 are their own negatives.
    collision = 1 - (1 - p) ** 2 * (1 - p**2) ** (M // 2 - 1)
    sizes = np.arange(M + 1)
    outside = binom(M, p).pmf(sizes)[abs(sizes / mean - 1) > 0.5].sum()
    assert collision <= M * p**2 + 2 * p
    assert (collision > M * p**2) == (c < 1)  # so the paper's bound needs our term 2p
    assert outside <= M ** (-c / 8) + M ** (-c / 12)

    B, negated, *_ = zip(*(random_sets(M, c, Draws(seed)) for seed in range(10)), strict=True)
    B, negated = np.concatenate(B), np.concatenate(negated)
    failures = (B & negated).any(axis=1), B[:, 0], abs(B.sum(axis=1) / mean - 1) > 0.5
    for failed, chance in zip(failures, (collision, p, outside), strict=True):
        assert binomtest(int(failed.sum()), len(B), chance).pvalue > 1e-3


def test_lemmas_7_and_8_bound_the_fourier_sums():
    M, c = 2048, 16
    p = c * math.log(M) / M
    sets = [np.flatnonzero(row) for row in np.random.default_rng(0).random((200, M)) < p]
    biases = [prlib.fourier_bias(B, M) for B in sets]
    assert max(biases) <= 3 * math.sqrt(c) * math.log(M) / M

    # Both lemmas are loose, so also test the law that they bound. Each of the M/2 distinct sums is
    # nearly Gaussian, and exceeds tσ with a chance of exp(-t²).
    sigma = math.sqrt(M * p * (1 - p))
    median = sigma * math.sqrt(math.log(M / 2 / math.log(2))) / M
    assert np.median(biases) == pytest.approx(median, rel=0.03)
    sums = np.array([abs(indicator_spectrum(B, (M,))[1 : M // 2]) for B in sets])
    for t in (1, 2, 2.5):
        assert np.mean(sums >= t * sigma) == pytest.approx(math.exp(-(t**2)), rel=0.15)
    assert np.mean(sums >= 3.5 * sigma) <= 4 * math.exp(-(3.5**2) / 8)


def test_theorems_9_and_10_a_draw_at_c_144_has_the_gap_and_the_count():
    M = 8192
    design = prlib.MaskDesign(
        prlib.vandermonde_masks(M, 12), prlib.random_modulations(M, 144, rng=0)
    )
    assert design.spectral_gap >= 1 - 6 / math.sqrt(144)
    assert design.n_masks <= 2e5 * math.log(M)
    assert prlib.certify(design)


@pytest.mark.parametrize("pairs", [1, 2, 3])
def test_theorem_11_a_small_set_has_a_small_gap(pairs):
    M = 2**18 - 5  # a prime, and so large that the theorem rules out gaps below 1
    B = np.random.default_rng(pairs).choice(np.arange(1, M // 2), pairs, replace=False)
    A = np.union1d(B, M - B)
    allowed = math.exp(2 - math.log(M) / len(A))
    assert 0 < prlib.spectral_gap(A, M) <= allowed < 1
    # The proof's first step: the gap is 1 less the coherence of the columns of these rows of F.
    V = np.exp(2j * np.pi * (np.outer(A, np.arange(M)) % M) / M) / math.sqrt(len(A))
    coherence = abs(V[:, 0].conj() @ V[:, 1:]).max()
    assert prlib.spectral_gap(A, M) == pytest.approx(1 - coherence, rel=1e-4)


@pytest.mark.parametrize("M", [9, 16, 21])
def test_the_search_finds_a_smallest_set(M):
    gaps = [(len(A), prlib.spectral_gap(A, M)) for A in symmetric_sets(M)]
    found = prlib.search_modulations(M, 0.45, rng=0)
    assert prlib.spectral_gap(found, M) >= 0.45
    assert len(found) == min(size for size, gap in gaps if gap >= 0.45 and size % 2 == 0)


@given(st.integers(0, 10**6))
def test_the_expander_mixing_lemma(seed):
    rng = np.random.default_rng(seed)
    design, graph = graph_of(15, 3, prlib.random_design(15, rng=rng).modulations)
    W = nx.to_numpy_array(graph)
    wave = np.linalg.eigh(W)[1][:, rng.choice([0, -2])]  # eigenvectors make it nearly tight
    S, T = wave > rng.uniform(-0.2, 0.2), wave < rng.uniform(-0.2, 0.2)
    s, t, total = S.mean(), T.mean(), W.sum()
    allowed = (1 - design.spectral_gap) * total * math.sqrt(s * (1 - s) * t * (1 - t))
    assert abs(S @ W @ T - total * s * t) <= allowed + 1e-9


@pytest.mark.parametrize("K", [3, 4, 7, 12])
def test_the_threshold_is_the_least_ratio_over_all_fair_deals(K):
    M = 300
    n = K * M
    s, t = np.meshgrid(np.arange(1, n), np.arange(1, n), sparse=True)
    fair = (s + t > n - M) & (s + t <= n) & (abs(s - t) < M)
    least = (s * t / ((n - s) * (n - t)))[fair].min()
    assert 0 < least - (1 - needed_gap(K)) ** 2 < 0.005


@pytest.mark.parametrize("M", [4, 5, 6])
def test_certified_graphs_survive_every_deletion(M):
    _, graph = graph_of(M, 3, prlib.certified_design(M, rng=0).modulations)
    assert min(largest_after(graph, gone) for gone in itertools.combinations(graph, M - 1)) >= M


@pytest.mark.parametrize(("M", "most"), [(32, 165), (128, 220), (512, 330), (1024, 385)])
@pytest.mark.parametrize("seed", range(3))
def test_certified_designs_are_small(M, most, seed):
    design = prlib.certified_design(M, rng=seed)
    sums = np.exp(2j * np.pi * np.outer(np.arange(1, M), design.modulations) / M).mean(axis=1)
    assert abs(sums).max() ** 2 <= 1 / 5
    assert design.lean and design.n_masks <= most
    assert prlib.certify(design).certified


@pytest.mark.parametrize("K", [3, 5])
def test_the_certificate_holds_exactly_when_the_eigenvalues_are_small_enough(K):
    answers = set()
    for A in symmetric_sets(15):
        design, graph = graph_of(15, K, A)
        values = np.linalg.eigvalsh(nx.to_numpy_array(graph))
        small = (abs(values[:-1]).max() / values[-1]) ** 2 <= (K - 2) / (K + 2)
        assert prlib.certify(design).certified == small
        answers.add(small)
    assert answers == {True, False}


def test_the_certificate_says_why_it_does_not_apply():
    A, masks = np.arange(1, 16), prlib.vandermonde_masks(16, 3)
    cases = {
        "Vandermonde": (prlib.gaussian_masks(16, 3, rng=0), A),
        "collide": (prlib.vandermonde_masks(16, 3, [1, 1j, np.exp(0.1j)]), A),
        "K ≥ 3": (masks[:2], A),
        "below the 0.553": (masks, [1, 15]),
        "1-D": (np.ones((3, 4, 4)), [(0, 1), (0, 3)]),
    }
    assert prlib.certify(prlib.MaskDesign(masks, A))
    for reason, arguments in cases.items():
        answer = prlib.certify(prlib.MaskDesign(*arguments))
        assert not answer
        assert repr(answer).startswith("Not established") and reason in answer.reason
    with pytest.raises(ValueError, match="raise M or K"):
        prlib.certified_design(3)
