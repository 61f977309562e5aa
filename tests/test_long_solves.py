"""A long solve shows that it is alive, stops at Ctrl-C, and reports a breakdown as such."""

import signal
import subprocess
import sys
import threading
import time

import cvxpy as cp
import pytest
from cvxpy.reductions.solvers.solving_chain import SolvingChain

import prlib
from prlib._core import progress
from prlib.baselines.phaselift import with_cvxpy
from prlib.solvers import SOLVERS

from .conftest import complex_normal

ENDLESS = """
import numpy as np, prlib
from prlib._core import progress
from prlib.baselines.phaselift import with_cvxpy
progress.DELAY = progress.INTERVAL = 0.01
with_cvxpy._TOLERANCE = 1e-30  # SCS never gets there
masks = prlib.gaussian_masks(24, 3, rng=0)
b = prlib.measure(np.arange(24), masks)
prlib.phaselift(b, masks, noise_var=0, reweight={reweight}, iterations=10**9)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
@pytest.mark.parametrize("reweight", [0, 6])
def test_ctrl_c_stops_phaselift_in_cvxpy(reweight):
    process = subprocess.Popen(
        [sys.executable, "-c", ENDLESS.format(reweight=reweight)],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        shown = b""
        while shown.count(b"SCS is solving") < 50:  # long enough for SCS itself to be running
            shown += (more := process.stderr.read1())
            assert more, shown.decode()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120)[1].rstrip().endswith(b"KeyboardInterrupt")
    finally:
        process.kill()


def test_a_breakdown_in_cvxpy_is_named_and_ends_the_reweighting(monkeypatch):
    calls = []

    def break_down(*arguments, **options):
        calls.append(arguments)
        raise cp.SolverError("Solver 'SCS' failed. Try another solver.")

    monkeypatch.setattr(SolvingChain, "solve_via_data", break_down)
    masks = complex_normal((4, 8), 0)
    result = prlib.phaselift(prlib.measure(range(8), masks), masks, noise_var=0, reweight=6)
    assert not result.success and result.status is prlib.Status.SOLVER_ERROR
    assert "'SCS' failed" in result.message and len(calls) == 1


# With the short budgets, SCS ends with the status "infeasible_inaccurate".
@pytest.mark.parametrize("iterations", [None, 50, 75])
def test_noisy_data_that_must_fit_exactly_are_a_misfit_and_not_a_spent_budget(iterations):
    masks = complex_normal((12, 6), 0)
    b = prlib.measure(complex_normal(6, 1), masks, noise_var=1, rng=0)
    result = prlib.phaselift(b, masks, noise_var=0, iterations=iterations)
    assert result.solver == with_cvxpy.Cvxpy.name
    assert result.status is prlib.Status.MISFIT and "noise_var" in result.message


@pytest.mark.parametrize("name", SOLVERS)
def test_a_slow_solve_shows_its_stages_and_a_quick_one_is_silent(name, monkeypatch, capsys):
    design = prlib.random_design(40, rng=0)
    b = prlib.measure(complex_normal(40, 0), design, noise_var=1, rng=0)
    monkeypatch.setattr(progress, "DELAY", 3600)
    SOLVERS[name].function(b, design)
    assert capsys.readouterr().err == ""

    report, shown = progress.report, []

    def report_and_wait(stage):
        """Make the solve slow: hold its first stage until that has been shown."""
        report(stage)
        deadline = time.monotonic() + 60
        while not shown or (stage not in "".join(shown) and time.monotonic() < deadline):
            shown.append(capsys.readouterr().err)
            time.sleep(0.01)
        assert f"{name}, " in "".join(shown) and stage in "".join(shown)
        monkeypatch.setattr(progress, "report", report)

    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "INTERVAL", 0.01)
    monkeypatch.setattr(progress, "report", report_and_wait)
    SOLVERS[name].function(b, design)
    assert shown
    assert not [thread for thread in threading.enumerate() if "_watch" in thread.name]
