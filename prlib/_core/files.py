"""Writing a file so that a full disk leaves no half of it behind."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def new_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file that does not exist yet. If writing fails, delete it and say which it was."""
    file = path.open("xb")
    try:
        with file:
            yield file
    except BaseException as error:
        path.unlink()  # half a file would later pass for a whole one
        if isinstance(error, OSError):
            error.filename = str(path)
        raise
