"""Parse trees in the cache spare the parser, and never change what a file means."""

import pytest

import voorschrift
from voorschrift_dsl.parsing import kept_trees, parser

RULES = "ruleset long@1\n" + "".join(f"let value_{n} = {n} * (1 + 2) / 3 + 0\n" for n in range(120))


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(kept_trees, "user_cache_path", lambda _: tmp_path / "cache")
    (tmp_path / "long.vrs").write_text(RULES, "utf-8")
    voorschrift.load(tmp_path / "long.vrs")
    return tmp_path / "long.vrs"


def value_7(path):
    return voorschrift.load(path).check([{}])[0].values["value_7"].value


def test_only_what_changed_is_parsed_again(path, monkeypatch):
    parsed, parse = [], parser._parse_tree
    monkeypatch.setattr(parser, "_parse_tree", lambda text: parsed.append(text) or parse(text))
    path.write_text(RULES.replace("= 7 *", "= 8 *"), "utf-8")
    assert value_7(path) == 8
    assert [text for text in parsed if text.startswith("let")] == ["let value_7 = 8 * (1 + 2) / 3 + 0\n"]


@pytest.mark.parametrize("damage", [lambda x: x[:-9], lambda x: x.replace(b"\x017", b"\x019"), lambda x: b""])
def test_a_damaged_cache_is_passed_over(path, damage):
    (kept,) = (path.parent / "cache" / "trees").iterdir()
    kept.write_bytes(damage(kept.read_bytes()))
    assert value_7(path) == 7


def test_a_cache_that_cannot_be_written_is_no_fault(path, monkeypatch):
    monkeypatch.setattr(kept_trees, "user_cache_path", lambda _: path)
    assert value_7(path) == 7
