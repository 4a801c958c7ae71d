"""Imports run one way through the layers."""

import ast
from pathlib import Path

import pytest

import rumodel

PACKAGE = Path(rumodel.__file__).parent
# From the bottom up. A top-level module that is not named here is shared, and lies below them all.
LAYERS = [
    "formula",
    "inputs",
    "model",
    "analysis",
    "options",
    "workbook",
    "api",
    "auditing",
    "studies",
    "cli",
    "__main__",
]
MODULES = sorted(
    path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py"
)


def level(name):
    return LAYERS.index(name) if name in LAYERS else -1


def imports(node):
    """The rumodel modules that code imports. A result may reach up only to write its own workbook."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    is_exempt = getattr(node, "name", "") in ("to_excel", "to_book") or (
        isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    )
    for child in ast.iter_child_nodes(node):
        yield from (
            name for name in imports(child) if not (is_exempt and name.startswith("rumodel.workbook"))
        )


def upward(source, layer):
    used = [name for name in imports(ast.parse(source)) if name.startswith("rumodel.")]
    return [name for name in used if level(name.split(".")[1]) > level(layer)]


def test_no_module_imports_from_a_layer_above():
    found = {
        str(module): names
        for module in MODULES
        if (
            names := upward(
                (PACKAGE / module).read_text(encoding="utf-8"), module.parts[0].removesuffix(".py")
            )
        )
    }
    assert found == {}


@pytest.mark.parametrize("source", ["import rumodel.cli.app", "def f():\n    from rumodel import workbook"])
def test_an_upward_import_would_be_seen(source):
    assert upward(source, "model")


def test_every_package_has_its_place():
    assert {module.parts[0] for module in MODULES if len(module.parts) > 1} <= set(LAYERS)
