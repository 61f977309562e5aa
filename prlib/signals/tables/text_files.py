"""The signal in a text file.

Titles and footers are at the ends of a file. So in a long one we study only the ends, and leave the
middle to pandas, which is far quicker. If it meets anything but plain rows, we study every line
after all, and find either the values or the line at fault.
"""

import contextlib
import io
from itertools import islice
from pathlib import Path

import numpy as np

from ..._core.arrays import Array
from .choice import choose_signal, places_to_read
from .delimiters import ONE_COLUMN, SPACES
from .layout import Table, find_table
from .lines import split_text
from .numbers import read_numbers

LONG_BYTES = 200_000  # a shorter file is read in less time than pandas takes to import
END_BYTES = (3_000, 60_000)  # to study at each end: first little, then enough for a long header
_BLOCK_BYTES = 2**20  # pandas is no faster with more at once, and would need more memory


def read_text(path: Path, column: int | str | None, decimal: str | None, skip: int) -> Array:
    found = None
    for end_bytes in END_BYTES if path.stat().st_size > LONG_BYTES else ():
        with contextlib.suppress(ValueError):
            found = found or _read_long(path, end_bytes, column, decimal, skip)
    table, values = found or _read_lines(path.read_bytes(), column, decimal, skip)[:2]
    return choose_signal(table, values, column)


def _read_lines(
    content: bytes, column: int | str | None, decimal: str | None, skip: int
) -> tuple[Table, Array, set[str]]:
    closed = content.rstrip(b"\0").endswith((b"\n", b"\r"))  # UTF-16 pads with zeros
    table = find_table(*split_text(content, decimal, skip), column, closed)
    return table, *read_numbers(table, places_to_read(table, column), decimal)


def _read_long(
    path: Path, end_bytes: int, column: int | str | None, decimal: str | None, skip: int
) -> tuple[Table, Array] | None:
    with path.open("rb") as file:
        head = b"".join(islice(file, skip)) + file.read(end_bytes) + file.readline()
        file.seek(-end_bytes, io.SEEK_END)
        stop = file.tell() + len(file.readline())
        tail = file.read() or b"\0"  # without a last line, the next step fails as it should
        table, ends, marks = _read_lines(head + tail, column, decimal, skip)
        last = len(head.splitlines())
        if not min(table.rows) <= last < max(table.rows) or len(marks) > 1 or b"\0" in head:
            return None
        upper = sum(line <= last for line in table.rows)
        blocks, places = [ends[:upper]], places_to_read(table, column)
        file.seek(len(head))
        while (left := stop - file.tell()) > 0:
            block = file.read(min(left, _BLOCK_BYTES) - 1) + file.readline()
            blocks.append(_plain_rows(block, table, places, decimal or max(marks, default=".")))
    return table, np.concatenate([*blocks, ends[upper:]])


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
        # Of the other columns we keep one byte, which shows a gap or the start of a comment.
        dtype=dict.fromkeys(range(table.width), "S1") | dict.fromkeys(places, float),
        na_filter=False,
        skipinitialspace=True,
        low_memory=False,
        encoding_errors="replace",
        **({"float_precision": "round_trip"} if old else {}),
    )
    plain = frame.shape[1] == table.width and b"\0" not in block
    if plain and b'"' in block:  # a stray quote would swallow rows
        plain = len(frame) == block.count(b"\n")
    for place in set(range(table.width)) - set(places) if plain else ():
        starts = np.asarray(frame[place], "S1")
        if place == 0 or table.delimiter == SPACES:
            plain &= not np.isin(starts, [b"#", b"%", b"/"]).any()
        if place == table.places[-1] or table.delimiter == SPACES:
            plain &= not (starts == b"").any()
    if not plain or not np.isfinite(values := frame[places].to_numpy()).all():
        raise ValueError("these are not plain rows")
    return values
