"""The interactive figures of the lessons, and `explorer` for making your own.

Each function takes its controls as keywords, and returns an `Explorer`. Each file is named after
its lesson. In it, plain functions compute the numbers, and those under `@explorer` draw them.
"""

from ._mechanism import Explorer, explorer
from .lesson00_start_here import picture_recovery, pipeline
from .lesson01_phase_problem import ambiguities, far_field, phase_swap, root_flip
from .lesson01_projections import projections, stalling
from .lesson02_full_spark import collision, conditioning, zeros
from .lesson03_polarization import modulation, phasors
from .lesson04_cuts import adversary, averaging, deletion
from .lesson04_graph import graph, spreading
from .lesson05_bias_and_gap import bias, draws, fourier_sum, own_set
from .lesson06_how_many_masks import certificate, lower_bound, twins
from .lesson07_pruning import connectivity, pruning_effect, reliability
from .lesson08_synchronization import error_against_noise, tree_or_vote
from .lesson09_phaselift import lifted, race
from .lesson10_playground.dashboard import Dashboard, playground
from .lesson10_playground.scans import scan, success_map
from .lesson13_laboratory import detector

__all__ = [
    "Dashboard",
    "Explorer",
    "adversary",
    "ambiguities",
    "averaging",
    "bias",
    "certificate",
    "collision",
    "conditioning",
    "connectivity",
    "deletion",
    "detector",
    "draws",
    "error_against_noise",
    "explorer",
    "far_field",
    "fourier_sum",
    "graph",
    "lifted",
    "lower_bound",
    "modulation",
    "own_set",
    "phase_swap",
    "phasors",
    "picture_recovery",
    "pipeline",
    "playground",
    "projections",
    "pruning_effect",
    "race",
    "reliability",
    "root_flip",
    "scan",
    "spreading",
    "stalling",
    "success_map",
    "tree_or_vote",
    "twins",
    "zeros",
]
