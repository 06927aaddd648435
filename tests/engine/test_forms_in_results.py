"""Checks for each item, what is not checked, whole numbers and former names, as a result shows them."""

import csv
import io
import json

import numpy as np
import pytest

from support import errors, rules, value
from voorschrift.library import library

CASES = """
record Case
  name: text
    optional
  M [kNm]
    formerly M_x
  M_Rd [kNm]
    default 100
input cases: list of Case
  default []
input limit [kNm]
  default inf
input l [m]
  optional
check bending for case in cases: case.M <= case.M_Rd
  when case.M < limit
check length when given(l): l <= 10 [m]
  label "Length of the pile"
unchecked fatigue "Fatigue" nl "Vermoeiing"
  when count(cases) > 1
"""


def cases(*moments):
    return [moment if isinstance(moment, dict) else {"M": moment} for moment in moments]


def test_the_worst_item_governs_in_each_design():
    designs = [
        {"cases": cases(20, 90, 90)},
        {"cases": []},
        {"cases": cases({"name": "wind", "M": 120}, 110)},
        {"cases": cases(500, 10, 30), "limit": 400},
        {"cases": cases(150, {"M": 1, "M_Rd": 0})},
        {"cases": cases(50, {"M": -1, "M_Rd": 0})},
    ]
    found = [result.checks["bending"] for result in rules(CASES).check(designs)]
    assert [(each.verdict, each.item, each.unity) for each in found] == [
        ("pass", 2, pytest.approx(0.9)),
        ("not_applicable", None, None),
        ("fail", "wind", pytest.approx(1.2)),
        ("pass", 3, pytest.approx(0.3)),
        ("fail", 2, None),
        ("pass", 1, pytest.approx(0.5)),
    ]


def test_a_fault_in_any_item_is_an_error_and_no_item_is_no_pass():
    ruleset = rules("input xs: list of number\ncheck c for x in xs: 1 / x <= 1")
    assert [x.verdict for x in ruleset.check([{"xs": [2, 0]}, {"xs": []}, {}])] == [
        "error",
        "out_of_scope",
        "error",
    ]


def test_several_loops_and_a_joined_condition():
    text = """
        input on: boolean
        fn all(a) = a
        check c for a in [1, 2] for b at n in [3, 5, 4] when on: a <= 4 and a * b <= 8
    """
    skipped, made = rules(text).check({"on": np.array([False, True])})
    assert skipped.checks["c"].verdict == "not_applicable"
    assert (made.verdict, made.checks["c"].item, made.unity) == ("fail", "2, 2", pytest.approx(1.25))


@pytest.mark.parametrize(
    ("when", "is_listed"),
    [
        ("given(a)", True),
        ("given(a) and a > 0", True),
        ("has_a or k > 5", True),
        ("if k > 0 then given(a) else false", True),
        ("given(a) and k > 5", False),
        ("not given(k)", False),
        ("k > 5", False),
    ],
)
def test_a_check_that_is_skipped_for_want_of_an_input_is_listed(when, is_listed):
    text = f"input a\n  optional\ninput k\nlet has_a = given(a)\ncheck b: k < 2\ncheck c when {when}: k < 0"
    (result,) = rules(text).check({"k": 1})
    assert (result.verdict, result.checks["c"].verdict) == ("pass", "not_applicable")
    assert [each.name for each in result.unchecked] == (["c"] if is_listed else [])


def test_items_that_are_skipped_for_want_of_a_field_are_listed():
    text = "record R\n  a\n    optional\ninput rs: list of R\n"
    text += "check c for r in rs if given(r.a) and r.a > 0: r.a <= 1"
    results = rules(text).check([{"rs": [{"a": 0.5}, {}]}, {"rs": [{"a": 0.5}, {"a": -1}]}])
    assert [(result.verdict, len(result.unchecked)) for result in results] == [("pass", 1), ("pass", 0)]


def test_what_is_unchecked_is_told_once_and_also_in_doubt():
    text = 'input a\n  optional\ncheck c when given(a): a < 1\nunchecked c "Own text"\n  when a > 5'
    results = rules(text).check([{}, {"a": 0}])
    assert [[each.text for each in result.unchecked] for result in results] == [["Own text"], []]


def test_every_format_has_the_standing_the_item_and_the_list(cli, write):
    write("a.vrs", "ruleset a@1\n  standing proposal" + CASES)
    write("b.vrs", "ruleset b@1\n  standing law" + CASES)
    write("d.json", json.dumps({"cases": cases(10, {"name": "wind", "M": 80})}))
    data = json.loads(cli("check", "a.vrs", "d.json", "--format", "json").out)
    (result,) = data["results"]
    assert (data["standing"], result["checks"]["bending"]["item"]) == ("proposal", "wind")
    assert result["unchecked"] == [
        {"name": "fatigue", "text": "Fatigue"},
        {"name": "length", "text": "Length of the pile"},
    ]
    (row,) = csv.DictReader(io.StringIO(cli("check", "a.vrs", "d.json", "--format", "csv").out))
    assert (row["standing"], row["bending.item"]) == ("proposal", "wind")
    assert row["unchecked"] == "Fatigue | Length of the pile"
    for arguments in (["a.vrs"], ["a.vrs,b.vrs"], ["a.vrs", "--sweep", "limit=100,200"]):
        text = cli("check", *arguments, "d.json", "--explain", "bending").out
        for part in ("a@1 [proposal, no law]", "Not checked", "Fatigue", "for wind", "= 80 kNm <= 100 kNm"):
            assert part in text


def test_the_list_leaves_parts_to_all_but_not_in_json(cli):
    editions = library().editions()
    parts = {str(edition) for edition in editions if edition.standing == "part"}
    assert parts
    assert all(edition.standing for edition in editions)
    assert parts.isdisjoint(cli("list").out.split())
    assert parts <= set(cli("list", "--all").out.split())
    entries = json.loads(cli("list", "--format", "json").out)["rulesets"]
    assert [entry["ruleset"] for entry in entries] == [*map(str, editions)]
    assert all(entry["subject"] for entry in entries)


@pytest.mark.parametrize(
    "text",
    [
        "input a: integer\nlet x = a",
        "input a\nlet x: integer = a",
        "input a\nlet x: list of integer = [a]\nlet y = sum(x)",
        "input a\nfn f(n: integer) = n\nlet x = f(a)",
        "input a\ninput n: integer\nlet x = n with (n = a)",
        "input a\nrecord R\n  n: integer\nlet r: R = {n = a}\nlet x = r.n",
    ],
)
def test_an_integer_takes_no_fraction(text):
    whole, broken = rules(text).eval("x", [{"a": 0.1 * 3 * 10}, {"a": 2.5}])
    assert whole.values["x"].value in (3, [3])
    assert "whole number, not 2.5" in errors(broken)[0]


def test_arithmetic_on_an_integer_is_not_held_to_be_whole():
    assert value("input n: integer\nlet x = n + 0.5", n=1) == 1.5


def test_a_design_may_use_a_former_name(write):
    new = rules("input M_Rd [kNm]\n  formerly M_u\n  default 1\nlet x = M_Rd\n  formerly y")
    table = write("d.csv", "id,m_u [Nm],M_Rd\na,2000,\nb,,3\nc,2000,3\n")
    first, second, both = new.eval("y", table)
    assert [first.values["y"].value, second.values["y"].value] == [2, 3]
    assert "given twice" in errors(both)[0]
    assert new.eval("x", {"M_Rd": 5}, set={"M_u": 7})[0].values["x"].value == 7
    assert new.eval("x", {"M_u": 5}, sweep={"M_Rd": [7]})[0].values["x"].value == 7
    old = rules("input M_u [kNm]\n  default 1\nlet x = M_u")
    assert old.eval("x", {"M_Rd": 5}, beside=[new])[0].values["x"].value == 5
    assert rules(CASES).check({"cases": [{"M_x": 120}]})[0].verdict == "fail"


def test_the_signs_in_a_quoted_member_count():
    ruleset = rules('choice Size = "1.5" | "B+"\ninput size: Size\nlet x = size')
    results = ruleset.eval("x", [{"size": each} for each in (1.5, "b +", "15", "B")])
    assert [result.verdict for result in results] == ["pass", "pass", "error", "error"]


def test_an_unknown_text_key_gets_a_suggestion():
    text = 'input s: text\ntable t(s: text)\n  | s | W |\n  | "AZ 18-700" | 1 |\nlet x = t(s).W'
    assert errors(rules(text).eval("x", {"s": "AZ 18-70"})[0])[0].endswith("did you mean `AZ 18-700`?")
