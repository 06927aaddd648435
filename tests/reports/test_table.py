import csv
import io

import fastexcel
import numpy as np
import pytest

import voorschrift
from support import GATE, rules
from voorschrift.reports.table import delimited, table_bytes

GATE_RULES = voorschrift.loads(GATE.replace('  ref TNO17 "(6.10a)"', '  ref TNO17 "(6.10a)"\n  result'))
DESIGNS = """\
id;consequence_class;G_k [kN];V_d [kN];R_d [kN];lifetime
007;CC2;100;20;294;
=1+1;CC2;100;20;73,5;
"a;""b"" één";CC2;100;20;294;200
;CC2;-;20;294;
"""


@pytest.fixture(params=["cell by cell", "in bulk"])
def rows(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(delimited, "MOST_PLAIN_CELLS", 0)
        monkeypatch.setattr(delimited, "_CHUNK_ROWS", 3)
        monkeypatch.setattr("voorschrift.readers.to_cells.delimited.LARGE_BYTES", 0)

    def as_rows(*editions, form="csv"):
        text = b"".join(table_bytes(editions, form)).decode()
        return list(csv.DictReader(io.StringIO(text), delimiter=";" if form == "csv-nl" else ","))

    return as_rows


def numbers(table, header):
    return [pytest.approx(float(row[header].replace(",", "."))) if row[header] else None for row in table]


def test_a_row_for_each_design_in_order(write, rows):
    table = rows(GATE_RULES.check(write("a.csv", DESIGNS)))
    assert list(table[0]) == ["id", "verdict", "unity", "governing", "message", "strength.unity", "E_a [kN]"]
    assert [(row["id"], row["verdict"], row["governing"]) for row in table] == [
        ("007", "pass", "strength"),
        ("'=1+1", "fail", "strength"),
        ('a;"b" één', "out_of_scope", "strength"),
        ("4", "error", ""),
    ]
    assert numbers(table, "unity") == numbers(table, "strength.unity") == [0.5, 2, 0.5, None]
    assert numbers(table, "E_a [kN]") == [147, 147, 147, None]
    assert [row["message"] for row in table[:2]] == ["", "fails `strength`"]
    assert table[2]["message"].startswith("outside scope `calibrated`")
    assert "row 5, column C: `G_k`: `-` is not a number" in table[3]["message"]


def test_dutch_csv(write, rows):
    table = rows(GATE_RULES.check(write("a.csv", DESIGNS)), form="csv-nl")
    assert (table[0]["\ufeffid"], table[0]["unity"]) == ("007", "0,5")


@pytest.mark.parametrize(
    ("text", "written"), [("@a", "'@a"), ("+A1", "'+A1"), ("-1+1", "'-1+1"), ("-1", "-1"), ("a=b", "a=b")]
)
def test_a_text_that_a_spreadsheet_would_run(rows, text, written):
    (row,) = rows(rules("input owner: text").eval("owner", {"id": text, "owner": text}))
    assert (row["id"], row["owner"]) == (written, written)


def test_xlsx_holds_numbers_as_numbers_and_text_as_text(write):
    results = GATE_RULES.check(write("a.csv", DESIGNS + "<r>x</r>;CC2;100;20;294;\n"))
    book = fastexcel.read_excel(b"".join(table_bytes([results], "xlsx")))
    sheet = book.load_sheet("results").to_polars()
    assert sheet["id"].to_list() == ["007", "=1+1", 'a;"b" één', "4", "<r>x</r>"]
    assert sheet["unity"].to_list() == [0.5, 2, 0.5, None, 0.5]
    assert book.load_sheet("rulesets").to_polars().row(0)[:2] == ("gate@2017", results.digest)


def test_more_rows_than_a_sheet_holds():
    with pytest.raises(voorschrift.VoorschriftError, match="write it as CSV"):
        table_bytes([rules("input x").eval("x", {"x": np.zeros(1_048_576)})], "xlsx")


def test_each_kind_of_value(rows):
    kinds = rules("""
        input x [m]
        let unity = x > 1 [m]
        let pair = {near = x, far = inf}
        let both = [x, 2 * x]
        let root = sqrt(x / 1 [m] - 2)
    """)
    first, second = rows(kinds.eval(["unity", "pair", "both", "root"], {"x": np.array([6.0, 1.0])}))
    assert list(first.items())[3:] == [
        ("value.unity", "true"),
        ("pair.near [m]", "6.0"),
        ("pair.far", "inf"),
        ("both [m]", "[6.0, 12.0]"),
        ("root", "2.0"),
    ]
    assert (second["verdict"], second["value.unity"], second["root"]) == ("error", "false", "")


def test_designs_in_different_units_each_get_their_own(rows):
    designs = [
        {"consequence_class": "CC2", "G_k": 100, "V_d": 20, "effect": x, "R_d": 1} for x in ("kN", "MNm")
    ]
    table = rows(GATE_RULES.check(designs))
    assert numbers(table, "E_a [effect]") == [147, 147]
    assert [row["effect"] for row in table] == ["kN", "MNm"]


def test_several_rulesets_stand_below_each_other(write, rows):
    other = rules("input R_d [kN]\ncheck enough: 147 [kN] <= R_d")
    path = write("a.csv", DESIGNS)
    table = rows(GATE_RULES.check(path), other.check(path, beside=[GATE_RULES]))
    assert [(row["id"], row["ruleset"], row["governing"]) for row in table[:3]] == [
        ("007", "gate@2017", "strength"),
        ("007", "trial@1", "enough"),
        ("'=1+1", "gate@2017", "strength"),
    ]
    assert numbers(table, "enough.unity") == [None, 0.5, None, 2, None, 0.5, None, 0.5]


def test_a_sweep_has_a_column(rows):
    table = rows(rules("input x\nlet y = 2 * x").eval("y", sweep={"x": ["1.5", "3"]}))
    assert (numbers(table, "x"), numbers(table, "y")) == ([1.5, 3], [3, 6])


def test_the_messages_are_those_of_each_result(rows):
    line = rules("""
        input line: FrequencyLine
        input f
        let h = level_at(line, f)
          assumes "The line holds."
          result
        let root = sqrt(f - 0.01)
          result
        check low: h <= 9 [m]
    """)
    results = line.check(
        {"line": [[2, 1], [4, 1e-4]], "f": np.array([0.1, 5e-5, 2e-5, 1e-9, np.nan]), "y": 1}
    )
    for row, result in zip(rows(results), results, strict=True):
        found = {*row["message"].split(" | "), row["assumptions"]} - {""}
        assert found == {message.text for message in result.messages}


@pytest.mark.parametrize("name", ["x" * 32_768, "\U0001f30a" * 16_384], ids=["letters", "pairs"])
def test_a_text_that_no_cell_holds_is_not_cut(cli, write, tmp_path, name):
    ruleset = write("long.vrs", "ruleset a@1\ninput x\ncheck small: x <= 2")
    design = write("long.toml", f'id = "{name}"\nx = 1')
    finished = cli("check", ruleset, design, "--format", "xlsx", "--output", tmp_path / "out.xlsx")
    assert "cell A2" in finished.err
    assert not (tmp_path / "out.xlsx").exists()
