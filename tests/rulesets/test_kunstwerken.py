import pytest

import voorschrift
from structures import bent, exponential, just_passing, shortfalls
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


def test_a_design_that_just_passes_is_at_most_a_tenth_short():
    """The corners in which the full grid of bench_structures.py comes closest."""
    ends = [exponential(0.5), exponential(2.5)]
    mild = {"consequence_class": ["CC1"], "norm": [0.1]}
    designs = just_passing(ends, [0.2475, 1e9], **mild, lifetime=[40, 100], climate_factor=[1, 1.023])
    exempt = {"consequence_class": ["CC3"], "building_rules_apply": [False]}
    designs += just_passing(ends[:1], [0.275], **exempt, norm=[0.1, 1e-4], lifetime=[1, 10])
    assert len(designs) == 20
    assert 0.03 < max(shortfalls(designs)) <= 0.1


@pytest.mark.parametrize("site", [bent(1, 5, 4), bent(2.5, 4, 2)])
def test_a_narrow_pass_on_other_lines_is_held_against_the_model(site):
    design = site | {"consequence_class": "CC1", "norm": 0.1, "high_water_dominant": True}
    design |= {"inner_level": 0, "head_effect": 1, "G_k": 0}
    design["R_d"] = structures.eval("E_d_bouwbesluit", design)[0].values["E_d_bouwbesluit"].value
    assert shortfalls([design])[0] > 0.1
    narrow, judged, ample = structures.check(
        [design, design | {"outside_scope": "probabilistic"}, design | {"R_d": 5 * design["R_d"]}]
    )
    assert (narrow.verdict, judged.verdict, ample.verdict) == ("out_of_scope", "fail", "pass")
    assert "`calibrated_shape`" in messages(narrow, "warning")[0]


def test_an_ordinary_gate_on_a_line_from_hydra_nl_gets_an_answer():
    gate = GATE | {"outer_level": reference_data("frequency_lines/hfreq.txt"), "inner_level": -0.5}
    assert any("outside_scope = probabilistic" in x for x in messages(structures.check(gate)[0], "warning"))
    changes = [{}, {"R_d": "600 kNm"}, {"inner_level": 1.9}]
    weak, strong, within = structures.check([gate | {"outside_scope": "probabilistic"} | x for x in changes])
    assert (weak.verdict, strong.verdict, within.governing) == ("fail", "pass", "bouwbesluit")
    said = [any("probabilistic check" in x for x in messages(each, "assumption")) for each in (weak, within)]
    assert said == [True, False]
    beta = voorschrift.load("kunstwerken_probabilistisch@2017").eval("beta_lifetime", gate)[0].values
    assert weak.checks["probabilistic_lifetime"].capacity.value == pytest.approx(
        beta["beta_lifetime"].value, abs=0.02
    )


def test_new_turns_the_probabilistic_check_on(cli, tmp_path):
    cli("new", "kunstwerken@2017")
    assert '\noutside_scope = "probabilistic"' in (tmp_path / "kunstwerken.toml").read_text("utf-8")


def test_the_exemption_drops_the_bouwbesluit_and_cites_its_article():
    gate = GATE | SITE | {"R_d": "450 kNm"}
    bound, exempt = structures.check([gate, gate | {"building_rules_apply": False}])
    assert (bound.verdict, exempt.verdict) == ("fail", "pass")
    assert exempt.checks["bouwbesluit"].verdict == "not_applicable"
    assert [any("2.10a" in x for x in messages(each, "assumption")) for each in (bound, exempt)] == [
        False,
        True,
    ]


def test_a_length_effect_that_the_rule_does_not_take_gives_no_pass():
    gate = {"consequence_class": "CC3", "norm": 1e-4, "inner_level": 1.2, "head_effect": 100, "G_k": 80}
    gate |= {"R_d": 900, "outer_level": {"mode": 2, "decimation": 0.5}}
    assert voorschrift.load("kunstwerken@2017").check([gate, gate | {"N": 30}]).verdicts.tolist() == [
        "pass",
        "out_of_scope",
    ]
