"""Speed and memory, side by side in one run, on one thread, with the paper's masks and sparse ones.

    python start.py bench speed [PART ...]

The parts: eight, peer, release, dense, spectra, scaling, image, search, megapixel, phaselift,
faults and failures. peer.py tunes the other package for the first two.

Times are the best of a few runs and include all set-up. Memory is what Python allocates, except in
`megapixel`, which gives the whole process's peak as Linux reports it.
"""

import copy
import importlib.util
import math
import re
import subprocess
import sys
import tarfile
import tempfile
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from io import BytesIO
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import prlib
from prlib.extensions.faults.screening import looks_faulty
from prlib.extensions.fitting.objective import Objective
from prlib.paper import plain
from prlib.signals import sample_signal

from .peer import in_turns, own_masks, race

RELEASE = "f9b4bec"  # the commit that `release` compares with


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        began = perf_counter()
        value = work()
        times.append(perf_counter() - began)
    return min(times), value


def peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def problem(shape: Any, noise_var: float) -> tuple[np.ndarray, prlib.MaskDesign, np.ndarray]:
    """The first draw whose |A| is within 1 of 2 log M, and a real Gaussian signal."""
    draws = (prlib.random_design(shape, rng=seed) for seed in range(1000))
    design = next(d for d in draws if abs(len(d.modulations) - 2 * math.log(d.M)) <= 1)
    x = sample_signal("real" if np.ndim(shape) == 0 else "specimen", shape, rng=0)
    return x, design, prlib.measure(x, design, noise_var=noise_var, rng=1)


def by_solver(solver: Callable[..., Any], b: np.ndarray, design: prlib.MaskDesign) -> Any:
    """On a fresh design, so that nothing cached is left out of the time."""
    return solver(b, copy.copy(design))


def eight() -> None:
    x, design = sample_signal("random", 4096, rng=0), prlib.compact_design(4096, rng=0)
    for kind, masks in own_masks(design):
        race(x, design, f"8 {kind}", masks)


def peer() -> None:
    x, design, _ = problem(4096, 0)
    race(x, design, "the same", design.masks)


def released_package(folder: str) -> Any:
    """The package as it was at RELEASE, under another name. This needs the git history."""
    archive = subprocess.check_output(["git", "archive", RELEASE, "prlib"])
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    spec = importlib.util.spec_from_file_location("released", Path(folder, "prlib", "__init__.py"))
    sys.modules["released"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)
    return package


def release() -> None:
    def seconds(package: Any, name: str, b: np.ndarray, design: prlib.MaskDesign) -> float:
        solver, D, A = getattr(package, name), design.vertex_masks, design.modulations
        return timed(lambda: solver(b, package.MaskDesign(D, A)), 1)[0]

    with tempfile.TemporaryDirectory() as folder:
        packages = (prlib, released_package(folder))
        for name, M, noise_var in product(("reconstruct", "polarization"), (64, 4096), (0, 0.1)):
            _, design, b = problem(M, noise_var)
            # They take turns, so that a busy moment slows both.
            times = [[seconds(each, name, b, design) for each in packages] for _ in range(30)]
            now, then = np.min(times, axis=0)
            print(
                f"{name}, M={M}, σ²={noise_var}: {1e3 * now:.1f} ms, against {1e3 * then:.1f} ms "
                f"at {RELEASE} ({now / then:.2f} times)"
            )


def dense() -> None:
    _, design, b = problem(512, 0.1)
    ours, result = timed(partial(by_solver, prlib.polarization, b, design), 9)
    theirs, estimate = timed(partial(plain.section_4, b, design), 1)
    print(
        f"M=512: polarization {ours:.4f} s, dense {theirs:.2f} s ({theirs / ours:.0f} times); "
        f"they differ by {prlib.relative_error(result.x, estimate):.0e}"
    )


def spectra() -> None:
    x, design, b = problem(65_536, 0.1)
    masks = design.masks
    at_once, _ = timed(lambda: np.abs(np.fft.fft(masks.conj() * x)) ** 2)
    in_turn, _ = timed(lambda: [np.abs(np.fft.fft(mask.conj() * x)) ** 2 for mask in masks])
    print(f"M=65536, {len(b)} spectra in NumPy: {at_once:.2f} s at once, {in_turn:.2f} s in turn")
    for solver in (prlib.polarization, prlib.reconstruct):
        work = partial(by_solver, solver, b, design)
        seconds = timed(work)[0]
        print(
            f"  {solver.__name__} {seconds:.2f} s ({seconds / at_once:.1f} and "
            f"{seconds / in_turn:.1f} times), {peak_bytes(work) / b.nbytes:.2f} times the size of b"
        )


def scaling() -> None:
    for exponent in range(12, 19, 2):
        _, design, b = problem(2**exponent, 0.1)
        for solver in (prlib.polarization, prlib.reconstruct):
            work = partial(by_solver, solver, b, design)
            seconds = timed(work, 5 if exponent < 15 else 1)[0]
            print(
                f"M=2^{exponent}, {solver.__name__}: {seconds:.2f} s; for each intensity, "
                f"{1e9 * seconds / b.size:.0f} ns and {peak_bytes(work) / b.size:.1f} bytes"
            )


def image() -> None:
    def measure_and_recover() -> None:
        x, design, b = problem((256, 256), 0.1)
        result = prlib.reconstruct(b, design)
        print(f"256 × 256: {result.seconds:.2f} s, error {prlib.relative_error(result.x, x):.1g}")

    print(f"  {peak_bytes(measure_and_recover) / 1e6:.0f} MB, the intensities included")


def search() -> None:
    for shape in (32, 128, 512, 1024, 4096, 16_384, (128, 128)):
        runs = [timed(partial(prlib.sparse_design, shape, rng=seed), 1) for seed in range(10)]
        seconds, counts = zip(*((time, design.n_masks) for time, design in runs), strict=True)
        print(
            f"sparse_design({shape}), ten seeds: {min(counts)} to {max(counts)} masks, "
            f"in at most {max(seconds):.1f} s"
        )


def one_megapixel(share: float) -> str:
    threadpool_limits(1)
    x = sample_signal("camera", (1024, 1024))
    design = prlib.compact_design(x.shape, rng=0)
    noise_var = (share * prlib.measure(x, design).mean()) ** 2
    result = prlib.reconstruct(prlib.measure(x, design, noise_var=noise_var, rng=1), design)
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return (
        f"1024 × 1024, 8 masks, noise of {share:.1%}: {result.status} in {result.seconds:.0f} s, "
        f"error {prlib.relative_error(result.x, x):.2g}; {int(peak) * 1024 / 1e9:.2f} GB"
    )


def megapixel() -> None:
    for share in (0, 0.01, 0.1):
        # A new process, so that the peak is this run's.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(one_megapixel, share).result(), flush=True)


def phaselift() -> None:
    for M in (32, 512):
        for noise_var in (0, 0.1):
            x, design, b = problem(M, noise_var)
            result = prlib.phaselift(b, design, noise_var=noise_var)
            print(
                f"M={M}, σ²={noise_var}, {len(b)} masks, {result.solver}: {result.seconds:.1f} s, "
                f"success {result.success}, error {prlib.relative_error(result.x, x):.2g}, "
                f"bound {prlib.cramer_rao_bound(x, design, noise_var):.2g}"
            )


def faults() -> None:
    """What clean data pay for the screening, and what faulty data take."""
    for M in (64, 4096):
        x, design, gaussian = problem(M, 0.1)
        counted = prlib.measure(x, design, photons=1e4 * gaussian.size, rng=1)
        for name, b in {"Gaussian": gaussian, "photon": counted}.items():
            whole, _ = timed(partial(prlib.reconstruct, b, design), 50)
            screening, _ = timed(partial(looks_faulty, Objective(b, design)), 50)
            print(f"M={M}, {name} noise: screening is {screening / whole:.0%} of {whole:.4f} s")


def failures() -> None:
    """What faulty data take beside healthy data, at M = 4096 with noise of 1%."""
    x, paper, _ = problem(4096, 0)
    few = (prlib.compact_design(4096, rng=0), prlib.sparse_design(4096, n_masks=23, rng=0))
    for design in (*few, paper):
        mean = prlib.measure(x, design).mean()
        other = prlib.MaskDesign.from_families(np.roll(design.vertex_masks, 1), design.families)
        clean = prlib.measure(x, design, noise_var=(0.01 * mean) ** 2, rng=1)
        data = {
            "healthy": clean,
            "one hot pixel": clean + 100 * mean * (np.arange(4096) == 77),
            "other vertex masks": prlib.measure(x, other, noise_var=(0.01 * mean) ** 2, rng=1),
            "overwhelming noise": prlib.measure(x, design, noise_var=(20 * mean) ** 2, rng=1),
            "shuffled spectra": np.random.default_rng(0).permutation(clean),
            "amplitudes": np.sqrt(np.abs(clean)),
            "a background": clean + mean,
            "blur": 0.9 * clean + 0.1 * np.roll(clean, 1, axis=1),
        }
        solves = [partial(by_solver, prlib.reconstruct, b, design) for b in data.values()]
        times = in_turns(solves, 7)
        for name, solve, seconds in zip(data, solves, times, strict=True):
            print(
                f"{design.n_masks} masks, {name}: {1e3 * seconds:.0f} ms "
                f"({seconds / times[0]:.1f} times), {solve().status}"
            )


if __name__ == "__main__":
    threadpool_limits(1)
    for part in (
        eight,
        peer,
        release,
        dense,
        spectra,
        scaling,
        image,
        search,
        megapixel,
        phaselift,
        faults,
        failures,
    ):
        if not sys.argv[1:] or part.__name__ in sys.argv[1:]:
            part()
