"""The lessons as slides in real JupyterLab, driven by keys and mouse alone."""

import itertools

import nbformat
import pytest
from playwright.sync_api import expect

from . import lab as jupyter
from .conftest import cases
from .test_cores import going_further
from .test_notebooks import NOTEBOOKS, assert_ran_well

pytestmark = pytest.mark.slow
FORWARD = ("ArrowRight", " ", "PageDown", "ArrowDown")
BACK = ("ArrowLeft", "PageUp", "ArrowUp", "Shift+ ")
CONTROLS = ".widget-image, .noUi-handle, .jupyter-button, select, input[type=text]"


def expected_steps(path):
    """The numbers of the cells on show at each step, from the stored notebook."""
    cells = nbformat.read(path, as_version=4).cells
    kinds = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in cells]
    firsts = [n for n, kind in enumerate(kinds) if kind == "slide"]
    ends = [n for n, kind in enumerate(kinds) if kind in ("slide", "fragment")][1:] + [len(cells)]
    return [
        [n for n in range(max(f for f in firsts if f < end), end) if kinds[n] != "skip"]
        for end in ends
    ]


def start(page, button="Slides"):
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator(".prlib-counter")).to_be_visible()


@pytest.mark.parametrize("path", cases(NOTEBOOKS, in_ci=NOTEBOOKS[5:6]), ids=lambda path: path.stem)
def test_the_keys_reach_every_slide_and_change_nothing(lab, page, path):
    jupyter.open_notebook(page, lab, path.name)
    stored = path.read_text(encoding="utf-8").count('"image/png": "')
    page.wait_for_function(
        "count => [...document.querySelectorAll('.jp-OutputArea img')]"
        ".filter(image => image.naturalWidth).length === count",
        arg=stored,
    )
    page.wait_for_function(
        "[...document.querySelectorAll('.jp-MarkdownCell img')].every(image => image.naturalWidth)"
    )
    assert stored and page.locator(f"{jupyter.ERRORS}, .jupyter-widgets").count() == 0
    jupyter.run_all(page)
    before = jupyter.notebook_json(page)
    assert_ran_well(nbformat.reads(before, as_version=4), path)
    assert page.locator(f"{jupyter.ERRORS}, mjx-merror").count() == 0

    start(page)
    steps, moved = expected_steps(path), False
    for cells, key in zip(steps, itertools.cycle(FORWARD)):
        assert jupyter.cells_on_screen(page) == cells
        assert jupyter.overflow(page) == 0, f"the slide with the cells {cells} does not fit"
        assert jupyter.covered_controls(page) == []
        explorer = page.locator(".jp-CodeCell:has(.noUi-handle)").filter(visible=True)
        if explorer.count() and not moved:
            handle = explorer.locator(".noUi-handle").first
            at_the_start = float(handle.get_attribute("aria-valuenow")) == 0
            with jupyter.picture_changes(explorer):
                handle.click()
                jupyter.press(page, "Shift+ArrowRight" if at_the_start else "Shift+ArrowLeft")
            moved = True
        jupyter.press(page, key)
    assert moved
    for cells, key in zip(reversed(steps), itertools.cycle(BACK)):
        assert jupyter.cells_on_screen(page) == cells
        jupyter.press(page, key)
    assert jupyter.notebook_json(page) == before


def test_clicks_and_stray_keys_in_front_of_a_class(lab, page):
    path = NOTEBOOKS[5]
    jupyter.open_notebook(page, lab, jupyter.copy_of(page, lab, path))
    start(page)
    expect(page.get_by_text("This lesson has not been run")).to_be_visible()
    jupyter.press(page, "Escape")
    jupyter.run_all(page)
    before, steps = jupyter.notebook_json(page), expected_steps(path)
    start(page)
    expect(page.get_by_text("This lesson has not been run")).to_be_hidden()

    def go_to(code):
        cell = page.locator(".jp-CodeCell", has_text=code).first
        for _ in steps:
            if cell.is_visible():
                return cell
            jupyter.press(page, "ArrowRight")
        pytest.fail(f"the keys never reached {code}")

    # Plotting code is hidden until it is asked for, and even then cannot be edited.
    editor = go_to("This cell only draws the figure").locator(".cm-content")
    expect(editor).to_be_hidden()
    jupyter.press(page, "c")
    expect(editor).to_contain_text("nx.circulant_graph")
    box = editor.bounding_box()
    page.mouse.click(box["x"] + 50, box["y"] + 10)
    page.locator(".jp-MarkdownOutput").filter(visible=True).first.dblclick()
    for key in ("Enter", "d", "d", "x", "m", "1", "a", "b", "z", "Shift+Enter", "Shift+M", "c"):
        jupyter.press(page, key)
    expect(editor).to_be_hidden()
    assert jupyter.notebook_json(page) == before

    keys = itertools.cycle(FORWARD)
    for code in ("explorers.fourier_sum(", "explorers.bias(", "explorers.own_set("):
        cell = go_to(code)
        here = jupyter.cells_on_screen(page)
        for control in cell.locator(CONTROLS).all():
            control.click()
            if control.evaluate("control => control.tagName") == "SELECT":
                jupyter.press(page, "Enter")  # which closes the menu
            jupyter.press(page, next(keys))
            assert jupyter.cells_on_screen(page) == steps[steps.index(here) + 1]
            jupyter.press(page, "ArrowLeft")
            assert jupyter.cells_on_screen(page) == here

    box = cell.get_by_label("The set B")
    box.click(click_count=3)
    page.keyboard.type("1, 2, 5, 13\n")  # its spaces must not turn the slide
    expect(cell.get_by_role("status")).to_contain_text("the gap is 0.5")
    page.get_by_text("Answer", exact=True).filter(visible=True).click()
    for _ in range(2):  # the first press may be needed to scroll to the end of the answer
        jupyter.press(page, "PageDown")
    assert not cell.is_visible()
    jupyter.press(page, "End")

    core = len({cells[0] for cells in steps if cells[0] < going_further(path)})
    expect(page.locator(".prlib-counter")).to_contain_text("Appendix 4 / 4")
    jupyter.press(page, "Home")
    expect(page.locator(".prlib-counter")).to_have_text(f"1 / {core}")
    cell = go_to("explorers.bias(")
    with jupyter.picture_changes(cell):
        cell.get_by_role("button", name="New draw").click(position={"x": 3, "y": 8})
    here = jupyter.cells_on_screen(page)
    jupyter.press(page, "Escape")
    expect(cell).to_be_in_viewport()
    start(page, "Slides from here")
    assert jupyter.cells_on_screen(page) == here
    page.get_by_role("button", name="Leave").click()
    start(page)
    assert jupyter.cells_on_screen(page) == steps[0]
    assert jupyter.notebook_json(page) == before


def test_a_cell_that_only_draws_is_collapsed_until_it_is_clicked_and_slides_leave_it_so(lab, page):
    jupyter.open_notebook(page, lab, jupyter.copy_of(page, lab, NOTEBOOKS[5]))
    jupyter.run_all(page)
    start(page)
    for key in ("ArrowRight", "c", "Escape"):
        jupyter.press(page, key)
    cell = page.locator(".jp-CodeCell", has_text="This cell only draws the figure").first
    expect(cell.locator(".jp-OutputArea img")).to_be_visible()
    expect(cell.locator(".cm-content")).to_be_hidden()
    cell.get_by_text("This cell only draws the figure").click()
    expect(cell.locator(".cm-content")).to_contain_text("nx.circulant_graph")
