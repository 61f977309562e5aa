"""One run of the whole pipeline, as a short Python program that is both shown and run."""

import math
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

import prlib

from ..._core.arrays import Array
from ...signals import fit_signal
from ...signals.formats import kind_of
from ...signals.sounds import sample_rate
from ...solvers import SOLVERS
from ..shared import Draws

PICTURES = ("specimen", "camera", "cell", "text")
OWN_FILE = "your file"
SIGNALS = ("random", "tone", "box", "chirp", *PICTURES, OWN_FILE)
SPARSE = {"sparse, certified": "", "sparse, 20 masks": "n_masks=20, "}  # and their keywords
MASKS = ("Gaussian", "Vandermonde", "certified", *SPARSE)
SEARCHED = MASKS[2:]  # a search chooses their shifts, so c does not apply
INGREDIENTS = ("signal", "masks", "shifts", "noise")  # the order of the streams in the code shown


class Unworkable(Exception):
    """The settings cannot run, for a reason that the user can mend."""


class Unreadable(Unworkable):
    """The user's file cannot be read, at least with these options."""


class TooLarge(Unworkable):
    """The work would take minutes."""


class Recipe:
    """Each step writes down a line and runs it, so the code shown is the code that ran.

    The lines hold only the values of sliders and menus. What the user types is never run.
    """

    def __init__(self, draws: Draws) -> None:
        self.draws = draws
        self.lines = ["import prlib", "from prlib import signals"]
        self.variables: dict[str, Any] = {"prlib": prlib, "signals": prlib.signals}
        self.reading = self.remark = ""
        self.sample_rate: int | None = None
        self.result: prlib.Result | None = None
        self.obstacle: type[Unworkable] | None = None

    def _assign(self, name: str, expression: str) -> Any:
        self.lines.append(f"{name} = {expression}")
        self.variables[name] = eval(expression, self.variables)
        return self.variables[name]

    def _search(self, expression: str) -> prlib.MaskDesign:
        self.lines.append(f"design = {expression}")
        self.variables["design"] = _searched(expression)
        return self.variables["design"]

    def _rng(self, ingredient: str) -> str:
        return f"rng={self.draws.stream(ingredient)}"

    def signal(self, name: str, M: int, path: str, options: str) -> Array:
        if name != OWN_FILE:
            shape = (math.isqrt(M),) * 2 if name in PICTURES else M
            rng = self._rng("signal")
            return self._assign("x", f"signals.sample_signal({name!r}, {shape}, {rng})")
        if not path:
            raise Unworkable("Upload a file, or type its path.")
        path = re.sub(r"""^\s*(["'])(.+)\1\s*$""", r"\2", path)  # "Copy as path" adds quotes
        try:
            keywords = _keywords(options)
            self.variables["x"], self.remark = fit_signal(prlib.load_signal(path, **keywords), M)
            if kind_of(file := Path(path).expanduser()) == "sound":
                self.sample_rate = sample_rate(file)
        except FileNotFoundError:
            where = "A path starts from the folder of this notebook"
            raise Unreadable(f"No such file was found: {path}. {where}.") from None
        except (ValueError, TypeError, OSError, RuntimeError) as error:
            raise Unreadable(f"The file was not read. {error}") from None
        given = "".join(f", {key}={value!r}" for key, value in keywords.items())
        self.lines.append(f"x, _ = signals.fit_signal(prlib.load_signal({path!r}{given}), {M})")
        return self.variables["x"]

    def design(self, kind: str, K: int, c: float) -> prlib.MaskDesign:
        x, shifts = self.variables["x"], self._rng("shifts")
        if kind in SPARSE:
            if x.size < 2:
                raise Unworkable("A sparse design needs M to be at least 2.")
            return self._search(f"prlib.sparse_design({x.shape}, {SPARSE[kind]}{shifts})")
        if kind != "Gaussian" and x.ndim == 2:
            raise Unworkable(
                f"{kind.title()} masks are for 1-D signals: choose Gaussian or sparse ones."
            )
        if kind == "certified":
            if K < 3 or len(x) < 4:
                raise Unworkable("The certificate needs K to be at least 3, and M at least 4.")
            return self._search(f"prlib.certified_design({len(x)}, {K}, {shifts})")
        if kind == "Gaussian":
            self._assign("D", f"prlib.gaussian_masks(x.shape, {K}, {self._rng('masks')})")
        else:
            self._assign("D", f"prlib.vandermonde_masks(len(x), {K})")
        A = f"prlib.random_modulations(x.shape, {c}, {shifts})"
        return self._assign("design", f"prlib.MaskDesign(D, {A})")

    def write_solve(self, method: str, noise_var: float, alpha: float, tau: float) -> None:
        """Write the last lines. They may be slow, so they wait for `solve`."""
        keywords = SOLVERS[method].keywords(noise_var=noise_var, alpha=alpha, tau=tau)
        given = "".join(f", {key}={value}" for key, value in keywords.items())
        self.lines += [
            f"b = prlib.measure(x, design, noise_var={noise_var}, {self._rng('noise')})",
            f"result = prlib.{method}(b, design{given})",
            "print(prlib.relative_error(result.x, x))",
        ]

    def solve(self) -> prlib.Result:
        exec("\n".join(self.lines[-3:-1]), self.variables)
        self.result = self.variables["result"]
        return self.variables["result"]


@lru_cache(maxsize=8)
def _searched(expression: str) -> prlib.MaskDesign:
    """A search can take seconds, so moving another slider must not repeat it."""
    return eval(expression, {"prlib": prlib})


def _keywords(options: str) -> dict[str, Any]:
    """Read 'column=2; decimal=","' as keywords for load_signal."""
    keywords: dict[str, Any] = {}
    for option in filter(str.strip, options.split(";")):
        key, _, value = (part.strip() for part in option.partition("="))
        if key not in ("column", "variable", "page", "decimal", "skip") or not value:
            raise ValueError(f"The option {option.strip()!r} should look like column=1.")
        keywords[key] = int(value) if value.isdecimal() else value.strip("\"'")
    return keywords
