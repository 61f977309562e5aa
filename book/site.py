"""Gather the pages in a folder, and have Sphinx build the site from them."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from . import BOOK, LESSONS, ROOT, WORK, BookError
from .downloads import pack_course, write_single_lesson
from .edition import Edition
from .formulas import katex_folder
from .frames import record
from .lessons import check_has_run, write_lesson
from .manual import write_manual


def set_pages(source: Path, site: Path, edition: Edition) -> None:
    """Run Sphinx on a folder of pages. Any warning is an error."""
    shutil.copy(BOOK / "conf.py", source)
    shutil.copytree(BOOK / "static", source / "static")
    shutil.copytree(katex_folder(), source / "extra" / "_static" / "katex")
    print("Setting the pages ...", flush=True)
    options = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{source}-doctrees"]
    options += ["--tag", "solutions"] if edition.solutions else []
    if subprocess.call([sys.executable, "-m", "sphinx", *options, source, site], cwd=ROOT):
        raise BookError("Sphinx found the faults that are listed above.")


def build_site(target: Path, live: list[Path], edition: Edition) -> None:
    """Build every page, with working controls in the `live` lessons.

    `target` is replaced only once the new site is whole.
    """
    if target.is_symlink() or target.is_file():
        raise BookError(f"{target} is a link or a file. Move it away, and copy the new site later.")
    for lesson in LESSONS:
        check_has_run(lesson)
    katex_folder()  # if that cannot be had, say so before the long wait
    frames = record(live, WORK / "frames")
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        shutil.copytree(ROOT / "notebooks" / "pictures", source / "notebooks" / "pictures")
        for lesson in LESSONS:
            write_lesson(lesson, frames.get(lesson), source, edition)
            write_single_lesson(lesson, edition, source / "downloads")
        write_manual(source, edition)
        pack_course(source / "downloads" / "phase-retrieval.zip", edition)
        set_pages(source, site, edition)
        if target.exists():
            target.rename(Path(scratch, "old"))  # unlike deleting, this cannot fail halfway
        shutil.move(site, target)
