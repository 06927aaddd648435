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
    ("inputs", "said"),
    [
        ({"h_R": 4}, "the norm asks for a higher level"),
        (
            {"level_allowance": 0.2, "level_line": {"mode": 2, "decimation": 0.7}},
            "`level_allowance` is not used",
        ),
        ({"G0": 0, "curvature": 20}, "the curvature asks for more"),
    ],
)
def test_an_input_that_is_overruled_on_the_unsafe_side_is_named(inputs, said):
    result = voorschrift.load("duinen@2006").check(SITE | {"norm": 1e-4} | inputs)[0]
    assert any(said in text for text in messages(result, "warning"))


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
    assert "(2 changed, 3 added)" in finished.out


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
