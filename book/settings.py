"""Which settings of each explorer the book holds. Each setting costs one picture, called a frame.

All the combinations of all the controls would be far too many frames. So an explorer gets one or
more grids. A grid names some controls, and holds every combination of their positions, while the
other controls stay where the lesson starts them. The grids hold what the lesson asks a reader
to try. An explorer that is not listed gets the slider that it plays, or else its first control.
"""

from collections.abc import Sequence
from typing import Any

GRIDS = {
    "picture_recovery": ["noise_var M", "noise_var K", "noise_var c", "c seed"],
    "ambiguities": ["change strength"],
    "projections": ["steps start"],
    "stalling": ["iterations masks kind"],
    "collision": ["turn K"],
    "zeros": ["zeros K"],
    "conditioning": ["M radius", "M K"],
    "phasors": ["angle size"],
    "modulation": ["a r", "a k", "a k2"],
    "graph": ["c m"],
    "spreading": ["steps K"],
    "adversary": ["shifts deleted"],
    "deletion": ["percent choice c"],
    "fourier_sum": ["m kind"],
    "bias": ["K kind", "K seed"],
    "own_set": ["B"],
    "draws": ["M c"],
    "certificate": ["M K"],
    "twins": ["width masks"],
    "reliability": ["alpha c"],
    "connectivity": ["round tau", "round c"],
    "pruning": ["step c", "step noise_var", "step seed"],
    "pruning_effect": ["noise_var signal masks"],
    "agreement": ["step pairs"],
    "tree_or_vote": ["noise_var c"],
    "error_against_noise": ["K c"],
    "lifted": ["masks reweight", "masks noise_var"],
    "race": ["noise_var masks"],
    "playground": ["method noise_var", "method c", "signal M", "K"],
    "success_map": ["K"],
    "gaps": ["M c", "seed"],
    "two_peaks": ["width noise_var"],
    "detector": ["fault width", "fault dose", "spots width"],
}

# A control keeps all its positions, unless a slice or a list here chooses some. A box for typing
# needs a list, and becomes a menu.
POSITIONS: dict[tuple[str, str], slice | Sequence[Any]] = {
    ("projections", "start"): slice(None, None, 10),
    ("phasors", "angle"): range(-165, 181, 15),
    ("phasors", "size"): [0.0, 0.1, 0.3, 0.7, 1.0],
    ("adversary", "deleted"): [
        "2",
        "2, 3",
        "2, 10",
        "2, 6, 10",
        "2, 6, 10, 14",
        "2, 3, 10, 11",
        "2, 3, 6, 7, 10, 11, 14",
    ],
    ("graph", "c"): [0.1, 0.2, 0.3, 0.5, 3.0, 5.0],  # the others repeat these sets
    ("deletion", "c"): [0.7, 1.5],
    ("own_set", "B"): [
        "1, 2, 3, 4",
        "1, 2, 4, 8",
        "1, 2, 5, 13",
        "1, 3, 5, 7",
        "1, 4, 9, 15",
        "2, 5, 9, 14",
        "3, 7, 10, 14",
    ],
    ("certificate", "M"): [64, 256, 1024],
    ("playground", "method"): ["polarization", "reconstruct"],
    ("playground", "M"): [32, 128, 1024, 4096],
    ("playground", "signal"): slice(-1),  # the last is the reader's own file
    ("detector", "spots"): ["(12, 30)", "(12, 30) (33, 9)"],
}

DRAWS = 5  # "New draw" goes round this many seeds
