"""Phase retrieval from power spectra of masked signals (Bandeira, Chen and Mixon).

To read the code beside the paper, start with prlib/paper/plain.py.

The names below, and those of `prlib.signals`, `prlib.experiments`, `prlib.figures`,
`prlib.explorers` and `prlib.exercises`, are the public interface. Importing `prlib` loads only
NumPy and SciPy.
"""

from ._core.result import Result, Status
from .baselines.common import BaselineResult
from .baselines.gerchberg_saxton import gerchberg_saxton
from .baselines.phaselift.solve import PhaseLiftResult, phaselift
from .baselines.wirtinger_flow import wirtinger_flow
from .extensions.designs.certificate import Certificate, certified_design, certify
from .extensions.designs.compact import compact_design
from .extensions.designs.network import to_networkx
from .extensions.designs.redraw import random_design
from .extensions.designs.search import search_modulations
from .extensions.designs.sparse import sparse_design
from .extensions.eigenvector_recovery import eigenvector_recovery
from .extensions.judging.cramer_rao import cramer_rao_bound
from .extensions.judging.error_bound import error_bound
from .extensions.polarization import PolarizationResult, polarization
from .extensions.reconstruct import reconstruct
from .paper.design import MaskDesign
from .paper.least_squares import least_squares
from .paper.masks import gaussian_masks, vandermonde_masks
from .paper.measurement import measure
from .paper.metrics import align_phase, relative_error
from .paper.modulations import fourier_bias, random_modulations, spectral_gap
from .paper.propagation import propagate_phases
from .paper.pruning import (
    ConnectivityPruning,
    Cut,
    ReliabilityPruning,
    prune_for_connectivity,
    prune_for_reliability,
)
from .paper.synchronization import synchronize
from .paper.weights import MeasuredGraph, edge_weights
from .signals.files import load_signal

__version__ = "0.3.0"

__all__ = [
    "BaselineResult",
    "Certificate",
    "ConnectivityPruning",
    "Cut",
    "MaskDesign",
    "MeasuredGraph",
    "PhaseLiftResult",
    "PolarizationResult",
    "ReliabilityPruning",
    "Result",
    "Status",
    "align_phase",
    "certified_design",
    "certify",
    "compact_design",
    "cramer_rao_bound",
    "edge_weights",
    "eigenvector_recovery",
    "error_bound",
    "fourier_bias",
    "gaussian_masks",
    "gerchberg_saxton",
    "least_squares",
    "load_signal",
    "measure",
    "phaselift",
    "polarization",
    "propagate_phases",
    "prune_for_connectivity",
    "prune_for_reliability",
    "random_design",
    "random_modulations",
    "reconstruct",
    "relative_error",
    "search_modulations",
    "sparse_design",
    "spectral_gap",
    "synchronize",
    "to_networkx",
    "vandermonde_masks",
    "wirtinger_flow",
]
