"""What a lesson's frames depend on, so that a change to one lesson redraws only that lesson."""

import hashlib
import inspect
import re
from pathlib import Path

from prlib import explorers

from . import BOOK, ROOT, settings

PACKAGE = ROOT / "prlib"
# These files draw nothing, or belong to one lesson's explorers, which `own_files` finds.
UNSHARED = re.compile(
    r"explorers/(lesson|__init__)|exercises/(lesson|retired)|_marking/|_lessons\.py|cli\.py"
)


def own_files(code: str) -> set[Path]:
    """The files of the explorers that this code uses, and of the lessons that those import."""
    names = set(re.findall(r"\bexplorers\.(\w+)", code))
    if re.search(r"prlib\.explorers|explorers as ", code):  # we cannot tell which are used
        names = set(explorers.__all__)
    homes = [inspect.getmodule(getattr(explorers, name)) for name in names & {*explorers.__all__}]
    waiting = {module.__name__.split(".")[2] for module in homes if module}
    files: set[Path] = set()
    while waiting:
        place = PACKAGE / "explorers" / waiting.pop()
        for file in {*place.glob("*.py"), *place.parent.glob(f"{place.name}.py")} - files:
            files.add(file)
            waiting |= set(re.findall(r"\.(lesson\w+)", file.read_text(encoding="utf-8")))
    return files


def shared_files() -> set[Path]:
    """The package's code and data, the pins, and the code that draws the frames."""
    names = [path.relative_to(PACKAGE) for path in PACKAGE.rglob("*") if path.is_file()]
    names = [name for name in names if not re.search(r"__pycache__|(^|/)\.", name.as_posix())]
    shared = {PACKAGE / name for name in names if not UNSHARED.match(name.as_posix())}
    return shared | {BOOK / "frames.py", ROOT / "constraints.txt"}


def fingerprint(cells: list[tuple[str, str]]) -> str:
    """A digest of a lesson's code cells, given by id and source, and of all that they draw on."""
    code = "\n".join(source for _, source in cells)
    chosen = [
        (key, value)
        for table in (settings.GRIDS, settings.POSITIONS, settings.TITLES)
        for key, value in table.items()
        if re.search(rf"\b{key if isinstance(key, str) else key[0]}\(", code)
    ]
    digest = hashlib.sha256(f"{cells}{chosen}{settings.DRAWS}".encode())
    for path in sorted(shared_files() | own_files(code)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
