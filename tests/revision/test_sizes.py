"""How large a cause is, and how far results move without a portfolio."""

import json

import pytest

import voorschrift
from support import GATE, rules
from voorschrift.reports.diff import rendered
from voorschrift.reports.diff.sections import leading
from voorschrift.reports.pictures.outlook import ratio_pictures
from voorschrift.reports.wording.language import Language
from voorschrift.revision.outlook import outlook
from voorschrift.revision.portfolio import Runner
from voorschrift_dsl.meaning.diff import compare

PRODUCT = "input a\nlet p = 1\nlet q = 1\nlet E = p * q * a\ncheck far: a <= 11\ncheck c: E <= 10\n"


def test_the_shifts_of_a_flip_add_up_and_a_small_one_is_called_so():
    new = PRODUCT.replace("p = 1", "p = 1.5").replace("q = 1", "q = 1.002")
    comparison = voorschrift.compare(rules(PRODUCT), rules(new), [{"a": 8}, {"a": 6.66}])
    clear, narrow = json.loads(rendered(comparison, "json"))["flips"]
    assert clear["shifts"] == pytest.approx({"p": 0.8 * 0.5 * 1.001, "q": 0.8 * 0.002 * 1.25})
    assert (clear["small"], narrow["small"]) == (["q"], [])
    assert "p +0.40 (small: q +0.002)" in rendered(comparison, "text")


def test_causes_in_a_table_whose_rows_are_replaced(write):
    text = "ruleset gate@2 amends gate@2017\nreplace let gamma_G = 1.4\n"
    text += "replace rows factors\n | cc | k_FI |\n | CC1 | 1 |"
    old, new = voorschrift.load(write("gate/2017.vrs", GATE)), voorschrift.load(write("gate/2.vrs", text))
    design = {"consequence_class": "CC1", "G_k": 100, "V_d": 0, "R_d": 130}
    (flip,) = voorschrift.compare(old, new, [design]).impact.flips
    assert {x.name: x.shift for x in flip.causes} == pytest.approx(
        {"factors": 13.75 / 130, "gamma_G": 4.75 / 130}
    )


def test_a_pass_that_check_takes_back_is_none_in_a_diff():
    line = {"points": [[1, 1e-1], [2, 1e-2], [3, 1e-3]]}
    old = "input line: FrequencyLine\ninput crest [m+NAP]\nlet p = 1e-3\nlet k = 1\n"
    old += "check c: level_at(line, k * p) <= crest"
    sides = rules(old), rules(old.replace("1e-3", "2e-4").replace("k = 1", "k = 0.5"))
    designs = [{"line": line, "crest": crest} for crest in (3.5, 4.2, 6)]
    impact = voorschrift.compare(*sides, designs).impact
    assert (
        list(impact.new.verdicts)
        == list(sides[1].check(designs).verdicts)
        == ["fail", "out_of_scope", "pass"]
    )
    assert all(flip.causes for flip in impact.flips)


def ranges(old, new):
    found = outlook(Runner(compare(rules(old).program, rules(new).program)), 60)
    return found, {x.name: x for x in found.ranges}


def test_the_ratio_ranges_between_its_closed_forms_and_follows_the_input_that_matters():
    old = "input idle\n  range 1 .. 2\ninput x\n  range 0 .. 4\nlet same = 2 * idle\n  result\n"
    old += "let y = idle * (1 + 1 * x)\n  result\nlet z = 25 * idle\n  result\nscope s: x <= 3"
    found, by_name = ranges(old, old.replace("1 * x", "2 * x").replace("25", "26"))
    assert (by_name["y"].least, by_name["y"].most) == pytest.approx((1, 7 / 4), abs=0.01)
    assert [driver.name for driver in by_name["y"].drivers] == ["x"]
    assert (by_name["z"].least, by_name["z"].most, by_name["z"].drivers) == (
        pytest.approx(1.04),
        pytest.approx(1.04),
        [],
    )
    assert not by_name["same"].moves
    (picture,) = ratio_pictures(found, Language("nl"))
    assert "nieuw / oud" in picture.svg()


def test_editions_that_differ_much_lead_with_factors_and_results():
    def edition(factor, name):
        steps = "".join(f"let {name}{n} = a + {n + factor}\n" for n in range(8))
        result = f"let E = gamma * a\n  result\ncheck {name}: E <= {10 * factor + 1}"
        return rules(f"input a\nlet gamma = {factor}\n{steps}{result}")

    comparison = voorschrift.compare(edition(1.2, "p"), edition(1.5, "q"), [{"a": 10}])
    factors, results = leading(comparison, Language("en"))
    assert factors.rows == [["gamma", "1.2", "1.5", ""]]
    assert [row[:3] for row in results.rows] == [
        ["unity of the governing check", "0.923", "0.938"],
        ["E", "12", "15"],
        ["unity of p", "0.923", "-"],
        ["unity of q", "-", "0.938"],
    ]


def test_markdown_holds_no_markup_from_a_ruleset_or_a_design():
    new = PRODUCT.replace("p = 1", 'p = 1.5\n  why "See <b>@someone</b> | *this*"')
    text = rendered(voorschrift.compare(rules(PRODUCT), rules(new), [{"id": "a|b", "a": 8}]), "md")
    assert "```diff\n- 1\n+ 1.5\n```" in text
    assert "| a\\|b | 0.80 -> 1.20 | p +0.40 |" in text
    assert r"See \<b>@<!-- -->someone\</b> \| \*this\*" in text
    assert "\x1b" not in text
