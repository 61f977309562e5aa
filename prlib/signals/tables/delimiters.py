"""What separates the cells of a text table. The hard case is a comma, which may be in a number."""

import re
import statistics
from itertools import pairwise, takewhile

from .cells import MONTH, Kind, kind_of_cell

SPACES, ONE_COLUMN = " ", "\0"  # any white space, and a character that no text holds
_ALL_ONES = str.maketrans("023456789", "1" * 9)
_DECIMAL = r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?"
_GROUPED = re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?")  # 980 or 1,250.5
_ONE_NAME = re.compile(r"[^\s,]+( ?[(\[][^,]*| (in|/) [^\s,]+)?")  # U, U (V), U in V


def find_delimiter(lines: dict[int, str], decimal: str | None) -> str:
    """`lines` holds those that are not blank, by their numbers."""
    # Of the lines that differ only in their digits, the first can speak for all.
    firsts = {line.translate(_ALL_ONES): n for n, line in reversed(lines.items())}
    numeric = sorted(n for n in firsts.values() if _is_numeric(lines[n]))
    sample = numeric or _labelled(lines)
    bare = [_unquoted(lines[n]) for n in sample]
    # If only some rows have tabs, then those are just white space.
    for mark, rows in ((";", any), ("\t", all), ("|", any)):
        if rows(mark in line for line in bare):
            return mark
    if any("," in line for line in bare):
        before_digit = [n for n in sample if re.search(r",\d", _unquoted(lines[n]))]
        top = (before_digit or sample)[0]
        above = takewhile(lambda n: n < top, lines)
        words = [lines[n] for n in above if not re.match(_DECIMAL, lines[n])]
        header = _unquoted(words[-1]) if words else ""
        if before_digit and all(_has_spaced_decimals(_unquoted(lines[n])) for n in before_digit):
            # In "Jan 2021,5" or "run 1,5", the space is part of a label.
            dated = re.search(rf"(?i)\b{MONTH} (\d\d? )?\d+,", lines[top])
            inside = not dated and not _is_header(header, lines[top], ",")
        else:
            possible = all(_is_one_number(lines[n]) for n in numeric) and header.count(",") != 1
            inside = possible and decimal != "," and _is_one_column(lines, header, decimal)
        quoted = any(re.search(f'"{_DECIMAL}"', lines[n]) for n in sample)
        if quoted or not (inside or decimal == ","):
            return ","
    return SPACES if any(len(line.split()) > 1 for line in bare) else ONE_COLUMN


def _unquoted(line: str) -> str:
    return re.sub(r'"[^"]*"', "0", line)


def _has_spaced_decimals(line: str) -> bool:
    """As in "1,5 2,5" and "12:00 2,5"."""
    words = line.split()
    return len(words) > 1 and all(re.fullmatch(_DECIMAL, word) for word in words if "," in word)


def _kinds(line: str) -> set[Kind]:
    words = re.findall(r"[^\s,;|\"'()]+", line)
    return {kind_of_cell(word) for word in words if word not in ("AM", "PM")}


def _is_numeric(line: str) -> bool:
    return Kind.NUMBER in (kinds := _kinds(line)) and kinds <= {Kind.NUMBER, Kind.DATE}


def _labelled(lines: dict[int, str]) -> list[int]:
    """In a table with labels, no line is all numbers. A header shows how its rows are punctuated.
    Without one, only repetition tells them from titles that hold a number."""
    numbered = [n for n in reversed(lines) if Kind.NUMBER in _kinds(lines[n])] or [max(lines)]
    marks = {n: frozenset(_unquoted(lines[n])) & set(",;\t|") for n in numbered}
    tops = [(lines[above], n) for above, n in pairwise(lines) if n in marks and above not in marks]
    shown = [m for top, n in tops for m in sorted(marks[n]) if _is_header(top, lines[n], m)]
    # A note may hold further marks, so the plainest rows with the header's mark decide.
    headed = [each for each in marks.values() if shown and shown[-1] in each]
    usual = min(headed, key=len) if headed else statistics.mode(marks.values())
    return sorted(n for n in numbered if marks[n] == usual)


def _is_header(line: str, row: str, mark: str) -> bool:
    """Whether this line names the row's cells. A space after a comma makes it a sentence."""
    return line.count(mark) == row.count(mark) and ", " not in line


def _is_one_number(line: str) -> bool:
    return bool(re.fullmatch(_DECIMAL, line) or _GROUPED.fullmatch(line))


def _is_one_column(lines: dict[int, str], header: str, decimal: str | None) -> bool:
    """One column of numbers such as 1,5 or 1,250.5 looks just like two columns."""
    data = {n: line for n, line in lines.items() if _is_one_number(line)}
    text, grouped = "\n".join(data.values()), all(map(_GROUPED.fullmatch, data.values()))
    may_be_decimals = decimal is None and not re.search(r"\.|,.*,", text)
    if "," not in text or not (grouped or may_be_decimals):
        return False
    ragged = len({line.count(",") for line in data.values()}) > 1
    # Nobody writes a whole number as 05, -0 or 25e3.
    padded = re.search(r",0\d|^-0,|,\d\d+[eE]", text, re.M)
    if padded or (grouped and ragged) or _ONE_NAME.fullmatch(header):
        return True
    if header and "," not in header and "e" not in text:  # several words: a name, or a title?
        line, number = next((n, line) for n, line in data.items() if "," in line)
        raise ValueError(
            f"line {line}: {number!r} is ambiguous. If the words above are a title and this is two "
            f'columns, pass skip={min(data) - 1}. If it is one number, pass decimal=",", or for '
            "thousands shorten the column's name to one word"
        )
    return False
