import json

import pytest

from support import GATE, RULESETS

SETTINGS = ["--set", "consequence_class=CC2", "--set", "G_k=100 kN", "--set", "V_d=20 kN"]


@pytest.fixture(autouse=True)
def gate(write):
    write("gate.vrs", GATE)


def test_json_has_the_fixed_shape(cli):
    finished = cli("check", "gate.vrs", *SETTINGS, "--set", "R_d=140 kN", "--format", "json")
    data = json.loads(finished.out)
    (result,) = data["results"]
    assert (finished.status, data["ruleset"], data["digest"][:7]) == (1, "gate@2017", "sha256:")
    assert result["checks"] == {"strength": {"verdict": "fail", "unity": pytest.approx(1.05)}}
    assert result["values"]["E_a"] == {"value": pytest.approx(147), "unit": "kN"}


def test_text_leads_with_the_verdict_then_scope_and_assumptions(cli):
    finished = cli(
        "check",
        "kunstwerken@2017",
        RULESETS / "kunstwerken/examples/sluice.toml",
        "--set",
        "inner_level=0.5",
        "--set",
        "R_d=1000 kNm",
    )
    lines = finished.out.splitlines()
    assert finished.status == 3
    assert lines[0].startswith("OUT OF SCOPE")
    assert lines[1].startswith("Governing check: bouwbesluit, unity 0.")
    assert lines.index("Scope") < lines.index("Assumptions") < lines.index("Checks")
    assert "kunstwerken_probabilistisch@2017" in finished.out


def test_a_unity_just_above_one_is_not_shown_as_one(cli, write):
    write("limit.vrs", "ruleset limit@1\ninput a\ncheck c: a <= 1")
    assert "unity 1.00000002 (1.00000002 > 1)" in cli("check", "limit.vrs", "--set", "a=1.00000002").out


def test_a_portfolio_has_a_row_for_each_design(cli, write):
    write("gates.csv", "id,R_d [kN]\nnorth,150\nsouth,100\neast,\n")
    finished = cli("check", "gate.vrs", "gates.csv", *SETTINGS)
    assert finished.status == 2
    assert finished.out.startswith("3 designs against gate@2017: 1 pass, 1 fail, 1 error")
    assert "input `R_d` is missing" in finished.out


def test_eval_needs_only_the_inputs_that_it_reads(cli):
    finished = cli("eval", "gate.vrs", "k_FI", "--set", "consequence_class=CC3")
    assert (finished.status, finished.out.split()) == (0, ["k_FI", "=", "1.1"])


def test_explain_shows_formula_numbers_branch_and_citation(cli, write):
    write("more.vrs", GATE + "let E [effect] = if G_k > V_d then E_a else E_b\n")
    text = cli("eval", "more.vrs", "E", *SETTINGS, "--explain", "E").out
    for part in [
        "G_k > V_d is true (100 kN > 20 kN)",
        "= 1 * 1.35 * 100 kN + 0.6 * 20 kN",
        "R10778, (6.10a)",
    ]:
        assert part in text
    assert "row: cc = CC2, k_FI = 1.0" in text
    assert "(6.10b)" not in text


def test_output_takes_its_format_from_its_ending_and_spares_the_inputs(cli, write, tmp_path):
    design = write("design.json", '{"R_d": "150 kN"}')
    assert cli("check", "gate.vrs", design, *SETTINGS, "--output", "out.json").out == ""
    assert json.loads((tmp_path / "out.json").read_text())["results"][0]["verdict"] == "pass"
    assert cli("check", "gate.vrs", design, *SETTINGS, "--output", "design.json").status == 2
    assert design.read_text() == '{"R_d": "150 kN"}'


def test_list_and_show(cli):
    assert "gate@2017" in cli("list", "--rulesets", ".").out
    assert "let gamma_G = 1.35" in cli("show", "gate", "--rulesets", ".").out


def test_new_fills_what_no_example_gives_and_overwrites_nothing(cli):
    assert cli("check", "gate.vrs", cli("new", "gate.vrs").out.strip()).status == 1
    assert "exists already" in cli("new", "gate.vrs").err


def test_a_wrong_example_fails_and_shows_both_sides(cli, write):
    write("wrong.vrs", GATE.replace("147 +-", "147.02 +-"))
    finished = cli("test", "wrong.vrs")
    assert finished.status == 1
    assert "found 147 effect against 147.02 effect" in finished.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["check", "kunstwerk"], "did you mean `kunstwerken`"),
        (["check", "waterwet@1999"], "only waterwet@2017"),
        (["check", "gate.vrs", "none.toml"], "none.toml: no such file"),
        (["check", "gate.vrs", "--set", "G_k"], "NAME=VALUE"),
        (["check", "gate.vrs", "--format", "rtf"], "no format `rtf`"),
        (["check", "gate.vrs", "--output", "no/such/folder.json"], "cannot be written"),
        (["eval", "gate.vrs", "E_c"], "has no `E_c`"),
        (["lint", "bad.vrs"], "bad.vrs:2:9: error: unknown name `y`"),
        (["test", "bad.vrs"], "unknown name `y`"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(cli, write, arguments, cause):
    write("bad.vrs", "ruleset bad@1\nlet x = y")
    finished = cli(*arguments)
    assert finished.status == 2
    assert cause in finished.err


def test_a_sweep_runs_every_combination_with_the_last_name_fastest(cli):
    sweeps = ["--sweep", "consequence_class=CC1,CC3", "--sweep", "G_k=1,5; 2", "--set", "V_d=0"]
    results = json.loads(cli("eval", "gate.vrs", "E_a", *sweeps, "--format", "json").out)["results"]
    assert [result["values"]["E_a"]["value"] for result in results] == pytest.approx(
        [1.8225, 2.43, 2.2275, 2.97]
    )
    assert results[1]["sweep"] == {"consequence_class": "CC1", "G_k": "2"}
    assert cli("eval", "gate.vrs", "E_a", *sweeps).out.split()[:3] == ["consequence_class", "G_k", "E_a"]
    assert "did you mean `G_k`" in cli("eval", "gate.vrs", "E_a", "--sweep", "Gk=1,2").err


@pytest.mark.parametrize("names", ["gate@all", "gate@2017,gate@2025"])
def test_editions_side_by_side_share_one_design(cli, write, names):
    write("later.vrs", "ruleset gate@2025 amends gate@2017\ninput extra\nreplace let gamma_G = 1.35 + extra")
    arguments = ["check", names, "--rulesets", ".", *SETTINGS, "--set", "R_d=150 kN", "--set", "extra=0.1"]
    finished = cli(*arguments)
    rows = [line.split()[:3] for line in finished.out.splitlines()[3:5]]
    assert (finished.status, rows) == (1, [["gate@2017", "pass", "0.98"], ["gate@2025", "fail", "1.05"]])
    assert "unknown" not in finished.out
    assert [each["ruleset"] for each in json.loads(cli(*arguments, "--format", "json").out)] == [
        rows[0][0],
        rows[1][0],
    ]


def test_a_crash_does_not_read_as_a_design_that_fails(cli, monkeypatch):
    monkeypatch.delenv("VOORSCHRIFT_DEBUG")
    monkeypatch.setattr("voorschrift.cli.check.load_all", None)
    finished = cli("check", "gate.vrs")
    assert finished.status == 2
    assert "a fault in voorschrift itself" in finished.err
