"""The frames of a camera, one at a time and as a stack, and the channels of a recording."""

import struct

import numpy as np
import pytest
import scipy.io
import scipy.io.wavfile
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

import prlib

from . import test_load_signal
from .test_load_formats import TONE, recording
from .test_load_signal import GRAY, picture, saved

load = test_load_signal.load

FRAMES = np.arange(5 * 6 * 7, dtype=np.uint16).reshape(5, 6, 7) * 100


def tiff(values, **options):
    return saved(lambda file: tifffile.imwrite(file, values, **options))


def pages(frames, **options):
    def write(file):
        with tifffile.TiffWriter(file) as writer:
            for frame in frames:
                writer.write(frame, **options)

    return saved(write)


def planes(frames):
    """As tifffile saves three or four frames by default."""
    return tiff(frames, photometric="rgb", planarconfig="separate")


WRITERS = {
    "pages.tif": pages,
    "lzw.tif": lambda b: tiff(b, compression="lzw"),
    "big.tif": lambda b: tiff(b, bigtiff=True, byteorder=">"),
    "imagej.tif": lambda b: tiff(b, imagej=True),
    "one_directory.tif": lambda b: tiff(b, imagej=True, truncate=True),
    "b.npy": lambda b: saved(lambda file: np.save(file, b)),
    "b.npz": lambda b: saved(lambda file: np.savez_compressed(file, b=b, exposure=2)),
    "b.mat": lambda b: saved(lambda file: scipy.io.savemat(file, {"b": b})),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("shape", [(32,), (6, 8)])
def test_a_file_of_counts_is_reconstructed_in_one_call(load, name, shape):
    x = 10 * prlib.signals.sample_signal("random", shape, rng=0)
    design = prlib.random_design(shape, rng=0)
    b = prlib.measure(x, design)
    gain = 60_000 / b.max()
    counts = np.round(gain * b).astype(np.uint16)
    stored = counts[:, None] if name == "pages.tif" and len(shape) == 1 else counts  # a line camera
    stack = load(WRITERS[name](stored), name, page="all")
    assert type(stack) is np.ndarray and stack.dtype == float
    assert_array_equal(stack, counts)
    result = prlib.reconstruct(stack, design)
    assert result.success and prlib.relative_error(result.x, x * gain**0.5) < 1e-3


@pytest.mark.parametrize("name", ["pages.tif", "b.npy"])
def test_nan_in_a_stack_marks_a_missing_pixel(load, name):
    x = prlib.signals.sample_image("camera", (8, 8))
    design = prlib.random_design(x.shape, rng=0)
    b = prlib.measure(x, design)
    b[:, 3, 5] = np.nan
    result = prlib.reconstruct(load(WRITERS[name](b), name, page="all"), design)
    assert_array_equal(result.ignored, np.isnan(b))
    assert result.success and prlib.relative_error(result.x, x) < 1e-6


@pytest.mark.parametrize("name", [name for name in WRITERS if name.endswith(".tif")])
def test_page_reaches_each_frame_and_a_cut_stack_is_refused(load, name):
    content = WRITERS[name](FRAMES)
    for options in ({}, {"page": 5}, {"page": "first"}):
        with pytest.raises(ValueError, match='5 pages. Pass page= .* 0 to 4, or page="all"'):
            load(content, name, **options)
    assert_array_equal(load(content, name, page=3), FRAMES[3] / 65535)
    for cut in range(0, len(content), 7):
        try:
            found = load(content[:cut], name, page="all")
        except ValueError as error:
            assert name in str(error)
        else:  # only trailing metadata was lost
            assert_array_equal(found, FRAMES)


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize(("dtype", "white"), [("f4", 1), ("u1", 255), ("u2", 65535)])
def test_planes_are_frames(load, count, dtype, white):
    frames = (FRAMES[:count] // 100).astype(dtype)
    assert_array_equal(load(planes(frames), "a.tif", page="all"), frames)
    assert_array_equal(load(planes(frames), "a.tif", page=2), frames[2] / white)
    if count == 4:
        with pytest.raises(ValueError, match="4 pages. Pass page="):
            load(planes(frames), "a.tif")


def test_the_rows_of_a_single_frame_are_spectra(load):
    assert_array_equal(load(tiff(GRAY), "a.tif", page="all"), GRAY)
    assert_array_equal(load(WRITERS["b.npy"](GRAY[None]), "b.npy", page="all"), GRAY[None])
    with pytest.raises(ValueError, match="only one page"):
        load(tiff(GRAY), "a.tif", page=1)


def test_a_stack_of_masks_may_be_complex_and_have_a_name(load):
    content = saved(lambda file: np.savez(file, b=FRAMES, masks=1j * FRAMES))
    assert_array_equal(load(content, "a.npz", page="all", variable="masks"), 1j * FRAMES)


@pytest.mark.parametrize(
    ("content", "name", "options", "complaint"),
    [
        (pages([GRAY, GRAY, GRAY.T]), "a.tif", {}, r"page 0 is \(3, 4\), and page 2 is \(4, 3\)"),
        (tiff(np.zeros((5, 6, 3), "u1"), photometric="rgb"), "a.tif", {}, "colour.*minisblack"),
        (tiff(FRAMES), "a.tif", {"column": 1}, "column= does not apply"),
        (WRITERS["b.npy"](TONE), "a.npy", {}, r"shape is \(20000,\)"),
        (WRITERS["b.npy"](np.ones((2, 3, 4, 5))), "a.npy", {}, r"shape is \(2, 3, 4, 5\)"),
        (WRITERS["b.npy"](FRAMES), "a.npy", {"page": None}, 'pass page="all"'),
        (saved(lambda file: np.savez(file, a=FRAMES, b=FRAMES)), "a.npz", {}, "variable="),
        (picture(GRAY, "png"), "a.png", {}, "TIFF, .npy, .npz or .mat"),
        (recording("WAV", "PCM_16"), "a.wav", {}, "TIFF, .npy, .npz or .mat"),
        ("1,2\n3,4\n", "a.csv", {}, 'column="all"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_stack_is_refused(load, content, name, options, complaint):
    with pytest.raises(ValueError, match=complaint):
        load(content, name, **{"page": "all"} | options)


def test_hundreds_of_frames_load_but_too_many_pixels_are_not_decoded(load, monkeypatch):
    content = pages([np.ones((512, 512), np.uint8)] * 257, compression="zlib")
    assert load(content, "a.tif", page=256).shape == (512, 512)
    assert load(tiff(np.ones((600, 64, 64), "u2")), "a.tif", page="all").shape == (600, 64, 64)
    monkeypatch.setattr(tifffile.TiffPage, "asarray", lambda *_: pytest.fail("it was decoded"))
    with pytest.raises(ValueError, match=r"\(257, 512, 512\) is over the limit"):
        load(content, "a.tif", page="all")


def test_a_table_of_colours_counts_unless_imagej_only_displays_with_it(load):
    ramp, red = np.arange(256, dtype=np.uint8).reshape(8, 32), np.zeros((3, 256), np.uint16)
    red[0] = np.arange(256) * 257
    assert_array_equal(load(tiff(ramp, imagej=True, colormap=red), "a.tif"), ramp / 255)
    assert_allclose(load(tiff(ramp, colormap=red), "a.tif"), 0.299 * ramp / 255)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_kind_of_picture_is_turned_as_pillow_turns_gray(load, orientation):
    image = Image.fromarray(GRAY // 2)
    image.getexif()[0x0112] = orientation
    expected, tags = np.asarray(ImageOps.exif_transpose(image)), [(274, "H", 1, orientation)]
    for dtype in ("i1", "f2", "f4", "f8", "c8"):
        content = tiff(np.asarray(image, dtype), extratags=tags)
        assert_array_equal(load(content, "a.tif"), expected)
    content = pages([np.asarray(image)] * 2, extratags=tags)
    assert_array_equal(load(content, "a.tif", page="all"), [expected] * 2)
    for mode, kind in [("CMYK", "tiff"), ("P", "tiff"), ("P", "png"), ("RGB", "png")]:
        other = image.convert(mode)
        content = saved(lambda f, a=other, kind=kind: a.save(f, kind, exif=image.getexif()))
        assert_allclose(load(content, f"a.{kind}"), expected / 255)


@pytest.mark.parametrize("bits", [4, 10, 12, 14])
def test_white_is_the_largest_number_that_the_bits_can_hold(load, bits):
    values = [0, 2**bits - 1, 2 ** (bits - 1), 1]
    packed = int("".join(f"{value:0{bits}b}" for value in values), 2).to_bytes(bits // 2)
    tags = {256: 4, 257: 1, 258: bits, 259: 1, 262: 1, 273: 8, 278: 1, 279: len(packed)}
    directory = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
    content = struct.pack("<4sI8sH", b"II*\0", 16, packed, len(tags)) + directory + bytes(4)
    assert_array_equal(load(content, "a.tif"), [np.divide(values, 2**bits - 1)])


def test_measured_values_are_not_taken_for_opacity(load):
    with pytest.raises(ValueError, match="opacity"):
        load(tiff(np.full((5, 6, 4), 400.0), photometric="rgb"), "a.tif")


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "64.wav"])
def test_column_chooses_a_channel(load, name):
    stereo = np.c_[TONE, -TONE]
    content = saved(lambda file: scipy.io.wavfile.write(file, 8000, np.int64(stereo * 2.0**63)))
    content = content if name == "64.wav" else recording(name[2:], "PCM_24", stereo)
    for column, expected in [(0, TONE), (1, -TONE), ("all", stereo), (None, 0 * TONE)]:
        assert_allclose(load(content, name, column=column), expected, atol=1e-6)
    for column in (2, "left"):
        with pytest.raises(ValueError, match="no channel.*column= from 0 to 1"):
            load(content, name, column=column)
