"""Which part of a text table is the signal."""

import re

import numpy as np

from .._core.arrays import Array
from .text_tables import read_table

_AXIS_NAME = re.compile(
    r"(|t|n|i|k|x|no|nr|id|idx|row|(sample[ _]?)?(index|number)|unnamed: 0|time\w*|date\w*"
    r"|sec(ond)?s?|t_\w+|zeit|temps|tiempo|tempo|tijd|czas|position|step|frame|sample)\s*([(\[/].*)?"
    r"|.*[(\[][mµun]?s[)\]]",
    re.I,
)


def read_text(content: bytes, column: int | str | None, decimal: str | None, skip: int) -> Array:
    table = read_table(content, decimal, skip)
    names, where = table.names, f"line {table.first_line}"
    usable = [n for n, cells in enumerate(table.columns) if cells]
    if not usable:
        raise ValueError(f"{where}: no column holds numbers")
    values = np.column_stack(np.broadcast_arrays(*(cells or 0j for cells in table.columns)))
    values = values if values.imag.any() else values.real
    if column == "all" and column not in names:
        return values[:, usable]
    if column is not None:
        place = names.index(column) if names.count(column) == 1 else column  # type: ignore[arg-type]
        if place not in usable:
            raise ValueError(f"column={column!r} is not one of {_choices(usable, names)}")
        return values[:, int(place)]

    if len(values) == 1 and not any(_AXIS_NAME.fullmatch(name) for name in names):
        return values[0, usable]
    if len(values) == 2 and len(usable) > 3 and not names and _is_axis(values[0], None):
        return values[1]  # a row of times above a row of values

    def is_axis(n: int) -> bool:
        name = names[n] if names else None
        # An unnamed axis must come first, or a ramp among the values would pass for one.
        may_be = n == 0 or (name is not None and _AXIS_NAME.fullmatch(name))
        return bool(may_be) and _is_axis(values[:, n], name)

    if usable == [0] and len(table.columns) > 1 and is_axis(0):
        raise ValueError(f"{where}: only a time or index column holds numbers. column=0 takes it")
    while len(usable) > 1 and (axes := list(filter(is_axis, usable))):
        usable.remove(axes[0])
    if len(usable) == 1:
        return values[:, usable[0]]
    headings = " ".join(names[n] for n in usable) if names else ""
    if len(usable) == 2 and re.fullmatch(r"re(al)? im(ag(inary)?)?", headings, re.I):
        return values[:, usable] @ [1, 1j]
    whole = values.shape[1] == 2 and (values == values.round()).all()
    raise ValueError(
        f"{where}: ambiguous, since there are several value columns. Pass column= one of "
        f'{_choices(usable, names)}, or column="all" for a 2-D signal'
        + ('; or decimal="," if the comma is a decimal mark' if whole else "")
    )


def _is_axis(values: Array, name: str | None) -> bool:
    """Whether a column counts time or position, and so is not the signal."""
    steps = np.diff(values.real)
    if values.imag.any() or (steps < 0).any() or (len(steps) and not steps.any()):
        return False
    if name is not None and _AXIS_NAME.fullmatch(name):
        return True
    even = len(steps) > 0 and np.abs(steps - steps.mean()).max() <= 0.25 * steps.mean()
    # A short ramp may be chance, above all under a name that does not say "time".
    return bool(even and (values[0] == 0 or len(values) >= (3 if name is None else 8)))


def _choices(usable: list[int], names: list[str]) -> str:
    shown = [f"{n} ({names[n][:30]!r})" if names else str(n) for n in usable[:8]]
    return ", ".join(shown) + (f", … {usable[-1]}" if len(usable) > 8 else "")
