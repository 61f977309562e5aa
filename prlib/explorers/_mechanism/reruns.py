"""Freeing an explorer when its cell runs again. Jupyter would otherwise keep every one for ever."""

from collections.abc import Callable

from IPython import get_ipython

# For each cell and kind of explorer: the run that made some, and how to close each of them.
_MADE: dict[tuple[str, str], tuple[str, list[Callable[[], None]]]] = {}


def close_on_rerun(kind: str, close: Callable[[], None]) -> None:
    """Close the explorers of this kind from the running cell's earlier run; remember this one."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId")
    if cell is None:  # not in a notebook
        return
    run = request["header"]["msg_id"]
    earlier_run, closers = _MADE.get((cell, kind), (run, []))
    while earlier_run != run and closers:
        closers.pop()()
    _MADE[cell, kind] = run, [*closers, close]
