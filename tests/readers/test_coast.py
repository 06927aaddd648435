import numpy as np
import pytest

import voorschrift
from support import RULESETS, errors, messages, reference_data
from voorschrift.models.dunes.files.jarkus import read_surveys
from voorschrift.models.dunes.files.profiles import read, read_profile
from voorschrift_dsl.text.diagnostics import VoorschriftError

EXAMPLES = RULESETS / "duinen" / "examples"
COAST, LOADS = EXAMPLES / "made_up_coast.jrk", EXAMPLES / "made_up_loads.bnd"
HEADER = "Kv\tNr\tRp\tHs\tTp\tD50\n"


@pytest.fixture(scope="module")
def rules():
    return voorschrift.load("duinen@2006")


@pytest.mark.parametrize(
    "text",
    [
        "x,z\n-20,12.5\n0,3\n150,-2.25\n",
        "x,z\n150,-2.25\n0,3\n-20,12.5\n",
        "-20 12.5\n0 3\n150 -2.25\n",
        "Raai 12\n\nHoogte (m NAP);Afstand (m);bron\n12,5;-20;a\n3;0;a\n-2,25;150;b\n",
        "x\tz\n[m]\t[cm]\n-20\t1250\n0\t300\n150\t-225\n",
        "x_m,z_cm\n-20,1250\n0,300\n150,-225\n",
    ],
)
def test_a_profile_in_many_forms(write, text):
    profile = read_profile(write("p.csv", text))
    assert (profile.x.tolist(), profile.z.tolist(), profile.mended) == ([-20, 0, 150], [12.5, 3, -2.25], ())


@pytest.mark.parametrize(
    "value",
    [[[-20, 12], ["0", "300 cm"]], {"x": [-20, 0], "z": [12, 3]}, [{"x": -20, "z": 12}, {"x": 0, "z": 3}]],
)
def test_a_profile_written_in_the_design(tmp_path, value):
    assert read(value, tmp_path)["points"].z.tolist() == [12, 3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "p.csv: the profile is empty"),
        ("x,z\n", "p.csv: the profile is empty"),
        ("x,z\n0,3\n", "too short"),
        ("x,z\n0,9\n5,\n9,-1\n", "row 3: z: the cell is empty"),
        ("x,z\n0,9\n5,3\n5,4\n9,-1\n", "row 4: x = 5 m is doubled"),
        ("x,z\n0,9\n5,3,5\n9,-1\n", "row 3: has 3 cells"),
        ("x,z [kN]\n0,9\n9,-1\n", "expected a length"),
        ("a,b\n0,9\n9,-1\n", "not a profile"),
    ],
)
def test_a_bad_profile_is_refused_by_name(write, text, cause):
    with pytest.raises(VoorschriftError, match=cause):
        read_profile(write("p.csv", text))


def test_unsorted_and_doubled_points_are_mended_with_a_warning(rules, write):
    path = write("p.csv", "x,z\n5.625,3\n-250,15\n-24.375,15\n5.625,3\n2780.625,-20\n55.725,0\n230.625,-3\n")
    result = rules.check({"profile": path, "h_R": 5, "Hs": 9, "Tp": 12, "D50": "225 um"})[0]
    assert result.values["x_R"].value == pytest.approx(-67.269, abs=0.01)
    (warning,) = messages(result, "warning")
    assert "not in order" in warning
    assert "doubled" in warning


def test_the_jarkus_file_holds_the_same_points_as_the_tables():
    surveys = read_surveys(reference_data("dunes/26_transects.jrk"))
    assert len(surveys) == 26
    for survey in surveys:
        (path,) = reference_data("dunes/profiles").glob(f"{survey.section}_*_{survey.transect}.csv")
        table = read_profile(path)
        assert np.array_equal(survey.x, table.x)
        assert survey.z == pytest.approx(table.z)


@pytest.mark.parametrize("padding", ["", " 99999 9999999", "999999 9999999", " 999999999999"])
def test_jarkus_heights_padding_and_a_repeated_x(write, padding):
    text = f"7 2001 30 0 101 102 4\n-5 3873   0 5\n0 202 10   -1235{padding}\n7 2002 30 0 0 0 0\n"
    first, empty = read_surveys(write("a.jrk", text))
    assert (str(first), first.z.tolist()) == ("7-30@2001", [3.87, 0, 0.2, -1.23])
    assert first.profile().z.tolist() == [3.87, 0, -1.23]
    with pytest.raises(VoorschriftError, match="7-30@2002: the profile is empty"):
        empty.profile()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "holds no profiles"),
        ("x,z\n", "line 1: expected the seven integers"),
        ("7 2001 30 0 0 0 3\n0 901 5 301\n", "line 2: the points do not agree with the 3"),
        ("7 2001 30 0 0 0 3\n0 901 5 301 99999 9999999\n", "do not agree"),
        ("7 2001 30 0 0 0 1\n0 901 5 301\n", "do not agree"),
        ("7 2001 30 0 0 0 3\n0 901 5 301\n7 2002 30 0 0 0 1\n0 901\n", "line 3: the points do not agree"),
        ("7 2001 30 0 0 0 2\n0 9.01 5 301\n", "holds `9.01`"),
    ],
)
def test_a_bad_jarkus_file_names_the_line(write, text, cause):
    with pytest.raises(VoorschriftError, match=cause):
        read_surveys(write("a.jrk", text))


def test_a_coast_has_a_row_for_each_transect_and_year_in_either_order(rules):
    results = rules.check([COAST, LOADS])
    assert [r.id for r in results] == [
        f"99-{nr}@{year}" for nr in (1000, 1025, 1050) for year in (2005, 2006)
    ]
    assert [r.values["h_R"].value for r in results] == [5.6] * 4 + [5.5] * 2
    assert [r.values["A"] for r in rules.check([LOADS, COAST])] == [r.values["A"] for r in results]


def test_a_table_of_designs_names_transects_of_a_jarkus_file(rules, write):
    write("c.jrk", COAST.read_bytes())
    names = ("c.jrk#99-1000@2006", "c.jrk#1000", "c.jrk#7")
    table = write("d.csv", "profile,h_R,Hs,Tp,D50\n" + "".join(f"{n},5.6,8.1,13.1,221 um\n" for n in names))
    one, two_years, unknown = rules.check(table)
    assert one.values["x_R"].value == pytest.approx(rules.check([COAST, LOADS])[1].values["x_R"].value)
    assert "99-1000@2005 and 99-1000@2006; name one" in errors(two_years)[0]
    assert "has no profile `7`" in errors(unknown)[0]


def test_loads_and_profiles_that_do_not_meet_are_reported(rules, write):
    rows = "99\t1000\t5\t8\t13\t0.0002\n99\t1025\t5\t*\t13\t0.0002\n98\t1050\t5\t8\t13\t0.0002\n"
    sound, _, starred, _, without, _ = rules.check([COAST, write("l.bnd", HEADER + rows)])
    assert sound.verdict == "pass"
    assert "loads but no profile: 98-1050" in " ".join(messages(sound, "warning"))
    assert "`Hs`" in errors(starred)[0]
    assert "has no loads for section 99, transect 1050" in errors(without)[0]


def test_loads_are_read_by_header_with_further_inputs_beside_them(rules, write):
    text = "D50\tx_crit\tTp\tHs\tRp\tNr\tKv\n*[um]\t[m]\t[s]\t[m]\t[m]\t[dam]\t[-]\n"
    text += "221\t-20\t13,1\t8,1\t5,6\t1000\t99\n"
    result = rules.check([COAST, write("l.bnd", text)])[0]
    assert result.values["x_R"].value == pytest.approx(rules.check([COAST, LOADS])[0].values["x_R"].value)
    assert result.checks["position"].verdict == "fail"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Rp\tHs\n5\t8\n", "no header has the columns Kv and Nr"),
        (HEADER, "holds no loads"),
        (HEADER + "99\t1000\t5\t8\t13\n99\t1025\t5\t8\t13\t0.0002\n", "row 2: has 5 cells"),
        (HEADER + "99\t1.000\t5\t8\t13\t0.0002\n", "`Nr` must be a number with at most two decimals"),
        (
            HEADER + "99\t1000\t5\t8\t13\t0.0002\n99\t1000\t6\t8\t13\t0.0002\n",
            "row 3: .* other loads in .*row 2",
        ),
    ],
)
def test_a_bad_file_of_loads_names_the_row(rules, write, text, cause):
    with pytest.raises(VoorschriftError, match=cause):
        rules.check([COAST, write("l.bnd", text)])


@pytest.mark.parametrize("padding", ["", "  99999.00 9999999", "99999.00 9999999"])
def test_jarkus_distances_with_decimals(write, padding):
    (survey,) = read_surveys(write("a.jrk", f"7 2001 30 0 101 102 2\n -5.50  3873   10.00  -1235{padding}\n"))
    assert (survey.x.tolist(), survey.z.tolist()) == ([-5.5, 10], [3.87, -1.23])


def test_a_location_between_transects_spoils_no_other(rules, write):
    rows = "".join(f"99\t{nr}\t5\t8\t13\t0.0002\n" for nr in (1000, 1025, 1025.5, 1050))
    results = rules.check([COAST, write("l.bnd", HEADER + rows)])
    assert [errors(result) for result in results] == [[]] * 6
    assert "99-1025.5" in messages(results[0], "warning")[0]
    assert "l.bnd, row 4" in messages(results[0], "warning")[0]


def storms(write, header="_BOI2023_Waarde", **levels):
    rows = [f"99\t1000\t{level}\t8\t13\t0.00022\t{p}\n" for p, level in levels.items()]
    return write("l.bnd", f"{HEADER.strip()}\t{header}\n{''.join(rows)}")


def levels_and_verdicts(rules, path, **settings):
    results = rules.check(path, set={"profile": EXAMPLES / "reference.csv", **settings})
    return [(result.values["h_R"].value, result.verdict) for result in results]


@pytest.mark.parametrize("header", ["_BOI2023_Waarde", "_WBI2017_Waarde", "Pfdsn", "kans [1/jaar]"])
def test_loads_for_a_more_frequent_storm_give_no_pass(rules, write, header):
    path = storms(write, header, **{"0.001": 4})
    assert levels_and_verdicts(rules, path, norm="1/1000") == [(4, "out_of_scope")]
    assert levels_and_verdicts(rules, path, norm="1/100") == [(4, "pass")]


def test_the_norm_picks_among_the_probabilities_of_a_transect(rules, write):
    path = storms(write, **{"1E-05": 5.5, "0.001": 4, "3.34E-05": 5})
    assert levels_and_verdicts(rules, path) == [(5.5, "pass"), (4, "pass"), (5, "pass")]
    assert levels_and_verdicts(rules, path, norm="1/3000") == [(5, "pass")]
    assert levels_and_verdicts(rules, path, norm="1/300") == [(5, "pass")]
    assert levels_and_verdicts(rules, path, norm="1/30000") == [(5.5, "out_of_scope")]
    swept = rules.check(path, set={"profile": EXAMPLES / "reference.csv"}, sweep={"norm": [1e-2, 1e-4]})
    assert [result.values["h_R"].value for result in swept] == [4, 5.5]


def test_a_norm_in_the_file_picks_too_and_rows_must_agree_on_the_rest(rules, write):
    text = "Kv Nr Rp Hs Tp D50 Pfdsn norm\n1 1 4 8 13 0.0002 1e-3 1e-4\n1 1 5 8 13 0.0002 1e-5 1e-4\n"
    assert levels_and_verdicts(rules, write("l.bnd", text)) == [(5, "pass")]
    (result,) = rules.check(write("m.bnd", text.replace("0.0002", "0.0003", 1)))
    assert "`D50`: differs between the rows of this transect" in " ".join(errors(result))
