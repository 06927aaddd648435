"""Lists that are tables, and rows that are gathered into designs."""

import polars as pl
import pytest

from support import errors, messages, rules
from voorschrift import VoorschriftError

RULES = rules("""
    record Load
      name: text
      F [kN]
        label "Force" nl "Kracht"
        range 0 .. inf
      factor
        default 1
    record Floor
      spans: list of [m]
    input loads: list of Load
    input R [kN]
      default 100
    input floor: Floor
      optional
    let total [kN] = sum([load.factor * load.F for load in loads])
    let length [m] = sum(floor.spans)
    check strength: total <= R
""")


def totals(source, **options):
    return {
        x.id: x.values["total"].value if "total" in x.values else errors(x)
        for x in RULES.check(source, **options)
    }


@pytest.mark.usefixtures("either_reader")
@pytest.mark.parametrize(
    "text",
    [
        "name,F,factor\na,1.5,2\nb,1250,\n",
        "Belastingen\r\n\r\nopmerking;NAME;Kracht;factor\r\n;;kN;-\r\n;a;1,5;2\r\n;b;1.250;\r\n",
        "F [N]\tname\n3000\tG\n1250000\tt\n",
        "name,factor,F\nG,2,1.5\nm,,1.25 MN\n",
    ],
)
def test_a_list_is_read_as_a_table_of_designs_is(write, text):
    write("loads.csv", text)
    assert totals(write("d.toml", 'loads = "loads.csv"')) == {"d": 1253}


def test_a_first_item_that_looks_like_units_is_kept(write):
    words = rules("record Case\n  name: text\n  kind: text\ninput cases: list of Case\nlet n = count(cases)")
    assert words.eval("n", {"cases": write("c.csv", "name,kind\nG,dead\nQ,live\n")})[0].values["n"].value == 2


def test_designs_mix_sheets_files_and_written_lists(write, workbook):
    write("b.csv", "name,F\nx,2\ny,3\n")
    designs = [["id", "loads"], ["a", "book.xlsx#loads"], ["b", "b.csv"], ["c", "[{name = 'z', F = 7}]"]]
    book = workbook(designs=[*designs, ["d", "b.csv"]], loads=[["name", "F"], ["w", 11]])
    assert totals(f"{book}#designs") == {"a": 11, "b": 5, "c": 7, "d": 5}


@pytest.mark.parametrize("text", ["spans [cm]\n250\n400\n", "L [m]\n2,5\n4\n", "bay;spans\nA;2,5\nB;4\n"])
def test_a_list_of_numbers_in_a_record(write, text):
    write("s.csv", text)
    assert RULES.eval("length", write("d.toml", 'floor.spans = "s.csv"'))[0].values["length"].value == 6.5


def test_a_table_without_a_header_loses_no_item(write):
    (told,) = errors(RULES.eval("length", {"floor": {"spans": write("s.csv", "2.5\n4\n")}})[0])
    assert "s.csv: has no column `spans`" in told


@pytest.mark.usefixtures("either_reader")
@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("name,F\na,1\nb,-2\n", "loads.csv, row 3, column B: `loads[2].F`: -2 lies outside the range"),
        ("name,F\na,1\nb,\n", "loads.csv, row 3, column B: `loads[2].F`: is missing"),
        ("name,F\na,1\nb,2,5\n", "loads.csv, row 3: has 3 cells"),
        ("name;F\na;1.250\n", "--decimal"),
        ("name,F [m]\na,1\n", "expected a force"),
        ("name,F,F\na,1,2\n", "two columns are headed `F`"),
        ("name,factor\na,1\n", "has no column `F`"),
        ("name,F,facter\na,1,2\n", "did you mean `factor`?"),
        ("Krachten in MN\n\nname,F\na,1\n", "MN"),
        ("name,F\n", "has no rows below a header"),
    ],
)
def test_what_is_wrong_is_told_with_its_place(write, text, told):
    result = RULES.check({"loads": write("loads.csv", text)})[0]
    assert result.verdict == "error"
    assert told in errors(result)[0]


def test_the_stated_decimal_mark_holds_for_a_list(write):
    write("loads.csv", "name;F\na;1.250\n")
    assert totals(write("d.toml", 'loads = "loads.csv"'), decimal_mark="comma") == {"d": 1250}


def test_an_unknown_column_does_not_pass_until_it_is_ignored(write):
    table = write("loads.csv", "LC,Fz,torque\na,1,900\n")
    request = {"table": table, "columns": {"name": "lc", "F": "Fz"}}
    result = RULES.check({"loads": request})[0]
    assert result.verdict == "out_of_scope"
    assert "torque" in messages(result, "warning")[0]
    assert RULES.check({"loads": request | {"ignore": ["torque"]}})[0].verdict == "pass"


@pytest.mark.usefixtures("either_reader")
@pytest.mark.parametrize("header", ["id;name;F;R", "ID;loads.name;loads.F [kN];R"])
def test_rows_with_one_id_are_one_design(write, header):
    results = RULES.check(write("rows.csv", f"{header}\nq;a;1,5;\np;a;2;5\nq\u00a0;b;3;4\np;b;1;5\n"))
    assert [(x.id, x.values["total"].value, x.verdict) for x in results] == [
        ("q", 4.5, "fail"),
        ("p", 3, "pass"),
    ]


def test_a_sheet_is_gathered_by_its_numbers(write, workbook):
    workbook(["Frame"], [], ["Member", "x", "LC", "F"], ["", "m", "", "MN"], [1, 2.5, 1, 0.5], [1, 2.5, 2, 1])
    design = write("d.toml", 'loads = {table = "book.xlsx", by = ["member", "x"], columns = {name = "LC"}}')
    assert totals(design) == {"1 / 2.5": 1500}


def test_a_data_frame_is_gathered_too():
    frame = pl.DataFrame({"id": [7, 8, 7], "name": ["a", "a", "b"], "F": [1, 2, 4], "factor": [None, 3, 2]})
    assert totals(frame) == {"7": 9, "8": 6}


@pytest.mark.usefixtures("either_reader")
def test_a_design_names_the_columns_that_tell_designs_apart(write):
    write("rows.csv", "member,x [m],name,F\n1,0,a,1\n1,2.5,a,2\n2,0,a,4\n1,0,b,8\n")
    design = write("d.toml", 'R = 5\nloads = {table = "rows.csv", by = ["member", "x"]}')
    assert totals(design) == {"1 / 0": 9, "1 / 2.5": 2, "2 / 0": 4}
    assert list(RULES.check(design).verdicts) == ["fail", "pass", "pass"]
    assert list(RULES.check(design, set={"R": 3}).verdicts) == ["fail", "pass", "fail"]


def test_rows_of_one_design_agree_on_its_other_inputs(write):
    found = totals(write("rows.csv", "id,name,F,R\np,a,1,5\np,b,1,6\nq,a,1,5\nr,a,1,5\nr,b,1,5,5\n"))
    assert "row 3, column D: `R` differs from" in found["p"][0]
    assert found["q"] == 1
    assert "row 6: has 5 cells" in found["r"][0]


@pytest.mark.usefixtures("either_reader")
@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("id,name,F\np,a,60\n,b,60\n", "row 3: names no design"),
        ("id,name,F\np,a,60\nP,b,60\n", "differ in letter case alone"),
        ("point,name,F\np,a,60\np,b,60\n", "head the column that names its design `id`"),
    ],
)
def test_a_design_is_never_split_into_halves_that_pass(write, text, told):
    with pytest.raises(VoorschriftError, match=told):
        RULES.check(write("rows.csv", text))
