"""One trial of Section 4's experiment: a signal, its masks, its noisy data, and the contestants."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array
from ..baselines.lifting import phaselift
from ..baselines.wirtinger import wirtinger_flow
from ..design.mask_design import MaskDesign
from ..design.random import random_design
from ..design.vertex_masks import gaussian_masks
from ..measurement import measure
from ..recovery.reconstruction import reconstruct
from ..recovery.section4 import polarization
from ..result import Result

# Each method, and the ensembles of masks that it is given. "same" is the whole design, "vertex"
# its K vertex masks, "random" those with Gaussian masks up to the design's number, and "eight"
# the first eight of these.
CONTESTANTS = {
    "polarization": ("same",),
    "reconstruct": ("same",),
    "phaselift": ("vertex", "same", "random"),
    "wirtinger_flow": ("same", "eight"),
}
PHASELIFT_ITERATIONS = 500
REWEIGHTING_ROUNDS = 6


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

    def data(self, ensemble: str, noise_var: float) -> tuple[Array, MaskDesign | Array]:
        """Intensities and masks. A mask that two ensembles share gets the same noise in both."""
        masks: MaskDesign | Array = self.design
        if ensemble != "same":
            count = {"vertex": self.K, "random": self.design.n_masks, "eight": max(8, self.K)}
            extra = gaussian_masks(self.M, count[ensemble], rng=self._rng(2))[self.K :]
            masks = np.concatenate([self.design.vertex_masks, extra])
        return measure(self.x, masks, noise_var=noise_var, rng=self._rng(3)), masks

    def solve(self, method: str, ensemble: str, noise_var: float) -> tuple[Result, int]:
        """The result, and the number of masks that it used."""
        b, masks = self.data(ensemble, noise_var)
        result: Result
        if method == "phaselift":
            result = phaselift(
                b,
                masks,
                noise_var=noise_var,
                reweight=REWEIGHTING_ROUNDS if ensemble == "vertex" else 0,
                solver="first-order",  # one solver at every size, so that times compare
                iterations=PHASELIFT_ITERATIONS,
            )
        elif method == "wirtinger_flow":
            result = wirtinger_flow(b, masks, noise_var=noise_var)
        else:
            result = (polarization if method == "polarization" else reconstruct)(b, self.design)
        return result, len(b)
