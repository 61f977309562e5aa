"""The file of a design: named arrays in NumPy's .npz format. docs/reference.md lists them."""

import shutil
import uuid
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import Array
from .checks import require_memory
from .files import new_file

FORMAT = 1


def write_arrays(path: Path, **arrays: Any) -> None:
    """An earlier file at `path` is replaced only once the new one is whole."""
    target = path.expanduser().resolve()  # a link must go on leading to the file
    if target.exists() and not target.is_file():
        raise FileExistsError(f"{path} is a folder or a device, so no file can have this name")
    draft = target.parent / f"{uuid.uuid4().hex}.part"
    try:
        with new_file(draft) as file:
            np.savez(file, format=FORMAT, **arrays)
        if target.exists():
            target.open("ab").close()  # this refuses a file that is write-protected
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def read_arrays(path: Path) -> Iterator[Mapping[str, Array]]:
    """The file's arrays. Any error in using them becomes a ValueError that names the file."""
    with path.expanduser().open("rb") as file:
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
                f"{path} is damaged, or is not a file that MaskDesign.save wrote ({error}). "
                "Open a pickled design with pickle.load, and a file of bare masks with np.load."
            ) from None
    raise ValueError(f"{path} has format {version}, but prlib reads only {FORMAT}: upgrade prlib")
