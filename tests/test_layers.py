"""Imports run one way, as docs/architecture.md says, and the core knows no model."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from support import ROOT, RULESETS

PACKAGES = {"voorschrift": ROOT / "interpreter/voorschrift", "voorschrift_dsl": ROOT / "dsl/voorschrift_dsl"}
LAYERS = {
    "voorschrift_dsl": "limits < stack text < models < tree < parsing < checker"
    " < loading formatter < meaning",
    "voorschrift": "version probability stretches < columns < plugins < engine readers library"
    " < sweeps sizing < ruleset < revision < reports < extension < models lsp workbench < cli < __main__",
}
MODULES = {
    (package, *path.relative_to(folder).with_suffix("").parts): path
    for package, folder in PACKAGES.items()
    for path in folder.rglob("*.py")
}
TREES = {name: ast.parse(path.read_text("utf-8")) for name, path in MODULES.items()}


def imported(node):
    """What only a type checker reads is no import."""
    if isinstance(node, ast.ImportFrom):
        yield from ((*node.module.split("."), alias.name) for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (tuple(alias.name.split(".")) for alias in node.names)
    elif not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported(child)


def module_of(name):
    return next(
        (x for x in (name, (*name, "__init__"), name[:-1], (*name[:-1], "__init__")) if x in TREES), None
    )


IMPORTS = {name: set(imported(tree)) for name, tree in TREES.items()}


@pytest.mark.parametrize("package", PACKAGES)
def test_a_part_imports_only_from_below(package):
    height = {part: at for at, layer in enumerate(LAYERS[package].split("<")) for part in layer.split()}
    upwards = [
        (name, other)
        for name, others in IMPORTS.items()
        for other in others
        if name[0] == other[0] == package and name[1] not in ("__init__", other[1])
        if height[other[1]] >= height[name[1]]
    ]
    assert upwards == []


def test_no_import_runs_in_a_circle():
    graph = {name: {module_of(other) for other in others} - {None, name} for name, others in IMPORTS.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def used_by(*part):
    return {other for name, others in IMPORTS.items() if name[: len(part)] == part for other in others}


def test_the_language_and_probability_stand_alone():
    assert {name[0] for name in used_by("voorschrift_dsl")}.isdisjoint({"voorschrift", "numpy"})
    borrowed = {name[:3] for name in used_by("voorschrift", "probability") if name[0] == "voorschrift_dsl"}
    assert borrowed <= {("voorschrift_dsl", "text", "phrases")}  # which needs only the standard library


def test_a_model_imports_only_the_extension_api():
    ours = {name[:2] for name in used_by("voorschrift", "models") if name[0] in PACKAGES}
    assert ours == {("voorschrift", "models"), ("voorschrift", "extension")}


def test_the_core_names_no_model():
    models = PACKAGES["voorschrift"] / "models"
    words = re.compile(
        r"\b(walls?|dunes?|duros\w*|damwand\w*|duin\w*|jarkus|FrequencyLine|frequency_line)\b", re.I
    )
    files = [x for folder in PACKAGES.values() for x in folder.rglob("*.*") if models not in x.parents]
    texts = {x.name: x.read_text("utf-8") for x in files if x.suffix in (".py", ".html", ".toml", ".lark")}
    assert {name: found[0] for name, text in texts.items() if (found := words.search(text))} == {}


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for name, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(".".join(name))
    assert {name: places for name, places in homes.items() if len(places) > 1} == {}


def test_there_are_at_most_a_dozen_subjects():
    subjects = [folder for folder in RULESETS.iterdir() if folder.is_dir()]
    assert len(subjects) <= 12
    assert [folder.name for folder in subjects if not (folder / "subject.toml").is_file()] == []
