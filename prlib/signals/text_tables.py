"""From the bytes of a text file to rows of numbers, however a person or a program saved them."""

import cmath
import codecs
import csv
import re
import statistics
from dataclasses import dataclass
from itertools import islice

_REAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"[-+]?{_REAL}(?:[ij]|[-+](?:{_REAL})?[ij])?")
_STAMP = re.compile(
    r"(?:\d{1,4}([-/.])\d\d?\1\d{1,4})?[T ]?"
    r"(?:\d\d?:\d\d(?::\d\d)?[.,]?\d* ?(?:Z|[AP]M|[-+][\d:]+)?)?"
)
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) *([-+]) *(?=[\d.][\d.eE+-]{0,40}[ij]\b)")
_SPACED_DECIMALS = re.compile(r"[^\s,.:]+(,[^\s,.]+)?(\s+[^\s,.:]+(,[^\s,.]+)?)+")  # 1,5 2,5
_SPREADSHEET_ERROR = r"#(?:N/A|NV|DIV/0|VALUE|WERT|REF|NAME|NUM|NULL|####$)"
_COMMENT = re.compile(rf"(?:^|(?<=[ \t]))(?!{_SPREADSHEET_ERROR})#.*|^\s*(?:%|//).*")
_MISSING = re.compile(
    rf"[-+]?(?:nan|n/?a|null|none|missing|inf|infinity|-*|\?)|{_SPREADSHEET_ERROR}.*", re.I
)
_PLAIN = str.maketrans("−–\u00a0\u202f", "--  ", "\ufeff\x1a")
_SWAPPED_MARKS = str.maketrans(",.", ".,")
_SKIP_HINT = "(skip=N passes over N lines at the top.)"
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


@dataclass
class Table:
    names: list[str]  # of the columns; empty without a header
    columns: list[list[complex] | None]  # None for dates, times, labels and blanks
    first_line: int


def read_table(content: bytes, decimal: str | None, skip: int) -> Table:
    """Raises a ValueError that gives the line; the caller adds the file's name."""
    text = _decode(content).translate(_PLAIN)
    numbered = enumerate(map(_tidy, re.split(r"\r\n|\r|\n", text)), 1)
    lines = {number: line for number, line in numbered if number > skip and line.strip(" \t,;")}
    if not lines:
        raise ValueError("line 1: the file is empty, or holds only comments")
    numeric = list(islice((number for number, line in lines.items() if _all_numbers(line)), 200))
    delimiter = _delimiter([lines[number] for number in numeric or list(lines)[-1:]], decimal)
    fields = {number: _split(line, delimiter) for number, line in lines.items()}
    top = _last_title(fields, numeric)
    header, rows = fields.get(top, []), {n: row for n, row in fields.items() if n > top}

    if delimiter == "," and decimal is None and _commas_are_decimal(header, list(rows.values())):
        return read_table(content, ",", skip)
    width = statistics.mode(len(row) for row in rows.values())
    for number, row in rows.items():
        if len(row) != width:
            raise ValueError(
                f"line {number}: expected {width} values and found {len(row)}. Is one missing, or "
                f"the file cut off? {_SKIP_HINT}"
            )
    comma = decimal == "," or (decimal is None and _uses_decimal_comma(rows, delimiter))
    if len(header) == width - 1 and not any(row[-1] for row in rows.values()):
        header = [*header, ""]  # the rows end in a delimiter, and the header does not
    names = header if len(header) == width else []
    closed = text.endswith(("\n", "\r"))
    columns = []
    for place, cells in enumerate(zip(*rows.values(), strict=True)):
        blank = not any(cells) and not (names and names[place])
        if len(rows) == 1:  # in a lone row, only a closing delimiter may leave a blank
            aside = blank and closed and place == width - 1
        else:
            aside = blank or (width > 1 and all(map(_is_label, cells)) and any(cells))
        columns.append(None if aside else _column(dict(zip(rows, cells, strict=True)), comma))
    return Table(names, columns, min(rows))


def _tidy(line: str) -> str:
    """Drop comments and list brackets, and close up MATLAB's 1 + 2i and NumPy's 1+-2j."""
    if "#" in line or "%" in line or "//" in line:
        line = _COMMENT.sub("", line)
    if "i" in line or "j" in line:
        line = _SPACED_COMPLEX.sub(r"\1", line.replace("+-", "-"))
    return line.strip(" []")


def _last_title(fields: dict[int, list[str]], numeric: list[int]) -> int:
    """The line above the data. Only words may be passed over: a row with a typo is data."""
    last = _pattern(fields[max(fields)])
    like_last = next(n for n, row in fields.items() if _pattern(row) == last)
    first = min(numeric + [like_last] * any(last), default=max(fields))
    width = len(fields[first])
    if _is_pandas_header(fields[first]) and first < max(fields):
        return first
    titles = [n for n in fields if n < first and _is_words(fields[n], width)]
    headers = [n for n in titles if _pattern(fields[n]) == [False] * width]
    if headers and width > 1:  # below a full header, a full row that holds a number is data
        titles = [n for n in titles if n <= headers[-1] or len(fields[n]) != width]
    return max(titles, default=0)


def _pattern(row: list[str]) -> list[bool]:
    return [_all_numbers(field) for field in row]


def _is_label(field: str) -> bool:
    return not field or bool(re.match(r"\W*[^\W\d]", field) and not _MISSING.fullmatch(field))


def _decode(content: bytes) -> str:
    encoding = next((name for name, marks in _MARKS.items() if content.startswith(marks)), "")
    if not encoding and content[:200].count(0) > len(content[:200]) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or error.reason == "unexpected end of data":
            line = content[: error.start].decode(encoding or "utf-8").count("\n") + 1
            raise ValueError(f"line {line}: the text is cut off or damaged") from None
        text = content.decode("cp1252", "replace")  # digits are alike in all Windows code pages
    if "\0" in text:
        line = text[: text.index("\0")].count("\n") + 1
        raise ValueError(f"line {line}: this is binary data, not text")
    return text


def _all_numbers(line: str) -> bool:
    words = re.findall(r"[^\s,;|\"'()]+", line)
    numeric = (_NUMBER.fullmatch(w) or _STAMP.fullmatch(w) or w in ("AM", "PM") for w in words)
    return bool(words) and all(numeric)


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """What separates the fields of most lines; a space stands for any white space."""
    bare = [re.sub(r'"[^"]*"', "0", line) for line in lines]
    for mark in ";\t|":
        if 2 * sum(mark in line for line in bare) > len(bare):
            return mark
    spaced_decimals = all(_SPACED_DECIMALS.fullmatch(line) for line in bare if "," in line)
    return " " if decimal == "," or spaced_decimals else ","


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = " ".join(line.split())
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        row = line.split(delimiter)  # a stray quote: fine in a title, and a typo in the data
    return [field.strip() for field in row]


def _is_pandas_header(row: list[str]) -> bool:
    return len(row) > 1 and row == ["", *map(str, range(len(row) - 1))]


def _is_words(row: list[str], width: int) -> bool:
    """Whether a line above the data is a title or a header, rather than a damaged row."""
    filled = [field for field in row if field.strip("-")]
    if not filled or _MISSING.fullmatch(filled[0]):
        return False
    if re.match(r"[-+(]?[OoIl]?[.,]?[0-9]", filled[0]):  # begins like a number
        if len(row) == width:
            return all(re.search(r"\s[^\W\d]{3}", field) for field in filled)
        return bool(re.search(r"[ ,;\t]\W*[^\W\d]{3}", " ".join(row)))
    has_number = any(re.search(r"[0-9][.,][0-9]", f) or _NUMBER.fullmatch(f) for f in filled)
    return bool(re.search(r"[^\W\d]{2}", filled[0])) or not has_number


def _commas_are_decimal(header: list[str], rows: list[list[str]]) -> bool:
    """A single column of decimal commas looks just like two columns of integers."""
    lines = [",".join(row) for row in rows]
    if len(header) == 2 or not all(re.fullmatch(r"-?\d+(,\d+([eE][-+]?\d+)?)?", s) for s in lines):
        return False
    if any(re.search(r",0\d|^-0,", line) for line in lines):
        return True  # nobody writes an integer as 05 or -0
    wholes = [int(row[0]) for row in rows]
    counts_up = sum(a < b for a, b in zip(wholes, wholes[1:], strict=False)) == len(rows) - 1
    return len(header) == 1 and " " not in header[0] and not counts_up


def _uses_decimal_comma(rows: dict[int, list[str]], delimiter: str) -> bool:
    commas = [(n, f) for n, row in rows.items() for f in row if "," in f and ":" not in f]
    points = any("." in f and _NUMBER.fullmatch(f) for row in rows.values() for f in row)
    like_thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", f) for _, f in commas)
    if commas and like_thousands and delimiter != ";" and not points:
        raise ValueError(
            f"line {commas[0][0]}: the comma in {commas[0][1]!r} is ambiguous. If it is a "
            'decimal mark, pass decimal=","; if it marks thousands, save the file without it'
        )
    return bool(commas) and not points


def _column(cells: dict[int, str], decimal_comma: bool) -> list[complex] | None:
    """The numbers in a column, or None if it holds dates or times of day."""
    if all(len(f) > 4 and _STAMP.fullmatch(f) and not _NUMBER.fullmatch(f) for f in cells.values()):
        return None
    values = []
    for line, field in cells.items():
        # NumPy brackets complex numbers. Around a real one, brackets may mean a minus sign.
        text = field[1:-1].strip() if field[:1] + field[-2:] == "(j)" else field
        text = text.translate(_SWAPPED_MARKS) if decimal_comma else text
        if not _NUMBER.fullmatch(text):
            if _MISSING.fullmatch(field):
                raise ValueError(f"line {line}: a value is missing or not finite ({field[:40]!r})")
            raise ValueError(f"line {line}: {field[:40]!r} is not a number. {_SKIP_HINT}")
        values.append(complex(text.lower().replace("d", "e").replace("i", "j")))
        if not cmath.isfinite(values[-1]):
            raise ValueError(f"line {line}: {field[:40]!r} is too large for floating point")
    return values
