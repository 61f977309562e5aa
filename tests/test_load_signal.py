"""Files as people really save them."""

import io
import re
import struct
import wave
import zlib

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.io.wavfile
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from prlib import load_signal
from prlib.signals import fit_signal

VALUES = [0.5, -1.25, 3.0, 0.004]
Z = np.array([1 + 2j, -0.5 - 1e-3j, 3, 4j])
GRAY = np.arange(12, dtype=np.uint8).reshape(3, 4) * 20


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def load(content, name="mine.csv", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_signal(folder / name, **options)

    return load


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n-1.25\n3\n0.004",
        "0.5, -1.25, 3, 4e-3\n",
        "0.5,-1.25,3,0.004,\n",
        "  .5   -1.25  +3. 4.0D-03 ",
        "[0.5, -1.25, 3, 0.004]",
        "value\r\n0.5\r\n\r\n-1.25\r\n3\r\n0.004\r\n\r\n",
        "value\r0.5\r-1.25\r3\r0.004\r",
        "Run 3, second try\n# gain: 2\n% more\nch1\n0.5 # first\n-1.25\n3\n0.004\n",
        "2026-03-01 bench test\n0.5\n-1.25\n3\n0.004\n",
        "fs,8000\ntime (s),volts\n0,0.5\n0.1,-1.25\n0.25,3\n0.3,0.004\n,\n",
        "1\t0.5\n2\t-1.25\n3\t3\n4\t0.004\n",
        "value,time\n0.5,10\n-1.25,20\n3,30\n0.004,40\n",
        '"","x"\n"1",0.5\n"2",-1.25\n"3",3\n"4",0.004\n',
        "t,,y,note\n0,,0.5,ok\n1,,-1.25,\n2,,3,checked twice\n3,,0.004,ok\n",
        "day,y\nMon,0.5\nTue,-1.25\nWed,3\nThu,0.004\n",
        "t,y\n-,V\n0,0.5\n1,-1.25\n2,3\n3,0.004\n",
        "0,1,2,3\n0.5,-1.25,3,0.004\n",
        "sep=;\nZeit;Wert;\n0,0;0,5;\n0,1;-1,25;\n0,2;3;\n0,3;0,004;\n",
        "0,5;-1,25;3;0,004",
        "0,5\n-1,25\n3\n0,004\n",
        "0 0,5\n1 -1,25\n2 3\n3 0,004\n",
        't,v\n0,"0,5"\n1,"-1,25"\n2,3\n3,"0,004"\n',
        "0.5\n−1.25\n3\n4e−3\n",
        "\ufeff0.5\n-1.25\n3\n0.004\n",
        "µV\n0.5\n–1.25\n3\n0.004\n".encode("cp1252"),
        "Сигнал\n0.5\n-1.25\n3\n0.004\n".encode("cp1251"),
        "t\tµV\r\n0\t0.5\r\n1\t−1.25\r\n2\t3\r\n3\t0.004\r\n".encode("utf-16"),
        "0.5\n-1.25\n3\n0.004\n".encode("utf-16-le"),
        pd.Series(VALUES).to_csv(),
        pd.DataFrame({"t": [0, 0.5, 1, 1.5], "y": VALUES}).to_csv(),
        pd.Series(VALUES, pd.date_range("2026-01-01", periods=4, freq="h"), name="y").to_csv(),
        saved(lambda file: np.savetxt(file, np.c_[np.arange(4), VALUES], header="t y")),
    ],
)
def test_untidy_text_reads_like_clean_text(load, content):
    found = load(content, "MINE.CSV")
    assert_array_equal(found, VALUES)
    assert found.dtype == float


@pytest.mark.parametrize(
    "content",
    [
        saved(lambda file: np.savetxt(file, Z)),
        saved(lambda file: np.savetxt(file, [Z], delimiter=",")),
        "\n".join(map(str, Z.tolist())),
        str(Z),
        "1+2i,-0.5-0.001i,3+0i,0+4i",
        "   1.0000 + 2.0000i  -0.5000 - 0.0010i   3.0000 + 0.0000i   0.0000 + 4.0000i",
        "t,real,imag\n0,1,2\n1,-0.5,-0.001\n2,3,0\n3,0,4\n",
    ],
)
def test_complex_numbers_as_numpy_and_matlab_write_them(load, content):
    assert_array_equal(load(content, "z.txt"), Z)


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("", 1),
        ("# nothing\n\n", 1),
        ("only a header\n", 1),
        ("1.2.3\n2\n3\n", 1),
        ("O.5\n2\n3\n", 1),
        ("nan\n2\n3\n", 1),
        ("t,y\n0,abc\n1,2.5\n2,3\n", 2),
        ("t,y\n0,\n1,2.5\n2,3\n", 2),
        ("1\n\n2x\n3\n", 3),
        ("1\n#N/A\n3\n", 2),
        ('y\n1\n""\n3\n', 3),
        ("1\ninf\n3\n", 2),
        ("1\n1e999\n3\n", 2),
        ("1\n1_000\n3\n", 2),
        ("1.5\n2,5\n3.5\n4.5\n", 2),
        ("1.5,,3", 1),
        ("1.5\n(2.5)\n", 2),
        ("t,y\nabout 0,0.5\n1,2.5\n2,3\n", 2),
        ("0,\n1,\n2,\n", 1),
        ("t,y\n0,1.5\n1,2.5\n2", 4),
        ("t,y\n0,1.5\n1,2.5\n2,", 4),
        ("t\ty\n0\t1.5\n1\t\n2\t3\n", 3),
        ("t,y\n0,\n1,\n2,\n", 2),
        ("1.5\n2.5\n3.5e", 3),
        ("0;1,5\n1;1.234,5\n", 2),
        ("1.5\n2.5\n".encode("utf-16")[:-1], 2),
        (b"1.5\n\x00\x01\x02 and more and more", 2),
    ],
)
def test_damaged_text_is_refused_with_its_name_and_line(load, content, line):
    with pytest.raises(ValueError, match=rf"mine\.csv: line {line}:"):
        load(content)


def test_an_ambiguous_file_names_the_keyword_that_settles_it(load):
    two = "t,left,right\n0,5,1\n1,2,7\n2,4,4\n"
    pages = saved(
        lambda f: tifffile.imwrite(f, np.stack([GRAY, GRAY + 1]), photometric="minisblack")
    )
    arrays = saved(lambda file: scipy.io.savemat(file, {"a": [1, 2], "b": [3, 4]}))
    cases = [
        (two, "a.csv", {"column": "right"}, [1, 7, 4]),
        (two, "a.csv", {"column": 1}, [5, 2, 4]),
        ("a,b\n1,4\n2,5\n3,6\n", "a.csv", {"column": "a"}, [1, 2, 3]),
        ("5 1 2\n2 7 0\n", "a.txt", {"column": "all"}, [[5, 1, 2], [2, 7, 0]]),
        ("3,5\n1,25\n2,5\n", "a.csv", {"decimal": ","}, [3.5, 1.25, 2.5]),
        ("0\t1,500\n1\t2,250\n", "a.tsv", {"decimal": ","}, [1.5, 2.25]),
        ("2\nvalue\n7\n8\n", "a.txt", {"skip": 1}, [7, 8]),
        (arrays, "a.mat", {"variable": "b"}, [3, 4]),
        (pages, "a.tif", {"page": 1}, (GRAY + 1) / 255),
    ]
    for content, name, options, expected in cases:
        with pytest.raises(ValueError, match=f"{name}: .*{next(iter(options))}="):
            load(content, name)
        assert_allclose(load(content, name, **options), expected)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=12),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("  ", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.sets(st.sampled_from(["title", "header", "index"])),
    st.data(),
)
def test_any_layout_round_trips_and_any_typo_is_found(load, values, marks, code, end, parts, data):
    delimiter, decimal = marks
    parts |= {"index"} if decimal == "," else set()

    def text(fields):
        rows = [[str(n)] * ("index" in parts) + [field] for n, field in enumerate(fields)]
        header = [["time"] * ("index" in parts) + ["µV"]] * ("header" in parts)
        lines = ["My 2nd run"] * ("title" in parts) + [delimiter.join(r) for r in header + rows]
        return end.join(lines).encode(code)

    fields = [repr(value).replace(".", decimal) for value in values]
    marked = [field for field in fields if "." in field]
    if (
        delimiter == ";"
        and marked
        and all(re.fullmatch(r"-?[1-9]\d?\d?\.\d{3}", f) for f in marked)
    ):
        with pytest.raises(ValueError, match="ambiguous.*decimal="):  # they may be thousands
            load(text(fields))
        return
    assert_array_equal(load(text(fields)), values)
    spoiled = data.draw(st.integers(0, len(values) - 1))
    fields[spoiled] += data.draw(st.sampled_from(["x", "..", "e", "-", "abc"]))
    line = 1 + (spoiled + len(parts - {"index"})) * end.count("\n")
    with pytest.raises(ValueError, match=f"line {line}:"):
        load(text(fields))


@given(st.text('0123456789.,;-+eij \t\n"#(x:', max_size=30) | st.binary(max_size=30))
def test_any_text_gives_a_finite_array_or_a_message_with_its_line(load, content):
    try:
        found = load(content)
    except ValueError as error:
        assert str(error).startswith("mine.csv: line ")
    else:
        assert found.ndim == 1 and np.isfinite(found).all()


def wav(width, frames, channels=1):
    def write(file):
        with wave.open(file, "wb") as sound:
            sound.setparams((channels, width, 8000, 0, "NONE", ""))
            sound.writeframes(frames)

    return saved(write)


def picture(array, kind, **options):
    return saved(lambda file: Image.fromarray(array).save(file, kind, **options))


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6  # shown a quarter turn clockwise
    return exif


BINARY = {
    "a.npy": (saved(lambda file: np.save(file, Z[:, None])), Z),
    "b.NPY": (saved(lambda file: np.save(file, GRAY.T)), GRAY.T),
    "a.mat": (saved(lambda file: scipy.io.savemat(file, {"fs": 8, "note": "hi", "z": Z})), Z),
    "8.wav": (wav(1, bytes([128, 192, 0])), [0, 0.5, -1]),
    "16.wav": (wav(2, struct.pack("<4h", 32767, 32767, -16384, 0), 2), [32767 / 32768, -0.25]),
    "24.wav": (wav(3, bytes([0, 0, 0x40, 0, 0, 0x80])), [0.5, -1]),
    "f.wav": (saved(lambda f: scipy.io.wavfile.write(f, 8000, np.float32(VALUES))), VALUES),
    "gray.png": (picture(GRAY, "png"), GRAY / 255),
    "16.png": (picture(GRAY.astype(np.uint16) * 201, "png"), GRAY * 201.0 / 65535),
    "colour.png": (picture(np.uint8([[[255, 0, 0], [0, 0, 255]]]), "png"), [[0.299, 0.114]]),
    "alpha.png": (picture(np.uint8([[[0, 0, 0, 255], [0, 0, 0, 0]]]), "png"), [[0, 1]]),
    "turned.png": (picture(GRAY, "png", exif=turned()), np.rot90(GRAY, -1) / 255),
    "turned.tif": (picture(GRAY, "tiff", exif=turned()), np.rot90(GRAY, -1) / 255),
    "lzw.tif": (picture(GRAY, "tiff", compression="tiff_lzw"), GRAY / 255),
    "16.tiff": (saved(lambda f: tifffile.imwrite(f, GRAY * np.uint16(201))), GRAY * 201.0 / 65535),
    "float.tif": (saved(lambda file: tifffile.imwrite(file, GRAY - 0.5)), GRAY - 0.5),
}


@pytest.mark.parametrize("name", BINARY)
def test_binary_files_read_whole_or_not_at_all(load, name):
    content, expected = BINARY[name]
    assert_allclose(load(content, name), expected, atol=1e-7)
    assert load(content, name).shape == np.shape(expected)
    for cut in range(len(content)):
        try:
            found = load(content[:cut], name)
        except ValueError as error:
            assert name in str(error)
        else:  # only trailing metadata was lost
            assert_allclose(found, expected, atol=1e-7)


def test_a_photograph_is_turned_upright(load):
    found = load(picture(GRAY, "jpeg", exif=turned(), quality=100), "photo.JPG")
    assert_allclose(found, np.rot90(GRAY, -1) / 255, atol=0.02)


def test_pickles_and_other_non_signals_are_refused(load):
    for array, complaint in [
        (np.array([{}, 1], object), "never unpickled"),
        (np.ones((2, 2, 2)), "dimensions"),
        (np.array([1, np.nan]), "NaN"),
    ]:
        with pytest.raises(ValueError, match=f"a.npy.*{complaint}"):
            load(saved(lambda file, array=array: np.save(file, array)), "a.npy")
    with pytest.raises(ValueError, match=r"a\.mp3.*\.wav"):
        load(b"ID3", "a.mp3")


def test_the_size_is_checked_before_decoding(load, tmp_path):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    with pytest.raises(ValueError, match="over the limit"):
        load(saved(lambda file: np.lib.format.write_array_header_1_0(file, header)), "big.npy")
    png = bytearray(picture(GRAY, "png"))
    png[16:24] = struct.pack(">II", 9000, 9000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    with pytest.raises(ValueError, match="over the limit"):
        load(bytes(png), "big.png")
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(65_000_000)
    with pytest.raises(ValueError, match="over the limit of 64 MB"):
        load_signal(tmp_path / "big.csv")


@pytest.mark.parametrize("shape", [(300, 400), (1, 5000), (5000, 2), (10, 10)])
def test_a_picture_is_resized_to_fit_and_keeps_its_mean(shape):
    x = np.random.default_rng(0).random(shape) + 1j
    small, sentence = fit_signal(x, 256)
    assert min(x.size, 128) <= small.size <= 256
    assert np.angle(small.mean()) == pytest.approx(np.angle(x.mean()))
    assert f"{small.shape[0]} × {small.shape[1]}" in sentence


@pytest.mark.parametrize(
    "code", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("count", [1, 3, 30_000])
def test_a_name_is_found_in_every_encoding_at_every_length(load, code, count):
    text = "T (°C);U (µV)\r\n" + "20,5;–1,5\r\n" * count
    assert_array_equal(load(text.encode(code), column="U (µV)"), [-1.5] * count)
