"""Signals to measure: samples that ship with the course."""

from .samples import SIGNAL_NAMES, sample_image, sample_signal, twin_signals, vanishing_signal

__all__ = ["SIGNAL_NAMES", "sample_image", "sample_signal", "twin_signals", "vanishing_signal"]
