"""Record what the present code promises, for tests/test_release.py to hold later code to.

    .venv/bin/python tools/record_release.py

Run it once, on the commit that is released. It writes three files into tests/data:
release_VERSION.json, the pickled designs release_VERSION.pickle and, if the format of sweeps is
new, sweep_format_NUMBER.csv.
"""

import inspect
import json
import pickle
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
import numpy as np

import prlib
from prlib import exercises, experiments, explorers, figures, signals
from prlib.experiments.table import FORMAT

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
WITHOUT_A_SET = [
    "prlib.sparse_design(64, rng=0)",
    "prlib.sparse_design(100, n_masks=8, rng=[2, 7])",
    "prlib.sparse_design((6, 9), n_masks=24, rng=1)",
    "prlib.MaskDesign.from_families(prlib.gaussian_masks(7, 2, rng=5), [(0, 0, 1), (1, 0, 3)])",
]
SEEDED = [
    *(f"{design}.{part}" for design in DESIGNS for part in ("modulations", "masks")),
    *(f"{design}.{part}" for design in WITHOUT_A_SET for part in ("families", "masks")),
    *(
        f"prlib.measure(signals.sample_signal('random', (d := {design}).shape, rng=7), d, "
        "noise_var=0.5, rng=8)"
        for design in DESIGNS + WITHOUT_A_SET
    ),
    "prlib.measure(np.arange(32), prlib.random_design(32, rng=0), photons=1e6, rng=3)",
    "prlib.measure(np.arange(9), np.ones((2, 9)), photons=500, noise_var=2, rng=4)",
    "prlib.measure(np.arange(9), prlib.gaussian_masks(9, 4, rng=1), noise_var=2, rng=2)",
    "prlib.random_modulations((8, 8), 2.0, rng=3)",
    "prlib.search_modulations(64, 0.5, rng=1)",
    "signals.sample_signal('real', 16, rng=6)",
    "run(explorers.playground(M=32, signal='random', seed=3).code)['b']",
    "run(explorers.playground(M=64, masks='sparse, 20 masks', signal='cell').code)['b']",
    "exercises.mystery(seed=1)[0]",
]
SWEEP = {"sizes": 8, "noise_var": [0, 0.1], "trials": 1, "progress": False}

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


def described(design: prlib.MaskDesign) -> dict[str, Any]:
    """All that a design holds, as plain arrays and numbers."""
    names = ("vertex_masks", "modulations", "lean", "families", "random_masks", "spectral_gap")
    return {name: getattr(design, name) for name in names} | {
        "last_mask": design.masks[-1],
        "certified": prlib.certify(design).certified,
    }


def pickled_designs() -> bytes:
    """Each kind of design, with its description beside it to show what it must still hold."""
    designs = {code: eval(code, NAMES) for code in DESIGNS + WITHOUT_A_SET}
    return pickle.dumps({code: (design, described(design)) for code, design in designs.items()})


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
    target.with_suffix(".pickle").write_bytes(pickled_designs())
    if not (table := target.with_name(f"sweep_format_{FORMAT}.csv")).exists():
        experiments.sweep(out=table, **SWEEP)
