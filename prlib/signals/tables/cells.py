"""What one cell of a table holds."""

import re
from enum import Enum

_REAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
NUMBER = re.compile(rf"[-+]?{_REAL}(?:[ij]|[-+](?:{_REAL})?[ij])?")
# Such as #N/A, #DIV/0! or #BEZUG!, but not a comment such as "#NAME: probe" or "#NOTE! It is new".
SPREADSHEET_ERROR = r"#(?:N/[AD]|NV|[A-Z/0]{3,}[!?]|####$)(?! *[^\W\d])"
_MISSING = re.compile(
    r"[-+]?(?:nan|n/?a|null|none|missing|inf|infinity|over(?:load|flow|range)|-*|\?)"
    rf"|{SPREADSHEET_ERROR}.*|=[^=].*(?<!=)",  # the last is a formula without its result
    re.I,
)
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+,\d*)")  # 1,234.5
MONTH = (
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
# We never need a date's value, so it is enough to know how one begins.
_DATE = re.compile(
    r"\d+(?:[-/:]\d|\.\d\d?\.\d|[-/ ]?[QWMT]\d)"  # 2021-03, 12:30, 1.3.2021, 2021Q1
    r"|\d\d?(?:st|nd|rd|th)?[-/. ]*[^\W\d]{3,}[-/., ]+\d\d"  # 1-Mar-21, 1. März 2021
    rf"|\d+[-/. ]*{MONTH}(?![a-z])|{MONTH}[-/. ]*\d",  # 2021 Mar, Mar-21
    re.I,
)
# O and l are typed for 0 and 1.
_LIKE_A_NUMBER = re.compile(r"(?i:about|around|approx|ca(?=[. ]))?\W*\d|[-+(]?[OoIl][.,]?\d")
PLAIN_SIGNS = str.maketrans("−–\u00a0\u202f", "--  ", "\ufeff\x1a")


class Kind(Enum):
    BLANK = "nothing"
    NUMBER = "a number, with either decimal mark"
    DATE = "a date or a time of day"
    MISSING = "a mark for a missing value"
    SPOILED = "something that begins like a number, but is not one"
    WORDS = "anything else"


def kind_of_cell(cell: str) -> Kind:
    if not cell:
        return Kind.BLANK
    if NUMBER.fullmatch(unbracketed(cell).replace(",", ".")) or _GROUPED.fullmatch(cell):
        return Kind.NUMBER
    if _DATE.match(cell):
        return Kind.DATE
    if _MISSING.fullmatch(cell):
        return Kind.MISSING
    return Kind.SPOILED if _LIKE_A_NUMBER.match(cell) else Kind.WORDS


def unbracketed(cell: str) -> str:
    """NumPy brackets complex numbers. Around a real one, brackets may mean a minus sign."""
    return cell[1:-1].strip() if cell[:1] + cell[-2:] == "(j)" else cell
