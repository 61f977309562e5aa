"""The playground's dashboard: every choice in the pipeline, and the user's own files."""

import html
import itertools
import math
import re
import shutil
import textwrap
from functools import partial
from pathlib import Path
from typing import IO, Any

import ipywidgets as widgets
import numpy as np
from IPython.display import Audio

import prlib

from ..._core.checks import as_path
from ..._core.files import new_file
from ..._core.progress import time_limit
from ...figures.canvas import SUFFIXES
from ...figures.drawings import notice
from ...figures.style import REMOVED
from ...signals.limits import MOST_BYTES
from ...solvers import SOLVERS
from .._mechanism import Control, Explorer, Layout, Panels, Progress, explorer
from .._mechanism.reruns import answering_a_control
from .._mechanism.upload import Upload
from ..shared import ALPHAS, DENSITIES, NOISES, Draws, capped, counted, outcome, signal_to_noise
from .drawing import draw_estimate, draw_graph, draw_original, drawable
from .recipe import (
    INGREDIENTS,
    MASKS,
    OWN_FILE,
    SEARCHED,
    SIGNALS,
    SPARSE,
    Recipe,
    TooLarge,
    Unreadable,
    Unworkable,
)

LENGTHS = (16, 32, 64, 128, 256, 512, 1024, 4096, 16384)
_QUICK_SEARCH = 4096  # up to this M, a certified sparse design is found in about a second
_PATIENCE = 1.5  # seconds: a solve that a control began, and that takes longer, waits for Run
_ROWS = {
    "Experiment": ("M", "K", "c", "noise_var"),
    "Method": ("method", "masks", "alpha", "tau"),
    "Input": ("signal", "path", "options", "upload"),
}
_SCRIPT = """\
# The settings of {}. To bring it back, run `%run {}` in a cell,
# with `dashboard` on the next line.
from prlib import explorers

dashboard = explorers.playground(
{})
dashboard.run()
"""


class Dashboard(Explorer):
    """The Explorer that `playground` returns. It also keeps what it computed.

    Attributes
    ----------
    code : str
        Python that reproduces the present state.
    result : Result or None
        None while the work waits behind the Run button, or cannot be done.
    """

    code: str
    result: prlib.Result | None

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._listing = widgets.HTML()
        self._status = widgets.Label()
        self._players = [widgets.Audio(format="wav", autoplay=False, loop=False) for _ in range(2)]
        before, after = self._players
        self._sound = widgets.HBox([widgets.Label("before"), before, widgets.Label("after"), after])
        super().__init__(*arguments, **keywords)
        self._upload = Upload(MOST_BYTES, self._uploaded, self._upload_failed)
        self._saving = widgets.HBox(layout={"margin": "0 0 0 auto"})
        for suffix in SUFFIXES:
            self.add_button(f"Save {suffix[1:].upper()}", partial(self._save, suffix), self._saving)
        self.toolbar.children += (self._status, self._saving)
        self._lay_out()

    def _lay_out(self) -> None:
        """A row of controls under each heading; then the buttons, the picture and its code."""
        grid, screen = self.page.children
        named = self.controls | {"upload": self._upload}
        rows = []
        for heading, names in _ROWS.items():
            rows += [widgets.Label(heading).add_class("prlib-heading"), *map(named.get, names)]
        grid.children = [*rows, self.toolbar]
        grid.add_class("prlib-headed")
        code = widgets.Accordion([self._listing], titles=["Python that reproduces this picture"])
        self.page.children = (grid, screen, self._sound, code)

    def load(self, path: str | Path) -> None:
        """Recover a file of your own, at the largest size that stays quick."""
        path = as_path(path, "path")
        for_another_file = self.values["options"] and self._path not in ("", str(path))
        self.set(path=path, signal=OWN_FILE, M=LENGTHS[-1], masks="Gaussian", method="reconstruct")
        if self._obstacle is Unreadable and for_another_file:
            self.set(options="")
        density, start = self.controls["c"], self.values["c"]
        while self._obstacle is TooLarge and density.index > 0:
            density.index -= 1  # fewer shifts, so that none of the signal need be cut
        if self.result is None and self._obstacle is None:
            self.run()
        if density.value != start:
            self._status.value += f". For a file this long, c was lowered to {density.value:g}."

    def on_change(self, change: Any) -> None:
        if change.owner is self.controls["path"] and change.new:
            self.load(change.new)
        elif change.owner is self.controls["options"]:
            self.run()
        else:
            super().on_change(change)

    def on_drawn(self, returned: Recipe) -> str:
        method, result = self.values["method"], returned.result
        for name in ("alpha", "tau"):
            self.controls[name].disabled = name not in SOLVERS[method].settings
        self.controls["c"].disabled = self.values["masks"] in SEARCHED
        self.controls["K"].disabled = self.values["masks"] in SPARSE
        self.result, self._obstacle, self._path = result, returned.obstacle, self.values["path"]
        self.code = "\n".join(returned.lines)
        listing = html.escape(self.code)
        self._listing.value = f'<pre style="line-height: 1.25; margin: 0">{listing}</pre>'
        self._status.value = f"{method} took {result.seconds:.2g} s" if result else ""
        self._sound.layout.display = None if result and returned.sample_rate else "none"
        if result and returned.sample_rate:
            x = returned.variables["x"]
            for player, sound in zip(self._players, (x, result.x), strict=True):
                samples = np.clip(prlib.align_phase(sound, x).real, -1, 1)
                player.value = Audio(samples, rate=returned.sample_rate, normalize=False).data
        return f"{returned.reading} {returned.remark}".strip()

    def on_failure(self) -> None:
        self.result, self._status.value = None, ""

    def _uploaded(self, name: str, content: IO[bytes]) -> None:
        """An upload becomes a file, so that the code shown can read it again."""
        Path("uploads").mkdir(exist_ok=True)
        path = _unused(Path("uploads", re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)[-100:]))
        with new_file(path) as file:
            shutil.copyfileobj(content, file)
        self.set(options="", signal=OWN_FILE, path="")
        self.load(path)

    def _upload_failed(self, sentence: str) -> None:
        self._status.value = sentence

    def _save(self, suffix: str) -> None:
        """Write the figure, and beside it the Python that brings this state back."""
        if self.result is None:
            self._status.value = "Nothing was saved, since these settings have no result yet."
            return
        figure = _unused(Path("playground" + suffix), also=".py")
        script = figure.with_suffix(".py")
        settings = "".join(f"    {name}={value!r},\n" for name, value in self.values.items())
        try:
            self.picture.save(figure)
            script.write_text(_SCRIPT.format(figure, script, settings), encoding="utf-8")
            self._status.value = f"Saved {figure}, and its settings in {script}"
        except OSError as error:
            self._status.value = f"Could not save {figure}: {error.strerror}"


@explorer(
    Layout(1.3, 1.15, 1, height=340, slow=True, button="Run", kind=Dashboard),
    M=LENGTHS,
    K=range(1, 7),
    c=DENSITIES,
    noise_var=NOISES,
    alpha=ALPHAS,
    tau=(0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8),
    masks=Control("Kind of masks", MASKS),
    method=Control("Method", list(SOLVERS)),
    signal=Control("Signal", SIGNALS),
    path=Control("File"),
    options=Control("File options"),
)
def playground(
    panels: Panels,
    M: int = 128,
    K: int = 3,
    c: float = 1.5,
    noise_var: float = 0.1,
    alpha: float = 0.99,
    tau: float = 0.1,
    masks: str = "Gaussian",
    method: str = "polarization",
    signal: str = "chirp",
    path: str = "",
    options: str = "",
    seed: int = 0,
    progress: Progress = None,
) -> Recipe:
    """A signal, its estimate, its errors, and the graph with its pruned vertices.

    Section 4's whole experiment, with every choice open.

    `signal="your file"` reads `path`, and `options` holds keywords for `load_signal`.
    """
    recipe = Recipe(Draws(seed, INGREDIENTS))
    try:
        x = recipe.signal(signal, M, path, options)
        draw_original(panels[0], x)
        if masks == "sparse, certified" and x.size > _QUICK_SEARCH and progress is None:
            return _waiting(panels, recipe, f"M = {x.size}, with a design to search for")
        design = recipe.design(masks, K, c)
        recipe.write_solve(method, noise_var, alpha, tau)
        rings = f"K = {design.K} and " if masks in SPARSE else ""  # the slider does not show it
        summary = f"M = {design.M}, with {rings}{counted(design.n_masks, 'mask')}"
        work, solver = design.n_masks * design.M, SOLVERS[method]
        if work > solver.most:
            sliders = "M" if masks in SPARSE else "M, K or c"
            raise TooLarge(
                f"{summary}: {work:,} intensities, and here {method} takes at most {solver.most:,}."
                f" Lower {sliders}, or run the code below in a cell."
            )
    except Unworkable as reason:
        why = textwrap.fill(drawable(str(reason)), 30, max_lines=8, placeholder=" …")
        notice(panels[1].bare("Nothing was run", (0, 1), (0, 1)), why, REMOVED)
        recipe.reading, recipe.obstacle = str(reason), type(reason)
        return recipe
    if work > solver.quick and progress is None:
        return _waiting(panels, recipe, summary)

    report = progress or (lambda fraction: None)
    # Even a small problem can be slow, if it is badly conditioned. A program gets its result.
    hurried = progress is None and answering_a_control()
    try:
        with time_limit(_PATIENCE if hurried else math.inf):
            report(0.2)
            result = recipe.solve()
            report(0.7)
            probes = None if design.M <= 64 else 4
            bound = prlib.cramer_rao_bound(x, design, noise_var, probes=probes)
    except TimeoutError:
        recipe.result = None
        return _waiting(panels, recipe, summary)
    draw_estimate(panels, x, result.x, bound, solver.colour)
    draw_graph(panels[2], design, result)
    summary += (
        f". The relative error is {prlib.relative_error(result.x, x):.2g}, and the Cramér-Rao "
        f"bound is {bound:.2g}"
    )
    full = "" if masks in SEARCHED else capped(design.M, c)
    ratio = signal_to_noise(float(prlib.measure(x, design).mean()), noise_var)
    recipe.reading = f"{summary}. {ratio} {outcome(result)}{full}"
    return recipe


def _waiting(panels: Panels, recipe: Recipe, summary: str) -> Recipe:
    notice(panels[1].bare("", (0, 1), (0, 1)), "press “Run”")
    recipe.reading = f"{summary}. This may take some seconds, so it waits for the Run button."
    return recipe


def _unused(path: Path, also: str | None = None) -> Path:
    """The path or a numbered sister, free with the suffix `also` too: nothing is overwritten."""
    sisters = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(2))
    free = (each for each in itertools.chain([path], sisters) if not each.exists())
    return next(each for each in free if not (also and each.with_suffix(also).exists()))
