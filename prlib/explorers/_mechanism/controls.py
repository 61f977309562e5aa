"""The controls of an explorer. A slider steps through a list of values, so it can be uneven."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..._core.checks import as_integer, as_number, require_type

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# The course's symbols. In a lesson's explorer, these controls need only list their values.
LABELS = {
    "M": "Signal length M",
    "K": "Vertex masks K",
    "c": "Density c of the shifts",
    "noise_var": "Noise variance σ²",
    "alpha": "Algorithm 1's α",
    "tau": "Algorithm 2's τ",
}


@dataclass(frozen=True)
class Control:
    """Numbers make a slider, other values a menu, and no values a box to type in."""

    label: str
    values: Sequence[Any] = ()

    def _all(self, kind: type) -> bool:
        numbers = [v for v in self.values if isinstance(v, kind) and not isinstance(v, bool)]
        return 0 < len(numbers) == len(self.values)

    def checked(self, name: str, start: Any) -> Any:
        """The value to start at. A slider may start anywhere between its ends."""
        if not self._all(Real):
            return as_position(start, name, list(self.values))
        start, low, high = _snapped(start, self.values), min(self.values), max(self.values)
        if self._all(Integral):
            start = as_integer(start, name, low)
        as_number(start, name, low, high)
        return start

    def takes_as_positions(self, value: Any) -> bool:
        """Only a slider does, since a menu may have a pair or a list as one of its values."""
        return self._all(Real) and isinstance(value, list | tuple | range | np.ndarray)

    def with_positions(self, name: str, values: Any) -> "Control":
        """The same slider with other positions, which may lie beyond its ends."""
        number = as_integer if self._all(Integral) else as_number
        # No slider of the course that starts above zero makes sense below it.
        low: Any = 0 if min(self.values) >= 0 else -math.inf
        if len(values) == 0:
            raise ValueError(f"{name} must list at least one position of its slider")
        return Control(self.label, [number(value, f"each {name}", low) for value in values])

    def widget(self, start: Any, live: bool) -> widgets.ValueWidget:
        """A `live` slider reports its value while it is dragged, and not only at the end."""
        common = {"description": self.label, "value": start}
        if not self.values:
            return widgets.Text(**common, continuous_update=False)
        if not self._all(Real):
            return widgets.Dropdown(options=[(str(v), v) for v in self.values], **common)
        values = sorted({*self.values, start})
        # A slider finds its place by its label, so close values get as many digits as they need.
        digits = next(n for n in count(3) if len({shown(v, n) for v in values}) == len(values))
        options = [(shown(value, digits), value) for value in values]
        return widgets.SelectionSlider(options=options, **common, continuous_update=live)

    def describe(self) -> str:
        kind = f"One of {', '.join(map(repr, self.values))}" if self.values else "Any text"
        if self._all(Real):
            kind = f"A slider from {shown(min(self.values))} to {shown(max(self.values))}"
        return f'{kind}, labelled "{self.label}".'


def positions(widget: widgets.ValueWidget) -> list[Any]:
    """The values that a slider or menu offers; empty for free text."""
    return [value for _, value in getattr(widget, "options", ())]


def as_position(value: Any, name: str, allowed: list[Any]) -> Any:
    """Check a value for a control that has these positions, or that takes any text."""
    if not allowed:
        value = os.fspath(value) if isinstance(value, os.PathLike) else value
        require_type(value, name, str)
    elif (value := _snapped(value, allowed)) not in allowed:
        raise ValueError(f"{name} must be one of {allowed}; got {value!r}")
    return value


def _snapped(value: Any, allowed: Sequence[Any]) -> Any:
    """The position that a float equals up to rounding, if any: np.linspace misses 0.3 by a hair."""
    numbers = [each for each in allowed if isinstance(each, Real) and isinstance(value, float)]
    return next((each for each in numbers if math.isclose(each, value)), value)


def nearest(value: float, allowed: Sequence[Any]) -> Any:
    return min(allowed, key=lambda each: abs(each - value))


def shown(value: Any, digits: int = 3) -> str:
    """A number as the lessons write it: 0.25, 10,000 or 10⁶."""
    if not isinstance(value, float):
        return str(value)
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or not math.isfinite(rounded) or 1e-4 <= abs(rounded) < 1e6:
        return f"{rounded:,.{max(digits, 6)}g}"
    factor, _, exponent = f"{rounded:.{digits - 1}e}".partition("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(factor) == 1 else f"{shown(float(factor), digits)}×{power}"


def typed_number(text: str) -> float | None:
    """What the user typed beside a slider, or None. A comma may only set off the thousands."""
    text = text.strip().replace("−", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", text):
        text = text.replace(",", "")
    is_number = re.fullmatch(r"[-+]?(\d{1,15}\.?\d*|\.\d+)(e[-+]?\d{1,2})?", text, re.I)
    return float(text) if is_number else None
