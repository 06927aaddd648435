import csv
import json

import numpy as np
import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data

EXAMPLES = RULESETS / "duinen" / "examples"
SITE = {"profile": EXAMPLES / "reference.csv", "station": "HoekVanHolland", "D50": "225 um"}


def table(name):
    with reference_data(name).open() as file:
        return list(csv.DictReader(file))


def test_a_real_coast_against_morphan(cli):
    files = [reference_data(f"dunes/26_transects{ending}") for ending in (".jrk", "_cat_I.bnd")]
    results = json.loads(cli("check", "duinen@2006", *files, "--format", "json").out)["results"]
    rows = [row for row in table("dunes/morphan_results.csv") if row["profile"] != "reference"]
    for row, result in zip(rows, results, strict=True):
        said = " ".join(message["text"] for message in result["messages"])
        if row["status"] == "Valid":
            for name in ("A", "x_R0", "x_R"):
                assert result["values"][name]["value"] == pytest.approx(float(row[name]), abs=0.1)
            assert result["verdict"] in ("pass", "fail")
            assert "breach" not in said
        else:
            assert result["verdict"] != "pass"
            assert "breach" in said
        assert ("between 12 and 20 s" in said) == ("WavePeriodCorrected" in row["remarks"])


def test_the_fitted_periods_follow_the_table():
    text = """
        use duinen_statistiek@2007 as statistics
        input at: statistics.Station
        input height [m]
        let period [s] = statistics.station_period(at, height)
    """.replace("    ", "")
    rows = table("dunes/hs_tp.csv")
    designs = [
        {"at": row["station"].replace("Eierlandse Gat", "Eierland"), "height": row["Hs"]} for row in rows
    ]
    periods = [
        r.values["period"].value for r in voorschrift.loads("ruleset t@1" + text).eval("period", designs)
    ]
    assert periods == pytest.approx([float(row["Tp"]) for row in rows], abs=0.04)


@pytest.mark.parametrize(
    ("D50", "warned"), [("225 um", False), (0.000225, False), ("0.225 mm", False), (225, True), (0.225, True)]
)
def test_a_grain_size_in_any_plain_unit(D50, warned):
    result = voorschrift.load("duinen@2006").check(SITE | {"norm": 1e-4, "D50": D50})[0]
    assert result.values["x_R"].value == pytest.approx(-74.1, abs=0.05)
    assert any("`D50` is read as" in text for text in messages(result, "warning")) == warned


@pytest.mark.parametrize(
    ("inputs", "scope"),
    [
        ({"h_R": 4}, "level_meets_norm"),
        ({"level_allowance": 0.2, "level_line": {"mode": 2, "decimation": 0.7}}, "allowance_is_used"),
        ({"level_allowance": 0.2, "h_R": 5, "station": None, "Hs": 8, "Tp": 12}, "allowance_is_used"),
        ({"G0": 0, "curvature": 20}, "bend_loss_covered"),
        ({"f_loads": 1e-3, "h_R": 4, "station": None, "Hs": 8, "Tp": 12}, "loads_meet_norm"),
    ],
)
@pytest.mark.parametrize("name", ["duinen@2006", "duinen@2017"])
def test_an_input_that_is_overruled_on_the_unsafe_side_gives_no_pass(name, inputs, scope):
    result = voorschrift.load(name).check(SITE | {"norm": 1e-4} | inputs)[0]
    assert (result.verdict, result.scopes[scope].verdict) == ("out_of_scope", "out_of_scope")


def test_the_allowance_raises_the_stations_and_not_what_the_user_gives():
    site = SITE | {"norm": "1/35000"}
    designs = [site, site | {"h_R": 5.56}, site | {"level_line": [[5, 2.15e-4], [6, 2.15e-6]]}]
    results = voorschrift.load("duinen@2017").check(designs)
    assert [r.values["h_R"].value for r in results] == pytest.approx([5.76, 5.56, 5.5], abs=0.005)
    assert [(r.verdict, messages(r, "warning")) for r in results] == [("pass", [])] * 3


def test_the_full_analysis_takes_the_allowance_too():
    design = SITE | {"norm": "1/35000", "retreat_method": "form", "x_crit": -79}
    rules = voorschrift.load("duinen_probabilistisch")
    assert list(rules.check([design, design | {"level_allowance": 0}]).verdicts) == ["fail", "pass"]


def test_the_margins_in_position_and_height():
    storm = {"h_R": 5, "Hs": 9, "Tp": 12, "D50": "225 um"}
    low = [[-400, 9], [-9.375, 9], [5.625, 3], [55.725, 0], [230.625, -3], [2780.625, -20]]
    designs = [storm | {"profile": SITE["profile"]} | x for x in ({"x_crit": -70}, {}, {"profile": low})]
    critical, free, too_low = voorschrift.load("duinen@2006").check(designs)
    crest = 0.12 * 12 * 3
    assert critical.values["position_margin"].value == pytest.approx(70 - 67.27, abs=0.01)
    assert free.values["position_margin"].value == pytest.approx(250 - 57.27 - 3 - 3 * crest, abs=0.01)
    assert free.values["height_margin"].value == pytest.approx(10 - crest, abs=0.003)
    assert too_low.values["height_margin"].value == pytest.approx(4 - crest, abs=0.003)
    assert (too_low.verdict, messages(too_low, "warning")) == ("fail", [])


def test_a_revised_coefficient_is_an_amendment_that_the_diff_shows(cli, write):
    text = "ruleset trial@1 amends duinen@2006\nreplace let Tp_ref [s] = 14 [s]\n"
    storm = {"profile": SITE["profile"], "h_R": 5, "Hs": 9, "Tp": 14, "D50": "225 um"}
    # The period counts only against its reference, so this is MorphAn's case for 12 s.
    assert voorschrift.loads(text).check(storm)[0].values["x_R"].value == pytest.approx(-67.27, abs=0.01)
    design = write("d.json", json.dumps(storm | {"profile": str(SITE["profile"]), "x_crit": -70}))
    shown = cli("diff", "duinen@2006", write("trial.vrs", text), "--designs", design).out
    assert "12 [s] -> 14 [s]" in shown


def test_the_functions_with_built_in_coefficients_agree_with_the_ruleset():
    rules = voorschrift.loads(
        "ruleset trial@1 amends duinen@2006\n"
        "let volume = duros_plus(profile, h_R, Hs, Tp, D50).volume / A\n"
        "let demand = sand_demand(profile, h_R, Hs, Tp, D50) / A\n"
        "let loss = bend_loss(A + T, Hs, D50, G0) / G\n"
    )
    storm = {"profile": SITE["profile"], "h_R": 5, "Hs": 9, "Tp": 17, "D50": "190 um", "G0": 75}
    values = rules.eval(["volume", "demand", "loss"], storm)[0].values
    assert [value.value for value in values.values()] == pytest.approx([1, 1, 1])


def test_a_breach_gives_no_pass_in_a_ruleset_that_does_not_look_for_it():
    text = "ruleset own@1\ninput profile: Profile\n"
    text += "check far: duros_plus(profile, 5 [m], 9 [m], 14 [s], 225 [um]).top >= -290 [m]\n"
    rows = [[-300, 14], [-120, 14], [-80, 4], [-40, 4], [-25, 7], [-10, 7], [5, 3], [60, 0], [2500, -20]]
    results = voorschrift.loads(text).check([{"profile": rows}, {"profile": SITE["profile"]}])
    assert list(results.verdicts) == ["out_of_scope", "pass"]


def test_what_cannot_be_computed_is_named_and_spoils_no_other_row():
    sound = SITE | {"norm": 1e-4}
    changes = {
        "`D50` is no size of sand": {"D50": 0},
        "give `norm`": {"norm": None},
        "give a `station`": {"station": None},
        "go together": {"second_station": "IJmuiden"},
        "too short on the seaward side": {"profile": [[-250, 15], [-24, 15], [6, 3], [56, 0]]},
        "too short on the landward side": {"profile": [[-45, 15], [-24, 15], [6, 3], [56, 0], [2500, -20]]},
        "no such file": {"profile": "absent.csv"},
    }
    first, *rest = voorschrift.load("duinen@2006").check([sound, *(sound | x for x in changes.values())])
    assert first.verdict == "pass"
    for cause, result in zip(changes, rest, strict=True):
        assert cause in errors(result)[0]
        assert not any("breach" in message.text for message in result.messages)


def test_the_amendment_moves_the_retreat_points_through_the_requirement(cli):
    settings = ["--set", "station=IJmuiden", "--set", "norm=1/3000", "--set", "D50=220 um"]
    finished = cli(
        "diff", "duinen@2006", "duinen@2017", "--designs", EXAMPLES / "made_up_coast.jrk", *settings
    )
    assert finished.status == 1
    assert "norm / 10 -> f_B * norm / f_L" in finished.out
    assert "99-1000@2005" in finished.out
    assert "(3 changed, 7 added)" in finished.out


def test_the_full_analysis_between_two_stations_lies_between_theirs():
    design = SITE | {"norm": 1e-4, "second_station": "IJmuiden", "retreat_method": "form"}
    results = voorschrift.load("duinen_probabilistisch").eval(
        "x_R", design | {"second_weight": np.array([0, 0.5, 1])}
    )
    here, halfway, there = (result.values["x_R"].value for result in results)
    assert there + 1 < halfway < here - 1


def test_a_breach_never_passes_the_full_analysis():
    rows = [
        [-400, 15],
        [-45, 15],
        [-20, 5],
        [-12, 5],
        [-8, 7],
        [-4, 7],
        [5, 3],
        [60, 0],
        [230, -3],
        [2500, -20],
    ]
    design = SITE | {"norm": 1e-4, "profile": rows}
    result = voorschrift.load("duinen_probabilistisch").check(design)[0]
    assert result.verdict == "out_of_scope"
    assert result.values["x_R"].value < -45


@pytest.mark.parametrize(
    ("change", "warns"), [({}, False), ({"f_B": 0.1}, False), ({"f_B": 1}, True), ({"f_L": 1}, True)]
)
def test_a_milder_requirement_than_the_reports_gives_a_warning(change, warns):
    profile = [[-250, 15], [-24, 15], [6, 3], [56, 0], [2500, -20]]
    design = {"profile": profile, "norm": "1/3000", "station": "IJmuiden", "D50": "225 um"}
    result = voorschrift.load("duinen@2017").check(design | change)[0]
    assert (result.verdict, any("milder" in text for text in messages(result, "warning"))) == ("pass", warns)


@pytest.mark.parametrize("name", ["duinen@2017", "duinen_probabilistisch"])
def test_no_pass_rests_on_a_milder_requirement_than_the_reports(name):
    design = SITE | {"norm": "1/35000", "f_L": 1, "level_allowance": 0}
    design |= {} if name == "duinen@2017" else {"retreat_method": "form"}
    results = voorschrift.load(name).check([design | {"x_crit": x} for x in (-60, -73.8, -80)])
    assert list(results.verdicts) == ["fail", "out_of_scope", "pass"]
