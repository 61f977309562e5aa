"""Arrays, recordings and pictures, through their established readers."""

import io
import math
import warnings

import numpy as np
import scipy.io
import scipy.io.wavfile
import scipy.sparse
import tifffile
from PIL import Image, ImageOps, UnidentifiedImageError

from .._core.arrays import Array

MAX_SAMPLES = 2**26
_NOT_NUMBERS = ("char", "cell", "struct", "object", "function", "opaque", "unknown")
_LUMA = np.array([0.299, 0.587, 0.114])  # as in JPEG, and in Pillow's own gray


def _check_size(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MAX_SAMPLES:
        raise ValueError(f"its shape {shape} is over the limit of {MAX_SAMPLES:,} samples. Crop it")


def read_npy(content: bytes) -> Array:
    file, npy = io.BytesIO(content), np.lib.format
    version_1 = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if version_1 else npy.read_array_header_2_0)(file)
    if dtype.kind not in "biufc":
        raise ValueError(f"it holds {dtype} values, not numbers (and is never unpickled)")
    _check_size(shape)
    if len(content) - file.tell() != math.prod(shape) * dtype.itemsize:
        raise ValueError("it is cut off or damaged: its length does not match its header")
    return np.load(io.BytesIO(content), allow_pickle=False)


def read_mat(content: bytes, variable: str | None) -> Array:
    if content.startswith(b"MATLAB 7.3"):
        raise ValueError("it is a version 7.3 file. In MATLAB, save it again with the option -v7")
    listed = scipy.io.whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in listed if kind not in _NOT_NUMBERS}
    if not shapes:
        raise ValueError("it has no numeric variable outside a struct or a cell, or is cut off")
    # A scalar beside an array is a sample rate or the like.
    arrays = [name for name in shapes if math.prod(shapes[name]) > 1]
    if variable is None and not arrays:
        raise ValueError(f"it holds only the scalars {list(shapes)}. Is it cut off?")
    if variable is None and len(arrays) > 1:
        raise ValueError(f"ambiguous, since it has several arrays. Pass variable= one of {arrays}")
    name = arrays[0] if variable is None else variable
    if name not in shapes:
        raise ValueError(f"variable={name!r} is not one of {list(shapes)}")
    _check_size(shapes[name])
    values = scipy.io.loadmat(io.BytesIO(content), variable_names=[name])[name]
    return values.toarray() if scipy.sparse.issparse(values) else values


def read_wav(content: bytes) -> tuple[Array, int]:
    """Mono samples, with full scale at 1, and the sample rate."""
    if content[:4] == b"RIFF" and int.from_bytes(content[4:8], "little") + 8 > len(content):
        raise ValueError("it is cut off: it is shorter than its header says")
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", "Chunk .* not understood")  # tags, not sound
        rate, samples = scipy.io.wavfile.read(io.BytesIO(content))
    _check_size(samples.shape[:1])
    mono = samples.mean(axis=1, dtype=float) if samples.ndim == 2 else samples.astype(float)
    if samples.dtype.kind == "u":
        return mono / 128 - 1, rate
    return mono / (2.0 ** (8 * samples.itemsize - 1) if samples.dtype.kind == "i" else 1), rate


def read_picture(content: bytes, page: int | None) -> Array:
    """Upright and gray, from 0 for black to 1 for white. Transparent parts are white."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about metadata, or sizes we check below
            with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "TIFF")) as image:
                _check_size(image.size[::-1])
                image.verify()
            with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "TIFF")) as image:
                # A phone's JPEG may carry previews as further frames.
                pages = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
                image.seek(_page(pages, page))
                _check_size(image.size[::-1])
                return _gray(ImageOps.exif_transpose(image))
    except Image.DecompressionBombError:
        raise ValueError(f"it is over the limit of {MAX_SAMPLES:,} pixels. Shrink it") from None
    except UnidentifiedImageError:
        if not content.startswith((b"II", b"MM")):
            raise ValueError("it is not a PNG, JPEG or TIFF picture, or it is cut off") from None
    with tifffile.TiffFile(io.BytesIO(content)) as tiff:  # float64, complex and the like
        chosen = tiff.pages[_page(len(tiff.pages), page)]
        _check_size(chosen.shape)
        values = chosen.asarray()
    if values.dtype in (np.uint8, np.uint16):
        values = values / np.iinfo(values.dtype).max
    return values @ _LUMA if values.ndim == 3 and values.shape[2] == 3 else values


def _page(count: int, page: int | None) -> int:
    if count == 0:
        raise ValueError("it has no picture in it, or is cut off")
    if (page is None and count > 1) or (page or 0) >= count:
        raise ValueError(f"it has {count} pages. Pass page= a number from 0 to {count - 1}")
    return page or 0


def _gray(image: Image.Image) -> Array:
    if image.mode.startswith("I;16"):
        return np.asarray(image) / 65535
    if image.mode in ("I", "F"):  # measured values, with no agreed white
        return np.asarray(image)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode not in ("L", "RGB"):
        image = image.convert("RGB")
    return np.asarray(image.convert("F"), float) / 255
