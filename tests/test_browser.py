"""The lessons in real JupyterLab, in Chromium."""

import os
import shutil

import pytest

from . import lab as jupyter


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    if not shutil.which("chromium"):
        assert not os.environ.get("CI"), "CI must run the browser tests: install chromium"
        pytest.skip("the browser tests need `chromium` on the PATH")
    with jupyter.server(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def page(lab):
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
    assert page.locator(jupyter.ERRORS).count() == 0
