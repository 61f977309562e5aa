"""Record what the present code promises, for tests/test_release.py to hold later code to.

    .venv/bin/python tools/record_release.py

Run it once, on the commit that is released. It writes tests/data/release_VERSION.json.
"""

import inspect
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
import numpy as np

import prlib
from prlib import exercises, experiments, explorers, figures, signals

ROOT = Path(__file__).parents[1]
MODULES = (prlib, exercises, experiments, explorers, figures, signals)
NAMES = {"np": np, "prlib": prlib} | {module.__name__[6:]: module for module in MODULES[1:]}

# Users store a seed in place of their masks, so each of these must keep its value.
DESIGNS = [
    "prlib.random_design(32, rng=0)",
    "prlib.random_design(50, K=2, c=2.0, min_gap=0.4, rng=[3, 1])",
    "prlib.random_design(24, min_gap=0, rng=np.random.default_rng(5))",
    "prlib.random_design((6, 9), rng=1)",
    "prlib.certified_design(32, rng=0)",
    "prlib.certified_design(128, K=4, rng=1)",  # most seeds meet a tie that the processor decides
    "prlib.MaskDesign(prlib.gaussian_masks(12, 3, rng=4), [9, 6, 3, 1, 11], lean=True)",
]
SEEDED = [
    *(f"{design}.{part}" for design in DESIGNS for part in ("modulations", "masks")),
    *(
        f"prlib.measure(signals.sample_signal('random', (d := {design}).shape, rng=7), d, "
        "noise_var=0.5, rng=8)"
        for design in DESIGNS
    ),
    "prlib.measure(np.arange(9), prlib.gaussian_masks(9, 4, rng=1), noise_var=2, rng=2)",
    "prlib.random_modulations((8, 8), 2.0, rng=3)",
    "prlib.search_modulations(64, 0.5, rng=1)",
    "signals.sample_signal('real', 16, rng=6)",
    "run(explorers.playground(M=32, signal='random', seed=3).code)['b']",
]

# One object of each kind that a public function returns.
EXAMPLE = """
design = prlib.MaskDesign(prlib.gaussian_masks(32, 3, rng=0), [1, 2, 3, 29, 30, 31])
b = prlib.measure(np.arange(32), design)
result = prlib.polarization(b, design, alpha=0.9)
"""
OBJECTS = [
    "design",
    "result",
    "result.graph",
    "result.reliability",
    "result.connectivity",
    "result.connectivity.cuts[0]",
    "prlib.certify(design)",
    "prlib.reconstruct(b, design)",
    "prlib.wirtinger_flow(b, design, iterations=2)",
    "prlib.phaselift(b, design, solver='first-order', iterations=2)",
    "exercises.check('rounds', max)",
    "explorers.collision()",
    "explorers.collision().picture",
    "explorers.playground(M=16)",
]


def run(code: str) -> dict[str, Any]:
    """The variables that this code leaves behind."""
    names = dict(NAMES)
    exec(code, names)
    return names


def parameters(function: Callable[..., Any]) -> list[list[str]]:
    """The name, the kind and the default of each parameter."""
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, "" if p.default is p.empty else repr(p.default)] for p in found]


def fingerprint(expression: str) -> dict[str, Any]:
    """An array's shape, and three fixed combinations of all of its entries."""
    values = np.asarray(eval(expression, NAMES | {"run": run}))
    angles = np.outer([1, 2, 3], np.arange(values.size) ** 2)
    sums = np.exp(1j * angles) @ values.ravel() / np.linalg.norm(values)
    return {"shape": list(values.shape), "size": np.linalg.norm(values), "sums": list(sums.real)}


def members(expression: str) -> dict[str, Any]:
    """An object's public attributes, with the parameters of those that are methods."""
    value = eval(expression, run(EXAMPLE))
    found = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {name: parameters(m) if inspect.ismethod(m) else [] for name, m in found.items()}


def record() -> dict[str, Any]:
    public = {f"{m.__name__}.{name}": getattr(m, name) for m in MODULES for name in m.__all__}
    lessons = {
        path.stem: nbformat.read(path, as_version=4).cells
        for path in sorted((ROOT / "notebooks").glob("*.ipynb"))
    }
    solutions = [
        code
        for cells in lessons.values()
        for cell in cells
        if "solution" in cell.metadata.get("tags", [])
        for code in re.findall(r"```python\n(.*?)```", cell.source, re.S)[:1]
        if "def " in code  # a discussion, or an answer on paper, defines no function
    ]
    return {
        "signatures": {name: parameters(f) if callable(f) else [] for name, f in public.items()},
        "members": {expression: members(expression) for expression in OBJECTS},
        "seeded": {expression: fingerprint(expression) for expression in SEEDED},
        "solutions": {re.search(r"def (\w+)", code)[1]: code for code in solutions},
        "notebooks": {
            name: [cell.source for cell in cells if cell.cell_type == "code"]
            for name, cells in lessons.items()
        },
    }


def one_entry_a_line(sections: dict[str, dict[str, Any]]) -> str:
    def block(entries: dict[str, Any]) -> str:
        lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        return "{\n" + ",\n".join(lines) + "\n }"

    return "{\n" + ",\n".join(f' "{key}": {block(s)}' for key, s in sections.items()) + "\n}\n"


if __name__ == "__main__":
    target = ROOT / "tests" / "data" / f"release_{prlib.__version__}.json"
    text = one_entry_a_line(record())
    with target.open("x", encoding="utf-8", newline="\n") as file:  # a record is never replaced
        file.write(text)
