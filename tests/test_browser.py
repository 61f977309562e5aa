"""The lessons in real JupyterLab, in Chromium."""

import shutil

import nbformat
import numpy as np
import pytest
import scipy.io.wavfile
from playwright.sync_api import expect

from . import lab as jupyter
from .conftest import cases
from .test_notebooks import NOTEBOOKS, assert_ran_well

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    jupyter.require("chromium")
    with jupyter.server(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def page(lab, tmp_path_factory):
    # jupyterlab-deck remembers that it was presenting, and would hide the next test's cells.
    for remembered in tmp_path_factory.getbasetemp().glob("lab*/settings/@deathbeds"):
        shutil.rmtree(remembered)
    with jupyter.browser() as page:
        yield page
        page.evaluate("async () => { await jupyterapp.serviceManager.sessions.shutdownAll() }")


def test_prlib_lab_opens_the_first_lesson_and_its_four_sliders_redraw(lab, page):
    page.goto("{}/?token={}".format(*lab))
    jupyter.wait_for_kernel(page, "00_start_here.ipynb")
    jupyter.run_all(page)
    cell = page.locator(".jp-CodeCell:has(.noUi-handle)")
    for slider in range(4):
        jupyter.step_slider(cell, slider)
    assert cell.locator(".jp-OutputArea img").count() == 1
    widgets = "len(__import__('ipywidgets').widgets.widget._instances)"
    after_one_run = jupyter.evaluate(page, widgets)
    jupyter.run_all(page)
    assert jupyter.evaluate(page, widgets) == after_one_run
    count = "sum(hasattr(e, 'picture') for e in Out.values() if type(e).__name__ == 'Explorer')"
    assert jupyter.evaluate(page, count) == "1"  # the first run's figure is freed
    jupyter.step_slider(cell)
    assert page.locator(jupyter.ERRORS).count() == 0


@pytest.mark.parametrize("path", cases(NOTEBOOKS, in_ci=NOTEBOOKS[3:4]), ids=lambda path: path.stem)
def test_a_lesson_opens_with_pictures_and_presents_with_live_sliders(lab, page, path):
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
    notebook = page.evaluate("jupyterapp.shell.currentWidget.content.model.toString()")
    assert_ran_well(nbformat.reads(notebook, as_version=4), path)
    explorers = page.locator(".jp-CodeCell:has(.noUi-handle)")
    explorers.last.locator("img.widget-image").wait_for(state="attached")
    assert page.locator(f"{jupyter.ERRORS}, mjx-merror").count() == 0
    moved = False
    for step, (top, bottom) in enumerate(jupyter.slides(page)):
        assert 0 <= top < bottom <= 720, f"the slide at step {step} does not fit"
        showing = explorers.filter(visible=True)
        if showing.count() and not moved:
            with jupyter.picture_changes(showing):
                showing.locator(".noUi-handle").first.press("Home")
            moved = True
    assert moved


def test_a_drag_a_click_play_and_the_keyboard(lab, page):
    expect.set_options(timeout=60_000)
    names = ["phasors(noise_var=0.0)", "adversary()", "root_flip(number=6)", "deletion()"]
    cells = ["from prlib import explorers", *(f"explorers.{name}" for name in names)]
    jupyter.new_notebook(page, lab, "pointing.ipynb", cells)
    jupyter.run_all(page)

    cell = jupyter.explorer_cell(page, "phasors")
    assert "Two arrows u and v" in cell.locator("img").get_attribute("alt")
    reading = cell.get_by_role("status")
    page.mouse.move(*jupyter.on_picture(cell, 0.225, 0.39))
    page.mouse.down()
    page.mouse.move(*jupyter.on_picture(cell, 1 / 6.3, 0.2), steps=20)  # straight above the centre
    expect(reading).to_contain_text("the angle 90°")  # while the button is still down
    page.mouse.move(*jupyter.on_picture(cell, 0.9, 0.5), steps=20)  # out of the panel
    page.mouse.up()
    expect(reading).to_contain_text("The intensities are 4.00, 1.00, 1.00")
    expect(cell.locator(".widget-readout")).to_have_text(["0", "1", "0"])
    cell.locator(".noUi-handle").first.hover()
    page.mouse.down()
    page.mouse.move(*jupyter.on_picture(cell, -0.05, 0), steps=10)
    expect(reading).to_contain_text("the angle -175°")  # a slider, too, need not be let go
    page.mouse.up()

    cell = jupyter.explorer_cell(page, "adversary")
    reading, typed = cell.get_by_role("status"), cell.get_by_label("Deleted vertices")
    for x, y in ((0.25, 0.93), (0.255, 0.755)):
        page.mouse.click(*jupyter.on_picture(cell, x, y))
    expect(reading).to_contain_text("You win")
    expect(typed).to_have_value("2, 6, 10, 14")
    typed.fill("<b>")
    typed.press("Enter")
    expect(reading).to_contain_text("'<b>' is not a whole number")  # shown as text, not as HTML

    cell = jupyter.explorer_cell(page, "root_flip")
    cell.get_by_role("button", name="Play").press("Enter")
    expect(cell.get_by_role("status")).to_contain_text("Signal 8")
    expect(cell.locator(".widget-button")).to_have_text("Play")

    cell = jupyter.explorer_cell(page, "deletion")
    for width, columns in ((1280, 4), (1024, 2)):
        page.set_viewport_size({"width": width, "height": 720})
        jupyter.reveal(cell)
        labels = cell.locator(".widget-label").all()
        boxes = [label.bounding_box() for label in labels]
        assert len({round(box["x"]) for box in boxes}) == columns
        assert len({round(box["y"]) for box in boxes[:columns]}) == 1
        assert all(label.evaluate("e => e.scrollWidth <= e.clientWidth") for label in labels)
    assert page.locator(jupyter.ERRORS).count() == 0


@pytest.mark.thorough
def test_an_upload_is_recovered_and_a_bad_one_is_explained(lab, page, tmp_path):
    scipy.io.wavfile.write(tmp_path / "voice.wav", 8000, np.sin(np.arange(900) ** 2 / 500))
    (tmp_path / "typo.csv").write_text("1\n2x\n3\n")
    jupyter.open_notebook(page, lab, "10_playground.ipynb")
    jupyter.run_all(page)
    cell = page.locator(".jp-CodeCell:has(.widget-upload)")
    for name, reading in (("typo.csv", "typo.csv: line 2"), ("voice.wav", "Kept all 900 samples")):
        jupyter.reveal(cell)
        with page.expect_file_chooser() as chooser:
            cell.locator(".widget-upload").evaluate("button => button.click()")  # on screen or not
        chooser.value.set_files(tmp_path / name)
        cell.get_by_text(reading).wait_for(state="attached")
    page.wait_for_function(
        "[...document.querySelectorAll('audio')].filter(a => a.duration > 0.1).length === 2"
    )
    jupyter.reveal(cell)
    assert cell.locator("audio").first.is_visible()
    jupyter.step_slider(cell, 3)
    assert page.locator(jupyter.ERRORS).count() == 0
