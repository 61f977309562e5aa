"""What the site needs of KaTeX, beyond the typesetting that sphinxcontrib-katex does."""

import html
import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from sphinxcontrib.katex import katex_version

from . import WORK, BookError

IN_RED = re.compile(r'="(?:color:)?#cc0000">(?:<mtext>)?([^<]+)')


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
        print("Fetching KaTeX's fonts ...", flush=True)
        fetch = [npm, "pack", "--fetch-retries=1", f"katex@{katex_version}"]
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


def check_formulas(site: Path) -> None:
    """KaTeX gives no warning. It prints a formula or a command that it cannot read in red."""
    for page in site.rglob("*.html"):
        if wrong := IN_RED.search(page.read_text(encoding="utf-8")):
            raise BookError(f"KaTeX cannot typeset {html.unescape(wrong[1])} in {page.stem}.")
