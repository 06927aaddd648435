"""Moves between rulesets, the reach of a column, and what else can turn a verdict."""

import pytest

import voorschrift
from support import rules
from voorschrift.reports.diff.overview import factor_rows
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.meaning.diff import compare

PARTS = "input f [MPa]\n  range 10 .. 90\nlet mean = f + 8 [MPa]\nlet tensile = 0.10 * mean\n"
WHOLE = PARTS + "input stress [MPa]\ncheck c: stress <= tensile\n"
USER = 'use "part.vrs" as mat\ninput f [MPa]\n  range 10 .. 90\ninput stress [MPa]\n'
SPLIT = USER + "check c: stress <= mat.tensile\n"


def changes(old, new):
    return {(x.kind, x.name): x for x in compare(old.program, new.program).changes}


@pytest.fixture
def versions(write):
    def load(old, new, part=PARTS):
        write("part.vrs", "ruleset part@1\n" + part)
        return [voorschrift.load(write(f"{n}.vrs", f"ruleset r@1\n{x}")) for n, x in enumerate((old, new))]

    return load


def test_a_rule_that_moves_is_followed_both_ways(versions):
    old, new = versions(WHOLE, SPLIT)
    assert set(changes(old, new)) == {("added", "mat"), ("moved", "mat.mean"), ("moved", "mat.tensile")}
    assert set(changes(new, old)) == {("removed", "mat"), ("moved", "mean"), ("moved", "tensile")}


@pytest.mark.parametrize("also", ["", 'use "part.vrs" as mat\n'], ids=["new use", "used before"])
def test_a_factor_that_changes_on_the_way_is_shown_and_is_the_cause(versions, also):
    old, new = versions(also + WHOLE, SPLIT, PARTS.replace("0.10", "0.11"))
    for a, b, name, texts in [
        (old, new, "mat.tensile", ["0.10", "0.11"]),
        (new, old, "tensile", ["0.11", "0.10"]),
    ]:
        ((key, change),) = [x for x in changes(a, b).items() if x[0][0] == "changed"]
        assert key[1] == name
        assert [
            x.text for side in (change.details[0].old, change.details[0].new) for x in side if x.differs
        ] == texts
        (flip,) = voorschrift.compare(a, b, [{"f": 32, "stress": 4.2}]).impact.flips
        assert [(x.name, abs(x.shift)) for x in flip.causes] == [(name, pytest.approx(4.2 / 4 - 4.2 / 4.4))]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (WHOLE, USER + "let tensile = mat.tensile\ncheck c: stress <= tensile"),
        (
            f'use "part.vrs" as mat\n{WHOLE}check d: mat.tensile > 0',
            f"{SPLIT}check d: mat.tensile > 0",
        ),
    ],
    ids=["passed on", "both were read"],
)
def test_a_namesake_that_takes_over_is_held_against_the_rule(versions, old, new):
    found = changes(*versions(old, new, PARTS.replace("0.10", "0.11")))
    assert found["moved", "mat.tensile"].details[0].texts == ("0.10 * mean", "0.11 * mean")


def test_the_overview_has_a_factor_that_only_one_edition_reads(versions):
    part = PARTS + "let gamma = 1.5\nlet idle = 2\n"
    old, new = versions(SPLIT, SPLIT.replace("stress <=", "mat.gamma * stress <="), part)
    assert factor_rows(compare(old.program, new.program), Language("en")) == [["mat.gamma", "-", "1.5", ""]]


def test_a_move_under_a_new_name_and_what_comes_with_it(versions):
    part = PARTS.replace("tensile", "f_t").replace("10 .. 90", "20 .. 90")
    found = changes(*versions(WHOLE, SPLIT.replace("tensile", "f_t"), part))
    assert set(found) == {("added", "mat"), ("added", "mat.f"), ("moved", "mat.mean"), ("moved", "mat.f_t")}


def test_a_check_that_moves_into_a_used_ruleset_is_no_longer_made(versions):
    found = changes(*versions(WHOLE + "check d: f > 0", SPLIT, PARTS + "check d: f > 0"))
    assert ("removed", "d") in found


CATALOGUE = """
input name: text
table sections(name: text)
  | name | W | A  |
  | "a"  | 1 | 10 |
  | "b"  | 2 | 20 |
table other(name: text)
  | name | W |
  | "a"  | 1 |
record Section
  W
  A
fn modulus(x: Section) = x.W
let row = sections(name)
check direct: row.W > 0
check by_function: modulus(row) > 0
check by_key: max(sections, by = W).A > 0
check in_a_loop: sum([x.W for x in sections]) > 0
check area: row.A > 0
check areas: sum([x.A for x in sections]) > count(sections)
check elsewhere: other(name).W > row.A
"""


def test_a_cell_reaches_the_checks_that_read_its_column():
    def reach(old, new):
        return changes(rules(CATALOGUE), rules(CATALOGUE.replace(old, new)))["changed", "sections"].reaches

    assert reach("| 2 | 20", "| 3 | 20") == ["direct", "by_function", "by_key", "in_a_loop"]
    assert reach("| 2 | 20", "| 2 | 30") == ["by_key", "area", "areas", "elsewhere"]
    assert len(reach('"b"  | 2', '"c"  | 2')) == 7


LOADS = 'input G\n  label "Dead"\ninput Q\n  label "Live"\ncheck c: G + 2 * Q <= 10\n'


def test_labels_that_trade_places_turn_a_verdict(cli, write):
    old = write("old.vrs", "ruleset r@1\n" + LOADS)
    new = write(
        "new.vrs", "ruleset r@1\n" + LOADS.replace("Dead", "X").replace("Live", "Dead").replace("X", "Live")
    )
    finished = cli("diff", old, new, "--designs", write("d.csv", "Dead,Live\n6,1\n"))
    assert finished.status == 1
    assert 'A column headed "Dead" was read as `G`, and is now read as `Q`.' in finished.out
    assert "0.80 -> 1.30  G +0.50, Q +0.50" in finished.out


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        (LOADS, LOADS.replace("Dead", "dead"), []),
        (LOADS, LOADS.replace("Dead", "Own"), ["G"]),
        (LOADS + '  label "One"', LOADS + '  label "Other"', []),
        ("input a\n  formerly b\ncheck c: a > 0", "input a\ncheck c: a > 0", ["a"]),
        (
            "input x\nlet a = x\n  result\nlet b = sqrt(x)\n  result",
            "input x\nlet a = x\n  result\nlet b = sqrt(x)",
            ["b"],
        ),
        (
            "input x\nlet b = sqrt(x)\n  result\ncheck c: x > 0",
            "input x\nlet b = sqrt(x)\ncheck c: x > 0",
            [],
        ),
    ],
)
def test_wording_is_a_change_where_it_can_turn_a_verdict(old, new, changed):
    assert list(changes(rules(old), rules(new))) == [("changed", name) for name in changed]


def test_the_hint_to_say_formerly_and_what_it_gives():
    old = "input M\n  range 0 .. 10\nlet k = 1\ncheck c: k * M <= 5"
    new = "input M_d\n  range 0 .. 20\nlet k = 2\ncheck c: k * M_d <= 5"
    ((gone, come),) = compare(rules(old).program, rules(new).program).likely_renames
    assert (gone.name, come.name) == ("M", "M_d")
    told = voorschrift.compare(
        rules(old), rules(new.replace("20\n", "20\n  formerly M\n")), [{"M": 3}, {"M": 15}]
    )
    assert [(x.kind, x.name) for x in told.diff.changes] == [
        ("renamed", "M_d"),
        ("changed", "M_d"),
        ("changed", "k"),
    ]
    assert [(x.old, x.new, x.causes[0].name) for x in told.impact.flips] == [
        ("pass", "fail", "k"),
        ("error", "fail", "M_d"),
    ]
