"""Recordings, pictures and arrays in the formats that students have."""

import gzip
import io
import struct
import subprocess
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
import scipy.io.wavfile
import soundfile
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from prlib.signals import limits, sounds

from . import test_load_signal
from .test_load_signal import GRAY, picture, saved, turned
from .test_load_tables import workbook

load = test_load_signal.load

TONE = np.sin(np.arange(20_000) * 0.2) / 2
SOUNDS = {  # format, encoding, and the error that the encoding causes
    "a.flac": ("FLAC", "PCM_24", 1e-6),
    "a.aiff": ("AIFF", "PCM_16", 1e-4),
    "a.au": ("AU", "PCM_16", 1e-4),
    "mu.wav": ("WAV", "ULAW", 0.02),
    "big.wav": ("RF64", "PCM_16", 1e-4),
    "a.ogg": ("OGG", "VORBIS", 0.1),
    "a.opus": ("OGG", "OPUS", 0.3),
    "a.mp3": ("MP3", "MPEG_LAYER_III", 0.1),
}


def recording(kind, encoding, samples=TONE):
    return saved(lambda file: soundfile.write(file, samples, 16000, encoding, format=kind))


@pytest.mark.parametrize("name", SOUNDS)
def test_a_recording_is_read_whole_or_not_at_all(load, name):
    kind, encoding, error = SOUNDS[name]
    content = recording(kind, encoding, np.c_[1.5 * TONE, 0.5 * TONE])
    assert_allclose(load(content, name), TONE, atol=error)
    assert_allclose(load(content, "misnamed.dat"), TONE, atol=error)
    pages = [n for n in range(1, len(content)) if content.startswith(b"OggS", n)]
    for cut in [*range(1, len(content) - 2, len(content) // 40), len(content) - 2, *pages]:
        with pytest.raises(ValueError, match=name):
            load(content[:cut], name)


@pytest.mark.parametrize("length", [0, 0x7FFFF000, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_wav_that_was_written_to_a_pipe(load, length):
    wav = bytearray(recording("WAV", "PCM_16"))
    wav[4:8] = wav[40:44] = struct.pack("<I", length)
    assert_allclose(load(bytes(wav), "a.wav"), TONE, atol=1e-4)


def test_a_wav_of_64_bit_integers(load):
    content = saved(lambda file: scipy.io.wavfile.write(file, 8000, np.int64([2**62, -(2**61)])))
    assert_array_equal(load(content, "a.wav"), [0.5, -0.25])


def flac_that_declares(frames):
    flac = bytearray(recording("FLAC", "PCM_16"))
    flac[22:26] = struct.pack(">I", frames)
    return bytes(flac)


def test_the_length_that_a_flac_declares_is_checked_but_not_trusted(load, monkeypatch):
    assert_allclose(load(flac_that_declares(0), "a.flac"), TONE, atol=1e-4)  # 0 means unknown
    for frames, complaint in [(2**27, "over the limit"), (2**20, "cut off")]:
        with pytest.raises(ValueError, match=complaint):
            load(flac_that_declares(frames), "a.flac")
    monkeypatch.setattr(sounds, "MOST_SAMPLES", 1000)
    with pytest.raises(ValueError, match="over the limit"):
        load(flac_that_declares(0), "a.flac")


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg"])
def test_a_recording_of_which_only_the_start_can_be_decoded_is_refused(load, name):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 50_000)
    with pytest.raises(ValueError, match="Convert it"):
        load(recording(*SOUNDS[name][:2], noise) * 2, name)


@pytest.mark.parametrize("kind", ["bmp", "gif", "webp", "ppm", "tga", "pcx", "sgi", "jpeg2000"])
@pytest.mark.parametrize("name", ["a.png", "a.unheard-of", "a.dat", "a"])
def test_a_picture_is_known_by_its_content(load, kind, name):
    gray = np.tile(GRAY, (2, 2))
    assert_allclose(load(picture(gray, kind, lossless=True), name), gray / 255, atol=1e-6)


def test_a_picture_that_is_stored_as_text_is_not_a_table(load):
    assert_array_equal(load("P2\n2 2\n255\n0 255\n255 0\n" + " " * 20, "a.img"), [[0, 1], [1, 0]])


def test_an_animation_waits_for_page(load):
    content = picture(GRAY, "gif", save_all=True, append_images=[Image.fromarray(GRAY + 1)])
    with pytest.raises(ValueError, match="page="):
        load(content, "a.gif")
    assert_allclose(load(content, "a.gif", page=1), (GRAY + 1) / 255, atol=1e-6)


DEEP = np.random.default_rng(0).integers(0, 2**16, (5, 7, 4)).astype(np.uint16)
LUMA, OPACITY = DEEP[..., :3] @ [0.299, 0.587, 0.114] / 65535, DEEP[..., 3] / 65535


def png(values, rows=None, extra=()):
    """Pillow cannot write these. Each row is stored as its difference from the row above."""
    height, width, channels = values.shape
    lines = values.astype(">u2").reshape(height, -1).view(np.uint8)
    lines = np.c_[np.full(height, 2, np.uint8), np.diff(lines, axis=0, prepend=np.uint8(0))]
    header = struct.pack(">IIBB3x", width, rows or height, 16, [0, 4, 2, 6][channels - 1])
    chunks = [b"IHDR" + header, *extra, b"IDAT" + zlib.compress(lines.tobytes()), b"IEND"]
    framed = (struct.pack(f">I{len(c)}sI", len(c) - 4, c, zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def tiff(values, **options):
    return saved(lambda file: tifffile.imwrite(file, values, photometric="rgb", **options))


RGB = np.ascontiguousarray(DEEP[..., :3])
DEEP_PICTURES = {
    "rgb.png": (png(RGB), LUMA),
    "rgba.png": (png(DEEP), LUMA * OPACITY + 1 - OPACITY),
    "la.png": (png(DEEP[..., 2:]), DEEP[..., 2] / 65535 * OPACITY + 1 - OPACITY),
    "turned.png": (png(RGB, extra=[b"eXIf" + turned().tobytes()[6:]]), np.rot90(LUMA, -1)),
    "little.tif": (tiff(RGB, rowsperstrip=2), LUMA),
    "big.tif": (tiff(RGB, byteorder=">"), LUMA),
    "packed.tif": (tiff(RGB, compression="zlib", predictor=True, byteorder=">"), LUMA),
    "tiled.tif": (tiff(RGB, tile=(16, 16)), LUMA),
    "planes.tif": (tiff(np.moveaxis(RGB, 2, 0), planarconfig="separate"), LUMA),
    "rgba.tif": (tiff(DEEP, extrasamples=["unassalpha"]), LUMA * OPACITY + 1 - OPACITY),
    "premultiplied.tif": (
        tiff(np.dstack([RGB // 2, np.full((5, 7), 2**15, np.uint16)]), extrasamples=["assocalpha"]),
        (RGB // 2) @ [0.299, 0.587, 0.114] / 65535 + 1 - 2**15 / 65535,
    ),
    "turned.tif": (tiff(RGB, extratags=[(274, "H", 1, 6)]), np.rot90(LUMA, -1)),
    "binary.ppm": (b"P6\n# note\n7 5\n65535\n" + RGB.astype(">u2").tobytes(), LUMA),
    "text.ppm": (f"P3 7 5 65535\n{' '.join(map(str, RGB.ravel()))}\n", LUMA),
    "gray.pgm": (b"P5 7 5 65535\n" + DEEP[..., 3].astype(">u2").tobytes(), OPACITY),
}


@pytest.mark.parametrize("name", DEEP_PICTURES)
def test_all_16_bits_of_a_picture_are_read(load, name):
    content, expected = DEEP_PICTURES[name]
    assert_allclose(load(content, name), expected, atol=1e-12)


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "u4", "f4"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("compression", [None, "zlib"])
def test_a_tiff_of_measured_values_is_read_as_stored(load, dtype, order, compression):
    values = np.array([[0, 1, 100], [-3, 50, 7]]).astype(dtype)
    content = saved(lambda f: tifffile.imwrite(f, values, byteorder=order, compression=compression))
    assert_array_equal(load(content, "a.tif"), values)


@pytest.mark.parametrize("order", "<>")
def test_a_deep_tiff_in_which_zero_is_white(load, order):
    options = {"photometric": "miniswhite", "byteorder": order}
    content = saved(lambda file: tifffile.imwrite(file, DEEP[..., 3], **options))
    assert_allclose(load(content, "a.tif"), 1 - OPACITY)


def test_a_png_with_fewer_rows_than_it_declares_is_refused(load):
    for values in (RGB, DEEP[..., :1]):
        with pytest.raises(ValueError, match="cut off"):
            load(png(values, rows=9), "a.png")


@pytest.mark.parametrize(
    ("name", "advice"),
    [("a.m4a", "WAV"), ("a.heic", "PNG"), ("a.xls", "XLSX"), ("a.ods", "XLSX"), ("a.mp4", "WAV")]
    + [("a.pdf", "PNG"), ("a.h5", ".npy"), ("a.zip", "Unpack"), ("a.csv.gz", "Unpack")]
    + [("a.csv", "Unpack"), ("a.unheard-of", "CSV")],
)
def test_other_formats_get_advice(load, name, advice):
    with pytest.raises(ValueError, match=f"{name}: .*{advice}"):
        load(gzip.compress(bytes(range(256))), name)


@pytest.mark.parametrize("name", ["a.eps", "a.png"])
def test_no_outside_program_is_run_on_a_file(load, monkeypatch, name):
    monkeypatch.setattr(subprocess, "Popen", lambda *_, **__: pytest.fail("it ran a program"))
    with pytest.raises(ValueError, match="PNG"):
        load(picture(GRAY, "eps"), name)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_an_npz_gives_its_one_array_or_waits_for_variable(load, save):
    one = saved(lambda file: save(file, fs=8000, notes=np.array([{}, 1], object), x=GRAY.T))
    assert_array_equal(load(one, "a.npz"), GRAY.T)
    with pytest.raises(ValueError, match="variable='notes' is not one of"):
        load(one, "a.npz", variable="notes")
    two = saved(lambda file: save(file, a=[1, 2], b=[3j, 4]))
    with pytest.raises(ValueError, match=r"variable= one of \['a', 'b'\]"):
        load(two, "a.npz")
    assert_array_equal(load(two, "a.npz", variable="b"), [3j, 4])
    for cut in range(len(two)):
        with pytest.raises(ValueError, match="a.npz"):
            load(two[:cut], "a.npz", variable="b")


def test_a_small_archive_cannot_unpack_to_more_than_the_limit(load):
    file = io.BytesIO(workbook(data=[[1], [2]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", bytes(10**6))
    content = file.getvalue()
    size = content.rindex(b"PK\1\2") + 24  # where the list of parts states the last one's size
    for stated, complaint in [(limits.MOST_BYTES, "over the limit"), (10, "damaged")]:
        with pytest.raises(ValueError, match=complaint):
            load(content[:size] + struct.pack("<I", stated) + content[size + 4 :], "a.xlsx")

    file, header = io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": (10**9,)}
    with zipfile.ZipFile(file, "w") as archive, archive.open("x.npy", "w") as part:
        np.lib.format.write_array_header_1_0(part, header)
    with pytest.raises(ValueError, match="over the limit"):
        load(file.getvalue(), "a.npz")


def test_a_compressed_mat_cannot_hold_more_than_it_declares(load):
    content = saved(lambda f: scipy.io.savemat(f, {"x": np.zeros(10**5)}, do_compression=True))
    assert_array_equal(load(content, "a.mat"), np.zeros(10**5))
    for length, complaint in [(2, "more data than its header says"), (2**27, "over the limit")]:
        plain = zlib.decompress(content[136:])
        packed = zlib.compress(plain.replace(struct.pack("i", 10**5), struct.pack("i", length), 1))
        with pytest.raises(ValueError, match=complaint):
            load(content[:132] + struct.pack("I", len(packed)) + packed, "a.mat")
