"""The rules that keep the package readable beside the paper."""

import ast
import dataclasses
import importlib.util
import inspect
import re
import typing
from pathlib import Path

import pytest

import prlib
from tools.record_release import MODULES

PACKAGE = Path(prlib.__file__).parent
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
ROOMS = ("designs", "fitting", "faults", "judging")
PUBLIC = {name: getattr(module, name) for module in MODULES for name in module.__all__}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}


def imports(path):
    """The full name of each thing that a file imports."""
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [("_core", set()), ("paper", {"_core"}), ("extensions", {"_core", "paper"})],
)
def test_a_layer_imports_only_those_below_it(folder, allowed):
    names = [name for path in (PACKAGE / folder).rglob("*.py") for name in imports(path)]
    used = {(name + ".").split(".")[1] for name in names if name.split(".")[0] == "prlib"}
    assert used == allowed | {folder}


@pytest.mark.parametrize("room", ["designs", "fitting"])
def test_choosing_masks_and_fitting_need_no_other_extension(room):
    names = [
        name for path in (PACKAGE / "extensions" / room).glob("*.py") for name in imports(path)
    ]
    assert {name.split(".")[2] for name in names if name.startswith("prlib.extensions")} == {room}


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def test_no_private_name_crosses_a_module():
    of_libraries = {"_asdict", "_repr_mimebundle_"}  # public, despite the underscore
    crossing = []
    for path, tree in TREES.items():
        attributes = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
        used = {node.attr for node in attributes} | {n.split(".")[-1] for n in imports(path)}
        crossing += [(path.name, name) for name in used - own - of_libraries if is_private(name)]
    assert crossing == []


@pytest.mark.parametrize("folder", ["paper", "extensions", *(f"extensions/{r}" for r in ROOMS)])
def test_the_map_of_a_folder_lists_each_of_its_files(folder):
    text = ast.get_docstring(TREES[PACKAGE / folder / "__init__.py"])
    listed = set(re.findall(r"^(\w+\.py) ", text, re.M))
    assert listed == {path.name for path in (PACKAGE / folder).glob("[a-z]*.py")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_is_documented_in_full(name):
    text, parameters = (
        inspect.getdoc(FUNCTIONS[name]),
        inspect.signature(FUNCTIONS[name]).parameters,
    )
    assert "\nReturns\n---" in text and "\nExamples\n--------\n>>> " in text
    assert re.search(r"Lemma|Theorem|Algorithm|Definition|Equation|Section|paper", text)
    section = text.partition("\nParameters\n---")[2].partition("\nReturns\n")[0]
    headings = " ".join(re.findall(r"^\S[^:\n]*", section, re.M))
    assert set(re.findall(r"\w+", headings)) == set(parameters)


def test_the_types_that_public_functions_return_are_public():
    def classes(hint):
        yield from [hint] * (inspect.isclass(hint) and hint.__module__.startswith("prlib"))
        for part in typing.get_args(hint):
            yield from classes(part)
        if dataclasses.is_dataclass(hint):
            for part in typing.get_type_hints(hint).values():
                yield from classes(part)

    returned = set()
    for function in FUNCTIONS.values():
        hint = inspect.signature(function).return_annotation
        returned |= set(classes(function.__globals__.get(hint) if isinstance(hint, str) else hint))
    assert prlib.Cut in returned
    assert [each for each in returned if PUBLIC.get(each.__name__) is not each] == []
