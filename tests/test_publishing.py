"""A lecturer's site: the workflow, the buttons for Binder, the downloads, and hiding solutions."""

import io
import os
import re
import subprocess
import sys
import zipfile
from unittest.mock import patch

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from book import LESSONS, ROOT, downloads, site
from book.__main__ import main
from book.edition import WITHOUT_SOLUTIONS, Edition

from . import lab as jupyter
from .lessons import cells_of

WORKFLOW = yaml.safe_load((ROOT / ".github/workflows/site.yml").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def restore_the_environment():
    with patch.dict(os.environ):  # the book's command sets variables for its own process
        yield


def test_the_job_that_runs_the_courses_code_can_only_read():
    build, deploy = WORKFLOW["jobs"].values()
    assert WORKFLOW["permissions"] == {} and build["permissions"] == {"contents": "read"}
    assert [step["uses"].partition("@")[0] for step in deploy["steps"]] == ["actions/deploy-pages"]


@pytest.mark.skipif(sys.platform == "win32", reason="the workflow runs on Linux")
@pytest.mark.parametrize(
    ("solutions", "private", "edition"),
    [
        ("show", "false", Edition("ada/course", "term/$(1)")),
        ("hide", "false", Edition("ada/course", "term/$(1)", solutions=False)),
        ("hide", "true", Edition(solutions=False)),
        ("no", "false", None),  # a slip must not publish the solutions
    ],
)
def test_the_workflow_asks_for_the_site_that_its_setting_names(
    solutions, private, edition, tmp_path, monkeypatch
):
    [script] = [step["run"] for step in WORKFLOW["jobs"]["build"]["steps"] if "run" in step]
    around = {"GITHUB_REPOSITORY": "ada/course", "GITHUB_REF_NAME": "term/$(1)"}
    done = subprocess.run(
        ["bash", "-ec", f'python() {{ printf "%s\\n" "$@"; }}\n{script}'],
        env=os.environ | around | {"SOLUTIONS": solutions, "PRIVATE": private},
        capture_output=True,
        text=True,
    )
    if edition is None:
        assert done.returncode and "must be show or hide" in done.stdout
        return
    program, *arguments = done.stdout.splitlines()
    built = []
    monkeypatch.setattr("book.__main__.build_site", lambda *given: built.append(given[-1]))
    main(arguments)
    assert program == "start.py" and built == [edition]


@pytest.mark.parametrize("wrong", ["course", "https://github.com/ada/course", 'a/b"><script>'])
def test_a_repository_that_is_not_owner_and_name_is_refused(wrong):
    with pytest.raises(SystemExit, match="must be OWNER/NAME"):
        main(["site", "--repository", wrong])


def test_a_button_opens_its_lesson_on_the_right_branch():
    button = Edition("ada/course", 'term/"1"').binder_button(LESSONS[3], "Run")
    assert BeautifulSoup(button, "html.parser").a["href"] == (
        "https://mybinder.org/v2/gh/ada/course/term%2F%221%22"
        "?urlpath=lab/tree/notebooks/03_polarization.ipynb"
    )
    assert f"lessons {WITHOUT_SOLUTIONS} --no-solutions" in (ROOT / "binder/postBuild").read_text()


def letters(text):
    return re.sub(r"[^A-Za-z]", "", text)


def telltales():
    """From the solutions: each run of plain words, and each function, that is long enough."""
    cells = [cell for lesson in LESSONS for cell in cells_of(lesson)]
    folds = [cell.source for cell in cells if "solution" in cell.metadata.get("tags", [])]
    elsewhere = letters("".join(cell.source for cell in cells if cell.source not in folds))
    pieces = re.findall(r"(?s)```python.*?\n(.*?)```|([A-Za-z ,.]{60,})", "\n".join(folds))
    return {piece for pair in pieces if (piece := letters("".join(pair))) not in elsewhere}


def readable_parts(file):
    if file.suffix == ".zip":
        with zipfile.ZipFile(file) as packed:
            yield from ((name, packed.read(name)) for name in packed.namelist())
    else:
        yield file.name, file.read_bytes()


def text_of(name, content):
    if name.endswith(".html"):
        return BeautifulSoup(content, "html.parser").get_text()
    if name.endswith(".ipynb"):
        return "".join(cell.source for cell in nbformat.read(io.BytesIO(content), 4).cells)
    return content.decode(errors="ignore").replace("\\n", "")


@pytest.mark.slow
def test_a_site_without_solutions_holds_none_and_has_a_button_for_each_lesson(tmp_path):
    def telltales_in(folder):
        files = [file for file in folder.rglob("*.*") if file.is_file()]
        parts = [part for file in files for part in readable_parts(file)]
        parts = [part for part in parts if not re.search(r"\.(png|gif|woff2|ttf|npz)$", part[0])]
        text = letters("".join(text_of(*part) for part in parts))
        return {piece for piece in sought if piece in text}

    jupyter.require("npm")
    sought = telltales()
    (tmp_path / "with").mkdir()
    downloads.pack_course(tmp_path / "with" / "course.zip", Edition())
    assert telltales_in(tmp_path / "with") == sought and len(sought) > 100

    folder = tmp_path / "site"
    site.build_site(folder, [], Edition("ada/course", "main", solutions=False))
    assert telltales_in(folder) == set()
    index = (folder / "searchindex.js").read_text(encoding="utf-8")
    assert '"preuss"' not in index and '"cheeger"' in index  # he drew the mystery picture
    assert not [*folder.rglob("*.py.html"), *folder.glob("_modules")]
    pages = {"index": LESSONS[0]} | {f"notebooks/{lesson.stem}": lesson for lesson in LESSONS}
    for name, lesson in pages.items():
        html = BeautifulSoup((folder / f"{name}.html").read_bytes(), "html.parser")
        [button] = html.select(".binder a")
        assert button["href"].endswith(f"/main?urlpath=lab/tree/{WITHOUT_SOLUTIONS}/{lesson.name}")
    [single] = folder.rglob(LESSONS[0].name)
    assert "https://github.com/ada/course/archive/main.zip" in single.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_downloaded_lesson_shows_its_diagrams_in_a_folder_without_them(lab, page, tmp_path):
    downloads.write_single_lesson(LESSONS[0], Edition(), tmp_path)
    address, token = lab
    assert page.request.put(
        f"{address}/api/contents/alone?token={token}", data={"type": "directory"}
    )
    jupyter.put_notebook(page, lab, "alone/00.ipynb", nbformat.read(tmp_path / LESSONS[0].name, 4))
    jupyter.open_notebook(page, lab, "alone/00.ipynb")
    page.wait_for_function(
        "count => [...document.querySelectorAll('.jp-MarkdownCell img')]"
        ".filter(image => image.naturalWidth).length === count",
        arg=LESSONS[0].read_text(encoding="utf-8").count("](pictures/"),
    )
    expect(page.locator("strong", has_text="This notebook needs the course's")).to_be_visible()
