"""Degrees Celsius, and per mille."""

import pytest

import voorschrift
from support import errors, rules, value

GIVEN = "let T = 35 [°C]\nlet T_0 = -5 [degC]\nlet eps = 2 [‰]\n"


@pytest.mark.parametrize(
    ("declaration", "expected"),
    [
        ("x [mm] = 1e-5 [1/°C] * (T - T_0) * 10 [m]", 4),
        ("x [°C] = T_0 + (T - T_0) / 2", 15),
        ("x [K] = T - -273.15 [°C]", 308.15),
        ("x = T / 1 [°C]", 35),
        ("x [°C] = ceil(2.5 * 1 [°C], step = 5 [K])", 5),
        ("x [°C] = clamp(T_0, 0, T)", 0),
        ("x [MPa] = eps * 200 [GPa]", 400),
        ("x [%] = min(eps, 0.0035)", 0.2),
        ("x = (1 + eps) * min(eps / 3.5 [‰], 1)", 1.002 * 4 / 7),
    ],
)
def test_formula(declaration, expected):
    assert value(f"{GIVEN}let {declaration}") == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "formula",
    [
        *("T + T_0", "1.5 * T", "T / T_0", "T / 20 [°C]", "T^2", "-T", "abs(T)", "sum([T])", "5 [K] - T"),
        *("1e-5 [1/°C] * T", "T <= 300 [K]", "T - T_0 <= 50 [°C]", "T <= 60", "T / 1 [K]", "T * 1 [°C]"),
        *("eps <= 3.5", "eps <= 1", "2 * eps <= 0.5", "min(3.5 [‰], 1)"),
    ],
)
def test_refused_at_load(formula):
    with pytest.raises(voorschrift.RulesetError, match=r"temperature|‰"):
        rules(f"{GIVEN}let x = {formula}")


def test_a_spread_is_a_difference():
    text = "random T [°C] ~ normal(mean = 20 [°C], sd = 5 [K])\nlet x = reliability(T > 35 [°C]).beta"
    assert value(text) == pytest.approx(3, abs=1e-3)
    with pytest.raises(voorschrift.RulesetError, match="`cov` has no meaning"):
        rules(text.replace("sd = 5 [K]", "cov = 0.1"))


@pytest.mark.parametrize(
    ("unit", "written", "expected"),
    [
        *(("°C", text, -12.5) for text in ("-12.5 °C", "-12,5°C", "-12.5 ℃", "-12.5 ºC", "-12.5 graden C")),
        *(("°C", text, None) for text in ("260 K", "12°", "50 °F")),
        ("K", "20 °C", None),
        ("effect", "20 °C", None),
        ("1/K", "1e-5 /°C", 1e-5),
        ("‰", "0.35%", 3.5),
        ("%", "3,5 ‰", 0.35),
        ("‰", "3.5 mm/m", 3.5),
        ("‰", "1:3", None),
        ("deg", "3 ‰", None),
    ],
)
def test_in_a_design(unit, written, expected):
    (result,) = rules(f"unit effect\ninput x [{unit}]").eval("x", {"x": written})
    found = None if errors(result) else result.values["x"].value
    assert found == (expected and pytest.approx(expected, rel=1e-12))


def test_in_a_header(tmp_path):
    (path := tmp_path / "designs.csv").write_text("T [°C];eps (‰)\n-12,5;3,5\n", encoding="cp1252")
    (result,) = rules("input T [°C]\ninput eps [%]").eval(["T", "eps"], path)
    assert [result.values[name].value for name in ("T", "eps")] == pytest.approx([-12.5, 0.35])


def test_an_input_without_a_unit_is_not_per_mille():
    ruleset = rules("input most\n  range 0 .. 5\ncheck strain: 2 [‰] <= most")
    assert [x.verdict for x in ruleset.check([{"most": 1}, {"most": 0.0035}])] == ["error", "pass"]


def test_a_ruleset_keeps_its_own_unit_of_that_name():
    assert value("unit degC\nlet x [degC] = 2 * 3 [degC]") == 6
