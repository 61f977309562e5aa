"""Gather the pages in a folder, and have Sphinx build the site from them."""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from sphinxcontrib.katex import katex_version

from . import BOOK, LESSONS, ROOT, WORK, BookError
from .frames import record
from .lessons import write_lesson
from .manual import write_manual


def katex_style() -> Path:
    """The folder of KaTeX's style sheet and fonts, which the site must hold itself.

    sphinxcontrib-katex sets the formulas, but leaves these to another host. So we fetch them once,
    from KaTeX's own package and in the same version.
    """
    npm, folder = shutil.which("npm"), WORK / f"katex-{katex_version}"
    if not (npm and shutil.which("node")):
        raise BookError("the formulas need Node.js and its npm. Install Node.js, and try again.")
    if folder.exists():
        return folder
    WORK.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        fetch = [npm, "pack", f"katex@{katex_version}"]
        done = subprocess.run(fetch, cwd=scratch, capture_output=True, text=True)
        if done.returncode:
            raise BookError(f"npm could not fetch KaTeX. It needs a network once.\n{done.stderr}")
        style = Path(scratch, "style")
        (style / "fonts").mkdir(parents=True)
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as package:
            for member in package:
                name = Path(member.name).name
                if name.endswith((".woff2", "katex.min.css", "LICENSE")):
                    place = style / "fonts" if name.endswith(".woff2") else style
                    content = package.extractfile(member)
                    (place / name).write_bytes(content.read() if content else b"")
        style.rename(folder)  # only a whole copy gets the name
    return folder


def build_site(target: Path, live: list[Path]) -> None:
    """The explorers of the `live` lessons get their controls. Any warning stops the build.

    `target` is replaced only once the new site is whole.
    """
    style = katex_style()
    frames = record(live, WORK / "frames")
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        shutil.copytree(ROOT / "notebooks" / "pictures", source / "notebooks" / "pictures")
        shutil.copytree(style, source / "extra" / "_static" / "katex")
        for lesson in LESSONS:
            write_lesson(lesson, frames.get(lesson), source)
        write_manual(source)
        shutil.copy(BOOK / "conf.py", source)
        shutil.copytree(BOOK / "static", source / "static")
        print("Setting the pages ...", flush=True)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", f"{scratch}/doctrees"]
        if subprocess.call([sys.executable, "-m", "sphinx", *options, source, site], cwd=ROOT):
            raise BookError("Sphinx found the faults that are listed above.")
        shutil.rmtree(target, ignore_errors=True)
        shutil.move(site, target)
