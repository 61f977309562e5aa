"""The ways to install the course agree with each other, and the wheel carries the lessons."""

import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from prlib.cli import main

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
PICTURES = sorted(f"pictures/{path.name}" for path in (ROOT / "notebooks/pictures").glob("*.svg"))
SHIPPED = LESSONS + PICTURES
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.*"))


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_every_dependency_is_bounded_and_pinned_within_its_bounds():
    pins = [Requirement(line) for line in read("constraints.txt").splitlines() if line[0] != "#"]
    assert all([rule.operator for rule in pin.specifier] == ["=="] for pin in pins)
    extras = sum(PROJECT["optional-dependencies"].values(), [])
    for need in map(Requirement, PROJECT["dependencies"] + extras):
        if need.name != "prlib":
            assert {rule.operator for rule in need.specifier} == {">=", "<"}, need
            mine = [pin for pin in pins if pin.name == canonicalize_name(need.name)]
            if need.marker:  # a bound for Intel Macs alone holds for their pin
                assert need.marker.evaluate(INTEL_MAC), need
                mine = [pin for pin in mine if not pin.marker or pin.marker.evaluate(INTEL_MAC)]
            assert mine, f"{need.name} is not in constraints.txt"
            assert all(next(iter(pin.specifier)).version in need.specifier for pin in mine), need


def test_binder_conda_and_ci_use_the_same_pins_and_a_named_python():
    binder = re.fullmatch(r"python-(3\.\d+)\n", read("binder/runtime.txt"))[1]
    assert binder in Requirement("python" + PROJECT["requires-python"]).specifier
    assert f"- python={binder}\n" in read("environment.yml")
    for name in ("binder/postBuild", "environment.yml", "start.py"):
        assert "constraints.txt" in read(name)
    assert '\npython start.py test -m "not thorough" ' in read(".ci/run")  # slow tests too
    assert "python start.py test" in read("README.md")


def test_binder_and_conda_build_nothing_and_binder_gets_a_notebook_that_suits_jupyterlab():
    assert "--only-binary :all:" in read("environment.yml")
    install = re.search(r"pip install.*", read("binder/postBuild"))[0]
    assert "--only-binary :all:" in install and '".[hub]"' in install
    # Each minor version of Notebook 7 accepts only the same minor version of JupyterLab 4.
    lab, notebook = re.findall(r"\n(?:jupyterlab==4|notebook==7)\.(\d+)", read("constraints.txt"))
    assert notebook == lab


def test_advice_to_use_pip_names_the_python_that_needs_the_package(tmp_path, monkeypatch):
    for folder in ("prlib", "benchmarks", "book"):
        for path in (ROOT / folder).rglob("*.py"):
            assert not re.search(r"(?<!-m )pip install", read(path)), path
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.setattr(sys, "executable", "/my course/python")
    with pytest.raises(SystemExit, match='"/my course/python" -m pip install distributed'):
        main(["sweep", "--out", str(tmp_path / "t.csv"), "--scheduler", "unused"])


def test_importing_prlib_loads_only_the_mathematics():
    script = "import prlib, sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "scipy" in loaded
    assert not loaded & {"matplotlib", "ipywidgets", "pandas", "cvxpy", "networkx", "skimage"}


def test_lessons_never_overwrites_a_students_edits(tmp_path, capsys):
    (tmp_path / LESSONS[0]).write_text("my work")
    main(["lessons", str(tmp_path)])
    assert files_in(tmp_path) == SHIPPED
    assert (tmp_path / LESSONS[0]).read_text() == "my work"
    assert "kept 1" in capsys.readouterr().out
    with pytest.raises(SystemExit, match="is a file"):
        main(["lessons", str(tmp_path / LESSONS[0])])


def test_lessons_adds_missing_pictures_to_an_old_copy(tmp_path):
    main(["lessons", str(tmp_path)])
    (tmp_path / PICTURES[0]).unlink()
    (tmp_path / PICTURES[1]).write_text("my drawing")
    main(["lessons", str(tmp_path)])
    assert files_in(tmp_path) == SHIPPED
    assert (tmp_path / PICTURES[1]).read_text() == "my drawing"


def test_the_wheel_hands_out_the_lessons_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    script = "import prlib.cli; print(prlib.__file__); prlib.cli.main(['lessons', '../mine'])"
    script += "; print(prlib.signals.focus_series().shape)"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path / "site", text=True
    )
    assert "(25, 64, 64)" in printed
    measured = tmp_path / "site" / "prlib" / "signals" / "measured"
    assert "Apache License" in (measured / "LICENSE.md").read_text(encoding="utf-8")
    assert "David Hoffman" in (measured / "NOTICE.md").read_text(encoding="utf-8")
    assert str(tmp_path / "site") in printed
    assert {"screen.js", "screen.css"} < {path.name for path in tmp_path.rglob("screen.*")}
    assert files_in(tmp_path / "mine") == SHIPPED
    [extension] = tmp_path.glob("site/*.data/data/share/jupyter/labextensions/prlib")
    assert files_in(extension) == files_in(ROOT / "labextension")
