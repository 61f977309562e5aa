"""The pages of the public interface, which Sphinx's autodoc fills from the docstrings."""

import inspect
import re
from types import ModuleType
from typing import Any

from sphinx.application import Sphinx

import prlib
from prlib import exercises, experiments, explorers, figures, signals

MODULES = (prlib, signals, experiments, figures, exercises, explorers)
# The public methods and properties. A class may have others, for the package's own use.
MEMBERS = {"from_families", "masks", "n_masks", "spectral_gap", "matrix", "save"}
MEMBERS |= {"set", "new_draw", "run", "close", "load"}
CONSTANTS = {  # which can have no docstring
    "EXAMPLE_LAYOUT": "The position of each vertex of the running example, for `nx.draw`.",
    "SIGNAL_NAMES": f"The signals that `sample_signal` knows: {', '.join(signals.SIGNAL_NAMES)}.",
    "STYLE": "Matplotlib's settings for the course's look. Use `plt.style.use(figures.STYLE)`.",
}


def entry(name: str, value: Any) -> str:
    if name in CONSTANTS:
        return f".. data:: {name}\n\n   {CONSTANTS[name]}"
    if not inspect.isclass(value):
        return f".. autofunction:: {name}"
    members = ", ".join(sorted(MEMBERS & vars(value).keys()))
    arguments = "()" if issubclass(value, explorers.Explorer) else ""  # theirs are not public
    return f".. autoclass:: {name}{arguments}" + (f"\n   :members: {members}" if members else "")


def docstring_page(module: ModuleType) -> str:
    """Past its first line, a module's own docstring is a map of its files, so we leave that out."""
    path, summary = module.__name__, str(module.__doc__).splitlines()[0]
    names = sorted(module.__all__, key=str.swapcase)  # the functions come first
    # A name that is described twice would get a wrong link back from its source.
    repeated = [name for name in names if module is not prlib and name in prlib.__all__]
    entries = [f"`{name}` is the same as :py:func:`prlib.{name}`." for name in repeated]
    entries += [entry(name, getattr(module, name)) for name in names if name not in repeated]
    return "\n\n".join([f"{path}\n{'=' * len(path)}", f".. module:: {path}", summary, *entries])


def with_links_to_docstrings(markdown: str) -> str:
    for module in MODULES:
        path = module.__name__
        markdown = markdown.replace(f" `{path}`", f" {{py:mod}}`{path}`")
        for name in module.__all__:
            markdown = re.sub(rf"(?<![}}\[])`{name}`", f"{{py:obj}}`~{path}.{name}`", markdown)
    return markdown


def keep_bars_and_stars(*event: Any) -> None:
    """In our docstrings, |y| is a modulus and * is a product. Neither is markup."""
    lines = event[-1]
    prose = lines.index("Examples") if "Examples" in lines else len(lines)
    code_or_sign = re.compile(r"`+[^`]+`+|([|*])")
    text = code_or_sign.sub(lambda m: f"\\{m[1]}" if m[1] else m[0], "\n".join(lines[:prose]))
    lines[:prose] = text.split("\n")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", keep_bars_and_stars, priority=400)  # before napoleon
