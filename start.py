"""Set up a private environment in .venv, and run one task in it. Needs only Python and pip.

    python start.py lab         open the first lesson in JupyterLab
    python start.py site        build the web book into _site
    python start.py handouts    print the lessons as PDF files into handouts
    python start.py test        run the quick tests; add `-m slow` for the others
    python start.py lint        run ruff and mypy
    python start.py notebooks   re-execute and clean the stored notebooks
    python start.py bench NAME  run the benchmark speed, classroom, stress, studies or files

Further arguments go to the program that does the task: JupyterLab, pytest, and so on.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# For each task: the extras it needs, and the Python commands it runs.
TASKS = {
    "lab": ("", ["-m prlib lab notebooks"]),
    "site": ("[book]", ["-m book site"]),
    "handouts": ("[book]", ["-m book handouts"]),
    "test": ("[test]", ["-m pytest -n 2"]),
    "lint": ("[test,lint]", ["-m ruff check .", "-m ruff format --check .", "-m mypy"]),
    "bench": ("[bench]", ["-m benchmarks"]),
    "notebooks": ("", ["tools/refresh_notebooks.py"]),
}


def run(*command: object) -> None:
    status = subprocess.call([str(word) for word in command], cwd=ROOT)
    if status:
        sys.exit(status)


def find_uv() -> str:
    """uv from the PATH, or else a private copy: a system Python may forbid installing into it."""
    folders = [str(ROOT / ".uv" / name) for name in ("bin", "Scripts")]
    search = os.pathsep.join([*folders, os.environ.get("PATH", "")])
    if not shutil.which("uv", path=search):
        run(sys.executable, "-m", "pip", "install", "--quiet", "--target", ".uv", "uv>=0.8,<1")
    return shutil.which("uv", path=search) or sys.exit("pip did not install uv into .uv")


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036  (this file is what an old Python meets first)
        sys.exit(f"The course needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    extras, commands = TASKS[sys.argv[1]]
    uv = find_uv()
    if not PYTHON.exists():
        run(uv, "venv", "--python", sys.executable, ".venv")
    print("Installing the pinned packages into .venv (quick after the first time) ...", flush=True)
    # Without bytecode, every new kernel would first compile all that it imports.
    options = ["-q", "--compile-bytecode", "--python", PYTHON, "-c", "constraints.txt"]
    run(uv, "pip", "install", *options, "-e", f".{extras}")
    for command in commands:
        run(PYTHON, *command.split(), *sys.argv[2:])


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
