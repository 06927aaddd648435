import json

import numpy as np
import pandas as pd
import polars as pl
import pytest

import voorschrift
from support import GATE, GATE_DESIGN, errors, messages, rules, value

gate = voorschrift.loads(GATE)


@pytest.mark.parametrize(
    ("declared", "written", "expected"),
    [
        ("[kN/m]", "120 kN/m", 120),
        ("[kN/m]", "1.2 N/mm", 1.2),
        ("[kN]", "1.1 MN", 1100),
        ("[m]", "2,35 m+NAP", 2.35),
        ("[m]", "NAP -1,5 m", -1.5),
        ("[m]", "1.250", 1.25),
        ("[m]", "0,250", 0.25),
        ("[m]", "1.250,5", 1250.5),
        ("", "1/3000", 1 / 3000),
        ("", "1:3000", 1 / 3000),
        ("", "1/10.000", 1e-4),
        ("", "1,00E+05", 1e5),
        ("", "2%", 0.02),
        ("[%]", 2, 2),
        (": boolean", "ja", True),
        (": boolean", "Nee", False),
        (": Class", " cc 2", "CC2"),
        (": list of [m]", '[1, "50 cm"]', [1, 0.5]),
    ],
)
def test_values_as_people_write_them(declared, written, expected):
    assert value(f"choice Class = CC1 | CC2\ninput x {declared}", x=written) == expected


@pytest.mark.parametrize(
    ("declared", "written", "cause"),
    [
        ("[kN]", "2 m", "expected a force [kN], not a length [m]"),
        ("[kN]", "2 KN", "unknown unit `KN`"),
        ("[kN]", "1,250", "can be 1.25 or 1250"),
        ("[kN]", "-", "not a number"),
        ("[kN]", "nan", "not a number"),
        ("[kN]", "1e999", "too large"),
        ("[kN]", 1e308, "finite"),
        ("[kN]", "1/0", "divides by zero"),
        ("[kN]", "14-1", "not a number"),
        ("[kN]", True, "expected a number"),
        ("[deg]", "30 %", "expected [deg]"),
        (": boolean", "misschien", "yes or no"),
        (": boolean", 2, "yes or no"),
        (": Class", "CC4", "is not CC1 or CC2"),
        (": list of [m]", 1, "expected a list"),
        ("[m]\n  range 0 .. 1", "101 cm", "1.01 lies outside the range 0 .. 1 m"),
    ],
)
def test_values_that_are_refused(declared, written, cause):
    (text,) = errors(rules(f"choice Class = CC1 | CC2\ninput x {declared}").eval("x", {"x": written})[0])
    assert text.startswith("`x`: ")
    assert cause in text


def test_an_angle_is_read_in_degrees():
    assert value("input a [deg]\nlet x = sin(a)", a="30°") == pytest.approx(0.5, rel=1e-15)


def test_each_kind_of_source_gives_the_same(write):
    columns = {
        "consequence_class": ["CC2", "CC3"],
        "G_k [kN]": [100, 200],
        "V_d [N]": [2e4, 2e4],
        "R_d [kN]": [150] * 2,
    }
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    tomls = ["".join(f'"{key}" = {json.dumps(cell)}\n' for key, cell in record.items()) for record in records]
    sources = [
        {key: np.array(cells) for key, cells in columns.items()},
        pl.DataFrame(columns),
        pd.DataFrame(columns),
        records,
        write("all.json", json.dumps(records)),
        write(
            "all.csv", "\n".join(",".join(map(str, row)) for row in [columns, *(r.values() for r in records)])
        ),
        [write(f"{at}.toml", text) for at, text in enumerate(tomls)],
    ]
    for source in sources:
        results = gate.check(source)
        assert results.counts == {"pass": 1, "fail": 1, "out_of_scope": 0, "error": 0}
        assert (results[0].values["E_a"].value, results[0].values["E_a"].unit) == (pytest.approx(147), "kN")


def test_a_bad_row_names_its_place_and_leaves_the_others_alone(write):
    path = write("gates.csv", "id,consequence_class,G_k,V_d,R_d\n007,CC2,100,20,150\n14-1,CC2,veel,20,150\n")
    results = gate.check(path)
    assert [(result.id, result.verdict) for result in results] == [("007", "pass"), ("14-1", "error")]
    assert "gates.csv, row 3" in errors(results[1])[0]
    assert "`veel` is not a number" in errors(results[1])[0]


def test_an_unknown_key_is_an_error_only_where_it_nearly_spells_what_is_left_out():
    designs = [
        GATE_DESIGN | extra for extra in ({"lifetme": 200}, {"lifetme": 200, "lifetime": 50}, {"owner": "x"})
    ]
    results = gate.check(designs)
    assert list(results.verdicts) == ["error", "pass", "pass"]
    assert "did you mean `lifetime`" in errors(results[0])[0]
    assert "`owner`: unknown" in messages(results[2], "warning")[0]


@pytest.mark.parametrize(
    ("given", "verdict", "words"),
    [
        ({"G_k": "100 kN", "V_d": "20 kNm", "R_d": "150 kN"}, "error", "does not fit"),
        ({"G_k": "100 kN", "V_d": "20000 N"}, "error", "has no unit, while"),
        ({"G_k": "100 kN"}, "pass", "effect is taken as [kN]"),
    ],
)
def test_a_unit_parameter_is_one_unit_in_a_design(given, verdict, words):
    result = gate.check(GATE_DESIGN | given)[0]
    assert result.verdict == verdict
    assert words in result.messages[0].text


def test_a_design_can_name_its_unit_parameter():
    result = gate.check(GATE_DESIGN | {"effect": "kN", "V_d": "20000 N"})[0]
    assert (result.messages, result.values["E_a"].unit, result.verdict) == ([], "kN", "pass")


LOADS = """
record Load
  size [kN]
  factor
    default 2
input one: Load
input more: list of Load
  default []
let x = sum([load.size * load.factor for load in [one] + more])
"""


def test_dotted_keys_and_settings_reach_into_a_record():
    assert value(LOADS, **{"one.size": 3}) == 6
    results = rules(LOADS).eval("x", {"one": {"size": "bad", "factor": 5}}, set={"one.size": "2000 N"})
    assert results[0].values["x"].value == 10


def test_a_fault_in_a_list_names_the_item():
    result = rules(LOADS).eval("x", {"one": {"size": 1}, "more": [{"size": 1}, {"facter": 1}]})[0]
    assert errors(result) == [
        "`more[2].size`: is missing",
        "`more[2].facter`: unknown; did you mean `factor`?",
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.toml", "G_k = 80 kN", "line 1"),
        ("a.json", '{"G_k": 1, "G_k": 2}', "given twice"),
        ("a.json", "[1]", "expected the inputs"),
        ("a.csv", "G_k,V_d\n", "no designs"),
        ("a.csv", "G_k,G_k [kN]\n1,2\n", "two columns"),
        ("a.doc", "", "ends in"),
    ],
)
def test_a_bad_file_is_refused_by_name(write, name, content, cause):
    with pytest.raises(voorschrift.VoorschriftError, match=f"{name}.*{cause}"):
        gate.check(write(name, content))


LOADED = """
record Load
  f
input load: Load
  optional
input loads: list of Load
  optional
input k
  default 1
check c: k <= 1
"""


@pytest.mark.parametrize(
    ("text", "key"),
    [("[load]\nf = 6", "load.k"), ("[[loads]]\nf = 6", "loads[1].k"), ("[general]", "general.k")],
)
def test_an_input_below_a_toml_table_does_not_get_its_default(write, text, key):
    (error,) = errors(rules(LOADED).check(write("d.toml", text + "\nk = 2"))[0])
    assert f"`{key}`: is not read here; give `k` at the top level" in error
    both = rules(LOADED).check(write("d.toml", f"k = 1\n{text}\nk = 2"))[0]
    assert (errors(both), both.verdict) == ([], "out_of_scope")


def test_a_field_at_the_top_level_is_shown_its_place():
    (warning,) = messages(rules(LOADED).check({"f": 1})[0], "warning")
    assert warning.endswith("did you mean `load.f`?")


def test_a_swept_value_in_error_names_the_sweep():
    result = rules(LOADED).check(sweep={"k": ["x"]})[0]
    assert errors(result) == ["--sweep: `k`: `x` is not a number"]


def test_lazy_frames_an_index_of_ids_and_arrays_without_dimensions():
    lazy = pl.LazyFrame({"id": ["a", "b"], "k": [1, 2]})
    indexed = pd.DataFrame({"id": ["a", "b"], "k": [1, 2]}).set_index("id")
    for frame in (lazy, indexed):
        assert [(x.id, x.verdict) for x in rules(LOADED).check(frame)] == [("a", "pass"), ("b", "fail")]
    assert rules(LOADED).check({"k": np.array(2.0)})[0].unity == 2


def test_a_key_just_off_a_table_is_not_shown_as_its_bound():
    table = "input k\ntable t(k linear)\n  | k | v |\n  | 1 | 1 |\n  | 3 | 2 |\nlet x = t(k).v"
    (error,) = errors(rules(table).eval("x", {"k": 3.0000001})[0])
    assert "k = 3.0000001 lies outside" in error
