"""A program written against a release keeps working. tools/record_release.py made the records."""

import itertools
import json
import math
import pickle
import pkgutil
import re
from pathlib import Path

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest

import prlib
from prlib.exercises import check
from tools import record_release

RECORDS = sorted((Path(__file__).parent / "data").glob("release_*.json"))


def each(section):
    """Run a test on every (key, value) of this section, in the record of every release."""
    entries = [
        pytest.param(key, value, id=f"{path.stem}-{key[:60]}")
        for path in RECORDS
        for key, value in json.loads(path.read_text(encoding="utf-8"))[section].items()
    ]
    assert entries
    return pytest.mark.parametrize(("key", "released"), entries)


def assert_accepts_the_same_calls(now, released):
    """Every old parameter has its place and its default, and a new one is optional."""
    by_position = [p for p in released if p[1] != "KEYWORD_ONLY"]
    if not any(kind.startswith("VAR") for _, kind, _ in released):
        assert [p[:2] for p in now[: len(by_position)]] == [p[:2] for p in by_position]
    defaults = {name: default for name, _, default in now}
    for name, _, default in released:
        assert name in defaults
        assert default in ("", defaults.pop(name)), name
    assert all(defaults.values()), "a new parameter needs a default"


@each("signatures")
def test_a_released_name_takes_the_same_arguments(key, released):
    module, _, name = key.rpartition(".")
    assert name in pkgutil.resolve_name(module).__all__
    value = getattr(pkgutil.resolve_name(module), name)
    now = record_release.parameters(value) if callable(value) else []
    assert_accepts_the_same_calls(now, released)


@each("members")
def test_a_returned_object_keeps_its_attributes_and_methods(key, released):
    now = record_release.members(key)
    assert set(released) <= set(now)
    for name, parameters in released.items():
        assert_accepts_the_same_calls(now[name], parameters)


@each("seeded")
def test_a_seed_gives_the_same_design_and_data(key, released):
    now = record_release.fingerprint(key)
    assert now["shape"] == released["shape"]
    assert now["size"] == pytest.approx(released["size"], rel=1e-10)
    assert now["sums"] == pytest.approx(released["sums"], abs=1e-9)


@pytest.mark.parametrize("version", ["0.2.0"])
def test_pickled_designs_open_whole_and_still_measure(version):
    designs = pickle.loads(RECORDS[0].with_name(f"release_{version}.pickle").read_bytes())
    assert {held["certified"] for _, held in designs.values()} == {True, False}
    for code, (design, held) in designs.items():
        assert type(design) is prlib.MaskDesign
        for name, now in record_release.described(design).items():
            assert now == pytest.approx(held[name], abs=1e-12), (code, name)
        x = np.arange(design.M).reshape(design.shape)
        assert np.allclose(prlib.measure(x, design), prlib.measure(x, design.masks))


@each("solutions")
def test_a_released_exercise_accepts_its_printed_solution(key, released):
    # What the lessons import before their exercises.
    names = {"np": np, "nx": nx, "cp": cp, "math": math, "combinations": itertools.combinations}
    exec(released, names)
    assert check(key, names[key]).passed


@pytest.mark.slow
@each("notebooks")
def test_a_released_notebook_runs_unchanged(key, released, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in released:
        exec(cell, names)
    cross_checks = capsys.readouterr().out.replace("success: False", "")
    assert not re.search(r": False$", cross_checks, re.M)
