"""Imports run one way, as docs/architecture.md says."""

import ast

import pytest

from support import ROOT

PACKAGE = ROOT / "interpreter" / "voorschrift"
LAYERS = [
    {"version", "probability", "models"},
    {"columns"},
    {"engine", "readers", "library"},
    {"sweeps"},
    {"ruleset"},
    {"revision"},
    {"reports"},
    {"lsp"},
    {"cli"},
    {"__init__", "__main__"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize(
    "part", sorted(path.stem for path in PACKAGE.iterdir() if path.stem in HEIGHT or path.suffix == ".py")
)
def test_a_part_imports_only_from_below(part):
    files = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    names = [name for path in files for name in imported(path)]
    others = {name[1] for name in names if name[0] == "voorschrift"} - {part}
    assert {other for other in others if HEIGHT[other] >= HEIGHT[part]} == set()
    assert HEIGHT[part] > 0 or all(name[0] != "voorschrift_dsl" for name in names)


def test_the_language_stands_alone():
    names = {name[0] for path in (ROOT / "dsl" / "voorschrift_dsl").rglob("*.py") for name in imported(path)}
    assert names.isdisjoint({"voorschrift", "numpy"})
