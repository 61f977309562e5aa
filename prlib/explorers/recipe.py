"""One run of the whole pipeline from the dashboard's settings, and the Python that repeats it."""

import math
from dataclasses import dataclass, field
from typing import Any

from .._checks import Array
from ..baselines.lifting import phaselift
from ..baselines.projections import gerchberg_saxton
from ..baselines.wirtinger import wirtinger_flow
from ..design.certificate import certified_design
from ..design.mask_design import MaskDesign
from ..design.modulations import random_modulations
from ..design.vertex_masks import gaussian_masks, vandermonde_masks
from ..measurement import measure
from ..recovery.reconstruction import reconstruct
from ..recovery.section4 import polarization
from ..result import Result
from ..signals import fit_signal, sample_signal
from ..signals.files import load_with_rate

PICTURES = ("specimen", "camera", "cell", "text")
OWN_FILE = "your file"
SIGNALS = ("random", "tone", "box", "chirp", *PICTURES, OWN_FILE)
MASKS = ("Gaussian", "Vandermonde", "certified")

# For each method: the intensities it can redraw at once, and the most we let it start on.
LIMITS = {
    "polarization": (400_000, 20_000_000),
    "reconstruct": (400_000, 20_000_000),
    "wirtinger_flow": (20_000, 2_000_000),
    "gerchberg_saxton": (20_000, 500_000),
    "phaselift": (0, 200_000),
}
_BASELINES: dict[str, Any] = {f.__name__: f for f in (wirtinger_flow, gerchberg_saxton, phaselift)}


class Unworkable(Exception):
    """The settings cannot run, for a reason that the user can mend."""


@dataclass
class Recipe:
    """Each step does its work, and writes down the line that does the same."""

    seed: int
    lines: list[str] = field(default_factory=lambda: ["import prlib", "from prlib import signals"])
    remark: str = ""
    sample_rate: int | None = None

    def signal(self, name: str, M: int, path: str, options: str) -> Array:
        if name != OWN_FILE:
            shape = (math.isqrt(M),) * 2 if name in PICTURES else M
            self.lines += [f"x = signals.sample_signal({name!r}, {shape}, rng={self._rng(0)})"]
            return sample_signal(name, shape, rng=self._rng(0))
        if not path:
            raise Unworkable("Upload a file, or type its path.")
        try:
            keywords = _keywords(options)
            whole, self.sample_rate = load_with_rate(path, **keywords)
        except (ValueError, TypeError, OSError, RuntimeError) as error:
            raise Unworkable(f"The file was not read. {error}") from None
        given = "".join(f", {key}={value!r}" for key, value in keywords.items())
        self.lines += [f"x, _ = signals.fit_signal(prlib.load_signal({path!r}{given}), {M})"]
        x, self.remark = fit_signal(whole, M)
        return x

    def design(self, kind: str, shape: tuple[int, ...], K: int, c: float) -> MaskDesign:
        if kind != "Gaussian" and len(shape) == 2:
            raise Unworkable(f"{kind.title()} masks are for 1-D signals: choose Gaussian ones.")
        if kind == "certified":
            if K < 3 or shape[0] < 4:
                raise Unworkable("The certificate needs K ≥ 3 and M ≥ 4.")
            self.lines += [f"design = prlib.certified_design(len(x), {K}, rng={self._rng(2)})"]
            return certified_design(shape[0], K, rng=self._rng(2))
        if kind == "Gaussian":
            self.lines += [f"D = prlib.gaussian_masks(x.shape, {K}, rng={self._rng(1)})"]
            D = gaussian_masks(shape, K, rng=self._rng(1))
        else:
            self.lines += [f"D = prlib.vandermonde_masks(len(x), {K})"]
            D = vandermonde_masks(shape[0], K)
        draw = f"prlib.random_modulations(x.shape, {c}, rng={self._rng(2)})"
        self.lines += [f"design = prlib.MaskDesign(D, {draw})"]
        return MaskDesign(D, random_modulations(shape, c, rng=self._rng(2)))

    def write_solve(self, method: str, noise_var: float, alpha: float, tau: float) -> None:
        given = "".join(f", {k}={v}" for k, v in _options(method, noise_var, alpha, tau).items())
        self.lines += [
            f"b = prlib.measure(x, design, noise_var={noise_var}, rng={self._rng(3)})",
            f"result = prlib.{method}(b, design{given})",
            "print(prlib.relative_error(result.x, x))",
        ]

    def solve(
        self, x: Array, design: MaskDesign, method: str, noise_var: float, alpha: float, tau: float
    ) -> Result:
        solver = ({"polarization": polarization, "reconstruct": reconstruct} | _BASELINES)[method]
        b = measure(x, design, noise_var=noise_var, rng=self._rng(3))
        return solver(b, design, **_options(method, noise_var, alpha, tau))

    def _rng(self, stream: int) -> list[int]:
        return [self.seed, stream]


def _options(method: str, noise_var: float, alpha: float, tau: float) -> dict[str, Any]:
    if method in _BASELINES:
        return {"noise_var": noise_var}
    return {"alpha": alpha, "tau": tau} if method == "polarization" else {}


def _keywords(options: str) -> dict[str, Any]:
    """Read 'column=2; decimal=","' as keywords for load_signal."""
    keywords: dict[str, Any] = {}
    for option in filter(str.strip, options.split(";")):
        key, _, value = (part.strip() for part in option.partition("="))
        if key not in ("column", "variable", "page", "decimal", "skip") or not value:
            raise ValueError(f"The option {option.strip()!r} should look like column=1.")
        keywords[key] = int(value) if value.isdecimal() else value.strip("\"'")
    return keywords
