"""Numbers mean what is written. The expected values come from exact fractions."""

import math
import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from support import errors, rules, value

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIGNS |= {"==": operator.eq, "!=": operator.ne}
LENGTHS = {"mm": Fraction(1, 1000), "cm": Fraction(1, 100), "m": Fraction(1), "km": Fraction(1000)}


def written(number):
    text = Decimal(number.numerator) / Decimal(number.denominator)
    assert Fraction(text) == number
    return f"{text:f}"


def short(most, decimals):
    return st.builds(lambda n, places: Fraction(n, 10**places), st.integers(-most, most), decimals)


FACTORS = short(30, st.just(1)).filter(bool)
FORMULAS = st.recursive(
    st.sampled_from("abc"),
    lambda inner: (
        st.tuples(st.sampled_from(["+", "-", "-", "sum", "max"]), inner, inner)
        | st.tuples(st.just("*"), FACTORS, inner)
    ),
    max_leaves=5,
)
# Inputs round one level, so that their differences lose digits.
INPUTS = st.builds(
    lambda level, offsets: dict(zip("abc", (level + x for x in offsets), strict=True)),
    st.sampled_from([0, 0, 1, 100, 2500]),
    st.lists(short(999, st.integers(1, 3)), min_size=3, max_size=3),
)


def worked_out(formula, inputs):
    """Its text and its exact value."""
    if isinstance(formula, str):
        return formula, inputs[formula]
    if isinstance(formula, Fraction):
        return f"({written(formula)})", formula
    (left, a), (right, b) = (worked_out(part, inputs) for part in formula[1:])
    return {
        "+": (f"({left} + {right})", a + b),
        "-": (f"({left} - {right})", a - b),
        "*": (f"({left} * {right})", a * b),
        "sum": (f"sum([{left}, -{right}])", a - b),
        "max": (f"max({left}, {right})", max(a, b)),
    }[formula[0]]


@settings(max_examples=120)
@given(FORMULAS, INPUTS, st.lists(st.sampled_from(list(LENGTHS)), min_size=4, max_size=4))
def test_a_formula_on_its_limit_and_beside_it(formula, inputs, units):
    text, exact = worked_out(formula, inputs)
    assume(Fraction(written(exact)) * 10**5 % 1 == 0)
    lines = [f"input {name} [{unit}]" for name, unit in zip([*inputs, "limit"], units, strict=True)]
    for at, sign in enumerate(SIGNS):
        lines += [f"check direct{at}: x {sign} limit", f"check against_zero{at}: x - limit {sign} 0"]
    step = abs(exact) * Fraction(2, 10**8) or Fraction(1, 10**6)
    limits = [exact - step, exact, exact + step]
    designs = [
        {
            name: float(number / LENGTHS[unit])
            for (name, number), unit in zip([*inputs.items(), ("limit", limit)], units, strict=True)
        }
        for limit in limits
    ]
    results = rules("\n".join([*lines, f"let x = {text}"])).check(designs)
    for result, limit in zip(results, limits, strict=True):
        right = ["pass" if holds(exact, limit) else "fail" for holds in SIGNS.values() for _ in range(2)]
        assert [check.verdict for check in result.checks.values()] == right
    assert results[1].checks["direct1"].unity == (1 if exact > 0 else None)


counts = rules("""
    input a [mm]
    input b [m]
    input places
    let down = floor(a / b)
    let up = ceil(a / b)
    let near = round(a / b, places)
""")


@given(st.integers(-4000, 4000), st.integers(1, 999), st.integers(-1, 3), st.sampled_from([-1, 0, 1]))
def test_floor_ceil_and_round_on_a_step_and_beside_it(halves, b, places, beside):
    scale = Fraction(10) ** places
    exact = Fraction(halves, 2) / scale * (1 + Fraction(2 * beside, 10**8))
    found = counts.check({"a": float(exact * b), "b": b / 1000, "places": places})[0].values
    near = math.floor(abs(exact) * scale + Fraction(1, 2)) / scale * (1 if exact > 0 else -1)
    assert [x.value for x in found.values()] == [math.floor(exact), math.ceil(exact), float(near)]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("0.1 + 0.2 - 0.3", 0),
        ("sum([0.1, 0.2, -0.3])", 0),
        ("sqrt(0.3 - 0.1 - 0.2)", 0),
        ("123456.78 - 123456.77", 0.01),
        ("abs(cos(90 [deg])) + abs(sin(180 [deg])) + abs(ln(0.1 * 3 / 0.3))", 0),
        ("acos(0.1 * 3 / 0.3)", 0),
        ("sin(1e-20)", 1e-20),
        ("log10(1e200)", 200),
        ("if 359.999 [deg] - 359.998 [deg] == 0.001 [deg] then 1 else 2", 1),
        ("if sum([2024.003 [yr], -2024.001 [yr]]) == 0.002 [yr] then 1 else 2", 1),
        ("if 1.1 * 359.999 [deg] - 1.1 * 359.998 [deg] == 0.0011 [deg] then 1 else 2", 1),
        ("round(1.005, 2)", 1.01),
        ("round(-0.285, 2)", -0.29),
        ("round(425 [m/min] / 1 [km/h], 0)", 26),
        ("round(123456789012.3, 0)", 123456789012),
        ("floor(2e12 + 0.75)", 2e12),
        ("if 0.1 * 3 in [0.3] then 1 else 2", 1),
        ("if inf <= inf and -inf < inf and inf == inf and 1e200 < inf then 1 else 2", 1),
        ("if 1e-30 > 0 and 1e-30 < 2e-30 then 1 else 2", 1),
        ("at([4, 5, 6], 0.3 / 0.1)", 6),
        ("count(sequence(1, 0.3 / 0.1))", 3),
        ("max([{a = 0.3, n = 1}, {a = 0.1 * 3, n = 2}], by = a).n", 1),
        ("solve v in 0 .. 0.3: v == 0.1 * 3", 0.3),
        ("solve v in 0 .. 10: floor(v) >= 3", 3),
        ("solve v in 0 .. 10: v - 3.3 >= 0", 3.3),
        ("if (solve v in 0 .. 10: v > 3.3) > 3.3 then 1 else 2", 1),
    ],
)
def test_exactly(formula, expected):
    assert value(f"let x = {formula}") == expected


def test_a_fixed_part_of_an_event_is_on_its_limit_too():
    text = "input a\nrandom X ~ normal(0, 1)\nlet x = reliability(a + 0.2 <= 0.3 and X > 2).beta"
    assert value(text, a=0.1) == pytest.approx(2, abs=0.05)


def test_a_divisor_that_cancels_is_zero():
    assert "division by zero" in errors(rules("let x = 1 / (0.1 + 0.2 - 0.3)").eval("x")[0])[0]


@pytest.mark.parametrize("scale", ["", "linear", "log"])
def test_a_key_on_a_row_reads_that_row_alone(scale):
    table = rules(f"""
        input a
        table t(d {scale})
          | d   | k |
          | 0.1 | 1 |
          | 0.2 | - |
          | 0.3 | 3 |
          | 0.4 | - |
          | 0.6 | 6 |
        let k = t(a).k
    """)
    results = table.eval("k", {"a": np.array([0.3 - 0.2, 0.1 * 3, 0.7 - 0.4, 0.1 * 6, 0.60000002])})
    assert [result.values["k"].value for result in results[:4]] == [1, 3, 3, 6]
    assert results[4].verdict == "error"


def test_the_ends_of_a_range_are_in_it():
    text = "input a\n  range 0 .. 0.3\ninput b\n  default 3 * a\n  range 0 .. 0.3\ncheck c: a + b >= 0"
    designs = [{"a": 0.1}, {"a": 0.1 * 3, "b": 0}, {"a": 0.100000002}, {"a": 0.300000006, "b": 0}]
    assert list(rules(text).check(designs).verdicts) == ["pass", "pass", "error", "error"]


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("expect a + 0.2 <= 0.3", True),
        ("expect a + 0.2 - 0.3 == 0", True),
        ("expect a + 0.2 > 0.3", False),
        ("expect a == 0.4 +- 0.3", True),
        ("expect a == 0.10000000002", False),
        ("property (a + 0.7) - 0.7 - a == 0 or a < 0.01", True),
        ("property not a * 3 * 0.1 > a * 0.3", True),
        ("property a * 1.0000000002 <= a", False),
    ],
)
def test_examples_and_properties_follow_the_same_rule(cli, tmp_path, claim, holds):
    kind, _, condition = claim.partition(" ")
    trial = f'example "e"\n  given a = 0.1\n  {claim}' if kind == "expect" else f'property "p": {condition}'
    (path := tmp_path / "r.vrs").write_text(f"ruleset r@1\ninput a\n  range 0 .. 1\n{trial}\n")
    assert cli("test", str(path)).status == (0 if holds else 1)


def test_a_check_on_its_limit_shows_equal_sides(cli, tmp_path):
    (path := tmp_path / "r.vrs").write_text(
        "ruleset r@1\ninput c [mm]\ncheck cover: 45 [mm] >= c + 10 [mm]\n"
    )
    assert "unity 1.00 (45 mm <= 45 mm)" in cli("check", str(path), "--set", "c=35").out
