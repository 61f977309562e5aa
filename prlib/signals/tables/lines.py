"""From the bytes of a text file to rows of cells."""

import contextlib
import csv
import json
import re
from itertools import islice

from .cells import PLAIN_SIGNS, SPREADSHEET_ERROR, Kind, kind_of_cell
from .delimiters import SPACES, find_delimiter

Rows = dict[int, list[str]]  # by the number of their line

_LONGEST_NOTE = 100  # lines; a quote that stays open for longer is a stray one
_HASH = rf"(?!{SPREADSHEET_ERROR})#"
_COMMENT = re.compile(
    r'("[^"]*")'  # quoted text is matched only to be kept
    rf"|^\s*(?:{_HASH}|%|//).*"
    # In "probe #2,0.5" and in "0, #2, 0.5", the # is part of a label.
    rf"|(?<=[\d.,;)\]])[ \t]+{_HASH}(?!\d+[,;\t]).*|[ \t]{_HASH}[^,;\t]*$"
)
_SECTION = re.compile(r"\[[A-Z][\w ]*\]")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) *(?=[\d.][\d.eE+-]{0,40}[ij]\b)")


def decode(content: bytes) -> str:
    """Unicode in any of its forms, or else a Windows code page. Digits are alike in all those."""
    from bs4 import UnicodeDammit  # noqa: PLC0415  (slow to import)

    encodings = [json.detect_encoding(content), "windows-1252", "latin-1"]
    return UnicodeDammit(content or b"\n", user_encodings=encodings).unicode_markup or ""


def split_text(text: str, decimal: str | None, skip: int) -> tuple[Rows, str]:
    """The rows that are not blank or comments, and the delimiter."""
    lines = dict(islice(enumerate(text.translate(PLAIN_SIGNS).split("\n"), 1), skip, None))
    if '"' in text:
        _join_quoted(lines)
    lines = {n: line for n, raw in lines.items() if (line := _tidy(raw)).strip(" \t,;")}
    if not lines:
        raise ValueError("line 1: the file is empty, or holds only comments")
    delimiter = find_delimiter(lines, decimal)
    return {number: _split(line, delimiter) for number, line in lines.items()}, delimiter


def _join_quoted(lines: dict[int, str]) -> None:
    """A quoted cell may hold line breaks. Its row keeps the number of its first line."""
    for number in [n for n, line in lines.items() if line.count('"') % 2]:
        line = _tidy(lines.get(number, ""))
        opening = re.search(r'(^|[,;\t|]) *"((?:[^"]|"")*)$', line)
        if line.count('"') % 2 == 0 or not opening:
            continue
        below = [n for n in range(number + 1, number + _LONGEST_NOTE) if n in lines]
        last = next((n for n in below if lines[n].count('"') % 2), 0)
        if not (closing := re.match(r'(?:[^"]|"")*" *($|[,;\t|])', lines.get(last, ""))):
            continue
        rest = [lines.pop(n) for n in range(number + 1, last + 1)]
        lines[number] = " ".join([lines[number], *rest])
        # Two stray quotes would join rows. Then numbers are quoted, and a later line is as wide.
        delimiter = opening[1] or closing[1] or ","
        quoted = [part.partition('"')[0] for part in (opening[2], *rest)]
        kinds = {kind_of_cell(cell) for part in quoted for cell in part.split(delimiter)[1:]}
        before = max(1, line[: opening.start(2)].count(delimiter))
        if Kind.NUMBER in kinds and any(part.count(delimiter) >= before for part in rest):
            raise ValueError(
                f"line {number}: a quotation mark opens here and closes in line {last}, but these "
                "lines look like rows of their own. Delete the marks"
            )


def _tidy(line: str) -> str:
    """Drop comments and list brackets, and close up MATLAB's 1 + 2i and NumPy's 1+-2j."""
    if "#" in line or "%" in line or "//" in line:
        line = _COMMENT.sub(lambda found: found[1] or "", line)
    if "i" in line or "j" in line:
        line = _SPACED_COMPLEX.sub(r"\1", line.replace("+-", "-"))
    if "[" in line.lstrip(" [") or _SECTION.fullmatch(line):  # as in U [V] and [Data]
        return line.strip(" ")
    return line.strip(" []")


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        line = " ".join(line.split())
    row = line.split(delimiter)
    if '"' in line:
        # A stray quote is fine in a title, and shows as a typo in the data.
        with contextlib.suppress(csv.Error):
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    return [cell.strip() for cell in row]
