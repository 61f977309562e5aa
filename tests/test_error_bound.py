"""`error_bound` is never below the true error, and is not far above it on eight masks."""

import numpy as np
import pytest
import scipy.linalg

import prlib
from prlib import error_bound, relative_error, signals
from prlib._core.arrays import fixed_complex
from prlib.extensions.judging import error_bound as module
from prlib.paper import plain

from . import dense
from .conftest import complex_normal


def uneven(M, spread):
    design = prlib.compact_design(M, n_masks=11, rng=0)
    light = spread ** np.random.default_rng(1).random((2, M))
    return prlib.MaskDesign.from_families(design.vertex_masks * light, design.families)


DESIGNS = {
    "5 masks": prlib.compact_design(24, n_masks=5, rng=0),
    "8 masks": prlib.compact_design(48, rng=0),
    "8 masks, past the dense limit": prlib.compact_design(300, rng=0),
    "8 masks, a picture": prlib.compact_design((6, 7), rng=0),
    "one entry": prlib.compact_design(1, n_masks=5, rng=0),
    "one ring": prlib.sparse_design(32, n_masks=10, rng=0),
    "the paper's": prlib.random_design(32, rng=0),
    "Vandermonde": prlib.certified_design(16, rng=0),
    "uneven masks": uneven(40, 100),
    "uneven degrees": prlib.MaskDesign.from_families(
        complex_normal((3, 20), 0), [(0, 1, 0), (0, 1, 7), (0, 0, 10), (0, 2, 3), (0, 1, 7)]
    ),
}
each_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)


def hardest_directions(x, design):
    """The changes of x that the intensities see least, that Y sees least, and of its length."""
    rows = plain.analysis(design.masks)
    slope = (rows @ x.ravel()).conj()[:, None] * rows
    weakest = scipy.linalg.svd(np.hstack([slope.real, -slope.imag]), full_matrices=False)[2][-2]
    second = np.linalg.eigh(dense.edge_matrix(x, design))[1][:, min(1, x.size - 1)]
    for direction in (weakest[: x.size] + 1j * weakest[x.size :], second, 1j * second, x, -x):
        yield direction.reshape(x.shape) * np.linalg.norm(x) / np.linalg.norm(direction)


def ratios_under_the_worst_noise(x, design):
    """The data are exactly those of the estimate x, but the truth is a nearby signal."""
    b, ratios = prlib.measure(x, design), []
    for direction in hardest_directions(x, design):
        for size in (1e-7, 1e-3, 0.03, 0.5):
            truth = x + size * direction
            exact = prlib.measure(truth, design)
            as_noise = error_bound(x, b, design, noise_norm=np.linalg.norm(exact - b))
            as_residual = error_bound(x, exact, design)
            ratios.append(min(as_noise, as_residual) / relative_error(x, truth))
    return ratios


@each_design
def test_the_bound_holds_under_the_worst_noise(design):
    ratios = ratios_under_the_worst_noise(complex_normal(design.shape, 0), design)
    assert 1 <= min(ratios) < 100


@pytest.mark.parametrize("name", ["8 masks", "the paper's", "Vandermonde", "uneven masks"])
@pytest.mark.parametrize("zeros", ["scattered", "in a row", "of a spike"])
def test_the_bound_holds_for_signals_that_vanish_at_many_vertices(name, zeros):
    design = DESIGNS[name]
    order = np.random.default_rng(0).permutation(design.K * design.M)
    vertices = (order if zeros == "scattered" else np.sort(order))[: design.M - 1]
    x = signals.vanishing_signal(design.vertex_masks, vertices)
    x = np.eye(design.M)[3] + 0j if zeros == "of a spike" else x
    assert 1 <= min(ratios_under_the_worst_noise(x, design)) < np.inf


@each_design
@pytest.mark.parametrize("where", ["everywhere", "vertex masks", "one intensity", "opposite rings"])
def test_the_bound_holds_for_a_fit_to_noisy_data(design, where):
    x = complex_normal(design.shape, 0)
    exact = prlib.measure(x, design)
    noise = 1e-4 * exact.mean() * np.random.default_rng(1).standard_normal(exact.shape)
    if where == "one intensity":
        noise.flat[1:] = 0
    elif where != "everywhere":
        noise[design.K :] = 0
        noise[0] = -noise[design.K - 1] if where == "opposite rings" else noise[0]
    for solver in (prlib.reconstruct, prlib.eigenvector_recovery):
        estimate = solver(exact + noise, design).x
        bound = error_bound(estimate, exact + noise, design, noise_norm=np.linalg.norm(noise))
        assert relative_error(estimate, x) <= bound


@pytest.mark.parametrize("M", [128, 512])
def test_nothing_is_proved_of_look_alike_twins(M):
    design = prlib.MaskDesign(prlib.vandermonde_masks(M, 3), [1, M - 1, 3, M - 3, 4, M - 4])
    x, twin = signals.twin_signals(design)
    b = prlib.measure(x, design)
    distance = np.linalg.norm(prlib.measure(twin, design) - b)
    assert relative_error(x, twin) > 1 and distance < 1e-6 * np.linalg.norm(b)
    assert error_bound(x, b, design, noise_norm=distance) == error_bound(twin, b, design) == np.inf


@pytest.mark.parametrize("name", ["random", "constant", "tone", "bump", "camera"])
@pytest.mark.parametrize("shape", [64, 256, 2048, (32, 32)])
def test_on_eight_masks_the_bound_is_sharp_enough(name, shape):
    x, design = signals.sample_signal(name, shape, rng=0), prlib.compact_design(shape, rng=0)
    exact = prlib.measure(x, design)
    assert error_bound(prlib.reconstruct(exact, design).x, exact, design) < 1e-11
    b = prlib.measure(x, design, noise_var=(1e-3 * exact.mean()) ** 2, rng=1)
    estimate = prlib.reconstruct(b, design).x
    bound = error_bound(estimate, b, design, noise_norm=np.linalg.norm(b - exact))
    assert 1 < bound / relative_error(estimate, x) <= 45


@pytest.mark.parametrize("name", ["8 masks, past the dense limit", "the paper's", "uneven masks"])
def test_the_lanczos_method_gives_a_slightly_larger_bound_than_the_dense_matrix(name, monkeypatch):
    design = DESIGNS[name]
    x = complex_normal(design.shape, 0)
    b, bounds = prlib.measure(x, design), []
    for limit in (1000, 0):
        monkeypatch.setattr(module, "_LARGEST_DENSE", limit)
        bounds.append(error_bound(x, b, design, noise_norm=1e-6 * np.linalg.norm(b)))
    assert 1 < bounds[1] / bounds[0] < 1.05


@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_the_bound_depends_on_no_unit_and_no_global_phase(unit):
    design, x = DESIGNS["8 masks"], complex_normal(48, 0)
    b = prlib.measure(x, design, noise_var=1e-4, rng=0)
    scaled = error_bound(1j * unit * x, unit**2 * b, design, noise_norm=0.3 * unit**2)
    assert scaled == pytest.approx(error_bound(x, b, design, noise_norm=0.3))


def test_the_bound_is_infinite_where_nothing_is_proved():
    design, x = DESIGNS["8 masks"], complex_normal(48, 0)
    b = prlib.measure(x, design)
    for estimate in (0 * x, 1e-200 * x, complex_normal(48, 1)):
        assert error_bound(estimate, b, design) == np.inf
    assert error_bound(x, b, design, noise_norm=1e300) == np.inf
    unlit = prlib.MaskDesign.from_families(design.vertex_masks * np.arange(48), design.families)
    for other in (unlit, *(prlib.MaskDesign(np.ones((1, 48)), A) for A in ([], [2, 46]))):
        assert error_bound(x, prlib.measure(x, other), other) == np.inf


def test_an_estimate_that_came_from_a_fixed_start_does_not_hide_the_second_null_vector():
    design = prlib.MaskDesign.from_families(np.ones((1, 300)), [(0, 0, a) for a in range(1, 41)])
    spectrum = complex_normal(300, 7)
    spectrum[110:150] = spectrum[260:] = 0  # two islands
    x = prlib.eigenvector_recovery(prlib.measure(np.fft.ifft(spectrum), design), design).x
    assert error_bound(x, prlib.measure(x, design), design) == np.inf

    even = prlib.MaskDesign.from_families(np.ones((1, 300)), [(0, 0, a) for a in (2, 14, 34, 60)])
    x = fixed_complex(300)
    assert np.allclose(prlib.measure(np.roll(x, 150), even), prlib.measure(x, even))
    assert error_bound(x, prlib.measure(x, even), even) == np.inf


def test_intensities_that_underflow_prove_nothing():
    design, x = DESIGNS["8 masks"], 1e-163 * complex_normal(48, 0)
    assert error_bound(1.001 * x, prlib.measure(x, design), design) == np.inf


def test_a_noise_norm_that_the_data_contradict_gets_a_warning():
    design, x = DESIGNS["8 masks"], complex_normal(48, 0)
    with pytest.warns(UserWarning, match="that b reveals has the norm") as caught:
        assert error_bound(x, prlib.measure(x, design, noise_var=1e-4, rng=0), design) == np.inf
    assert caught[0].filename == __file__
