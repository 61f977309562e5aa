"""The stress test's cases of faulty data: one fault each, on a well-connected design."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import prlib
from prlib import signals

from .faults import FAULTS, SLIPS, amplitudes, log_uniform, rounding, unequal_exposure

LARGEST_FOR_BASELINE = 30_000  # intensities


class Case(NamedTuple):
    x: np.ndarray
    design: prlib.MaskDesign
    clean: np.ndarray
    b: np.ndarray
    fault: Callable | None
    noisy: bool
    label: str


def draw_case(seed: int, compact: bool = False) -> Case:
    rng = np.random.default_rng([seed, 1])
    M = int(log_uniform(rng, 32, 513))
    side = int(np.sqrt(M))
    shape = [(M,), (side, side), (side - 1, side + 2)][rng.integers(3)]
    if rng.random() < 0.5:
        design = prlib.sparse_design(shape, n_masks=int(log_uniform(rng, 20, 60)), rng=rng)
    else:
        design = prlib.random_design(shape, int(rng.integers(2, 5)), 1.5, rng=rng)
    plates = str(rng.choice(["Gaussian", "phase", "absorbing"]))
    if compact:
        design, plates = prlib.compact_design(shape, rng=rng), "compact"
    elif plates != "Gaussian":  # absorbing plates put most of the light into the lowest frequencies
        draws = rng.random(design.vertex_masks.shape)
        masks = np.exp(2j * np.pi * draws) if plates == "phase" else draws
        design = prlib.MaskDesign.from_families(masks, design.families)
    kind = str(rng.choice(signals.SIGNAL_NAMES))
    x = signals.sample_signal(kind, shape, rng=rng) * log_uniform(rng, 1e-20, 1e20)
    exact = prlib.measure(x, design)
    noise = str(rng.choice(["no", "Gaussian", "photon"]))
    level = log_uniform(rng, 1e-4, 0.5)  # of the mean intensity
    options = {"Gaussian": {"noise_var": (level * exact.mean()) ** 2}, "no": {}}
    options["photon"] = {"photons": exact.size / level**2}
    clean = prlib.measure(x, design, rng=rng, **options[noise])
    fault = FAULTS[seed % len(FAULTS)]
    label = f"{fault.__name__}, {kind}, {plates} masks, {design}, {noise} noise"
    label += f" {level:.1g}" * (noise != "no")
    return Case(x, design, clean, fault(clean, rng), fault, noise != "no", label)


def rounded(case: Case, seed: int) -> Case:
    """The camera's range suits the clean data, or their square roots if it records amplitudes."""
    record_clean, _ = rounding(case.clean, np.random.default_rng([seed, 2]))
    record_roots, _ = rounding(case.b, np.random.default_rng([seed, 2]))
    record = record_roots if case.fault is amplitudes else record_clean
    return case._replace(clean=record_clean(case.clean), b=record(case.b), noisy=True)


def trials(seed: int) -> list[tuple[str, Callable, Case]]:
    """What to run for this seed, under which name. The first is a control, without the fault."""
    case = draw_case(seed)
    solvers = [prlib.reconstruct]
    solvers += [prlib.polarization] * (not np.ma.is_masked(case.b))
    solvers += [prlib.wirtinger_flow] * (case.b.size <= LARGEST_FOR_BASELINE)
    control = ("reconstruct, no fault", prlib.reconstruct, case._replace(b=case.clean, fault=None))
    return [
        control,
        *((f"{solver.__name__}, faults", solver, case) for solver in solvers),
        ("reconstruct, faults, rounded", prlib.reconstruct, rounded(case, seed)),
    ]


def outcome(case: Case, result: prlib.Result) -> str:
    if result.status in SLIPS.values():
        return "slip named" if result.status is SLIPS.get(case.fault) else "wrong cause"
    if case.fault is None and (result.ignored.any() or result.status == "bad_data"):
        return "false alarm"
    if not result.success:
        return "failure reported"
    wrong = 0.5 if case.noisy else 1e-5  # the baselines stop short of rounding error
    if type(result) is prlib.Result:  # reconstruct must come close to its error without the fault
        unspoiled = prlib.relative_error(prlib.reconstruct(case.clean, case.design).x, case.x)
        wrong = np.clip(5 * unspoiled, 0.05, 0.5) if case.noisy else 1e-8
    error = prlib.relative_error(result.x, case.x)
    if error <= wrong:
        return "recovered"
    if case.fault is unequal_exposure:
        # If a few spectra differ from the rest, no method can tell which have the right scale.
        seen, meant = (np.abs(b).reshape(len(b), -1).sum(axis=1) for b in (case.b, case.clean))
        if prlib.relative_error(result.x, np.sqrt(np.median(seen / meant)) * case.x) <= wrong:
            return "scale of the rest"
    # A success may say that a small systematic error remains. It must then be small.
    return "warned" if "systematic" in result.message and error < 0.02 else "false success"
