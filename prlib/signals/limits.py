"""How large a file may be. A larger one would use up the memory of a laptop."""

import math
import zipfile

MOST_BYTES = 512_000_000
MOST_TEXT_BYTES = 64_000_000  # text can take many times its own size to read
MOST_SAMPLES = 2**26  # half a gigabyte as float64
_STEP = 2**14  # bytes to unpack at once; they can grow about a thousandfold


def check_bytes(size: int, limit: int = MOST_BYTES, state: str = "") -> None:
    if size > limit:
        raise ValueError(
            f"{size / 1e6:,.1f} MB{state} is over the limit of {limit // 10**6} MB. "
            "Save a smaller part of it"
        )


def check_shape(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MOST_SAMPLES:
        raise ValueError(
            f"its shape {shape} is over the limit of {MOST_SAMPLES:,} samples. Save a part of it"
        )


def check_packed(archive: zipfile.ZipFile, names: list[str]) -> None:
    """Make sure that these parts of a zip archive are within the limit once they are unpacked."""
    parts = [archive.getinfo(name) for name in names]
    check_bytes(sum(part.file_size for part in parts), state=" when unpacked")
    for part in parts:
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("it is compressed in an unusual way. Save it again")
        # Read in small steps, a part that is larger than it claims fails its checksum in time.
        with archive.open(part) as file:
            while file.read(_STEP):
                pass
