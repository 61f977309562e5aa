"""Pictures in the course's style: data in, a `Picture` out. No widgets."""

from .canvas import Picture
from .static import curves, images

__all__ = ["Picture", "curves", "images"]
