import re
import zipfile
from datetime import date

import pytest
import xlsxwriter

import voorschrift
from support import errors, rules

LOCK = rules("""
    input load [kN]
      default 7 [kN]
    input share [%]
      default 1 [%]
    input norm
      default 1/300
    input closed: boolean
      default false
    input owner: text
      default "nobody"
""")
HEADER = ["id", "load", "share", "norm"]


def column(path, name="load", **options):
    """For each design the value, or the error."""
    results = LOCK.eval(name, path, **options)
    return [errors(x)[0] if x.verdict == "error" else x.values[name].value for x in results]


def formula(stored):
    return lambda sheet, row, at: sheet.write_formula(row, at, "=X1", None, stored)


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_a_table_below_a_title_and_beside_an_empty_column(workbook):
    path = workbook(
        ["Sluizen"],
        [],
        [None, "ID", " Load ", None, "closed"],
        [None, None, "MN"],
        [None, "007", 1 / 3, None, True],
        [],
        [None, 14, "2,5", None, "nee"],
        [None, (7, "000"), "1.250"],
    )
    results = LOCK.eval(["load", "closed"], path)
    assert [(x.id, x.values["load"].value, x.values["closed"].value) for x in results] == [
        ("007", pytest.approx(1000 / 3, rel=1e-15), True),
        ("14", 2500, False),
        ("007", 1_250_000, False),
    ]


def test_a_stored_number_keeps_all_its_digits_and_settles_no_text(workbook):
    first, second, third = column(workbook(["load"], [1.234567891234e-12], [1.125], ["1.250"]))
    assert (first, second) == (pytest.approx(1.234567891234e-12, rel=1e-15, abs=0), 1.125)
    assert "book.xlsx, sheet Blad1, row 4, column A: `load`: `1.250` can be 1.25 or 1250" in third


def test_a_number_counts_as_its_format_shows_it(workbook):
    path = workbook(
        ["load", "share [%]", "norm"],
        [(2, '0.0" MN"'), (0.07, "0%"), (0.02, "0.00%")],
        [(2, "#,##0"), 7, 0.02],
    )
    assert [column(path, name) for name in ("load", "share", "norm")] == [
        [2000, 2],
        pytest.approx([7, 7]),
        [0.02, 0.02],
    ]


def test_a_formula_counts_by_its_stored_value(workbook):
    assert column(workbook(["id", "load"], ["a", formula(12.5)], ["b", formula("3 MN")])) == [12.5, 3000]


def test_a_zero_that_excel_computed_is_a_value(workbook):
    path = workbook(["id", "load"], ["a", formula(0)])
    assert "without a stored value" in column(path)[0]
    assert column(rewritten(path, "xl/workbook.xml", lambda x: x.replace(b'fullCalcOnLoad="1"', b""))) == [0]


@pytest.mark.parametrize("name", ["load", "closed", "owner"])
@pytest.mark.parametrize(
    ("stored", "cause"), [("#N/A", "#N/A"), ("#REF!", "#REF!"), ("", "without a stored value")]
)
def test_a_cell_without_a_value_takes_no_default(workbook, name, stored, cause):
    assert cause in column(workbook(["id", name], ["a", formula(stored)]), name)[0]


@pytest.mark.parametrize(
    "cell", [(date(3000, 1, 1), "mmm-yy"), (2.125, "[h]:mm:ss"), (0.0625, 20), (1e99, 14)]
)
def test_a_norm_that_became_a_date_or_a_time(workbook, cell):
    (text,) = column(workbook(["id", "norm"], ["a", cell]), "norm")
    assert "row 2, column B" in text
    assert "format the column as Text" in text


def test_an_id_that_became_a_date(workbook):
    with pytest.raises(
        voorschrift.VoorschriftError, match=r"row 2, column A: the id is a date \(2024-01-14\)"
    ):
        column(workbook(["id", "load"], [(date(2024, 1, 14), "d-mmm"), 1]))


def test_a_cell_merged_downwards_stands_in_each_row(workbook):
    def merged(value, rows):
        return lambda sheet, row, at: sheet.merge_range(row, at, row + rows - 1, at, value)

    path = workbook([merged("id", 2), "load"], [lambda *_: None, "MN"], ["a", merged(5, 2)], ["b"], ["c"])
    assert column(path) == [5000, 5000, 7]


def test_a_cell_merged_sideways_takes_no_default(workbook):
    path = workbook(["share", "load"], [lambda sheet, row, at: sheet.merge_range(row, 0, row, 1, 5)])
    assert "is merged with the cell to its left" in column(path)[0]


def test_the_sheet_that_names_the_inputs_is_taken(workbook):
    notes = [["Naam", "Datum", "Versie", "Status", "Paraaf"], ["a", "b", "c", "d", "e"]]
    path = workbook(Voorblad=notes, Leeg=[], Oud=[HEADER, ["a", 1]], Nieuw=[HEADER, ["a", 2]], hidden=["Oud"])
    assert column(path) == [2]


def test_of_two_sheets_of_designs_one_must_be_chosen(workbook, cli, write):
    path = workbook(Noord=[HEADER, ["a", 1]], Zuid=[HEADER[:3], ["a", 2]])
    with pytest.raises(voorschrift.VoorschriftError, match=r"Noord and Zuid each hold designs.*--sheet"):
        column(path)
    assert column(path, sheet="zuid") == column(path, sheet="2") == column(f"{path}#Zuid") == [2]
    ruleset = write("a.vrs", "ruleset a@1\ninput load [kN]")
    assert "load = 2 kN" in " ".join(
        cli("eval", ruleset, "load", "--design", path, "--sheet", "Zuid").out.split()
    )
    assert "no sheet `West`, only Noord and Zuid" in cli("check", ruleset, path, "--sheet", "West").err


def test_inline_and_formatted_texts(workbook):
    cell = b'<c r="B2" t="inlineStr"><is><r><t>2 </t></r><r><t>MN</t></r><rPh><t>x</t></rPh></is></c>'
    path = rewritten(
        workbook(["id", "load"], ["a", 5]),
        "xl/worksheets/sheet1.xml",
        lambda sheet: sheet.replace(b'<c r="B2"><v>5</v></c>', cell),
    )
    assert column(path) == [2000]


def test_a_stray_cell_in_the_far_corner_is_no_design(workbook):
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    path = workbook(HEADER, ["a", 1])
    assert column(
        rewritten(path, "xl/worksheets/sheet1.xml", lambda x: x.replace(b"</sheetData>", stray))
    ) == [1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda sheet: sheet + b" " * 20_000_000, "unpacks to more than 10 MB"),
        (lambda sheet: sheet[:-40], "damaged"),
        (lambda sheet: sheet.replace(b'<row r="2"', b'<row r="2000000000"'), "out of place"),
        (lambda sheet: sheet.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "entities"),
        (
            lambda x: x.replace(b"</sheetData>", b'</sheetData><mergeCell ref="A2:XFD1048576"/>'),
            "merged cells span more than",
        ),
    ],
)
def test_a_damaged_or_inflated_workbook(workbook, change, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=f"book.xlsx.*{cause}"):
        column(rewritten(workbook(HEADER, ["a", 1]), "xl/worksheets/sheet1.xml", change))


@pytest.mark.parametrize(
    ("content", "cause"), [(b"\xd0\xcf\x11\xe0....", "97-2003"), (b"PK\x03\x04..", "damaged")]
)
def test_what_is_no_workbook(write, content, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=cause):
        column(write("a.xls", content))


@pytest.mark.parametrize(
    ("code", "stored", "load"),
    [
        ('"MN "0.0', 2, 2000),
        ('"V = "0.0" MN"', 2, 2000),
        ('0.0 "MN (UGT)"', 2, 2000),
        ('0.0" [MN]"', 2, 2000),
        (r"0.0\ [$MN-413]", 2, 2000),
        (r"0.0\ \M\N", 2, 2000),
        ('0.0" MN";[Red](0.0" MN");"-"', -2, -2000),
        ('0.0" MN";-0.0', -2, -2000),
        ('0.0,," MN"', 2_000_000, 2000),
        ('"V = "0.0', 2, 2),
        ("+0.00;-0.00", -2, -2),
        (r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)', -2, -2),
        ("0.00E+00", 2, 2),
        ("# ?/?", 2, 2),
        ("@", 2, 2),
    ],
)
def test_a_unit_anywhere_in_a_number_format(workbook, code, stored, load):
    assert column(workbook(["load"], [(stored, code)])) == [load]


@pytest.mark.parametrize("code", ['0" kips"', "#,##0,", '"1:"0', '0" x1000"', '[>999]0," MN";0" kN"'])
def test_a_number_format_that_says_something_else(workbook, code):
    (error,) = column(workbook(["load"], [(2, code)]))
    assert "row 2, column A: `load`: its number format" in error


def test_words_in_the_format_of_a_name_do_no_harm(workbook):
    assert column(workbook(["owner"], [(2, '"team "0')]), "owner") == ["2"]


@pytest.mark.parametrize("mark", ['calcMode="manual" calcOnSave="0"', 'calcCompleted="0"'])
@pytest.mark.parametrize("stored", [0, 12])
def test_a_workbook_that_was_not_calculated(workbook, mark, stored):
    path = workbook(["load"], [formula(stored)], [5])
    rewritten(path, "xl/workbook.xml", lambda x: x.replace(b'fullCalcOnLoad="1"', mark.encode()))
    error, typed = column(path)
    assert ("without being calculated" in error, typed) == (True, 5)


@pytest.mark.parametrize("rest", [b'<c r="B3"><v>0</v></c>', b""])
def test_the_rest_of_an_array_formula(workbook, rest):
    path = workbook(["id", "load"], ["a", lambda x, *_: x.write_array_formula("B2:B3", "{=X1:X2}")], ["b"])
    rewritten(path, "xl/worksheets/sheet1.xml", lambda x: re.sub(b'<c r="B3".*?</c>', rest, x))
    assert ["without a stored value" in str(x) for x in column(path)] == [True, True]


@pytest.mark.parametrize(
    ("text", "font", "mark", "read"),
    [
        ("300", {"font_script": 1}, "1", "`300¹` carries a footnote"),
        ("300", {"font_script": 1}, "a)", "carries a footnote"),
        ("300", {"font_script": 2}, "1", "carries a footnote"),
        ("300 ", {"font_strikeout": True}, "450", "`450` is struck out"),
        ("3 MPa*m", {"font_script": 1}, "2", "3000"),
        ("30", {"bold": True}, "0", "300"),
    ],
)
def test_a_part_of_a_cell_in_another_font(tmp_path, text, font, mark, read):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "load")
        sheet.write_rich_string("A2", text, book.add_format(font), mark)
    (found,) = column(tmp_path / "a.xlsx")
    assert found == float(read) if read.isdigit() else read in found


def across(value, columns):
    return lambda sheet, row, at: sheet.merge_range(row, at, row, at + columns - 1, value)


@pytest.mark.parametrize("order", [1, -1])
def test_a_unit_merged_over_two_columns(workbook, order):
    head = [["owner", "load"], [across("[MN]", 2)]][::order]
    assert column(workbook(*head, ["a", 2])) == [2000]


def test_a_name_merged_over_two_columns_of_values(workbook):
    with pytest.raises(voorschrift.VoorschriftError, match="row 1, column B: `load` is merged over"):
        column(workbook(["id", across("load", 2)], ["a", 1, 900]))


def test_the_totals_row_of_a_table_is_no_design(workbook):
    columns = [{"header": "id", "total_string": "Totaal"}, {"header": "load", "total_function": "sum"}]
    options = {"data": [["a", 1], ["b", 2]], "columns": columns, "total_row": True}
    assert column(workbook([lambda sheet, *_: sheet.add_table("A1:B4", options)])) == [1, 2]


@pytest.mark.parametrize("renamed", [str.upper, lambda name: name.replace("/", "\\"), "/{}".format])
def test_parts_are_found_as_excel_finds_them(workbook, tmp_path, renamed):
    with (
        zipfile.ZipFile(workbook(["load"], [3])) as book,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(renamed(name), book.read(name).replace(b'<c r="A2"', b'<c r="A2" s=""'))
    assert column(tmp_path / "b.xlsx") == [3]
