"""What separates the cells of a text table. The hard case is a comma, which may be in a number."""

import re
import statistics
from itertools import islice, pairwise, takewhile

from .cells import MONTH, Kind, kind_of_cell

SPACES, ONE_COLUMN = " ", "\0"  # any white space, and a character that no text holds
_ENOUGH_LINES = 200  # to judge the delimiter by
# Under a single name, are 0,5 and 1,2 and so on decimals, or an index and a count? The whole parts
# of a signal may count evenly for a few rows by chance, but not for many.
_CHANCE_ROWS, _INDEX_ROWS = 8, 20
_DECIMAL = r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?"
_ONE_NUMBER = re.compile(rf"{_DECIMAL}|[-+]?\d+|[-+]?[1-9]\d{{0,2}}(,\d{{3}})*(\.\d+)?")
_ONE_NAME = re.compile(r"[^\s,]+( ?[(\[][^,]*| (in|/) [^\s,]+)?")  # U, U (V), U in V


def find_delimiter(lines: dict[int, str], decimal: str | None) -> str:
    """`lines` holds those that are not blank, by their numbers."""
    numeric = list(islice((n for n in lines if _is_numeric(lines[n])), _ENOUGH_LINES))
    sample = numeric or _typical(lines)
    bare = [_unquoted(lines[n]) for n in sample]
    for mark in ";\t|":
        if 2 * sum(mark in line for line in bare) > len(bare):
            return mark
    if with_commas := [line for line in bare if "," in line]:
        spaced = [n for n in sample if _has_spaced_decimals(_unquoted(lines[n]))]
        top = (spaced or sample)[0]
        above = takewhile(lambda n: n < top, lines)
        words = [lines[n] for n in above if not re.match(_DECIMAL, lines[n])]
        header = _unquoted(words[-1]) if words else ""
        if 2 * len(spaced) > len(with_commas):
            # In "Jan 2021,5" or "run 1,5", the space is part of a label.
            dated = re.search(rf"(?i)\b{MONTH} (\d\d? )?\d+,", lines[top])
            inside = not dated and not _is_header(header, lines[top].count(",") + 1)
        else:
            inside = _is_one_column(lines, header, decimal)
        quoted = any(re.search(f'"{_DECIMAL}"', lines[n]) for n in sample)
        if quoted or not (inside or decimal == ","):
            return ","
    return SPACES if 2 * sum(len(line.split()) > 1 for line in bare) >= len(bare) else ONE_COLUMN


def _unquoted(line: str) -> str:
    return re.sub(r'"[^"]*"', "0", line)


def _has_spaced_decimals(line: str) -> bool:
    """As in "1,5 2,5" and "12:00 2,5"."""
    words = line.split()
    with_commas = [word for word in words if "," in word]
    numbers = all(re.fullmatch(_DECIMAL, word) for word in with_commas)
    return len(words) > 1 and bool(with_commas) and numbers


def _kinds(line: str) -> set[Kind]:
    words = re.findall(r"[^\s,;|\"'()]+", line)
    return {kind_of_cell(word) for word in words if word not in ("AM", "PM")}


def _is_numeric(line: str) -> bool:
    return Kind.NUMBER in (kinds := _kinds(line)) and kinds <= {Kind.NUMBER, Kind.DATE}


def _typical(lines: dict[int, str]) -> list[int]:
    """In a table with labels, no line is all numbers. Take those with the commonest punctuation."""
    numbered = (n for n in reversed(lines) if Kind.NUMBER in _kinds(lines[n]))
    sample = list(islice(numbered, _ENOUGH_LINES)) or [max(lines)]
    marks = {n: frozenset(_unquoted(lines[n])) & set(",;\t|") for n in sample}
    commonest = statistics.mode(marks.values())
    return sorted(n for n in sample if marks[n] == commonest)


def _is_header(line: str, width: int) -> bool:
    """Whether this names so many columns. A space after a comma makes it a sentence."""
    return line.count(",") == width - 1 and ", " not in line


def _is_one_column(lines: dict[int, str], header: str, decimal: str | None) -> bool:
    """One column of numbers such as 1,5 or 1,250 looks just like two columns of integers."""
    data = {}
    for number, line in lines.items():
        if _ONE_NUMBER.fullmatch(line):
            data[number] = line
        elif _is_numeric(line):
            return False
    texts, named = list(data.values()), bool(_ONE_NAME.fullmatch(header))
    if not texts or header.count(",") == 1 or decimal == ",":
        return False
    grouped = all(re.fullmatch(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?", t) for t in texts)
    ragged = len({text.count(",") for text in texts}) > 1
    if any("." in text or text.count(",") > 1 for text in texts):  # so a comma is no decimal mark
        return grouped and named and ragged
    steps = {b - a for a, b in pairwise(int(text.partition(",")[0]) for text in texts)}
    even = len(steps) == 1 and min(steps) > 0 and not ragged
    counts = even and len(texts) >= _CHANCE_ROWS
    # Nobody writes an integer as 05, -0 or 25e3.
    padded = any(re.search(r",0\d|^-0,|,\d\d+[eE]", text) for text in texts)
    if decimal == ".":
        return grouped and (padded or ragged or (named and not counts))
    # Several words may be a name or a title. Equally many digits after each comma suggest a name.
    alike = len({len(text.partition(",")[2]) for text in texts}) == 1 and "e" not in texts[0]
    doubtful = counts if named else (even and alike and header and "," not in header)
    if doubtful and not padded and len(texts) < _INDEX_ROWS:
        raise ValueError(
            f'line {min(data)}: {texts[0]!r} is ambiguous. If it is one number, pass decimal=",". '
            'If it is an index and a value, pass decimal="."'
        )
    return padded or (grouped and ragged) or (named and not counts)
