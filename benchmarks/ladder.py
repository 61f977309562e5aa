"""Lesson 12's study: each design's error at equal light, on a random signal and on the worst found.

The worst signal is chosen from some simple ones and from those of an adversary. The signals x + v
and x - v have nearly the same intensities if v is the change that the intensities at x feel least.
That relation is symmetric, so the adversary swaps x and v, and repeats.

The lesson draws seven of the rungs. The others stay, since the notebook of 0.2.0 draws them.
"""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any

import nbformat
import networkx as nx
import numpy as np
from scipy.linalg import convolution_matrix

import prlib
from prlib import signals
from prlib._core.arrays import Array
from prlib._core.masked_dft import MaskedDFT
from prlib.extensions.fitting.gauss_newton import GaussNewtonMatrix

from .six_masks import from_six_masks, six_masks

LESSON = Path(__file__).parents[1] / "notebooks" / "12_fewer_masks.ipynb"
M = 128
TOTAL_LIGHT = 1e7  # the sum of all the intensities, before noise of variance 1 is added to each
TRIALS, SELECTION_TRIALS = 15, 3
SWAPS = 30
SIMPLE = ("constant", "tone", "box", "chirp", "bump")
Solver = Callable[[Array, Any], Array]


@cache
def lessons_names() -> dict[str, Any]:
    """The four masks and their solver, from the lesson's own cells."""
    names: dict[str, Any] = {"np": np, "convolution_matrix": convolution_matrix}
    for cell in nbformat.read(LESSON, as_version=4).cells:
        if cell.source.startswith("def four_masks"):
            exec(cell.source, names)
    return names


def by_reconstruct(b: Array, design: prlib.MaskDesign) -> Array:
    return prlib.reconstruct(b, design).x


def by_wirtinger_flow(b: Array, masks: Array) -> Array:
    return prlib.wirtinger_flow(b, masks, noise_var=1).x


def by_interpolation(b: Array, masks: Array) -> Array:
    return from_six_masks(b)


def by_null_vector(b: Array, masks: Array) -> Array:
    return lessons_names()["from_four_masks"](b)


def rungs() -> dict[str, tuple[Any, Solver]]:
    sparse = prlib.sparse_design(M, rng=0)
    crossed = prlib.MaskDesign.from_families(prlib.vandermonde_masks(M, sparse.K), sparse.families)
    A = prlib.random_modulations(M, 144, rng=0)
    # Masks of modulus 1 would not do here: alone, they cannot tell one spike from another.
    gaussian = np.random.default_rng(0).standard_normal((8, M, 2)) @ [1, 1j]
    return {
        "Theorem 10": (prlib.MaskDesign(prlib.vandermonde_masks(M, 12), A), by_reconstruct),
        "a certified set A": (prlib.certified_design(M, rng=0), by_reconstruct),
        "families, Vandermonde": (crossed, by_reconstruct),
        "chosen families": (sparse, by_reconstruct),
        "two intensities": (
            np.delete(sparse.masks, np.s_[sparse.K + 2 :: 3], 0),
            by_wirtinger_flow,
        ),
        "uncertified families": (prlib.sparse_design(M, n_masks=20, rng=0), by_reconstruct),
        "interpolation": (six_masks(M), by_interpolation),
        "random masks alone": (gaussian[:4], by_wirtinger_flow),
        "eight masks": (prlib.compact_design(M, rng=0), by_reconstruct),
        "eight random masks": (gaussian, by_wirtinger_flow),
        "four masks": (lessons_names()["four_masks"](M), by_null_vector),
    }


def weakest_change(x: Array, masks: Any) -> Array:
    """The unit vector v, orthogonal to the global phase ix, that changes the intensities least."""
    basis = np.eye(2 * M).view(complex)
    if isinstance(masks, prlib.MaskDesign):  # all our vertex masks have modulus 1, so u is x
        dft = MaskedDFT(masks.vertex_masks)
        information = GaussNewtonMatrix(dft, masks.graph, dft.forward(x))(basis).view(float)
    else:
        y = np.fft.fft(masks.conj() * x)
        J = (y.conj() * np.fft.fft(masks.conj() * basis[:, None])).real.reshape(2 * M, -1)
        information = J @ J.T
    global_phase = (1j * x).view(float)
    information += np.trace(information) * np.outer(global_phase, global_phase)
    return np.linalg.eigh(information)[1][:, 0].copy().view(complex)


def zeros_in_a_row() -> Array:
    """The signal that vanishes along half of the cycle of the eight masks."""
    design = prlib.compact_design(M, rng=0)
    cycle = [k * M + m for (k, m), _ in nx.find_cycle(prlib.to_networkx(design))]
    return signals.vanishing_signal(design.vertex_masks, cycle[: M - 1])


def candidates(masks: Any) -> Iterator[tuple[str, Array]]:
    starts = {name: signals.sample_signal(name, M) for name in SIMPLE}
    starts["spike"] = np.eye(M)[M // 2]
    starts["look-alike"] = signals.twin_signals(prlib.certified_design(M, rng=0))[0]
    starts["zeros in a row"] = zeros_in_a_row()
    starts |= {f"random {n}": signals.sample_signal("random", M, rng=100 + n) for n in range(3)}
    for name, start in starts.items():
        yield name, start
        v = start / np.linalg.norm(start) + 0j
        for _ in range(SWAPS):
            x, v = v, weakest_change(v, masks)
        yield f"adversary's x, from {name}", x
        yield f"adversary's x + v, from {name}", x + v


def solve(x: Array, masks: Any, solver: Solver, seed: int) -> dict[str, Any]:
    x = x * np.sqrt(TOTAL_LIGHT / prlib.measure(x, masks).sum())
    b = prlib.measure(x, masks, noise_var=1, rng=seed)
    began = perf_counter()
    error = prlib.relative_error(solver(b, masks), x)
    seconds = perf_counter() - began
    bound = prlib.cramer_rao_bound(x, masks, 1)
    return {"n_masks": len(b), "error": error, "seconds": seconds, "own_bound": bound}


def worst_signal(masks: Any, solver: Solver) -> tuple[str, Array]:
    """It is chosen on draws of the noise that the table does not use."""

    def error(candidate: tuple[str, Array]) -> float:
        seeds = range(TRIALS, TRIALS + SELECTION_TRIALS)
        return np.median([solve(candidate[1], masks, solver, seed)["error"] for seed in seeds])

    return max(candidates(masks), key=error)


def ladder() -> Iterator[dict[str, Any]]:
    for rung, (masks, solver) in rungs().items():
        origin, worst = worst_signal(masks, solver)
        for trial in range(TRIALS):
            key = {"rung": rung, "method": solver.__name__.removeprefix("by_"), "trial": trial}
            x = signals.sample_signal("random", M, rng=trial)
            yield key | {"signal": "random", "origin": "random"} | solve(x, masks, solver, trial)
            yield key | {"signal": "worst", "origin": origin} | solve(worst, masks, solver, trial)
