"""Set up a private environment in .venv, and run one task in it. Needs only Python and pip.

    python start.py lab         open the first lesson in JupyterLab
    python start.py site        build the web book into _site
    python start.py handouts    print the lessons as PDF files into handouts
    python start.py test        run the quick tests; add `-m slow` for the others
    python start.py lint        run ruff and mypy
    python start.py notebooks   re-execute and clean the stored notebooks, or those numbered
    python start.py animation   film the lessons for the README
    python start.py wheels      check that the pins have wheels on every supported system
    python start.py bench NAME  run a benchmark: speed, accuracy, classroom, stress, studies, files

Further arguments go to the program that does the task: JupyterLab, pytest, and so on.
"""

# This file is what an old Python meets first, so it uses nothing newer than Python 3.6.

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
VERSIONS = ("3.11", "3.12", "3.13", "3.14")  # those for which every pin has a wheel

# For each task: the extras it needs, and the Python commands it runs.
TASKS = {
    "lab": ("", ["-m prlib lab notebooks"]),
    "site": ("[book]", ["-m book site"]),
    "handouts": ("[book]", ["-m book handouts"]),
    "test": ("[test]", ["-m pytest -n 2"]),
    "lint": ("[test,lint]", ["-m ruff check .", "-m ruff format --check .", "-m mypy"]),
    "bench": ("[bench]", ["-m benchmarks"]),
    "notebooks": ("", ["-m tools.refresh_notebooks"]),
    "animation": ("[test]", ["-m tools.readme_animation"]),
    "wheels": ("", ["-m tools.check_wheels"]),
}

NO_PIP = """This Python has no pip, which start.py needs once, to fetch the installer uv.
On Debian or Ubuntu, run `sudo apt install python3-pip`. Elsewhere, run
`{python} -m ensurepip`. Or install uv yourself. Then run this command again."""
NO_PYTHON = """The course needs Python {first} to {last}, and none that fits was found.
It must be the ordinary 64-bit build: not free-threaded, not PyPy, and on Windows not ARM64.
Install Python {last} from python.org, or with this command, and then run start.py as before:
    {uv} python install {request}
docs/install.md lists the systems that work."""
NO_INSTALL = """
The installation failed, for the reason above. If that is about
  a connection:   the first run needs a network. Behind a proxy, set HTTPS_PROXY, and
                  for a mirror, set UV_DEFAULT_INDEX.
  a certificate:  set SSL_CERT_FILE to the PEM file of your network's certificates.
  wheels:         this system, or its pip, is too old for the ready-made packages.
docs/install.md says more about each."""


def run(*command: object, advice: str = "") -> None:
    status = subprocess.call([str(word) for word in command], cwd=ROOT)
    if status:
        sys.exit(advice or status)


def ask(*command: object) -> str:
    """What a command prints, or nothing if it fails or does not exist."""
    words = [str(word) for word in command]
    try:
        printed = subprocess.check_output(words, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return printed.decode("utf-8", "replace")


def has_wheels(python: object) -> bool:
    """The file ending of a Python's compiled modules names its kind, version and processor."""
    ending = ask(python, "-c", "import importlib.machinery as m; print(m.EXTENSION_SUFFIXES[0])")
    systems = "win_amd64|darwin|x86_64-linux-gnu|aarch64-linux-gnu"
    found = re.search(rf"\.(?:cp|cpython-)3(\d+)-(?:{systems})\.", ending)
    return found is not None and f"3.{found[1]}" in VERSIONS


def find_uv() -> str:
    """uv from the PATH, or else a private copy: a system Python may forbid installing into it."""
    private = os.pathsep.join(str(ROOT / ".uv" / name) for name in ("bin", "Scripts"))
    for uv in filter(None, [shutil.which("uv", path=private), shutil.which("uv")]):
        if [int(part) for part in re.findall(r"\d+", ask(uv, "--version"))] >= [0, 8]:
            return uv
    pip = [sys.executable, "-m", "pip"]
    if not ask(*pip, "--version"):
        sys.exit(NO_PIP.format(python=quoted(sys.executable)))
    print("Fetching the installer uv into .uv ...", flush=True)
    # uv is a program of its own, so the age of this Python does not matter to it.
    options = ["--upgrade", "--only-binary", ":all:", "--ignore-requires-python"]
    run(*pip, "install", *options, "--target", ".uv", "uv>=0.8,<1", advice=NO_INSTALL)
    return shutil.which("uv", path=private) or sys.exit("pip did not install uv into .uv")


def find_python(uv: str) -> str:
    """This Python if it fits, or else the newest that does among those that uv can see."""
    if has_wheels(sys.executable):
        return sys.executable
    listed = ask(uv, "python", "list", "--only-installed", "--output-format", "json")
    for python in json.loads(listed or "[]"):
        if has_wheels(ROOT / python["path"]):
            return str(ROOT / python["path"])
    first, last = VERSIONS[0], VERSIONS[-1]
    request = f"cpython-{last}-windows-x86_64-none" if os.name == "nt" else last
    sys.exit(NO_PYTHON.format(first=first, last=last, uv=quoted(uv), request=request))


def quoted(path: str) -> str:
    return f'"{path}"' if " " in path else path


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    if not (ROOT / "constraints.txt").exists():
        sys.exit("start.py needs the rest of the course beside it. Unpack the whole ZIP file.")
    extras, commands = TASKS[sys.argv[1]]
    # A proxy's certificate is usually in the system's store. One setting serves uv and pip.
    os.environ.setdefault("UV_SYSTEM_CERTS", "true")
    for for_uv, for_pip in [("SSL_CERT_FILE", "PIP_CERT"), ("UV_DEFAULT_INDEX", "PIP_INDEX_URL")]:
        if os.environ.get(for_uv):
            os.environ.setdefault(for_pip, os.environ[for_uv])
    uv = find_uv()
    if not has_wheels(PYTHON):
        python = find_python(uv)
        if (ROOT / ".venv").exists():
            print("The Python of .venv is gone or does not fit, so .venv is made anew.", flush=True)
        advice = "Could not make .venv. If it exists, rename or delete it, and try again."
        run(uv, "venv", "--clear", "--relocatable", "--python", python, ".venv", advice=advice)
    print("Installing the pinned packages into .venv (quick after the first time) ...", flush=True)
    # Without bytecode, every new kernel would first compile all that it imports.
    options = ["-q", "--compile-bytecode", "--python", PYTHON]
    options += ["--only-binary", ":all:", "--no-binary", "prlib"]  # build only the course itself
    # Named in a file, the course is not rebuilt at every start, which would need a network.
    # pip is for the student, so that `%pip install` and all advice to use pip work in .venv.
    (ROOT / ".venv/wanted.txt").write_text(f"-e .{extras}\npip\n")
    options += ["-r", ".venv/wanted.txt", "-c", "constraints.txt"]
    run(uv, "pip", "install", *options, advice=NO_INSTALL)
    for command in commands:
        run(PYTHON, *command.split(), *sys.argv[2:])


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
