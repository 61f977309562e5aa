"""The shape that CONTRIBUTING.md gives to the core of a lesson."""

import re

import pytest

from .lessons import cells_of
from .test_notebooks import NOTEBOOKS

CORES = NOTEBOOKS[:10] + NOTEBOOKS[12:]
each_core = pytest.mark.parametrize("path", CORES, ids=lambda path: path.stem)


def going_further(path):
    """The number of the first cell after the core."""
    return [cell.source.startswith("## Going further") for cell in cells_of(path)].index(True)


def core(path):
    return cells_of(path)[: going_further(path)]


def prose(cells):
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def words_outside_the_folds(text):
    text = re.sub(r"(?s)<details>.*?</details>|!\[.*?\)", "", text)
    return len(re.sub(r"\$+[^$]+\$+", "formula", text).split())


def tags(cell):
    return cell.metadata.get("tags", [])


@each_core
def test_a_core_is_short(path):
    text = prose(core(path))
    headings = re.findall(r"(?m)^## (.*)", text)
    assert headings[-2:] == ["Check your understanding", "Recap"]
    assert len(set(headings[:-2]) - {"Exercises"}) <= 5
    assert len(re.findall(r"\*\*Figure \d+\.", text)) <= 7
    assert words_outside_the_folds(text) < 1700
    kinds = [cell.metadata.get("slideshow", {}).get("slide_type") for cell in core(path)]
    assert 12 <= kinds.count("slide") <= 15


@pytest.mark.parametrize("path", CORES[1:], ids=lambda path: path.stem)
def test_a_core_takes_up_the_story_and_the_example_and_sets_two_exercises(path):
    cells = core(path)
    assert "**The story so far.**" in cells[0].source
    example = "focus_series()" if path.name.startswith("13") else "example_signal()"
    assert any(example in cell.source for cell in cells if cell.cell_type == "code")
    assert re.findall(r"\*\*\d\. ([\w -]+)\.\*\*", prose(cells)) == ["Warm-up", "Build it"]


@each_core
def test_every_question_is_followed_by_its_folded_answer(path):
    cells = cells_of(path)
    asking = [n for n, cell in enumerate(cells) if re.search("Predict|## Check", cell.source)]
    # A task comes before its figure and that figure's caption.
    asking += [n + 2 for n, c in enumerate(cells) if re.search("Be the adv|Your task", c.source)]
    assert asking
    for n in asking:
        assert cells[n + 1].source.startswith("<details><summary>Answer")
        assert "solution" in tags(cells[n + 1])
    [check] = [n for n in asking if "## Check" in cells[n].source]
    for cell in cells[check : check + 2]:
        assert re.findall(r"(?m)^(\d)\. ", cell.source) == ["1", "2", "3"]


@each_core
def test_styling_is_collapsed_and_a_visible_cell_is_short(path):
    for cell in core(path):
        if cell.cell_type == "code":
            collapsed = cell.metadata.get("jupyter", {}).get("source_hidden", False)
            assert collapsed == ("hide-input" in tags(cell))
            if not collapsed:
                assert len(cell.source.splitlines()) <= 20
                assert "figures.show" not in cell.source or "nx.draw(" in cell.source


def test_the_whole_course_is_short():
    assert sum(words_outside_the_folds(prose(cells_of(path))) for path in NOTEBOOKS) <= 27_000
