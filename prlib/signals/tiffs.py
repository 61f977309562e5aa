"""TIFF, the format of scientific cameras, through tifffile.

Usually each frame has a page of its own. But a lone page may also stand for many frames: ImageJ
stores the others right behind it, and tifffile stores three or four as the planes of one picture.
"""

import io
import math

import numpy as np
from tifffile import EXTRASAMPLE, PHOTOMETRIC, TiffFile, TiffPage

from .._core.arrays import Array
from .limits import check_shape
from .pictures import page_number, read_picture, to_gray, upright

_GRAY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
_MOST_SCALED_BITS = 16  # wider numbers are measured values, with no agreed white


def read_tiff(content: bytes, page: int | str | None) -> Array:
    """One frame as a picture, or with page="all" the stored numbers of every frame."""
    # tifffile would look for the further files of an OME set, and skim the pages of ScanImage.
    with TiffFile(io.BytesIO(content), is_ome=False, is_scanimage=False) as tiff:
        _check_complete(tiff, content)
        first = tiff.pages.first
        if len(tiff.pages) > 1:
            if page == "all":
                return _stack(tiff)
            number = page_number(len(tiff.pages), page, ', or page="all" for the stack')
            return _picture(tiff.pages[number].aspage(), content, number)

        frame = first.shape[-3:] if first.axes.endswith("S") else first.shape[-2:]
        count = tiff.series[0].size // math.prod(frame)
        if count < (tiff.imagej_metadata or {}).get("images", 1):
            raise ValueError("it is cut off: it has fewer frames than it declares. Copy it again")
        if page == "all" and count == 1:
            return _stack(tiff)[0]
        if count == 1 or (page is None and _is_colour_in_planes(first)):
            return _picture(first, content, page_number(1, page))
        check_shape((count, *frame))
        frames = tiff.series[0].asarray().reshape(count, *frame)
        if page == "all" and len(frame) == 2:
            return upright(frames, first.tags.valueof("Orientation"))
        number = page_number(count, page, ', or page="all" for the stack' * (len(frame) == 2))
        return _shown(frames[number], first)


def _check_complete(tiff: TiffFile, content: bytes) -> None:
    """Where a file ends early, tifffile leaves out pages, or fills the last one with zeros."""
    # Each page points to the next, and the last to 0.
    if tiff.pages and content.startswith(bytes(tiff.tiff.offsetsize), tiff.pages.next_page_offset):
        last = tiff.pages[-1]
        end = np.add(last.dataoffsets, last.databytecounts).max()
        if end <= len(content) or last.is_contiguous:
            return  # for pixels in one piece, tifffile does check the length
    raise ValueError("it is cut off or damaged: its end is missing. Copy it again")


def _is_gray(page: TiffPage) -> bool:
    """ImageJ's table of colours only says how to display the gray values."""
    displayed = page.photometric == PHOTOMETRIC.PALETTE and page.parent.is_imagej
    return page.photometric in _GRAY or displayed


def _is_colour_in_planes(page: TiffPage) -> bool:
    """A fourth plane is opacity only if the file is not an array that tifffile saved."""
    with_opacity = page.dtype == np.uint8 and not page.is_shaped
    planes = page.shape[0] if page.axes == "SYX" and page.photometric == PHOTOMETRIC.RGB else 0
    return planes == 3 or (planes == 4 and with_opacity)


def _stack(tiff: TiffFile) -> Array:
    first = tiff.pages.first
    check_shape((len(tiff.pages), *first.shape))
    pages = [page.aspage() for page in tiff.pages]
    for number, page in enumerate(pages):
        if not _is_gray(page) or page.ndim > 2:
            raise ValueError(
                f'page {number} is in colour, and page="all" needs gray frames. Save them as gray: '
                'in tifffile, with photometric="minisblack"'
            )
        if page.shape != first.shape:
            raise ValueError(
                f"its frames differ in shape: page 0 is {first.shape}, and page {number} is "
                f"{page.shape}. Load them one at a time, with a number for page="
            )
    return np.stack([upright(page.asarray(), page.tags.valueof("Orientation")) for page in pages])


def _picture(page: TiffPage, content: bytes, number: int) -> Array:
    check_shape((page.imagelength, page.imagewidth))
    if page.bitspersample == 1 or not (_is_gray(page) or page.photometric == PHOTOMETRIC.RGB):
        return read_picture(content, number)  # Pillow knows faxes, palettes and printing inks
    if page.samplesperpixel > (2 if _is_gray(page) else 4):
        raise ValueError("its channels are neither colours nor opacity. Save each as a page")
    pixels = page.asarray()
    return _shown(np.moveaxis(pixels, 0, 2) if page.axes == "SYX" else pixels, page)


def _shown(pixels: Array, page: TiffPage) -> Array:
    """Upright and gray, from 0 for black to 1 for white."""
    scaled = pixels.dtype.kind == "u" and page.bitspersample <= _MOST_SCALED_BITS
    white = 2**page.bitspersample - 1 if scaled else 1
    if scaled and page.photometric == PHOTOMETRIC.MINISWHITE:
        pixels = white - pixels
    if pixels.ndim == 3 and page.extrasamples == (EXTRASAMPLE.UNSPECIFIED,):
        pixels = pixels[..., :-1]
    gray = to_gray(pixels, white, premultiplied=page.extrasamples == (EXTRASAMPLE.ASSOCALPHA,))
    return upright(gray, page.tags.valueof("Orientation"))
