"""Speed and memory, side by side in one run, on one thread, with the paper's masks and sparse ones.

    python start.py bench speed [PART ...]

The parts: peer, release, dense, spectra, scaling, image, search, megapixel, phaselift and faults.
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
from solvephase.algorithms.wirtinger import wirtinger
from solvephase.operators import CodedDiffractionOperator
from threadpoolctl import threadpool_limits

import prlib
from prlib.extensions.faults.screening import looks_faulty
from prlib.extensions.fitting.objective import Objective
from prlib.paper import plain
from prlib.signals import sample_signal

# The peer's start costs more than its descent, so it may also choose a shorter or no start.
PEER_STARTS = [
    ("auto", None),
    ("optimal", 10),
    ("spectral", 10),
    ("truncated", 3),
    ("random", None),
]
PEER_TOLERANCES = [1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7]
PEER_TIGHTEST = 1e-13  # without noise; a tighter one gains no accuracy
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


def solvephase(b: np.ndarray, masks: np.ndarray, start: tuple[str, Any], tol: float) -> np.ndarray:
    gain = np.sqrt((np.abs(masks) ** 2).mean(axis=0))  # to light every entry equally
    operator = CodedDiffractionOperator((masks.conj() / gain)[:, None, :])
    result = wirtinger(
        operator,
        b[:, None, :] / b.shape[1],
        method="lbfgs",
        loss="intensity",
        tol=tol,
        check_every=2,
        init=start[0],
        power_iterations=start[1],
        seed=0,
    )
    return np.ravel(result.x) / gain


def loosest_tolerance(
    solve: Callable[[float], np.ndarray], x: np.ndarray, wanted_error: float
) -> float:
    """The loosest tolerance that ends within 5% of this error, or else the tightest one."""
    enough = (
        t for t in PEER_TOLERANCES if prlib.relative_error(solve(t), x) <= 1.05 * wanted_error
    )
    return next(enough, PEER_TOLERANCES[-1])


def peer() -> None:
    for noise_var in (0, 0.1):
        x, design, b = problem(4096, noise_var)
        eight = prlib.gaussian_masks(4096, 8, rng=2)
        few = prlib.measure(x, eight, noise_var=noise_var, rng=1)
        sparse = prlib.sparse_design(4096, n_masks=24, rng=0)
        sparse_data = prlib.measure(x, sparse, noise_var=noise_var, rng=1)
        for masks, data in ((design.masks, b), (eight, few)):
            # On eight masks our error is out of reach, so the peer aims for its own best.
            best = prlib.reconstruct(b, design).x
            our_data = (b, design)
            if masks is eight:
                our_data = (sparse_data, sparse)
                best = solvephase(data, masks, PEER_STARTS[0], PEER_TOLERANCES[-1])
            for start in PEER_STARTS:
                solve, tol = partial(solvephase, data, masks, start), PEER_TIGHTEST
                if noise_var:
                    tol = loosest_tolerance(solve, x, prlib.relative_error(best, x))
                seconds, estimate = timed(partial(solve, tol), 9 if masks is eight else 2)
                ours, result = timed(partial(by_solver, prlib.reconstruct, *our_data), 9)
                print(
                    f"σ²={noise_var}, solvephase, {len(masks)} masks, start {start}, tol {tol:g}: "
                    f"{seconds:.3f} s, error {prlib.relative_error(estimate, x):.3g}; reconstruct, "
                    f"{len(our_data[0])} masks: {ours:.4f} s, "
                    f"error {prlib.relative_error(result.x, x):.3g}; {seconds / ours:.1f} times"
                )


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


def one_megapixel(noise_var: float) -> str:
    threadpool_limits(1)
    x = sample_signal("camera", (1024, 1024))
    seconds, design = timed(partial(prlib.sparse_design, x.shape, n_masks=24, rng=0), 1)
    result = prlib.reconstruct(prlib.measure(x, design, noise_var=noise_var, rng=1), design)
    peak = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return (
        f"1024 × 1024, σ²={noise_var:g}: {design.n_masks} masks found in {seconds:.0f} s; "
        f"{result.status} in {result.seconds:.0f} s, "
        f"error {prlib.relative_error(result.x, x):.1g}; {int(peak) * 1024 / 1e9:.2f} GB"
    )


def megapixel() -> None:
    for noise_var in (0, 0.1, 1e8):
        # A new process, so that the peak is this run's.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            print(pool.submit(one_megapixel, noise_var).result())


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
    x, paper, _ = problem((64, 64), 0)
    for design in (paper, prlib.sparse_design(x.shape, n_masks=23, rng=0)):
        clean = prlib.measure(x, design, photons=1e4 * design.n_masks * design.M, rng=1)
        dead = np.broadcast_to(np.random.default_rng(0).random(x.shape) < 0.01, clean.shape)
        other = prlib.MaskDesign.from_families(np.roll(design.vertex_masks, 1), design.families)
        spoiled = {
            "clean": clean,
            "rounded to 16 bits": np.rint(prlib.measure(x, design) * 65535 / clean.max()),
            "1% marked": np.ma.masked_array(clean, dead),
            "1% dead": np.where(dead, 0, clean),
            "a background": clean + clean.mean(),
            "amplitudes": np.sqrt(clean),
            "other vertex masks": prlib.measure(x, other, photons=1e4 * clean.size, rng=1),
            "shuffled masks": np.random.default_rng(0).permutation(clean),
        }
        for name, b in spoiled.items():
            result = prlib.reconstruct(b, design)
            print(
                f"64 × 64, {design.n_masks} masks, {name}: {result.seconds:.2g} s, {result.status}"
            )


if __name__ == "__main__":
    threadpool_limits(1)
    for part in (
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
    ):
        if not sys.argv[1:] or part.__name__ in sys.argv[1:]:
            part()
