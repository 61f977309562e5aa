"""Clicks, drags and Play, sent as the browser sends them."""

import numpy as np
import pytest

from prlib import explorers
from prlib.explorers.lesson01_phase_problem import ROOTS, look_alike
from prlib.explorers.lesson04_cuts import PLACES


def shares(explorer, z):
    figure = explorer.picture.figure
    return (figure.axes[0].transData.transform((z.real, z.imag)) / figure.bbox.size).tolist()


def click(explorer, z):
    explorer._screen._handle_custom_msg({"click": shares(explorer, z)}, [])


def drag(explorer, z):
    explorer._screen.dragged_to = shares(explorer, z)


@pytest.mark.parametrize(
    ("z", "angle", "size"), [(0.41j, 90, 0.4), (-3 - 3j, -135, 1.0), (0.001 + 0j, 0, 0.0)]
)
def test_a_drag_moves_the_sliders_to_their_nearest_positions(z, angle, size):
    explorer = explorers.phasors()
    drag(explorer, z)
    assert explorer.picture.png == explorers.phasors(angle=angle, size=size).picture.png


def test_the_starting_guess_decides_whether_the_projections_are_stuck():
    explorer = explorers.projections()
    assert "stuck" in explorer.reading
    drag(explorer, 3.02 + 1j)
    assert explorer.values["start"] == 3 and "solution" in explorer.reading
    drag(explorer, 1.9 + 0j)  # exactly between the two solutions
    assert "stuck" in explorer.reading


@pytest.mark.parametrize("M", [7, 8])
def test_a_click_deletes_a_vertex_and_a_second_restores_it(M):
    explorer = explorers.adversary(deleted="", M=M)
    for vertex in (0, M, 4, M + 4, 5, 5):
        click(explorer, PLACES[M][vertex] + 0.05)
    click(explorer, 0j)  # no vertex is here
    assert explorer.values["deleted"] == f"0, 4, {M}, {M + 4}"
    assert "You win: the largest component has 6" in explorer.reading


@pytest.mark.parametrize(
    ("typed", "reading"),
    [("16 -1", "from 0 to 15"), ("3, x", "'x' is not"), (str(list(range(16))), "only 7")],
)
def test_whatever_the_adversary_types_is_explained(typed, reading):
    assert reading in explorers.adversary(deleted=typed).reading


def test_a_click_puts_a_shift_into_the_set_and_a_click_on_its_negative_takes_it_out():
    explorer = explorers.own_set(B="1, 33")
    for a, B in ((5, "1, 5, 33"), (-5, "1, 33"), (0, "1, 33"), (2, "1")):
        click(explorer, np.exp(2j * np.pi * a / 31))
        assert explorer.values["B"] == B


@pytest.mark.parametrize("root", range(3))
def test_a_click_flips_just_that_root(root):
    explorer = explorers.root_flip(number=5)
    click(explorer, ROOTS[root])
    changed = look_alike(explorer.values["number"])[0] != look_alike(5)[0]
    assert np.flatnonzero(changed).tolist() == [root]


def test_play_steps_once_for_each_alarm_and_can_be_paused():
    explorer = explorers.root_flip(number=5)
    (button,) = explorer.toolbar.children

    def ring(alarm):
        explorer._screen._handle_custom_msg({"alarm": alarm}, [])
        return explorer.values["number"], button.description

    button.click()
    assert (explorer.values["number"], button.description) == (6, "Pause")
    before_the_pause = explorer._screen.alarm
    button.click()
    assert ring(before_the_pause) == (6, "Play")
    button.click()
    assert ring(before_the_pause) == (7, "Pause")
    assert ring(explorer._screen.alarm) == (8, "Play") and not explorer._screen.alarm
    button.click()
    assert explorer.values["number"] == 1
