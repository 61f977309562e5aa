"""`support=`: the signal is known to be zero outside a given set of entries."""

import numpy as np
import pytest

import prlib
from prlib import Status
from prlib._core.masked_dft import MaskedDFT
from prlib.extensions.judging.cramer_rao import noise_gain_of_masks
from prlib.paper import plain

from .conftest import complex_normal

each_solver = pytest.mark.parametrize("solver", [prlib.wirtinger_flow, prlib.gerchberg_saxton])


def box(shape, *sides):
    inside = np.zeros(shape, bool)
    inside[sides] = True
    return inside


@each_solver
@pytest.mark.parametrize("shape", [(16,), (64,), (4, 6), (9, 12)])
@pytest.mark.parametrize("lit_outside", [True, False])
def test_a_signal_is_recovered_inside_its_support_and_is_zero_outside(solver, shape, lit_outside):
    inside = np.random.default_rng(0).random(shape) < 0.4
    x = complex_normal(shape, 1) * inside
    masks = complex_normal((4, *shape), 2) * (inside | lit_outside)
    for noise_var, limit in ((0, 1e-6), (1e-3, 0.01)):
        b = prlib.measure(x, masks, noise_var=noise_var, rng=3)
        result = solver(b, masks, support=inside, noise_var=noise_var)
        assert result.success and prlib.relative_error(result.x, x) < limit
        assert not result.x[~inside].any()


def test_a_support_lets_two_masks_do_and_a_full_one_changes_nothing():
    solver = prlib.wirtinger_flow
    inside, masks = box((16, 16), np.s_[3:9], np.s_[5:10]), complex_normal((2, 16, 16), 0)
    x = complex_normal((16, 16), 1) * inside
    b = prlib.measure(x, masks)
    assert prlib.relative_error(solver(b, masks, support=inside).x, x) < 1e-6
    without = solver(b, masks)
    assert not without.success
    assert np.array_equal(solver(b, masks, support=np.ones((16, 16))).x, without.x)


def test_gerchberg_saxton_projects_onto_the_signals_of_the_support():
    masks, inside = complex_normal((3, 9), 0), np.arange(9) % 3 > 0
    b, rows = prlib.measure(complex_normal(9, 2), masks), plain.analysis(masks)[:, inside]
    start = complex_normal(9, 1)
    found = prlib.gerchberg_saxton(b, masks, start=start, iterations=5, support=inside).x
    guess = start[inside]
    for _ in range(5):
        guess = np.linalg.lstsq(rows, np.sqrt(b.ravel()) * np.exp(1j * np.angle(rows @ guess)))[0]
    assert np.allclose(found[inside], guess)


@pytest.mark.parametrize(("probes", "tolerance"), [(None, 1e-9), (200, 0.05)])
def test_the_predicted_error_counts_only_the_unknown_entries(probes, tolerance):
    masks, inside = complex_normal((3, 12), 0), np.arange(12) % 3 > 0
    x, dft = complex_normal(12, 1) * inside, MaskedDFT(masks * inside)
    rows = plain.analysis(masks)[:, inside]
    half = 2 * (rows @ x[inside]).conj()[:, None] * rows
    dense = np.linalg.norm(np.linalg.pinv(np.hstack([half.real, -half.imag]), rcond=1e-10))
    gain = noise_gain_of_masks(dft, dft.from_signal(x), probes)
    assert gain == pytest.approx(dense / np.linalg.norm(x), rel=tolerance)


@pytest.mark.parametrize("mask", [np.ones((1, 24, 24)), complex_normal((1, 24, 24), 0)])
def test_one_spectrum_is_a_success_only_if_no_twin_fits_in_the_support(mask):
    rows, columns = np.indices((24, 24))
    square = box((24, 24), np.s_[2:8], np.s_[5:11])
    triangle = square & (rows + columns <= 12)
    cases = [
        (triangle, triangle, Status.RECOVERED),
        (square, square, Status.AMBIGUOUS),  # the conjugate reversal fits too
        (np.roll(square, -4, 0), np.roll(square, -4, 0), Status.AMBIGUOUS),  # across the border
        (triangle, triangle | np.roll(triangle, 9, 1), Status.AMBIGUOUS),  # and so does a shift
    ]
    for filled, support, status in cases:
        x = complex_normal((24, 24), 1) * filled
        result = prlib.gerchberg_saxton(prlib.measure(x, mask), mask, support=support, start=x)
        assert result.misfit < 1e-12 and result.status is status


@pytest.mark.parametrize("noise_var", [0, 1e-4])
@pytest.mark.parametrize("rows_behind_the_first_mask", [3, 12])
def test_a_twin_in_a_loose_support_is_never_overlooked(rows_behind_the_first_mask, noise_var):
    masks, statuses = np.ones((2, 12, 12)), set()
    masks[0, rows_behind_the_first_mask:] = 0
    for seed in range(25):
        x = complex_normal((12, 12), seed) * box((12, 12), np.s_[:3], np.s_[:4])
        b = prlib.measure(x, masks, noise_var=noise_var, rng=seed)
        loose = box((12, 12), np.s_[:4], np.s_[:5])
        statuses.add(prlib.wirtinger_flow(b, masks, support=loose, noise_var=noise_var).status)
    assert Status.AMBIGUOUS in statuses and Status.RECOVERED not in statuses


@pytest.mark.parametrize("asymmetry", [0.02, 0.05])
def test_without_noise_even_a_close_twin_is_an_ambiguity(asymmetry):
    mask, square = np.ones((1, 24, 24)), box((24, 24), np.s_[2:8], np.s_[5:11])
    x = (1 + asymmetry * complex_normal((24, 24), 1)) * square
    result = prlib.gerchberg_saxton(prlib.measure(x, mask), mask, support=square, start=x)
    assert result.status is Status.AMBIGUOUS


@each_solver
@pytest.mark.parametrize("M", [16, 64])
def test_a_support_of_one_entry(solver, M):
    x, masks = np.eye(M)[0], prlib.gaussian_masks(M, 6, rng=0)
    b = prlib.measure(x, masks, noise_var=1e-4, rng=0)
    result = solver(b, masks, support=x > 0, noise_var=1e-4)
    assert result.success and prlib.relative_error(result.x, x) < 0.01


@each_solver
def test_the_message_on_unlit_entries_points_to_a_support_that_cures_them(solver):
    lit = np.arange(12) > 1
    masks, x = complex_normal((8, 12), 0) * lit, complex_normal(12, 1) * lit
    b = prlib.measure(x, masks)
    assert "support=" in solver(b, masks).message
    assert solver(b, masks, support=lit).success
    too_wide = solver(b, masks, support=np.arange(12) > 0)
    assert too_wide.status is Status.UNLIT and "1 of the signal's entries" in too_wide.message
    assert prlib.cramer_rao_bound(x, masks, 1) == np.inf


@each_solver
def test_a_support_that_cuts_off_part_of_the_signal_is_a_failure(solver):
    masks, x = complex_normal((8, 12), 0), complex_normal(12, 1)
    assert not solver(prlib.measure(x, masks), masks, support=np.arange(12) > 3).success


@each_solver
@pytest.mark.parametrize(
    ("support", "cause"),
    [
        ([True] * 5, "support has shape"),
        ([0, 1, 2, 3], "support must hold only True and False"),  # indices
        ([0.5, 1, 1, 0], "support must hold only True and False"),
        ([False] * 4, "some True"),
        ([1, np.nan, 0, 0], "support holds NaN"),
        ("left", "support must be an array"),
    ],
)
def test_a_bad_support_is_named(solver, support, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        solver(np.ones((4, 4)), complex_normal((4, 4), 0), support=support)
