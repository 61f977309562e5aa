"""Throw seeded random cases at the solvers, and count what goes wrong.

    python start.py bench stress [--cases 5000] [--first 6000000] [--jobs 2]

Every seed gives a case on a design of the paper's kind. Every fourth also gives one on a sparse
design, and every eighth one with a faulty detector (see detectors.py). For those seeds,
`reconstruct` also gets the same cases after rounding. Another fourth of the seeds give a case on a
compact design, where `error_bound` is checked too, and another eighth one with a faulty detector on
8 masks. Each thing that goes wrong is listed with its seed, and `draw_case` here or there rebuilds
it.

The default seeds give the published counts. Tune on seeds below 5,000,000, so that they stay fair.
"""

import argparse
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

import prlib
from prlib import signals
from prlib._core import progress

from . import detectors
from .faults import SLIPS, log_uniform, rounding

HANG_SECONDS = 60
SPARSE_EVERY = 4  # the search takes longer than the solves
DETECTOR_EVERY = 8  # faulty data take several fits
FAULTS = ("crash", "hang", "false success", "false failure", "false alarm", "wrong cause", "broken")
KINDS = (*signals.SIGNAL_NAMES, "spike", "sparse", "vanishing", "twins")
Row = tuple[str, str, float, str]  # the solver, the outcome, the seconds and a note


@dataclass
class Case:
    x: np.ndarray
    design: prlib.MaskDesign
    b: np.ndarray
    noise_var: float
    label: str
    spoiled: bool
    noise: float  # how far the noise moved b, over ‖b‖


def draw_signal(kind: str, design: prlib.MaskDesign, rng: np.random.Generator) -> np.ndarray:
    if kind == "vanishing" and len(design.shape) == 1:
        zeros = rng.choice(design.K * design.M, design.M - 1, replace=False)
        return signals.vanishing_signal(design.vertex_masks, zeros)
    if kind == "twins" and len(design.shape) == 1:
        return signals.twin_signals(design)[0]
    if kind in signals.SIGNAL_NAMES:
        return signals.sample_signal(kind, design.shape, rng=rng)
    x = signals.sample_signal("random", design.shape, rng=rng)
    x.flat[rng.permutation(design.M)[1 if kind == "spike" else 1 + design.M // 10 :]] = 0
    return x


def draw_sparse(shape: tuple[int, ...], rng: np.random.Generator) -> prlib.MaskDesign:
    """A third are certified. The others have a budget, which is often too small for that."""
    fewest = 7 if max(shape) > 2 else 14
    budget = None if rng.random() < 1 / 3 else int(log_uniform(rng, fewest, 100))
    return prlib.sparse_design(shape, n_masks=budget, rng=rng)


def draw_case(seed: int, sparse: bool = False, compact: bool = False) -> Case:
    rng = np.random.default_rng(seed)
    M, K, c = int(log_uniform(rng, 2, 513)), int(rng.integers(1, 7)), log_uniform(rng, 0.1, 50)
    rows = int(rng.integers(1, np.sqrt(M) + 1))
    shape = (rows, M // rows) if rng.random() < 0.3 else (M,)
    family = str(rng.choice(["gaussian", "complex", "vandermonde"][: 4 - len(shape)]))
    masks = prlib.gaussian_masks(shape, K, rng=rng)
    if family == "complex":
        masks = masks + 1j * prlib.gaussian_masks(shape, K, rng=rng)
    if family == "vandermonde":
        masks = prlib.vandermonde_masks(M, K)
    A = prlib.random_modulations(shape, c, rng=rng)  # the raw draw, bad ones included
    design = prlib.MaskDesign(masks, A, lean=rng.random() < 0.3)
    if sparse:
        design, family = draw_sparse(shape, rng), "sparse"
    if compact:
        n_masks = min(int(rng.choice([5, 8, 8, 8, 11, 14])), 2 + 3 * design.M)
        design, family = prlib.compact_design(shape, n_masks=n_masks, rng=rng), "compact"
    masks, K = design.vertex_masks, design.K
    kind = str(rng.choice(KINDS))
    x = draw_signal(kind, design, rng) * log_uniform(rng, 1e-40, 1e40)
    noise = log_uniform(rng, 1e-6, 30) if rng.random() < 0.5 else 0.0
    noise_var = (noise * prlib.measure(x, masks).mean()) ** 2
    b = prlib.measure(x, design, noise_var=noise_var, rng=rng)
    label = f"{kind}, {family}, {design}, noise {noise:.1g}"
    slip, exact = rng.random(), prlib.measure(x, design)
    if slip < 0.05:
        b, exact, label = np.sqrt(np.abs(b)), np.sqrt(exact), f"amplitudes, {label}"
    elif slip < 0.1 and K > 1:  # with one mask, any other mask explains the data too
        other = prlib.gaussian_masks(shape, K, rng=rng)
        label = f"wrong masks, {label}"
        if sparse or compact:
            design = prlib.MaskDesign.from_families(other, design.families)
        else:
            design = prlib.MaskDesign(other, A, lean=design.lean)
    return Case(
        x, design, b, noise_var, label, slip < 0.05 or (slip < 0.1 and K > 1), distance(exact, b)
    )


def rounded(case: Case, seed: int) -> Case:
    rng = np.random.default_rng([seed, 2])
    down = rng.random() < 0.4 and not case.noise_var  # with noise it would be a background
    record, step = rounding(case.b, rng, down)
    b = record(case.b)
    label = f"{case.label}, rounded{' down' * down} to {step / np.abs(case.b).max():.1g}"
    noise = case.noise + distance(case.b, b)
    return replace(case, b=b, noise_var=case.noise_var + step**2 / 12, label=label, noise=noise)


def distance(intensities: np.ndarray, b: np.ndarray) -> float:
    return float(np.linalg.norm((intensities - b) / b.max()) / np.linalg.norm(b / b.max()))


def belong_to(x: np.ndarray, case: Case, within: float) -> bool:
    """Whether b holds the intensities of a signal near x, up to rounding or the added noise."""
    other = prlib.reconstruct(case.b, case.design).x  # only a candidate: measure is the judge
    allowed = min(max(3 * case.noise, 1e-10), 0.01)
    fits = distance(prlib.measure(other, case.design), case.b) <= allowed
    return fits and prlib.relative_error(x, other) <= within


def bound(case: Case) -> float:
    return prlib.cramer_rao_bound(case.x, case.design, case.noise_var)


def outcome(case: Case, result: prlib.Result) -> str:
    error = prlib.relative_error(result.x, case.x)
    right, wrong = (0.1, 0.5) if case.noise_var else (1e-10, 1e-8)
    if not case.spoiled and result.ignored.any():
        return "false alarm"
    if result.status in SLIPS.values():
        right_one = result.status == "amplitudes" and case.label.startswith("amplitudes")
        return "slip named" if right_one else "wrong cause"
    if result.success and error > wrong:
        # A slip can turn the data into those of another signal. No method could notice that.
        excused = case.spoiled and belong_to(result.x, case, wrong)
        return "another signal" if excused else "false success"
    if result.success:
        return "recovered"
    if error < right:
        # A solver can land near the truth by luck, when the data could not have shown that it did.
        return "lucky but unsure" if bound(case) > 0.1 else "false failure"
    # Section 4 promises less, but reconstruct should recover whatever a connected graph fixes.
    promising = case.design.spectral_gap > 0 or ", compact," in case.label
    expected = promising and not (hasattr(result, "phases") or case.spoiled)
    expected = expected and result.status != "inaccurate"  # then reconstruct did recover it
    return "missed" if expected and bound(case) < 0.05 else "failure reported"


def run(
    name: str, case: Case | detectors.Case, solver: Callable, judge: Callable, note: str
) -> Row:
    try:
        with warnings.catch_warnings(action="error"):
            result = solver(case.b, case.design)
    except Exception as error:
        return name, "crash", 0.0, f"{note}: {error!r}"
    note += f", error {prlib.relative_error(result.x, case.x):.1g}: {result.message[:40]}"
    kind = "hang" if result.seconds > HANG_SECONDS else judge(case, result)
    return name, kind, result.seconds, note


def check_bound(case: Case, result: prlib.Result) -> str:
    """The bound gets the true norm of whatever moved b, even if that was a slip."""
    noise_norm = float(scipy.linalg.norm((case.b - prlib.measure(case.x, case.design)).ravel()))
    proved = prlib.error_bound(result.x, case.b, case.design, noise_norm=noise_norm)
    if proved < prlib.relative_error(result.x, case.x):
        return "broken"
    return "holds" if proved < np.inf else "proves nothing"


@progress.shown(None)  # the workers' progress lines would bury the list of faults
def run_case(seed: int) -> list[Row]:
    rows = []
    for sparse in (False, True) if seed % SPARSE_EVERY == 0 else (False,):
        case = draw_case(seed, sparse)
        for solver in (prlib.reconstruct, prlib.polarization):
            name = solver.__name__ + ", sparse" * sparse
            rows.append(run(name, case, solver, outcome, f"seed {seed}: {case.label}"))
        if seed % SPARSE_EVERY == 0:
            case = rounded(case, seed)
            note = f"seed {seed}: {case.label}"
            rows.append(run("reconstruct, rounded", case, prlib.reconstruct, outcome, note))
    if seed % DETECTOR_EVERY == 0:
        for name, solver, each in detectors.trials(seed):
            rows.append(run(name, each, solver, detectors.outcome, f"seed {seed}: {each.label}"))
    if seed % SPARSE_EVERY == 1:
        case = draw_case(seed, compact=True)
        note = f"seed {seed}: {case.label}"
        for solver in (prlib.reconstruct, prlib.eigenvector_recovery):
            rows.append(run(f"{solver.__name__}, compact", case, solver, outcome, note))
        rows.append(run("error_bound, compact", case, prlib.reconstruct, check_bound, note))
    if seed % DETECTOR_EVERY == 2:
        each = detectors.draw_case(seed, compact=True)
        note = f"seed {seed}: {each.label}"
        rows.append(
            run("reconstruct, faults, compact", each, prlib.reconstruct, detectors.outcome, note)
        )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=5_000)
    parser.add_argument("--first", type=int, default=6_000_000)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    slowest = (0.0, "")
    with ProcessPoolExecutor(args.jobs, initializer=threadpool_limits, initargs=(1,)) as pool:
        for rows in pool.map(run_case, range(args.first, args.first + args.cases), chunksize=10):
            for solver, kind, seconds, note in rows:
                counts[solver, kind] += 1
                slowest = max(slowest, (seconds, note))
                if kind in (*FAULTS, "missed"):
                    print(f"{solver}: {kind}: {note}", flush=True)
    for (solver, kind), count in sorted(counts.items()):
        print(f"{solver:>28}  {kind:<18}{count:>6}")
    print(f"slowest solve: {slowest[0]:.1f} s ({slowest[1]})")


if __name__ == "__main__":
    main()
