"""Imports point one way. docs/contributing.md gives the order."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import jkunit

PACKAGE = Path(jkunit.__file__).parent
MODELS = {"ar", "unitroot", "breaks", "panel"}
NUMERICS = {"bootstrap", "tsa", "_cext"}
LOWEST = {"base", "_cext"}
# What each folder may import, besides itself.
ALLOWED = {
    "screening": {*MODELS, "core", "data", "output", "bootstrap", "base"},
    **{model: {"core", "data", "output", "base", *NUMERICS} for model in MODELS},
    "core": {"data", "output", "base", *NUMERICS},
    "data": {"base"},
    "output": {"base"},
    "bootstrap": {"tsa", *LOWEST},
    "tsa": LOWEST,
    "base": set(),
    "_cext": set(),
    "datasets": set(),
}
FILES = sorted(set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"})


def imported(source, package):
    """Yield each name that the source takes from jkunit, split at its dots."""
    for node in ast.walk(ast.parse(source)):
        prefix = ""
        if isinstance(node, ast.ImportFrom):
            prefix = resolve_name("." * node.level + (node.module or ""), package) + "."
        if isinstance(node, ast.Import | ast.ImportFrom):
            paths = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (path[1:] for path in paths if path[0] == "jkunit")


def forbidden(source, folders):
    """List the imports that point up, or across to another model."""
    top, found = folders[0], []
    for path in imported(source, ".".join(["jkunit", *folders])):
        sibling = len(path) > 1 and (PACKAGE / top / path[1]).is_dir()
        if path[:1] == [top]:
            if top in MODELS and len(folders) > 1 and sibling and path[1] != folders[1]:
                found.append(path)
        elif not path or path[0] not in ALLOWED[top]:
            found.append(path)
    return found


def test_imports_point_down():
    assert len(FILES) > 50
    for file in FILES:
        folders = file.relative_to(PACKAGE).parts[:-1]
        assert forbidden(file.read_text("utf-8"), folders) == [], file


@pytest.mark.parametrize(
    ("source", "folders"),
    [
        ("import jkunit", ["tsa"]),
        ("import jkunit.data.series", ["tsa"]),
        ("from jkunit import JackknifeAR", ["panel"]),
        ("from jkunit import tsa", ["output"]),
        ("from ..ar import model", ["panel"]),
        ("from .. import core", ["data"]),
        ("def f():\n    from jkunit.bootstrap.grid import GridBootstrap", ["tsa"]),
        ("from ..adf.model import ADFJackknife", ["unitroot", "other"]),
    ],
)
def test_each_form_of_import_is_seen(source, folders):
    assert forbidden(source, folders)


def test_reports_and_plots_take_typed_records():
    for file in FILES:
        if file.stem in ("report", "plot"):
            assert "results: Any" not in file.read_text("utf-8"), file
