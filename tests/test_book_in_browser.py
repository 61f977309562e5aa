"""The web book in Chromium: every page, with working controls in one lesson."""

import functools
import http.server
import json
import re
import threading
from urllib.parse import unquote, urldefrag

import nbformat
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import prlib
from book import LESSONS, BookError, docstrings, handouts, site
from book.edition import Edition
from prlib import explorers

from . import lab as jupyter
from .lessons import sources

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("book")]
LIVE = LESSONS[2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    jupyter.require("chromium", "npm")
    target = tmp_path_factory.mktemp("host") / "course"  # a host may put it in any folder
    site.build_site(target, live=[LIVE], edition=Edition())
    return target


@pytest.fixture(scope="module")
def address(folder):
    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *line):
            pass

    handler = functools.partial(Quiet, directory=folder.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()


@pytest.fixture
def page(address):
    faults = []
    with jupyter.browser() as page:
        page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        page.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
        page.on("pageerror", faults.append)
        yield page
    assert faults == []


def test_a_slider_and_play_show_what_the_real_explorer_shows(page, address):
    fetched = []
    page.on("request", lambda sent: sent.url.endswith(".webp") and fetched.append(sent.url))
    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    assert page.locator(".explorer:has(input[type=range])").count() == 3 and fetched == []

    figure = page.locator(".explorer").first
    image, reading = figure.locator("img"), figure.locator(".reading")
    image.scroll_into_view_if_needed()
    before = jupyter.pixels(image)
    figure.get_by_label("Rotation").press("Home")
    expect(reading).to_have_text(explorers.collision(turn=0.0).reading)
    assert len(set(fetched)) == 1 and jupyter.pixels(image) not in (before, 0)
    figure.get_by_label("Vertex masks").press("ArrowLeft")
    expect(reading).to_have_text(explorers.collision(turn=0.0, K=2).reading)

    figure.get_by_role("button", name="Play").click()
    figure.get_by_role("button", name="Pause").click()
    stopped_at = figure.locator(".value").first.inner_text()
    page.wait_for_timeout(700)
    assert figure.locator(".value").first.inner_text() == stopped_at != "0"
    figure.get_by_label("Rotation").fill("21")
    figure.get_by_role("button", name="Play").click()
    expect(figure.locator(".value").first).to_have_text("1")
    expect(figure.get_by_role("button", name="Play")).to_be_visible()

    page.route("**/*.webp", lambda route: route.abort())
    figure.get_by_label("Rotation").fill("12")
    expect(reading).to_contain_text("did not load")


def test_a_combination_without_a_frame_puts_the_other_control_back_and_says_so(page, address):
    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    figure = page.locator(".explorer").last
    figure.get_by_label("Signal length").press("Home")
    figure.get_by_label("Modulus").press("Home")
    figure.get_by_label("Vertex masks").press("End")
    expect(figure.locator(".reading")).to_have_text(explorers.conditioning(M=4, K=4).reading)
    expect(figure.locator(".value")).to_have_text(["4", "4", "1"])
    notice = figure.locator(".notice")
    expect(notice).to_contain_text("“Modulus |α₁|” went back")
    assert notice.bounding_box()["y"] < figure.locator("img").bounding_box()["y"]


def test_play_keeps_the_notice_and_stops_when_nothing_more_changes(page, address):
    def frame(step, kind, reading):
        return {"at": [step, kind], "file": file, "reading": reading}

    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    figure = page.locator(".explorer").first
    record = json.loads(figure.get_attribute("data-explorer"))
    file = record["frames"][0]["file"]
    record["controls"] = [
        {"kind": "slider", "label": "step", "positions": list("0123")},
        {"kind": "slider", "label": "kind", "positions": list("ab")},
    ]
    record["play"] = {"control": 0, "pause": 10}
    record["frames"] = [frame(0, 1, "start"), frame(0, 0, "start"), frame(1, 0, "on")]
    record["frames"] += [frame(2, 0, "end"), frame(3, 0, "end")]
    figure.evaluate(
        """(root, record) => {
            root.querySelectorAll(".controls, .notice").forEach((each) => each.remove());
            root.dataset.explorer = record;
            new Explorer(root);
        }""",
        json.dumps(record),
    )
    figure.get_by_role("button", name="Play").click()
    expect(figure.locator(".reading")).to_have_text("end")
    expect(figure.get_by_role("button", name="Play")).to_be_visible()
    expect(figure.locator(".value")).to_have_text(["2", "a"])
    expect(figure.locator(".notice")).to_contain_text("“kind” went back")


def test_code_that_only_draws_is_folded_above_its_figure(page, address):
    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    cell = page.locator(".cell", has_text="This cell only draws the figure").first
    expect(cell.locator("img")).to_be_visible()
    expect(cell.locator("pre")).to_be_hidden()
    cell.get_by_text("Show the code that draws the figure").click()
    expect(cell.locator("pre")).to_be_visible()


def test_every_page_fits_a_phone_and_every_link_leads_somewhere(page, address, folder):
    page.set_viewport_size({"width": 375, "height": 700})
    pages = [path for path in folder.rglob("*.html") if "_static" not in path.parts]
    assert len(pages) > 30
    links = set()
    for path in pages:
        page.goto(address + path.relative_to(folder).as_posix())
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
        assert page.locator(".binder, a[href*='mybinder.org/v2']").count() == 0  # no repository
        links |= set(page.evaluate("[...document.links].map(link => link.href)"))
    for link in links:
        if not link.startswith("https:"):
            file, anchor = urldefrag(unquote(link).removeprefix(address))
            assert not re.search(r"(^|/)\.", file)  # GitHub Pages would not get a hidden file
            content = (folder / file).read_bytes()
            assert not anchor or f'id="{anchor}"'.encode() in content, link


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)
def test_a_page_holds_all_of_its_lesson(lesson, folder):
    stored = lesson.read_text(encoding="utf-8")
    html = (folder / "notebooks" / f"{lesson.stem}.html").read_text(encoding="utf-8")
    article = html.partition('<article class="bd-article">')[2].partition("</article>")[0]
    pictures = stored.count('"image/png": "') + stored.count("](pictures/")
    assert len(re.findall(r'<img [^>]*alt="[^"]{20,}"', article)) == pictures
    assert article.count("<details") == stored.count("<details") + stored.count('"hide-input"')
    assert article.count('class="solution"') == stored.count('"solution"')
    assert article.count('class="about-figure"') == len(re.findall(r"\*\*Figure \d+\.", stored))
    assert article.count('class="katex-display"') == stored.count("$$") // 2
    prose = re.sub(r"(?s)<pre>.*?</pre>", "", article)
    assert "$" not in prose
    assert not re.search(r"</span></span>[.,]", prose)  # this stop could begin a line
    download = re.search(r'href="\.\./(_downloads/[^"]+)"', article)[1]
    single, whole = (nbformat.read(path, as_version=4) for path in (folder / download, lesson))
    assert "pip install" in single.cells.pop(1).source
    for cell in [*single.cells, *whole.cells]:
        cell.source = re.sub(r"\((pictures/|data:image/svg)[^)]+\)", "", cell.source)
    assert single == whole
    assert ("The core of this lesson ends here" in article) == ("## Going further" in stored)
    assert 'class="left-prev"' in html and 'class="right-next"' in html


def test_every_public_name_is_documented_and_can_be_found(page, address, folder):
    for module in docstrings.MODULES:
        html = (folder / "interface" / f"{module.__name__}.html").read_text(encoding="utf-8")
        for name in module.__all__:
            described_elsewhere = (
                f'href="prlib.html#prlib.{name}"' in html and name in prlib.__all__
            )
            assert f'id="{module.__name__}.{name}"' in html or described_elsewhere
    page.goto(f"{address}search.html?q=Cheeger")
    expect(page.locator("#search-results")).to_contain_text("07 · Pruning")


CUT_OFF = """selector => [...document.querySelectorAll(selector)].filter((each) => {
    const room = (each.closest("p, li, nav") ?? each.closest("article")).getBoundingClientRect();
    const right = Math.min(room.right, innerWidth);
    const clips = getComputedStyle(each).overflowX !== "visible";
    const scrolls = clips && each.scrollWidth > each.clientWidth + 1;
    return scrolls || each.getBoundingClientRect().right > right + 1;
}).map((each) => each.textContent)"""


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)
def test_on_a_phone_no_formula_or_code_is_cut_off(lesson, page, address):
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(f"{address}notebooks/{lesson.stem}.html")
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.evaluate("document.fonts.ready")
    page.wait_for_timeout(200)
    assert page.evaluate(CUT_OFF, "article :is(div.math .katex-html, .base, pre)") == []


def test_on_a_phone_a_figure_can_be_seen_whole_and_large_and_the_drawer_closes(page, address):
    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    for size in ({"width": 700, "height": 390}, {"width": 390, "height": 700}):
        page.set_viewport_size(size)
        page.locator(".explorer").first.get_by_role("button", name="Enlarge").click()
        assert page.locator(".viewer img").bounding_box() == pytest.approx({"x": 0, "y": 0} | size)
        assert page.locator(".viewer img").evaluate("image => image.width") == 700
        page.get_by_role("button", name="Close", exact=True).click()
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open]").get_by_role("link", name="Going further").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    page.locator(".end-of-core a").click()
    expect(page).to_have_url(re.compile(LESSONS[3].stem))


@pytest.mark.parametrize("name", ["docs/paper", "docs/performance", "interface/prlib"])
def test_on_a_laptop_no_table_or_name_is_cut_off(name, page, address):
    page.goto(f"{address}{name}.html")
    assert page.evaluate(CUT_OFF, ".pst-scrollable-table-container, .page-toc .pre") == []


def test_wrapped_code_is_copied_as_it_was_written(page, address):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{address}notebooks/{LIVE.stem}.html")
    block = page.locator(".highlight", has_text="def spark").first
    block.hover()
    block.locator(".copybtn").click()
    [source] = [source for source in sources(2, "code") if "def spark" in source]
    assert page.evaluate("navigator.clipboard.readText()") == source


def test_the_search_leads_to_the_statement_and_shows_each_formula_once(page, address):
    page.set_viewport_size({"width": 390, "height": 700})
    found = {}
    for name in ("Lemma 5", "Lemma 8"):
        page.goto(f"{address}search.html?q={name}")
        expect(page.locator(".search-summary")).to_contain_text("Search finished")
        expect(page.locator("ul.search li").first).to_contain_text(f"{name}. ")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        found[name] = page.locator("ul.search a").all_inner_texts()
        excerpts = page.locator("ul.search").inner_text()
        page.locator("ul.search a").first.click()
        expect(page.locator("strong", has_text=f"{name}.")).to_be_in_viewport()
    assert len(found["Lemma 8"]) < len(found["Lemma 5"])
    assert "Let [formula] be the mean of" in excerpts  # σ², which must not become σ2
    assert "Let Z be a sum" in excerpts and "Contents" not in excerpts

    page.goto(f"{address}search.html?q=Hoffman+pyotf")
    page.locator("ul.search a", has_text="In the laboratory").click()
    expect(page.locator("article .highlighted").first).to_be_in_viewport()


def test_a_handout_has_its_proofs_open_and_no_solutions(folder, tmp_path):
    with handouts.chromium() as browser:
        html = folder / "notebooks" / "04_graph.html"
        handouts.print_page(browser.new_page(), html, tmp_path / "04.pdf", "A4")
    pdf = PdfReader(tmp_path / "04.pdf")
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "The rest is small." in text and "Hint" in text  # the end of Lemma 1's proof
    assert not re.search("Solution|Discussion|four deletions win|download this notebook", text)
    assert "def pass_phases" in text and "only draws the figure" not in text
    assert sum(len(page.images) for page in pdf.pages) >= 8  # every figure of the lesson
    content = (tmp_path / "04.pdf").read_bytes()
    assert b"/Alt (A graph on two rings of numbered" in content and b"file:" not in content


@pytest.mark.parametrize(
    ("text", "complaint"),
    [("[a link](nowhere.md)", "nowhere.md"), (r"$1 + \nope x$", r"control sequence: \nope")],
)
def test_a_broken_link_or_formula_stops_the_build(text, complaint, tmp_path, capfd):
    jupyter.require("npm")
    (tmp_path / "source").mkdir()
    (tmp_path / "source" / "index.md").write_text(f"# Title\n\n{text}\n")
    with pytest.raises(BookError, match="Sphinx found"):
        site.set_pages(tmp_path / "source", tmp_path / "site", Edition())
    assert re.search(f"index.md.*{re.escape(complaint)}", capfd.readouterr().err)
