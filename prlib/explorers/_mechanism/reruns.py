"""What an explorer asks the kernel: whether its cell ran again, and whether a cell runs at all."""

from collections.abc import Callable

from IPython import get_ipython

# For each cell and kind of explorer: the run that made some, and how to close each of them.
_MADE: dict[tuple[str, str], tuple[str, list[Callable[[], None]]]] = {}


def answering_a_control() -> bool:
    """Whether the browser asked for this work. A KeyboardInterrupt would then jam that control."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and kernel.get_parent().get("msg_type") == "comm_msg"


def close_on_rerun(kind: str, close: Callable[[], None]) -> None:
    """Close the explorers of this kind from the running cell's earlier run; remember this one.

    Jupyter would otherwise keep every one for ever.
    """
    request = getattr(get_ipython(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId")
    if cell is None:  # not in a notebook
        return
    run = request["header"]["msg_id"]
    earlier_run, closers = _MADE.get((cell, kind), (run, []))
    while earlier_run != run and closers:
        closers.pop()()
    _MADE[cell, kind] = run, [*closers, close]
