"""Large uploads in a plain `jupyter lab`, as Binder and JupyterHub start it."""

import os
import shutil
import sys

import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect

from . import lab as jupyter

pytestmark = pytest.mark.slow


def test_a_large_upload_arrives_whole_and_the_button_stays_alive(tmp_path):
    if not shutil.which("chromium"):
        assert not os.environ.get("CI"), "CI must run the browser tests: install chromium"
        pytest.skip("the browser tests need `chromium` on the PATH")
    large, huge, small = (tmp_path / name for name in ("large.flac", "huge.wav", "small.csv"))
    soundfile.write(large, np.random.default_rng(0).uniform(-1, 1, (3_000_000, 2)), 44100)
    assert large.stat().st_size > 11e6
    with huge.open("wb") as file:
        file.truncate(513_000_000)
    small.write_text("1\n-2\n3\n")
    (home := tmp_path / "home").mkdir()
    plain = [sys.executable, "-m", "jupyterlab", "--allow-root"]
    with jupyter.server(home, plain) as lab, jupyter.browser() as page:
        source = "from prlib import explorers\nexplorers.playground(c=0.7)"
        jupyter.new_notebook(page, lab, "upload.ipynb", [source])
        jupyter.run_all(page)
        cell = jupyter.explorer_cell(page, "playground")
        button = cell.locator(".widget-upload")
        for path, reading in [
            (large, "Cut from 3,000,000 samples"),
            (small, "Kept all 3 samples"),
            (huge, "the limit is 512 MB"),
            (small, "Kept all 3 samples"),
        ]:
            with page.expect_file_chooser() as chooser:
                button.click()
            chooser.value.set_files(path)
            cell.get_by_text(reading).wait_for(state="attached")
            expect(button).to_have_text("Upload", timeout=60_000)
            page.screenshot(path=tmp_path / f"{path.stem}.png")  # to look at after a failure
            if path == large:
                page.wait_for_function(
                    "[...document.querySelectorAll('audio')].filter(a => a.duration > 0.3).length"
                )
        assert page.locator(jupyter.ERRORS).count() == 0
    assert (home / "uploads" / "large.flac").read_bytes() == large.read_bytes()
