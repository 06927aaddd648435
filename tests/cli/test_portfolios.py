"""A user's own table: its headers, its other columns, and what comes back."""

import csv
import io
import json
import zipfile

import fastexcel
import pytest

import voorschrift
from support import GATE
from voorschrift.library import library

OWN = (
    "Sluizen\nObject;Plaats;X;Klasse;Eigen gewicht [kN];Verval [kN];Sterkte [kN]\n"
    "007;Lith;155000,25;CC2;100;20;150\nb;Grave;;CC3;100;20;150\n"
)
NAMES = ["Object=id", "Klasse=consequence_class", "Eigen gewicht=G_k", "verval [kN]=V_d", "Sterkte=R_d"]
COLUMNS = [part for pair in NAMES for part in ("--column", pair)]


@pytest.fixture
def check(cli, write):
    arguments = ["check", write("gate.vrs", GATE), write("own.csv", OWN)]
    return lambda *more: cli(*arguments, *more)


def results(finished):
    return json.loads(finished.out)["results"]


def test_own_headers_are_mapped_and_the_others_carried(check):
    first, second = results(check(*COLUMNS, "--format", "json"))
    assert (first["id"], first["unity"], second["verdict"]) == ("007", pytest.approx(147 / 150), "fail")
    assert first["carried"] == {"Plaats": "Lith", "X": "155000,25"}
    rows = list(csv.DictReader(io.StringIO(check(*COLUMNS, "--format", "csv").out)))
    assert [row["Plaats"] for row in rows] == ["Lith", "Grave"]
    assert ["`Plaats`, `X`" in row["message"] for row in rows] == [True, False]


def test_an_unknown_header_suggests_the_option(check):
    finished = check()
    assert finished.status == 2
    assert '--column "Object=NAME"' in finished.out


def test_only_one_design(check):
    assert check(*COLUMNS, "--only", "007").out.startswith("PASS  007")
    assert [x["carried"]["Plaats"] for x in results(check(*COLUMNS, "--only", "b", "--format", "json"))] == [
        "Grave"
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--column", "Sterke=R_d"], "no column is headed `Sterke`"),
        (["--column", "Sterkte=Rd"], "did you mean `R_d`"),
        (["--column", "Sterkte=R_d [MN]"], "the header says [kN], and --column [MN]"),
        (["--column", "Sterkte=R_d", "--column", "Verval=R_d"], "twice"),
        (["--column", "Sterkte"], "HEADER=NAME"),
        ([*COLUMNS, "--only", "c"], "no design has the id `c`"),
    ],
)
def test_a_wrong_option_is_named(check, arguments, cause):
    finished = check(*arguments)
    assert finished.status == 2
    assert cause in finished.err


SMALL = "ruleset a@1\ninput norm\ninput h [m]\n  default 1\ncheck c: norm * h <= 0.002 [m]"


@pytest.mark.parametrize(
    ("table", "columns", "verdict"),
    [
        ("Norm (ondergrens)\n1/1000", {}, "pass"),
        ("Norm (duizendsten)\n0.001", {}, "error"),
        ("Norm (terugkeertijd)\n0.001", {}, "error"),
        ("norm,h (vadem)\n0.001,1.5", {}, "error"),
        ("norm,h (boven)\n0.001,1500", {"h (boven)": "h [mm]"}, "pass"),
        ("Norm (signaal),Norm (ondergrens)\n1/3000,1/300", {"Norm (ondergrens)": "norm"}, "fail"),
        ("Norm (signaal),Norm (ondergrens)\n1/3000,1/300", {"Norm (signaal)": "norm"}, "pass"),
    ],
)
def test_words_in_brackets(write, table, columns, verdict):
    assert voorschrift.loads(SMALL).check(write("a.csv", table), columns=columns)[0].verdict == verdict


def test_a_workbook_follows_the_language(check, tmp_path):
    check(*COLUMNS, "--lang", "nl", "-o", "out.xlsx")
    sheet = fastexcel.read_excel(tmp_path / "out.xlsx").load_sheet("resultaten").to_polars()
    assert sheet["oordeel"].to_list() == ["Voldoet", "Voldoet niet"]
    assert "niet gebruikt" in sheet["melding"][0]
    with zipfile.ZipFile(tmp_path / "out.xlsx") as book:
        assert b'formatCode="0.000"' in book.read("xl/styles.xml")
        assert all(x in book.read("xl/worksheets/sheet1.xml") for x in (b"autoFilter", b'state="frozen"'))


def test_a_sweep_shows_the_value_that_governs(check):
    swept = [*COLUMNS, "--only", "007", "--sweep", "V_d=20..30:10 kN"]
    assert "147 kN <= 150 kN" in check(*swept).out
    rows = csv.DictReader(io.StringIO(check(*swept, "--format", "csv").out))
    assert [float(row["strength.demand [kN]"]) for row in rows] == pytest.approx([147, 153])


def test_results_as_frames(write):
    found = voorschrift.loads(GATE).check(write("own.csv", OWN), columns=dict(x.split("=") for x in NAMES))
    assert found.to_polars()["X"].to_list() == ["155000,25", None]
    assert found.to_pandas().set_index("id")["unity"]["007"] == pytest.approx(0.98)


@pytest.mark.parametrize("name", sorted({x.name for x in library().editions() if "_" not in x.name}))
def test_a_new_workbook_reads_as_the_new_design_file(cli, name):
    rules = voorschrift.load(name)
    paths = [cli("new", name, "--lang", "nl", "--format", kind).out.strip() for kind in ("toml", "xlsx")]
    typed, book = (rules.eval(list(rules.program.design_inputs), path)[0] for path in paths)
    assert str(book.values) == str(typed.values)
    assert "unknown" not in str(book.messages)


def test_a_new_workbook_offers_the_choices(cli, write):
    with zipfile.ZipFile(cli("new", write("gate.vrs", GATE), "--format", "xlsx").out.strip()) as book:
        assert b"lists!$B$1:$B$3" in book.read("xl/worksheets/sheet1.xml")
        assert b"lifetime [yr]" in book.read("xl/sharedStrings.xml")


def test_a_dutch_workbook_gives_the_standing_in_dutch(cli, tmp_path):
    cli(
        "check",
        "dwarskracht@2019",
        cli("new", "dwarskracht@2019").out.strip(),
        "--lang",
        "nl",
        "-o",
        "a.xlsx",
    )
    sheet = fastexcel.read_excel(tmp_path / "a.xlsx").load_sheet("resultaten").to_polars()
    assert sheet["status"][0].startswith("voorstel")
