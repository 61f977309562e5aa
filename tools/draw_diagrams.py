"""Draw the lessons' diagrams into notebooks/pictures. Their white ground suits a dark page too."""

from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch
from matplotlib.transforms import Affine2D

from prlib import figures
from prlib.figures.style import BOUND, ESTIMATE, POLARIZATION, REMOVED, TRUTH
from prlib.signals import sample_signal

FOLDER = Path(__file__).parents[1] / "notebooks" / "pictures"
STEPS = {
    "masks": "are designed\nin advance",
    "intensities": "are all that the\ndetector records",
    "edge weights": "give the angle\nbetween two waves",
    "graph": "joins the pairs\nthat were compared",
    "phases": "are passed along\nits edges",
    "signal": "is found by\nleast squares",
}
MARKED = {
    "01": ["masks", "intensities"],
    "02": ["masks", "signal"],
    "03": ["edge weights"],
    "04": ["graph", "phases"],
    "05": ["graph"],
    "06": ["masks", "graph"],
    "07": ["edge weights", "graph"],
    "08": ["phases", "signal"],
    "09": ["intensities", "signal"],
    "12": ["masks", "graph"],
    "13": ["masks", "intensities"],
}

SPECIMEN = sample_signal("specimen", (48, 48))
MASK = np.random.default_rng(0).normal(size=(12, 12))
SPECTRUM = np.log(abs(np.fft.fftshift(np.fft.fft2(np.kron(MASK, np.ones((4, 4))) * SPECIMEN))))


def page(height: float) -> Axes:
    """A blank page, 9.6 inches wide, whose coordinates are inches."""
    ax = plt.figure(figsize=(9.6, height)).add_axes((0, 0, 1, 1))
    ax.set(xlim=(0, 9.6), ylim=(0, height))
    ax.set_axis_off()
    return ax


def save(name: str) -> None:
    plt.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})
    plt.close()


def plate(ax: Axes, values: np.ndarray, cmap: str, x: float, y: float, slant: float = 0) -> None:
    """A square image with its centre at (x, y). With a slant, it is seen from the side."""
    place = (
        Affine2D().scale(0.75 if slant else 1, 1.3 if slant else 1).skew(0, slant).translate(x, y)
    )
    square = (-0.5, 0.5, -0.5, 0.5)
    ax.imshow(values, cmap, interpolation="none", extent=square, transform=place + ax.transData)


def bench() -> None:
    ax = page(2.7)
    for x in np.arange(0.4, 1.7, 0.25):
        ax.plot([x, x], [1.1, 2.2], color=POLARIZATION)
    angles = np.linspace(-0.3, 0.3, 20)
    for radius in np.arange(0.9, 3.0, 0.3):
        ax.plot(4.7 + radius * np.cos(angles), 1.65 + radius * np.sin(angles), color=POLARIZATION)
    figures.arrows(ax, [0.2 + 1.65j, 5.3 + 1.65j], [2.0 + 1.65j, 7.9 + 1.65j])
    plate(ax, MASK, "cividis", 2.9, 1.65, 0.4)
    plate(ax, abs(SPECIMEN), "gray", 4.2, 1.65, 0.4)
    plate(ax, SPECTRUM, "magma", 8.6, 1.65, 0.4)
    for x, name, role in [
        (1.0, "Light", "arrives as a\nplane wave"),
        (2.8, "The mask", "changes it in a\nknown way"),
        (4.3, "The object", "changes it in an\nunknown way"),
        (6.4, "Free space", "turns the wave into\nits Fourier transform"),
        (8.6, "The detector", "records intensity,\nbut not phase"),
    ]:
        ax.text(x, 0.55, name, ha="center", weight="bold")
        ax.text(x, 0.48, role, ha="center", va="top", size=10.5)
    save("bench")


def paths() -> None:
    """Why the arrows rotate: to the side, each point's wave has further to go than the last."""
    ax, t = page(3.1), np.arange(6)
    for left, title, angle, delay in [
        (0.9, "Straight ahead: equal paths", 0, 0),
        (5.4, "To the side: each path is longer than the last", 0.3, np.radians(30)),
    ]:
        points, direction = left + 1j * (1.95 - 0.34 * t), np.exp(1j * angle)
        level = points + 0.34 * t * np.sin(angle) * direction  # equally far from the detector
        ends = level + 2.1 * direction
        figures.arrows(ax, level, ends - 0.2 * direction, BOUND)
        ax.plot([points.real, level.real], [points.imag, level.imag], color=REMOVED, linewidth=4)
        ax.plot(level.real, level.imag, "--", color=BOUND, linewidth=1)
        ax.plot(points.real, points.imag, "o", color=TRUTH)
        figures.clocks(ax, ends, np.exp(-1j * delay * t))
        for number, point in enumerate(points):
            ax.text(left - 0.15, point.imag, f"t = {number}", ha="right", va="center", size=10.5)
        ax.text(left + 1.4, 2.85, title, ha="center", weight="bold")
        label = "phases at\none spot of\nthe detector"
        ax.text(ends[3].real + 0.4, ends[3].imag, label, va="center", size=10.5)
    ax.text(5.6, 0.08, "the extra path", color=REMOVED, size=10.5)
    save("paths")


def method() -> None:
    ax = page(2.0)
    centres = 0.8 + 1.6 * np.arange(6) + 1.35j
    figures.arrows(ax, centres[:-1] + 0.62, centres[1:] - 0.62, BOUND)
    for centre, (name, role) in zip(centres, STEPS.items(), strict=True):
        ax.text(centre.real, 0.55, name.capitalize(), ha="center", weight="bold")
        ax.text(centre.real, 0.48, role, ha="center", va="top", size=10.5)
    for step, values, cmap in [
        (0, MASK, "cividis"),
        (1, SPECTRUM, "magma"),
        (5, abs(SPECIMEN), "gray"),
    ]:
        plate(ax, values, cmap, centres[step].real, 1.35)
    corner, turn = centres[2] - 0.35 - 0.4j, np.exp(1j * np.linspace(0.15, 1.3, 20))
    figures.arrows(ax, corner, corner + 0.9 * turn[[0, -1]], [TRUTH, ESTIMATE])
    ax.plot((corner + 0.4 * turn).real, (corner + 0.4 * turn).imag, color=REMOVED)
    ring = 0.45 * np.exp(2j * np.pi * np.arange(7) / 7)
    for centre in centres[3:5]:
        places = np.column_stack([(centre + ring).real, (centre + ring).imag])
        graph = nx.circulant_graph(7, [1, 3])
        nx.draw(graph, places, ax=ax, node_size=50, node_color=ESTIMATE, edge_color=BOUND)
    figures.clocks(ax, centres[4] + ring, np.exp(1j * np.arange(7) ** 2), radius=0.12)
    save("method")


def lemmas() -> None:
    """Which statement of the paper each proof uses, and the lesson that teaches it."""
    ax = page(3.5)
    boxes = {
        "Lemma 8": (1.05, 3.0, "random sums are small", "05"),
        "Lemma 7": (3.55, 3.0, "a random B has low bias", "05"),
        "Lemma 6": (6.05, 0.5, "B has size about c log M", "05"),
        "Lemma 5": (3.55, 0.5, "low bias means a large gap", "05"),
        "Theorem 9": (3.55, 1.75, "the graph has a large gap", "05"),
        "Lemma 1": (6.05, 3.0, "a large component survives", "04"),
        "Lemma 2": (8.5, 3.0, "any M vertices determine x", "02"),
        "Equation 1, Lemma 3": (8.5, 0.5, "3 masks measure M edges", "03"),
        "Theorem 10": (7.3, 1.75, "const. × log M masks suffice", "06"),
        "Theorem 11": (1.05, 0.5, "a gap needs log M shifts", "06"),
    }
    feeds = {
        "Lemma 7": ["Lemma 8"],
        "Theorem 9": ["Lemma 5", "Lemma 6", "Lemma 7"],
        "Theorem 10": ["Theorem 9", "Lemma 6", "Lemma 1", "Lemma 2", "Equation 1, Lemma 3"],
        "Theorem 11": ["Lemma 5"],
    }
    frames = {}
    for name, (x, y, says, lesson) in boxes.items():
        face, ink = (
            (ESTIMATE, "white") if name in ("Theorem 10", "Theorem 11") else ("white", TRUTH)
        )
        frame = FancyBboxPatch(
            (x - 0.97, y - 0.32), 1.94, 0.64, "round,pad=0.05", fc=face, ec=BOUND
        )
        frames[name] = ax.add_patch(frame)
        ax.text(x, y + 0.15, name, ha="center", weight="bold", color=ink, size=10.5)
        ax.text(x, y - 0.06, says, ha="center", color=ink, size=9.5)
        ax.text(x, y - 0.27, f"lesson {lesson}", ha="center", color=ink, size=9.5, style="italic")
    for name, sources in feeds.items():
        for source in sources:
            look = {"patchA": frames[source], "patchB": frames[name], "color": TRUTH, "lw": 1.5}
            ax.annotate(
                "", boxes[name][:2], boxes[source][:2], arrowprops={"arrowstyle": "-|>", **look}
            )
    save("lemmas")


def strip(lesson: str) -> None:
    """The method's steps in one line, with those of this lesson marked."""
    ax = page(0.46)
    centres = 0.8 + 1.6 * np.arange(6) + 0.23j
    figures.arrows(ax, centres[:-1] + 0.68, centres[1:] - 0.68, BOUND)
    for x, name in zip(centres.real, STEPS, strict=True):
        face, ink = (ESTIMATE, "white") if name in MARKED[lesson] else ("white", BOUND)
        ax.add_patch(
            FancyBboxPatch((x - 0.58, 0.12), 1.16, 0.22, "round,pad=0.05", fc=face, ec=ink)
        )
        ax.text(x, 0.22, name, ha="center", va="center", color=ink)
    save(f"steps_{lesson}")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    plt.style.use(
        [figures.STYLE, {"svg.hashsalt": "prlib", "figure.constrained_layout.use": False}]
    )
    bench()
    paths()
    method()
    lemmas()
    for lesson in MARKED:
        strip(lesson)
