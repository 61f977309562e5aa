"""Which rows of a table are data, and which of its columns hold values.

Only words are passed over, and only above and below the data. A row with a typo is data, so that
the typo is reported.
"""

import re
import statistics
from collections import Counter
from dataclasses import dataclass, replace
from itertools import filterfalse, islice, pairwise

from .cells import Kind, kind_of_cell
from .delimiters import SPACES
from .lines import Rows

SKIP_HINT = "(skip=N passes over N lines at the top.)"
_ENOUGH_ROWS = 300  # to judge what a typical row holds
_HEADER_ROWS = 3  # a long name, a short name and a unit
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|mittelwert)\W*", re.I)
_CLOSING = re.compile(r"(?<![a-z])(end|eof)(?![a-z])|\w: |[*<=>`]{2}|^\[|\w+ \w+ \w+ \w", re.I)
_ANY_MONTH = re.compile(r"[^\W\d]{3,9}\.?[-/ ]\d\d(\d\d)?")  # Okt 2021, between Sep and Nov
_NAME = re.compile(r"[^\W\d]{2}|^[^\W\dOol]$")  # a lone O or l may be typed for 0 or 1
_NAME_WITH_DIGITS = re.compile(r"\d+-?([^\W\d]{2}|θ)")  # 600nm, 2theta
_LONGEST_DASH = 5  # a meter shows so many for a missing reading; more are a line under the table
_FIGURES = (Kind.NUMBER, Kind.DATE)


@dataclass
class Table:
    rows: Rows  # the data alone
    width: int
    places: list[int]  # of the value columns: not dates, labels, settings or blanks
    headers: list[list[str]]  # the rows that name the columns, from the lowest up
    delimiter: str

    def cells(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows.values()]

    def names(self, place: int) -> list[str]:
        return [header[place] for header in self.headers if place < len(header)]


@dataclass
class _Pattern:
    """What a typical row of data looks like."""

    kinds: dict[int, Kind]  # where it has numbers and dates
    width: int
    labelled: bool  # whether it begins with a word
    ragged: bool  # whether a row may have more or fewer cells, such as a note at its end

    def fits(self, row: list[str]) -> bool:
        wide = len(row) == self.width or (self.ragged and len(row) > max(self.kinds))
        return wide and all(
            kind_of_cell(row[n]) is kind or (kind is Kind.DATE and _ANY_MONTH.fullmatch(row[n]))
            for n, kind in self.kinds.items()
        )

    def found(self, row: list[str]) -> set[Kind]:
        """What this row has where a typical row has numbers."""
        places = [n for n, kind in self.kinds.items() if kind is Kind.NUMBER and n < len(row)]
        return {kind_of_cell(row[n]) for n in places}


def find_table(rows: Rows, delimiter: str, column: int | str | None, closed: bool = True) -> Table:
    """`closed` says that the file ends with a line break, and so was not cut off within a row."""
    pattern = _pattern(rows, delimiter)
    lines = list(rows)
    start, stop = _extent(rows, pattern)
    # A name such as 2theta looks like a mistyped number, unless the column was asked for by it.
    asked_for = column in rows[lines[start]] and _NAME_WITH_DIGITS.match(str(column))
    if asked_for and start + 1 < stop and Kind.NUMBER not in pattern.found(rows[lines[start]]):
        start += 1
    data = {line: rows[line] for line in lines[start:stop]}
    headers = _headers([rows[line] for line in lines[:start]], pattern, delimiter)
    lengths = [len(row) for row in data.values()]
    # Below a header that names them all, the last columns may end before the others do.
    named = len(headers[0]) if headers and all(headers[0][1:]) and delimiter != SPACES else 0
    tapers = lengths[0] <= named and lengths == sorted(lengths, reverse=True)
    # Otherwise the commonest length only decides which row an error blames.
    width = lengths[0] if tapers else statistics.mode(lengths)
    table = Table(data, width, [], headers, delimiter)
    table.places = _value_places(table, closed)
    if not table.places:
        raise ValueError(f"line {lines[start]}: no column holds numbers")
    for line, row in data.items():
        may_be_cut = not closed and line == lines[-1] and len(row) < width
        if may_be_cut or not (len(row) == width or tapers or _is_harmless(row, table)):
            raise ValueError(
                f"line {line}: expected {width} values and found {len(row)}. Is one missing, or "
                f"the file cut off? {SKIP_HINT}"
            )
    return table


def _first(row: list[str]) -> str:
    return next(filter(None, row), "")


def _pattern_of(row: list[str], delimiter: str) -> _Pattern:
    kinds = {n: kind for n, kind in enumerate(map(kind_of_cell, row)) if kind in _FIGURES}
    labelled = kind_of_cell(_first(row)) not in _FIGURES
    return _Pattern(kinds, len(row), labelled, delimiter != SPACES and len(kinds) > 1)


def _has_number(row: list[str]) -> bool:
    return Kind.NUMBER in map(kind_of_cell, row)


def _pattern(rows: Rows, delimiter: str) -> _Pattern:
    # Rows that begin with a figure say the most, since a setting such as "gain,2" does not.
    led = (row for row in rows.values() if kind_of_cell(_first(row)) in _FIGURES)
    sample = list(islice(filter(_has_number, led), _ENOUGH_ROWS))
    if len(sample) < 2:
        sample = list(islice(filter(_has_number, reversed(rows.values())), _ENOUGH_ROWS))
    if not sample:  # take the last row for the data, so that the error is about it
        if all(kind_of_cell(cell) is Kind.WORDS for cell in rows[max(rows)]):
            raise ValueError(f"line {max(rows)}: the table ends here, and has no row of numbers")
        return _Pattern({0: Kind.NUMBER}, len(rows[max(rows)]), True, False)

    patterns = [_pattern_of(row, delimiter) for row in sample]
    votes = Counter((each.width, *each.kinds) for each in patterns)
    best = max(patterns, key=lambda each: votes[each.width, *each.kinds] * len(each.kinds))
    # Settings may outnumber the rows of a short table, which its header and fuller rows give away.
    last = _pattern_of(next(filter(_has_number, reversed(rows.values()))), delimiter)
    pairs = pairwise(islice(rows.values(), _ENOUGH_ROWS))
    headed = any(last.found(top) == {Kind.WORDS} and last.fits(row) for top, row in pairs)
    fuller = max(best, last, key=lambda each: (len(each.kinds), not each.labelled, each.width))
    return fuller if headed and best.labelled else best


def _extent(rows: Rows, pattern: _Pattern) -> tuple[int, int]:
    """The data reach from the first to the last row that is clearly data, and on to the words."""
    lines, table = list(rows), list(rows.values())

    def is_clear(n: int) -> bool:
        first, kinds = _first(table[n]), set(map(kind_of_cell, table[n]))
        if pattern.fits(table[n]) and not _SUMMARY.fullmatch(first):
            return pattern.labelled or 0 in pattern.kinds or kind_of_cell(first) in _FIGURES
        return Kind.NUMBER in kinds and not kinds & {Kind.WORDS, Kind.SPOILED}

    def adjoins(n: int) -> bool:
        return lines[n] == lines[n - 1] + 1

    start = next(filter(is_clear, range(len(table))), len(table) - 1)
    stop = next(filter(is_clear, reversed(range(len(table)))), start) + 1
    corner = table[start]
    if len(corner) > 1 and corner == ["", *map(str, range(len(corner) - 1))] and start + 1 < stop:
        return start + 1, stop  # how pandas heads columns that have no names
    while start > 0:
        if _is_title(table[start - 1], table[start - 2] if start > 1 else [], pattern):
            break
        start -= 1
    while stop < len(table) and not _is_footer(table[stop], pattern, adjoins(stop)):
        stop += 1

    # At either end, a row with a number in the right place may be data, or a setting or a total.
    top = start - 1
    while top >= 0 and Kind.NUMBER in pattern.found(table[top]):
        top -= 1
    if top < start - 1 and adjoins(start):
        above, headed = table[start - 1], top >= 0 and _is_header(table[top], pattern)
        like_a_row = pattern.labelled and replace(pattern, ragged=True).fits(above)
        if like_a_row or (headed and (len(above) == pattern.width or pattern.labelled)):
            raise _doubt(lines[start - 1], above, f"pass skip={lines[start - 1]}")
    elif start == 0 and stop > 1 and not table[0][0] and 0 in pattern.kinds:
        raise _doubt(lines[0], table[0], f"pass skip={lines[0]}")
    if stop < len(table) and adjoins(stop) and Kind.NUMBER in pattern.found(table[stop]):
        raise _doubt(lines[stop], table[stop], "delete it or put an empty line above it")
    return start, stop


def _doubt(line: int, row: list[str], otherwise: str) -> ValueError:
    return ValueError(
        f"line {line}: this row holds a number, but begins with {row[0][:40]!r}, unlike the other "
        f"rows. If it is data, correct it. If it is not, {otherwise}"
    )


def _is_rule(row: list[str]) -> bool:
    return bool(re.fullmatch(r"[-=_*+~]{4,}", "".join(row)))


def _is_words(row: list[str], pattern: _Pattern) -> bool:
    """Whether a row beside the data is a title, a header or a setting, and not a damaged row."""
    filled = [cell for cell in row if cell.strip("-")]
    if not filled:
        return _is_rule(row)
    first, found, full = kind_of_cell(filled[0]), pattern.found(row), len(row) == pattern.width
    if first is Kind.DATE and filled[0][0].isalpha():  # "March 2021", if it cannot be a row
        return not full or first not in pattern.kinds.values()
    if first is not Kind.WORDS:  # it takes words after the digits: "2026-03-01 bench test"
        if full and found == {Kind.SPOILED, Kind.WORDS} and _NAME_WITH_DIGITS.match(filled[0]):
            return True  # the words beside it show that this is a header: "2theta,counts"
        if full:
            return all(re.search(r"\s[^\W\d]{3}", cell) for cell in filled)
        return not pattern.fits(row) and bool(re.search(r"\s\W*[^\W\d]{3}", " ".join(row)))
    if _SUMMARY.fullmatch(filled[0]):
        return True
    if row.index(filled[0]) not in pattern.kinds:  # the rows begin with a label
        spoiled = any(re.match(r"\W*\d+[.,]\d", row[n]) for n in pattern.kinds if n < len(row))
        damaged = full and (spoiled or found & {Kind.NUMBER, Kind.MISSING})
        return not damaged and not pattern.fits(row)
    has_number = _has_number(row) or any(re.search(r"\d[.,]\d", cell) for cell in row)
    return bool(_NAME.search(filled[0])) or not has_number


def _is_title(row: list[str], above: list[str], pattern: _Pattern) -> bool:
    """Right below a header, a row is data unless it has words, such as units, for its numbers."""
    if _is_header(above, pattern) and not _is_rule(row):
        first, full = kind_of_cell(row[0]), len(row) == pattern.width
        if row.count("-") > 1 and set(row) <= {"-", ""}:  # columns that have no unit
            return True
        if first is pattern.kinds.get(0) and len(row) <= pattern.width:
            return False
        is_setting = first is Kind.WORDS and 0 in pattern.kinds
        if full and pattern.width > 1 and not is_setting and Kind.WORDS not in pattern.found(row):
            return False
    return _is_words(row, pattern)


def _is_footer(row: list[str], pattern: _Pattern, adjoins: bool) -> bool:
    """Right below the data, what has the form of a row is a failed reading, such as "overload"."""
    first, full = _first(row), len(row) == pattern.width
    if _SUMMARY.fullmatch(first) or (_is_rule(row) and len(first) > _LONGEST_DASH):
        return True
    if not adjoins:
        is_name = not full and _NAME_WITH_DIGITS.match(first)
        return bool(is_name) or _is_words(row, pattern)
    kind = kind_of_cell(first)
    if kind is pattern.kinds.get(0) or (full and kind is not Kind.WORDS):
        return False
    may_be_row = pattern.width == 1 or (first and row.index(first) not in pattern.kinds)
    if may_be_row and len(row) <= pattern.width and not _CLOSING.search(first):
        return False
    return _is_words(row, pattern)


def _is_header(row: list[str], pattern: _Pattern) -> bool:
    return len(row) == pattern.width and pattern.found(row) == {Kind.WORDS}


def _headers(above: list[list[str]], pattern: _Pattern, delimiter: str) -> list[list[str]]:
    headers: list[list[str]] = []
    for row in filterfalse(_is_rule, reversed(above)):
        # Between spaces, a name of two words would shift the others. There the count must agree.
        several = any(row[1:]) or (len(row) == pattern.width - 1 and not headers)
        reaches = delimiter != SPACES and len(row) > max(pattern.kinds) and several
        is_setting = headers and Kind.NUMBER in pattern.found(row)
        if is_setting or not (reaches or len(row) == pattern.width):
            break
        headers.append(row)
    return headers[:_HEADER_ROWS]


def _value_places(table: Table, closed: bool) -> list[int]:
    if len(table.rows) > 1 or table.headers:
        places = [n for n in range(table.width) if _holds_values(table, n)]
        return [n for n in places if not _holds_settings(table, n, last=n == places[-1])]
    # A lone row is a signal on its side. Only a date, or a blank at its end, is no part of it.
    (row,) = table.rows.values()
    end = len(row) - (closed and not row[-1])
    return [n for n in range(end) if kind_of_cell(row[n]) is not Kind.DATE]


def _holds_values(table: Table, place: int) -> bool:
    """A column that begins and ends with words or dates holds notes. In any other, one number is
    enough, so that the words beside it are reported and not passed over."""
    cells, notes = list(filter(None, table.cells(place))), {Kind.WORDS, Kind.DATE}
    if not cells or {kind_of_cell(cells[0]), kind_of_cell(cells[-1])} <= notes:
        return False
    return _has_number(cells) or notes.isdisjoint(map(kind_of_cell, cells))


def _holds_settings(table: Table, place: int, last: bool) -> bool:
    """An oscilloscope lists settings beside its data: a column of names, then one of values."""
    if place == 0 or any(table.names(place)):
        return False
    if last and (place < 2 or any(table.cells(place - 2))):
        return False  # to the right of the data, settings are set apart by an empty column
    pairs = list(zip(table.cells(place - 1), table.cells(place), strict=True))
    named = (name and kind_of_cell(name) not in _FIGURES for name, value in pairs if value)
    return ("", "") in pairs and all(named)


def _is_harmless(row: list[str], table: Table) -> bool:
    """Whether a row of another length only lacks a note or a setting, or has one more."""
    extra = set(map(kind_of_cell, list(filter(None, row[table.width :]))[:1]))
    has_values = table.delimiter != SPACES and len(row) > table.places[-1]
    return has_values and extra <= {Kind.WORDS, Kind.DATE}
