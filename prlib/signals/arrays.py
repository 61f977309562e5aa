"""Arrays that NumPy or MATLAB saved. Nothing is ever unpickled."""

import io
import math
import zipfile
import zlib
from typing import IO

import numpy as np
import scipy.io
import scipy.sparse

from .._core.arrays import Array
from .limits import check_packed, check_shape

Shapes = dict[str, tuple[int, ...]]

_NUMBER_KINDS = "biufc"  # NumPy's letters for booleans, integers, real and complex numbers
_NOT_NUMBERS = ("char", "cell", "struct", "object", "function", "opaque", "unknown")
_MAT_HEADER, _MAT_TAG, _MAT_COMPRESSED = 128, 8, 15  # two lengths and a code of the format
_MAT_MOST_PER_ENTRY = 32  # bytes: a complex number and its sparse indices fit in these
_MAT_OVERHEAD = 2**14  # bytes: ample for a variable's name and shape


def read_npy(content: bytes) -> Array:
    return _npy(io.BytesIO(content), len(content))


def read_npz(content: bytes, variable: str | None) -> Array:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        shapes = {}
        for member in archive.namelist():
            with archive.open(member) as file:
                shape, dtype = _npy_header(file)
            if dtype.kind in _NUMBER_KINDS:
                shapes[member.removesuffix(".npy")] = shape
        if not shapes:
            raise ValueError("it holds no array of numbers (and is never unpickled)")
        member = _choose(shapes, variable) + ".npy"
        check_packed(archive, [member])
        with archive.open(member) as file:
            return _npy(file, archive.getinfo(member).file_size)


def read_mat(content: bytes, variable: str | None) -> Array:
    if content.startswith(b"MATLAB 7.3"):
        raise ValueError("it is a version 7.3 file. In MATLAB, save it again with the option -v7")
    listed = scipy.io.whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in listed if kind not in _NOT_NUMBERS}
    if not shapes:
        raise ValueError("it has no numeric variable outside a struct or a cell, or is cut off")
    name = _choose(shapes, variable)
    file = io.BytesIO(content)
    if scipy.io.matlab.matfile_version(file)[0] == 1:  # the versions that can be compressed
        file = dict(scipy.io.matlab.varmats_from_mat(file))[name]
        # SciPy would unpack it all before it compared the data with the declared shape.
        body = file.getvalue()[_MAT_HEADER:]
        most = _MAT_MOST_PER_ENTRY * math.prod(shapes[name]) + _MAT_OVERHEAD
        unpack = zlib.decompressobj().decompress
        if _MAT_COMPRESSED in body[:4] and len(unpack(body[_MAT_TAG:], most + 1)) > most:
            raise ValueError("it is damaged: it holds more data than its header says")
    values = scipy.io.loadmat(file, variable_names=[name])[name]
    return values.toarray() if scipy.sparse.issparse(values) else values


def _choose(shapes: Shapes, variable: str | None) -> str:
    # A scalar beside an array is a sample rate or the like.
    arrays = [name for name in shapes if math.prod(shapes[name]) > 1]
    if variable is None and not arrays:
        raise ValueError(f"it holds only the scalars {list(shapes)}. Is it cut off?")
    if variable is None and len(arrays) > 1:
        raise ValueError(f"ambiguous, since it has several arrays. Pass variable= one of {arrays}")
    name = arrays[0] if variable is None else variable
    if name not in shapes:
        raise ValueError(f"variable={name!r} is not one of its arrays of numbers, {list(shapes)}")
    check_shape(shapes[name])
    return name


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    npy = np.lib.format
    version_1 = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if version_1 else npy.read_array_header_2_0)(file)
    return shape, dtype


def _npy(file: IO[bytes], size: int) -> Array:
    shape, dtype = _npy_header(file)
    if dtype.kind not in _NUMBER_KINDS:
        raise ValueError(f"it holds {dtype} values, not numbers (and is never unpickled)")
    check_shape(shape)
    if size - file.tell() != math.prod(shape) * dtype.itemsize:
        raise ValueError("it is cut off or damaged: its length does not match its header")
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)
