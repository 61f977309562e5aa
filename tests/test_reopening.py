"""A lesson before it has run, and after its kernel has gone, in real JupyterLab."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from . import lab as jupyter
from .test_notebooks import NOTEBOOKS

pytestmark = pytest.mark.slow
WAKE = "To wake its controls"


def assert_asleep_with(cell, picture, reading):
    cell.scroll_into_view_if_needed()
    expect(cell.get_by_text(WAKE)).to_be_visible()
    image = cell.locator(".jp-OutputArea img").filter(visible=True)
    assert jupyter.pixels(image) == picture
    expect(cell.get_by_text(reading).filter(visible=True)).to_have_count(1)
    assert cell.locator(".noUi-handle, .jupyter-button").filter(visible=True).count() == 0
    assert "model not found" not in cell.inner_text()


def test_a_student_is_told_to_run_the_lesson_and_keeps_their_place(lab, page):
    jupyter.open_notebook(page, lab, jupyter.copy_of(page, lab, NOTEBOOKS[0]))
    run = page.get_by_role("button", name="Run the lesson")
    expect(run).to_be_in_viewport()
    run.click()
    jupyter.wait_for_cells(page)
    expect(run).to_be_hidden()
    for part in (".noUi-handle", "img.widget-image"):
        expect(page.locator(part).last).to_be_in_viewport(ratio=1)

    page.reload()  # the kernel lives on, and so do the controls
    expect(page.locator(".jp-Notebook")).to_be_visible()
    expect(run).to_be_hidden()

    page.locator(".jp-Notebook").hover()
    page.mouse.wheel(0, 2000)
    page.wait_for_timeout(1000)
    here = jupyter.cells_on_screen(page)[0]
    jupyter.run_all(page)
    assert jupyter.cells_on_screen(page)[0] == here > 3

    page.mouse.move(800, 400)
    page.mouse.wheel(0, 1500)
    page.wait_for_timeout(1000)
    further = jupyter.cells_on_screen(page)[0]
    page.get_by_role("button", name="Restart the kernel and run all cells").click()
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    expect(run).to_be_visible()
    expect(run).to_be_hidden()
    jupyter.wait_for_cells(page)
    assert jupyter.cells_on_screen(page)[0] == further > here


def test_run_all_goes_to_the_cell_at_which_it_stopped(lab, page):
    lesson = nbformat.read(NOTEBOOKS[2], as_version=4)
    next(cell for cell in lesson.cells if "check(" in cell.source).source = "x = = 1"
    jupyter.put_notebook(page, lab, "typo.ipynb", lesson)
    jupyter.open_notebook(page, lab, "typo.ipynb")
    page.get_by_role("button", name="Run the lesson").click()
    expect(page.locator(jupyter.ERRORS)).to_be_in_viewport()


def test_a_saved_lesson_keeps_its_last_pictures_through_a_restart_and_a_new_kernel(lab, page):
    name = jupyter.copy_of(page, lab, NOTEBOOKS[3])
    jupyter.open_notebook(page, lab, name)
    jupyter.run_all(page)
    size_before_moving = len(jupyter.notebook_json(page))
    cell = jupyter.explorer_cell(page, "phasors")
    jupyter.step_slider(cell)
    picture = jupyter.pixels(cell.locator("img.widget-image"))
    reading = cell.get_by_role("status").inner_text()
    page.keyboard.press("Control+s")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    jupyter.step_slider(cell)  # saving has left the explorer alive
    later = (
        jupyter.pixels(cell.locator("img.widget-image")),
        cell.get_by_role("status").inner_text(),
    )

    jupyter.choose(page, "Kernel", "Restart Kernel…")
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    assert_asleep_with(cell, *later)
    expect(page.get_by_role("button", name="Run the lesson")).to_be_visible()

    saved = jupyter.saved_notebook(page, lab, name)
    nbformat.validate(saved)
    assert "widgets" not in saved.metadata
    assert len(nbformat.writes(saved)) < 1.05 * size_before_moving
    jupyter.shut_down_kernels(page)
    jupyter.open_notebook(page, lab, name)
    cell = page.locator(".jp-CodeCell", has_text="explorers.phasors(").first
    assert_asleep_with(cell, picture, reading)
    code = "\n".join(each.source for each in saved.cells if each.cell_type == "code")
    expect(page.get_by_text(WAKE)).to_have_count(len(re.findall(r"explorers\.\w+\(", code)))

    jupyter.run_all(page)
    expect(page.get_by_text(WAKE)).to_have_count(0)
    jupyter.step_slider(cell)


def test_autosave_keeps_the_last_picture_and_a_lost_kernel_leaves_no_dead_control(lab, page):
    cells = ["from prlib import explorers", "explorers.collision()", "import os; os._exit(1)"]
    jupyter.new_notebook(page, lab, "autosaved.ipynb", cells[:2])
    jupyter.run_all(page)
    page.keyboard.press("Control+s")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    with jupyter.autosave_every_second(page):
        cell = jupyter.explorer_cell(page, "collision")
        jupyter.step_slider(cell)
        page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    last = jupyter.pixels(cell.locator("img.widget-image")), cell.get_by_role("status").inner_text()
    jupyter.choose(page, "Kernel", "Shut Down Kernel")
    assert_asleep_with(cell, *last)
    jupyter.open_notebook(page, lab, "autosaved.ipynb")
    assert_asleep_with(cell, *last)

    jupyter.run_all(page)
    last = jupyter.pixels(cell.locator("img.widget-image")), cell.get_by_role("status").inner_text()
    page.evaluate(
        "code => void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({code})",
        cells[2],
    )
    assert_asleep_with(cell, *last)  # the kernel died, as it does when memory runs out
