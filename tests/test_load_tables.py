"""Tables as instruments, statistics offices and spreadsheets export them."""

import datetime
import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from prlib.signals.tables import text_files

from . import test_load_signal
from .test_load_signal import saved

load = test_load_signal.load

VALUES = [0.5, -1.25, 2, 0.75]


def rows(form, firsts=range(4)):
    return "".join(form.format(a, b) + "\n" for a, b in zip(firsts, VALUES, strict=True))


@pytest.mark.parametrize(
    "date",
    ["2021-0{}", "{}-Mar-21", "Mar-2{}", "2021Q{}", "2021-W0{}", '"Mar {}, 2021"', "1-0{}"]
    + ["{}. März 2021", "202{} Jan", "0{}/2021", "2021M0{}", "2021-03-01T0{}:00:00+01:00"],
)
def test_a_date_in_any_form_is_not_the_signal(load, date):
    table = rows("{},{}", map(date.format, range(1, 5)))
    assert_array_equal(load(table), VALUES)
    assert_array_equal(load("when,level\n" + table + "\nSource: the office, 2021\n"), VALUES)


SETTINGS = ["Points,4", "Step,1e-3", ",", "Input,CH1"]
EXPORTS = {
    "settings beside": rows("{},,{}", [f"{s},,{n}" for n, s in enumerate(SETTINGS)]),
    "settings with units": rows("{},{}", ["Points,4,n,0", "Step,1,s,1", ",,,2", ",,,3"]),
    "settings to the right": rows("{},{}").replace("5\n", "5,,Gain,2\n", 2),
    "German months": rows("{} 2021,{}", ["Okt", "Nov", "Jan", "Dez"]) + "\nStand,2022\n",
    "settings in the header": "X,CH1,Start,Step,\nSequence,Volt,-1e-5,2e-9\n" + rows("{},{},"),
    "settings above": "Model,X1\nPoints,4\n\n" + rows("{},{}"),
    "numbered channel": "x-axis,1\nsecond,Volt\n" + rows("{},{}"),
    "end marker": "Lamp\n>>>Begin<<<\n" + rows("40{}\t{}") + ">>>End<<<\n",
    "end marker, one column": rows("{1}") + "END\n",
    "long footer": "Wavelength (nm),Abs,\n" + rows("{},{},", "9876") + "\n600nm\nSpeed , 2.5\n",
    "total set apart": "day,y\n" + rows("{},{}", "ABCD") + "\nTotal,2\n",
    "empty first column": "Rate\t2\t\n***\nX_Value\tU\tComment\n" + rows("\t{1}").replace(".", ","),
    "a note on some rows": "t\tU\tComment\n" + rows("{}\t{}").replace("5\n", "5\tmoved\n", 1),
    "a note of two lines": 'note,y\n"new\nprobe #2",' + rows("{}{}", ["", "a,", "b,", "c,"]),
    "a hash in a name": "Sample #,y\n" + rows("probe #{},{}"),
    "settings below labels": "day,y,note\n" + rows("{},{},ok", "ABCD") + "\nUser,Bo\nGain,2\n",
    "underlined": "t    y\n---- ----\n" + rows("{}    {}"),
    "year and month": "year,month,y\n" + rows("{},{}", ["2020,11", "2020,12", "2021,1", "2021,2"]),
    "clock and commas": rows("12:0{}:00 {}").replace(".", ","),
    "a comment like an error": "#NUMBER 4\n#REF 3\n#NOTE! It is new\n" + rows("{} {}"),
    "a title between equals signs": "= Run 1 =\n" + rows("{},{}"),
    "a line below": rows("{1}") + "--------\n",
    "quoted values": "y\n" + rows('"{1}"'),
    "comments as in C": "// gain 2\n" + rows("{1}").replace("\n", "\n// 7\n", 1),
    "a falling axis": "wavenumber,y\n" + rows("{},{}", [900, 700, 650, 100]),
    "a month above times": "March 2021\n" + rows("12:0{}:00,{}"),
    "numbers in a note": "t,y,note\n" + rows("{},{},").replace("5,\n", '5,"gains\n3,4"\n', 1),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_reads_like_its_one_column(load, name):
    assert_array_equal(load(EXPORTS[name], "export.lvm"), VALUES)


@pytest.mark.parametrize("name", ["2theta", "2-Theta (deg)", "2θ"])
def test_a_header_may_begin_with_a_digit(load, name):
    assert_array_equal(load(f"{name},counts\n" + rows("{},{}"), column="counts"), VALUES)


@pytest.mark.parametrize(("top", "row"), [("Scan,powder\nsample,", "S{},{}"), ("", "{1}")])
def test_a_name_that_looks_like_a_typo_is_a_header_if_it_is_asked_for(load, top, row):
    text = f"{top}2theta\n" + rows(row)
    assert_array_equal(load(text, column="2theta"), VALUES)
    with pytest.raises(ValueError, match="'2theta' is not a number"):
        load(text)


def test_a_row_that_is_labelled_like_its_column_is_kept(load):
    text = "filter,500nm,600nm\n500nm,1.5,7\nred,2.5,4\nblue,1,3\n"
    assert_array_equal(load(text, column="500nm"), [1.5, 2.5, 1])


def test_a_column_has_the_names_of_all_its_headers(load):
    text = "X,CH1,U [V]\nSecond,Volt,Volt\n" + rows("{0},{1},{1}")
    for name in ("CH1", "U [V]"):
        assert_array_equal(load(text, column=name), VALUES)
    with pytest.raises(ValueError, match="'CH1' or 'Volt'"):
        load(text, column="Volt")


@pytest.mark.parametrize("other", ["", "nan", "oops", "1.2.3", '"1,250"', "1e999", "#REF!"])
@pytest.mark.parametrize("row", range(4))
def test_a_column_that_was_not_asked_for_does_not_matter(load, other, row):
    others = [other if n == row else "7.5" for n in range(4)]
    assert_array_equal(load("t,a,y\n" + rows("0,{},{}", others), column="y"), VALUES)


@pytest.mark.parametrize("above", ["t,405,532", "N,4", "t,y,,mean,0.5"])
def test_a_row_that_begins_with_a_lone_letter_is_not_data(load, above):
    assert_array_equal(
        load(f"{above}\n" + rows("{},{}" + ",7" * ("405" in above)), column=1), VALUES
    )


@pytest.mark.parametrize("form", ["{0}\t#{0}\t{1}", "{0}, #{0}, {1}"])
def test_a_numbered_sample_does_not_begin_a_comment(load, form):
    assert_array_equal(load(rows(form), column=2), VALUES)
    with pytest.raises(ValueError, match="'#0' is not a number.*column="):
        load(rows(form))


@pytest.mark.parametrize("header", ["", "t,y\n"])
def test_a_column_that_is_not_in_order_is_no_axis(load, header):
    with pytest.raises(ValueError, match="ambiguous.*column="):
        load(header + rows("{},{}", [0, 5, 2, 9]))


@pytest.mark.parametrize("filled", [2, 5])
def test_a_shorter_column_matters_only_if_it_is_read(load, filled):
    values = VALUES * 2
    text = "t,y,z\n" + "".join(f"{n},{y}{',7' * (n < filled)}\n" for n, y in enumerate(values))
    assert_array_equal(load(text, column="y"), values)
    for options in ({}, {"column": "z"}):
        with pytest.raises(ValueError, match=f"line {filled + 2}: in column 2, a value is missing"):
            load(text, **options)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("Points,4,,0,nan\n,,,1,2.5\n,,,2,3\n", 1),
        ("day,y\nMon,\nTue,1.5\nWed,2\n", 2),
        ("day,y\nMon,1.5x\nTue,1.5\nWed,2\n", 2),
        ("day,y\nMon,1.5\nTue,2\nWed,broken\n", 4),
        ("y,note\n,ok\n1.5,ok\n2,ok\n", 2),
        ("1.5\n2.5\nfailed\n", 3),
        ("y,\nabout 1.5,\n2.5,\n3,\n", 2),
        ("0,1.5\n1,2.5\nPAUSE\n2,3.5\n3,1\n", 3),
        ("t,y\n0,1.5\n1,2.5\n\nt,y\n0,3.5\n1,1\n", 5),
        ("t,y\n2021-01,1.5\n2021-02,2.5\nTotal,4\n", 4),
        ("day,y\nMon,1.5\nTue,2.5\nTotal,4\n", 4),
        ("t,y\n0,1.5\n1,2,5\n2,3.5\n", 3),
        ('t,y,note\n0,1.5,"\n1,2.5,"\n2,1,\n', 2),
        ("t,y,note\n0,1.5,a\n1,2.5,b\n2,3", 4),
        ('day,y\nMon,1.5\n",2.5\n",3\nTue,1\n', 3),
        ('t,y,a,b\n0,1.5,ok,"x\n1,2.5,5",ok\n2,1,ok,ok\n3,4,ok,ok\n', 2),
        ("y,\n1.5,\n#BEZUG!,\n2,\n", 3),
        ("t,y,z\n0,1.5,7\n1,2\n2,3.5,4\n", 3),
        ("t y z\n0 1.5 7\n1 2\n2 3\n3 1 4\n4 2 5\n", 3),
        ("t\t\ty\n0\t1.5\t7\n1\t2\n2\t3\n3\t1\t4\n4\t2\t5\n", 3),
        (",405,532\n0,1.5,7\n1,2.5,4\n2,1,3\n", 1),
        ("1.5\n2.5\n----\n", 3),
        ("Mon,1.5\nTue,2.5,moved\nWed,3,moved\n", 1),
        ("0ms,12mV\n1,2.5\n2,3\n3,1\n", 1),
        ("0ms,overload\n1,2.5\n2,3\n3,1\n", 1),
    ],
)
def test_a_doubtful_row_is_neither_dropped_nor_taken(load, content, line):
    column = 4 if content.startswith("Points") else int(content[:2] not in ("y,", "1."))
    for options in ({}, {"column": column}):
        with pytest.raises(ValueError, match=f"line {line}:"):
            load(content, **options)


@pytest.mark.parametrize("name", ["Wert", "Spannung (V)", "U in V"])
def test_under_one_name_a_comma_is_part_of_the_number(load, name):
    assert_array_equal(load(f"{name}\n0,5\n1,2\n2,7\n3,1\n"), [0.5, 1.2, 2.7, 3.1])


def test_a_title_of_one_word_can_be_skipped(load):
    text = "Spectrum\n" + "".join(f"{n},7\n" for n in range(20))
    for options in ({"skip": 1}, {"decimal": "."}):
        assert_array_equal(load(text, **options), [7] * 20)


@pytest.mark.parametrize(
    ("content", "with_point", "with_comma"),
    [
        ("counts\n1,250\n980\n1,900\n", [1250, 980, 1900], [1.25, 980, 1.9]),
        ("counts\n1,050\n2,300\n", [1050, 2300], [1.05, 2.3]),
        ('t,n\n0,"1,250"\n1,980\n', [1250, 980], [1.25, 980]),
        ("t;n\n0;1.250\n1;980\n", [1.25, 980], [1250, 980]),
        ("t;n\n0;1,250\n1;980\n", [1250, 980], [1.25, 980]),
        ("t;n\n0,5;1.251\n1;2.125\n", None, [1251, 2125]),
        ("n\n1,250.5\n980.25\n", [1250.5, 980.25], None),
        ("\n1,250\n980\n", [1250, 980], [1.25, 980]),
        ("Wert von Kanal A\n0,5\n1,2\n2,7\n", [5, 2, 7], [0.5, 1.2, 2.7]),
        ("n\n1,250,000\n980\n", [1250000, 980], None),
        ("t;n\n0;25.793\n1;1.490\n", [25.793, 1.49], [25793, 1490]),
        ("mass\n1,250.5\n2,260.75\n3,271.0\n", [1250.5, 2260.75, 3271], None),
    ],
)
def test_a_mark_that_could_mean_two_things_waits_for_decimal(load, content, with_point, with_comma):
    with pytest.raises(ValueError, match="line 2: .*decimal="):
        load(content)
    for mark, expected in ((".", with_point), (",", with_comma)):
        if expected is not None:
            assert_array_equal(load(content, decimal=mark), expected)


LONG = np.random.default_rng(0).normal(size=15_000) * np.logspace(-200, 200, 15_000)
FORMS = ["{1!r}", "{0},{1!r}", "{0};{1!r};", " {0}  {1!r}", '"2021-{0}","{1!r}",ok', "{0}\t{1!r}\r"]


def long_lines(form):
    lines = [form.format(n, value) for n, value in enumerate(LONG.tolist())]
    return [line.replace(".", ",") for line in lines] if ";" in form else lines


@pytest.mark.parametrize("form", [*FORMS, "{0},{1!r},/runs/a.tif"])
@pytest.mark.parametrize("titles", [0, 1, 1000])
def test_pandas_reads_the_middle_of_a_long_file_exactly(load, monkeypatch, form, titles):
    studied, split_text = [], text_files.split_text

    def spy(content, *options):
        studied.append(len(content))
        return split_text(content, *options)

    monkeypatch.setattr(text_files, "split_text", spy)
    monkeypatch.setattr(text_files, "_BLOCK_BYTES", 50_000)
    text = "\n".join(["Lamp in µV"] * titles + long_lines(form) + ["*** End ***"])
    assert_array_equal(load(text), LONG)
    assert max(studied) < len(text) / 2


@pytest.mark.parametrize("form", FORMS)
def test_the_middle_of_a_long_file_is_held_to_the_same_rules(load, form):
    lines, middle = long_lines(form), 7000
    for comment in ("", "#" + lines[0], "% pause"):
        assert_array_equal(load("\n".join([*lines[:middle], comment, *lines[middle:]])), LONG)
    faults = [form.format(middle, fault).replace("'", "") for fault in ("inf", "1e", "True", "?")]
    for fault in [*faults, lines[middle] + ",7,7;7;7\t7 7"]:
        with pytest.raises(ValueError, match=f"line {middle + 1 + fault.count(chr(13) + ',')}:"):
            load("\n".join([*lines[:middle], fault, *lines[middle + 1 :]]))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    return saved(book.save)  # with an empty sheet in front


def edited(content, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return file.getvalue()


@pytest.mark.parametrize(
    "first",
    [datetime.date(2021, 3, 1), datetime.time(12, 30), datetime.timedelta(hours=30), "a", None],
)
def test_a_sheet_reads_like_text(load, first):
    table = [["My run"], [], [None, "when", "y"], *([None, first, value] for value in VALUES)]
    content = workbook(notes=[["Read me"]], data=table)
    content = edited(content, rb'ref="A1:C7"', b'ref="A1:C4"')  # a wrong stated size
    for options in ({}, {"column": "y"}, {"column": 2}, {"decimal": ","}, {"page": "data"}):
        assert_array_equal(load(content, "a.xlsx", **options), VALUES)


def test_several_sheets_wait_for_page(load):
    content = workbook(a=[[1.125], [2.25]], b=[[0.1], [1e-300], ["−1,5"]])
    for options in ({}, {"page": 3}, {"page": "c"}):
        with pytest.raises(ValueError, match=r"page= one of .*2 \('b'\)"):
            load(content, "a.xlsx", **options)
    assert_array_equal(load(content, "a.xlsx", page=1), [1.125, 2.25])
    assert_array_equal(load(content, "a.xlsx", page="b"), [0.1, 1e-300, -1.5])


def test_a_formula_needs_its_stored_value(load):
    content = workbook(data=[["a", "b"], [5, "=A2*2"], [1, "=A3*2"]])
    with pytest.raises(ValueError, match="sheet 'data', row 2: .*'=A2\\*2' has no stored value"):
        load(content, "a.xlsx")
    assert_array_equal(load(content, "a.xlsx", column="a"), [5, 1])
    stored = edited(content, rb"</f><v ?(/>|></v>)", b"</f><v>7.5</v>")
    assert_array_equal(load(stored, "a.xlsx", column="b"), [7.5, 7.5])


@pytest.mark.parametrize("fault", [None, "#DIV/0!", True, datetime.date(2021, 3, 1)])
def test_a_cell_that_is_no_number_is_reported_with_its_row(load, fault):
    with pytest.raises(ValueError, match="a.xlsx: sheet 'data', row 3:"):
        load(workbook(data=[["y"], [1.5], [fault], [2], [3]]), "a.xlsx")
