"""What every public function owes its caller: clear errors, no side effects, repeatable results."""

import copy
import inspect
import re
import tracemalloc

import numpy as np
import pytest

import prlib
from benchmarks import stress
from prlib import experiments, figures, signals

from .conftest import cases

M = 8
DESIGN = prlib.random_design(M, c=3, rng=0)
X = np.array([3.0, 1, 4, 1, 5, 9, 2, 6])
B = prlib.measure(X, DESIGN).round()
GRAPH = prlib.edge_weights(B, DESIGN)
MASKS = np.random.default_rng(0).integers(1, 9, (8, M)) * np.resize([1.0, -1, 1], (8, M))
BASELINE = {
    "b": prlib.measure(X, MASKS).round(),
    "masks": MASKS,
    "noise_var": 0.125,
    "iterations": 50,
}
KEEP = np.ones((3, M), bool)

# A good call of each public function.
CALLS = {
    prlib.MaskDesign: {"vertex_masks": MASKS, "modulations": np.array([1, 7]), "lean": True},
    prlib.align_phase: {"estimate": -X, "truth": X},
    prlib.certified_design: {"M": M, "K": 3, "rng": 1},
    prlib.certify: {"design": DESIGN},
    prlib.compact_design: {"shape": M, "n_masks": 11, "rng": 1},
    prlib.cramer_rao_bound: {"x": X, "masks": MASKS, "noise_var": 1.0, "probes": 2},
    prlib.edge_weights: {"b": B, "design": DESIGN},
    prlib.eigenvector_recovery: {"b": B, "design": DESIGN},
    prlib.error_bound: {"x": X, "b": B, "design": DESIGN, "noise_norm": 8.0},
    prlib.fourier_bias: {"A": np.array([1, 2]), "shape": M},
    prlib.gaussian_masks: {"shape": M, "K": 2, "rng": 1},
    prlib.gerchberg_saxton: BASELINE | {"start": X, "rng": 1, "support": X > 0},
    prlib.least_squares: {"y": MASKS[:3], "design": DESIGN, "keep": KEEP},
    prlib.measure: {"x": X, "masks": MASKS, "noise_var": 1.0, "photons": 200.0, "rng": 1},
    prlib.phaselift: BASELINE | {"reweight": 1, "solver": "first-order"},
    prlib.polarization: {"b": B, "design": DESIGN, "alpha": 0.875, "tau": 0.125},
    prlib.propagate_phases: {"graph": GRAPH, "keep": KEEP},
    prlib.prune_for_connectivity: {"graph": GRAPH, "keep": KEEP, "tau": 0.875},
    prlib.prune_for_reliability: {"graph": GRAPH, "alpha": 0.875},
    prlib.random_design: {"shape": M, "K": 2, "c": 2.0, "min_gap": 0.25, "rng": 1},
    prlib.random_modulations: {"shape": M, "c": 2.0, "rng": 1},
    prlib.reconstruct: {"b": B, "design": DESIGN},
    prlib.relative_error: {"estimate": X + 1, "truth": X},
    prlib.search_modulations: {"M": M, "min_gap": 0.25, "swaps": 5, "rng": 1},
    prlib.sparse_design: {"shape": M, "n_masks": 20, "rng": 1},
    prlib.spectral_gap: {"A": np.array([1, 7, 2, 6]), "shape": M},
    prlib.synchronize: {"graph": GRAPH, "keep": KEEP},
    prlib.to_networkx: {"design": DESIGN},
    prlib.vandermonde_masks: {"M": M, "K": 2, "alphas": np.array([1.0, 2.0])},
    prlib.wirtinger_flow: BASELINE | {"support": X > 0},
    signals.example_signal: {},
    signals.fit_signal: {"x": X, "M": 4},
    signals.focus_series: {},
    signals.sample_image: {"name": "cell", "shape": M},
    signals.sample_signal: {"name": "random", "shape": M, "rng": 1},
    signals.twin_signals: {"design": DESIGN, "width": 2},
    signals.vanishing_signal: {"vertex_masks": MASKS, "vertices": np.array([1, 9])},
}
each_function = pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)


def spoiled(value):
    yield from ("nonsense", {"a": 1}, np.nan, np.inf)
    if isinstance(value, np.ndarray):
        yield from (value[None, None, None], [[1, 2], [3]], value.astype(str))
        for bad in (np.nan, np.inf):
            array = value.astype(float)
            array.flat[-1] = bad
            yield array
    else:
        yield from (-1, 1j)
        if isinstance(value, int):
            yield 2.5


def contents(result):
    """The numbers in a result, whatever its type."""
    for attribute in ("x", "masks", "keep", "intensities", "edges"):
        result = getattr(result, attribute, result)
    return np.array(result[0] if isinstance(result, tuple) else result, complex)


def test_every_public_function_is_listed_with_all_its_arguments():
    public = [getattr(module, name) for module in (prlib, signals) for name in module.__all__]
    assert set(filter(inspect.isfunction, public)) - set(CALLS) == {prlib.load_signal}
    assert all(set(inspect.signature(f).parameters) == set(call) for f, call in CALLS.items())


@each_function
def test_bad_input_gets_an_error_that_names_the_argument(function):
    for name, value in CALLS[function].items():
        for bad in spoiled(value):
            with pytest.raises((ValueError, TypeError), match=rf"\b{name}\b"):
                function(**CALLS[function] | {name: bad})


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: prlib.MaskDesign(MASKS, [1, 2, 7]), "modulations must be symmetric"),
        (lambda: prlib.MaskDesign(MASKS, [0, 1, 7]), "modulations must not contain 0"),
        (lambda: prlib.MaskDesign(MASKS, [1, 7, -1]), "modulations lists an element twice"),
        (lambda: prlib.spectral_gap([1], 8), "A must be symmetric"),
        (lambda: prlib.reconstruct(B[1:], DESIGN), "b must have shape"),
        (lambda: prlib.reconstruct(B + 0j, DESIGN), "b must be an array of real"),
        (lambda: prlib.reconstruct(B, DESIGN.masks), "design must be a MaskDesign"),
        (lambda: prlib.measure(X[1:], DESIGN), "x has shape"),
        (lambda: prlib.measure(1e200 * X, DESIGN), "x is so large"),
        (lambda: prlib.polarization(B, DESIGN, alpha=1.5), "alpha must be"),
        (lambda: prlib.load_signal(3), "path must be"),
        (lambda: prlib.load_signal("a.csv", column=1.5), "column must be"),
        (lambda: experiments.sweep([2]), "sizes must be"),
        (lambda: experiments.sweep(noise_var=[np.nan]), "noise_var must be"),
        (lambda: experiments.sweep(methods=["magic"]), "methods must be"),
        (lambda: experiments.sweep(K=[3, 2.5]), "K must be"),
        (lambda: experiments.sweep(c=[]), "c is empty"),
        (lambda: experiments.sweep(jobs=0), "jobs must be"),
        (lambda: experiments.sweep(executor=2), "executor must be"),
        (lambda: experiments.sweep([2**20]), "sizes"),
        (lambda: experiments.read_sweep(None), "path must be"),
        (lambda: figures.comparison([], 0), "table must be"),
        (lambda: figures.images([("a", X, "gray")], alt="a"), "panels"),
        (lambda: figures.images(3, alt="a"), "panels"),
        (lambda: figures.curves(X, {"a": X[1:]}, xlabel="", ylabel="", alt=""), "panels"),
    ],
)
def test_particular_mistakes_are_named(call, complaint):
    with pytest.raises((ValueError, TypeError), match=re.escape(complaint)):
        call()


def as_lists(value):
    return value.tolist() if isinstance(value, np.ndarray) else value


def as_narrow(value):
    if isinstance(value, np.ndarray) and value.dtype != bool:
        return value.astype(np.float32)
    return {int: np.uint8, float: np.float32, bool: np.bool_}.get(type(value), lambda v: v)(value)


def as_integers(value):
    if isinstance(value, np.ndarray) and value.dtype != bool:
        return value.astype(np.uint16 if value.min() >= 0 else np.int8, order="F")
    return value


@each_function
def test_any_numeric_type_gives_the_same_result_and_nothing_else_changes(function):
    arguments = CALLS[function]
    before, state = copy.deepcopy(arguments), np.random.get_state()[1:3]  # noqa: NPY002
    expected = contents(function(**arguments))
    for convert in (as_lists, as_narrow, as_integers):
        found = function(**{name: convert(value) for name, value in arguments.items()})
        assert np.array_equal(contents(found), expected), convert.__name__
    for name, value in arguments.items():
        if isinstance(value, np.ndarray):
            assert np.array_equal(value, before[name]) and value.flags.writeable
    np.testing.assert_equal(np.random.get_state()[1:3], state)  # noqa: NPY002


def test_photon_counts_in_uint16():
    design, x = prlib.random_design(64, rng=0), 2 * signals.sample_signal("chirp", 64)
    counts = np.random.default_rng(0).poisson(prlib.measure(x, design)).astype(np.uint16)
    for solver in (prlib.reconstruct, prlib.polarization):
        result = solver(counts, design)
        assert result.success
        assert prlib.relative_error(result.x, x) < 0.1


def test_the_eigensolvers_repeat_exactly():
    design = prlib.random_design(200, rng=0)
    b = prlib.measure(np.arange(200), design, noise_var=1e9, rng=0)
    for solver in (prlib.polarization, prlib.reconstruct, prlib.wirtinger_flow):
        assert np.array_equal(solver(b, design).x, solver(b, design).x)


BIG = prlib.MaskDesign(np.ones((3, 2**17)), np.r_[1:200, -199:0])
HUGE_B = np.broadcast_to(1.0, (BIG.n_masks, BIG.M))


@pytest.mark.parametrize(
    "call",
    [
        lambda: prlib.gaussian_masks(10**10, 3),
        lambda: prlib.gaussian_masks(10**6, 10**4),
        lambda: prlib.vandermonde_masks(10**9, 3),
        lambda: prlib.random_design((10**5, 10**5)),
        lambda: prlib.certified_design(2**25),
        lambda: prlib.spectral_gap([1, -1], 10**12),
        lambda: BIG.masks,
        lambda: prlib.to_networkx(BIG),
        lambda: prlib.measure(HUGE_B[0], BIG),
        lambda: prlib.reconstruct(HUGE_B, BIG),
        lambda: prlib.polarization(HUGE_B, BIG),
        lambda: prlib.eigenvector_recovery(HUGE_B, BIG),
        lambda: prlib.error_bound(HUGE_B[0], HUGE_B, BIG),
        lambda: prlib.wirtinger_flow(HUGE_B, BIG),
        lambda: prlib.gerchberg_saxton(HUGE_B[:2000], HUGE_B[:2000]),
        lambda: prlib.phaselift(HUGE_B[:100], HUGE_B[:100]),
        lambda: signals.sample_image("cell", (10**5, 10**5)),
    ],
)
def test_a_size_past_the_limit_is_refused_before_it_is_allocated(call):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"would need about [\d,.]+ GiB"):
            call()
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


@pytest.mark.slow
@pytest.mark.parametrize("first", cases([0, 50, 100], in_ci=[50]))
def test_a_slice_of_the_stress_run(first):
    rows = [row for seed in range(first, first + 50) for row in stress.run_case(seed)]
    assert [row for row in rows if row[1] in stress.FAULTS] == []
    assert sum(row[1] == "recovered" for row in rows) > 30
