"""The lessons in real JupyterLab, in Chromium."""

import os
import shutil

import numpy as np
import pytest
import scipy.io.wavfile

from . import lab as jupyter
from .test_notebooks import each_notebook

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not shutil.which("chromium"):
        assert not os.environ.get("CI"), "CI must run the browser tests: install chromium"
        pytest.skip("the browser tests need `chromium` on the PATH")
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


@each_notebook
def test_a_lesson_opens_with_pictures_and_presents_with_live_sliders(lab, page, path):
    jupyter.open_notebook(page, lab, path.name)
    stored = path.read_text(encoding="utf-8").count('"image/png": "')
    page.wait_for_function(
        "count => [...document.querySelectorAll('.jp-OutputArea img')]"
        ".filter(image => image.naturalWidth).length === count",
        arg=stored,
    )
    assert stored and page.locator(f"{jupyter.ERRORS}, .jupyter-widgets").count() == 0

    jupyter.run_all(page)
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
