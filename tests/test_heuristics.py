"""For each heuristic in prlib/extensions/, a case that goes wrong without it.

Each test runs its case twice: as it is, and with the heuristic switched off. So a heuristic that
is no longer needed fails its test, and can be deleted.
"""

import numpy as np
import pytest

import prlib
from benchmarks import stress
from prlib.extensions import islands, refinement
from prlib.extensions import reconstruct as reconstruction

WITHOUT = {
    "aligning islands": (islands.SpanningTree, "align_islands", lambda tree, fit: (fit, np.inf)),
    "rival starts": (islands.SpanningTree, "rivals", lambda tree, fit: []),
    "weighted synchronization": (
        reconstruction,
        "_weighted_synchronization",
        lambda objective: islands.SpanningTree(objective).phases,
    ),
    "polar steps": (refinement, "_polar_step", lambda objective, fit, step: fit.u + step),
}


def outcome(seed):
    case = stress.draw_case(seed)
    return stress.outcome(case, prlib.reconstruct(case.b, case.design))


@pytest.mark.parametrize(
    ("heuristic", "seeds"),
    [
        ("aligning islands", [4200, 8283, 8300]),
        ("rival starts", [1608, 5314, 6914]),
        ("weighted synchronization", [93, 3833]),
        ("polar steps", [3922, 17603]),
    ],
)
def test_stress_cases_that_need_a_heuristic(heuristic, seeds, monkeypatch):
    assert {outcome(seed) for seed in seeds} == {"recovered"}
    monkeypatch.setattr(*WITHOUT[heuristic])
    assert {outcome(seed) for seed in seeds} != {"recovered"}
