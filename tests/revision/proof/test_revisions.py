import itertools
import json
import re

import pytest

import voorschrift
from support import rules
from voorschrift.reports.diff.proof import premises, statements
from voorschrift.revision.portfolio import Runner
from voorschrift.revision.proof import calls, vocabulary
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.witnesses import witnesses
from voorschrift_dsl.meaning.diff import compare
from voorschrift_dsl.tree import syntax as s

X = "input x\n  range 0 .. 10\n"
XY = X + "input y\n  range 1 .. 10\n"
CASES = "record Case\n  M\n    range 0 .. 9\ninput cases: list of Case\n" + X
STEEL = """\
input section: text
input M
  range 0 .. 100
table profiles(name: text)
  | name | W  |
  | "a"  | 10 |
  | "b"  | 20 |
check c: M <= profiles(section).W
"""
BANDS = X + "table t(at)\n  | at | k |\n  | <= 4 | 1 |\n  | <= 10 | 2 |\ncheck c: t(x).k <= 1"
ROOT = XY + "let r = solve v in 0 .. 20: v^3 + v == x * y\n"


def inquiry(old, new):
    return witnesses(Runner(compare(old.program, new.program)), Deadline(60))


def between(old, new):
    return inquiry(rules(old), rules(new))


def statuses(old, new):
    return " ".join(conclusion.status for conclusion in between(old, new).conclusions.values())


@pytest.mark.parametrize(
    ("common", "old", "new"),
    [
        (XY, "check c: x <= 2 * y", "check c: x / y <= 2"),
        (XY, "check c: sqrt(x) <= y", "check c: x <= y^2"),
        (XY, "check c: x^(1/3) <= 2", "check c: x <= 8"),
        (
            XY,
            "check c: abs(x - y) <= 2",
            "check a: x - y <= 2\n  when x > y\ncheck b: y - x <= 2\n  when x <= y",
        ),
        (XY, "check c: ln(x * y + y) <= 2", "let a = y * (x + 1)\ncheck c: 2 >= ln(a)"),
        (XY, "check c: clamp(x, 2, 5) <= y", "check c: max(2, min(5, x)) <= y"),
        (X, "check c: floor(x) <= 3", "check c: x < 4"),
        (ROOT, "check c: 2 * r <= y", "check c: r <= y / 2"),
        (CASES, "check c for a in cases: a.M <= x", "check c for a in cases: a.M - x <= 0"),
        (
            CASES,
            "check c: sum([a.M * x for a in cases]) <= 9",
            "check c: sum([x * a.M for a in cases]) / 9 <= 1",
        ),
        ("input n: integer\n", "check c: n <= 2", "check c: n < 3"),
        ("input L [mm]\n", "check c: L <= 1 [m]", "let k = L^2\n  empirical L [m]\ncheck c: k <= 1 or L < 0"),
    ],
)
def test_a_rewrite_is_proved_harmless(common, old, new):
    assert statuses(common + old, common + new) == "never never never"


@pytest.mark.parametrize(
    ("old", "before", "after", "expected"),
    [
        (X + "check c: x <= 3.7", "<=", "<", "found never never"),
        (X + "check c: x <= 3.7", "3.7", "3.7000001", "never found never"),
        (X + "check c: x <= 20", "10", "9", "found never never"),
        (X + "check c: x <= 5", "check", "check d: x >= 0\nscope", "never never found"),
        (X + "check c: x <= 5", "x <= 5", "x^2 / x <= 5", "found never never"),
        (X + "check c: x <= 5", "check", "require r: x != 7\ncheck", "never never found"),
        (X + "  default 4\ncheck c: x <= 5", "default 4", "default 6", "found never never"),
        (X + "  default 4\ncheck c: x <= 5", "default 4", "optional", "found never never"),
        (XY + "check c: x <= 5", "<= 5", "<= 5 + 0 * y", "found never found"),
        (X + "check c: x <= 20", "input x", "input x: integer", "found never never"),
        ("input x\ncheck c: x > 0 or x <= 0", "x > 0 or x <= 0", "exp(x) >= 0", "found never never"),
        (X + "let n: integer = 1\ncheck c: x <= 5", "x <= 5", "(n with (n = x)) <= 5", "found never found"),
        (STEEL, "| 20 |", "| 19.99 |", "found never never"),
        (STEEL, '"b"', '"B"', "found found found"),
        (BANDS, "<= 4", "< 4", "found never never"),
        (ROOT + "check c: r <= 2", "r <= 2", "r <= 1.999", "found never never"),
        (CASES + "check c for a in cases: a.M <= x", "a.M <=", "1.1 * a.M <=", "found never never"),
        ("input x\nlet a = sqrt(x)\n  result", "sqrt(x)", "x", "never found never"),
    ],
)
def test_a_change_gets_a_witness_and_the_other_directions_a_proof(old, before, after, expected):
    versions = [rules(old), rules(old.replace(before, after))]
    found = inquiry(*versions)
    assert " ".join(conclusion.status for conclusion in found.conclusions.values()) == expected
    for witness in filter(None, found.found.values()):
        assert [side.check(witness.design)[0].verdict for side in versions] == [witness.old, witness.new]


def test_a_witness_has_simple_numbers_and_the_row_that_changed():
    witness = between(STEEL, STEEL.replace("| 20 |", "| 16.3 |")).found["stricter"]
    assert witness.design == {"section": "b", "M": 20}


def test_a_bare_number_is_read_otherwise_in_another_unit():
    rule = "\ncheck cover: c <= 50 [mm]"
    witness = between("input c [mm]" + rule, "input c [cm]" + rule).found["stricter"]
    assert 5 < witness.design["c"] <= 50


SPELT = "choice K = AA | CC\ninput t: text\n  default AA\n"


@pytest.mark.parametrize(
    ("old", "before", "after", "design"),
    [
        (SPELT + 'check c: t != "cc"', "| CC", "| DD", {"t": "cc"}),
        (SPELT + 'check c: t != "cc"', "default AA", 'default "AA"', {"t": "cc"}),
        ("choice K = Ab | D\ninput k: K\ncheck c: k == D or k != D", "| D", "| D | AB", {"k": "ab"}),
    ],
)
def test_a_text_that_one_version_takes_for_a_member_is_not_proved_harmless(old, before, after, design):
    versions = [rules(old), rules(old.replace(before, after))]
    assert [side.check(design)[0].verdict == "pass" for side in versions] == [True, False]
    assert inquiry(*versions).conclusions["stricter"].status != "never"


def test_a_further_member_for_a_text_is_never_stricter():
    old = SPELT + "check c: t == AA"
    assert between(old, old.replace("| CC", "| CC | EE")).conclusions["stricter"].status == "never"


@pytest.mark.parametrize(
    ("old", "before", "after"),
    [
        ("input xs: list of [m]\n  range 0 .. 5\ncheck c: count(xs) <= 3", "5", "4"),
        (CASES + "check c for a in cases: a.M <= 20", "0 .. 9", "0 .. 8.9"),
        ("record R\n  a\n  b\n    optional\ninput r: R\ncheck c: r.a <= 1", "\n    optional", ""),
    ],
)
def test_an_item_or_a_field_that_takes_less_gets_a_witness(old, before, after):
    witness = between(old, old.replace(before, after)).found["stricter"]
    assert (witness.old, witness.new) == ("pass", "error")


def test_a_drawn_design_beyond_a_limit_does_not_end_the_search():
    old = "input n: integer\n  range 0 .. 1e12\ncheck c: count(sequence(1, if n < 9 then n else 1e9)) <= 3"
    assert between(old, old.replace("<= 3", "<= 2")).found["stricter"].design == {"n": 3}


def test_an_input_that_became_a_value_is_not_ignored():
    old = X + "input k\n  range 1 .. 2\n  default 1\ncheck c: k * x <= 5"
    witness = between(old, X + "let k = 1\ncheck c: k * x <= 5").found["stricter"]
    assert (witness.old, witness.new) == ("pass", "out_of_scope")


def test_a_renamed_input_is_given_once():
    new = "input z\n  range 0 .. 10\n  formerly x\ncheck c: z <= 4"
    found = between(X + "check c: x <= 5", new)
    assert found.found["stricter"].design == {"x": 5}
    assert found.conclusions["milder"].status == "never"


def test_labels_that_swap_the_columns_of_a_file_are_not_proved_harmless():
    text = 'input G\n  label "{}"\ninput Q\n  label "{}"\ncheck c: G <= 2 * Q'
    assert statuses(text.format("Own", "Live"), text.format("Live", "Own")) == "unknown unknown unknown"


def test_a_changed_equation_is_another_unknown_function():
    old = ROOT + "check c: r <= 2"
    found = between(old, old.replace("v^3 + v", "v * (v^2 + 1)"))
    assert {(x.status, x.reason, x.names) for x in found.conclusions.values()} == {
        ("unknown", "functions", ("solve v",))
    }


def test_a_function_without_a_translation_is_not_skipped(monkeypatch):
    monkeypatch.delitem(calls.TRANSLATORS, "abs")
    assert (
        statuses(X + "check c: abs(x - 2) <= 1", X + "check c: abs(x - 2) / 2 <= 0.5") == "never never never"
    )
    assert statuses(X + "check c: abs(x - 2) <= 1", X + "check c: abs(x - 3) <= 1").startswith("found found")


def test_an_attribute_without_a_translation_stops_the_proof(monkeypatch):
    monkeypatch.setitem(vocabulary._FIELDS, s.Attributes, "range")
    old = X + "check c: x <= 5\n  when x > 1"
    assert statuses(old, old.replace("x <= 5", "x / 5 <= 1")) == "unknown unknown unknown"


def test_the_time_limit_is_told(cli, write):
    paths = [write(f"{at}.vrs", f"ruleset a@1\n{X}check c: x <= {at}") for at in (4, 5)]
    assert "The time limit of 0 s was met." in cli("diff", *paths, "--time-limit", "0").out
    data = json.loads(cli("diff", *paths, "--format", "json").out)
    assert data["proof"] == {"stricter": "never", "milder": "found", "other": "never"}
    assert not data["proof_notes"]["met_time_limit"]


@pytest.mark.parametrize("limit", [3, 10, 30])
def test_a_time_limit_that_is_met_halfway_proves_nothing_false(cli, write, monkeypatch, limit):
    ticks = itertools.count()
    monkeypatch.setattr(Deadline, "_elapsed", lambda _: next(ticks))
    paths = [write(f"{at}.vrs", f"ruleset a@1\n{X}check c: x <= {at}") for at in (4, 5)]
    data = json.loads(cli("diff", *paths, "--format", "json", "--time-limit", limit).out)
    assert data["proof"]["milder"] != "never"
    assert data["proof_notes"]["met_time_limit"] or data["proof"]["milder"] == "found"


def test_a_text_that_becomes_a_member_may_be_spelt_otherwise():
    rule = 'check c: k == "A"'
    found = between(f"input k: text\n{rule}", f"choice K = A | B\ninput k: K\n{rule}")
    assert found.conclusions["milder"].status != "never"  # `a` fails as a text, and passes as a member


@pytest.mark.parametrize(
    "rule", ["input x\n  range 0 .. 1e200\ncheck c: x <= 5", X + "check c: ((x^9)^9)^9 <= 5"]
)
def test_huge_numbers_still_get_a_witness(rule):
    assert statuses(rule, rule.replace("<= 5", "<= 0.5")).startswith("found")


def test_the_edition_of_2012_is_milder_only_by_design_water_levels():
    found = inquiry(voorschrift.load("kunstwerken@2003"), voorschrift.load("kunstwerken@2012"))
    assert re.search(
        "leave out `c`.*: every design that passes the new version passes the old", statements(found)[1]
    )
    assert any("`level_at`" in premise for premise in premises(found))
