"""Which settings of each explorer the book holds. Each setting costs one picture, called a frame.

All the combinations of all the controls would be far too many frames. So an explorer gets one or
more grids. A grid names some controls, and holds every combination of their positions, while the
other controls stay where the lesson starts them. The grids hold what the lesson asks a reader
to try. An explorer that is not listed gets the slider that it plays, or else its first control.
"""

from collections.abc import Sequence
from typing import Any

GRIDS = {
    "picture_recovery": ["noise_var M", "noise_var K", "noise_var c", "M K c", "c seed"],
    "projections": ["steps start"],
    "searches": ["masks seed", "rounds push"],
    "collision": ["turn K", "turn M"],
    "equations": ["known seed"],
    "conditioning": ["M radius", "M K"],
    "phasors": ["angle size"],
    "family": ["a k k2"],
    "graph": ["c m", "M K"],
    "passing": ["steps signal"],
    "adversary": ["shifts deleted"],
    "deletion": ["percent choice", "K c"],
    "fourier_sum": ["m kind"],
    "bias": ["K kind", "K seed", "M c"],
    "own_set": ["B"],
    "draws": ["M c"],
    "certificate": ["M K"],
    "twins": ["width masks"],
    "reliability": ["alpha c"],
    "connectivity": ["round tau c"],
    "pruning": ["rounds seed"],
    "pruning_effect": ["noise_var signal masks"],
    "agreement": ["step noise_var", "seed"],
    "recovery": ["noise_var seed"],
    "tree_or_vote": ["noise_var c"],
    "error_against_noise": ["K c"],
    "lifted": ["masks reweight", "masks noise_var"],
    "racing": ["c seed", "K noise_var", "M noise_var"],
    "playground": ["method noise_var", "method c", "signal M", "K"],
    "gaps": ["M c", "seed"],
    "spectrum": ["masks M", "masks noise_percent"],
    "sabotage": ["zeros placed"],
    "faulty_masks": ["degrees fault"],
    "detector": ["fault width", "spots width"],
}

# A control keeps all its positions, unless a slice or a list here chooses some. A box for typing
# needs a list, and becomes a menu.
POSITIONS: dict[tuple[str, str], slice | Sequence[Any]] = {
    ("projections", "start"): slice(None, None, 10),
    ("phasors", "angle"): range(-165, 181, 15),
    ("phasors", "size"): [0.0, 0.1, 0.3, 0.7, 1.0],
    ("adversary", "deleted"): [
        "1",
        "1, 8",
        "1, 4, 8",
        "1, 4, 8, 11",
        "1, 2, 8, 9",
        "1, 2, 4, 8, 9, 11",
    ],
    ("graph", "c"): [0.2, 0.5, 1.0, 2.0, 5.0],
    ("graph", "M"): [7, 13, 31],
    ("deletion", "c"): [0.7, 1.0, 1.5, 3.0],
    ("bias", "M"): [16, 31, 60, 128],
    ("bias", "c"): [0.3, 1.0, 3.0],
    ("own_set", "B"): [f"1, 2, 3, 4, {number}" for number in range(5, 16)],
    ("certificate", "M"): [64, 256, 1024],
    ("playground", "method"): ["polarization", "reconstruct"],
    ("playground", "M"): [32, 128, 1024, 4096],
    ("playground", "signal"): slice(-1),  # the last is the reader's own file
    ("detector", "spots"): ["(12, 30)", "(12, 30) (33, 9)"],
}

# These explorers' first titles ask for a click or a drag, which a frame cannot answer.
TITLES = {
    "root_flip": "The roots",
    "projections": "The loop, from its starting guess",
    "phasors": "The waves u and v",
    "adversary": "The graph, with some vertices deleted",
    "own_set": "The shifts",
    "detector": "The first spectrum",
}

DRAWS = 5  # "New draw" goes round this many seeds
