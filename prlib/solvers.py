"""The one table of solvers. Sweeps, figures and explorers all read it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ._core.result import Result
from .baselines.common import BYTES_PER_INTENSITY
from .baselines.gerchberg_saxton import gerchberg_saxton
from .baselines.phaselift.solve import BYTES_FOR_ROWS, phaselift
from .baselines.wirtinger_flow import wirtinger_flow
from .extensions.eigenvector_recovery import eigenvector_recovery
from .extensions.polarization import polarization
from .extensions.reconstruct import reconstruct


class Solver(NamedTuple):
    """A solver, and what the rest of the package needs to know about it.

    Attributes
    ----------
    function : callable
        It takes (b, design), and the keywords named in `settings`.
    settings : tuple of str
        Which of noise_var, alpha and tau it takes.
    ensembles : tuple of str
        The sets of masks that a sweep gives it (see experiments/trials.py).
    colour, marker : str
        Its look in every figure.
    quick, most : int
        The number of intensities that it solves within a redraw, and within about a minute.
    memory : int
        The bytes that it needs for each intensity.
    """

    function: Callable[..., Result]
    settings: tuple[str, ...]
    ensembles: tuple[str, ...]
    colour: str
    marker: str
    quick: int
    most: int
    memory: int = BYTES_PER_INTENSITY

    def keywords(self, **known: Any) -> dict[str, Any]:
        """Those of the known settings that this solver takes."""
        return {name: known[name] for name in self.settings if name in known}


_NOISE = ("noise_var",)
_LIFTED = BYTES_PER_INTENSITY + BYTES_FOR_ROWS
_TABLE = (
    Solver(polarization, ("alpha", "tau"), ("same",), "#E69F00", "o", 400_000, 20_000_000, 20),
    Solver(reconstruct, (), ("same",), "#0072B2", "v", 400_000, 20_000_000, 20),
    Solver(eigenvector_recovery, (), ("same", "compact"), "#56B4E9", "P", 200_000, 10_000_000, 60),
    Solver(phaselift, _NOISE, ("vertex", "same", "random"), "#009E73", "s", 0, 200_000, _LIFTED),
    Solver(wirtinger_flow, _NOISE, ("same", "eight"), "#CC79A7", "D", 20_000, 2_000_000),
    Solver(gerchberg_saxton, _NOISE, ("same", "eight"), "#CC79A7", "^", 20_000, 500_000),
)
SOLVERS = {solver.function.__name__: solver for solver in _TABLE}
# A sweep's default. It cannot change, or else an unfinished sweep would not resume.
COMPARED = ("polarization", "reconstruct", "phaselift", "wirtinger_flow")
