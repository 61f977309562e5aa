"""The explorers, held against what users of other notebook courses report."""

import gc
import inspect
import io
import itertools
import re
import sys
import weakref

import numpy as np
import pytest
from ipywidgets import SelectionSlider
from ipywidgets.widgets.widget import _instances as open_widgets
from PIL import Image

from prlib import explorers
from prlib.explorers._mechanism.controls import positions

from .conftest import cases

NAMES = sorted(set(explorers.__all__) - {"Dashboard", "Explorer", "explorer"})
FACTORIES = [getattr(explorers, name) for name in NAMES]
each_explorer = pytest.mark.parametrize("factory", FACTORIES, ids=lambda f: f.__name__)
SLOW = {
    *("picture_recovery", "pipeline", "stalling", "certificate", "pruning_effect"),
    *("error_against_noise", "lifted", "playground", "detector"),
}
ONE_WITH_A_PLURAL = r"(?<![\d.,])\b1 (vertices|edges|shifts|masks|intensities|exposures)"
FAST = [factory for factory in FACTORIES if factory.__name__ not in SLOW]
fast_ones_in_ci = pytest.mark.parametrize("factory", cases(FACTORIES, in_ci=FAST))


def ends(explorer):
    """The two ends of each slider, and every choice of each menu."""
    found = {name: positions(control) for name, control in explorer.controls.items()}
    return {
        name: values if isinstance(values[0], str) else [values[0], values[-1]]
        for name, values in found.items()
        if values
    }


def corners(explorer, most=16):
    """Combinations of ends: all low, all high, and a seeded sample of the rest."""
    choices = ends(explorer)
    every = list(itertools.product(*choices.values()))
    sample = np.random.default_rng(0).permutation(len(every))[: most - 2]
    return [dict(zip(choices, every[n], strict=True)) for n in {0, len(every) - 1, *sample}]


def assert_drawn(explorer):
    assert explorer._screen.png == explorer.picture.png and not explorer._screen.busy
    assert np.asarray(Image.open(io.BytesIO(explorer.picture.png)).convert("RGB")).std() > 10
    assert not {"nan", "None"} & set(explorer.reading.replace(".", " ").replace(",", " ").split())
    axes = explorer.picture.figure.axes
    drawn = [text.get_text() for ax in axes for text in (ax.title, *ax.texts)]
    assert not re.search(ONE_WITH_A_PLURAL, "\n".join([explorer.reading, *drawn]))


@pytest.mark.slow
@fast_ones_in_ci
def test_every_control_changes_the_picture_at_its_ends(factory):
    explorer = factory()
    start = explorer.picture.png
    for name, values in ends(explorer).items():
        control, pictures = explorer.controls[name], {start}
        first = control.value
        for value in values:
            control.value = value  # as the browser does
            assert_drawn(explorer)
            pictures.add(explorer.picture.png)
        assert len(pictures) > 1 or control.disabled, f"{name} changes nothing"
        control.value = first
        assert explorer.picture.png == start, f"{name} leaves something behind"


@pytest.mark.slow
@fast_ones_in_ci
def test_controls_combine_and_the_picture_has_no_history(factory):
    explorer = factory()
    for corner in corners(explorer):
        explorer.set(**corner)
        assert_drawn(explorer)
    fresh = factory(**explorer.values)
    assert (fresh.reading, fresh.picture.png) == (explorer.reading, explorer.picture.png)


@each_explorer
def test_controls_are_labelled_and_only_slow_explorers_wait_for_the_drag_to_end(factory):
    explorer = factory()
    assert set(inspect.signature(factory).parameters) == set(explorer.values)
    for control in explorer.controls.values():
        assert control.description[0].isupper()
        if isinstance(control, SelectionSlider):
            assert control.continuous_update == (factory.__name__ not in SLOW)
    assert explorer._screen.alt == repr(explorer) and len(repr(explorer)) > 30
    if "seed" in explorer.values:
        before = explorer.picture.png
        explorer.new_draw()
        assert explorer.picture.png != before


def test_explorers_share_no_state():
    first, second = explorers.pipeline(), explorers.pipeline()
    before = second.values, second.reading, second.picture.png
    first.set(M=16)
    first.new_draw()
    second.set()
    assert (second.values, second.reading, second.picture.png) == before
    assert first.reading != second.reading and first.picture.png != second.picture.png


def test_redraws_add_no_figure_and_a_closed_explorer_is_freed():
    explorer = explorers.pipeline()
    figure = explorer.picture.figure
    artists = [len(ax.get_children()) for ax in figure.axes]
    for _ in range(3):
        explorer.new_draw()
    assert explorer.picture.figure is figure
    assert [len(ax.get_children()) for ax in figure.axes] == artists
    pyplot = sys.modules.get("matplotlib.pyplot")
    assert pyplot is None or not pyplot.get_fignums()
    gone = weakref.ref(figure)
    explorer.close()
    del figure
    gc.collect()
    assert gone() is None


@each_explorer
def test_an_explorer_takes_its_own_values_and_leaves_no_widget_behind(factory):
    before = set(open_widgets)
    explorer = factory()
    shown = explorer.picture.png
    explorer.set(**explorer.values)
    assert explorer.picture.png == shown
    assert set(open_widgets) > before
    explorer.close()
    assert set(open_widgets) == before


def test_a_seed_can_be_set_again():
    explorer = explorers.pipeline()
    values, shown = explorer.values, explorer.picture.png
    explorer.new_draw()
    explorer.set(**values)
    assert explorer.picture.png == shown


def test_an_old_picture_saves_what_it_showed(tmp_path):
    explorer = explorers.collision()
    old = explorer.picture
    old.save(tmp_path / "then.png")
    explorer.set(turn=1.0)
    old.save(tmp_path / "now.png")
    explorer.picture.save(tmp_path / "new.png")
    then, now, new = ((tmp_path / f"{name}.png").read_bytes() for name in ("then", "now", "new"))
    assert then == now != new


def test_a_start_between_positions_is_added_and_one_outside_is_refused():
    assert explorers.pipeline(M=50).values["M"] == 50
    with pytest.raises(ValueError, match="noise_var"):
        explorers.pipeline(noise_var=-1)
    with pytest.raises(ValueError, match="M must be one of"):
        explorers.pipeline().set(M=7)


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("", "A is empty"),
        ("{−3; 34, 0}", "(31/2)"),
        ("1.5", "not a whole number"),
        ("9" * 30, "up to 9 digits"),
        ("<b>$x$", "not a whole number"),
    ],
)
def test_whatever_a_student_types_is_drawn_or_explained(typed, reading):
    explorer = explorers.own_set()
    explorer.set(B=typed)
    assert reading in explorer.reading


@pytest.mark.parametrize("factory", [explorers.pipeline, explorers.graph, explorers.bias])
def test_a_capped_probability_is_announced(factory):
    assert "capped" in factory(M=8, c=10).reading
    assert "capped" not in factory().reading


def test_the_pruning_explorers_start_where_both_algorithms_remove_something():
    assert "deletes 14 of 72" in explorers.reliability().reading
    assert "left 78 of 96" in explorers.connectivity().reading
    assert "its smaller side" in explorers.connectivity().reading


@pytest.mark.parametrize("settings", [{"M": 16}, {"M": 8, "K": 1, "c": 0.1, "noise_var": 1e4}])
@pytest.mark.parametrize("masks", ["vertex", "random"])
def test_the_race_waits_for_its_button_and_a_slider_clears_it(settings, masks):
    explorer = explorers.race(masks=masks, **settings)
    waiting, shares = explorer.picture.png, []
    explorer._runner.observe(lambda change: shares.append(change.new), names="done")
    explorer.run()
    assert_drawn(explorer)
    errors, times = (ax.texts for ax in explorer.picture.figure.axes)
    assert len(errors) == len(times) == 4
    counts = [int(re.search(r", (\d+) masks?:", text.get_text())[1]) for text in errors]
    in_design = int(re.search(r"design has (\d+) mask", explorer.reading)[1])
    for_phaselift = explorer.values["K"] if masks == "vertex" else in_design
    assert counts == [in_design, in_design, for_phaselift, in_design]
    assert shares == [0, 0.25, 0.5, 0.75, 1, None]
    explorer.set()
    assert explorer.picture.png == waiting
