"""One trial of Section 4's experiment: a signal, its masks, its noisy data, and a solve.

A solver gets one of five ensembles of masks. "same" is the whole design, and "vertex" its K vertex
masks. "random" adds Gaussian masks to those, up to the design's number; "eight" does so up to 8.
"compact" is a design of its own, with the 8 masks of `compact_design`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._core.arrays import Array
from .._core.result import Result
from ..extensions.designs.compact import compact_design
from ..extensions.designs.redraw import random_design
from ..paper.design import MaskDesign
from ..paper.masks import gaussian_masks
from ..paper.measurement import measure
from ..solvers import SOLVERS

# A resumed sweep must solve as its first rows did, so these cannot change.
_PHASELIFT = {"solver": "first-order", "iterations": 500}  # one solver, so that times compare
_REWEIGHTING_ROUNDS = 6  # what the vertex masks alone need


@dataclass(frozen=True)
class Trial:
    """Everything random follows from (seed, M, number), so no order of work can change it."""

    M: int
    number: int
    K: int = 3
    c: float = 1.0
    min_gap: float = 0.15
    seed: int = 0

    def _rng(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.M, self.number, stream])

    @cached_property
    def x(self) -> Array:
        return self._rng(0).standard_normal(self.M)

    @cached_property
    def design(self) -> MaskDesign:
        return random_design(self.M, self.K, self.c, min_gap=self.min_gap, rng=self._rng(1))

    def masks(self, ensemble: str) -> MaskDesign | Array:
        if ensemble == "same":
            return self.design
        if ensemble == "compact":
            return compact_design(self.M, rng=self._rng(4))
        count = {"vertex": self.K, "random": self.design.n_masks, "eight": max(8, self.K)}
        extra = gaussian_masks(self.M, count[ensemble], rng=self._rng(2))[self.K :]
        return np.concatenate([self.design.vertex_masks, extra])

    def data(self, ensemble: str, noise_var: float) -> tuple[Array, MaskDesign | Array]:
        """Intensities and masks. A mask that two ensembles share gets the same noise in both."""
        masks = self.masks(ensemble)
        return measure(self.x, masks, noise_var=noise_var, rng=self._rng(3)), masks

    def solve(self, method: str, ensemble: str, noise_var: float) -> tuple[Result, int]:
        """The result, and the number of masks that it used."""
        b, masks = self.data(ensemble, noise_var)
        keywords = SOLVERS[method].keywords(noise_var=noise_var)
        if method == "phaselift":
            keywords |= _PHASELIFT | {"reweight": _REWEIGHTING_ROUNDS * (ensemble == "vertex")}
        return SOLVERS[method].function(b, masks, **keywords), len(b)
