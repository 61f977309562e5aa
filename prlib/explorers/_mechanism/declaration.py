"""`explorer`: one declaration turns a drawing function into a function that makes explorers."""

import inspect
from collections.abc import Callable, Collection, Iterable
from functools import partial, wraps
from typing import Any

import numpy as np

from ..._core.checks import as_choice, as_integer
from ...figures.canvas import Canvas, PlainCanvas
from .controls import LABELS, Control, nearest
from .screen import Pointing
from .widget import Explorer

# Explorer's own arguments
_RESERVED = ("seed", "progress", "draw", "canvas", "alt", "button", "play", "pointing")
_PAUSE = 700  # milliseconds for which a frame of your own explorer stays


class Layout:
    """What a lesson's explorer gives in place of a number of panels. It gets quick, reused Panels.

    `widths` are relative. A `slow` explorer redraws only when a slider is let go. `button` is the
    label of a button that still slower work waits behind. `play` names the slider that a Play
    button steps through, and the milliseconds for which each frame stays.
    """

    def __init__(
        self,
        *widths: float,
        height: int = 320,
        slow: bool = False,
        button: str | None = None,
        play: tuple[str, int] | None = None,
        pointing: Pointing | None = None,
        kind: type = Explorer,
    ) -> None:
        self.canvas: Callable[[], Canvas] = partial(Canvas, *widths, height=height)
        self.slow = slow
        self.extras = {"button": button, "play": play, "pointing": pointing}
        self.kind = kind


def explorer(
    panels: int | Layout = 1, *, play: str | None = None, **controls: Iterable[Any] | Control
) -> Callable[[Callable[..., Any]], Callable[..., Explorer]]:
    """Declare an explorer: a picture that is drawn again whenever a control moves.

    Put this above a function that draws. Its first argument is a list of ordinary matplotlib Axes:
    draw on these, not with `plt`. The other arguments are the controls, and their defaults say
    where each starts. It may return a line of text, to stand under the picture. If it has an
    argument `seed`, it gets a "New draw" button. The first paragraph of its docstring describes
    the picture for those who cannot see it.

    This is a tool for your own experiments, and no part of the paper.

    Parameters
    ----------
    panels : int
        The number of Axes, side by side.
    play : str, optional
        The name of a control. A Play button then steps through its values.
    **controls : list
        Every value of each control. Numbers make a slider, and strings make a menu.

    Returns
    -------
    decorator
        It turns your function into one that takes the controls as keywords, and returns an
        `Explorer`. End a notebook cell with that call to show it.

    Examples
    --------
    >>> @explorer(n=[1, 2, 3], kind=["sine", "cosine"])
    ... def wave(axes, n=2, kind="sine"):
    ...     t = np.linspace(0, 2 * np.pi, 200)
    ...     axes[0].plot(t, np.sin(n * t) if kind == "sine" else np.cos(n * t))
    ...     return f"{n} periods of a {kind}."
    >>> wave(n=3).reading
    '3 periods of a sine.'
    """
    if callable(panels):
        raise TypeError("explorer needs brackets with the controls: @explorer(n=[1, 2, 3])")
    layout = panels if isinstance(panels, Layout) else Layout()
    if layout is not panels:
        layout.canvas = partial(PlainCanvas, *[1] * as_integer(panels, "panels"))
    labels = LABELS if layout is panels else {}  # in your own explorer, M may mean anything
    declared = {name: _as_control(name, values, labels) for name, values in controls.items()}
    if play is not None:
        layout.extras["play"] = (as_choice(play, "play", declared), _PAUSE)

    def declare(draw: Callable[..., Any]) -> Callable[..., Explorer]:
        signature = _signature(draw, declared)
        about = inspect.getdoc(draw) or f"The picture {draw.__name__}."
        alt = " ".join(about.split("\n\n")[0].split())

        @wraps(draw)
        def make(**given: Any) -> Explorer:
            starts = {name: each.default for name, each in signature.parameters.items()}
            for name in given.keys() - starts.keys():
                raise TypeError(f"{draw.__name__} has no control {name}, only {', '.join(starts)}")
            wanted = dict(declared)
            for name, value in given.items():
                if name in declared and declared[name].takes_as_positions(value):
                    wanted[name] = declared[name].with_positions(name, value)
                    value = nearest(starts[name], wanted[name].values)
                starts[name] = value
            # Check everything first: a widget that has been made stays until it is closed.
            checked = {name: each.checked(name, starts[name]) for name, each in wanted.items()}
            seed = as_integer(starts["seed"], "seed", 0) if "seed" in starts else None
            made = {name: wanted[name].widget(checked[name], not layout.slow) for name in checked}
            return layout.kind(draw, layout.canvas(), alt, seed=seed, **layout.extras, **made)

        public = next(kind for kind in layout.kind.__mro__ if not kind.__name__.startswith("_"))
        make.__signature__ = signature.replace(return_annotation=public)  # type: ignore[attr-defined]
        make.__doc__ = _documentation(draw, signature, declared, public)
        return make

    return declare


def _as_control(name: str, values: Iterable[Any] | Control, labels: dict[str, str]) -> Control:
    if name in _RESERVED:
        raise ValueError(f"a control cannot be called {name}, since Explorer uses that name itself")
    if isinstance(values, Control):
        return values
    if isinstance(values, str) or not isinstance(values, Collection) or len(values) == 0:
        raise TypeError(f"{name} must be a list of the control's values, got {values!r}")
    if not isinstance(values, np.ndarray) and any(isinstance(v, np.ndarray) for v in values):
        raise TypeError(f"{name} cannot list arrays: list names, and look each array up in a dict")
    listed = values.tolist() if isinstance(values, np.ndarray) else list(values)
    return Control(labels.get(name, name), listed)


def _signature(draw: Callable[..., Any], controls: dict[str, Control]) -> inspect.Signature:
    """The controls and the seed, as keywords. One without a default starts at its first value."""
    arguments = dict(list(inspect.signature(draw).parameters.items())[1:])
    for name in controls.keys() - arguments.keys():
        raise TypeError(f"{draw.__name__} must take the axes first, and then an argument {name}")
    keywords = []
    for name, argument in arguments.items():
        if name in controls or name == "seed":
            default = argument.default
            if default is argument.empty:
                default = 0 if name == "seed" else controls[name].values[0]
            keywords.append(argument.replace(kind=argument.KEYWORD_ONLY, default=default))
    return inspect.Signature(keywords)


def _documentation(
    draw: Callable[..., Any], signature: inspect.Signature, controls: dict[str, Control], kind: type
) -> str:
    """The function's own docstring, followed by the usual sections, made from the controls."""
    about = {name: control.describe() for name, control in controls.items()}
    about["seed"] = 'Which random draw to show. The "New draw" button goes on to the next.'
    starts = {name: each.default for name, each in signature.parameters.items()}
    lines = [inspect.getdoc(draw) or "An explorer.", "", "Parameters", "----------"]
    lines += [f"{name} : default {start!r}\n    {about[name]}" for name, start in starts.items()]
    lines += ["", "Returns", "-------", kind.__name__, "", "Examples", "--------"]
    return "\n".join([*lines, f">>> {draw.__name__}().values == {starts!r}", "True"])
