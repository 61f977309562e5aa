"""Pictures, through Pillow, and through tifffile for the TIFFs that Pillow cannot hold."""

import io
import math
import re
import struct
import sys
import warnings

import numpy as np
import tifffile
from PIL import Image, ImageOps, UnidentifiedImageError

from .._core.arrays import Array
from .limits import MOST_SAMPLES, check_shape, unpacked_size

_LUMA = np.array([0.299, 0.587, 0.114])  # as in JPEG, and in Pillow's own gray
_WHITE_16 = 2**16 - 1
# Pillow hands EPS to Ghostscript, and IPTC may wrap an EPS. The others it can only recognise.
_NEVER_OPENED = {"EPS", "IPTC", "WMF", "BUFR", "GRIB", "HDF5", "MPEG"}
_ONE_PAGE = ("MPO", "PSD")  # their further frames are a phone's previews, or layers
_TIFF_START = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TIFF_BITS, _TIFF_COLOUR, _TIFF_PLANES, _TIFF_EXTRA, _TIFF_SIGN = 258, 262, 284, 338, 339  # tags
_ZERO_IS_WHITE, _UNSIGNED, _SIGNED = 0, (1,), (2,)
_PREMULTIPLIED, _OPACITY = (1,), (2,)  # what a TIFF's extra channel can mean
_PNG_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by the header's code for the kind of colour


def is_picture(content: bytes) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            _open(content)
    except UnidentifiedImageError:
        return content.startswith(_TIFF_START)
    except Image.DecompressionBombError:
        pass  # `read_picture` explains it
    return True


def read_picture(content: bytes, page: int | str | None) -> Array:
    """Upright and gray, from 0 for black to 1 for white. Transparent parts are white."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about metadata, or sizes we check here
            image = _open(content)
            check_shape(image.size[::-1])
            image.verify()
            if image.format == "PNG":
                _check_png(content)
            return _gray(content, page)
    except Image.DecompressionBombError:
        raise ValueError(f"it is over the limit of {MOST_SAMPLES:,} pixels. Shrink it") from None
    except UnidentifiedImageError:
        if content.startswith(_TIFF_START):
            return _tiff(content, page)
        raise ValueError(
            "it is cut off, or not a picture that Pillow can open. Convert it to PNG or TIFF"
        ) from None


def _open(content: bytes) -> Image.Image:
    Image.init()
    return Image.open(io.BytesIO(content), formats=[f for f in Image.ID if f not in _NEVER_OPENED])


def _check_png(content: bytes) -> None:
    """If the compressed data end before the last row, Pillow leaves the other rows black."""
    width, height, bits, colour = struct.unpack_from(">IIBB", content, 16)
    needed = height * (1 + math.ceil(width * bits * _PNG_CHANNELS[colour] / 8))
    start, packed = 8, []
    while start + 8 <= len(content):  # each chunk has a length, a name, data and a checksum
        length, name = struct.unpack_from(">I4s", content, start)
        if name == b"IDAT":
            packed.append(content[start + 8 : start + 8 + length])
        start += length + 12
    if unpacked_size(b"".join(packed), needed) < needed:
        raise ValueError("it is cut off or damaged: it has fewer rows than its header says")


def _open_page(content: bytes, page: int | str | None) -> Image.Image:
    image = _open(content)
    count = 1 if image.format in _ONE_PAGE else getattr(image, "n_frames", 1)
    if number := _page(count, page):
        image.seek(number)
    check_shape(image.size[::-1])
    return image


def _page(count: int, page: int | str | None) -> int:
    if count == 0:
        raise ValueError("it has no picture in it, or is cut off")
    if isinstance(page, str) or (page is None and count > 1) or (page or 0) >= count:
        raise ValueError(f"it has {count} pages. Pass page= a number from 0 to {count - 1}")
    return page or 0


def _gray(content: bytes, page: int | str | None) -> Array:
    image = _open_page(content, page)
    tags = getattr(image, "tag_v2", {})
    unusual = tags.get(_TIFF_PLANES) == 2 or tags.get(_TIFF_EXTRA) == _PREMULTIPLIED
    bits, sign = tags.get(_TIFF_BITS, ()), tags.get(_TIFF_SIGN, _UNSIGNED)
    if (unusual and bits[:2] == (16, 16)) or (bits, sign) == ((8,), _SIGNED):
        return _tiff(content, page)
    if image.format == "FITS" and image.mode != "L":  # Pillow ignores its sign and its offset
        raise ValueError("FITS is read only at 8 bits. Convert it to .npy or TIFF")
    if image.format == "PPM" and image.mode == "RGB" and (deep := _deep_ppm(content)) is not None:
        return _mixed(deep / _WHITE_16)
    if image.format in ("PNG", "TIFF") and re.match(r"(RGB[AX]?|LA);16[BLN]", _raw_mode(image)):
        return _mixed(_deep_colour(image, _open_page(content, page)) / _WHITE_16)
    deep_gray = image.mode.startswith("I;16") or (image.format, image.mode) == ("PPM", "I")
    if image.mode in ("I", "F") and getattr(image, "use_load_libtiff", False):
        # libtiff unpacks into the machine's byte order, and Pillow would swap the bytes again.
        _decode_as(image, _raw_mode(image).replace("B", "N"))
    image = ImageOps.exif_transpose(image)
    if deep_gray:
        gray = np.asarray(image) / _WHITE_16
        return 1 - gray if tags.get(_TIFF_COLOUR) == _ZERO_IS_WHITE else gray
    if image.mode in ("I", "F"):  # measured values, with no agreed white
        values = np.asarray(image)
        return values.view(np.uint32) if (bits, sign) == ((32,), _UNSIGNED) else values
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode not in ("L", "RGB"):
        image = image.convert("RGB")
    return np.asarray(image.convert("F"), float) / 255


def _mixed(channels: Array) -> Array:
    """Gray from gray or RGB channels between 0 and 1, which opacity may follow."""
    gray = channels[..., :3] @ _LUMA if channels.shape[2] > 2 else channels[..., 0]
    opacity = channels[..., -1] if channels.shape[2] in (2, 4) else 1
    return gray * opacity + (1 - opacity)


def _raw_mode(image: Image.Image) -> str:
    """Pillow's name for how the file stores a pixel, such as RGB;16B for 16 bits, big-endian."""
    arguments = image.tile[0][3] if getattr(image, "tile", None) else ""  # type: ignore[attr-defined]
    return arguments if isinstance(arguments, str) else arguments[0]


def _decode_as(image: Image.Image, raw_mode: str) -> None:
    image.tile = [  # type: ignore[attr-defined]
        type(tile)(*tile[:3], raw_mode if isinstance(tile[3], str) else (raw_mode, *tile[3][1:]))
        for tile in image.tile  # type: ignore[attr-defined]
    ]


def _deep_colour(image: Image.Image, twin: Image.Image) -> Array:
    """Pillow keeps only the high byte of 16-bit colour. Told the wrong byte order, it keeps the
    low one. So we decode the picture twice."""
    mode = _raw_mode(image)
    big = mode[-1] == "B" or (mode[-1] == "N" and sys.byteorder == "big")
    # Gray with opacity has four bytes in all, so that one pass gets them as R, G, B and A.
    _decode_as(twin, "RGBA" if mode.startswith("LA") else mode[:-1] + ("L" if big else "B"))
    low = np.asarray(ImageOps.exif_transpose(twin))
    if mode.startswith("LA"):
        return low[..., ::2] * np.uint16(256) + low[..., 1::2]
    values = np.asarray(ImageOps.exif_transpose(image)) * np.uint16(256) + low
    if "transparency" in image.info:  # one colour stands for "transparent"
        values[(values == image.info["transparency"]).all(axis=2)] = _WHITE_16
    return values


def _deep_ppm(content: bytes) -> Array | None:
    """Pillow keeps 16 bits only in gray, so present the colours as gray of thrice the width."""
    gap = rb"(?:\s|#.*)+"
    header = re.match(rb"P([36])%b(\d+)%b(\d+)%b(\d+)" % (gap, gap, gap), content)
    if not header or int(header[4]) < 256:
        return None
    kind, width, height, white = map(int, header.groups())
    gray = b"P%d %d %d %d" % (kind - 1, 3 * width, height, white) + content[header.end() :]
    return np.asarray(_open(gray)).reshape(height, width, 3)


def _tiff(content: bytes, page: int | str | None) -> Array:
    """float64, complex numbers, colours in separate planes, and the like."""
    with tifffile.TiffFile(io.BytesIO(content)) as tiff:
        chosen = tiff.pages[_page(len(tiff.pages), page)].aspage()
        check_shape(chosen.shape)
        if chosen.compression not in tifffile.TIFF.DECOMPRESSORS:
            raise ValueError("its compression cannot be read. Save it without compression")
        values = chosen.asarray()
    if values.dtype in (np.uint8, np.uint16):
        values = values / np.iinfo(values.dtype).max
        values = 1 - values if chosen.photometric == _ZERO_IS_WHITE else values
    if chosen.axes == "SYX":
        values = np.moveaxis(values, 0, 2)
    if chosen.extrasamples == _PREMULTIPLIED:
        return _mixed(values[..., :-1]) + 1 - values[..., -1]
    coloured = values.ndim == 3 and (values.shape[2] == 3 or chosen.extrasamples == _OPACITY)
    return _mixed(values) if coloured else values
