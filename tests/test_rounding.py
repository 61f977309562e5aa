"""Intensities that were only rounded are good data, and rounding hides no fault."""

import io

import numpy as np
import pytest

import prlib
from prlib import Status, relative_error
from prlib.signals import sample_image, sample_signal

X = sample_image("camera", (16, 16))
DESIGNS = {
    "paper": lambda seed: prlib.random_design(X.shape, rng=seed),
    "sparse": lambda seed: prlib.sparse_design(X.shape, n_masks=23, rng=seed),
    "lean, absorbing": lambda seed: prlib.MaskDesign(
        np.random.default_rng(seed).random((3, *X.shape)),
        prlib.random_design(X.shape, rng=seed).modulations,
        lean=True,
    ),
}
ROUNDINGS = {
    "16 bits": lambda b: np.rint(b).astype("u2"),
    "rounded down": lambda b: b.astype("u2"),
    "12 bits in 16": lambda b: 16 * np.rint(b / 16),
    "one decimal": lambda b: b.round(1),
    "a step that is no power of ten": lambda b: np.rint(b * 0.7) / 0.7,
}
each_design = pytest.mark.parametrize("make", DESIGNS.values(), ids=DESIGNS)


def through_a_file(b, number_format):
    file = io.StringIO()
    np.savetxt(file, b.ravel(), fmt=number_format)
    return np.loadtxt(file.getvalue().splitlines()).reshape(b.shape)


def filling_16_bits(x, design):
    """The signal under a lamp so bright that its largest intensity is 65535; and its data."""
    b = prlib.measure(x, design)
    return x * np.sqrt(65535 / b.max()), b * 65535 / b.max()


@pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.polarization])
def test_a_16_bit_camera_is_recovered_on_every_draw(solver):
    for seed in range(40 if solver is prlib.reconstruct else 10):
        design = prlib.random_design(X.shape, rng=seed)
        x, b = filling_16_bits(X, design)
        result = solver(np.rint(b).astype("u2"), design)
        assert result.success and not result.ignored.any(), seed
        assert relative_error(result.x, x) < (2e-5 if solver is prlib.reconstruct else 1e-3)


@each_design
@pytest.mark.parametrize("name", ROUNDINGS)
def test_rounding_costs_about_as_much_as_noise_of_its_size(name, make):
    for seed in range(5):
        design = make(seed)
        x, exact = filling_16_bits(X, design)
        b = ROUNDINGS[name](exact)
        result = prlib.reconstruct(b, design)
        assert result.success and not result.ignored.any(), seed
        # Rounding down also lowers every intensity, which no number of masks averages out.
        bias = abs(np.mean(b - exact)) / np.median(exact)
        bound = prlib.cramer_rao_bound(x, design, np.var(b - exact))
        assert relative_error(result.x, x) < 2 * bound + bias


@pytest.mark.parametrize("name", ["constant", "tone", "box", "bump"])
@pytest.mark.parametrize("decimals", [1, 2, 4])
def test_signals_whose_rounding_errors_repeat_are_recovered(name, decimals):
    x = 3 * sample_signal(name, 60)
    for seed in range(5):
        design = prlib.random_design(60, rng=seed)
        result = prlib.reconstruct(prlib.measure(x, design).round(decimals), design)
        assert result.success and relative_error(result.x, x) < 0.1 * 10.0**-decimals


def test_a_spike_whose_rounded_edge_sums_all_stay_exact_is_recovered():
    x, all_exact = np.eye(20)[3], 0
    for seed in range(20):
        design = prlib.sparse_design(20, n_masks=17, rng=seed)
        b = prlib.measure(x, design).round(2)
        all_exact += np.allclose(b[design.K :].reshape(-1, 3, 20).mean(axis=1), 2, 0, 1e-12)
        result = prlib.reconstruct(b, design)
        assert result.success and relative_error(result.x, x) < 0.005, seed
    assert all_exact


@each_design
@pytest.mark.parametrize(("number_format", "digits"), [("%.2e", 3), ("%.3e", 4), ("%g", 6)])
def test_the_estimate_is_as_precise_as_the_digits_in_a_file(number_format, digits, make):
    for seed in range(3):
        design = make(seed)
        b = through_a_file(prlib.measure(X, design), number_format)
        result = prlib.reconstruct(b, design)
        assert result.success and relative_error(result.x, X) < 0.5 * 10.0 ** (1 - digits)


@pytest.mark.parametrize("name", ["constant", "box", "chirp"])
def test_significant_digits_serve_intensities_of_very_different_sizes(name):
    x = sample_signal(name, 200)
    for seed in range(3):
        shifts = prlib.random_modulations(200, 1.5, rng=seed)
        design = prlib.MaskDesign(prlib.vandermonde_masks(200, 4), shifts)
        result = prlib.reconstruct(through_a_file(prlib.measure(x, design), "%.3e"), design)
        assert result.success and relative_error(result.x, x) < 1e-3


@each_design
@pytest.mark.parametrize("seed", [0, 9])
def test_a_rounded_camera_still_shows_its_faults(make, seed):
    design = make(seed)
    x, exact = filling_16_bits(X, design)
    b, bad = np.rint(exact), np.zeros(exact.shape, bool)
    bad[:, 3, 4] = bad[7, 9, 9] = True
    for spoiled in (b + 500 * bad, np.ma.masked_array(b, bad)):
        result = prlib.reconstruct(spoiled, design)
        assert result.success and relative_error(result.x, x) < 1e-3
        assert np.array_equal(result.ignored, bad)
    assert prlib.reconstruct(b + 100, design).status is Status.BACKGROUND


@each_design
@pytest.mark.parametrize("seed", [0, 4, 9])
def test_a_file_with_four_digits_still_shows_its_faults(make, seed):
    design = make(seed)
    x, b = filling_16_bits(X, design)
    bad = np.zeros(b.shape, bool)
    bad[:, 3, 4] = bad[7, 9, 9] = True
    result = prlib.reconstruct(through_a_file(b + 500 * bad, "%.3e"), design)
    assert result.success and relative_error(result.x, x) < 5e-4
    assert np.array_equal(result.ignored.all(axis=0), bad.all(axis=0)) and result.ignored[7, 9, 9]
    assert prlib.reconstruct(through_a_file(b + 100, "%.3e"), design).status is Status.BACKGROUND


def test_rounding_does_not_excuse_the_wrong_masks():
    design = DESIGNS["sparse"](0)
    believed = prlib.MaskDesign.from_families(design.vertex_masks.conj(), design.families)
    _, b = filling_16_bits(X, design)
    assert prlib.reconstruct(np.rint(b), believed).status is Status.ORIENTATION
    for counts in (3, 10, 30):
        assert not prlib.reconstruct(np.rint(b * counts / 65535), believed).success


def test_rounding_that_wipes_out_the_dim_intensities_is_a_failure_that_says_so():
    design = DESIGNS["lean, absorbing"](0)
    x, b = filling_16_bits(X, design)
    result = prlib.reconstruct(600 * np.rint(b / 600), design)
    assert relative_error(result.x, x) > 0.05
    assert not result.success and "rounded" in result.message
