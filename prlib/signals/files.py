"""`load_signal`: the user's own file as an array."""

from pathlib import Path

import numpy as np

from .._core.arrays import Array
from .._core.checks import as_array, as_choice, as_integer, as_path, require_type
from .formats import kind_of
from .limits import MOST_BYTES, MOST_TEXT_BYTES, check_bytes

_APPLIES_TO = {
    "column": ("text", "workbook"),
    "decimal": ("text", "workbook"),
    "skip": ("text", "workbook"),
    "variable": ("mat", "npz"),
    "page": ("picture", "workbook"),
}


def load_signal(
    path: str | Path,
    *,
    column: int | str | None = None,
    variable: str | None = None,
    page: int | str | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Array:
    """Read a 1-D or 2-D signal, as float64 or complex128.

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
    variable : str
        For a .mat or .npz file with several arrays.
    page : int or str
        For a picture with several pages, or a workbook with several sheets: a position from 0, or
        a sheet's name.
    decimal : "." or ","
        The decimal mark, for a table in which a number such as 1,250 can be read in two ways.
    skip : int
        Lines to pass over at the top of a table, if they look like data but are not.

    Returns
    -------
    array of one or two dimensions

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
    given = dict(column=column, decimal=decimal, skip=skip or None, variable=variable, page=page)
    try:
        if not path.is_file():
            raise ValueError("expected a file, and this is a folder or a device")
        kind = kind_of(path)
        for name, value in given.items():
            if value is not None and kind not in _APPLIES_TO[name]:
                raise ValueError(f"{name}= does not apply to this kind of file")
        check_bytes(size, MOST_TEXT_BYTES if kind == "text" else MOST_BYTES)
        if size == 0 and kind != "text":
            raise ValueError("the file is empty")

        # Each reader's libraries are slow to import, so they wait until a file needs them.
        if kind == "text":
            from .tables.text_files import read_text  # noqa: PLC0415

            values = read_text(path, column, decimal, skip)
        elif kind == "workbook":
            from .tables.workbooks import read_workbook  # noqa: PLC0415

            values = read_workbook(path.read_bytes(), page, column, decimal, skip)
        elif kind == "sound":
            from .sounds import read_sound  # noqa: PLC0415

            values = read_sound(path.read_bytes())
        elif kind == "picture":
            from .pictures import read_picture  # noqa: PLC0415

            values = read_picture(path.read_bytes(), page)
        else:
            from .arrays import read_mat, read_npy, read_npz  # noqa: PLC0415

            content, read = path.read_bytes(), read_mat if kind == "mat" else read_npz
            values = read_npy(content) if kind == "npy" else read(content, variable)
        values = values if kind == "picture" else np.atleast_1d(np.squeeze(values))
        return np.array(as_array(values, "the signal", (1, 2)))
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    except (PermissionError, ImportError):
        raise  # these say nothing about the file's content
    except Exception as error:  # decoders report a damaged file in many ways
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"{path.name}: it is cut off, damaged or misnamed ({cause})") from error
