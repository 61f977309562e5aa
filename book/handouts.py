"""Print the lessons' pages as PDF files. The book's style for paper leaves out the solutions."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Error, Page, sync_playwright

from . import BookError
from .edition import Edition
from .site import build_site

# On paper, a link to another page of the book would lead to a file on the printer's computer.
READY_FOR_PAPER = """async () => {
    for (const link of [...document.links]) {
        if (link.protocol === "file:") link.removeAttribute("href");
    }
    for (const image of document.images) image.loading = "eager";
    await Promise.all([...document.images].map((image) => image.decode()));
}"""
FOOTER = """<div style="font: 8pt sans-serif; width: 100%; text-align: center">
    <span class="title"></span> · page <span class="pageNumber"></span></div>"""


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    """Chromium from the PATH, or else Chrome or Edge from where they install themselves."""
    paths = filter(None, map(shutil.which, ("chromium", "chromium-browser")))
    choices: list[dict] = [{"executable_path": path} for path in paths]
    with sync_playwright() as playwright:
        for choice in [*choices, {"channel": "chrome"}, {"channel": "msedge"}]:
            try:
                browser = playwright.chromium.launch(**choice)
            except Error:
                continue
            with browser:
                yield browser
            return
    raise BookError("printing needs Chromium, Chrome or Edge, and none of them would start.")


def print_page(page: Page, html: Path, pdf: Path, paper: str) -> None:
    page.goto(html.resolve().as_uri())
    page.emulate_media(media="print", color_scheme="light")
    page.evaluate(READY_FOR_PAPER)
    page.pdf(
        path=pdf,
        format=paper,
        margin={"top": "16mm", "bottom": "18mm", "left": "18mm", "right": "18mm"},
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=FOOTER,
        print_background=True,
        tagged=True,  # which keeps the pictures' descriptions
        outline=True,
    )


def print_handouts(target: Path, lessons: list[Path], paper: str) -> None:
    with chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        build_site(site, live=[], edition=Edition())
        page = browser.new_page()
        for lesson in lessons:
            pdf = target / f"{lesson.stem}.pdf"
            print_page(page, site / "notebooks" / f"{lesson.stem}.html", pdf, paper)
            print(f"Wrote {target.name}/{pdf.name}", flush=True)
