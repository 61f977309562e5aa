"""Film three lessons being used in JupyterLab, for the top of the README. It needs Chromium.

python start.py animation
"""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Locator, Page

from tests import lab as jupyter

TARGET = Path(__file__).parents[1] / "docs" / "lessons.gif"
SIZE = {"width": 1060, "height": 580}
# A screenshot has no pointer in it, so the page draws one.
POINTER = """() => {
    const dot = document.body.appendChild(document.createElement("div"));
    dot.style = `position: fixed; z-index: 99999; pointer-events: none; width: 22px; height: 22px;
        margin: -11px; border-radius: 50%; border: 2px solid black; background: #ffd60099`;
    const follow = (event) => Object.assign(dot.style, {left: `${event.x}px`, top: `${event.y}px`});
    addEventListener("pointermove", follow, true);
}"""

Point = tuple[float, float]


class Film:
    """Each picture waits for the kernel, so the film shows what happens and not how fast."""

    def __init__(self, page: Page, lab: tuple[str, str]) -> None:
        self.page, self.lab = page, lab
        self.pictures: list[Image.Image] = []
        self.milliseconds: list[int] = []
        self.pointer: Point = (SIZE["width"] / 2, SIZE["height"] / 2)

    def shoot(self, milliseconds: int) -> None:
        self.page.wait_for_timeout(150)
        jupyter.wait_for_kernel(self.page, self.lesson)
        png = self.page.locator("#jp-main-dock-panel").screenshot()
        self.pictures.append(Image.open(io.BytesIO(png)).convert("RGB"))
        self.milliseconds.append(milliseconds)

    def open(self, lesson: str, explorer: str) -> Locator:
        self.lesson = lesson
        jupyter.open_notebook(self.page, self.lab, lesson)
        jupyter.command(self.page, "application:toggle-left-area")
        jupyter.run_all(self.page)
        cell = jupyter.explorer_cell(self.page, explorer)
        cell.evaluate("cell => cell.scrollIntoView({block: 'center'})")
        self.page.evaluate(POINTER)
        self.page.wait_for_timeout(1500)
        self.page.mouse.move(*self.pointer)
        self.shoot(900)
        return cell

    def glide(self, to: Point, steps: int = 5) -> None:
        (x, y), self.pointer = self.pointer, to
        for step in range(1, steps + 1):
            self.page.mouse.move(x + (to[0] - x) * step / steps, y + (to[1] - y) * step / steps)
            self.shoot(70)

    def drag(self, start: Point, *stops: Point, steps: int = 5) -> None:
        self.glide(start)
        self.page.mouse.down()
        for stop in stops:
            self.glide(stop, steps)
        self.page.mouse.up()


def raise_the_noise(film: Film) -> None:
    cell = film.open("00_start_here.ipynb", "picture_recovery")
    for pixels in (20, -80):
        box = cell.locator(".noUi-handle").last.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        with jupyter.picture_changes(cell):
            film.drag((x, y), (x + pixels, y), steps=3)
        film.shoot(1300)


def drag_a_wave(film: Film) -> None:
    cell = film.open("03_polarization.ipynb", "phasors")
    path = [(0.225, 0.39), (0.17, 0.25), (0.09, 0.4), (0.1, 0.66), (0.2, 0.72)]
    film.drag(*(jupyter.on_picture(cell, x, y) for x, y in path))
    film.shoot(700)


def cut_the_graph(film: Film) -> None:
    cell = film.open("04_graph.ipynb", "adversary")
    for x, y in ((0.15, 0.66), (0.115, 0.7)):
        film.glide(jupyter.on_picture(cell, x, y))
        with jupyter.picture_changes(cell):
            film.page.mouse.click(*film.pointer)
        film.shoot(900)
    film.shoot(1200)


def with_one_palette(pictures: list[Image.Image]) -> list[Image.Image]:
    """Then nothing flickers, and the file holds only what changes from one picture to the next."""
    palette = Image.fromarray(np.vstack(pictures[::4])).quantize(190, Image.Quantize.MAXCOVERAGE)
    grays = np.linspace(0, 255, 65).astype(int).repeat(3)  # or the photograph would be tinted
    palette.putpalette([*palette.getpalette()[: 3 * 190], *grays.tolist()])
    return [each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures]


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter.server(Path(home)) as lab,
        jupyter.browser() as page,
    ):
        page.set_viewport_size(SIZE)
        film = Film(page, lab)
        for scene in (raise_the_noise, drag_a_wave, cut_the_graph):
            scene(film)
    first, *rest = with_one_palette(film.pictures)
    first.save(TARGET, save_all=True, append_images=rest, duration=film.milliseconds, loop=0)
    print(f"{TARGET.name}: {sum(film.milliseconds) / 1000:.0f} s, {TARGET.stat().st_size:,} bytes")
