"""Which column of a table is the signal."""

import re
from itertools import permutations

import numpy as np

from ..._core.arrays import Array
from .layout import Table

_UNIT = r"\s*([(\[/].*)?"
_TIME_NAME = re.compile(
    r"(t|n|i|k|x|no|nr|id|idx|row|(sample[ _]?)?(index|number)|unnamed: 0|time\w*|date\w*"
    rf"|sec(ond)?s?|t_\w+|zeit|temps|tiempo|tempo|tijd|czas|position|step|frame|sample){_UNIT}"
    r"|.*[(\[][mµun]?s[)\]]",
    re.I,
)
# These can also be what was measured, so they count as an axis only in the first column.
_SCALE_NAME = re.compile(
    rf"(wave ?(length|number)s?|freq(uency)?|raman shift|pixel|channel|x.(value|axis)){_UNIT}", re.I
)
_CALENDAR_NAME = re.compile(r"year|yr|quarter|month|mon|week|day|hour|minute|decimal.date", re.I)
_REAL_NAME = re.compile(r"re(al)?", re.I)
_IMAGINARY_NAME = re.compile(r"im(ag(inary)?)?", re.I)
_UNEVENNESS = 0.25  # of an axis's steps, which rounding or a spectrometer's grating may cause


def places_to_read(table: Table, column: int | str | None) -> list[int]:
    """The column that was asked for, so that the others do not matter; or else all of them."""
    for header in table.headers:
        if isinstance(column, str) and header.count(column) == 1:
            column = header.index(column) if header.index(column) in table.places else column
    if column is None or column == "all":
        return table.places
    if column not in table.places:
        listed = _listed(table, table.places)
        raise ValueError(f"column={column!r} is not one of the columns of numbers: {listed}")
    return [int(column)]


def choose_signal(table: Table, values: Array, column: int | str | None) -> Array:
    """`values` holds the columns from `places_to_read`."""
    if column is not None:
        return values
    places, where = list(table.places), f"line {min(table.rows)}"
    # With no header, a signal may also lie on its side: one row, or a row of times above it.
    below_times = len(values) == 2 and len(places) > 3 and _is_ramp(values[0])
    if not table.headers and (len(values) == 1 or below_times):
        return values[-1]

    columns = dict(zip(places, values.T, strict=True))
    if places == [0] and table.width > 1 and _is_axis(table, 0, columns):
        raise ValueError(f"{where}: only a time or index column holds numbers. column=0 takes it")
    for place in table.places:
        if len(places) > 1 and _is_axis(table, place, columns):
            places.remove(place)
    for real, imaginary in permutations(places) if len(places) == 2 else ():
        if _is_named(table, real, _REAL_NAME) and _is_named(table, imaginary, _IMAGINARY_NAME):
            return columns[real] + 1j * columns[imaginary]
    if len(places) == 1:
        return columns[places[0]]
    whole = table.width == 2 and table.delimiter == "," and (values == values.round()).all()
    axes = [place for place in table.places if place not in places]
    raise ValueError(
        f"{where}: ambiguous, since there are several value columns. Pass column= one of "
        f'{_listed(table, places)}, or column="all" for a 2-D signal'
        + (f", which then includes the time or axis in column {_listed(table, axes)}" * bool(axes))
        + ('; or decimal="," if the comma is a decimal mark' if whole else "")
    )


def _is_named(table: Table, place: int, *patterns: re.Pattern) -> bool:
    return any(pattern.fullmatch(name) for pattern in patterns for name in table.names(place))


def _rises(values: Array) -> bool:
    steps = np.diff(values.real)
    return not values.imag.any() and bool((steps >= 0).all() and (steps.any() or not steps.size))


def _is_ramp(values: Array) -> bool:
    """Whether these move in even steps. It takes three values to show that, or a start at 0."""
    if len(values) < 3:
        return values[0] == 0 and _rises(values)
    if not (_rises(values) or _rises(-values)):
        return False
    steps = np.abs(np.diff(values.real))
    return bool(np.abs(steps - steps.mean()).max() <= _UNEVENNESS * steps.mean())


def _is_axis(table: Table, place: int, columns: dict[int, Array]) -> bool:
    """Whether a column counts time, position or the like, and so is not the signal."""
    values = columns[place]
    is_index = place == 0 and table.names(0)[:1] == [""]  # as pandas heads it
    if is_index or _is_named(table, place, _TIME_NAME):
        return _rises(values)
    if _is_named(table, place, _CALENDAR_NAME):
        return True
    # Any other axis must come first, or a ramp among the values would pass for one.
    first = next(n for n in range(table.width) if n in columns or all(table.cells(n)))
    if place != first or _is_named(table, place, _REAL_NAME, _IMAGINARY_NAME):
        return False
    if _is_named(table, place, _SCALE_NAME):
        return _rises(values) or _rises(-values)
    # If all the named columns are ramps, only a count from 0 stands out.
    alike = table.headers and values[0] != 0 and all(map(_is_ramp, columns.values()))
    return _is_ramp(values) and not alike


def _listed(table: Table, places: list[int]) -> str:
    def shown(place: int) -> str:
        names = " or ".join(repr(name[:30]) for name in reversed(table.names(place)) if name)
        return f"{place} ({names})" if names else str(place)

    return ", ".join(map(shown, places[:8])) + (f", … {places[-1]}" if len(places) > 8 else "")
