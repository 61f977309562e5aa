"""start.py, run in a folder of its own against stand-ins for uv and for other Pythons."""

import ast
import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import start

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")

FITS, TOO_NEW = ".cpython-313-darwin.so", ".cpython-315-darwin.so"


def program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


class Laptop:
    """An unpacked course, and a uv that sees `pythons` and records what else it is asked."""

    def __init__(self, root, monkeypatch):
        self.root, self.monkeypatch = root, monkeypatch
        root.mkdir()
        (root / "constraints.txt").touch()
        (root / "log").touch()
        monkeypatch.setattr(os, "environ", {"PATH": str(root / "bin")})
        monkeypatch.setattr(start, "ROOT", root)
        monkeypatch.setattr(start, "PYTHON", root / ".venv/bin/python")
        monkeypatch.setattr(start, "TASKS", {"lab": ("", [])})
        monkeypatch.setattr(sys, "argv", ["start.py", "lab"])

    def python(self, name, ending):
        return program(self.root / name, f"echo {ending}")

    def start(self, running, pythons=(), install_status=0):
        listed = json.dumps([{"path": path} for path in pythons])
        script = f"""case $1 in
            --version) echo uv 0.10.0;;
            python) echo '{listed}';;
            venv) echo "$@" >> log; /bin/mkdir -p .venv;;
            pip) echo "$@" >> log; exit {install_status};;
        esac"""
        program(self.root / "bin/uv", script)
        self.monkeypatch.setattr(sys, "executable", self.python("running", running))
        start.main()

    def log(self):
        return (self.root / "log").read_text()


@pytest.fixture
def laptop(tmp_path, monkeypatch):
    return Laptop(tmp_path / "my course", monkeypatch)


@pytest.mark.parametrize(
    ("ending", "fits"),
    [
        (".cp311-win_amd64.pyd", True),
        (".cpython-314-darwin.so", True),
        (".cpython-312-x86_64-linux-gnu.so", True),
        (".cpython-313-aarch64-linux-gnu.so", True),
        (".cpython-39-darwin.so", False),
        (".cpython-310-x86_64-linux-gnu.so", False),
        (".cp315-win_amd64.pyd", False),
        (".cpython-314t-darwin.so", False),
        (".cp313t-win_amd64.pyd", False),
        (".cp313-win32.pyd", False),
        (".cp313-win_arm64.pyd", False),
        (".pypy311-pp73-x86_64-linux-gnu.so", False),
        (".cpython-312-x86_64-linux-musl.so", False),
        (".cpython-311-arm-linux-gnueabihf.so", False),
    ],
)
def test_only_a_python_with_wheels_fits(laptop, ending, fits):
    assert start.has_wheels(laptop.python("python", ending)) is fits


def test_a_real_python_is_asked_in_words_that_it_understands():
    assert start.has_wheels(sys.executable)


def test_the_running_python_comes_first_and_nothing_is_built(laptop):
    laptop.start(FITS, [laptop.python("other", FITS)])
    made, installed = laptop.log().splitlines()
    assert f"--python {laptop.root / 'running'} " in made
    assert "--only-binary :all: --no-binary prlib" in installed
    assert (laptop.root / ".venv/wanted.txt").read_text().splitlines() == ["-e .", "pip"]


def test_a_python_that_does_not_fit_finds_one_that_does(laptop):
    others = [laptop.python("new", TOO_NEW), "/no/such/python", laptop.python("good", FITS)]
    laptop.start(".cpython-39-darwin.so", others)
    assert f"--python {others[-1]} " in laptop.log()


def test_without_a_fitting_python_it_says_which_to_install_and_touches_nothing(laptop):
    laptop.python(".venv/bin/python", TOO_NEW)
    with pytest.raises(SystemExit, match=r'(?s)Install Python 3\.14.*uv" python install 3\.14'):
        laptop.start(TOO_NEW, [laptop.python("new", TOO_NEW)])
    assert laptop.log() == "" and start.PYTHON.exists()


def test_a_good_environment_is_kept_whichever_python_starts_it(laptop):
    laptop.python(".venv/bin/python", FITS)
    laptop.start(TOO_NEW)
    assert laptop.log().startswith("pip install")


@pytest.mark.parametrize("removed", [False, True])
def test_an_environment_of_a_wrong_or_removed_python_is_made_anew(laptop, capsys, removed):
    wrong = Path(laptop.python("wrong", TOO_NEW))
    start.PYTHON.parent.mkdir(parents=True)
    start.PYTHON.symlink_to(wrong)
    if removed:
        wrong.unlink()
    laptop.start(FITS)
    assert laptop.log().startswith("venv --clear") and "made anew" in capsys.readouterr().out


def test_a_failed_installation_gets_advice_and_pip_gets_the_settings_of_uv(laptop):
    os.environ.update(SSL_CERT_FILE="ours.pem", UV_DEFAULT_INDEX="mirror", PIP_INDEX_URL="mine")
    with pytest.raises(SystemExit, match="(?s)HTTPS_PROXY.*SSL_CERT_FILE"):
        laptop.start(FITS, install_status=2)
    assert (os.environ["PIP_CERT"], os.environ["PIP_INDEX_URL"]) == ("ours.pem", "mine")
    assert os.environ["UV_SYSTEM_CERTS"] == "true"


def test_a_python_without_pip_and_with_only_an_old_uv_is_told_what_to_do(tmp_path):
    venv.create(tmp_path / "bare", symlinks=True)
    program(tmp_path / "bin/uv", "echo uv 0.4.30")
    command = [tmp_path / "bare/bin/python", shutil.copy(start.__file__, tmp_path), "lab"]

    def complaint():
        done = subprocess.run(command, env={"PATH": tmp_path / "bin"}, capture_output=True)
        assert done.returncode == 1
        return done.stderr.decode()

    assert "Unpack the whole ZIP" in complaint()
    (tmp_path / "constraints.txt").touch()
    assert "apt install python3-pip" in complaint()


def test_old_pythons_can_read_it_and_the_manual_names_the_same_versions():
    ast.parse(Path(start.__file__).read_text(encoding="utf-8"), feature_version=(3, 6))
    manual = (start.ROOT / "docs/install.md").read_text(encoding="utf-8")
    assert f"Python {start.VERSIONS[0]} to {start.VERSIONS[-1]}" in manual
