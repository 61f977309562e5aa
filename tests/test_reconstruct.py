"""What `reconstruct` recovers, and how both solvers report what they cannot."""

import numpy as np
import pytest

import prlib
from prlib import Status, signals
from prlib.paper import plain

from . import dense
from .conftest import complex_normal

both_solvers = pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.polarization])


def vandermonde_design(M, c=1.0):
    A = prlib.random_design(M, c=c, rng=1).modulations
    return prlib.MaskDesign(prlib.vandermonde_masks(M, 3), A)


def assert_exact(x, design):
    result = prlib.reconstruct(prlib.measure(x, design), design)
    assert result.success and result.status is Status.RECOVERED, result.message
    assert prlib.relative_error(result.x, x) < 1e-10


def assert_fails(result, status, advice=""):
    assert not result.success
    assert result.status is status
    assert advice in result.message
    assert np.isfinite(result.x).all()


def test_exact_on_every_kind_of_design(design, x):
    assert_exact(x, design)


@pytest.mark.parametrize("name", signals.SIGNAL_NAMES)
@pytest.mark.parametrize("shape", [3, 31, 512, (16, 21)])
def test_exact_with_gaussian_masks(name, shape):
    assert_exact(signals.sample_signal(name, shape, rng=0), prlib.random_design(shape, rng=0))


@pytest.mark.parametrize("name", ["constant", "tone", "box", "chirp", "camera"])
@pytest.mark.parametrize("M", [16, 100, 512])
@pytest.mark.parametrize("unit", [1e-40, 1, 1e40])
def test_exact_on_structured_signals_in_any_units(name, M, unit):
    assert_exact(unit * signals.sample_signal(name, M), vandermonde_design(M))


@pytest.mark.parametrize("M", [8, 32, 128])
@pytest.mark.parametrize("seed", range(3))
def test_exact_on_signals_that_vanish_on_M_minus_1_vertices(M, seed):
    for design in (vandermonde_design(M, 2), prlib.random_design(M, c=2, rng=seed)):
        zeros = np.random.default_rng(seed).choice(3 * M, M - 1, replace=False)
        x = signals.vanishing_signal(design.vertex_masks, zeros)
        assert abs(plain.analysis(design.vertex_masks)[zeros] @ x).max() < 1e-12
        assert_exact(x, design)


def test_exact_on_data_made_with_numpy_alone():
    design, x = vandermonde_design(256), signals.sample_signal("box", 256)
    result = prlib.reconstruct(abs(np.fft.fft(plain.masks(design).conj() * x)) ** 2, design)
    assert result.success
    assert prlib.relative_error(result.x, x) < 1e-10


def test_section_4_admits_that_it_misses_a_constant():
    design = vandermonde_design(64)
    result = prlib.polarization(prlib.measure(np.ones(64), design), design)
    assert prlib.relative_error(result.x, np.ones(64)) > 1e-4
    assert_fails(result, Status.INACCURATE, "Use reconstruct")


def test_refinement_reaches_the_least_squares_fit_of_all_intensities(design, x):
    b = prlib.measure(x, design, noise_var=0.25, rng=0)
    found, best = prlib.reconstruct(b, design).x, dense.best_fit(b, design, x)
    assert prlib.relative_error(found, best) < 0.1 * prlib.relative_error(best, x)


@pytest.mark.parametrize("name", ["random", "real", "box"])
@pytest.mark.parametrize("bound", [1e-5, 0.005, 0.049])
@pytest.mark.parametrize("shape", [32, (10, 13)])
def test_the_error_is_within_15_percent_of_the_cramer_rao_bound(name, bound, shape):
    design, x = prlib.random_design(shape, rng=2), signals.sample_signal(name, shape, rng=1)
    noise_var = (bound / prlib.cramer_rao_bound(x, design, 1)) ** 2
    results = [
        prlib.reconstruct(prlib.measure(x, design, noise_var=noise_var, rng=seed), design)
        for seed in range(20)
    ]
    assert all(result.success for result in results)
    rms = np.sqrt(np.mean([prlib.relative_error(result.x, x) ** 2 for result in results]))
    assert rms == pytest.approx(bound, rel=0.15)


@both_solvers
def test_the_zero_signal_comes_back_as_zero(solver):
    design = prlib.random_design(16, rng=0)
    result = solver(np.zeros((design.n_masks, 16)), design)
    assert result.success
    assert not result.x.any()


@pytest.mark.parametrize(
    ("solver", "K", "A", "status"),
    [
        (prlib.reconstruct, 3, [], Status.NO_EDGES),
        (prlib.polarization, 3, [], Status.NO_EDGES),
        (prlib.reconstruct, 1, [2, 14, 4, 12], Status.AMBIGUOUS),
        (prlib.polarization, 1, [2, 14, 4, 12], Status.TOO_FEW_VERTICES),
    ],
)
def test_a_graph_that_falls_apart_is_a_failure(solver, K, A, status):
    design = prlib.MaskDesign(prlib.gaussian_masks(16, K, rng=0), A)
    result = solver(prlib.measure(complex_normal(16, 0), design), design)
    assert_fails(result, status, "falls apart")


def test_too_few_vertices_is_a_failure():
    design = prlib.random_design(32, rng=0)
    b = prlib.measure(complex_normal(32, 0), design)
    assert_fails(prlib.polarization(b, design, alpha=0.5), Status.TOO_FEW_VERTICES, "Raise alpha")
    result = prlib.polarization(b, design, tau=1)
    assert_fails(result, Status.TOO_FEW_VERTICES, "lower tau")
    assert "too weakly connected" in result.message
    assert result.connectivity.keep.any() and not result.x.any() and not result.phases.any()


@both_solvers
@pytest.mark.parametrize("noise_var", [0, 1])
def test_the_wrong_masks_are_a_failure(solver, noise_var):
    design = prlib.random_design(64, rng=0)
    b = prlib.measure(complex_normal(64, 0), design, noise_var=noise_var, rng=0)
    other = prlib.MaskDesign(prlib.gaussian_masks(64, 3, rng=9), design.modulations)
    assert_fails(solver(b, other), Status.MISFIT, "do not fit the masks")
    reordered = prlib.MaskDesign(design.vertex_masks, design.modulations[::-1])
    result = solver(b, reordered)
    assert not result.success and "mask order" in result.message


@both_solvers
@pytest.mark.parametrize("shape", [8, 64, (12, 12)])
@pytest.mark.parametrize("noise_var", [0, 1])
def test_amplitudes_for_intensities_are_named(solver, shape, noise_var):
    design = prlib.random_design(shape, rng=0)
    b = prlib.measure(complex_normal(shape, 0), design, noise_var=noise_var, rng=0)
    assert_fails(solver(np.sqrt(abs(b)), design), Status.AMPLITUDES)


@both_solvers
def test_an_unlit_entry_is_a_failure(solver):
    masks = prlib.gaussian_masks(16, 3, rng=0)
    masks[:, 5] = 0
    design = prlib.MaskDesign(masks, [1, 15, 3, 13, 4, 12])
    assert_fails(solver(prlib.measure(np.ones(16), design), design), Status.UNLIT, "is 5")


@both_solvers
def test_overwhelming_noise_is_a_failure(solver):
    design = prlib.random_design(64, rng=0)
    b = prlib.measure(complex_normal(64, 0), design, noise_var=1e8, rng=0)
    assert_fails(solver(b, design), Status.TOO_NOISY)


@both_solvers
def test_signals_that_floating_point_cannot_tell_apart_are_a_failure(solver):
    design = vandermonde_design(512)
    x, twin = signals.twin_signals(design)
    b = prlib.measure(x, design)
    assert prlib.relative_error(twin, x) > 1.4
    assert abs(prlib.measure(twin, design) - b).max() < 1e-13 * b.max()
    assert_fails(solver(b, design), Status.AMBIGUOUS, "floating point")
    assert_exact(x, prlib.MaskDesign(prlib.gaussian_masks(512, 3, rng=0), design.modulations))


def test_a_result_prints_as_a_few_lines():
    design = prlib.random_design(64, rng=0)
    text = repr(prlib.polarization(prlib.measure(np.arange(64), design), design))
    assert "success: True" in text
    assert "190 after Algorithm 1" in text
    assert len(text.splitlines()) < 8
