"""An Upload button that takes large files. upload.js is its half in the browser.

Jupyter's server drops the connection at a message of more than 10 MB, and ipywidgets' own button
sends a file as one message. This one sends it in pieces, each only when Python asks for it.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from anywidget import AnyWidget

_PIECE_BYTES = 2**20  # far below the server's limit, and quick even on a slow line


class Upload(AnyWidget):
    """Calls `on_file(name, file)` with each whole file, or `on_failure(sentence)`."""

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(
        self,
        most_bytes: int,
        on_file: Callable[[str, IO[bytes]], None],
        on_failure: Callable[[str], None],
    ) -> None:
        super().__init__()
        self._most_bytes, self._on_file, self._on_failure = most_bytes, on_file, on_failure
        self._offer: dict[str, Any] = {}
        self._pieces: IO[bytes] | None = None
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def receive(self, message: dict[str, Any], buffers: list[bytes]) -> None:
        """First comes an offer with a file's `name` and `size`. Its pieces repeat its `id`."""
        if "name" in message:
            self._finish()  # a new choice replaces one that is under way
            self._offer = message
        elif message["id"] != self._offer.get("id"):
            return
        name, size = self._offer["name"], self._offer["size"]
        try:
            if size > self._most_bytes:
                raise OSError(
                    f"It has {size / 1e6:,.0f} MB, and the limit is {self._most_bytes / 1e6:,.0f} "
                    "MB. Save a smaller part of it"
                )
            if "unreadable" in message:
                raise OSError("The browser could not read it. Choose it again")
            self._pieces = self._pieces or tempfile.TemporaryFile()  # noqa: SIM115
            self._pieces.writelines(buffers)
            if (start := self._pieces.tell()) < size:
                return self.send(
                    {"id": message["id"], "start": start, "stop": start + _PIECE_BYTES}
                )
            self._pieces.seek(0)
            self._on_file(name, self._pieces)
        except OSError as error:
            self._on_failure(f"{name} was not uploaded. {error.strerror or error}.")
        self._finish()

    def _finish(self) -> None:
        if self._pieces:
            self._pieces.close()
        if self._offer:
            self.send({"id": self._offer["id"], "finished": True})
        self._offer, self._pieces = {}, None
