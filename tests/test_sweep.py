"""Sweeps: the same errors on any executor, and no finished row lost."""

import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import filelock
import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster
from pandas.testing import assert_frame_equal

import prlib
from prlib import figures
from prlib.cli import main
from prlib.experiments import read_sweep, stored_comparison, sweep
from prlib.experiments import table as table_file
from prlib.experiments.trials import Trial

GRID = {"sizes": [8, 12], "noise_var": [0, 0.1], "trials": 2, "progress": False}
QUICK = GRID | {"methods": ["polarization", "reconstruct"]}
FLAGS = ["sweep", "--sizes", "8", "12", "--noise-var", "0", "0.1", "--trials", "2"]


def in_threads(**options):
    with ThreadPoolExecutor(1) as executor:
        return sweep(executor=executor, **options)


def assert_same(table, other):
    assert_frame_equal(
        table.drop(columns="seconds"), other.drop(columns="seconds"), check_exact=True
    )


@pytest.fixture(scope="module")
def reference():
    return in_threads(**GRID)


def test_a_sweep_has_one_row_for_each_solve(reference):
    assert len(reference) == 2 * 2 * 2 * 7
    row = reference.query("M == 12 and noise_var > 0 and trial == 1 and method == 'reconstruct'")
    trial = Trial(12, 1)
    error = prlib.relative_error(prlib.reconstruct(*trial.data("same", 0.1)).x, trial.x)
    assert row.error.item() == error
    assert row.n_masks.item() == trial.design.n_masks
    assert set(reference.query("ensemble == 'vertex'").n_masks) == {3}


def test_ensembles_share_their_vertex_masks_and_that_noise():
    same, vertex, random = (Trial(16, 0).data(name, 1)[0] for name in ("same", "vertex", "random"))
    assert same.shape == random.shape
    assert np.allclose(same[:3], vertex) and np.allclose(random[:3], vertex)
    assert not np.allclose(same[3:], random[3:])


def test_bad_draws_are_kept_and_counted_on_request():
    table = in_threads(**QUICK | {"trials": 4}, c=0.1, min_gap=0)
    assert len(table) == 32
    assert not table.query("n_masks == 3").success.any() and (table.n_masks == 3).any()


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_command_resumes_on_two_workers_with_the_same_errors(tmp_path, reference):
    out = tmp_path / "table.csv"
    command = [sys.executable, "-m", "prlib", *FLAGS, "--jobs", "2", "--out", out]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while not out.exists() or out.read_bytes().count(b"\n") < 6:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGKILL)
    process.wait()
    finished = out.read_bytes()
    assert len(read_sweep(out)) < len(reference)
    printed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "56/56" in printed.stderr and "median_error" in printed.stdout
    assert out.read_bytes().startswith(finished)
    assert_same(read_sweep(out), reference)
    assert len(pd.read_csv(out)) == len(reference)


def test_a_file_cut_at_any_byte_resumes(tmp_path):
    out, options = tmp_path / "table.csv", QUICK | {"sizes": 8, "trials": 1}
    whole = in_threads(out=out, **options)
    content = out.read_bytes()
    ends = [n for n, byte in enumerate(content) if byte == ord("\n")]
    for cut in {0, 5, *ends, *(end + 1 for end in ends), *range(1, len(content), 53)}:
        out.write_bytes(content[:cut])
        assert_same(in_threads(out=out, **options), whole)
        assert out.read_bytes().startswith(content[: content.rfind(b"\n", 0, cut) + 1])
        assert_same(read_sweep(out), whole)


def test_other_settings_other_files_and_damage_are_refused_untouched(tmp_path):
    out = tmp_path / "table.csv"
    in_threads(out=out, **QUICK)
    ours = out.read_bytes()
    cases = [
        (ours + b"8,0.", {"seed": 1}, "other settings"),
        (ours, {"trials": 3}, "other settings"),
        (b"name,grade\nAda,1\n", {}, "not a sweep table"),
        (b"no newline here", {}, "not a sweep table"),
        (ours.replace(b",1,sizes", b",2,sizes"), {}, "format 2"),
        (ours.replace(b"True", b"Tru", 1), {}, "line 2"),
    ]
    for content, change, complaint in cases:
        out.write_bytes(content)
        with pytest.raises(ValueError, match=complaint):
            in_threads(out=out, **QUICK | change)
        assert out.read_bytes() == content
    with filelock.FileLock(f"{out}.lock"), pytest.raises(ValueError, match="another sweep"):
        in_threads(out=out, **QUICK)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_errors(tmp_path, reference):
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", scheduler_port=0, **options) as cluster:
        main([*FLAGS, "--scheduler", cluster.scheduler_address, "--out", str(tmp_path / "t.csv")])
    assert_same(read_sweep(tmp_path / "t.csv"), reference)


@pytest.mark.slow
def test_a_lost_scheduler_gets_one_line_and_the_sweep_resumes(tmp_path, reference, monkeypatch):
    out, append = tmp_path / "t.csv", table_file.append
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", scheduler_port=0, **options) as cluster:

        def append_and_lose_the_scheduler(path, row):
            append(path, row)
            cluster.close()

        monkeypatch.setattr(table_file, "append", append_and_lose_the_scheduler)
        with pytest.raises(SystemExit, match=r"lost the scheduler.* of 56 rows.*it resumes"):
            main([*FLAGS, "--scheduler", cluster.scheduler_address, "--out", str(out)])
    monkeypatch.undo()
    assert 0 < len(read_sweep(out)) < len(reference)
    assert_same(in_threads(out=out, **GRID), reference)


def test_a_table_of_format_1_opens_whole():
    path = Path(__file__).parent / "data" / "sweep_format_1.csv"
    table, plain = read_sweep(path), pd.read_csv(path)
    assert len(table) == 14
    assert_frame_equal(table, plain.sort_values(list(plain.columns[:5]), ignore_index=True))


def test_the_stored_comparison_is_the_whole_grid_and_this_code_reproduces_it():
    table = stored_comparison()
    cells = table.groupby(["M", "noise_var", "method", "ensemble"]).size()
    assert len(cells) == 5 * 3 * 7 and set(cells) == {30}
    assert "prlib sweep" in table.attrs["about"]
    trial = Trial(32, 7)
    for row in table.query("M == 32 and trial == 7 and noise_var == 1").itertuples():
        result, _ = trial.solve(row.method, row.ensemble, 1)
        assert prlib.relative_error(result.x, trial.x) == pytest.approx(row.error, rel=0.05)


def test_the_figure_counts_failures_and_spent_budgets(reference):
    table = reference.copy()
    spoiled = table.query("ensemble == 'random' and noise_var == 0").index[:2]
    table.loc[spoiled, "success"] = table.loc[spoiled[:1], "converged"] = False
    titles = [ax.get_title() for ax in figures.comparison(table, 0).figure.axes]
    assert "phaselift: 2/4 fail (1 over budget)" in titles[5]
    assert "phaselift" not in titles[4]
