"""What stands round a header is read, or refused by naming its cell."""

import pytest

import voorschrift
from support import errors, rules

BEAM = rules("""
    input dead [kN]
    input live [kN]
      label "Live load"
    input depth [mm]
    input moment [kNm]
      default 0 [kNm]
    input lifetime [yr]
      default 50 [yr]
""")
TABLE = "id;dead;live;depth\n{}a;1;2;3\n"
pytestmark = pytest.mark.usefixtures("either_reader")


def read(write, text):
    result = BEAM.eval(["dead", "live", "depth"], write("a.csv", text))[-1]
    return errors(result) or [result.values[name].value for name in ("dead", "live", "depth")]


@pytest.mark.parametrize(
    "above", [";[MN];[MN];[m]", "eenheid;MN;MN;m", "Brug\n\n;(MN);(MN);(m)\n;Eigen;Verkeer;Hoogte"]
)
def test_a_row_of_units_above_the_header(write, above):
    assert read(write, f"{above}\n{TABLE.format('')}") == [1000, 2000, 3000]


@pytest.mark.parametrize(
    ("above", "below", "cell"),
    [
        (";Belasting [MN];;Maten [mm]\n", "", "B1"),
        (";Loads (MN, ULS);;Sizes\n", "", "B1"),
        (";;;Maten in meters\n", "", "D1"),
        ("Alle krachten in MN\n\n", "", "A1"),
        ("# krachten MN\n", "", "A1"),
        ("Project;Maas;Eenheid:;MN\n", "", "D1"),
        (";Belasting x 1000;;Maten\n", "", "B1"),
        (";Loads [kips];;Sizes\n", "", "B1"),
        (";MN;;mm\n", "", "B1"),
        ("", ";MN;;mm\n", "B2"),
        ("", "naam;eigen gewicht in MN;verkeer;hoogte\n", "B2"),
    ],
)
def test_a_unit_that_may_be_meant_for_a_column(write, above, below, cell):
    assert f"cell {cell} (" in read(write, above + TABLE.format(below))[0]


@pytest.mark.parametrize(
    "above",
    [";Belasting [kN];;Maten [mm]", "Brug in Dam, lengte 120 m, km 12 (concept)", "Ligger 300 x 1000 mm [1]"],
)
def test_a_caption_that_changes_no_number(write, above):
    assert read(write, f"{above}\n{TABLE.format('')}") == [1, 2, 3]


def test_a_unit_of_its_own_goes_before_a_caption(write):
    assert read(write, "Krachten in MN\nid;dead [kN];live;depth\na;1;2 MN;3\n") == [1, 2000, 3]


def test_a_caption_on_forces_holds_for_moments(write):
    text = "Krachten in MN\nid;dead [kN];live [kN];depth;moment\na;1;2;3;4\n"
    assert "`moment`: has no unit, and cell A1" in errors(BEAM.eval("moment", write("a.csv", text))[0])[0]


def test_a_caption_over_values_in_a_unit_parameter(write):
    gate = rules("unit effect\ninput E [effect]\ninput R [effect]\ncheck strength: E <= R")
    (result,) = gate.check(write("a.csv", ";Belasting [MN];Sterkte [kN]\nid;E;R\na;1;200\n"))
    assert "`E`: has no unit, and cell B1" in errors(result)[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (";MN;MN;m\nid;dead [kN];live;depth\na;1;2;3\n", r"the header says \[kN\], cell B1 \[MN\]"),
        ("Brug, lifetime = 100\n" + TABLE.format(""), "`lifetime` is not read above"),
        ("lifetime\n100\n" + TABLE.format(""), "`lifetime` is not read above"),
    ],
)
def test_what_cannot_stand_above_a_header(write, text, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=cause):
        read(write, text)


def test_units_above_the_header_of_a_line(write):
    line = write("line.csv", "cm;1/jaar\nwaterstand;frequentie\n100;1\n180;0,01\n")
    same = write("same.csv", "waterstand [m];frequentie\n1;1\n1,8;0,01\n")
    level = rules("input line: FrequencyLine\nlet h = level_at(line, 0.1)")
    found = [level.eval("h", {"line": path})[0].values["h"].value for path in (line, same)]
    assert found == pytest.approx([1.4, 1.4])
