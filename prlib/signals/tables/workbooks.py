"""The signal in an Excel workbook. A sheet is read like a text table with the same cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from ..._core.arrays import Array
from ..limits import MOST_SAMPLES, check_packed, check_shape
from .cells import PLAIN_SIGNS, Kind, kind_of_cell
from .choice import choose_signal, places_to_read
from .layout import find_table
from .lines import Rows
from .numbers import read_numbers

_DELIMITER = "\t"  # the one that says nothing about the decimal mark


def read_workbook(
    content: bytes, page: int | str | None, column: int | str | None, decimal: str | None, skip: int
) -> Array:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_packed(archive, archive.namelist())
    # openpyxl gives either the formulas or their stored results, so we open the file twice.
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    results = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    name = _choose_sheet(book.worksheets, page)
    rows = _rows(book[name], results[name], skip)
    try:
        if not rows:
            raise ValueError("row 1: the sheet is empty")
        table = find_table(rows, _DELIMITER, column)
        if all(sum(map(bool, row)) == 1 for row in table.rows.values()):
            # In a lone column, an empty row is a missing value.
            lines = range(min(table.rows), max(table.rows) + 1)
            table.rows = {line: table.rows.get(line, []) for line in lines}
        values, _ = read_numbers(table, places_to_read(table, column), decimal)
        return choose_signal(table, values, column)
    except ValueError as error:
        raise ValueError(f"sheet {name!r}, {re.sub('^line', 'row', str(error))}") from None


def _choose_sheet(sheets: list[Any], page: int | str | None) -> str:
    names = [sheet.title for sheet in sheets]
    if page is None:
        used = [sheet.title for sheet in sheets if any(map(_is_value, _cells(sheet)))]
        if len(used) < 2:
            return (used or names)[0]
    elif page in names or page in range(len(names)):
        return page if isinstance(page, str) else names[page]
    listed = ", ".join(f"{n} ({name!r})" for n, name in enumerate(names))
    fault = "it has several sheets with numbers" if page is None else f"it has no sheet {page!r}"
    raise ValueError(f"{fault}. Pass page= one of {listed}")


def _is_value(cell: Any) -> bool:
    return cell.data_type == "f" or kind_of_cell(_text(cell)) is Kind.NUMBER


def _cells(sheet: Any) -> Iterator[Any]:
    """The cells that hold something. In the results, a formula's empty text counts too."""
    sheet.reset_dimensions()  # the stated size may be too small, and would hide rows
    count = 0
    for row in sheet.iter_rows():
        if (count := count + max(len(row), 1)) > MOST_SAMPLES:
            raise ValueError(f"it is over the limit of {MOST_SAMPLES:,} cells. Copy a part of it")
        yield from (cell for cell in row if cell.value is not None or cell.data_type == "str")


def _rows(sheet: Any, results: Any, skip: int) -> Rows:
    texts = {(cell.row, cell.column): _text(cell) for cell in _cells(sheet)}
    if any(text.startswith("=") for text in texts.values()):
        texts |= {(cell.row, cell.column): _text(cell) for cell in _cells(results)}
    lines = sorted({line for (line, _), text in texts.items() if text and line > skip})
    width = max((place for _, place in texts), default=0)
    check_shape((len(lines), width))
    return {line: [texts.get((line, n + 1), "") for n in range(width)] for line in lines}


def _text(cell: Any) -> str:
    value = cell.value
    if cell.data_type == "f":
        return value if isinstance(value, str) else "=ARRAY"
    if isinstance(value, datetime.timedelta):
        return "0:00"  # any time will do, since times are never values
    if isinstance(value, float):
        # Exact, and without a decimal mark, which the sheet's text cells may write otherwise.
        digits, exponent = f"{value:.16e}".split("e")
        return f"{digits.replace('.', '')}e{int(exponent) - 16}"
    return "" if value is None else str(value).translate(PLAIN_SIGNS).strip()
