"""`reconstruct` against the package solvephase, which we tune as far as it will go."""

import copy
from collections.abc import Iterator
from functools import partial
from itertools import product
from time import perf_counter
from typing import NamedTuple

import numpy as np
from solvephase.algorithms.wirtinger import wirtinger
from solvephase.backend import get_backend
from solvephase.operators import CodedDiffractionOperator

import prlib

# The peer's start can cost more than its descent, so it may also choose a shorter one, or none.
STARTS = [("optimal", 10), ("spectral", 10), ("truncated", 3), ("truncated", 10), ("random", None)]
TOLERANCES = [0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7]
ROUNDS = 15
SEED = 1000  # of the peer's random start. With the signal's seed, it would start at the signal.


class Setting(NamedTuple):
    precision: str
    start: tuple[str, int | None]
    tolerance: float


def solvephase(b: np.ndarray, masks: np.ndarray, setting: Setting) -> np.ndarray:
    """Its L-BFGS on the intensities, which is its only method that reaches the least error."""
    gain = np.sqrt((np.abs(masks) ** 2).mean(axis=0))  # to light every entry equally
    backend = get_backend("cpu", setting.precision)
    result = wirtinger(
        CodedDiffractionOperator((masks.conj() / gain)[:, None, :], backend=backend),
        b[:, None, :] / b.shape[1],
        method="lbfgs",
        loss="intensity",
        tol=setting.tolerance,
        check_every=2,
        init=setting.start[0],
        power_iterations=setting.start[1],
        seed=SEED,
    )
    return np.ravel(result.x) / gain


def own_masks(design: prlib.MaskDesign) -> Iterator[tuple[str, np.ndarray]]:
    """As many masks of each of its two kinds, scaled to pass the same light as the design."""
    light = np.mean(np.abs(design.masks) ** 2)
    for kind in ("uniform", "octanary"):
        masks = CodedDiffractionOperator.random((1, design.M), 8, kind=kind, seed=2).masks[:, 0]
        yield kind, masks * np.sqrt(light / np.mean(np.abs(masks) ** 2))


def tuned(x: np.ndarray, b: np.ndarray, masks: np.ndarray, precision: str) -> Setting:
    """The quickest setting whose error is within 5% of the peer's best."""

    def error(setting: Setting) -> float:
        return prlib.relative_error(solvephase(b, masks, setting), x)

    goal = 1.05 * error(Setting(precision, STARTS[0], TOLERANCES[-1]))
    each_start = ((Setting(precision, start, tol) for tol in TOLERANCES) for start in STARTS)
    loosest = [next((s for s in settings if error(s) <= goal), None) for settings in each_start]
    settings = [setting for setting in loosest if setting]
    return settings[np.argmin(in_turns([partial(solvephase, b, masks, s) for s in settings], 2))]


def in_turns(tasks: list, rounds: int) -> np.ndarray:
    """The best time of each task. They take turns, so that a busy moment slows them all."""
    times = np.empty((rounds, len(tasks)))
    for row, column in product(range(rounds), range(len(tasks))):
        began = perf_counter()
        tasks[column]()
        times[row, column] = perf_counter() - began
    return times.min(axis=0)


def race(x: np.ndarray, design: prlib.MaskDesign, name: str, masks: np.ndarray) -> None:
    """With noise of 1% of the mean intensity. Our design is copied, so that nothing is cached."""
    noise_var = (0.01 * prlib.measure(x, design).mean()) ** 2
    ours, theirs = (prlib.measure(x, each, noise_var=noise_var, rng=1) for each in (design, masks))
    our_error = prlib.relative_error(prlib.reconstruct(ours, design).x, x)
    for precision in ("double", "single"):
        setting = tuned(x, theirs, masks, precision)
        peer = partial(solvephase, theirs, masks, setting)
        tasks = [lambda: prlib.reconstruct(ours, copy.copy(design)), peer]
        our_time, their_time = in_turns(tasks, ROUNDS if len(masks) == 8 else 3)
        print(
            f"{design.n_masks} masks: reconstruct {1e3 * our_time:.1f} ms, error {our_error:.3g}; "
            f"solvephase on {name} masks {1e3 * their_time:.0f} ms "
            f"({their_time / our_time:.1f} times), error {prlib.relative_error(peer(), x):.3g}, "
            f"with {setting}",
            flush=True,
        )
