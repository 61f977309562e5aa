"""From the cells of a column to its numbers. What a comma or a point means is never guessed."""

import cmath
import re

import numpy as np

from ..._core.arrays import Array
from .cells import NUMBER, Kind, kind_of_cell, unbracketed
from .layout import SKIP_HINT, Table

_OTHER = {".": ",", ",": "."}
_THOUSANDS = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def read_numbers(table: Table, places: list[int], decimal: str | None) -> tuple[Array, str | None]:
    """These columns as a 2-D array, and their decimal mark if that is beyond doubt."""
    every = [cell for place in table.places for cell in table.cells(place)]
    sure = [mark for mark in ".," if any(_is_surely_decimal(cell, mark) for cell in every)]
    # Semicolons are the delimiter of the countries that write a decimal comma.
    usual = "," if table.delimiter == ";" else "."
    columns = []
    for place in places:
        cells = table.cells(place)
        mark = decimal or _first_mark(cells)
        if not decimal and (marked := _could_be_thousands(cells, mark)):
            # A program that writes 1.250 for five quarters would also write 980.000, not 980.
            padded = any(c.endswith("0") for c in marked) and any(len(c) == 3 for c in cells)
            if mark not in sure and (mark != usual or padded or sure):
                line = list(table.rows)[cells.index(marked[0])]
                raise ValueError(
                    f"line {line}: {marked[0]!r} is ambiguous. If the {mark!r} is a decimal mark, "
                    f'pass decimal="{mark}". If it marks thousands, pass decimal="{_OTHER[mark]}"'
                )
        numbers = [_number(cell, mark, stated=decimal is not None) for cell in cells]
        if None in numbers:
            row = numbers.index(None)
            which = f"in column {place}, " * (table.width > 1)
            hint = " To read another column alone, pass column=." * (len(places) > 1)
            complaint = f"{which}{_complaint(cells[row])}{hint} {SKIP_HINT}"
            raise ValueError(f"line {list(table.rows)[row]}: {complaint}")
        columns.append(numbers)
    values = np.array(columns).T
    return (values if values.imag.any() else values.real), decimal or next(iter(sure), None)


def _first_mark(cells: list[str]) -> str:
    marked = (cell for cell in cells if "." in cell or "," in cell)
    first = next((cell for cell in marked if kind_of_cell(cell) is Kind.NUMBER), "")
    return "," if first.rfind(",") > first.rfind(".") else "."


def _is_surely_decimal(cell: str, mark: str) -> bool:
    has_fraction = mark in cell and NUMBER.fullmatch(cell.replace(mark, "."))
    return bool(has_fraction) and not _THOUSANDS[mark].fullmatch(cell)


def _could_be_thousands(cells: list[str], mark: str) -> list[str]:
    """The cells with this mark, if it is followed by three digits in all of them."""
    marked = [cell for cell in cells if mark in cell]
    return marked if all(map(_THOUSANDS[mark].fullmatch, marked)) else []


def _number(cell: str, mark: str, stated: bool) -> complex | None:
    if _OTHER[mark] in cell:  # it may mark thousands, but only once the user has said so
        whole, *fraction = cell.split(mark)
        if not (stated and _THOUSANDS[_OTHER[mark]].fullmatch(whole)):
            return None
        cell = mark.join([whole.replace(_OTHER[mark], ""), *fraction])
    text = unbracketed(cell).replace(",", ".").lower()
    if not NUMBER.fullmatch(text):
        return None
    text = text.replace("d", "e")  # Fortran's exponent
    value = complex(text[:-1] + "j") if text[-1] in "ij" else float(text)
    return value if cmath.isfinite(value) else None


def _complaint(cell: str) -> str:
    kind, shown = kind_of_cell(cell), repr(cell[:40])
    if cell.startswith("="):
        return f"the formula {shown} has no stored value. Open the file in Excel, and save it."
    if kind in (Kind.BLANK, Kind.MISSING):
        return f"a value is missing or not finite ({shown}). Fill it in, or delete the row."
    if kind is not Kind.NUMBER:
        return f"{shown} is not a number. Correct it, or delete the row."
    if NUMBER.fullmatch(cell) and _number(cell, ".", stated=False) is None:
        return f"{shown} is too large for floating point. Correct it, or delete the row."
    return (
        f"{shown} does not fit the decimal mark of the column. Correct it. If it has a mark for "
        'thousands, state the decimal mark with decimal="." or decimal=",".'
    )
