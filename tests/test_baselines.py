"""PhaseLift, Wirtinger flow and Gerchberg-Saxton."""

import cvxpy as cp
import numpy as np
import pytest

import prlib
from prlib import Status
from prlib.paper import plain

from .conftest import complex_normal


def first_order(*arguments, **options):
    return prlib.phaselift(*arguments, solver="first-order", **options)


BASELINES = [prlib.gerchberg_saxton, prlib.wirtinger_flow, prlib.phaselift, first_order]
each_baseline = pytest.mark.parametrize("solver", BASELINES)


def dense_optimum(b, masks, noisy):
    """PhaseLift with one dense row for each intensity, solved by an interior-point method."""
    rows = plain.analysis(masks)
    X = cp.Variable((rows.shape[1],) * 2, hermitian=True)
    predicted = cp.real(cp.sum(cp.multiply(rows @ X, rows.conj()), axis=1))
    if noisy:
        problem = cp.Problem(cp.Minimize(cp.norm(predicted - b.ravel())), [X >> 0])
        return problem.solve(cp.CLARABEL) ** 2
    problem = cp.Problem(cp.Minimize(cp.real(cp.trace(X))), [X >> 0, predicted == b.ravel()])
    return problem.solve(cp.CLARABEL)


@pytest.mark.parametrize("shape", [(7,), (8,), (2, 4)])
@pytest.mark.parametrize(("count", "noise_var"), [(2, 0), (3, 0), (12, 0), (6, 1), (12, 0.1)])
@pytest.mark.parametrize(
    ("solver", "budget", "tolerance"), [("cvxpy", 50_000, 1e-5), ("first-order", 5000, 1e-3)]
)
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_both_solvers_reach_the_optimum_of_the_dense_programme(
    shape, count, noise_var, solver, budget, tolerance, request
):
    masks, x = complex_normal((count, *shape), 0), complex_normal(shape, 1)
    b = prlib.measure(x, masks, noise_var=noise_var, rng=2)
    result = prlib.phaselift(b, masks, noise_var=noise_var, solver=solver, iterations=budget)
    assert result.objective == pytest.approx(dense_optimum(b, masks, noise_var > 0), rel=tolerance)
    assert solver in result.solver
    if (solver, shape, count) == ("first-order", (8,), 3):
        reason = "the programme is so nearly degenerate that the solver cannot prove its optimum"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError))
    assert result.converged


@pytest.mark.parametrize(("M", "name"), [(32, "cvxpy (SCS)"), (128, "first-order")])
def test_phaselift_chooses_by_size_and_solves_the_papers_masks(M, name):
    design, x = prlib.random_design(M, rng=0), complex_normal(M, 0)
    exact = prlib.phaselift(prlib.measure(x, design), design, noise_var=0)
    assert exact.success and exact.solver == name and name in repr(exact)
    assert prlib.relative_error(exact.x, x) < 1e-8
    assert exact.eigenvalues[0] == pytest.approx(np.vdot(x, x).real)
    for told in (0.1, None):
        noisy = prlib.phaselift(
            prlib.measure(x, design, noise_var=0.1, rng=0), design, noise_var=told
        )
        assert noisy.success
        assert prlib.relative_error(noisy.x, x) < 2 * prlib.cramer_rao_bound(x, design, 0.1)


@pytest.mark.parametrize("solver", ["cvxpy", "first-order"])
def test_three_masks_need_reweighting(solver):
    masks, x = prlib.gaussian_masks(24, 3, rng=0), np.random.default_rng(1).normal(size=24)
    b = prlib.measure(x, masks)
    once = prlib.phaselift(b, masks, noise_var=0, solver=solver, iterations=5000)
    assert not once.success and once.status is Status.NOT_RANK_ONE
    assert once.objective < x @ x
    again = prlib.phaselift(b, masks, noise_var=0, solver=solver, reweight=6)
    assert again.success
    assert prlib.relative_error(again.x, x) < 1e-4


@each_baseline
@pytest.mark.parametrize("shape", [(16,), (3, 5)])
@pytest.mark.parametrize("unit", [1e-40, 1e40])
def test_exact_with_enough_masks_in_any_units(solver, shape, unit):
    masks, x = complex_normal((10, *shape), 0), unit * complex_normal(shape, 1)
    result = solver(prlib.measure(x, masks), masks)
    assert result.success
    assert prlib.relative_error(result.x, x) < 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_wirtinger_flow_reaches_the_least_squares_fit_on_the_papers_masks(seed):
    design, x = prlib.random_design(64, rng=seed), complex_normal(64, seed)
    b = prlib.measure(x, design, noise_var=1, rng=0)
    flow, best = prlib.wirtinger_flow(b, design, noise_var=1), prlib.reconstruct(b, design)
    assert flow.success
    assert (np.diff(flow.history) <= 0).all()
    assert prlib.relative_error(flow.x, best.x) < 0.1 * prlib.relative_error(best.x, x)


def test_gerchberg_saxton_alternates_projections():
    masks, guess = complex_normal((3, 9), 0), complex_normal(9, 1)
    b, rows = prlib.measure(complex_normal(9, 2), masks), plain.analysis(masks)
    found = prlib.gerchberg_saxton(b, masks, start=guess, iterations=5).x
    for _ in range(5):
        guess = np.linalg.lstsq(rows, np.sqrt(b.ravel()) * np.exp(1j * np.angle(rows @ guess)))[0]
    assert np.allclose(found, guess)


@each_baseline
def test_a_spent_budget_is_a_failure(solver):
    masks = complex_normal((4, 16), 0)
    result = solver(prlib.measure(complex_normal(16, 1), masks), masks, noise_var=0, iterations=2)
    assert not result.converged and not result.success
    assert result.status is Status.NOT_CONVERGED


@each_baseline
@pytest.mark.parametrize("noise_var", [0, None])
def test_data_that_cannot_give_the_signal_is_never_a_success(solver, noise_var):
    x, masks = complex_normal(12, 0), complex_normal((8, 12), 1)
    symmetric = masks.real + masks.real[:, ::-1]
    cases = {
        "one mask": (prlib.measure(x, masks[:1]), masks[:1]),
        "amplitudes": (np.sqrt(prlib.measure(x, masks)), masks),
        "wrong masks": (prlib.measure(x, masks), masks[::-1]),
        "unlit": (prlib.measure(x, masks * np.arange(12)), masks * np.arange(12)),
        "twin": (prlib.measure(x, symmetric), symmetric),
        "flipped roots": (
            prlib.measure(x, prlib.vandermonde_masks(12, 8)),
            prlib.vandermonde_masks(12, 8),
        ),
    }
    for name, (b, given) in cases.items():
        result = solver(b, given, noise_var=noise_var, iterations=300)
        assert not result.success, name
        assert np.isfinite(result.x).all()
    zero = solver(np.zeros((8, 12)), masks, noise_var=noise_var)
    assert zero.success and not zero.x.any()


def test_a_misfit_that_may_be_noise_asks_for_the_noise_variance():
    masks = complex_normal((60, 8), 1)
    b = prlib.measure(complex_normal(8, 0), masks)
    sigma = 0.15 * b.mean()
    b += sigma * np.random.default_rng(2).standard_normal(b.shape)
    unaware = prlib.wirtinger_flow(b, masks)
    assert unaware.status is Status.MISFIT and "pass noise_var" in unaware.message
    assert prlib.wirtinger_flow(b, masks, noise_var=sigma**2).success
    assert "more than noise explains" in prlib.wirtinger_flow(b, masks, noise_var=0).message


def test_a_size_that_would_exhaust_memory_is_refused_with_advice():
    with pytest.raises(ValueError, match='GiB.*solver="first-order"'):
        prlib.phaselift(np.ones((3, 1024)), np.ones((3, 1024)), solver="cvxpy")
    design = prlib.random_design(2**15, rng=0)
    with pytest.raises(ValueError, match="GiB.*reconstruct"):
        prlib.phaselift(np.broadcast_to(1.0, (design.n_masks, 2**15)), design)
    assert "masks" not in vars(design)
