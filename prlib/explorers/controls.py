"""The controls of the explorers. A slider steps through a list of values, so it can be uneven."""

from collections.abc import Sequence

import ipywidgets as widgets

from .._checks import as_choice, as_instance, as_integer, as_number

LENGTHS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
DENSITIES = (0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0)
NOISES = (0.0, 1e-6, 1e-4, 1e-3, 0.01, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4, 1e6, 1e8)


def look() -> dict[str, object]:
    """Three controls fit across the picture, with their labels in full."""
    return {"style": {"description_width": "initial"}, "layout": {"width": "312px"}}


def slider(label: str, values: Sequence[float], start: float) -> widgets.SelectionSlider:
    """The label reads "symbol, meaning". `start` may be any value within the range."""
    name, low, high = label.split(",")[0], min(values), max(values)
    name = {"σ²": "noise_var", "α": "alpha", "τ": "tau"}.get(name, name)
    if isinstance(values[0], int):
        start = as_integer(start, name, int(low))
    as_number(start, name, low, high)
    options = [
        (f"{value:.5g}" if isinstance(value, int) else f"{round(value, 9):.3g}", value)
        for value in sorted({*values, start})
    ]
    return widgets.SelectionSlider(
        options=options, value=start, description=label, continuous_update=False, **look()
    )


def menu(name: str, choices: Sequence[str], start: str) -> widgets.Dropdown:
    start = as_choice(start, name, choices)
    return widgets.Dropdown(options=choices, value=start, description=name, **look())


def text(label: str, start: str) -> widgets.Text:
    as_instance(start, label.split(",")[0], str)
    return widgets.Text(value=start, description=label, continuous_update=False, **look())


def length(M: int, values: Sequence[int] = LENGTHS) -> widgets.SelectionSlider:
    return slider("M, signal length", values, M)


def vertex_masks(K: int, most: int = 6) -> widgets.SelectionSlider:
    return slider("K, vertex masks", range(1, most + 1), K)


def density(c: float, values: Sequence[float] = DENSITIES) -> widgets.SelectionSlider:
    return slider("c, density of A", values, c)


def noise(noise_var: float, values: Sequence[float] = NOISES) -> widgets.SelectionSlider:
    return slider("σ², noise variance", values, noise_var)
