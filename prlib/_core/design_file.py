"""The file of a design: named arrays in NumPy's .npz format. docs/reference.md lists them."""

import uuid
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import Array
from .checks import require_memory
from .files import new_file

FORMAT = 1


def write_arrays(path: Path, **arrays: Any) -> None:
    """An earlier file at `path` is replaced only once the new one is whole."""
    draft = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        with new_file(draft) as file:
            np.savez(file, format=FORMAT, **arrays)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def read_arrays(path: Path) -> Iterator[Mapping[str, Array]]:
    """The file's arrays. Any error in using them becomes a ValueError that names the file."""
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            size = sum(member.file_size for member in archive.infolist())
            require_memory(size, "its arrays", "No design is so large")
            if damaged := archive.testzip():
                raise ValueError(f"the checksum of {damaged} is wrong")
            arrays = np.lib.npyio.NpzFile(file, allow_pickle=False)
            if (version := int(arrays["format"])) == FORMAT:
                yield arrays
                return
        except Exception as error:  # damage can upset zipfile and NumPy in many ways
            raise ValueError(
                f"{path} is damaged, or is not a file that MaskDesign.save wrote ({error})"
            ) from None
    raise ValueError(f"{path} has format {version}, but prlib reads only {FORMAT}: upgrade prlib")
