"""Phase retrieval from power spectra of masked signals (Bandeira, Chen and Mixon).

The names below, and those of `prlib.signals`, `prlib.figures`, `prlib.explorers` and
`prlib.exercises`, are the public interface. Importing `prlib` loads only NumPy and SciPy.
"""

from .baselines.lifting import phaselift
from .baselines.projections import gerchberg_saxton
from .baselines.wirtinger import wirtinger_flow
from .design.certificate import certified_design, certify
from .design.mask_design import MaskDesign
from .design.modulations import fourier_bias, random_modulations, spectral_gap
from .design.random import random_design
from .design.search import search_modulations
from .design.vertex_masks import gaussian_masks, vandermonde_masks
from .measurement import measure
from .metrics import align_phase, relative_error
from .recovery.cramer_rao import cramer_rao_bound
from .recovery.graph import edge_weights
from .recovery.least_squares import least_squares
from .recovery.network import to_networkx
from .recovery.propagation import propagate_phases
from .recovery.pruning import prune_for_connectivity, prune_for_reliability
from .recovery.reconstruction import reconstruct
from .recovery.section4 import polarization
from .recovery.synchronization import synchronize
from .result import Result
from .signals.files import load_signal

__version__ = "0.1.0"

__all__ = [
    "MaskDesign",
    "Result",
    "align_phase",
    "certified_design",
    "certify",
    "cramer_rao_bound",
    "edge_weights",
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
    "spectral_gap",
    "synchronize",
    "to_networkx",
    "vandermonde_masks",
    "wirtinger_flow",
]
