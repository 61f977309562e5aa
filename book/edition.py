"""What differs between two lecturers' sites: the repository, and whether there are solutions."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode

from . import BookError

WITHOUT_SOLUTIONS = "without-solutions"  # the folder that binder/postBuild makes


@dataclass(frozen=True)
class Edition:
    repository: str = ""  # OWNER/NAME of a public repository on GitHub, if there is one
    branch: str = "HEAD"  # which stands for the repository's default branch
    solutions: bool = True

    def __post_init__(self) -> None:
        if self.repository and not re.fullmatch(r"[\w-]+/[\w.-]+", self.repository, re.ASCII):
            raise BookError(
                f"--repository must be OWNER/NAME, as in its address on GitHub, "
                f"and not {self.repository!r}."
            )
        if not re.fullmatch(r"\S+", self.branch):
            raise BookError(f"--branch must be the name of a branch, and not {self.branch!r}.")

    def read(self, lesson: Path) -> NotebookNode:
        """The lesson as this edition publishes it, on its page and in every download."""
        notebook = nbformat.read(lesson, as_version=4)
        if not self.solutions:
            notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "solution")]
        return notebook

    def binder_button(self, lesson: Path, label: str) -> str:
        """A paragraph of HTML, or nothing if Binder would have no repository to start from."""
        if not self.repository:
            return ""
        file = quote(f"{'notebooks' if self.solutions else WITHOUT_SOLUTIONS}/{lesson.name}")
        place = f"{self.repository}/{quote(self.branch, safe='')}"
        link = f"https://mybinder.org/v2/gh/{place}?urlpath=lab/tree/{file}"
        about = "Binder is free, and needs no account. It can start slowly, and saves nothing."
        return f'<p class="binder"><a href="{link}">{label}</a> {about}</p>'

    def package_address(self) -> str:
        """What pip can install `prlib` from: GitHub's archive, or else the site's ZIP file."""
        if not self.repository:
            return "phase-retrieval.zip"
        return f"https://github.com/{self.repository}/archive/{quote(self.branch)}.zip"


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])
