"""Reading a handed-in notebook, and deciding what of it to run. Nothing here runs any of it."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from IPython.core.inputtransformer2 import TransformerManager

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


@dataclass(frozen=True)
class Step:
    """A statement of the notebook, or else the check of the exercise that `code` names."""

    code: str
    is_check: bool = False
    cell: int | None = None  # for a check, the cell that defined this version of the answer


def files_in(folder: Path) -> list[Path]:
    """The files in a folder and in its subfolders, without Jupyter's and macOS's hidden copies."""
    if not folder.is_dir():
        raise NotADirectoryError(f"{folder} is not a folder. If it is a ZIP file, unpack it first.")
    names = sorted(path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())
    return [name for name in names if not any(part.startswith(".") for part in name.parts)]


def code_cells(path: Path) -> list[str]:
    """Only the code is read, so the ticks in the stored outputs count for nothing."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError) as error:
        raise ValueError(f"it is damaged, or is not a notebook ({error!r:.100})") from None


def named_checks(cells: list[str], function: str = "check") -> list[str]:
    """The first argument in each call of this function."""
    return re.findall(rf"""\b{function}\(\s*["'](\w+)["']""", "\n".join(cells))


def steps_for(cells: list[str], names: list[str]) -> list[Step]:
    """The statements from the top to the last answer, and those below it that functions need.

    They run one by one, so that a failed experiment does not cost the answer in the same cell. An
    answer is checked after each cell that defines it, before later cells can overwrite it or its
    variables. It is tried again at the end, since a student may have put a helper further down.
    """
    parsed = [_statements(cell) for cell in cells]
    answers = [[name for name in names if any(_defines(s, name) for s in cell)] for cell in parsed]
    last_answer = max((number for number, defined in enumerate(answers) if defined), default=-1)
    needed = {name for cell in parsed for statement in cell for name in _globals_of(statement)}
    steps, checks = [], {name: Step(name, is_check=True) for name in names}
    for number, cell in enumerate(parsed):
        if not cell:  # if it has a syntax error, the kernel will report that
            steps.append(Step(cells[number]))
        for statement in cell:
            is_helper = isinstance(statement, _DEFINITIONS) or _names(statement, ast.Store) & needed
            if number <= last_answer or is_helper:
                steps.append(Step(ast.unparse(statement)))
        checks |= {name: Step(name, is_check=True, cell=number) for name in answers[number]}
        steps += [checks[name] for name in answers[number]]
    return steps + list(checks.values())


def _statements(cell: str) -> list[ast.stmt]:
    try:
        with warnings.catch_warnings(action="ignore"):  # they would be about the student's code
            return ast.parse(TransformerManager().transform_cell(cell)).body
    except SyntaxError:
        return []


def _defines(statement: ast.stmt, name: str) -> bool:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return statement.name == name
    # Under a magic such as %%time, the definition is only a string.
    return name in _names(statement, ast.Store) or f"def {name}(" in ast.unparse(statement)


def _names(node: ast.AST, use: type) -> set[str]:
    """The names that this code reads (`ast.Load`) or assigns (`ast.Store`)."""
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _globals_of(statement: ast.stmt) -> Iterator[str]:
    """The names that the functions in this statement take from outside themselves."""
    for function in ast.walk(statement):
        if isinstance(function, ast.FunctionDef | ast.Lambda):
            arguments = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
            yield from _names(function, ast.Load) - _names(function, ast.Store) - arguments
