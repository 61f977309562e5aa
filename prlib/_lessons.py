"""Handing the notebooks to a student."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from ._core.files import new_file

FIRST_LESSON = "00_start_here.ipynb"
PICTURES = "pictures"
ORIGIN = "prlib_origin"  # a key of a copy's metadata, which Jupyter keeps when it saves
DIFFERENCES = {
    "edited": "You have edited these. The course has not changed them, so all is well:",
    "old": "The course has changed these, and you have not edited your copies:",
    "old and edited": "The course has changed these, and your copies hold edits of yours:",
    "unknown": "These differ from the shipped ones, through an upgrade or through your edits:",
    "damaged": "These are damaged, or cannot be read:",
}


def shipped_lessons() -> Path:
    """A wheel holds the notebooks inside the package; a checkout holds them beside it."""
    package = Path(__file__).parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / FIRST_LESSON).exists():
            return folder
    raise FileNotFoundError("this installation of prlib has no notebooks: reinstall it")


def copy_lessons(folder: Path, solutions: bool = True) -> str:
    """Copy the notebooks and pictures that `folder` lacks, and say which of the others differ.

    No file is overwritten.
    """
    for place in (folder, folder / PICTURES):
        if place.exists() and not place.is_dir():
            raise NotADirectoryError(f"{place} is a file, where the lessons need a folder")
        place.mkdir(parents=True, exist_ok=True)
    shipped = shipped_lessons()
    notebooks = sorted(shipped.glob("*.ipynb"))
    copied = 0
    found: dict[str | None, list[str]] = {}
    if not folder.samefile(shipped):  # a clone's own notebooks have nothing to be compared with
        for path in [*notebooks, *sorted((shipped / PICTURES).glob("*.svg"))]:
            name = path.relative_to(shipped).as_posix()
            content = _handout(path, solutions) if path in notebooks else path.read_bytes()
            try:
                with new_file(folder / name) as file:
                    file.write(content)
                copied += path in notebooks
            except FileExistsError:
                found.setdefault(_difference(folder / name, path), []).append(name)
    kept = len(notebooks) - copied
    lines = [f"{folder}: copied {copied} notebooks, and kept {kept} already there."]
    if kept and not solutions:
        lines[0] += " Those that were kept may still hold solutions, so hand out a new folder."
    for kind, heading in DIFFERENCES.items():
        if kind in found:
            lines += [heading, *(f"    {name}" for name in found[kind])]
    if found.keys() - {None, "edited"}:
        lines.append("To get the shipped version, rename your copy and run this command again.")
    return "\n".join(lines)


def _lesson(path: Path, solutions: bool) -> dict[str, Any]:
    try:
        notebook = json.loads(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} is damaged, so it cannot be handed out ({error})") from None
    if not solutions:
        cells = notebook["cells"]
        notebook["cells"] = [c for c in cells if "solution" not in c["metadata"].get("tags", [])]
    return notebook


def _fingerprint(notebook: dict[str, Any]) -> str:
    """A digest of what the cells say, which running the notebook or saving it does not change."""
    cells = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in notebook["cells"]]
    written = [(kind, text) for kind, text in cells if text]  # the last cell's run adds a blank one
    return hashlib.sha256(json.dumps(written).encode()).hexdigest()[:16]


def _handout(path: Path, solutions: bool) -> bytes:
    """A copy carries its first fingerprint, which later tells the student's changes from ours."""
    notebook = _lesson(path, solutions)
    notebook["metadata"][ORIGIN] = _fingerprint(notebook)
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def _difference(copy: Path, shipped: Path) -> str | None:
    """The key of DIFFERENCES that describes `copy`, or None if it is as good as `shipped`."""
    try:
        content = copy.read_bytes()
        if shipped.suffix != ".ipynb":  # git may change the line ends
            return None if content.splitlines() == shipped.read_bytes().splitlines() else "unknown"
        notebook = json.loads(content)
        now, origin = _fingerprint(notebook), notebook["metadata"].get(ORIGIN)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return "damaged"
    current = [_fingerprint(_lesson(shipped, solutions)) for solutions in (True, False)]
    if now in current:
        return None
    if origin is None:
        return "unknown"
    if origin in current:
        return "edited"
    return "old" if now == origin else "old and edited"


def open_lab(folder: Path, options: list[str]) -> int:
    """Run JupyterLab on the first lesson until the user stops it."""
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
        *options,
    ]
    if sys.platform == "win32":
        return subprocess.call(command)
    if os.geteuid() == 0:
        command.append("--allow-root")  # in a container there is often no other user
    os.execv(sys.executable, command)  # so that Ctrl-C reaches JupyterLab itself
