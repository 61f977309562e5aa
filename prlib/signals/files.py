"""`load_signal`: the user's own file as an array."""

import pkgutil
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.checks import as_array, as_choice, as_integer, as_path, require_type
from .formats import kind_of
from .limits import MOST_BYTES, MOST_TEXT_BYTES, check_bytes

# For each kind of file, its reader and the keywords that the reader takes. The readers' libraries
# are slow to import, so each waits until a file needs it.
_READERS = {
    "text": ("tables.text_files:read_text", ["column", "decimal", "skip"]),
    "workbook": ("tables.workbooks:read_workbook", ["page", "column", "decimal", "skip"]),
    "npy": ("arrays:read_npy", []),
    "npz": ("arrays:read_npz", ["variable"]),
    "mat": ("arrays:read_mat", ["variable"]),
    "sound": ("sounds:read_sound", ["column"]),
    "picture": ("pictures:read_picture", ["page"]),
    "tiff": ("tiffs:read_tiff", ["page"]),
}
_HOLD_STACKS = ("tiff", "npy", "npz", "mat")


def load_signal(
    path: str | Path,
    *,
    column: int | str | None = None,
    variable: str | None = None,
    page: int | str | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Array:
    """Read a 1-D or 2-D signal, or a stack of measured frames, as float64 or complex128.

    It takes tables (CSV, other text, XLSX), arrays (.npy, .npz, .mat), sound (WAV, FLAC, OGG, MP3,
    AIFF) and pictures: up to 64 MB of text, and otherwise 512 MB and 2**26 samples. Sound becomes
    mono with full scale at 1. A picture becomes upright and gray, from 0 to 1. A bad file gets a
    ValueError that names it. So does a file that has two likely readings, and the error then names
    the argument that chooses between them. The paper uses random signals only.

    Parameters
    ----------
    path : str or Path
    column : int, str or "all"
        For a table with several value columns: a position from 0, a name, or all of them as 2-D.
        For a recording: one channel by its position from 0, or all of them.
    variable : str
        For a .mat or .npz file with several arrays.
    page : int, str or "all"
        For a picture with several pages, or a workbook with several sheets: a position from 0, or
        a sheet's name. "all" gives the frames of a TIFF, .npy, .npz or .mat file along the first
        axis, for `reconstruct`. They keep their stored values, so counts stay counts.
    decimal : "." or ","
        The decimal mark, for a table in which a number such as 1,250 can be read in two ways.
    skip : int
        Lines to pass over at the top of a table, if they look like data but are not.

    Returns
    -------
    array of one or two dimensions
        A stack has two or three. If it holds NaN or infinity, it is a masked array that marks them.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "run.csv").write_text("volts\\n1.5\\n-2\\n")
    ...     load_signal(Path(folder, "run.csv"))
    array([ 1.5, -2. ])
    """
    path, skip = as_path(path, "path").expanduser(), as_integer(skip, "skip", 0)
    if not isinstance(column, str | None):
        column = as_integer(column, "column", 0)
    if variable is not None:
        require_type(variable, "variable", str)
    if not isinstance(page, str | None):
        page = as_integer(page, "page", 0)
    decimal = None if decimal is None else as_choice(decimal, "decimal", (".", ","))
    size = path.stat().st_size
    given = dict(column=column, decimal=decimal, skip=skip, variable=variable, page=page)
    try:
        # The decoders warn about tags and styles that we do not read, and sizes that we check.
        with warnings.catch_warnings(action="ignore"):
            return _read(path, size, given)
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    except (PermissionError, ImportError):
        raise  # these say nothing about the file's content
    except Exception as error:  # decoders report a damaged file in many ways
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"{path.name}: it is cut off, damaged or misnamed ({cause})") from error


def _read(path: Path, size: int, given: dict[str, Any]) -> Array:
    if not path.is_file():
        raise ValueError("expected a file, and this is a folder or a device")
    kind = kind_of(path)
    reader, keywords = _READERS[kind]
    stack = given["page"] == "all" and kind != "workbook"  # a sheet may have that name
    if stack and kind not in _HOLD_STACKS:
        raise ValueError(
            'page="all" reads the frames of a TIFF, .npy, .npz or .mat file. Save them as one of '
            'those, or pass column="all" for the whole of a table'
        )
    for name, value in given.items():
        harmless = value is None or (name, value) in [("skip", 0), ("page", "all")]
        if name not in keywords and not harmless:
            raise ValueError(f"{name}= does not apply to this kind of file. Leave it out")
    check_bytes(size, MOST_TEXT_BYTES if kind == "text" else MOST_BYTES)
    if size == 0 and kind != "text":
        raise ValueError("the file is empty")

    read = pkgutil.resolve_name(f"{__package__}.{reader}")
    values = read(path.read_bytes(), **{name: given[name] for name in keywords})
    if stack:
        return _as_stack(values)
    values = values if kind in ("picture", "tiff") else np.atleast_1d(np.squeeze(values))
    if values.ndim == 3:
        raise ValueError('it has 3 dimensions. If it is a stack of frames, pass page="all"')
    return np.array(as_array(values, "the signal", (1, 2)))


def _as_stack(values: Array) -> Array:
    """Frames along the first axis. A frame of one row or one column is a 1-D spectrum."""
    frame = [length for length in values.shape[1:] if length != 1]
    if len(frame) not in (1, 2) or values.size == 0:
        raise ValueError(
            f'page="all" needs 1-D or 2-D frames along the first axis, but its shape is '
            f"{values.shape}. Save it in the shape (frames, length) or (frames, rows, columns)"
        )
    stack = values.reshape(-1, *frame).astype(complex if np.iscomplexobj(values) else float)
    return stack if np.isfinite(stack).all() else np.ma.masked_invalid(stack, copy=False)
