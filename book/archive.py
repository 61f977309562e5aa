"""The repository as a ZIP file, for a reader who knows only the site's address."""

import zipfile
from pathlib import Path

from . import LESSONS, ROOT

# These are listed, so that a lecturer's own notes and data are not published with the course.
FILES = ["start.py", "pyproject.toml", "constraints.txt", "environment.yml", ".gitignore"]
FILES += ["README.md", "CONTRIBUTING.md", "LICENSE", "CITATION.cff"]
FOLDERS = ["prlib", "notebooks/pictures", "docs", "book", "tests", "tools", "benchmarks"]
FOLDERS += ["labextension", "binder", ".ci"]


def pack_course(archive: Path) -> None:
    files = [*LESSONS, *(ROOT / name for name in FILES)]
    files += [path for name in FOLDERS for path in (ROOT / name).rglob("*")]
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        for file in sorted(files):
            name = file.relative_to(ROOT)
            if file.is_file() and not {"__pycache__", ".ipynb_checkpoints"} & set(name.parts):
                packed.write(file, archive.stem / name)
