"""Eight masks: their design, the matrix Y and its eigenvector, and `reconstruct` on them."""

import tracemalloc
from itertools import repeat

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import prlib
from prlib import Status, relative_error, signals
from prlib._core import lanczos
from prlib._core.masked_dft import MaskedDFT
from prlib.extensions.fitting.eigenvector import edge_matrix
from prlib.extensions.fitting.objective import Objective
from prlib.paper import plain

from . import dense
from .conftest import complex_normal

each_solver = pytest.mark.parametrize("solver", [prlib.eigenvector_recovery, prlib.reconstruct])


def noisy(x, design, share, seed=0):
    """The data, with σ as this share of the mean intensity; and σ²."""
    noise_var = (share * prlib.measure(x, design).mean()) ** 2
    return prlib.measure(x, design, noise_var=noise_var, rng=seed), noise_var


@pytest.mark.parametrize("shape", [3, 16, 97, (1, 9), (6, 10)])
@pytest.mark.parametrize("n_masks", [5, 8, 11])
def test_a_compact_design_has_two_phase_masks_and_distinct_families_between_them(shape, n_masks):
    design = prlib.compact_design(shape, n_masks=n_masks, rng=0)
    assert (design.K, design.n_masks) == (2, n_masks) and design.random_masks
    assert_allclose(abs(design.vertex_masks), 1)
    graph = prlib.to_networkx(design)
    assert graph.number_of_edges() == design.M * (n_masks - 2) // 3 and nx.is_bipartite(graph)
    assert nx.is_connected(graph) or n_masks == 5 or len(design.shape) == 2
    assert not prlib.certify(design).certified


def test_a_seed_keeps_giving_the_same_compact_design():
    design = prlib.compact_design((6, 10), n_masks=11, rng=3)
    assert design.families.tolist() == [[0, 1, 5, 7], [0, 1, 4, 4], [0, 1, 0, 0]]
    angles = np.random.default_rng(3).random((2, 6, 10))
    assert_array_equal(design.vertex_masks, np.exp(2j * np.pi * angles))
    assert prlib.compact_design(4096).families.tolist() == [[0, 1, 2531], [0, 1, 966]]


@pytest.mark.parametrize(
    ("shape", "n_masks", "complaint"),
    [(16, 9, "such as 8 or 11"), (16, 2, "n_masks"), (2, 11, "at most 8"), (10**9, 8, "GiB")],
)
def test_an_impossible_compact_design_is_refused(shape, n_masks, complaint):
    with pytest.raises(ValueError, match=complaint):
        prlib.compact_design(shape, n_masks=n_masks)


def test_the_matrix_from_the_intensities_is_the_sum_of_squares_over_the_edges(design, x):
    objective = Objective(prlib.measure(x, design), design)
    graph, dft = objective.graph, objective.dft
    Y = edge_matrix(dft, graph, graph.intensities, graph.both_ways(graph.weights), repeat(1.0))
    v = complex_normal(design.shape, 3)
    u = dft.from_signal(v)
    expected = np.vdot(v, dense.edge_matrix(x, design) @ v.ravel())
    assert_allclose(np.vdot(u, Y(u)) * objective.unit, expected)


@pytest.mark.parametrize("share", [0.001, 0.05])
def test_with_noise_it_is_the_lowest_eigenvector_of_the_dense_matrix(design, x, share):
    b, _ = noisy(x, design, share)
    found, expected = prlib.eigenvector_recovery(b, design).x, dense.lowest_eigenvector(b, design)
    assert relative_error(found, expected) < 1e-3 * relative_error(expected, x)


def test_the_eigenvector_is_exact_on_every_kind_of_design(design, x):
    result = prlib.eigenvector_recovery(prlib.measure(x, design), design)
    assert result.success and relative_error(result.x, x) < 1e-12


@each_solver
@pytest.mark.parametrize("name", signals.SIGNAL_NAMES)
@pytest.mark.parametrize("shape", [2, 61, 1024, (24, 32)])
def test_eight_masks_are_exact_without_noise(solver, name, shape):
    x, design = signals.sample_signal(name, shape, rng=0), prlib.compact_design(shape, rng=1)
    result = solver(prlib.measure(x, design), design)
    assert result.success and relative_error(result.x, x) < 1e-11


@each_solver
@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_eight_masks_are_exact_on_a_photograph_in_any_units(solver, unit):
    x = unit * signals.sample_image("camera", (128, 128))
    design = prlib.compact_design(x.shape, rng=0)
    b = prlib.measure(x, design)
    tracemalloc.start()
    result, peak = solver(b, design), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.success and relative_error(result.x, x) < 1e-12
    assert peak < 16 * x.size**2 / 50  # a fiftieth of the dense matrix


@each_solver
@pytest.mark.parametrize("shape", [64, 256, (12, 12)])
def test_five_masks_are_exact_without_noise(solver, shape):
    x, design = complex_normal(shape, 0), prlib.compact_design(shape, n_masks=5, rng=0)
    result = solver(prlib.measure(x, design), design)
    assert result.success and relative_error(result.x, x) < 1e-9


@each_solver
@pytest.mark.parametrize("shape", [512, (24, 24)])
@pytest.mark.parametrize("count", [1, 3])
def test_eight_masks_are_exact_on_spikes_although_their_gap_is_small(solver, shape, count):
    x, design = complex_normal(shape, 0), prlib.compact_design(shape, rng=0)
    x.flat[np.random.default_rng(0).permutation(x.size)[count:]] = 0
    result = solver(prlib.measure(x, design), design)
    assert result.success and relative_error(result.x, x) < 1e-9


@pytest.mark.parametrize(("name", "shape"), [("random", 256), ("box", 1024), ("camera", (32, 32))])
@pytest.mark.parametrize("share", [1e-5, 0.01, 0.1])
def test_on_eight_masks_the_error_is_within_15_percent_of_the_cramer_rao_bound(name, shape, share):
    x, design = signals.sample_signal(name, shape, rng=1), prlib.compact_design(shape, rng=2)
    squares = []
    for seed in range(4):
        b, noise_var = noisy(x, design, share, seed)
        result = prlib.reconstruct(b, design)
        assert result.success and not result.ignored.any()
        squares.append(relative_error(result.x, x) ** 2)
    bound = prlib.cramer_rao_bound(x, design, noise_var)
    assert np.sqrt(np.mean(squares)) == pytest.approx(bound, rel=0.15)


def test_the_eigenvector_admits_that_it_is_far_from_the_best_fit():
    x, design = complex_normal(256, 0), prlib.compact_design(256, rng=0)
    result = prlib.eigenvector_recovery(noisy(x, design, 0.1)[0], design)
    assert relative_error(result.x, x) > 0.25
    assert result.status is Status.INACCURATE and "Use reconstruct" in result.message


def test_the_eigenvector_reports_what_it_cannot_do():
    masks = prlib.vandermonde_masks(128, 3)
    design = prlib.MaskDesign(masks, [1, 127, 3, 125])
    b = prlib.measure(signals.twin_signals(design)[0], design)
    assert not prlib.eigenvector_recovery(b, design).success
    assert prlib.eigenvector_recovery(b[:3], prlib.MaskDesign(masks, [])).status == "no_edges"
    zero = prlib.eigenvector_recovery(0 * b, design)
    assert zero.success and not zero.x.any() and zero.misfit == 0
    assert not prlib.eigenvector_recovery(-1 - b, design).success
    with pytest.raises(ValueError, match="eigenvector_recovery needs every intensity"):
        prlib.eigenvector_recovery(np.ma.masked_greater(b, b.mean()), design)


def phaselift_extreme(x, design, seed):
    """The feasible matrix that is farthest in a random direction, over the signal's own matrix."""
    rows, X = plain.analysis(design.masks), cp.Variable((x.size, x.size), hermitian=True)
    intensities = cp.real(cp.sum(cp.multiply(rows @ X, rows.conj()), axis=1))
    constraints = [X >> 0, intensities == prlib.measure(x, design).ravel()]
    direction = complex_normal(X.shape, seed)
    cp.Problem(cp.Maximize(cp.real(cp.trace(direction @ X))), constraints).solve(cp.SCS, eps=1e-9)
    truth = np.outer(x, x.conj())
    return np.linalg.norm(X.value - truth) / np.linalg.norm(truth)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("shape", "n_masks"), [(12, 8), ((3, 4), 8), (8, 5)])
def test_phaselift_is_exact_for_any_objective_where_the_gap_is_positive(shape, n_masks, seed):
    x, design = complex_normal(shape, seed), prlib.compact_design(shape, n_masks=n_masks, rng=seed)
    assert np.linalg.eigvalsh(dense.edge_matrix(x, design))[1] > 1e-3
    assert phaselift_extreme(x, design, seed) < 1e-4


def test_phaselift_need_not_be_exact_where_the_gap_is_zero():
    x, design = complex_normal(8, 0), prlib.MaskDesign(np.ones((1, 8)), [2, 6])
    assert np.linalg.eigvalsh(dense.edge_matrix(x, design))[1] < 1e-9
    assert phaselift_extreme(x, design, 0) > 0.1


@pytest.mark.parametrize("room", [2**28, 0])
def test_lanczos_agrees_with_numpy_with_and_without_restarts(room, monkeypatch):
    monkeypatch.setattr(lanczos, "_BASIS_BYTES", room)
    A = complex_normal((90, 90), 0)
    A = A + A.conj().T
    values, vectors = np.linalg.eigh(A)
    lowest = lanczos.lowest_eigenpair(A.__matmul__, complex_normal(90, 1), 1e-11, 1000)
    assert lowest.converged and lowest.value == pytest.approx(values[0])
    assert relative_error(lowest.vector, vectors[:, 0]) < 1e-8
    assert not lanczos.lowest_eigenpair(A.__matmul__, complex_normal(90, 1), 1e-11, 9).converged


def test_a_lone_low_eigenvalue_slips_through_no_more_often_than_the_stated_risk():
    def passes(lowest, risk):
        values = np.r_[lowest, np.linspace(1, 30, 499)]
        starts = (complex_normal(500, seed) for seed in range(300))
        return sum(lanczos.all_above(0.5, values.__mul__, g, risk, 1000) for g in starts)

    assert 0 < passes(0.49, 0.1) < 45
    assert passes(0.49, 1e-6) == 0
    assert passes(0.51, 1e-6) == 300


@pytest.mark.parametrize("shape", [(1024,), (1023,), (16, 32)])
def test_single_precision_gives_the_same_coefficients(shape):
    masks, u = np.exp(1j * complex_normal((2, *shape), 0).real), complex_normal(shape, 1)
    dft = MaskedDFT(masks).single
    y = dft.forward(u.astype(np.complex64))
    expected = np.fft.fftn(masks.conj() * u, axes=range(1, masks.ndim), norm="ortho") / 2**0.5
    assert y.dtype == np.complex64
    assert_allclose(y, expected, atol=1e-5)
    assert_allclose(dft.adjoint(y), u, atol=1e-5)


def test_an_eigenvector_is_a_success_only_while_its_error_is_small():
    x, design = complex_normal(256, 0), prlib.compact_design(256, rng=0)
    mean, errors = prlib.measure(x, design).mean(), {True: [], False: []}
    for share in np.linspace(0.01, 0.06, 16):
        b = prlib.measure(x, design, noise_var=(share * mean) ** 2, rng=1)
        result = prlib.eigenvector_recovery(b, design)
        errors[result.success].append(error := prlib.relative_error(result.x, x))
        assert result.converged is True
        assert error < 0.1 or "a relative distance" in result.message
    assert 0.1 < max(errors[True]) < 0.17 and min(errors[False]) < 0.25


def test_the_papers_method_does_not_say_that_a_connected_compact_graph_falls_apart():
    design = prlib.compact_design(64, rng=0)
    result = prlib.polarization(prlib.measure(complex_normal(64, 0), design), design)
    assert not result.success and "too weakly connected" in result.message
