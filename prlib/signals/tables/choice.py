"""Which column of a table is the signal."""

import re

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
_UNEVENNESS = 0.25  # of an axis's steps, which rounding or a spectrometer's grating may cause
_SURE_RAMP = 8  # values; a shorter ramp may be chance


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
    if len(values) == 1 and not any(_is_named(table, n, _TIME_NAME) for n in places):
        return values[0]
    if len(values) == 2 and len(places) > 3 and not table.headers and _is_ramp(values[0], 3):
        return values[1]  # a row of times above a row of values

    columns = dict(zip(places, values.T, strict=True))
    first = next(n for n in range(table.width) if n in columns or all(table.cells(n)))
    if places == [0] and table.width > 1 and _is_time(table, 0, columns[0], first):
        raise ValueError(f"{where}: only a time or index column holds numbers. column=0 takes it")
    for place in table.places:
        if len(places) > 1 and _is_time(table, place, columns[place], first):
            places.remove(place)
    headings = " ".join(name for n in places for name in table.names(n)[:1])
    if len(places) == 2 and re.fullmatch(r"re(al)? im(ag(inary)?)?", headings, re.I):
        return columns[places[0]] + 1j * columns[places[1]]
    for place in list(places):
        scale = place == first and _is_scale(table, place, columns[place])
        if len(places) > 1 and (scale or _is_named(table, place, _CALENDAR_NAME)):
            places.remove(place)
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


def _is_named(table: Table, place: int, names: re.Pattern) -> bool:
    found = table.names(place)
    is_index = names is _TIME_NAME and place == 0 and found[:1] == [""]  # as pandas heads it
    return is_index or any(map(names.fullmatch, found))


def _rises(values: Array) -> bool:
    if np.iscomplex(values).any():
        return False
    real = values.real
    return bool((real[1:] >= real[:-1]).all() and (len(real) == 1 or real[-1] > real[0]))


def _is_ramp(values: Array, sure: int) -> bool:
    if len(values) < 2 or not _rises(values):
        return False
    steps = np.diff(values.real)
    even = max(steps.max() - steps.mean(), steps.mean() - steps.min()) <= _UNEVENNESS * steps.mean()
    return bool(even and (values[0] == 0 or len(values) >= sure))


def _is_time(table: Table, place: int, values: Array, first: int) -> bool:
    """Whether a column counts time or position, and so is not the signal."""
    if _is_named(table, place, _TIME_NAME):
        return _rises(values)
    # An unnamed axis must come first, or a ramp among the values would pass for one.
    header = table.headers[0] if table.headers else []
    named = 0 < len(header) <= table.width and not any(table.cells(len(header)))
    return place == first and _is_ramp(values, _SURE_RAMP if named else 3)


def _is_scale(table: Table, place: int, values: Array) -> bool:
    """A spectrum's axis may also run downwards."""
    if _is_named(table, place, _SCALE_NAME):
        return _rises(values) or _rises(-values)
    return len(values) >= _SURE_RAMP and _is_ramp(-values, _SURE_RAMP)


def _listed(table: Table, places: list[int]) -> str:
    def shown(place: int) -> str:
        names = " or ".join(repr(name[:30]) for name in reversed(table.names(place)) if name)
        return f"{place} ({names})" if names else str(place)

    return ", ".join(map(shown, places[:8])) + (f", … {places[-1]}" if len(places) > 8 else "")
