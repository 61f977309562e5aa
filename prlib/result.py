"""What every solver returns."""

import textwrap
from dataclasses import dataclass

from ._checks import Array


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The outcome of a solver.

    Attributes
    ----------
    x : complex array
        The estimate, up to a global phase. Always finite; after a failure, only a best guess.
    success : bool
        Judged from the data alone.
    message : str
        What happened; after a failure, the cause and a remedy.
    seconds : float
        Wall-clock time of the call.
    """

    x: Array
    success: bool
    message: str
    seconds: float

    def _details(self) -> dict[str, str]:
        return {}

    def __repr__(self) -> str:
        rows = {
            "success": str(self.success),
            "message": self.message,
            "x": f"complex array of shape {self.x.shape}",
            **self._details(),
        }
        return "\n".join(
            textwrap.fill(text, 88, initial_indent=f"{name:>10}: ", subsequent_indent=" " * 12)
            for name, text in rows.items()
        )
