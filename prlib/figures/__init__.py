"""Pictures in the course's style: data in, a `Picture` out. No widgets."""

from .canvas import Picture
from .static import curves, images
from .sweep_figure import comparison

__all__ = ["Picture", "comparison", "curves", "images"]
