"""The pages that are not lessons: the docs, the docstrings, and the source that the docs link to.

The docs are written to be read in the repository. Sphinx gets a copy in the same folders, so that
their links keep working.
"""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from . import BOOK, LESSONS, ROOT
from .docstrings import MODULES, docstring_page, with_links_to_docstrings
from .edition import Edition

LOCAL_LINK = re.compile(r"\[(?P<words>[^][]*)\]\((?!https:|#)(?P<file>[^)#]+)(?P<anchor>[^)]*)\)")


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def mapped(file: Path) -> Iterator[Path]:
    """A file. A package's `__init__.py` is followed by the files and folders that it names."""
    yield file
    if file.name == "__init__.py":
        for name in re.findall(r"\w+\.py\b|^\w+/", file.read_text(encoding="utf-8"), re.M):
            part = file.parent / name / "__init__.py" if name.endswith("/") else file.parent / name
            if part.exists() and part != file:
                yield from mapped(part)


def source_page(file: Path) -> str:
    """A page that shows a file. For a package, it shows the files in the order of its own map."""
    files = list(mapped(file))
    title = (file.parent if len(files) > 1 else file).relative_to(ROOT).as_posix()
    page = f"---\norphan: true\nnosearch: true\n---\n# `{title}`\n"
    for each in dict.fromkeys(files):
        heading = f"## `{each.relative_to(file.parent).as_posix()}`" if len(files) > 1 else ""
        language = "python" if each.suffix == ".py" else "text"
        page += f"\n{heading}\n\n````{language}\n{each.read_text(encoding='utf-8')}````\n"
    return page


def write_doc(doc: Path, source: Path, edition: Edition) -> None:
    """Copy a page. A picture that it links to is copied too, and other files get pages."""

    def linked(match: re.Match[str]) -> str:
        target = (doc.parent / match["file"]).resolve()
        ours = target.is_file() and target.is_relative_to(ROOT.resolve())
        if target.suffix in (".md", ".ipynb") or not ours:
            return match[0]  # Sphinx reports a link that leads nowhere
        copy = source / target.relative_to(ROOT.resolve())
        if target.suffix in (".gif", ".png"):
            copy.parent.mkdir(exist_ok=True)
            shutil.copy(target, copy)
            return match[0]
        if target.suffix == ".py" and not edition.solutions:  # it may answer an exercise
            return match["words"]
        write(copy.with_name(f"{copy.name}.md"), source_page(target))
        return f"[{match['words']}]({match['file']}.md{match['anchor']})"

    text = LOCAL_LINK.sub(linked, doc.read_text(encoding="utf-8"))
    if doc.name == "reference.md":
        text = with_links_to_docstrings(text)
    write(source / doc.relative_to(ROOT), text)


def write_manual(source: Path, edition: Edition) -> None:
    for doc in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]:
        write_doc(doc, source, edition)
    for module in MODULES:
        write(source / "interface" / f"{module.__name__}.rst", docstring_page(module))
    button = edition.binder_button(LESSONS[0], "Run lesson 00 on Binder")
    home = (BOOK / "index.md").read_text(encoding="utf-8")
    write(source / "index.md", home.replace("<!-- Binder -->", button))
