import json

import pytest

from support import GATE

BEAM = """ruleset beam@1
input q [kN/m]
input L [m]
input M_Rd [kNm]
let gamma = 1.5
let q_d [kN/m] = gamma * q
  label "Design load" nl "Rekenbelasting"
let M [kNm] = q_d * L^2 / 8
let parts = {left = q_d * L / 2, is_long = L > 5 [m]}
check bending: M <= M_Rd
"""


@pytest.fixture
def against(cli, write):
    def run(sheet, *flags, ruleset=BEAM):
        return cli("test", write("r.vrs", ruleset), "--against", write("sheet.csv", sheet), *flags)

    return run


def test_the_worst_row_comes_first_with_the_step_where_it_parts(against):
    sheet = (
        "id,q,L,M,q_d,remark\nsame,10,4,30,15,x\nformula,10,4,31,15,\nfactor,10,4,27,13.5,\ngap,10,4,60,,\n"
    )
    finished = against(sheet, "--format", "json")
    data = json.loads(finished.out)
    assert finished.status == 1
    assert [(x["id"], x["first"]) for x in data["mismatches"]] == [
        ("gap", "M"),
        ("factor", "q_d"),
        ("formula", "M"),
    ]
    assert [(x["name"], x["compared"], x["differ"], x["first"]) for x in data["columns"]] == [
        ("q_d", 3, 1, 1),
        ("M", 4, 3, 2),
    ]
    assert data["ignored"] == ["remark"]
    assert "3 of 4 rows differ" in against(sheet).out
    assert "1 of 4 rows differ" in against(sheet, "--tolerance", "12%").out


@pytest.mark.parametrize(
    ("sheet", "status"),
    [
        ("q,L,M\n7,3,11.81\n1,1,0.19\n", 0),  # 11.8125 and 0.1875
        ("q,L,M\n7,3,11.82\n", 1),
        ("q,L,M\n7,3,11.8\n70,30,1.18e4\n", 0),
        ("q,L,M\n1,2,1\n", 1),  # 0.75 is no 1
        ("q;L;M [Nm];Rekenbelasting\n7,5;4;22500;11,25\n", 0),
        ("q,L,parts.left,parts.is_long\n10,4,30,no\n", 0),
        ("q,L,parts.is_long\n10,4,yes\n", 1),
        (
            "q,L,M_Rd,verdict,unity,bending\n10,4,40,pass,0.75,voldoet\n10,4,20,FAIL,1.5,no\n10,4,,error,,\n",
            0,
        ),
        ("q,L,M_Rd,verdict\n10,4,20,pass\n", 1),
        ("q,L,M_Rd,bending\n10,4,40,0.75\n", 0),
        ("q,L,M_Rd,bending.unity\n10,4,40,0.9\n", 1),
        ("q,L,M\n10,,30\n", 1),
    ],
)
def test_what_agrees(against, sheet, status):
    finished = against(sheet)
    assert finished.status == status, finished.out + finished.err


def test_a_unit_that_the_design_chooses(against):
    sheet = "consequence_class,G_k [kN],V_d [kN],E_a [MN]\nCC2,100,20,{}\n"
    assert [against(sheet.format(x), ruleset=GATE).status for x in (0.147, 147)] == [0, 1]


@pytest.mark.parametrize(
    ("sheet", "flags", "said"),
    [
        ("q,L,moment\n10,4,30\n", [], "no column is named after a value"),
        ("q,L,M\n10,4,\n", [], "are empty"),
        ("q,L,M\n10,4,30\n10,4,much\n", [], "row 3"),
        ("q,L,M [kN]\n10,4,30\n", [], "kN"),
        ("q,L,M_Rd,verdict\n10,4,40,fine\n", [], "expected one of pass"),
        ("q,L,M\n10,4,30\n", ["--tolerance", "1"], "takes a percentage"),
    ],
)
def test_a_sheet_that_tests_nothing_is_refused(against, sheet, flags, said):
    finished = against(sheet, *flags)
    assert (finished.status, said in finished.err) == (2, True), finished.err
