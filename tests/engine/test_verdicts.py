import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import voorschrift
from support import GATE, GATE_DESIGN, errors, messages, rules

gate = voorschrift.loads(GATE)


@pytest.mark.parametrize(
    ("change", "verdict", "status"),
    [
        ({}, "pass", 0),
        ({"R_d": 100}, "fail", 1),
        ({"lifetime": 101}, "out_of_scope", 3),
        ({"lifetime": 101, "R_d": 100}, "fail", 1),
        ({"lifetime": 101, "R_d": None}, "error", 2),
        ({"R_d": float("nan")}, "error", 2),
        ({"R_d": float("inf")}, "error", 2),
        ({"G_k": -1}, "error", 2),
    ],
)
def test_verdict_and_exit_status(change, verdict, status):
    results = gate.check(GATE_DESIGN | change)
    assert (results[0].verdict, results.exit_status) == (verdict, status)


def test_all_missing_inputs_are_named():
    missing = errors(gate.check({"G_k": 1, "consequence_class": "CC1"})[0])
    assert missing == ["input `V_d` is missing", "input `R_d` is missing"]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("1 / a", "division by zero"),
        ("a / a", "division by zero"),
        ("inf / a", "division by zero"),
        ("ln(a)", "logarithm of 0"),
        ("sqrt(a - 0.5)", "square root"),
        ("(a - 0.5)^0.5", "cannot be raised"),
        ("exp(1000 - 1000 * a)", "too large"),
        ("inf * a", "undefined"),
        ("Phi_inv(a / 2)", "between 0 and 1"),
        ("min(1, 1 / a)", "division by zero"),
        ("if 1 / a > 0 then 1 else 1", "division by zero"),
        ("max([n for n in [1] if a > 0])", "empty list"),
        ("sum([1 / n for n in [1, a]])", "division by zero"),
        ("count([n for n in [1] if n / a > 0])", "division by zero"),
        ("at([1], a)", "no item 0"),
        ('if a > 0 then 1 else error("too low")', "too low"),
    ],
)
def test_a_fault_spoils_its_own_design_and_names_the_rule(formula, cause):
    results = rules(f"input a\nlet x = {formula}\ncheck c: x <= inf").check({"a": np.array([1.0, 0, 1])})
    assert list(results.verdicts) == ["pass", "error", "pass"]
    (text,) = errors(results[1])
    assert text.startswith("`x`: ")
    assert cause in text


@pytest.mark.parametrize(
    "condition",
    ["(if a == 0 then 0 else y) <= 1", "a == 0 or y <= 1", "not (a != 0 and y > 1)", "y <= 1 when a != 0"],
)
def test_a_fault_in_a_branch_that_is_not_taken_is_none(condition):
    text = f"input a\nlet y = 1 / a\ncheck c: {condition}\ncheck d: a >= 0"
    assert list(rules(text).check({"a": np.array([0.0, 1, 0.5])}).verdicts) == ["pass", "pass", "fail"]


def test_a_design_to_which_no_check_applies_does_not_pass():
    result = rules("input a\n  optional\ncheck c: a <= 1\n  when given(a)").check({})[0]
    assert (result.verdict, result.checks["c"].verdict) == ("out_of_scope", "not_applicable")
    assert messages(result, "warning") == ["none of the checks applies to this design"]


def test_a_failing_check_governs_also_without_a_unity():
    text = "input a\ncheck ratio: a <= 10\ncheck turned: 20 >= a\ncheck level: -a >= -5"
    results = rules(text).check([{"a": 4}, {"a": 6}])
    assert [result.governing for result in results] == ["ratio", "level"]
    assert [check.unity for check in results[1].checks.values()] == [0.6, 0.3, None]


def test_a_unity_just_above_one_fails():
    result = rules("input a\ncheck c: a <= 1").check({"a": 1.00000002})[0]
    assert (result.verdict, result.unity) == ("fail", 1.00000002)


AMOUNTS = st.one_of(st.floats(-10, 1000), st.sampled_from([None, float("nan"), 0, "x"]))
STRUCTURES = st.fixed_dictionaries(
    {
        "consequence_class": st.sampled_from(["CC1", "CC2", "CC3", "CC4"]),
        "norm": st.sampled_from(["1/100", "1/3000", "1/100000"]),
        "outer_level": st.sampled_from(
            [{"mode": 2, "decimation": 0.5}, [[2, 1], [5, 1e-6]], [[2, 1], [3, 1e-3]]]
        ),
        "inner_level": st.floats(-1, 3),
        "head_effect": st.floats(0, 200),
        "G_k": AMOUNTS,
        "R_d": AMOUNTS,
    }
)
structures = voorschrift.load("kunstwerken@2017")


@given(st.lists(STRUCTURES, min_size=2, max_size=6))
def test_a_column_of_designs_gives_what_each_gives_alone(designs):
    for together, design in zip(structures.check(designs), designs, strict=True):
        alone = structures.check([design])[0]
        assert (together.verdict, together.governing) == (alone.verdict, alone.governing)
        assert together.unity == (alone.unity and pytest.approx(alone.unity, rel=1e-13))
        assert together.values.keys() == alone.values.keys()
        assert len(together.messages) == len(alone.messages)


@given(
    st.lists(st.integers(1, 5000), min_size=4, max_size=4),
    st.lists(st.sampled_from([("kNm", 0), ("Nm", 3), ("MNm", -3), ("Nmm", 6)]), min_size=3, max_size=3),
    st.sampled_from([("m+NAP", -3), ("cm", -1), ("mm", 0)]),
)
def test_other_units_change_nothing(numbers, moments, length):
    def design(moments, length):
        G_k, R_d, head = (f"{n}e{power} {unit}" for n, (unit, power) in zip(numbers, moments, strict=False))
        fixed = {
            "consequence_class": "CC2",
            "norm": 1e-3,
            "outer_level": {"mode": "550 cm", "decimation": 0.8},
        }
        level = f"{numbers[3]}e{length[1]} {length[0]}"
        return fixed | {"G_k": G_k, "R_d": R_d, "head_effect": f"{head}/m", "inner_level": level}

    plain, restated = structures.check([design([("kNm", 0)] * 3, ("m", -3)), design(moments, length)])
    assert plain.verdict == restated.verdict != "error"
    assert plain.unity == pytest.approx(restated.unity, rel=1e-12)


def test_a_design_that_breaks_a_requirement_is_an_error():
    beam = rules("input d\ninput h\n  optional\nrequire depths: d <= h\nlet r = d / h\ncheck c: d <= 9")
    designs = [{"d": 1, "h": 2}, {"d": 3, "h": 2}, {"d": 3}]
    assert list(beam.check(designs).verdicts) == ["pass", "error", "pass"]
    assert errors(beam.eval("r", designs)[1]) == ["`depths`: the design must meet d <= h"]
    assert beam.check(designs)[1].checks["c"].verdict == "error"
    assert beam.eval("d", designs).counts["error"] == 0


def test_an_input_can_be_a_result():
    result = rules("input a\ninput b\n  default 2 * a\n  result\ncheck c: b <= 9").check({"a": 2})[0]
    assert {name: value.value for name, value in result.values.items()} == {"b": 4}


def test_a_set_that_is_judged_in_blocks_gives_what_its_rows_give():
    G_k = np.random.default_rng(1).uniform(-1, 150, 150_000)
    results = gate.check(GATE_DESIGN | {"G_k": G_k})
    E_d = np.maximum(1.35 * G_k + 12, 0.89 * 1.35 * G_k + 20)
    assert np.array_equal(results.verdicts, np.where(G_k < 0, "error", np.where(E_d <= 150, "pass", "fail")))
    assert np.allclose(results.unity, np.where(G_k < 0, np.nan, E_d / 150), equal_nan=True)
    assert "outside the range" in errors(results[int(np.flatnonzero(G_k < 0)[-1])])[0]
