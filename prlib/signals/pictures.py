"""Pictures, through Pillow. Of a TIFF's pages, only those that `tiffs.py` passes on come here."""

import io
import re

import imagecodecs
import numpy as np
from PIL import ExifTags, Image, UnidentifiedImageError

from .._core.arrays import Array
from .limits import MOST_SAMPLES, check_shape

_LUMA = np.array([299.0, 587.0, 114.0])  # thousandths, as in JPEG and in Pillow's own gray
_WHITE_8, _WHITE_16 = 2**8 - 1, 2**16 - 1
# Pillow hands EPS to Ghostscript, and IPTC may wrap an EPS. The others it can only recognise.
_NEVER_OPENED = {"EPS", "IPTC", "WMF", "BUFR", "GRIB", "HDF5", "MPEG"}
_ONE_PAGE = ("MPO", "PSD")  # their further frames are a phone's previews, or layers


def open_picture(content: bytes) -> Image.Image | None:
    """Nothing is decoded yet. None means that Pillow does not know the format."""
    Image.init()
    formats = [name for name in Image.ID if name not in _NEVER_OPENED]
    try:
        return Image.open(io.BytesIO(content), formats=formats)
    except Image.DecompressionBombError:
        raise ValueError(f"it is over the limit of {MOST_SAMPLES:,} pixels. Shrink it") from None
    except UnidentifiedImageError:
        return None


def read_picture(content: bytes, page: int | str | None) -> Array:
    """Upright and gray, from 0 for black to 1 for white. Transparent parts are white."""
    if not (image := open_picture(content)):
        raise ValueError("it is cut off, or Pillow cannot open it. Convert it to PNG or TIFF")
    count = 1 if image.format in _ONE_PAGE else getattr(image, "n_frames", 1)
    if number := page_number(count, page):
        image.seek(number)
    check_shape(image.size[::-1])
    gray = to_gray(*_pixels(image, content))
    return upright(gray, image.getexif().get(ExifTags.Base.Orientation))


def page_number(count: int, page: int | str | None, advice: str = "") -> int:
    if isinstance(page, str) or (page is None and count > 1) or (page or 0) >= count:
        choice = f"{count} pages. Pass page= a number from 0 to {count - 1}{advice}"
        raise ValueError(f"it has {choice if count > 1 else 'only one page. Leave out page='}")
    return page or 0


def to_gray(pixels: Array, white: int, premultiplied: bool = False) -> Array:
    """The last of three axes holds gray, or red, green and blue. Opacity may follow them."""
    if pixels.ndim == 2:
        return pixels / white
    weights = _LUMA if pixels.shape[2] > 2 else np.ones(1)
    gray = sum(w * pixels[..., n] for n, w in enumerate(weights)) / (weights.sum() * white)
    if pixels.shape[2] == len(weights):
        return gray
    opacity = pixels[..., len(weights)] / white
    if opacity.max() > 1:
        raise ValueError("its last channel is said to be opacity, but exceeds 1. Save it as gray")
    return (gray if premultiplied else gray * opacity) + (1 - opacity)


def upright(values: Array, orientation: int | None) -> Array:
    """Turn the last two axes. EXIF and TIFF number the ways to turn or mirror from 1 to 8."""
    values = values.swapaxes(-2, -1) if orientation in (5, 6, 7, 8) else values
    values = values[..., ::-1, :] if orientation in (3, 4, 7, 8) else values
    return values[..., ::-1] if orientation in (2, 3, 6, 7) else values


def _pixels(image: Image.Image, content: bytes) -> tuple[Array, int]:
    """The picture's channels, and the value that stands for white."""
    if image.format == "PNG" and not getattr(image, "is_animated", False):
        # Pillow would keep only 8 bits of a colour, and would leave missing rows black.
        pixels = imagecodecs.png_decode(content)
        return pixels, np.iinfo(pixels.dtype).max
    if image.format == "FITS" and image.mode != "L":  # Pillow ignores its sign and its offset
        raise ValueError("FITS is read only at 8 bits. Convert it to .npy or TIFF")
    if image.format == "PPM" and image.mode == "RGB" and (deep := _deep_ppm(content)) is not None:
        return deep, _WHITE_16
    if image.mode.startswith("I;16") or (image.format, image.mode) == ("PPM", "I"):
        return np.asarray(image), _WHITE_16
    if image.mode in ("I", "F"):  # measured values, with no agreed white
        return np.asarray(image), 1
    mode = "RGBA" if image.has_transparency_data else "L" if image.mode == "L" else "RGB"
    return np.asarray(image.convert(mode)), _WHITE_8


def _deep_ppm(content: bytes) -> Array | None:
    """Pillow keeps 16 bits only in gray, so present the colours as gray of thrice the width."""
    gap = rb"(?:\s|#.*)+"
    header = re.match(rb"P([36])%b(\d+)%b(\d+)%b(\d+)" % (gap, gap, gap), content)
    if not header or int(header[4]) < 256:
        return None
    kind, width, height, white = map(int, header.groups())
    gray = b"P%d %d %d %d" % (kind - 1, 3 * width, height, white) + content[header.end() :]
    return np.asarray(open_picture(gray)).reshape(height, width, 3)
