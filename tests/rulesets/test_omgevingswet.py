import csv

import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data, rules

LAW = voorschrift.load("omgevingswet@2024")
LINE = {"outer_level": {"mode": 2.0, "decimation": 0.5}}
READERS_OF_A_NORM = {
    "waterwet@2017": ("beta", {}),
    "betrouwbaarheid@2015": ("beta_waterwet", {}),
    "belastingfactor@2015": ("gamma_leidraad_1", {"head_ratio": 1}),
    "duinen_probabilistisch@2017": ("f_DR", {}),
    "kunstwerken@2012": ("MHW", LINE),
    "kunstwerken@2017": ("beta_waterwet", {}),
    "kunstwerken_probabilistisch@2017": ("beta_waterwet", {}),
}


def test_each_segment_of_the_register():
    with reference_data("law/segments.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["signal_return_period_yr"]]
    results = LAW.eval(["signal_value", "norm"], [{"segment": row["segment"]} for row in rows])
    found = [[round(1 / each.values[name].value) for name in ("signal_value", "norm")] for each in results]
    assert found == [[int(row[f"{kind}_return_period_yr"]) for kind in ("signal", "limit")] for row in rows]


@pytest.mark.parametrize("segment", ["99-9", "226", "63-2", "16-5"])
def test_a_segment_without_a_yearly_norm_is_refused_by_name(segment):
    for design in ({}, {"norm": "1/1000"}):
        assert segment in errors(LAW.check(design | {"segment": segment, "P_f": 1e-6})[0])[0]


def test_a_segment_may_be_written_as_a_number():
    assert LAW.eval("norm", {"segment": 205})[0].values["norm"].value == 1 / 1000


@pytest.mark.parametrize("ruleset", READERS_OF_A_NORM)
def test_a_segment_stands_for_its_norm(ruleset):
    name, design = READERS_OF_A_NORM[ruleset]
    ways = [{"norm": "1/10000"}, {"segment": "14-1"}, {"norm": 1e-4, "segment": "14-1"}]
    ways += [{"norm": "1/1000", "segment": "14-1"}, {"segment": "14-99"}, {"norm": None}]
    *alike, differing, unknown, neither = voorschrift.load(ruleset).eval(name, [design | x for x in ways])
    assert len({each.values[name].value for each in alike}) == 1
    assert "segment 14-1 has 1/10000" in errors(differing)[0]
    assert "14-99" in errors(unknown)[0]
    assert "`norm` is missing" in errors(neither)[0]


def test_a_ruleset_may_still_take_the_segment_of_the_waterwet_for_its_kind():
    user = rules("""
        use waterwet@2017 as law
        input segment: law.Segment
        let x = if law.segment == law.sandy_coast then law.omega else 0
    """)
    assert user.eval("x", {"segment": "sandy_coast", "mechanism": "dune_erosion"})[0].values["x"].value == 0.7


def test_a_segment_holds_handed_out_dune_loads_against_its_norm():
    design = {"profile": RULESETS / "duinen/examples/reference.csv", "D50": "225 um", "x_crit": -100}
    design |= {"h_R": 3.6, "Hs": 7, "Tp": 12, "f_loads": 0.01}
    ways = [{}, {"segment": "14-1"}, {"segment": "14-1", "norm": "1/100"}]
    results = voorschrift.load("duinen@2017").check([design | way for way in ways])
    assert list(results.verdicts) == ["pass", "out_of_scope", "error"]
    assert not [text for text in messages(results[0], "warning") if "segment" in text]
