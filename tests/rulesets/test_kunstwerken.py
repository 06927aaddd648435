import pytest

import voorschrift
from support import messages, reference_data

GATE = {
    **{"consequence_class": "CC3", "norm": "1/10000", "high_water_dominant": "ja"},
    **{"head_effect": "100 kNm/m", "G_k": "80 kNm", "R_d": "500 kNm"},
}
structures = voorschrift.load("kunstwerken@2017")


@pytest.mark.parametrize(
    ("line", "inner_level", "effects", "verdict"),
    [
        (None, 1.2, [484.6, 401.0, 435.1], "pass"),
        ("hfreq.txt", 1.9, [256.2, 214.0, 224.4], "pass"),
        ("hfreq.txt", -0.5, [496.2, 454.0, 464.4], "out_of_scope"),
    ],
)
def test_worked_cases(line, inner_level, effects, verdict):
    outer_level = reference_data(f"frequency_lines/{line}") if line else {"mode": 2.0, "decimation": 0.5}
    result = structures.check(GATE | {"outer_level": outer_level, "inner_level": inner_level})[0]
    found = [result.values[f"E_d_{name}"] for name in ("bouwbesluit", "first_year", "final_year")]
    assert [value.value for value in found] == pytest.approx(effects, rel=0.001)
    assert {value.unit for value in found} == {"kNm"}
    assert (result.verdict, result.governing) == (verdict, "bouwbesluit")
    assert "recomputed" in messages(result, "assumption")[0]


@pytest.mark.parametrize(
    ("change", "scope"),
    [
        ({"lifetime": 101}, "calibrated_lifetime"),
        ({"climate_factor": 1.03}, "calibrated_climate"),
        ({"norm": "1/100000", "high_water_dominant": "nee"}, "calibrated_beta"),
        ({"inner_level": 0.99}, "calibrated_head"),
        ({"inner_level": 1.81}, "calibrated_head"),
        ({"inner_level": 2.0}, "calibrated_head"),
        ({"G_k": "4000 kNm"}, "calibrated_loads"),
        ({"inner_level": 1.8}, None),
        ({"inner_level": 1.0}, None),
        ({"G_k": 0}, None),
    ],
)
def test_scope(change, scope):
    design = GATE | {"outer_level": {"mode": 2.0, "decimation": 0.5}, "inner_level": 1.2, "R_d": "9 MNm"}
    result = structures.check(design | change)[0]
    exceeded = [name for name, outcome in result.scopes.items() if outcome.verdict == "out_of_scope"]
    assert (result.verdict, exceeded) == (("out_of_scope", [scope]) if scope else ("pass", []))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"climate_factor": 1}, "counts on climate change"),
        ({"climate_factor": 1, "lifetime": 40}, None),
        ({"outer_level_final": {"mode": 2.0, "decimation": 0.5}}, "counts on climate change"),
        ({"outer_level_final": {"mode": 2.5, "decimation": 0.5}}, None),
        ({"outer_level_final": {"mode": 3.0, "decimation": 0.5}}, "rise faster"),
    ],
)
def test_growth_other_than_the_calibrated_one_gives_a_warning(change, words):
    design = GATE | {"outer_level": {"mode": 2.0, "decimation": 0.5}, "inner_level": 1.2, "R_d": "900 kNm"}
    result = structures.check(design | change)[0]
    assert result.verdict == "pass"
    assert [words in text for text in messages(result, "warning")] == ([True] if words else [])


@pytest.mark.parametrize(("overtopping", "warnings"), [(0.24, 0), (0.1, 1)])
def test_factor_c_warns_of_a_budget_with_little_room_for_overtopping(overtopping, warnings):
    shares = {"structural_failure": 0.02, "overtopping": overtopping, "other": 0.98 - overtopping}
    budget = [{"mechanism": mechanism, "omega": omega} for mechanism, omega in shares.items()]
    design = {"norm": "1/1000", "high_water_dominant": True, "budget": budget, "P_f": 1e-6}
    result = voorschrift.load("waterwet@2017").check(design)[0]
    assert (result.verdict, len(messages(result, "warning"))) == ("pass", warnings)
