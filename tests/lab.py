"""A private JupyterLab on loopback, started through `prlib lab`, and a Chromium page on it."""

import contextlib
import itertools
import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from tools.refresh_notebooks import METADATA

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}
_COPIES = itertools.count(1)
ERRORS = '[data-mime-type$="jupyter.stderr"], [data-mime-type$="jupyter.error"]'


def require(*programs):
    for program in programs:
        if not shutil.which(program):
            assert not os.environ.get("CI"), f"CI must run the browser tests: install {program}"
            pytest.skip(f"these tests need `{program}` on the PATH")


@contextlib.contextmanager
def server(home, command=None):
    """Yield the address of the server and its token. All of its state stays under `home`."""
    for name, values in SETTINGS.items():
        file = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    token, log = secrets.token_hex(16), home / "log"
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_CONFIG_DIR": "config",
        "IPYTHONDIR": "ipython",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = command or [sys.executable, "-m", "prlib", "lab", home / "lessons"]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, *options],
            env=environment | {"JUPYTER_TOKEN": token, "TQDM_DISABLE": "1"},
            cwd=home,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"http://127\.0\.0\.1:[1-9]\d*", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0], token
    finally:
        process.terminate()
        process.wait(60)


@contextlib.contextmanager
def browser():
    """Yield a 1280 × 720 page that can reach nothing but loopback."""
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[
                "--disable-gpu",
                "--disable-quic",
                "--disable-background-networking",
                "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
            ],
        )
        try:
            page = chromium.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(60_000)
            expect.set_options(timeout=60_000)
            yield page
        finally:
            chromium.close()


def wait_for_kernel(page, name):
    page.wait_for_function(
        """name => {
            const panel = window.jupyterapp?.shell.currentWidget;
            const kernel = panel?.sessionContext?.session?.kernel;
            return panel?.context?.path === name && kernel?.connectionStatus === "connected"
                && kernel.status === "idle";
        }""",
        arg=name,
    )


def open_notebook(page, lab, name):
    address, token = lab
    page.goto(f"{address}/lab/tree/{name}?token={token}&reset")
    wait_for_kernel(page, name)


def put_notebook(page, lab, name, notebook):
    address, token = lab
    content = {"type": "notebook", "content": notebook}
    assert page.request.put(f"{address}/api/contents/{name}?token={token}", data=content).ok


def saved_notebook(page, lab, name):
    address, token = lab
    answer = page.request.get(f"{address}/api/contents/{name}?token={token}").json()
    return nbformat.from_dict(answer["content"])


def copy_of(page, lab, path):
    """The name of a copy of this lesson that no other test uses."""
    name = f"{path.stem}-{next(_COPIES)}.ipynb"
    put_notebook(page, lab, name, nbformat.read(path, as_version=4))
    return name


def new_notebook(page, lab, name, sources):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    notebook.metadata = METADATA
    put_notebook(page, lab, name, notebook)
    open_notebook(page, lab, name)


def shut_down_kernels(page):
    # The server answers with an error if a kernel is shut down in the middle of a restart.
    status = "jupyterapp.shell.currentWidget?.sessionContext?.kernelDisplayStatus"
    page.wait_for_function(f"!/restarting/.test({status})")
    page.evaluate("async () => { await jupyterapp.serviceManager.sessions.shutdownAll() }")


@contextlib.contextmanager
def autosave_every_second(page):
    def set_autosave(**settings):
        page.evaluate(
            """async settings => {
                const registry = await jupyterapp.pluginRegistry.resolveRequiredService(
                    jupyterapp.pluginRegistry._plugins
                        .get("@jupyterlab/apputils-extension:settings").provides);
                await registry.upload("@jupyterlab/docmanager-extension:plugin", settings);
            }""",
            json.dumps(settings),
        )

    set_autosave(autosave=True, autosaveInterval=1)
    try:
        yield
    finally:
        set_autosave(autosave=False)


def command(page, name):
    page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)


def evaluate(page, expression):
    """The text of a Python expression's value in the notebook's kernel."""
    return page.evaluate(
        """async value => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            const reply = await kernel.requestExecute({code: "", user_expressions: {value}}).done;
            return reply.content.user_expressions.value.data["text/plain"];
        }""",
        expression,
    )


def run_all(page):
    choose(page, "Run", "Run All Cells")
    wait_for_cells(page)


def wait_for_cells(page):
    page.wait_for_timeout(300)
    page.wait_for_function(
        "jupyterapp.shell.currentWidget.content.widgets"
        ".every(cell => cell.model.executionState !== 'running')",
        timeout=180_000,
    )
    page.wait_for_function("!document.querySelector('.prlib-still')")  # the controls have come


def choose(page, menu, item):
    page.locator(".lm-MenuBar-item", has_text=menu).click()
    page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def notebook_json(page):
    return page.evaluate("jupyterapp.shell.currentWidget.content.model.toString()")


def cells_on_screen(page):
    """The numbers of the cells of which a part can be seen."""
    return page.evaluate(
        """() => {
            const notebook = jupyterapp.shell.currentWidget.content;
            const view = notebook.outerNode.getBoundingClientRect();
            return notebook.widgets.flatMap((cell, number) => {
                const box = cell.node.getBoundingClientRect();
                return box.height && box.bottom > view.top && box.top < view.bottom ? [number] : [];
            });
        }"""
    )


def overflow(page):
    """By how many pixels the slide is longer or wider than the screen."""
    return page.evaluate(
        """() => {
            const view = jupyterapp.shell.currentWidget.content.outerNode;
            const below = view.scrollHeight - view.clientHeight;
            return Math.max(below, view.scrollWidth - view.clientWidth);
        }"""
    )


def covered_controls(page):
    """The controls on screen at which a click would land on something else."""
    return page.evaluate(
        """() => [...document.querySelectorAll(
                ".jp-Cell :is(.noUi-handle, button, select, input, summary, .widget-image)")]
            .filter(control => control.checkVisibility({visibilityProperty: true}))
            .filter(control => {
                const box = control.getBoundingClientRect();
                const hit = document.elementFromPoint(box.left + 4, box.top + box.height / 2);
                return !control.parentNode.contains(hit);
            }).map(control => control.outerHTML.slice(0, 80))"""
    )


def press(page, key):
    """Press a key, and wait for the page to be laid out."""
    page.keyboard.press(key)
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done, 60)))")


def reveal(cell):
    """JupyterLab lays out only the cells on screen."""
    cell.page.keyboard.press("Shift")  # after Run All, the page holds still until the reader acts
    deadline = time.monotonic() + 60
    while True:
        cell.evaluate("cell => cell.scrollIntoView({block: 'nearest'})")
        time.sleep(0.7)
        if cell.locator("img.widget-image").is_visible():
            return
        assert time.monotonic() < deadline, "the explorer did not come on screen"


def pixels(image):
    """What an image shows. Its address would not do: a widget's changes with every message."""
    return image.evaluate(
        """async image => {
            await image.decode().catch(() => {});
            const canvas = new OffscreenCanvas(image.naturalWidth || 1, image.naturalHeight || 1);
            const pen = canvas.getContext("2d");
            pen.drawImage(image, 0, 0);
            const bytes = pen.getImageData(0, 0, canvas.width, canvas.height).data;
            return bytes.reduce((hash, byte) => (hash * 31 + byte) % 1000000007, 0);
        }"""
    )


@contextlib.contextmanager
def picture_changes(cell):
    """Fail unless what happens inside the block gives the cell's explorer a new picture."""
    image = cell.locator("img.widget-image")
    reveal(cell)
    before = pixels(image)
    yield
    deadline = time.monotonic() + 60
    while pixels(image) in (before, 0):
        assert time.monotonic() < deadline, "the picture did not change"
        time.sleep(0.1)


def explorer_cell(page, name):
    """The first cell that shows this explorer, brought on screen."""
    cell = page.locator(".jp-CodeCell", has_text=f"explorers.{name}(").first
    reveal(cell)
    return cell


def on_picture(cell, x, y):
    """Where on the page a point of the picture is. x and y are shares, from its upper left."""
    box = cell.locator("img.widget-image").bounding_box()
    return box["x"] + x * box["width"], box["y"] + y * box["height"]


def step_slider(cell, number=0):
    with picture_changes(cell):
        cell.locator(".noUi-handle").nth(number).press("ArrowLeft")
