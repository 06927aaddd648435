"""The unity of a joined check, and what a `require` and a `solve` refuse."""

import pytest

import voorschrift
from support import errors, rules, value
from voorschrift_dsl import limits

PARTS = """
input a
input b
let fine = a <= 1 and b <= 1
fn low(x): boolean = x <= 1
"""
DESIGNS = [{"a": 0.5, "b": 0.9}, {"a": 2, "b": 0.9}, {"a": 2, "b": 5}]
GREATEST, LEAST = [0.9, 2, 5], [0.5, 0.9, 2]


@pytest.mark.parametrize(
    ("condition", "unities"),
    [
        ("a <= 1 and 1 >= b", GREATEST),
        ("not (a > 1 or b > 1)", GREATEST),
        ("all([x <= 1 for x in [a, b]])", GREATEST),
        ("all([a <= 1, b <= 1])", GREATEST),
        ("not any([x > 1 for x in [a, b]])", GREATEST),
        ("fine", GREATEST),
        ("low(a) and low(b)", GREATEST),
        ("(a <= top and b <= top) where (top = 1)", GREATEST),
        ("fine with (b = 0)", [0.5, 2, 2]),
        ("a <= 1 or b <= 1", LEAST),
        ("any([x <= 1 for x in [a, b]])", LEAST),
        ("not (a > 1 and b > 1)", LEAST),
        ("0.4 <= a <= 4", [0.8, 0.5, 0.5]),
        ("if a < 1 then b <= 1 else b <= 2", [0.9, 0.45, 2.5]),
        ("a != 2 and b <= 1", [0.9, None, 5]),
        ("a == 2 or b <= 0.5", [1.8, None, None]),
        ("-a >= -1 and b <= 1", [0.9, None, 5]),
        ("a <= 1 and 1 / (2 - a) <= 1", [1 / 1.5, 2, 2]),
        ("a <= 1 and b <= 1\n  when b < 1", [0.9, 2, None]),
        ("all([x <= 1 for x in [a, b] if x > 1])", [None, 2, 5]),
    ],
)
def test_a_joined_check_has_the_unity_of_the_part_that_decides(condition, unities):
    ruleset = rules(f"{PARTS}check c: {condition}")
    for results in (ruleset.check(DESIGNS), [ruleset.check(design)[0] for design in DESIGNS]):
        checks = [result.checks["c"] for result in results]
        assert [check.unity for check in checks] == pytest.approx(unities)
        assert all((x.unity <= 1) == (x.verdict == "pass") for x in checks if x.unity is not None)


def test_a_joined_check_governs_and_can_be_read():
    text = f"{PARTS}check both: fine\ncheck other: a <= 1\nlet u = unity(both)"
    result = rules(text).check(DESIGNS[0])[0]
    assert (result.governing, result.unity, result.values["u"].value) == ("both", 0.9, 0.9)


def test_a_guard_against_a_long_list_still_guards():
    result = rules("input n\ncheck c: n <= 10 and sum(sequence(1, n)) <= 99").check({"n": 1e12})[0]
    assert (result.verdict, result.unity) == ("fail", 1e11)


REQUIREMENTS = """
choice Kind = thin | thick
input kind: Kind
input d
input h
input gap
  optional
table most(k: Kind)
  | k     | d_max |
  | thin  | 10    |
  | thick | -     |
require listed: d <= most(kind).d_max
require inside: d <= h
require wide: gap <= d and 2 <= d
check positive: d > 0
"""


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"kind": "thick"}, "has no `d_max`"), ({"h": None}, "`h` is missing"), ({"d": 1}, "must meet gap")],
)
def test_only_an_optional_input_lifts_a_requirement(change, cause):
    design = {"kind": "thin", "d": 5, "h": 6}
    sound, unsound = rules(REQUIREMENTS).check([design, design | change])
    assert (sound.verdict, unsound.verdict) == ("pass", "error")
    assert cause in errors(unsound)[0]


@pytest.mark.parametrize("within", ["", "within 0.1"])
@pytest.mark.parametrize("after", ["v + 0.8", "1e6"])
@pytest.mark.parametrize("level", ["5.4", "5.4 + 0 * reliability(X > v, method = form).beta"])
def test_a_jump_is_no_root(within, after, level):
    equation = f"(if v < 5.1 then v else {after}) == {level}"
    result = rules(f"random X ~ normal(5, 3)\nlet x = solve v in 0 .. 10 {within}: {equation}").eval("x")[0]
    assert "jump past each other" in errors(result)[0]


def test_a_steep_root_is_one_at_any_precision():
    assert value("let x = solve v in 0 .. 9 within 1: atan(1e4 * (v - 2.2)) == 1") == pytest.approx(
        2.20015574
    )


def test_the_root_finder_counts_towards_the_limit_on_work(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 100_000_000)
    formula = "1"
    for name in "pqrs":
        formula = f"(solve {name} in 0 .. 9: {name}^3 + {name} == 1 + {formula})"
    with pytest.raises(voorschrift.VoorschriftError, match="limit on work"):
        rules(f"let x = {formula}").eval("x")
