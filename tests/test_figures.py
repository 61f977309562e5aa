"""`figures.curves` draws what its docstring says."""

import pytest
from matplotlib.colors import to_hex

from prlib import figures
from prlib.figures.style import BOUND
from prlib.solvers import SOLVERS


def drawn(*labels):
    series = {label: [n, n + 1] for n, label in enumerate(labels)}
    picture = figures.curves([0, 1], series, xlabel="x", ylabel="y", alt="Lines.")
    return {line.get_label(): line for line in picture.figure.axes[0].lines}


def test_a_bound_is_dashed_and_gray_even_if_it_names_a_solver():
    lines = drawn("bound for reconstruct", "reconstruct")
    looks = [(line.get_linestyle(), line.get_color()) for line in lines.values()]
    assert looks == [("--", BOUND), ("-", SOLVERS["reconstruct"].colour)]


@pytest.mark.parametrize(
    "labels",
    [
        ["a", "b", "c", "d", "e", "polarization", "reconstruct"],
        ["reconstruct, c = 1", "reconstruct, c = 2", "a bound", "another bound"],
        list(SOLVERS),
        list("abcdefghijklmnopqrst"),
    ],
)
def test_no_two_curves_share_a_colour(labels):
    assert len({to_hex(line.get_color()) for line in drawn(*labels).values()}) == len(labels)
