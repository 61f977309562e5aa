"""What an explorer says, and the numbers on its controls, are true of what it shows."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

import prlib
from prlib import explorers
from prlib.explorers._mechanism import reruns, shown
from prlib.explorers._mechanism.controls import typed_number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *((0.0, "0"), (0.25, "0.25"), (1 / 3, "0.333"), (-2.0, "-2"), (1e-4, "0.0001")),
        *((1e3, "1,000"), (1e4, "10,000"), (1e5, "100,000"), (999_999.0, "10⁶")),
        *((1e8, "10⁸"), (2.5e7, "2.5×10⁷"), (1e-6, "10⁻⁶"), (np.inf, "inf"), (4096, "4096")),
    ],
)
def test_a_number_is_written_as_in_the_lessons(value, text):
    assert shown(value) == text


def test_a_typed_number_is_read_unless_it_is_ambiguous():
    read = [typed_number(text) for text in ("10,000", " 1E4 ", "−5", ".5", "0.25")]
    assert read == [1e4, 1e4, -5, 0.5, 0.25]
    assert {typed_number(text) for text in ("0,5", "0,500", "", "nan", "1e999", "1 2")} == {None}


@pytest.mark.parametrize("kind", ["random", "interval", "subgroup", "odd numbers"])
def test_a_is_said_to_hold_every_shift_only_if_it_does(kind):
    reading = explorers.bias(M=24, c=10.0, kind=kind).reading
    assert ("every shift" in reading) == ("(24/23)" in reading) == (kind in ("random", "interval"))


def test_a_vertex_can_be_typed_as_a_pair():
    by_number = explorers.adversary(deleted="2, 10, 5")
    for typed in ("(0,2), (1,2), 5", "(0, 2) (1, 2) (0, 5)"):
        assert explorers.adversary(deleted=typed).picture.png == by_number.picture.png
    no_such_ring = explorers.adversary(deleted="(2, 3)")
    assert "(0, 0) to (1, 7)" in no_such_ring.reading
    assert no_such_ring.picture.png == explorers.adversary(deleted="").picture.png


def test_the_detector_suggests_what_it_can_read():
    suggestion = re.search(r"Try (.*)\.$", explorers.detector(spots="here").reading)[1]
    assert "reports a success" in explorers.detector(spots=suggestion).reading


def test_the_courses_own_gaussian_masks_are_certified():
    assert "probability one" in explorers.twins(masks="Gaussian").reading


def test_the_first_figure_warns_of_each_estimate_that_is_poor():
    assert "trusted" not in explorers.picture_recovery().reading
    assert explorers.picture_recovery(M=256, noise_var=1e8).reading.count("cannot be trusted") == 2
    only_the_papers = explorers.picture_recovery(noise_var=1e6).reading
    assert "The paper's method cannot" in only_the_papers and "refinement" not in only_the_papers


def test_one_vertex_is_singular():
    all_apart = explorers.deletion(percent=90, c=0.1, M=8).reading
    assert "has 1 vertex," in all_apart


@pytest.mark.parametrize("noise_var", [0.01, 0.1, 1.0])
def test_the_whole_cloud_of_estimates_is_in_view(noise_var):
    for angle in (90, -90, 180):
        ax = explorers.phasors(angle=angle, size=1.0, noise_var=noise_var).picture.figure.axes[0]
        [cloud] = [line.get_xydata() for line in ax.lines if len(line.get_xdata()) == 400]
        assert all(ax.bbox.contains(*point) for point in ax.transData.transform(cloud))


@pytest.mark.parametrize("radius", [0.5, 0.9, 1.0])
def test_the_legend_covers_no_node(radius):
    figure = explorers.conditioning(K=4, M=48, radius=radius).picture.figure
    ax = figure.axes[0]
    box = ax.get_legend().get_window_extent(FigureCanvasAgg(figure).get_renderer())
    nodes = ax.transData.transform(np.vstack([line.get_xydata() for line in ax.lines]))
    assert box.x0 >= 0 and not box.count_contains(nodes)


@pytest.mark.parametrize("request_type", ["execute_request", "comm_msg"])
def test_stop_keeps_the_last_picture_and_ends_only_a_cell(request_type, monkeypatch, tmp_path):
    def stop(*arguments, **keywords):
        raise KeyboardInterrupt

    explorer = explorers.pipeline(M=16)
    before = explorer.picture.png
    explorer.picture.save(tmp_path / "before.png")
    kernel = SimpleNamespace(get_parent=lambda: {"msg_type": request_type})
    with monkeypatch.context() as patch:
        patch.setattr(reruns, "get_ipython", lambda: SimpleNamespace(kernel=kernel))
        patch.setattr(prlib, "reconstruct", stop)
        if request_type == "comm_msg":
            explorer.set(M=32)
        else:
            with pytest.raises(KeyboardInterrupt):
                explorer.set(M=32)
    assert explorer.picture.png == explorer._screen.png == before and not explorer._screen.busy
    assert "Stopped" in explorer.reading and "move a control" in explorer.reading
    explorer.picture.save(tmp_path / "after.png")
    then, now = (np.array(Image.open(tmp_path / f"{n}.png"), int) for n in ("before", "after"))
    assert np.abs(then - now).mean() < 1
    explorer.set(M=16)
    assert explorer.picture.png == before and "Stopped" not in explorer.reading


def test_a_press_from_before_the_end_of_a_run_starts_no_other():
    race = explorers.race(M=8)
    for _ in range(3):
        race._runner._handle_custom_msg({"runs": 0}, [])
    assert race._runner.runs == 1 and "waiting" not in race.reading
