"""For each heuristic in the solvers and their self-checks, a case that goes wrong without it.

Where a heuristic is a function, its test also runs without it. If that ever does as well, the test
fails, and the heuristic can be deleted. Choose cases whose outcome survives a change in the last
digit of the data, since processors round differently.
"""

from itertools import islice

import numpy as np
import pytest

import prlib
from benchmarks import stress
from prlib import Status, signals
from prlib.baselines import diagnosis
from prlib.extensions.fitting import best_fit, refinement
from prlib.extensions.fitting.objective import Objective
from prlib.extensions.judging import diagnosis as judging

from .conftest import complex_normal


def outcome(seed):
    case = stress.draw_case(seed)
    return stress.outcome(case, prlib.reconstruct(case.b, case.design))


@pytest.mark.parametrize("seed", [4200, 8283, 12202])
def test_the_eigenvector_recovers_what_the_tree_cannot(seed, monkeypatch):
    assert outcome(seed) == "recovered"
    monkeypatch.setattr(best_fit, "_rough_eigenvector", tree_instead)
    assert outcome(seed) != "recovered"


def tree_instead(objective, seed):
    return objective.with_phases(objective.tree.phases(seed)).u


@pytest.mark.parametrize("seed", [8300, 2001975, 13666])
def test_the_tree_and_the_eigenvector_together_recover_signals_with_islands(seed):
    assert outcome(seed) == "recovered"


@pytest.mark.parametrize("seed", [4552, 4878])
def test_a_long_thin_graph_needs_both_measurements_of_each_edge_in_its_tree(seed):
    assert outcome(seed) == "recovered"


@pytest.mark.parametrize("seed", [18, 23])
def test_refinement_follows_a_valley_while_the_cost_still_halves(seed, monkeypatch):
    design = prlib.MaskDesign(prlib.gaussian_masks(64, 2, rng=seed), [1, 63])
    x = complex_normal(64, seed)
    objective = Objective(prlib.measure(x, design), design)

    def error():
        fit = refinement.refine(objective, objective.with_phases(np.ones((2, 64))))
        return prlib.relative_error(objective.signal(fit), x)

    assert error() < 1e-8
    monkeypatch.setattr(refinement, "_PATIENCE", 1)
    assert error() > 0.1


@pytest.mark.parametrize("seed", [1496, 5002326])
def test_only_a_rehearsal_shows_that_a_distant_signal_fits_as_well(seed, monkeypatch):
    case = stress.draw_case(seed)
    assert prlib.reconstruct(case.b, case.design).status in (Status.AMBIGUOUS, Status.TOO_NOISY)
    monkeypatch.setattr(judging, "_rehearsed_error", lambda objective, fit: 0)
    trusting = prlib.reconstruct(case.b, case.design)
    assert trusting.success and prlib.relative_error(trusting.x, case.x) > 0.2


@pytest.mark.parametrize("seed", [5000312, 2000520, 2001720])
def test_a_local_minimum_does_not_hide_behind_rounding(seed):
    case = stress.rounded(stress.draw_case(seed), seed)
    assert stress.outcome(case, prlib.reconstruct(case.b, case.design)) != "false success"


@pytest.mark.parametrize("photons", [30, 60, 200])
def test_a_success_on_a_thin_lattice_keeps_its_word(photons):
    x = signals.sample_image("camera", (96, 96))
    design = prlib.sparse_design(x.shape, n_masks=8, rng=0)
    b = prlib.measure(x, design, photons=photons * design.n_masks * x.size, rng=0)
    result = prlib.reconstruct(b, design)
    assert result.success or photons < 200
    assert not result.success or prlib.relative_error(result.x, x) < 0.16


@pytest.mark.parametrize(
    ("seed", "solver", "status"),
    [
        # So few intensities can fit well by chance, so the predicted error needs a margin.
        (9295, prlib.reconstruct, Status.TOO_NOISY),
        # The graph is disconnected, but the masks tie it together, so less noise would help.
        (1006, prlib.reconstruct, Status.TOO_NOISY),
        # A long cycle's eigenvalues are too close for the eigensolver's first tolerance.
        (2680, prlib.polarization, Status.TOO_FEW_VERTICES),
    ],
)
def test_stress_cases_that_need_a_particular_check(seed, solver, status):
    case = stress.draw_case(seed)
    result = solver(case.b, case.design)
    assert prlib.relative_error(result.x, case.x) > 0.2
    assert result.status is status


@pytest.mark.parametrize("name", ["constant", "tone"])
def test_rounded_intensities_are_forgiven_for_not_being_random(name):
    design, x = prlib.random_design(64, rng=0), 10 * signals.sample_signal(name, 64)
    result = prlib.reconstruct(prlib.measure(x, design).round(), design)
    assert result.success and prlib.relative_error(result.x, x) < 1e-4


def test_slightly_wrong_masks_do_not_pass_for_noise():
    design, x = prlib.random_design(64, rng=0), complex_normal(64, 0)
    b = prlib.measure(x, design, noise_var=1e-6, rng=0)
    believed = design.vertex_masks + 1e-3 * prlib.gaussian_masks(64, 3, rng=1)
    assert prlib.polarization(b, prlib.MaskDesign(believed, design.modulations)).status == "misfit"


def test_the_data_of_other_masks_are_a_misfit():
    design = prlib.random_design(256, rng=0)
    b = prlib.measure(complex_normal(256, 0), design, noise_var=1, rng=0)
    wrong = prlib.MaskDesign(prlib.gaussian_masks(256, 3, rng=9), design.modulations)
    assert prlib.reconstruct(b, wrong).status is Status.MISFIT


def symmetric(masks):
    return masks.real + masks.real[:, ::-1]


@pytest.mark.parametrize(
    ("seed", "masks", "status"),
    [
        # The conjugate reversal fits too, and the signal is too long for fresh starts.
        (0, symmetric(complex_normal((8, 48), 100)), Status.AMBIGUOUS),
        # Three fresh starts miss this very short signal's rival.
        (7, complex_normal((3, 4), 107).real > -0.4, Status.AMBIGUOUS),
        # With three masks, a local minimum can miss the data by under 5%.
        (14, complex_normal((3, 6), 114), Status.MISFIT),
    ],
)
def test_a_baseline_does_not_trust_a_good_fit(seed, masks, status):
    result = prlib.wirtinger_flow(prlib.measure(complex_normal(masks.shape[1], seed), masks), masks)
    assert result.misfit < 0.05
    assert result.status is status


def test_only_a_fresh_start_finds_a_signal_with_a_flipped_root(monkeypatch):
    masks, x = prlib.vandermonde_masks(6, 4) * complex_normal((4, 6), 112)[0], complex_normal(6, 12)
    b = prlib.measure(x, masks)
    assert prlib.gerchberg_saxton(b, masks, start=x).status is Status.AMBIGUOUS
    rivals = diagnosis._rivals  # the three classical twins come first, and then the fresh starts
    monkeypatch.setattr(diagnosis, "_rivals", lambda *args: islice(rivals(*args), 3))
    assert prlib.gerchberg_saxton(b, masks, start=x).success


def test_gerchberg_saxton_may_spend_its_budget_on_a_fit_that_is_already_exact():
    masks = complex_normal((8, 16), 0)
    b = prlib.measure(complex_normal(16, 1), masks)
    budget = int(np.argmax(prlib.gerchberg_saxton(b, masks).history < 1e-9))
    result = prlib.gerchberg_saxton(b, masks, iterations=budget)
    assert result.success and result.iterations == budget


def test_the_proof_of_uniqueness_may_take_several_attempts():
    masks = complex_normal((4, 8), 100).real
    b = prlib.measure(complex_normal(8, 0), masks)
    assert prlib.phaselift(b, masks, noise_var=0, solver="first-order", iterations=200).success
