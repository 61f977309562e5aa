"""The playground's dashboard: every choice in the pipeline, and the user's own files."""

import html
import io
import itertools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
import scipy.io.wavfile

from .._checks import Array, as_path
from ..figures import dashboard as drawing
from ..figures.canvas import SUFFIXES, Canvas, Panel
from ..figures.panels import notice
from ..figures.style import METHOD_COLOURS, REMOVED
from ..metrics import align_phase, relative_error
from ..recovery.cramer_rao import cramer_rao_bound
from ..result import Result
from ..signals.files import EXTENSIONS
from . import controls
from .explorer import Explorer
from .pruning import ALPHAS
from .recipe import LIMITS, MASKS, OWN_FILE, SIGNALS, Recipe, Unworkable
from .shared import capped, outcome

LENGTHS = (16, 32, 64, 128, 256, 512, 1024, 4096, 16384)


def playground(
    *,
    M: int = 128,
    K: int = 3,
    c: float = 1.5,
    noise_var: float = 0.1,
    alpha: float = 0.99,
    tau: float = 0.1,
    masks: str = "Gaussian",
    method: str = "polarization",
    signal: str = "chirp",
    path: str | Path = "",
    options: str = "",
    seed: int = 0,
) -> "Dashboard":
    """The whole pipeline. `signal="your file"` reads `path`, with load_signal's `options`."""
    return Dashboard(
        seed,
        M=controls.length(M, LENGTHS),
        K=controls.vertex_masks(K),
        c=controls.density(c),
        noise_var=controls.noise(noise_var),
        alpha=controls.slider("α, for Algorithm 1", ALPHAS, alpha),
        tau=controls.slider("τ, for Algorithm 2", (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8), tau),
        masks=controls.menu("masks", MASKS, masks),
        method=controls.menu("method", list(LIMITS), method),
        signal=controls.menu("signal", SIGNALS, signal),
        path=controls.text("path, of your file", str(as_path(path, "path")) if path != "" else ""),
        options=controls.text("options, as column=1", options),
    )


class Dashboard(Explorer):
    """An Explorer that also keeps what it computed.

    Attributes
    ----------
    code : str
        Python that reproduces the present state.
    result : Result or None
        None while the work waits behind the Run button, or cannot be done.
    """

    code: str
    result: Result | None

    def __init__(self, seed: int, **settings: widgets.ValueWidget) -> None:
        self._listing, self._status = widgets.HTML(), widgets.Label()
        self._players = [widgets.Audio(format="wav", autoplay=False, loop=False) for _ in range(2)]
        self._sound = widgets.HBox(
            [widgets.Label("before"), self._players[0], widgets.Label("after"), self._players[1]]
        )
        alt = "A signal, its estimate, the graph with its pruned vertices, and the error and bound."
        super().__init__(
            self._draw_state,
            Canvas(1.25, 1.1, 0.85, 0.85, height=250),
            alt,
            seed=seed,
            button="Run",
            **settings,
        )
        upload = widgets.FileUpload(accept=",".join(EXTENSIONS), layout={"width": "auto"})
        upload.observe(self._uploaded, names="value")
        self._row.children += (upload,)
        for suffix in SUFFIXES:
            self._add_button(f"Save {suffix[1:].upper()}", self._saver(suffix))
        self._row.children += (self._status,)
        self._box.children += (self._sound, self._listing)

    def load(self, path: str | Path) -> None:
        """Recover a file of your own, at the largest size that stays quick."""
        path = str(as_path(path, "path"))
        self.set(path=path, signal=OWN_FILE, M=LENGTHS[-1], masks="Gaussian", method="reconstruct")
        if self.result is None:
            self.run()

    def _moved(self, change: Any) -> None:
        if not self._paused and change.owner.value and change.owner is self._controls["path"]:
            self.load(change.owner.value)
        elif not self._paused and change.owner is self._controls["options"]:
            self.run()
        else:
            super()._moved(change)

    def _uploaded(self, change: Any) -> None:
        """An upload becomes a file, so that the code shown can read it again."""
        for file in change.new:
            name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", file["name"])[-100:]
            try:
                Path("uploads").mkdir(exist_ok=True)
                path = _unused(Path("uploads", name))
                path.write_bytes(file["content"])
            except OSError as error:
                self._status.value = f"The upload could not be stored: {error.strerror}"
            else:
                self.set(options="", signal=OWN_FILE, path="")
                self.load(path.as_posix())
            change.owner.value = ()  # so that the same file can be chosen again

    def _saver(self, suffix: str) -> Callable[[], None]:
        def save() -> None:
            path = _unused(Path("playground" + suffix))
            try:
                self.picture.save(path)
                self._status.value = f"Saved {path}"
            except OSError as error:
                self._status.value = f"Could not save {path}: {error.strerror}"

        return save

    def _draw_state(self, panels: list[Panel], **settings: Any) -> str:
        self.result, self._status.value, self._sound.layout.display = None, "", "none"
        for name in ("alpha", "tau"):
            self._controls[name].disabled = settings["method"] != "polarization"
        self._controls["c"].disabled = settings["masks"] == "certified"
        recipe = Recipe(settings["seed"])
        try:
            reading = self._cook(recipe, panels, **settings)
        except Unworkable as reason:
            notice(panels[1].bare("", (0, 1), (0, 1)), "nothing was run:\nsee below", REMOVED)
            reading = str(reason)
        self.code = "\n".join(recipe.lines)
        self._listing.value = (
            f'<pre style="line-height: 1.25; margin: 0">{html.escape(self.code)}</pre>'
        )
        return f"{reading} {recipe.remark}".strip()

    def _cook(
        self,
        recipe: Recipe,
        panels: list[Panel],
        progress: Callable[[float], None] | None,
        **chosen: Any,
    ) -> str:
        method, noise_var = chosen["method"], chosen["noise_var"]
        x = recipe.signal(chosen["signal"], chosen["M"], chosen["path"], chosen["options"])
        drawing.draw_original(panels[0], x)
        design = recipe.design(chosen["masks"], x.shape, chosen["K"], chosen["c"])
        solving = (method, noise_var, chosen["alpha"], chosen["tau"])
        recipe.write_solve(*solving)
        summary = f"M = {design.M}, {design.n_masks} masks, gap {design.spectral_gap:.2f}"
        work, (quick, most) = design.n_masks * design.M, LIMITS[method]
        if work > most:
            raise Unworkable(
                f"{summary}: {work:,} intensities, and here {method} takes at most {most:,}. "
                "Lower M, K or c, or run the code below in a cell."
            )
        if work > quick and progress is None:
            notice(panels[1].bare("", (0, 1), (0, 1)), "press “Run”")
            return f"{summary}. This may take some seconds, so it waits for the Run button."

        report = progress or (lambda fraction: None)
        report(0.2)
        result = self.result = recipe.solve(x, design, *solving)
        report(0.7)
        bound = cramer_rao_bound(x, design, noise_var, probes=None if design.M <= 64 else 4)
        panels[0].wipe()
        drawing.draw_estimate(panels, x, result, METHOD_COLOURS[method])
        drawing.draw_graph(panels[2], design, result)
        drawing.draw_error(panels[3], x, result, bound, METHOD_COLOURS[method])
        self._status.value = f"{method} took {result.seconds:.2g} s"
        if recipe.sample_rate:
            for player, sound in zip(self._players, (x, align_phase(result.x, x)), strict=True):
                player.value = _as_wav(sound.real, recipe.sample_rate)
            self._sound.layout.display = None
        full = "" if chosen["masks"] == "certified" else capped(design.M, chosen["c"])
        error = relative_error(result.x, x)
        return f"{summary}, error {error:.2g}, bound {bound:.2g}. {outcome(result)}{full}"


def _unused(path: Path) -> Path:
    """The path, or a numbered sister of it: nothing is ever overwritten."""
    sisters = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in itertools.count(2))
    return next(each for each in itertools.chain([path], sisters) if not each.exists())


def _as_wav(samples: Array, rate: int) -> bytes:
    file = io.BytesIO()
    scipy.io.wavfile.write(file, rate, np.round(32767 * np.clip(samples, -1, 1)).astype(np.int16))
    return file.getvalue()
