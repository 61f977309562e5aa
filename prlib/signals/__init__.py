"""Signals to measure: samples that ship with the course, and the user's own files."""

from .files import load_signal
from .fitting import fit_signal
from .samples import (
    SIGNAL_NAMES,
    example_signal,
    focus_series,
    sample_image,
    sample_signal,
    twin_signals,
    vanishing_signal,
)

__all__ = [
    "SIGNAL_NAMES",
    "example_signal",
    "fit_signal",
    "focus_series",
    "load_signal",
    "sample_image",
    "sample_signal",
    "twin_signals",
    "vanishing_signal",
]
