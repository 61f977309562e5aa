"""How a table is read does not depend on its number of rows."""

import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from prlib.signals.tables import text_files

from . import test_load_signal

load = test_load_signal.load

COUNTS = (1, 2, 3, 7, 8, 19, 24, 1000)
SETTINGS = "Model,X1\nPoints,4\nGain,2\nRange,5\nOffset,0\n"


def level(n):
    """In no order, and with one digit after the mark."""
    return (7, 2, 9, 4, 1)[n % 5] + 0.5


def table(top, row, count):
    """In a row, {n} counts from 0 and {m} from 400. {y} is the level, {c} that with a comma."""
    fields = (
        dict(n=n, m=400 + n, back=90_000 - n, y=level(n), c=str(level(n)).replace(".", ","))
        | dict(z=level(n + 1), k=1 + n % 999, note=",moved" * (n % 3 == 1), tab=" \t"[n % 3 > 0])
        for n in range(count)
    )
    return top + "".join(row.format(**each) + "\n" for each in fields)


def tables(top, row, counts=COUNTS):
    long = text_files.LONG_BYTES // len(table("", row, 1)) + 1000
    assert len(table(top, row, long)) > text_files.LONG_BYTES
    return [(count, table(top, row, count)) for count in (*counts, long)]


@pytest.mark.parametrize(
    ("top", "row", "options", "value"),
    [
        ("", "{y}", {}, level),
        ("Wert\n", "{c}", {}, level),
        ("Wert\n", "{n},5", {}, lambda n: n + 0.5),
        ("Wert von Kanal A\n", "{n},5", {"decimal": ","}, lambda n: n + 0.5),
        ("mass\n", "{k},250.5", {"decimal": "."}, lambda n: 1000 * (1 + n % 999) + 250.5),
        ("counts\n", "{k},250", {"decimal": "."}, lambda n: 1000 * (1 + n % 999) + 250),
        ("t;n\n", "{n};25.793", {"decimal": ","}, lambda n: 25793),
        ("t,y\n", "{n},25.793", {}, lambda n: 25.793),
        ("t,y\n-,-\n", "{n},{y}", {}, level),
        ("t;y;\n-;-;\n", "{n};{c};", {}, level),
        ("angle,y\n", "{n},{y}", {}, level),
        ("wavelength,y\n", "{m},{y}", {}, level),
        ("wavenumber,y\n", "{back},{y}", {}, level),
        ("year,y\n", "{m},{y}", {}, level),
        ("real,imag\n", "{n},{y}", {}, lambda n: n + 1j * level(n)),
        ("imag,real\n", "{n},{y}", {}, lambda n: level(n) + 1j * n),
        ("freq,re,im\n", "{m},{n},{y}", {}, lambda n: n + 1j * level(n)),
        ("left,right\n", "{z},{y}", {"column": "right"}, level),
        ("t y\n", "{n}{tab}{y}", {}, level),
        ("t,y,note\n", "{n},{y}{note}", {}, level),
        ("Run 3, second try\nday y\n", "Mon {c}", {}, level),
        (SETTINGS + "t,y\n", "{n},{y}", {}, level),
        (SETTINGS + "day,place,y\n", "Mon,roof,{y}", {}, level),
        ("Run 3\nGain 2\nRange 5\nday;y\n", "Mon;{c}", {}, level),
        ("Rate\t2\nGain\t3\nRange\t5\nX_Value\tU\tComment\n", "\t{y}", {}, level),
    ],
)
def test_a_kind_of_table_has_one_reading(load, top, row, options, value):
    for count, text in tables(top, row):
        assert_array_equal(load(text, **options), [value(n) for n in range(count)], f"{count} rows")


@pytest.mark.parametrize(
    ("top", "row", "complaint"),
    [
        ("left,right\n", "{z},{y}", "several value columns"),
        ("a,b\n", "{m},{back}", "several value columns"),
        ("Wert von Kanal A\n", "{n},5", "ambiguous.*skip=1.*decimal="),
        ("Total mass\n", "{k},250.5", "ambiguous.*skip=1"),
        ("mass\n", "{k},250.5", "decimal="),
        ("t;n\n", "{n};25.793", "ambiguous.*decimal="),
        ("t,y,z\n0,1.5,7\n", "1,{y},failed", "'failed' is not a number"),
        ("t,y\n0,-\n", "1,{y}", "missing"),
    ],
)
def test_a_kind_of_table_has_one_refusal(load, top, row, complaint):
    messages = set()
    for _, text in tables(top, row):
        with pytest.raises(ValueError, match=complaint) as refusal:
            load(text)
        messages.add(str(refusal.value))
    assert len(messages) == 1


@pytest.mark.parametrize("row", ["{m},{y}", "{back},{y}"])
def test_an_axis_that_nothing_states_needs_three_values_to_show_its_even_steps(load, row):
    for count, text in tables("angle,y\n", row):
        if count < 3:
            with pytest.raises(ValueError, match="column="):
                load(text)
        else:
            assert_array_equal(load(text), [level(n) for n in range(count)])


def test_a_column_may_end_after_any_number_of_rows(load):
    for full, short in [(1, 1), (1, 7), (7, 1), (24, 24)]:
        text = table("t,y,z\n", "0,1.5,7", full) + table("", "1,1.5", short)
        assert_array_equal(load(text, column="y"), [1.5] * (full + short))


def outcome(load, text):
    try:
        return load(text).tolist()
    except ValueError as error:
        return re.sub(r"line \d+", "line", str(error))


@pytest.mark.parametrize(
    ("top", "row", "odd"),
    [
        ("counts\n", "980", "1.250"),
        ("counts\n", "1.250", "980"),
        ("counts\n", "980", "0.25"),
        ("t;n\n", "{n};980", "{n};25.793"),
        ("t;n\n", "{n};25.793", "{n};25.79"),
        ("", "{n},5", "{n},05"),
        ("Wert\n", "{n},5", "{n},5.5"),
        ("t,y,z\n", "{n},{y},", "{n},1.5,7"),
        ("t,y,note\n", "{n},{y},ok", "{n},1.5,7"),
        ("t\ty\n", "{n}\t{y}", "{n} 1.5"),
    ],
)
def test_one_odd_row_counts_the_same_in_the_middle_of_a_long_file(load, monkeypatch, top, row, odd):
    monkeypatch.setattr(text_files, "LONG_BYTES", 10_000)  # for speed; 4000 rows are still more
    found = []
    for count in (7, 4000):
        lines = table("", row, count).splitlines()
        lines[count // 2] = odd.format(n=count // 2)
        found.append(outcome(load, text := top + "\n".join(lines) + "\n"))
    monkeypatch.setattr(text_files, "LONG_BYTES", np.inf)
    assert found[1] == outcome(load, text)
    assert type(found[0]) is type(found[1])
    assert found[0][:3] == found[1][:3]


def test_a_number_among_the_notes_is_a_note(load):
    for count, text in tables("t,y,note\n", "{n},{y},ok", COUNTS[2:]):
        middle = f"\n{count // 2},{level(count // 2)},"
        assert middle in text
        found = load(text.replace(middle + "ok", middle + "42"))
        assert_array_equal(found, [level(n) for n in range(count)], f"{count} rows")


@pytest.mark.parametrize("note", ["moved; again", "moved\tagain"])
def test_a_mark_in_the_first_note_is_no_delimiter(load, note):
    for count, text in tables("t,y,note\n", "{n},{y},ok", COUNTS[1:]):
        found = load(text.replace("ok", note, 1))
        assert_array_equal(found, [level(n) for n in range(count)], f"{count} rows")
