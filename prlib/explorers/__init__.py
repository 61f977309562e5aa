"""The interactive figures of the lessons. Each function returns an `Explorer`."""

from .bias_and_gap import bias, draws, own_set
from .dashboard import playground
from .explorer import Explorer
from .full_spark import collision, conditioning, zeros
from .graphs import deletion, graph, spreading
from .identity import modulation, phasors
from .lifting import lifted, race
from .mask_count import certificate, lower_bound, twins
from .phase_problem import ambiguities, phase_swap, stalling
from .pruning import connectivity, pruning_effect, reliability
from .scans import scan, success_map
from .start import pipeline
from .synchronization import error_against_noise, tree_or_vote

__all__ = [
    "Explorer",
    "ambiguities",
    "bias",
    "certificate",
    "collision",
    "conditioning",
    "connectivity",
    "deletion",
    "draws",
    "error_against_noise",
    "graph",
    "lifted",
    "lower_bound",
    "modulation",
    "own_set",
    "phase_swap",
    "phasors",
    "pipeline",
    "playground",
    "pruning_effect",
    "race",
    "reliability",
    "scan",
    "spreading",
    "stalling",
    "success_map",
    "tree_or_vote",
    "twins",
    "zeros",
]
