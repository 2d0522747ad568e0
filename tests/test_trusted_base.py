"""The trusted core stays plain. import-linter holds the layers."""

import ast
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import capcover

PACKAGE = Path(capcover.__file__).parent
CORE = sorted([*PACKAGE.glob("rigorous/*.py"), *PACKAGE.glob("theorems/*.py")])


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    """Every imported name, in full, wherever in the file it stands."""
    package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("path", CORE, ids=lambda path: path.stem)
def test_the_core_has_no_io_no_assert_and_no_unverified_library(path):
    plain = {"collections", "contextlib", "dataclasses", "decimal", "functools", "itertools"}
    plain |= {"math", "re", "sys", "threading", "typing", "capcover", "flint", "numpy"}
    assert {name[0] for name in imports(path)} <= plain
    for node in nodes(path):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Name) and node.id in ("open", "print", "input"))
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in ("np", "math"):
            assert node.attr not in ("sin", "cos", "arccos", "arcsin", "exp", "log", "linalg")


def test_the_quick_check_imports_only_the_standard_library():
    assert {
        name[0] for name in imports(PACKAGE / "certificates/quick.py")
    } <= sys.stdlib_module_names
