import json

import pytest

import voorschrift
from support import GATE, RULESETS, rules
from voorschrift.engine.frame import Settings
from voorschrift.revision.examples import run_examples
from voorschrift.revision.properties import run_properties


def outcome(text, **options):
    (result,) = run_properties(rules(text).program, Settings(**options))
    return result


@pytest.mark.parametrize(
    ("inputs", "claim", "design"),
    [
        ("input x\n  range 0 .. 100", "x < 70 or x > 73", {"x": 70}),
        ("input x\n  range 0 .. 97.5", "x * 2 < 195", {"x": 97.5}),
        ("input x\n  range 1e-9 .. 1", "abs(log10(x) + 7) > 0.1", {"x": 1e-7}),
        ("input x [kN]", "sqrt(abs(x / 1 [kN])) < 100 or x > 0", {"x": -10000}),
        ("input x\n  optional\ninput y\n  default 3", "given(x) or y < 0", {}),
        ("input x: list of [m]\n  range 0 .. 9", "count(x) < 2", {"x": [0, 0]}),
        (
            "choice C = A | B\nrecord R\n  c: C\n  on: boolean\ninput r: R",
            "r.c == A or r.on",
            {"r": {"c": "B", "on": False}},
        ),
        ("input name: text", 'name != "roof"', {"name": "roof"}),
        ("input x\ninput y", "x < y\n  given y = 7\n  draw x in 2 .. 30", {"x": 7, "y": 7}),
        ("input x\nrequire positive: x >= 5", "x > 8", {"x": 5}),
    ],
)
def test_a_false_claim_gives_the_simplest_counterexample(inputs, claim, design):
    result = outcome(f'{inputs}\nproperty "p": {claim}')
    assert not result.passed
    assert result.counterexample.design == design


@pytest.mark.parametrize(
    "text",
    [
        'input x\nproperty "p": x > 0\n  when x > 0',
        'input x\n  range 0 .. 1\nproperty "p": (x + 0.1) * 3 == x * 3 + 0.3',
        'input line: FrequencyLine\nproperty "p": level_at(line, 1e-4) > level_at(line, 1e-2)',
        'input line: FrequencyLine\nproperty "p": level_at(line, 1) <= 2 [m]\n  draw line.mode in 1 .. 2',
        'choice C = A | B | D\ninput c: C\nproperty "p": c != A\n  when c == B',
    ],
)
def test_a_true_claim_passes(text):
    assert outcome(text).passed


@pytest.mark.parametrize(
    "claim", ["sin(x) <= x\n  when x == 1000 or x == 0.001", "x >= 0\n  when x < 0", "ln(-1 - x) < 9"]
)
def test_too_few_valid_designs_is_no_pass(claim):
    result = outcome(f'input x\n  range 0 .. 1000\nproperty "p": {claim}')
    assert (result.passed, result.counterexample) == (False, None)


def test_a_costly_claim_gets_few_designs_and_a_seed_repeats():
    text = "input m\n  range 1 .. 3\nrandom R ~ normal(mean = m, sd = 1)\n"
    text += 'property "p": reliability(R < 0).beta > '
    assert outcome(text + "0.9").valid == 16
    assert (
        outcome(text + "2", seed=4).counterexample == outcome(text + "2", seed=4).counterexample is not None
    )


def test_the_command_prints_a_counterexample_that_runs_and_lists_what_no_example_reaches(
    cli, write, tmp_path
):
    path = write("gate.vrs", GATE + 'property "6.10a leads": E_a >= E_b\n')
    finished = cli("test", path)
    assert finished.status == 1
    design = write("found.toml", finished.out.partition("counterexample:")[2].partition("no example")[0])
    values = json.loads(cli("eval", path, "E_a", "E_b", "--design", design, "--format", "json").out)
    assert values["results"][0]["values"]["E_a"]["value"] < values["results"][0]["values"]["E_b"]["value"]
    assert "- E_b, calibrated, strength\n    - table factors, rows CC1 | CC3" in finished.out
    assert {file.name for file in tmp_path.iterdir()} == {"gate.vrs", "found.toml"}


@pytest.mark.parametrize(
    ("file", "right", "wrong", "caught_by"),
    [
        ("kunstwerken/2017", "let xi = 0.89", "let xi = 0.85", "6.10a and 6.10b cross at V_d / G_d = 0.275"),
        ("kunstwerken/2017", "(level - inner_level)", "(level + inner_level)", "more head never helps"),
        (
            "belastingcombinaties/2011",
            "| CC3 | 1.5 ",
            "| CC3 | 1.3 ",
            "a stricter class never lowers the demand",
        ),
        (
            "wet/waterwet/2017",
            "= -Phi_inv(P)",
            "= Phi_inv(P)",
            "a stricter norm never lowers the required index",
        ),
    ],
)
def test_a_planted_factor_or_sign_is_caught(cli, write, file, right, wrong, caught_by):
    text = (RULESETS / f"{file}.vrs").read_text("utf-8")
    rules, *claims = text.replace(right, wrong).split("\nproperty ")
    kept = "".join(f"\nproperty {claim}" for claim in claims if caught_by in claim)
    finished = cli("test", write("planted.vrs", rules + kept), "--format", "json")
    (result,) = json.loads(finished.out)["properties"]
    assert (finished.status, result["passed"]) == (1, False)
    assert result["counterexample"]


def test_an_example_that_breaks_a_requirement_proves_nothing(cli, write):
    text = 'ruleset a@1\ninput x\nrequire positive: x > 0\nexample "e"\n  given x = -1\n  expect x == -1'
    finished = cli("test", write("a.vrs", text))
    assert finished.status == 1
    assert "the design must meet x > 0" in finished.out


def test_a_deep_rule_has_the_stack_that_it_needs():
    chain = "".join(f"let v{n + 1} = v{n} + 1\n" for n in range(600))
    assert outcome(f'input v0\n{chain}property "p": v600 >= v0').passed


def test_a_pass_says_so_where_many_designs_give_an_error(cli, write):
    path = write("a.vrs", 'ruleset a@1\ninput b\n  range -5 .. 5\nproperty "p": sqrt(b) >= 0')
    assert "more give an error, such as" in cli("test", str(path)).out


def test_an_example_and_a_property_take_a_list_from_a_table(tmp_path):
    (tmp_path / "cases.csv").write_text("M [Nm]\n3000\n5000\n")
    (tmp_path / "beam.vrs").write_text(
        "ruleset beam@1\nrecord Case\n  M [kNm]\ninput cases: list of Case\ninput k\n  range 1 .. 2\n"
        "let M = k * sum([case.M for case in cases])\n"
        'example "e"\n  given cases = "cases.csv", k = 1\n  expect M == 8 [kNm]\n'
        'property "true": M >= 8 [kNm]\n  given cases = "cases.csv"\n'
        'property "false": M >= 9 [kNm]\n  given cases = "cases.csv"\n'
        'property "drawn": M >= 0\n'
    )
    program = voorschrift.load(tmp_path / "beam.vrs").program
    assert not run_examples(program, Settings())[0].misses
    assert [result.passed for result in run_properties(program, Settings())] == [True, False, False]


def test_a_given_text_is_the_member_that_it_spells_in_a_proof_too():
    result = outcome(
        "choice K = AA | CC\ninput t: text\n  default AA\ninput x\n  range 0 .. 1000\n"
        'property "p": t != CC or abs(3 * x - 777.123) > 1e-6\n  given t = "cc"'
    )
    assert not result.is_proved
    assert result.counterexample.design["x"] == pytest.approx(777.123 / 3)


def test_an_integer_is_drawn_whole():
    assert outcome('input n: integer\nproperty "p": n >= 0\n  draw n in 1 .. 900').faulty == 0


def test_a_drawn_design_beyond_a_limit_is_refused_by_that_limit():
    with pytest.raises(voorschrift.VoorschriftError, match="list items at once"):
        outcome('input n: integer\n  range 0 .. 1e9\nproperty "p": sum(sequence(1, n)) >= 0')
