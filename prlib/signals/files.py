"""`load_signal`: the user's own file as an array."""

from pathlib import Path

import numpy as np

from .._core.arrays import Array
from .._core.checks import as_array, as_choice, as_integer, as_path, require_type
from .text_files import read_text

_MOST_MEGABYTES = {"text": 64, "other": 512}
_KINDS = {
    **dict.fromkeys((".csv", ".tsv", ".tab", ".txt", ".text", ".dat", ""), "text"),
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff"), "picture"),
    **{".npy": "npy", ".mat": "mat", ".wav": "wav"},
}
EXTENSIONS = tuple(extension for extension in _KINDS if extension)


def load_signal(
    path: str | Path,
    *,
    column: int | str | None = None,
    variable: str | None = None,
    page: int | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Array:
    """Read a 1-D or 2-D signal, as float64 or complex128. It never guesses between two readings.

    It takes CSV, TSV and text, .npy, .mat, WAV, PNG, JPEG and TIFF: up to 64 MB of text, and
    otherwise 512 MB and 2**26 samples. Sound becomes mono with full scale at 1. A picture
    becomes upright and gray, from 0 to 1. A bad file gets a ValueError that names it.
    The paper uses random signals only.

    Parameters
    ----------
    path : str or Path
    column : int, str or "all"
        For text with several value columns: a position from 0, a name, or all of them as 2-D.
    variable : str
        For a .mat file with several arrays.
    page : int
        For a TIFF with several pages, from 0.
    decimal : "." or ","
        For text in which a comma could be a decimal mark or a separator.
    skip : int
        Lines to pass over at the top of a text file, if they look like data but are not.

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
    page = None if page is None else as_integer(page, "page", 0)
    decimal = None if decimal is None else as_choice(decimal, "decimal", (".", ","))
    size, kind = path.stat().st_size, _KINDS.get(path.suffix.lower())
    if kind is None or not path.is_file():
        raise ValueError(f"{path.name}: expected a file that ends in {', '.join(EXTENSIONS)}")
    given = dict(column=column, decimal=decimal, skip=skip or None, variable=variable, page=page)
    for name, value in given.items():
        if value is not None and kind != {"variable": "mat", "page": "picture"}.get(name, "text"):
            raise ValueError(f"{path.name}: {name}= does not apply to this kind of file")
    if size > 1e6 * (limit := _MOST_MEGABYTES.get(kind, _MOST_MEGABYTES["other"])):
        raise ValueError(f"{path.name}: {size / 1e6:,.0f} MB is over the limit of {limit} MB")

    from . import binary_files  # noqa: PLC0415  (its libraries are slow to import)

    content = path.read_bytes()
    try:
        if kind == "text":
            values = read_text(content, column, decimal, skip)
        elif not content:
            raise ValueError("the file is empty")
        elif kind == "wav":
            values, _ = binary_files.read_wav(content)
        elif kind == "mat":
            values = binary_files.read_mat(content, variable)
        elif kind == "npy":
            values = binary_files.read_npy(content)
        else:
            values = binary_files.read_picture(content, page)
        values = values if kind == "picture" else np.atleast_1d(np.squeeze(values))
        return np.array(as_array(values, "the signal", (1, 2)))
    except ValueError as error:
        raise ValueError(f"{path.name}: {error}") from None
    except Exception as error:  # decoders report a damaged file in many ways
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"{path.name}: it is cut off, damaged or misnamed ({cause})") from error
