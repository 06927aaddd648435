"""Nesting up to the stated limits works, and leaves the recursion limit of the host as it was."""

import sys

import pytest

import voorschrift
from support import rules
from voorschrift_dsl import limits

DEEP, LONG = limits.EXPRESSION_DEPTH - 5, limits.RULE_DEPTH // 2 - 10


def chain(first, step, count):
    return "\n".join([first, *(step.format(n=n + 1, m=n) for n in range(count))])


TEXTS = {
    "sum": "let x = a" + " + 0" * DEEP,
    "calls": "let x = " + "max(0, " * DEEP + "a" + ")" * DEEP,
    "branches": "let x = " + "if a < 0 then 0 else " * DEEP + "a",
    "conditions": "let x = if a > 0" + " and a > 0" * (DEEP - 5) + " then a else 0",
    "rules": chain("let x0 = a", "let x{n} = abs(x{m})", LONG) + f"\nlet x = x{LONG}",
}


@pytest.mark.parametrize("kind", TEXTS)
def test_the_deepest_rule_works_and_the_host_keeps_its_limit(kind):
    before = sys.getrecursionlimit()
    deep = rules(f"input a\n{TEXTS[kind]}\ncheck c: x <= 4")
    result = deep.check({"a": 2})[0]
    assert (result.verdict, result.unity) == ("pass", 0.5)
    assert deep.digest.startswith("sha256:")
    assert not voorschrift.compare(deep, deep).diff.changes
    assert sys.getrecursionlimit() == before < 10_000


def test_the_commands_take_the_deepest_formula(cli, write):
    path = write("deep.vrs", f"ruleset deep@1\ninput a\n{TEXTS['calls']}\ncheck c: x <= 4\n")
    for command in (["fmt"], ["show", "--format", "html"], ["check", "--set", "a=2"]):
        assert cli(command[0], str(path), *command[1:]).status == 0, command


def test_a_change_deep_in_a_formula_changes_the_digest():
    old, new = (rules("input a\n" + TEXTS["calls"].replace(" a)", f" {last})")) for last in ("a", "-a"))
    assert old.digest != new.digest
