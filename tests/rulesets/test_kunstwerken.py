import pytest

import voorschrift
from support import messages, reference_data

GATE = {
    **{"consequence_class": "CC3", "norm": "1/10000", "high_water_dominant": "ja"},
    **{"head_effect": "100 kNm/m", "G_k": "80 kNm", "R_d": "500 kNm"},
}
SITE = {"outer_level": {"mode": 2.0, "decimation": 0.5}, "inner_level": 1.2}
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
        ({"outer_level_final": {"mode": 3.0, "decimation": 0.5}}, "calibrated_growth"),
        ({"outer_level_final": {"mode": 2.4, "decimation": 0.5}, "lifetime": 1}, "calibrated_growth"),
        ({"outer_level_final": {"mode": 2.5, "decimation": 0.5}}, None),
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
    ("change", "frequency"),
    [
        ({}, 1e-5),
        ({"climate_factor": 1}, 4e-6),
        ({"climate_factor": 1, "lifetime": 40}, 4e-6),
        ({"outer_level_final": {"mode": 2.0, "decimation": 0.5}}, 4e-6),
        ({"outer_level_final": {"mode": 2.5, "decimation": 0.5}}, 1e-5),
    ],
)
def test_little_growth_takes_the_other_column_of_tabel_6(change, frequency):
    result = structures.check(GATE | SITE | change)[0]
    assert result.values["P_bouwbesluit"].value == pytest.approx(frequency)
    assert any("Tabel 6" in text for text in messages(result, "assumption")) == (frequency < 1e-5)


@pytest.mark.parametrize(
    ("overtopping", "P_f", "verdict"),
    [(0.24, 1e-5, "pass"), (0.1, 1e-5, "out_of_scope"), (0.1, 6e-6, "pass")],
)
def test_no_pass_rests_on_c_where_the_budget_has_little_room_for_overtopping(overtopping, P_f, verdict):
    shares = {"structural_failure": 0.02, "overtopping": overtopping, "other": 0.98 - overtopping}
    budget = [{"mechanism": mechanism, "omega": omega} for mechanism, omega in shares.items()]
    design = {"norm": "1/1000", "high_water_dominant": True, "budget": budget, "P_f": P_f}
    assert voorschrift.load("waterwet@2017").check(design)[0].verdict == verdict
