"""The interactive figures of the lessons. Each function returns an `Explorer`."""

from .explorer import Explorer
from .start import pipeline

__all__ = ["Explorer", "pipeline"]
