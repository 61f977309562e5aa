"""Every result gives its misfit, and the message tells a near fit from no fit."""

import numpy as np
import pytest
from scipy.ndimage import uniform_filter

import prlib
from prlib import Status, signals
from prlib.solvers import SOLVERS

from .conftest import complex_normal


def misfit_of(result, b, design):
    kept = ~result.ignored
    b = np.ma.getdata(b)[kept]
    return np.linalg.norm(prlib.measure(result.x, design)[kept] - b) / np.linalg.norm(b)


DATA = {
    "exact": lambda b: b,
    "noisy": lambda b: b + 0.02 * b.mean() * complex_normal(b.shape, 1).real,
    "rounded": np.rint,
    "a hot pixel": lambda b: b + 50 * b.mean() * (np.arange(b.shape[1]) == 3),
    "a background": lambda b: b + b.mean(),
    "amplitudes": np.sqrt,
    "shuffled": lambda b: np.random.default_rng(0).permutation(b),
}


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("data", DATA)
def test_the_misfit_is_the_distance_of_the_estimates_intensities_from_the_data(name, data):
    design = prlib.random_design(16, K=2, rng=0)
    b = DATA[data](prlib.measure(complex_normal(16, 0), design))
    result = SOLVERS[name].function(b, design, **{"iterations": 50} if name == "phaselift" else {})
    assert result.misfit == pytest.approx(misfit_of(result, b, design), rel=1e-4, abs=1e-13)
    assert "misfit:" in repr(result)


def test_the_misfit_leaves_out_what_is_missing():
    design = prlib.compact_design(64, rng=0)
    b = prlib.measure(complex_normal(64, 0), design, noise_var=1, rng=0)
    b = np.ma.masked_array(b, np.random.default_rng(0).random(b.shape) < 0.05)
    result = prlib.reconstruct(b, design)
    assert result.success and result.misfit == pytest.approx(misfit_of(result, b, design))


def test_a_failure_without_an_estimate_misses_all_of_the_data():
    design = prlib.random_design(32, rng=0)
    assert prlib.polarization(prlib.measure(range(32), design), design, tau=1).misfit == 1


X = signals.sample_image("camera", (64, 64))
each_bench = pytest.mark.parametrize(
    "make",
    [
        lambda seed: prlib.sparse_design(X.shape, n_masks=23, rng=seed),
        lambda seed: prlib.compact_design(X.shape, rng=seed),
    ],
    ids=["23 masks", "8 masks"],
)


def counted(masks):
    return prlib.measure(X, masks, photons=1e7, rng=0)


@each_bench
def test_a_lamp_that_drifts_by_three_percent_is_named(make):
    b = counted(make(0))
    b *= 1 + 0.03 * np.random.default_rng(0).standard_normal((len(b), 1, 1))
    assert "unequal exposure" in prlib.reconstruct(b, make(0)).message


@each_bench
@pytest.mark.parametrize("fault", ["unmodulated light", "blur"])
def test_a_near_fit_is_called_near(make, fault):
    design = make(0)
    b = prlib.measure(X, design)
    b = 0.98 * b + 0.02 * uniform_filter(b, (1, 3, 3), mode="wrap")
    if fault == "unmodulated light":
        b = counted(0.9**0.5 * design.masks + 0.1**0.5)
    result = prlib.reconstruct(b, design)
    assert prlib.relative_error(result.x, X) < 0.1 and not result.success
    for words in ("fit is near", f"misfit is {result.misfit:.2g}", "imperfect masks", "blurs"):
        assert words in result.message
    assert "mask order" not in result.message


@each_bench
@pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.eigenvector_recovery])
def test_no_fit_is_blamed_on_the_masks_first(make, solver):
    result = solver(counted(make(1)), make(0))
    assert result.status in (Status.MISFIT, Status.BAD_DATA)
    assert result.message.startswith("Nothing that we found fits") and "near" not in result.message
    assert "masks that were used" in result.message and "mask order" in result.message


def test_a_failure_among_many_holes_points_to_a_solver_that_needs_no_edges():
    x, design = complex_normal(256, 0), prlib.compact_design(256, rng=50)
    b = prlib.measure(x, design)
    b = np.ma.masked_array(b, np.random.default_rng(9).random(b.shape) < 0.4)
    result = prlib.reconstruct(b, design)
    assert result.status == Status.MISFIT
    assert "most edges lack an intensity" in result.message and "wirtinger_flow" in result.message
    assert prlib.relative_error(prlib.wirtinger_flow(b, design).x, x) < 1e-6
