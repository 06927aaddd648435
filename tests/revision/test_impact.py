import csv
import json
import os

import numpy as np
import pytest

import voorschrift
from support import GATE, GATE_DESIGN, RULESETS, rules

PORTFOLIO = RULESETS / "kunstwerken/examples/portfolio.csv"
SUM = "input a\ninput b\ninput R\nlet p = 1\nlet q = 1\nlet E = p * a + q * b\n  result\ncheck c: E <= R\n"


def causes(old, new, designs):
    impact = voorschrift.compare(rules(old), rules(new), designs).impact
    return {flip.id: [cause.name for cause in flip.causes] for flip in impact.flips}, impact


def test_causes_are_the_changes_that_move_that_design():
    designs = [
        {"id": "by p", "a": 10, "b": 0, "R": 11},
        {"id": "by q", "a": 0, "b": 10, "R": 11},
        {"id": "only together", "a": 10, "b": 10, "R": 23},
        {"id": "by either", "a": 10, "b": 10, "R": 21},
        {"id": "in spite of q", "a": 10, "b": -1, "R": 10},
        {"id": "steady", "a": 1, "b": 1, "R": 9},
    ]
    found, impact = causes(SUM, SUM.replace("= 1\n", "= 1.2\n"), designs)
    both = ["p", "q"]
    assert found == {
        "by p": ["p"],
        "by q": ["q"],
        "only together": both,
        "by either": both,
        "in spite of q": ["p"],
    }
    assert [[cause.suffices for cause in flip.causes] for flip in impact.flips[2:4]] == [
        [False] * 2,
        [True] * 2,
    ]
    assert impact.counts == {("pass", "pass"): 1, ("pass", "fail"): 5}
    assert impact.values[0].new / impact.values[0].old == pytest.approx(1.2)
    assert impact.notes == []


def test_added_scopes_narrowed_ranges_and_renames_among_the_changes():
    new = SUM.replace("input b", "input B\n  range 0 .. 50").replace("* b", "* B") + "scope s: a < 100"
    old = (
        SUM.replace("input b", "input b\n  range 0 .. 50")
        .replace("let p = 1", "let r = 0.5")
        .replace("p *", "r *")
    )
    new = (
        new.replace("let p = 1", "let p = 0.5")
        .replace("q * B", "2 * q * B")
        .replace("input R", "input R\n  range 0 .. 500")
    )
    designs = {"a": np.array([200, 2, 2]), "b": np.array([1, 10, 1]), "R": np.array([400, 15, 600])}
    found, impact = causes(old, new, designs)
    assert found == {"1": ["s"], "2": ["E"], "3": ["R"]}
    assert [flip.new for flip in impact.flips] == ["out_of_scope", "fail", "error"]


def test_changes_that_only_fit_together_are_applied_as_one():
    old = "input a\nlet k = 1\nfn f(x) = x\ncheck c: f(a) <= 10\ncheck d: k * a <= 100"
    new = "input a\nlet k = 2\nfn f(x, y) = x * y\ncheck c: f(a, 2) <= 10\ncheck d: k * a <= 100"
    found, impact = causes(old, new, [{"a": 8}])
    assert found == {"1": ["f", "c"]}
    assert "applied as one: c with f" in impact.notes[0]


def test_versions_that_differ_too_much_say_so():
    old, new = ("input a\n" + "".join(f"check c{n}: a <= {n + d}\n" for n in range(70)) for d in (5, 1))
    found, impact = causes(old, new, [{"a": 3}])
    assert found == {"1": []}
    assert "differ too much" in impact.notes[0]


def test_several_files_settings_and_inputs_that_one_version_knows(cli, write):
    old = write("old.vrs", GATE)
    new = write("new.vrs", "ruleset gate@2 amends gate@2017\ninput extra\nreplace let gamma_G = 1.35 + extra")
    one = write("one.json", json.dumps(GATE_DESIGN | {"id": "north", "extra": 0.1}))
    two = write("two.csv", "id,consequence_class,G_k,V_d,extra\nsouth,CC1,100,20,0.1\neast,CC2,101,0,0.2\n")
    arguments = ["diff", old, new, "--designs", one, "--designs", two, "--set", "R_d=150"]
    finished = cli(*arguments, "--format", "json")
    data = json.loads(finished.out)
    assert (finished.status, data["notes"]) == (1, [])
    assert [(x["id"], x["old"], x["new"], x["causes"]) for x in data["flips"]] == [
        ("north", "pass", "fail", ["gamma_G"]),
        ("east", "pass", "fail", ["gamma_G"]),
    ]
    assert data["designs"][0]["values"]["E_a"] == {
        "old": pytest.approx(147),
        "new": pytest.approx(157),
        "unit": "effect",
    }
    rows = list(csv.DictReader(cli(*arguments, "--format", "csv").out.splitlines()))
    assert [row["causes"] for row in rows] == ["gamma_G", "", "gamma_G"]
    assert float(rows[1]["E_a.change [effect]"]) == pytest.approx(9)
    assert cli(*arguments, "--output", "impact.xlsx").status == 1
    assert "north" in cli(*arguments, "--format", "html", "--lang", "nl").out


@pytest.mark.parametrize(
    ("factor", "direction", "verdicts"), [(1.351, "stricter", [0, 1]), (1.2, "milder", [1, 0])]
)
def test_a_witness_runs_and_the_other_direction_is_proved(cli, write, factor, direction, verdicts):
    paths = write("old.vrs", GATE), write("new.vrs", GATE.replace("= 1.35", f"= {factor}"))
    finished = cli("diff", *paths)
    assert finished.out.count(": never. Proved") == 1
    design = write("witness.toml", finished.out.partition(f"{direction}, as TOML")[2].partition("\n\n")[0])
    assert [cli("check", path, design).status for path in paths] == verdicts


def test_a_witness_is_read_alike_where_the_unit_of_an_input_changed():
    old, new = rules("input L [m]\ncheck c: L <= 2 [m]"), rules("input L [mm]\ncheck c: L <= 3 [m]")
    found = voorschrift.compare(old, new).witnesses.found
    assert (found["stricter"], found["milder"].design) == (None, {"L": "3000 mm"})


def test_as_a_git_difftool(cli, write):
    amendment = "ruleset gate@2025 amends gate@2017\nreplace let gamma_G = "
    write("repo/gate/2017.vrs", GATE)
    new, old = (
        write("repo/gate/2025.vrs", amendment + "1.5"),
        write("temporary/blob/Xy12_2025", amendment + "1.4"),
    )
    data = json.loads(cli("diff", old, new, "--no-search", "--format", "json").out)
    assert data["changes"][0]["details"] == [{"aspect": "formula", "old": "1.4", "new": "1.5"}]
    for pair, kind in [((os.devnull, new), "added"), ((new, "/dev/null"), "removed")]:
        finished = cli("diff", *pair, "--format", "json")
        assert (finished.status, {change["kind"] for change in json.loads(finished.out)["changes"]}) == (
            1,
            {kind},
        )
    assert cli("diff", new, new).status == 0
    assert cli("diff", new, write("broken.vrs", "ruleset a@1\nlet x = y")).status == 2


def test_the_factor_of_2012_comes_with_its_reason(cli):
    text = cli("diff", "kunstwerken@2003", "kunstwerken@2012", "--no-search").out
    assert "formula   1.25 -> 1.5\n" in text
    assert "why       Calibrated again, for the reliability that NEN-EN 1990 requires" in text


def test_the_portfolio_under_2003_and_2012_against_the_formula_of_the_guideline():
    rows = list(csv.reader(PORTFOLIO.read_text("utf-8").splitlines()[2:]))
    mode, decimation, inner, life, effect, weight, resistance = np.array(
        [row[4:] for row in rows], dtype=float
    ).T
    period = np.array([float(row[2].removeprefix("1/")) for row in rows])
    head = mode + decimation * np.log10(period * 1.023 ** (life - 1)) - inner
    old, new = ((factor * effect * head + 1.2 * weight) / resistance for factor in (1.25, 1.5))
    editions = [voorschrift.load(f"kunstwerken@{year}") for year in (2003, 2012)]
    impact = voorschrift.compare(*editions, PORTFOLIO).impact
    assert [impact.unity.old, impact.unity.new] == [pytest.approx(old), pytest.approx(new)]
    assert [flip.row for flip in impact.flips] == np.flatnonzero((old <= 1) & (new > 1)).tolist()
    assert {tuple(cause.name for cause in flip.causes) for flip in impact.flips} == {("gamma_S_tot",)}


def test_the_impact_note_for_2017(cli):
    text = cli("diff", "kunstwerken@2012", "kunstwerken@2017", "--designs", PORTFOLIO).out
    for part in (
        "Impact on 200 designs",
        "no check in common",
        "Shift in unity",
        "From fail to pass",
        "scope calibrated_head",
    ):
        assert part in text
    assert "not traced" not in text
