"""The signal in a text file.

Titles and footers are at the ends of a file. So in a long one we study only the ends, and leave the
middle to pandas, which is far quicker. If it meets anything but plain rows, we study every line
after all, and find either the values or the line at fault.
"""

import contextlib
import io
import re

import numpy as np

from ..._core.arrays import Array
from .cells import Kind, kind_of_cell
from .choice import choose_signal, places_to_read
from .delimiters import ONE_COLUMN, SPACES
from .layout import Table, find_table
from .lines import decode, split_text
from .numbers import read_numbers

LONG_BYTES = 200_000  # a shorter file is read in less time than pandas takes to import
END_BYTES = (3_000, 60_000)  # to study at each end: first little, then enough for a long header
_BLOCK_BYTES = 2**20  # pandas is no faster with more at once, and would need more memory


def read_text(content: bytes, column: int | str | None, decimal: str | None, skip: int) -> Array:
    text = decode(content)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.rindex("\0")) + 1
        raise ValueError(f"line {line}: this is binary data, or damaged text. Export it as CSV")
    for end_bytes in END_BYTES if len(text) > LONG_BYTES else ():
        with contextlib.suppress(ValueError):
            table, values = _read_long(text, end_bytes, column, decimal, skip)
            break
    else:
        table, values, _ = _read_lines(text, column, decimal, skip)
    return choose_signal(table, values, column)


def _read_lines(
    text: str, column: int | str | None, decimal: str | None, skip: int
) -> tuple[Table, Array, str | None]:
    table = find_table(*split_text(text, decimal, skip), column, closed=text.endswith("\n"))
    return table, *read_numbers(table, places_to_read(table, column), decimal)


def _read_long(
    text: str, end_bytes: int, column: int | str | None, decimal: str | None, skip: int
) -> tuple[Table, Array]:
    """A ValueError means that the ends do not settle how the middle is read."""
    skipped = len(text) - len(text.split("\n", skip)[-1])
    start, stop = text.index("\n", skipped + end_bytes) + 1, text.index("\n", -end_bytes) + 1
    table, ends, mark = _read_lines(text[:start] + text[stop:], column, decimal, skip)
    last = text.count("\n", 0, start)
    if start >= stop or not min(table.rows) <= last < max(table.rows):
        raise ValueError("the data do not reach both ends")
    upper = [row for line, row in table.rows.items() if line <= last]
    places, blocks, position = places_to_read(table, column), [ends[: len(upper)]], start
    while position < stop:
        block = text[position : text.index("\n", min(position + _BLOCK_BYTES, stop - 1)) + 1]
        blocks.append(_plain_rows(block.encode(), table, places, mark or "."))
        position += len(block)
    values = np.concatenate([*blocks, ends[len(upper) :]])

    # One number can change the meaning of a mark: 1.250 among whole numbers, or 3,05 among pairs.
    # But a point in a number below 1 is surely a decimal point.
    if not mark and not np.any((abs(values) < 1) & (values != 0)):
        points = "".join(upper[-1]).count(".") * (len(values) - len(ends))
        in_pairs = table.delimiter == "," and table.width == 2 and not table.headers
        if text.count(".", start, stop) != points or (in_pairs and re.search(r",0\d", text)):
            raise ValueError("the middle has other numbers than the ends")
    return table, values


def _plain_rows(block: bytes, table: Table, places: list[int], mark: str) -> Array:
    """These columns, if every line of the block is a full row. Otherwise a ValueError."""
    import pandas as pd  # noqa: PLC0415  (slow to import)

    # pandas before 3.1 rounds correctly only on request.
    old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    frame = pd.read_csv(
        io.BytesIO(block),
        sep={SPACES: r"\s+", ONE_COLUMN: "\t"}.get(table.delimiter, table.delimiter),
        decimal=mark,
        header=None,
        # Of the other columns we keep one byte, which shows a comment, a gap or a stray number.
        dtype=dict.fromkeys(range(table.width), "S1") | dict.fromkeys(places, float),
        na_filter=False,
        skipinitialspace=True,
        low_memory=False,
        **({"float_precision": "round_trip"} if old else {}),
    )
    plain = frame.shape[1] == table.width
    if plain and b'"' in block:  # a stray quote would swallow rows
        plain = len(frame) == block.count(b"\n")
    for place in set(range(table.width)) - set(places) if plain else ():
        odd = [b"#", b"%", b"/"] if place == 0 or table.delimiter == SPACES else []
        if place == table.places[-1] or table.delimiter == SPACES:
            odd.append(b"")
        if place not in table.places and kind_of_cell(table.cells(place)[0]) is not Kind.DATE:
            odd += b"0 1 2 3 4 5 6 7 8 9 + - .".split()
        plain &= not np.isin(np.asarray(frame[place], "S1"), odd).any()
    if not plain or not np.isfinite(values := frame[places].to_numpy()).all():
        raise ValueError("these are not plain rows")
    return values
