"""Imports run one way through the rooms, and never in a circle. Those inside functions count too."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import rumodel

PACKAGE = Path(rumodel.__file__).parent
# From the ground up. Rooms on one floor do not import each other.
FLOORS = [
    {"core"},
    {"formula", "readers"},
    {"sheets", "documents"},
    {"market"},
    {"project"},
    {"model"},
    {"appraisal"},
    {"auditing"},
    {"studies"},
    {"options", "pipeline"},
    {"validation"},
    {"cli"},
    {"__init__", "__main__"},
]
FLOOR_OF = {room: floor for floor, rooms in enumerate(FLOORS) for room in rooms}
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    ): path.read_text(encoding="utf-8")
    for path in PACKAGE.rglob("*.py")
}


def room(module):
    return [*module.split("."), "__init__"][1]


def imported(source):
    """The rumodel modules that a source imports, anywhere in it."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape this test"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in SOURCES else node.module for name in names}
    return {name for name in found if name.split(".")[0] == "rumodel"}


def upward(module, source):
    here = room(module)
    return [
        name for name in imported(source) if room(name) != here and FLOOR_OF[room(name)] >= FLOOR_OF[here]
    ]


def circle(sources):
    try:
        TopologicalSorter({module: imported(source) for module, source in sources.items()}).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_module_imports_from_a_room_above():
    assert {module: names for module, source in SOURCES.items() if (names := upward(module, source))} == {}


def test_no_imports_run_in_a_circle():
    assert circle(SOURCES) is None


@pytest.mark.parametrize("source", ["import rumodel.cli.app", "def f():\n    from rumodel import studies"])
def test_an_upward_import_would_be_seen(source):
    assert upward("rumodel.model.debt", source)


@pytest.mark.parametrize("guard", ["def f():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_would_be_seen(guard):
    assert circle({"rumodel.a": "import rumodel.b", "rumodel.b": f"{guard}\n    import rumodel.a"})


def test_the_top_level_holds_only_the_public_face():
    assert {path.name for path in PACKAGE.glob("*.py")} == {"__init__.py", "__main__.py"}
    assert {room(module) for module in SOURCES} == set(FLOOR_OF)


def test_no_room_is_named_like_a_public_function():
    assert set(FLOOR_OF) & set(rumodel.__all__) == {"options", "pipeline"}
