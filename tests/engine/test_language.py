import math

import pytest

import voorschrift
from support import errors, messages, rules, value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 [m] / 10 [cm] + 2", 12),
        ("-3^2", -9),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("(50 [%] + 2) * 1", 2.5),
        ("2 * if 1 > 2 then 1 else 2 + 3", 10),
        ("1e-300 * 1e300", 1),
        ("10 - 3 - 2", 5),
        ("sqrt(9 [m2]) / 1 [cm]", 300),
        ("(8 [m3])^(1/3) / 1 [m]", 2),
        ("(27 [MPa] / 1 [MPa])^(1/3)", 3),
        ("sin(30 [deg]) + 50 [%]", 1),
        ("atan(1)", math.pi / 4),
        ("Phi(1.959963984540054)", 0.975),
        ("Phi_inv(0.025)", -1.959963984540054),
        ("max(0, -1 [kN], -inf) / 1 [kN]", 0),
        ("ln(exp(2)) + log10(1000) + abs(-1)", 6),
        ("round(-2.5, 0) + round(0.126, 2)", -2.87),
        ("if 1 < 2 <= 2 and not 3 < 2 < 5 then 1 else 0", 1),
        ("sum([a * b for a in [1, 2] for b in [10, 20] if a * b != 20])", 50),
        ("product(sequence(1, 5)) + count([] + [7]) + at([4, 5], 2) + last([1, 2])", 128),
        ("min([{k = 2, v = 7}, {k = 1, v = 8}, {k = 1, v = 9}], by = k).v", 8),
        ("{...{a = 1, b = 2}, b = 5}.b + (c * d where (c = 2, d = c + 1))", 11),
        ("if 2 in [1, 2] and all([true]) and not any([false]) then pi else 0", math.pi),
    ],
)
def test_formula(formula, expected):
    assert value(f"let x = {formula}") == pytest.approx(expected, rel=1e-14)


def test_a_force_and_a_length_do_not_add():
    with pytest.raises(voorschrift.RulesetError, match="cannot add a force and a length"):
        rules("let x = 10 [kN] + 2 [m]")


@pytest.mark.parametrize(
    ("declaration", "number", "unit"),
    [("x [N] = 2 [kN]", 2000, "N"), ("x = 2 [kN] * 3 [m]", 6, "kNm"), ("x = 2 [MPa] * 500 [mm2]", 1, "kN")],
)
def test_the_unit_in_which_a_value_is_shown(declaration, number, unit):
    shown = rules(f"let {declaration}").eval("x")[0].values["x"]
    assert (shown.value, shown.unit) == (pytest.approx(number), unit)


def test_words_of_the_language_and_units_are_free_as_names():
    assert (
        value(
            "input m\ninput unit\nlet range = 2\nlet max = 3\nlet x = max(m, unit) * range * max", m=1, unit=2
        )
        == 12
    )


def test_functions_take_named_arguments_and_records_with_defaults():
    text = """
    record Load
      size [kN]
      factor
        default 1.5
    fn design(load: Load, share) [kN] = load.size * load.factor * share
    let x = design({size = 2 [kN]}, share = 2)
    """
    assert value(text) == 6


CHAIN = "input a\nlet b = 2 * a\nlet c = a + b\n"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("(c with (a = 10)) + c", 33),
        ("c with (b = 10)", 11),
        ("c with (a = b, b = a)", 3),
        ("(c with (a = 10)) with (b = 100)", 110),
        ("sum([c with (a = n) for n in [1, 2]])", 9),
        ("solve a in 0 .. 10: c == 12", 4),
        ("solve v in 0 .. 10: (c with (a = v)) == 12", 4),
        ("solve x in -3 .. 3: x^2 == 2 * a", -math.sqrt(2)),
        ("solve v in 0 .. 100: ln(v) == -a", math.exp(-1)),
        ("solve v in 0 .. 9: (solve w in 0 .. 9: w^2 == v) == 2", 4),
        ("solve v in 0 .. 10: floor(v) >= 3", 3),
        ("solve v in -1 .. 1: v == 0", 0),
    ],
)
def test_with_and_solve(formula, expected):
    assert value(f"{CHAIN}let x = {formula}", a=1) == pytest.approx(expected, rel=1e-12)


def test_solve_stops_on_the_side_where_a_condition_holds():
    assert 0.3 <= value("let x [m] = solve v in 0 .. 1 [m] within 1 [cm]: not v < 0.3 [m]") <= 0.31


@pytest.mark.parametrize(
    ("equation", "cause"),
    [("v^2 == -1", "equal nowhere"), ("1 / (v - 0.3) == 0", "solve|division"), ("floor(v) == 0.5", "jump")],
)
def test_solve_gives_no_root_where_there_is_none(equation, cause):
    result = rules(f"let x = solve v in -2 .. 2: {equation}").eval("x")[0]
    assert result.verdict == "error"
    assert any(word in errors(result)[0] for word in cause.split("|"))


TABLE = """
choice Side = wet | dry
input side: Side
input h [m]
input f
table t(side: Side, h [m] linear, f log)
  | side | h [cm] | f   | F [kN] | P log |
  | wet  | 0      | 1   | 0      | 1     |
  | wet  | 0      | 100 | 20     | 1     |
  | wet  | 200    | 1   | 100    | 0.01  |
  | wet  | 200    | 100 | 120    | 0.01  |
  | dry  | 0      | 1   | 7      | -     |
  | dry  | 0      | 100 | 7      | 1     |
  | dry  | 200    | 1   | 7      | 1     |
  | dry  | 200    | 100 | 7      | 1     |
let x = t(side, h, f).F
let p = t(side, h, f).P
"""


def test_a_table_interpolates_in_each_key_and_column_on_its_own_scale():
    assert value(TABLE, side="wet", h=0.5, f=10) == pytest.approx(35)
    assert value(TABLE, "p", side="wet", h=1, f=10) == pytest.approx(0.1)
    assert value(TABLE, side="wet", h=2, f=100) == 120


def test_a_look_up_off_the_table_is_an_error():
    result = rules(TABLE).eval("x", {"side": "wet", "h": 2.001, "f": 1})[0]
    assert errors(result) == ["`x`: h = 2.001 m lies outside table `t`, which runs from 0 to 2 m"]


def test_an_empty_cell_is_an_error_only_where_it_counts():
    results = rules(TABLE).eval("p", [{"side": "dry", "h": h, "f": 1} for h in (1, 2)])
    assert list(results.verdicts) == ["error", "pass"]


def test_an_assumption_shows_only_where_a_result_depends_on_it():
    text = """
    input a
    input k
      default 1
      assumes "default"
    let guess = 2
      assumes "guess"
    check c: (if a > 0 then guess else 1) * k <= 5
    """
    results = rules(text.replace("let guess = 2", "fn guess() = 2").replace("then guess", "then guess()"))
    found = results.check([{"a": 1, "k": 1}, {"a": 0}])
    assert [messages(result, "assumption") for result in found] == [["guess"], ["default"]]
