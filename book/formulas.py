"""Typeset the formulas with KaTeX as the site is built, so that a wrong one is a warning.

sphinxcontrib-katex would do this too, but it publishes a wrong formula in red, and now and then
connects to its server before that is listening.
"""

import json
import re
import shutil
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

from . import BOOK, WORK, BookError

VERSION = "0.16.22"
NEEDED = ("/katex.min.js", "/katex.min.css", ".woff2", "/LICENSE")


def katex_folder() -> Path:
    """KaTeX with its style sheet and fonts, which npm fetches the first time."""
    npm, folder = shutil.which("npm"), WORK / f"katex@{VERSION}"
    if not (npm and shutil.which("node")):
        raise BookError("the formulas need Node.js and its npm. Install Node.js, and try again.")
    if folder.exists():
        return folder
    WORK.mkdir(exist_ok=True)
    print("Fetching KaTeX ...", flush=True)
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        fetch = [npm, "pack", "--fetch-retries=1", folder.name]
        done = subprocess.run(fetch, cwd=scratch, capture_output=True, text=True)
        if done.returncode:
            raise BookError(f"npm could not fetch KaTeX. It needs a network once.\n{done.stderr}")
        unpacked = Path(scratch, "katex")
        (unpacked / "fonts").mkdir(parents=True)
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as package:
            for member in package:
                if member.name.endswith(NEEDED) and (content := package.extractfile(member)):
                    place = unpacked / "fonts" if member.name.endswith(".woff2") else unpacked
                    (place / Path(member.name).name).write_bytes(content.read())
        unpacked.rename(folder)  # only a whole copy gets the name
    return folder


@cache
def typesetter() -> Any:
    """One Node.js process sets all the formulas. It ends when Sphinx does."""
    command = [shutil.which("node") or "node", BOOK / "typeset.js", katex_folder() / "katex.min.js"]
    pipe = subprocess.PIPE
    return subprocess.Popen(list(map(str, command)), stdin=pipe, stdout=pipe, encoding="utf-8")


def write_formula(page: HTML5Translator, node: Any) -> None:
    displayed = node.tagname == "math_block"
    request = json.dumps({"tex": node.astext(), "displayMode": displayed})
    print(request, file=typesetter().stdin, flush=True)
    answer = json.loads(typesetter().stdout.readline())
    if "error" in answer:
        logging.getLogger(__name__).warning(answer["error"], location=node)
    tag = "div" if displayed else "span"
    page.body.append(f'<{tag} class="math">{answer.get("html", "")}</{tag}>')
    raise nodes.SkipNode


def take_in_punctuation(app: Sphinx, page: nodes.document) -> None:
    """A browser may end a line after any formula, and would begin the next with the full stop."""
    for formula in list(page.findall(nodes.math)):
        text = formula.next_node(descend=False, siblings=True)
        if isinstance(text, nodes.Text) and re.match(r"[.,;:]", text):
            formula += nodes.Text(rf"\text{{{text[0]}}}")
            text.parent.replace(text, nodes.Text(text[1:]))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", take_in_punctuation)
    app.add_html_math_renderer("katex", (write_formula, None), (write_formula, None))
    app.add_css_file("katex/katex.min.css")
