"""Bands, grids, `replace rows` and annexes."""

from textwrap import dedent

import pytest

import voorschrift
from support import errors, rules, value
from voorschrift.reports.text.catalogue import ruleset_text
from voorschrift_dsl.formatter import formatted
from voorschrift_dsl.meaning.diff import compare
from voorschrift_dsl.meaning.forms import digest
from voorschrift_dsl.text.source import Source

BASE = r"""ruleset x@1

choice Exposure = X0 | XC1 | XC2 | XC3 | XD1 | XD2

table yield(t [mm])
  | t     | f_y [MPa] | f_u [MPa] |
  | <= 40 | 355       | 490       |
  | <= 80 | 335       | 470       |

table cover(S: integer, e: Exposure) [mm]
  | S \ e | X0 | XC1 | XC2, XC3 | otherwise |
  | 3     | 10 | 10  | 20       | 30        |
  | 4     | 10 | 15  | 25       | 35        |
  | >= 5  | 15 | -   | 30       | 40        |

let a = 1
let b = 2
"""


def banded(*bands, key="t [mm]"):
    rows = "".join(f"  | {band} | {number} |\n" for number, band in enumerate(bands, 1))
    return f"table f({key})\n  | t | n |\n{rows}input {key}\nlet x = f(t).n\n"


def numbers(ruleset, *formulas):
    return [ruleset.eval(name, {})[0].values[name].value for name in formulas]


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        (["<= 40", "<= 80", "> 80"], [1, 1, 2, 2, 3]),
        (["< 40", "< 8 [cm]", "otherwise"], [1, 2, 2, 3, 3]),
        (["> 80", ">= 40", "< 40"], [3, 2, 2, 2, 1]),
        (["3 <= t < 40", "40", "<= 80"], [1, 2, 3, 3, None]),
        (["40 < t <= 80", "otherwise"], [2, 2, 1, 1, 2]),
        (["40, 80", "otherwise"], [2, 1, 2, 1, 2]),
    ],
)
def test_bands(bands, expected):
    results = rules(banded(*bands)).eval("x", [{"t": t} for t in (39.999999, 40, 40.000001, 80, 81)])
    assert [None if errors(x) else x.values["x"].value for x in results] == expected


@pytest.mark.parametrize(("band", "row"), [("<= 0.3", 1), ("< 0.3", 2)])
@pytest.mark.parametrize("key", ["0.1 * 3", "0.7 - 0.4"])
def test_a_key_on_the_end_of_a_band_is_on_it(band, row, key):
    assert value(banded(band, "otherwise", key="t") + f"let y = f({key}).n", "y") == row


def test_outside_the_bands_is_an_error():
    (result,) = rules(banded("<= 40", "<= 80")).eval("x", {"t": 81})
    assert "t = 81 mm lies outside table `f`, which holds for t <= 80 mm" in errors(result)[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (banded("< 40", "> 40"), "no row for t = 40"),
        (banded("<= 40", "50 < t <= 80"), "no row for 40 < t <= 50"),
        (banded("<= 40", ">= 40"), "second row for t = 40"),
        (banded("<= 80", "<= 40"), "second row for t <= 40"),
        (banded(">= 0", ">= 10"), "second row for 10 <= t"),
        (banded("80 < t <= 40"), "no value lies"),
        (banded("1", ">= 2", key="t"), "no row for 1 < t < 2"),
        (banded("1", ">= 3", key="t: integer"), "no row for 1 < t < 3"),
        (banded("u <= 40"), "not of `u`"),
        (banded("== 40"), "no band"),
        (banded("<= 40 [kN]"), "expected a length"),
        (banded("1,5"), "decimal point"),
        (banded('"a"', "otherwise", key="t: text"), "misspelt"),
        (banded("<= 1", key="t: boolean"), "a band needs"),
        ("table f(t linear)\n  | t | n |\n  | <= 1 | 1 |", "interpolated"),
        ("table f(t)\n  | t | n |\n  | 1 | <= 1 |", "only the cell of a key"),
        (banded("<= 30", "> 30", key="t") + "let y = f(20 [deg]).n", "deg"),
        ("table f(a, b) [deg]\n  | a \\ b | 1 |\n  | 1 | 20 |\nlet y = f(1, 1) <= 30", "deg"),
        (BASE.replace("| otherwise |", "| XD1 |"), r"no row for \(S = 3, e = XD2\)"),
        (BASE.replace("XC2, XC3", "XC1, XC3"), "second row for S = 3, e = XC1"),
        (BASE.replace("| 15 | -  ", "| 15 "), "header has 5 cells"),
        (BASE.replace("S \\ e", "S \\ f"), "not a key"),
    ],
)
def test_refused_at_load(text, message):
    with pytest.raises(voorschrift.RulesetError, match=message):
        rules(text.removeprefix("ruleset x@1"))


def test_bands_may_differ_by_another_key():
    table = """
        choice Grade = A | B
        table f(g: Grade, t)
          | g | t     | n |
          | A | <= 40 | 1 |
          | A | <= 80 | 2 |
          | B | <= 16 | 3 |
          | B | <= 80 | 4 |
        let x = [f(g, t).n for g in [A, B] for t in [16, 40, 41]]
    """
    assert value(table) == [1, 1, 2, 3, 4, 4]


def test_a_grid_gives_the_value_itself():
    text = "let x = [cover(3, XC3), cover(4, XD2), cover(9, X0)]\nlet y = given(cover(5, XC1))"
    assert numbers(voorschrift.loads(BASE + text), "x", "y") == [[20, 35, 15], False]


def test_a_grid_is_interpolated_both_ways():
    grid = "table f(a linear, b linear)\n  | a \\ b | 0 | 10 |\n  | 0 | 0 | 4 |\n  | 2 | 8 | 20 |\n"
    assert value(grid + "let x = f(1, 5)") == 8


def test_a_member_may_be_called_otherwise():
    table = "choice C = one | otherwise\ntable f(c: C)\n  | c | n |\n  | otherwise | 2 |\n"
    assert value(table + "  | one | 1 |\nlet x = f(otherwise).n") == 2
    with pytest.raises(voorschrift.RulesetError, match="no row for c = one"):
        rules(table)


def test_the_meaning_is_in_the_cells_and_not_in_how_they_are_written():
    spelt_out = BASE.replace("| otherwise |", "| XD2, XD1 |").replace("| <= 80", "| 4 [cm] < t <= 80")
    meanings = [
        digest(voorschrift.loads(x).program) for x in (BASE, spelt_out, BASE.replace("<= 40", "< 40"))
    ]
    assert meanings[0] == meanings[1] != meanings[2]


def test_format():
    amendment = (
        "ruleset y@1 amends x@2, annex@1\n\nreplace rows f\n  | t            | n |\n  | 40 < t <= 80 | 1 |\n"
    )
    lists = "ruleset y@1\n\nlet x = [1, 2 if a] + [n for v at n in sort(xs, by = -each)]\n"
    for text in (BASE, amendment, lists):
        assert formatted(Source("x", text.replace("  |", " |").replace("\n |", "\n  |"))) == text


@pytest.fixture
def load(tmp_path):
    def write(*texts):
        for number, text in enumerate([BASE, *texts]):
            (path := tmp_path / f"{number}.vrs").write_text(dedent(text))
        return voorschrift.load(path)

    return write


CHANGED = r"""
    ruleset x@2 amends x@1
    replace rows yield
      | t     | f_y [N/mm2] | f_u |
      | <= 16 | 360         | 500 |
      | <= 99 | 315         | 450 |
      | <= 80 | 330         | 470 |
    replace rows cover
      | S \ e | XC3 | XD1 |
      | 4     | 26  | 36  |
    let f = [yield(t * 1 [mm]).f_y for t in [16, 17, 41, 81]]
    let c = [cover(S, e) for S in [3, 4] for e in [XC2, XC3, XD1, XD2]]
"""


def test_replace_rows(load):
    ruleset = load(CHANGED)
    assert numbers(ruleset, "f", "c") == [[360, 355, 330, 315], [20, 20, 30, 30, 25, 26, 36, 35]]
    assert digest(voorschrift.loads(ruleset_text(ruleset.program)).program) == digest(ruleset.program)


@pytest.mark.parametrize(("old", "new"), [("<= 80", "40 < t <= 80"), ("40 < t <= 80", "<= 80")])
def test_a_band_is_replaced_by_one_end_or_by_both(load, old, new):
    second = BASE.replace("x@1", "x@2").replace("<= 80", old)
    third = f"ruleset x@3 amends x@2\nreplace rows yield\n  | t | f_y |\n  | {new} | 1 |\n"
    ruleset = load(second, third + "let f = [yield(t).f_y for t in [40 [mm], 41 [mm]]]")
    assert numbers(ruleset, "f") == [[355, 1]]


def test_the_diff_names_the_cell_that_changes(load):
    new = load("ruleset x@2 amends x@1\nreplace rows yield\n  | t | f_y |\n  | <= 80 | 330 |")
    (change,) = compare(load().program, new.program).changes
    assert [(x.row, x.column, x.old, x.new) for x in change.cells] == [
        ("40 < t <= 80 [mm]", "f_y", "335 [MPa]", "330 [MPa]")
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("yield\n  | t | f_y [kPa] |\n  | <= 80 | 1 |", "this column holds"),
        ("yield\n  | t [cm] | f_y |\n  | <= 8 | 1 |", "this column holds"),
        ("yield\n  | t | fy |\n  | <= 80 | 1 |", "no column `fy`"),
        ("yield\n  | f_y |\n  | 1 |", "lacks the key"),
        ("yield\n  | t | f_y |\n  | <= 90 | 1 |", "also needs `f_u`"),
        ("yield\n  | t | f_y |\n  | <= 80 | 1 |\n  | <= 80 | 2 |", "twice"),
        ("yield\n  | t | f_y | f_u |\n  | > 70 | 1 | 1 |", "second row"),
        ("cover\n  | S \\ e | X0 | otherwise |\n  | 4 | 1 | 2 |", "all the columns"),
        ("cover\n  | S \\ e | X0 |\n  | 2 | 1 |", "no row for"),
        ("cover\n  | S | e |\n  | 4 | X0 |", "not that of the table"),
        ("a\n  | t | n |\n  | 1 | 1 |", "has no rows"),
        ("z\n  | t | n |\n  | 1 | 1 |", "has no `z`"),
    ],
)
def test_rows_that_do_not_fit(load, rows, message):
    with pytest.raises(voorschrift.RulesetError, match=message):
        load(f"ruleset x@2 amends x@1\nreplace rows {rows}")


SECOND, ANNEX, THIRD = (
    "ruleset x@2 amends x@1\n",
    "ruleset nl@1 amends x@1\n",
    "ruleset x@3 amends x@2, nl@1\n",
)
ROWS = "replace rows yield\n  | t | f_y |\n  | <= {} | {} |\n"


@pytest.mark.parametrize(
    "second", [SECOND + "replace let a = 10", BASE.replace("x@1", "x@2").replace("a = 1", "a = 10")]
)
def test_an_annex_is_laid_over_a_later_edition(load, second):
    annex = ANNEX + '  assumes "Dutch soil"\nreplace let b = 20\nlet c = a + b\n' + ROWS.format(80, 1)
    ruleset = load(second, annex, THIRD + "let f = yield(50 [mm]).f_y")
    assert numbers(ruleset, "c", "f") == [30, 1]
    assert "Dutch soil" in (shown := ruleset_text(ruleset.program))
    assert digest(voorschrift.loads(shown).program) == digest(ruleset.program)


@pytest.mark.parametrize(
    ("second", "annex", "message", "settled"),
    [
        ("replace let a = 2", "replace let a = 3", "changes `a`, which x@2 has itself", "replace let a = 4"),
        ("remove let a", "replace let a = 3", "changes `a`, which x@2 lacks", "remove let a"),
        ("remove let a", "remove let a", "removes `a`, which x@2 lacks", "remove let a"),
        ("replace let a = 2", "remove let a", "removes `a`, which x@2 has itself", "replace let a = 2"),
        ("let c = 2", "let c = 3", "declares `c`, which x@2 has itself", "replace let c = 3"),
        (ROWS.format(40, 1), ROWS.format(80, 2), "changes `yield`", ROWS.format(80, 2)),
    ],
)
def test_a_conflict_is_an_error_until_it_is_settled(load, second, annex, message, settled):
    with pytest.raises(voorschrift.RulesetError, match=message):
        load(SECOND + second, ANNEX + annex, THIRD)
    assert load(SECOND + second, ANNEX + annex, THIRD + settled).name == "x@3"


def test_other_rows_settle_nothing(load):
    with pytest.raises(voorschrift.RulesetError, match="not settled"):
        load(SECOND + ROWS.format(80, 1), ANNEX + ROWS.format(80, 2), THIRD + ROWS.format(40, 3))


def test_two_annexes_can_be_in_conflict(load):
    other = "ruleset be@1 amends x@1\nreplace let a = 4"
    with pytest.raises(voorschrift.RulesetError, match="be@1 changes `a`, which nl@1 has itself changed"):
        load(ANNEX + "replace let a = 3", other, "ruleset x@3 amends x@1, nl@1, be@1")


def test_an_annex_brings_the_annex_that_it_amends(load):
    later = "ruleset nl@2 amends nl@1\nreplace let b = 4"
    ruleset = load(SECOND, ANNEX + "replace let a = 3", later, "ruleset x@3 amends x@2, nl@2")
    assert numbers(ruleset, "a", "b") == [3, 4]


@pytest.mark.parametrize(
    ("new", "cells"),
    [
        (banded("<= 50", "<= 80"), [("40 < t <= 50 [mm]", "2", "1")]),
        (banded("<= 40", "<= 60", "<= 80"), [("60 < t <= 80 [mm]", "2", "3")]),
        (banded("<= 40", "<= 70"), [("70 < t <= 80 [mm]", "2", None)]),
        (banded("< 40", "<= 80"), [("t = 40 [mm]", "1", "2")]),
    ],
)
def test_a_diff_names_the_stretch_of_a_band_that_changes(new, cells):
    (change,) = compare(rules(banded("<= 40", "<= 80")).program, rules(new).program).changes
    assert [(cell.row, cell.old, cell.new) for cell in change.cells] == cells
