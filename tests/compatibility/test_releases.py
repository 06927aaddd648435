"""Programs written against a release keep working, and files stored with it open whole."""

import json
import tarfile
from dataclasses import dataclass
from pathlib import Path

import pytest

import voorschrift
from compatibility import interface
from voorschrift.columns.flags import notices_at


@dataclass
class Release:
    folder: Path
    facts: dict


@pytest.fixture(scope="module", params=sorted(Path(__file__).parent.glob("*.tar.xz")), ids=lambda x: x.name)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(request.param) as archive:
        archive.extractall(folder, filter="data")
    return Release(folder, json.loads((folder / "facts.json").read_text("utf-8")))


def test_commands_keep_their_flags(release):
    today = interface.flags()
    lost = [
        (x, flag) for x, flags in release.facts["flags"].items() for flag in flags if flag not in today[x]
    ]
    assert lost == []


def test_python_calls_still_fit(release):
    today = interface.python_names()
    for name, then in release.facts["python"].items():
        now = today[name]
        in_order = [parameter for parameter, positional, _ in then if positional]
        assert [parameter for parameter, *_ in now][: len(in_order)] == in_order, name
        assert {x[0] for x in then} <= {x[0] for x in now}, name
        assert {x[0] for x in now if x[2]} <= {x[0] for x in then if x[2]}, name


def test_the_programs_of_its_manual_run(release, monkeypatch):
    monkeypatch.chdir(release.folder)
    assert release.facts["programs"]
    for program in release.facts["programs"]:
        exec(program, {})


def test_json_keeps_its_keys(release, cli, monkeypatch):
    monkeypatch.chdir(release.folder)
    for command, keys in release.facts["json"]:
        today = interface.key_paths(json.loads(cli(*command, "--format", "json").out))
        assert set(keys) - today == set(), command


def test_rulesets_keep_their_names(release):
    lost = []
    for ruleset, then in release.facts["rulesets"].items():
        now = interface.ruleset_names(ruleset)
        lost += [(ruleset, *x) for x in then["declared"].items() - now["declared"].items()]
        lost += [(ruleset, "design", key) for key in then["inputs"] if key not in now["inputs"]]
    assert sorted(lost) == []


def test_its_design_files_open_whole(release):
    for ruleset, path in release.facts["designs"].items():
        designs = voorschrift.load(ruleset).read(release.folder / path)
        assert [notice.text for notice in notices_at(designs.flags, 0)] == [], ruleset


def test_its_rulesets_load(release):
    for name in release.facts["rulesets"]:
        stored = voorschrift.load(name, rulesets=[release.folder / "rulesets"])
        assert stored.program.root.source.path.is_relative_to(release.folder)


@pytest.mark.parametrize(
    "name", ["kunstwerken@2017", "duinen@2006", "damwanden@2017", "dwarskracht@2019", "bewezen_sterkte@2019"]
)
def test_its_rulesets_still_meet_their_own_examples(release, cli, name):
    """One for each model, one of plain formulas and one with analyses."""
    tested = cli("test", name, "--rulesets", release.folder / "rulesets")
    assert tested.status == 0, tested.out + tested.err
