"""Reading a handed-in notebook, and deciding what of it to run. Nothing here runs any of it."""

import ast
import json
import re
from dataclasses import dataclass
from pathlib import Path

from IPython.core.inputtransformer2 import TransformerManager

_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


@dataclass(frozen=True)
class Step:
    """A statement of the notebook, or else the check of the exercise that `code` names."""

    code: str
    is_check: bool = False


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
    """The statements from the top to the last answer, and the definitions that come after it.

    They run one by one, so that a failed experiment does not cost the answer in the same cell. An
    answer is checked after its last `def`, before later cells can overwrite a variable that it
    uses. It is tried again at the end, since a student may have put a helper further down.
    """

    def last_cell(pattern: str) -> int:
        return max((n for n, cell in enumerate(cells) if re.search(pattern, cell)), default=-1)

    defined_in = {name: last_cell(rf"\bdef\s+{name}\b") for name in names}
    last_answer = max(last_cell(rf"\bdef\s+{name}\b|\b{name}\s*=(?!=)") for name in names)
    steps = []
    for number, cell in enumerate(cells):
        try:
            for statement in ast.parse(TransformerManager().transform_cell(cell)).body:
                if number <= last_answer or isinstance(statement, _DEFINITIONS):
                    steps.append(Step(ast.unparse(statement)))
        except SyntaxError:
            steps.append(Step(cell))  # the kernel reports it like any other error
        steps += [Step(name, is_check=True) for name in names if defined_in[name] == number]
    return steps + [Step(name, is_check=True) for name in names]
