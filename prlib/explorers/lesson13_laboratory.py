"""Lesson 13: a detector to damage, and the picture before and after the repair."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Rectangle

import prlib

from .._core.arrays import Array
from ..extensions.fitting.best_fit import first_fit
from ..extensions.fitting.objective import Objective
from ..figures.drawings import draw_image, note
from ..figures.style import MODULATION, REMOVED
from ..signals import sample_image
from ._mechanism import Control, Layout, Panels, Pointing, explorer
from .shared import Draws, counted, numbers_in

SIDE = 48
FAULTS = ("stuck", "dead", "hot", "double gain", "cosmic ray")
Spot = tuple[int, int]


@cache
def bench() -> tuple[Array, prlib.MaskDesign]:
    """The photograph, and a design of 20 masks."""
    x = sample_image("camera", (SIDE, SIDE))
    return x, prlib.sparse_design(x.shape, n_masks=20, rng=0)


def spots_in(text: str) -> tuple[list[Spot], str]:
    """The pairs (row, column) that a student typed, and a complaint about anything else."""
    numbers, complaint = numbers_in(text, "(12, 30) (33, 9)")
    pairs = list(zip(numbers[::2], numbers[1::2], strict=False))
    spots = [pair for pair in pairs if min(pair) >= 0 and max(pair) < SIDE]
    if not complaint and 2 * len(spots) < len(numbers):
        complaint = f"Each spot needs a row and a column from 0 to {SIDE - 1}. Others are ignored."
    return spots, complaint


def covered(spots: list[Spot], width: int) -> Array:
    """True in a square of this odd width around each spot."""
    rows, columns = np.indices((SIDE, SIDE))
    inside = np.zeros((SIDE, SIDE), bool)
    for row, column in spots:
        inside |= np.maximum(abs(rows - row), abs(columns - column)) <= width // 2
    return inside


def damaged(b: Array, where: Array, fault: str) -> Array:
    """What the detector records if its pixels have this fault. A cosmic ray hits one exposure."""
    first_exposure = (np.arange(len(b)) == 0)[:, None, None]
    recorded = {
        "stuck": b.max(),
        "dead": 0,
        "hot": b + 10 * b.mean(),
        "double gain": 2 * b,
        "cosmic ray": b + 100 * b.mean() * first_exposure,
    }
    return np.where(where, recorded[fault], b)


def _damage_or_mend(z: complex, values: dict[str, Any]) -> dict[str, Any]:
    row, column = round(z.imag), round(z.real)
    if not (0 <= row < SIDE and 0 <= column < SIDE):
        return {}
    spots = spots_in(values["spots"])[0]
    others = [spot for spot in spots if not covered([spot], values["width"])[row, column]]
    spots = others if others != spots else [*spots, (row, column)]
    return {"spots": " ".join(map(str, spots))}


@explorer(
    Layout(1, 1, 1, 1, height=280, slow=True, pointing=Pointing("click", _damage_or_mend)),
    fault=Control("Fault", FAULTS),
    width=Control("Width of a spot", (1, 3, 5, 9, 15, 21)),
    spots=Control("Spots (row, column)"),
    dose=Control("Dose", (1e3, 1e4, 1e5, 1e6)),
)
def detector(
    panels: Panels,
    fault: str = "stuck",
    width: int = 3,
    spots: str = "(12, 30) (33, 9)",
    dose: float = 1e4,
    seed: int = 0,
) -> str:
    """A detector with damaged spots, the pixels that were left out, and two recovered photographs.

    The paper's detector is perfect. Here, one fit trusts every pixel, and `reconstruct` does not.
    """
    x, design = bench()
    places, complaint = spots_in(spots)
    where = covered(places, width)
    clean = prlib.measure(x, design, photons=dose * x.size, rng=Draws(seed).rng("noise"))
    b = damaged(clean, where, fault)
    objective = Objective(b, design)
    trusting, result = objective.signal(first_fit(objective)), prlib.reconstruct(b, design)

    text = f"the first of {len(b)} exposures"
    ax = draw_image(panels[0], "Click to damage or mend", b[0], like=clean[0] / 2, text=text)
    for row, column in places:
        corner = (column - width / 2, row - width / 2)
        ax.add_patch(Rectangle(corner, width, width, fill=False, color=REMOVED, linewidth=1.5))
    left_out = result.ignored.any(axis=0).astype(int) + result.ignored.all(axis=0)
    ax = panels[1].bare("What was left out", (-0.5, SIDE - 0.5), (SIDE - 0.5, -0.5))
    ax.imshow(left_out, cmap=ListedColormap(["0.93", MODULATION, REMOVED]), vmin=0, vmax=2)
    note(ax, counted(result.ignored.sum(), "intensity", "intensities"))
    estimates = {"Before the repair": trusting, "After the repair": result.x}
    for panel, (title, estimate) in zip(panels[2:], estimates.items(), strict=True):
        error = f"relative error {prlib.relative_error(estimate, x):.2g}"
        title = title if result.success or estimate is trusting else "Reported as a failure"
        draw_image(panel, title, estimate, like=x, text=error)

    damage = f"You have damaged {where.sum()} of the {where.size:,} pixels."
    verdict = "a success" if result.success else "a failure: it cannot trust these data"
    return complaint or f"{damage} reconstruct reports {verdict}."
