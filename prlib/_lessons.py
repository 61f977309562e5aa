"""Handing the notebooks to a student."""

import os
import subprocess
import sys
from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"


def shipped_notebooks() -> list[Path]:
    """A wheel holds the notebooks inside the package; a checkout holds them beside it."""
    package = Path(__file__).parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if (folder / FIRST_LESSON).exists():
            return sorted(folder.glob("*.ipynb"))
    raise FileNotFoundError("this installation of prlib has no notebooks: reinstall it")


def copy_lessons(folder: Path) -> str:
    """Copy the notebooks that `folder` lacks, and report. An existing file is never touched."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file: name a folder for the lessons")
    folder.mkdir(parents=True, exist_ok=True)
    notebooks, copied = shipped_notebooks(), 0
    for notebook in notebooks:
        content, target = notebook.read_bytes(), folder / notebook.name
        try:
            with target.open("xb") as file:
                file.write(content)
        except FileExistsError:
            continue
        except OSError:
            target.unlink(missing_ok=True)  # half a notebook would be kept as the student's own
            raise
        copied += 1
    return f"{folder}: copied {copied} notebooks, and kept {len(notebooks) - copied} already there."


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
