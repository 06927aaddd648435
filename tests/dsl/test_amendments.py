import json

import pytest

import voorschrift
from support import GATE, GATE_DESIGN

SECOND = """ruleset gate@2020 amends gate@2017
  valid from 2020-01-01
replace let gamma_G = 1.4
  why "First thoughts."
remove scope calibrated
  why "Calibrated for longer."
"""
THIRD = """ruleset gate@2025 amends gate@2020
  valid from 2025-01-01
replace let gamma_G = 1.5
  why "Second thoughts."
"""


@pytest.fixture
def chain(write):
    return [write(f"gate/{at}.vrs", text) for at, text in enumerate([GATE, SECOND, THIRD])]


def test_a_chain_applies_in_order_and_a_date_picks_from_it(chain, cli, tmp_path):
    design = GATE_DESIGN | {"lifetime": 200, "R_d": 155}
    verdicts = [voorschrift.load(path).check(design)[0].verdict for path in chain]
    assert verdicts == ["out_of_scope", "pass", "fail"]
    result = json.loads(
        cli("eval", "gate", "gamma_G", "--rulesets", ".", "--on", "2024-12-31", "--format", "json").out
    )
    assert (result["ruleset"], result["digest"]) == ("gate@2020", voorschrift.load(chain[1]).digest)


def test_the_diff_gives_each_reason_on_the_way(chain):
    def reasons(old, new):
        diff = voorschrift.compare(voorschrift.load(old), voorschrift.load(new), search=False).diff
        return {change.name: [why.en for why in change.why] for change in diff.changes}

    assert reasons(chain[0], chain[2]) == {
        "gamma_G": ["First thoughts.", "Second thoughts."],
        "calibrated": ["Calibrated for longer."],
    }
    assert reasons(chain[1], chain[2]) == {"gamma_G": ["Second thoughts."]}
    assert reasons(chain[2], chain[1]) == {"gamma_G": []}


def test_show_gives_a_ruleset_that_means_the_same_and_says_where_each_rule_is_from(chain, cli):
    text = cli("show", chain[2]).out
    assert "# from gate@2025\nlet gamma_G = 1.5" in text
    assert "# from gate@2017\nlet k_FI" in text
    assert "# scope calibrated is removed by gate@2020: Calibrated for longer." in text
    assert voorschrift.loads(text).digest == voorschrift.load(chain[2]).digest


def test_a_built_in_ruleset_is_amended_from_any_folder(write):
    text = "ruleset own@1 amends kunstwerken@2012\nreplace let gamma_S_tot = 1.6\n"
    text += 'property "more weight never helps": G_k >= 0'
    assert voorschrift.load(write("own.vrs", text)).eval("load_factor")[0].values["load_factor"].value == 1.6


def test_what_is_removed_may_not_be_read(chain, write):
    with pytest.raises(voorschrift.RulesetError, match="`gamma_G` is removed by gate@2030, but still used"):
        voorschrift.load(write("gate/4.vrs", "ruleset gate@2030 amends gate@2025\nremove let gamma_G"))


@pytest.mark.parametrize(
    ("header", "name", "on", "cause"),
    [
        ("rulset k@2", "k", None, "names no edition"),
        ("ruleset k 2", "k@2", None, "names no edition"),
        ("ruleset k@2\n  valid from 01-01-2025", "k", "2026-01-01", "cannot read its date"),
        ("ruleset k@2\n  valid from 2025-31-01", "k", "2025-06-01", "cannot read its date"),
    ],
)
def test_a_slip_in_a_header_does_not_bring_back_an_older_edition(write, tmp_path, header, name, on, cause):
    write("k/1.vrs", "ruleset k@1\n  valid from 2000-01-01\nlet a = 1")
    write("k/2.vrs", header + "\nlet a = 2")
    with pytest.raises(voorschrift.VoorschriftError, match=f"2.vrs: {cause}"):
        voorschrift.load(name, rulesets=[tmp_path], on=on)
    assert voorschrift.load("k@1", rulesets=[tmp_path]).name == "k@1"
