"""How a drawing function becomes an explorer. Its public parts are in `prlib.explorers`."""

from ...figures.panel import Panels
from .controls import Control, shown
from .declaration import Layout, explorer
from .screen import Pointing
from .widget import Explorer, Progress

__all__ = ["Control", "Explorer", "Layout", "Panels", "Pointing", "Progress", "explorer", "shown"]
