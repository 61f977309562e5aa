"""Intensities that the user marks as missing."""

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal

import prlib
from prlib import Status, relative_error
from prlib.extensions.fitting.missing import PartialObjective

from .conftest import complex_normal

X = complex_normal((8, 8), 0)
DESIGNS = {
    "paper": prlib.random_design(X.shape, rng=0),
    "sparse": prlib.sparse_design(X.shape, n_masks=23, rng=0),
}
HOLES = {
    "one intensity": lambda n, rng: (n == 4) & (np.arange(64).reshape(8, 8) == 9),
    "a row of pixels": lambda n, rng: np.arange(8)[:, None] == 3,
    "40% of the pixels": lambda n, rng: rng.random((8, 8)) < 0.4,
    "30% of the intensities": lambda n, rng: rng.random((len(n), 8, 8)) < 0.3,
    "two vertex spectra": lambda n, rng: n < 2,
    "one of every three auxiliary spectra": lambda n, rng: (len(n) - n) % 3 == 1,
}


def with_holes(b, name):
    holes = HOLES[name](np.arange(len(b))[:, None, None], np.random.default_rng(1))
    return np.ma.masked_invalid(np.where(holes, np.nan, b))


@pytest.mark.parametrize("holes", HOLES)
@pytest.mark.parametrize("design", DESIGNS)
def test_the_rest_is_fitted_exactly(design, holes):
    b = with_holes(prlib.measure(X, DESIGNS[design]), holes)
    result = prlib.reconstruct(b, DESIGNS[design])
    assert result.success and relative_error(result.x, X) < 1e-10
    assert_array_equal(result.ignored, b.mask)
    assert not np.shares_memory(result.ignored, b.mask)


@pytest.mark.parametrize("solver", [prlib.wirtinger_flow, prlib.gerchberg_saxton])
def test_two_baselines_fit_the_rest_too(solver):
    masks = complex_normal((12, 8, 8), 1)
    b = with_holes(prlib.measure(X, masks), "a row of pixels")
    result = solver(b, masks)
    assert result.success and relative_error(result.x, X) < 1e-6
    assert_array_equal(result.ignored, b.mask)


@pytest.mark.parametrize("solver", [prlib.polarization, prlib.phaselift, prlib.edge_weights])
def test_the_others_refuse_by_name(solver):
    design = DESIGNS["sparse"]
    b = prlib.measure(X, design)
    with pytest.raises(ValueError, match=f"{solver.__name__} needs every intensity. Use recons"):
        solver(with_holes(b, "one intensity"), design)
    assert solver(np.ma.masked_array(b, False), design) is not None


@pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.wirtinger_flow])
def test_how_the_holes_are_stored_makes_no_difference(solver):
    design = DESIGNS["sparse"]
    b = with_holes(prlib.measure(X, design, noise_var=1, rng=0), "a row of pixels")
    with pytest.raises(ValueError, match=r"NaN.*np\.ma\.masked_invalid\(b\)"):
        solver(b.data, design)
    expected = solver(b, design).x
    assert_array_equal(solver(np.ma.masked_array(b.filled(1e300), b.mask), design).x, expected)
    assert_array_equal(solver(list(b), design).x, expected)
    with pytest.raises(ValueError, match="every entry of b is masked"):
        solver(np.ma.masked_all(b.shape), design)


@pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.wirtinger_flow])
@pytest.mark.parametrize("kept", [np.s_[:2], np.s_[:, 0], np.s_[0, 0, 0], np.s_[2:4]])
def test_too_few_intensities_are_never_a_success(solver, kept):
    design = DESIGNS["sparse"]
    b = np.ma.masked_array(prlib.measure(X, design), True)
    b.mask[kept] = False
    assert not solver(b, design).success


def test_dark_pixels_beside_a_hole_do_not_prove_the_signal_zero():
    design = prlib.MaskDesign(np.ones((1, 8)), [1, 7])
    b = prlib.measure(np.ones(8), design)
    assert prlib.reconstruct(np.ma.masked_greater(b, 0), design).status is Status.AMBIGUOUS


def small_case():
    design, x = prlib.random_design(12, K=2, c=2, rng=0), complex_normal(12, 0)
    b = prlib.measure(x, design, noise_var=0.5, rng=0)
    missing = np.random.default_rng(0).random(b.shape) < 0.15
    missing[:, 5] = True
    rows = (design.masks.conj()[:, None, :] * np.fft.fft(np.eye(12)))[~missing]
    return design, x, b, missing, rows


def test_with_noise_the_estimate_is_scipys_least_squares_fit_to_the_rest():
    design, x, b, missing, rows = small_case()
    best = scipy.optimize.least_squares(
        lambda v: abs(rows @ v.view(complex)) ** 2 - b[~missing], x.view(float), xtol=1e-14
    ).x.view(complex)
    found = prlib.reconstruct(np.ma.masked_array(b, missing), design).x
    assert relative_error(found, best) < 0.05 * relative_error(best, x)


def test_the_gauss_newton_matrix_lacks_exactly_the_missing_rows():
    design, x, b, missing, rows = small_case()
    objective = PartialObjective(b, missing, design)
    fit, change = objective.with_signal(x), complex_normal(12, 1)
    moved = objective.dft.to_signal(change) * np.sqrt(objective.unit)
    dense = 2 * ((rows @ x).conj() * (rows @ moved)).real / objective.unit
    assert_allclose(
        np.vdot(change, objective.gauss_newton(fit.y, objective.dft)(change)).real, dense @ dense
    )


def test_the_noise_is_what_a_dense_fit_to_the_complete_edge_sums_leaves_over():
    design, _, b, missing, _ = small_case()
    vertices = np.eye(24).reshape(2, 12, 24)
    equations = [(vertices[k, m], b[k, m]) for k, m in np.argwhere(~missing[:2])]
    for n, (k, k2, a) in enumerate(design.families):
        for m in np.flatnonzero(~missing[2 + 3 * n : 5 + 3 * n].any(axis=0)):
            row = vertices[k, m] + vertices[k2, (m + a) % 12]
            equations.append((3**0.5 * row, 3**0.5 * b[2 + 3 * n : 5 + 3 * n, m].mean()))
    _, squares, rank, _ = np.linalg.lstsq(*map(np.array, zip(*equations, strict=True)))
    objective = PartialObjective(b, missing, design)
    assert_allclose(objective.noise.variance * objective.unit**2, squares / (len(equations) - rank))


def test_noise_is_allowed_for_when_no_edge_sum_is_complete():
    design = DESIGNS["sparse"]
    b = prlib.measure(X, design, noise_var=0.01, rng=0)
    result = prlib.reconstruct(with_holes(b, "one of every three auxiliary spectra"), design)
    assert result.success and relative_error(result.x, X) < 1e-3


def test_a_spectral_start_succeeds_where_the_edge_weights_mislead():
    x, design = np.random.default_rng(56).random(32), prlib.sparse_design(32, n_masks=14, rng=56)
    b = prlib.measure(x, design)
    holes = np.random.default_rng(56).random(b.shape) < 0.6
    result = prlib.reconstruct(np.ma.masked_array(b, holes), design)
    assert result.success and relative_error(result.x, x) < 1e-10
