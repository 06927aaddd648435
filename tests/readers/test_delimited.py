import pytest
from hypothesis import given
from hypothesis import strategies as st

import voorschrift
from support import errors, messages, rules
from voorschrift.readers.to_cells import delimited

pytestmark = pytest.mark.usefixtures("either_reader")

LOCK = rules("""
    choice Class = CC1 | CC2
    input consequence_class: Class
      label "Consequence class" nl "Gevolgklasse"
    input load [kN/m2]
    input level [m+NAP]
    input norm
      range 1/1000000 .. 1/10
      default 1/300
    input closed: boolean
      default false
    input lifetime [yr]
      default 100 [yr]
""")
NAMES = ["consequence_class", "load", "level", "norm", "closed", "lifetime"]
EXPECTED = [
    ("007", "CC2", 1250.5, -0.25, 1 / 3000, True, 50),
    ("14-1 Sluis Één", "CC1", 1250, 2.125, 1e-4, False, 100),
]
CLEAN = """\
id,consequence_class,load,level,norm,closed,lifetime
007,CC2,1250.5,-0.25,1/3000,true,50
14-1 Sluis Één,CC1,1250,2.125,0.0001,false,
"""
HEADER = "id;consequence_class;load;level;norm;closed;lifetime\n"
ROWS = "007;CC2;1.250,5;-0,25;1:3000;ja;50\n14-1 Sluis Één;CC1;1.250;2,125;1,00E-04;nee;\n"
DUTCH = HEADER + ROWS


def read(path, **options):
    results = LOCK.eval(NAMES, path, **options)
    assert [errors(result) for result in results] == [[]] * len(results)
    return [(result.id, *(result.values[name].value for name in NAMES)) for result in results]


def column(path, name="load", **options):
    """For each design the value, or the error."""
    results = LOCK.eval(name, path, **options)
    return [errors(x)[0] if x.verdict == "error" else x.values[name].value for x in results]


FORMS = {
    "clean": CLEAN,
    "dutch": DUTCH,
    "tabs": DUTCH.replace(";", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "sep line": "sep=;\n" + DUTCH,
    "sep line saved again": '"sep=;";;;\n' + DUTCH,
    "titles": 'Sluizen, stuwen, gemalen\n"Opgesteld: 2024,\nconcept";;;\n\n' + DUTCH,
    "facts above": "Project;Maas;Datum;1-1-2024;Versie;2;Status;concept\n" + DUTCH,
    "remark above": "# Made up, for a test, of the reader\n" + CLEAN,
    "remark within": CLEAN.replace("\n14-1", "\n# the old lock\n14-1"),
    "groups above": ";;Belasting;;Eisen;;\n" + DUTCH,
    "labels below": HEADER + "ID;Gevolgklasse;Load;Level;Eis;Dicht;Duur\n" + ROWS,
    "empty rows": "\n;;;\n" + DUTCH.replace("\n", "\n;;;;;;\n\n") + "  \n",
    "empty columns": "".join(f";{line.replace(';', ';;', 1)};;\n" for line in DUTCH.splitlines()),
    "separator after each row": HEADER + ROWS.replace("\n", ";\n"),
    "no last line ending": DUTCH.rstrip("\n"),
    "spaces": DUTCH.replace(";", " ; ").replace("\n", "  \n"),
    "quoted": "".join('"' + line.replace(";", '","') + '"\n' for line in DUTCH.splitlines()),
    "quoted with spaces": "".join('"' + line.replace(";", '", "') + '" \n' for line in DUTCH.splitlines()),
    "letter case": " ID ;Consequence Class;LOAD;Level;NORM;Closed;Life-time\n" + ROWS.replace("CC", "cc "),
    "label": DUTCH.replace("consequence_class", "Gevolgklasse"),
    "units": "id;consequence_class;load [kN/m²];level (m+NAP);norm [1/jaar];closed (ja/nee);lifetime\n"
    + ROWS,
    "units in capitals": HEADER.replace("load;level", "LOAD [KN/M2];LEVEL [M+NAP]") + ROWS,
    "units in words": HEADER.replace("level", "level (mNAP)").replace("lifetime", "lifetime in jaren") + ROWS,
    "unit on a second line": HEADER.replace("load", '"load\n[kPa]"') + ROWS,
    "unit row": HEADER + ";;kN/m²;m t.o.v. NAP;per jaar;ja/nee;jaar\n" + ROWS,
    "unit row in brackets": HEADER + "eenheid;[-];[kPa];(m);[-];[-];[jr]\n" + ROWS,
    "unit row of dashes": HEADER + "-;-;-;-;-;-;-\n" + ROWS,
    "units in cells": DUTCH.replace("1.250;2,125", "1.250 kPa;212,5 cm"),
    "english thousands": CLEAN.replace("1250.5", '"1,250.5"').replace("1250,", '"1,250",'),
    "spaced thousands": DUTCH.replace("1.250", "1\xa0250"),
    "typeset minus": DUTCH.replace("-0,25", "−0,25"),
    "two remarks": "".join(f"{line};x;x\n" for line in DUTCH.splitlines()),
    "remark of two lines": HEADER.replace("\n", ";note\n") + ROWS.replace("\n", ';"a;\nb"\n'),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_what_the_clean_file_gives(write, form):
    assert read(write("locks.csv", FORMS[form])) == EXPECTED


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_endings(write, encoding, ending):
    assert read(write("locks.TSV", FORMS["tabs"].replace("\n", ending).encode(encoding))) == EXPECTED


def test_a_unit_in_the_header_converts(write):
    assert column(write("a.csv", "id;load\n;MPa\na;1,5\nb;2 kPa\n")) == [1500, 2]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("load;level\n1.250;2,5\n", 1250),
        ("load;level\n1.250;2.5\n", 1.25),
        ("load;level\n1.250;1.000.000\n", 1250),
        ("load;level\n1.250;2,5 m\n", 1250),
        ("load;x\n1.250;155000,25\n", 1250),
        ("load;level\n1,250;2\n", 1.25),
        ("load;level\n1,250;2.5\n", 1250),
        ("load,level\n1.250,2\n", 1.25),
        ('load,level\n1.250,"2,5"\n', 1250),
        ("load\n1,5\n", 1.5),
    ],
)
def test_the_rest_of_the_file_settles_three_decimals(write, content, expected):
    assert column(write("a.csv", content)) == [expected]


@pytest.mark.parametrize(
    "content",
    [
        "load;level\n1.250;2\n",
        "load\tlevel\n1,250\t2\n",
        'load,level\n"1,250",2\n',
        "load;level;lifetime\n1.250;2,5;2.5\n",
        "load;level;lifetime\n1.250;1.000.000;2.5\n",
        "id;load;section\n1.1;1.250;3.2\n",
    ],
)
def test_three_decimals_that_nothing_settles_are_refused(write, content):
    (text,) = column(write("a.csv", content))
    assert "a.csv, row 2, column " in text
    assert "can be 1.25 or 1250" in text
    assert "--decimal" in text


@pytest.mark.parametrize(("mark", "expected"), [("point", 1.25), ("comma", 1250)])
def test_the_user_can_settle_the_decimal_mark(write, mark, expected):
    assert column(write("a.csv", "load;level\n1.250;2\n"), decimal_mark=mark) == [expected]


def test_a_setting_does_not_go_by_the_decimal_mark_of_the_file(write):
    assert column(write("a.csv", "Load;level\n7;2,5\n"), set={"load": "1.250"}) == [1.25]


@pytest.mark.parametrize(
    "cell", ["-", "#N/A", "#N/B", "#WAARDE!", "n.v.t.", "NaN", "inf", "5-", "(5)", "1 2"]
)
def test_what_is_no_number_takes_no_default(write, cell):
    first, second = column(write("a.csv", f"Titel\n\nid;lifetime\na;{cell}\nb;\n"), "lifetime")
    assert f"a.csv, row 4, column B: `lifetime`: `{cell}` is not a number" in first
    assert second == 100


@pytest.mark.parametrize(
    "cell",
    [
        *("jan-00", "Jan-3000", "1-okt", "30 jan", "1-1-3000", "01/01/3000", "3000-01-01 00:00:00"),
        *("51:00:00", "06:00", "17:40", "2-1-1900 03:00", "2,125", "0,25", "0,736111111", "401769"),
    ],
)
def test_a_norm_that_excel_made_into_a_date_or_a_time(write, cell):
    (text,) = column(write("a.csv", f"id;norm\na;{cell}\n"), "norm")
    assert "Excel makes of 1" in text
    assert "format the column as Text" in text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("b,5", "has 2 cells"),
        ("b,1,5,50", "has 4 cells"),
        ("b,1,5,", "has 4 cells"),
        ("Total", "has 1 cell,"),
    ],
)
def test_a_row_whose_cells_may_have_shifted_is_in_error_alone(write, row, cause):
    first, second, third = column(write("a.csv", f"id,load,lifetime\na,1,\n{row}\nc,3,\n"))
    assert (first, third) == (1, 3)
    assert f"row 3: {cause}" in second


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Load;LOAD\n1;2\n", "column B: two columns are headed `load`"),
        ("id;ID;load\n1;2;3\n", "two columns are headed `id`"),
        ("id;load [kPa]\n;[MPa]\na;1\n", r"the header says \[kPa\], the row below it \[MPa\]"),
        ("lifetime:;50\nid;load;level\na;1;2\n", "row 1: `lifetime` is not read above the header"),
        ("load;level\n1;2\n\nid;load;level\na;1;2\n", "rows 1 and 4 each head a table"),
        ("load;1\nlevel;2\nlifetime;3\n", "the inputs stand below each other"),
        ('id;load;note\na;1;"open\nb;2;x\n', "row 2: .*quotation marks are not closed"),
        ('id;load;note\na;1;"open\nb;2;shut"\n', "row 2: .*runs on over the rows below"),
        ("", "holds no designs"),
        ("id;load\n;\n", "holds no designs"),
    ],
)
def test_a_table_that_is_refused(write, content, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=f"a.csv.*{cause}"):
        column(write("a.csv", content))


def test_a_header_that_fits_two_inputs_is_not_guessed(write):
    two = rules("input h_a\n  default 1\ninput H_a\n  default 2")
    assert "did you mean" in errors(two.eval("h_a", write("a.csv", "id,H_A\na,5\n"))[0])[0]
    assert two.eval("h_a", write("a.csv", "id,H_a\na,5\n"))[0].values["h_a"].value == 1


def test_a_column_that_is_not_used_is_named_once(write):
    first, second = LOCK.eval("load", write("a.csv", "load,owner,\n1,x,y\n2,x,\n"))
    [text] = messages(first, "warning")
    assert messages(second, "warning") == [text]
    assert "a.csv: unknown, so not used but carried into the results: `owner`, `column C`;" in text


def test_a_setting_replaces_a_column_however_it_is_spelt(write):
    line = rules("input line: FrequencyLine\nlet x = line.mode")
    path = write("a.csv", "Line.Mode;Line.Decimation\n2;0,5\n")
    assert line.eval("x", path)[0].values["x"].value == 2
    assert line.eval("x", path, set={"line": "{mode = 3, decimation = 1}"})[0].values["x"].value == 3


def test_the_decimal_mark_of_a_table_does_not_reach_into_a_line(write):
    line = rules("input line: FrequencyLine\ninput y\nlet x = line.mode")
    path = write("a.csv", "y;line\n0,5;{mode = '2.360 m', decimation = 1}\n")
    assert line.eval("x", path)[0].values["x"].value == 2.36


_CELLS = st.sampled_from(
    [
        *("", " ", "1", "+2", "-3", " 4 ", "1.5", "1,5", "1.250", "1,250", "-1.250", "0.250", "1.250,5"),
        *(
            "1,250.5",
            "1.250.000",
            "1e3",
            "1,250e3",
            ".5",
            "5.",
            "1 250",
            "2 MPa",
            "1/4",
            "-",
            "nan",
            '"7"',
            '"1;2"',
        ),
    ]
)


@given(st.lists(st.lists(_CELLS, min_size=2, max_size=4), min_size=1, max_size=4), st.sampled_from(";\t"))
@pytest.mark.parametrize("either_reader", ["both in turn"], indirect=True)
def test_reading_in_bulk_changes_nothing(tmp_path, monkeypatch, rows, separator):
    path = tmp_path / "a.csv"
    path.write_text(
        "\n".join(map(separator.join, [["id", "load", "level"], *(["a", *x[:-1]] for x in rows)]))
    )
    found = []
    for threshold in (0, 10**9):
        monkeypatch.setattr(delimited, "LARGE_BYTES", threshold)
        found.append((column(path), column(path, "level")))
    assert found[0] == found[1]
