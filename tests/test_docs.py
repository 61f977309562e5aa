"""The manual matches the code. pytest runs its examples as doctests."""

import re
from pathlib import Path

import pytest

import prlib
from book.docstrings import MEMBERS
from prlib import exercises, experiments, explorers, figures, signals

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
}


@pytest.mark.parametrize("module", [prlib, exercises, experiments, explorers, figures, signals])
def test_the_reference_lists_every_public_name(module):
    text = PAGES[ROOT / "docs" / "reference.md"]
    assert [name for name in module.__all__ if not re.search(rf"[`.]{name}\b", text)] == []


def test_the_reference_and_the_book_promise_the_same_methods():
    assert set(re.findall(r" `\.(\w+)`", PAGES[ROOT / "docs" / "reference.md"])) == MEMBERS


def test_links_and_named_tests_exist():
    tests = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/test_*.py"))
    for path, text in PAGES.items():
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)
        for name in re.findall(r"`(test_\w+)`", text):
            assert f"def {name}(" in tests
