"""Seeded experiments, and their tables."""

from .sweeps import sweep
from .table import read_sweep, stored_comparison

__all__ = ["read_sweep", "stored_comparison", "sweep"]
