"""The envelope against brute force over every allowed combination, and the errors of a frame's table."""

import csv
import io
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import voorschrift
from support import RULESETS, errors

EXAMPLES = RULESETS / "belastingcombinaties" / "examples"
ENVELOPE = "belastingcombinaties_omhullende@2011"
load = cache(voorschrift.load)

PSI = {
    "A": (0.4, 0.5, 0.3),
    "B": (0.5, 0.5, 0.3),
    "E": (1, 0.9, 0.8),
    "wind": (0, 0.2, 0),
    "G": (0.7, 0.5, 0.3),
}
# For CC2, each rule: G unfavourable and favourable, the accidental action, and Q leading and accompanying.
RULES = {
    "STR": {
        "6.10a": (1.35, 0.9, 0, lambda c: (1.5 * PSI[c][0], 1.5 * PSI[c][0])),
        "6.10b": (1.2, 0.9, 0, lambda c: (1.5, 1.5 * PSI[c][0])),
    },
    "EQU": {"set A": (1.1, 0.9, 0, lambda c: (1.5, 1.5 * PSI[c][0]))},
    "GEO": {"set C": (1, 1, 0, lambda c: (1.3, 1.3 * PSI[c][0]))},
    "fire": {"6.11b, fire": (1, 1, 1, lambda c: (PSI[c][1 if c == "wind" else 2], PSI[c][2]))},
    "characteristic": {"6.14b": (1, 1, 0, lambda c: (1, PSI[c][0]))},
    "frequent": {"6.15b": (1, 1, 0, lambda c: PSI[c][1:])},
    "quasi_permanent": {"6.16b": (1, 1, 0, lambda c: (PSI[c][2], PSI[c][2]))},
}


def allowed(cases, state):
    """Each combination, as its possible names and a factor for each case."""
    names = {case["name"] for case in cases if case["kind"] == "variable"}
    for (rule, (sup, inf, accident, variable)), leader in product(RULES[state].items(), [None, *names]):
        options = [
            (sup, inf)
            if case["kind"] == "permanent"
            else (0, accident)
            if case["kind"] == "accidental"
            else (0, variable(case["category"])[0 if case["name"] == leader else 1])
            for case in cases
        ]
        for factors in product(*map(set, options)):
            acting = [case for case, factor in zip(cases, factors, strict=True) if factor]
            rivals = {(x.get("group") or x["kind"], x["name"]) for x in acting if is_exclusive(x)}
            if len(rivals) == len({group for group, _ in rivals}):
                yield f"{rule}, {leader} leading" if leader else rule, factors


def is_exclusive(case):
    return case.get("group") or case["kind"] == "accidental"


def total(factors, rows, effect):
    return sum(factor * row[effect] for factor, row in zip(factors, rows, strict=True))


VARIABLE = st.fixed_dictionaries(
    {
        "kind": st.just("variable"),
        "category": st.sampled_from(sorted(PSI)),
        "name": st.sampled_from("abc"),
        "group": st.sampled_from([None, "g", "h"]),
    }
)
OTHER = st.fixed_dictionaries(
    {"kind": st.sampled_from(["permanent", "permanent", "accidental"]), "name": st.sampled_from("xy")}
)
ROW = st.fixed_dictionaries(dict.fromkeys("NVM", st.integers(-9, 9)))


@st.composite
def frames(draw):
    """Load cases, and their effects in two points."""
    cases = draw(
        st.permutations(draw(st.lists(OTHER, max_size=3)) + draw(st.lists(VARIABLE, min_size=1, max_size=5)))
    )
    cases = [case | {"case": f"LC{n}"} for n, case in enumerate(cases)]
    return cases, [[draw(ROW) | {"case": case["case"]} for case in cases] for _ in range(2)]


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(frames())
def test_each_extreme_is_that_of_brute_force_and_is_an_allowed_combination(frame):
    cases, points = frame
    runs = list(product(RULES, points))
    shared = {"consequence_class": "CC2", "load_cases": cases}
    results = load(ENVELOPE).eval(
        [f"{effect}_{end}" for effect in "NVM" for end in ("max", "min")],
        [shared | {"limit_state": state, "effects": rows[::-1]} for state, rows in runs],
    )
    every = {state: list(allowed(cases, state)) for state in RULES}
    for (state, rows), result in zip(runs, results, strict=True):
        outcomes = {(name, *(round(total(f, rows, x), 6) for x in "NVM")) for name, f in every[state]}
        for (at, effect), (end, pick) in product(enumerate("NVM", 1), [("max", max), ("min", min)]):
            found = result.values[f"{effect}_{end}"].value
            assert found[effect] == pytest.approx(pick(outcome[at] for outcome in outcomes))
            assert (found["combination"], *(round(found[x], 6) for x in "NVM")) in outcomes


@settings(max_examples=12, deadline=None, derandomize=True, database=None)
@given(frames())
def test_one_element_and_the_list_of_combinations_give_the_same_extremes(frame):
    cases, (rows, _) = frame
    M = {row["case"]: row["M"] for row in rows}
    element = {
        "consequence_class": "CC2",
        "permanent": [M[x["case"]] for x in cases if x["kind"] == "permanent"],
        "variable": [
            {"name": x["name"], "category": x["category"], "group": x["group"], "Q_k": M[x["case"]]}
            for x in cases
            if x["kind"] == "variable"
        ],
    }
    states = [{"limit_state": state} for state in RULES if state != "fire"]
    elements = load("belastingcombinaties@2011").eval(["E_d", "E_d_min"], [element | x for x in states])
    frame = {"consequence_class": "CC2", "load_cases": cases}
    lists = load(ENVELOPE).eval("combinations", [frame | x for x in states])
    for state, result, listed in zip(states, elements, lists, strict=True):
        sums = [total(factors, rows, "M") for _, factors in allowed(cases, state["limit_state"])]
        assert result.values["E_d"].value == pytest.approx(max(sums))
        assert result.values["E_d_min"].value == pytest.approx(min(sums))
        assert greatest_of_list(listed.values["combinations"].value, M) == pytest.approx(max(sums))


def greatest_of_list(entries, effects):
    """As a frame program reads it: the worse factor for each case, and one action of each group."""
    combinations = {}
    for entry in entries:
        effect = max(entry[factor] * effects[entry["case"]] for factor in ("unfavourable", "favourable"))
        actions = combinations.setdefault(entry["combination"], {}).setdefault(
            entry["group"] or entry["case"], {}
        )
        actions[entry["name"]] = actions.get(entry["name"], 0) + effect
    return max((sum(max(x.values()) for x in groups.values()) for groups in combinations.values()), default=0)


def test_many_load_cases_are_not_enumerated():
    cases = [{"case": f"Q{n}", "kind": "variable", "psi_0": 0.5, "group": f"g{n // 2}"} for n in range(400)]
    effects = [{"case": f"Q{n}", "N": 0, "V": 0, "M": 1 + n % 2} for n in range(400)]
    design = {"consequence_class": "CC2", "load_cases": cases, "effects": effects}
    assert load(ENVELOPE).eval("M_max", design)[0].values["M_max"].value["M"] == 1.5 * (2 + 199 * 0.5 * 2)


@pytest.mark.parametrize(
    ("file", "right", "wrong", "told", "points"),
    [
        ("portal.csv", "beam,4,LC3", "beam,8,LC9", "this point lacks the load case `LC3`", 2),
        ("portal.csv", "beam,4,LC3", "beam,4,LC9", "the load case `LC9` is not among the `load_cases`", 1),
        ("portal.csv", "beam,4,LC3", "beam,4,LC2,1,1,1\nbeam,4,LC3", "load case `LC2` more than once", 1),
        (
            "load_cases.csv",
            "LC2,variable,B",
            "LC2,variable,Z",
            "row 3, column C: `load_cases[2].category`: `Z`",
            5,
        ),
        (
            "load_cases.csv",
            "LC2,variable,B",
            "LC2,variable,",
            "`office` needs a `category` or its `psi_0`",
            5,
        ),
        ("load_cases.csv", "LC2,variable", "LC2,permanent", "`LC2` is not variable", 5),
        ("load_cases.csv", "LC3", "LC2", "`LC2` is described more than once", 5),
        ("load_cases.csv", "self-weight,", "self-weight,wind", "`LC1` always acts", 5),
        ("load_cases.csv", "LC2,variable,B,office", "LC2,variable,B,Office", "`Office` and `office`", 5),
        ("load_cases.csv", "office,", "office,-", "`-` would be a `group`", 5),
    ],
)
def test_what_is_wrong_with_the_tables_is_named(write, file, right, wrong, told, points):
    for name in ("load_cases.csv", "portal.csv", "portal.toml"):
        text = (EXAMPLES / name).read_text("utf-8")
        path = write(name, text.replace(right, wrong) if name == file else text)
    results = load(ENVELOPE).check(path)
    assert results.counts["error"] == points
    assert any(told in text for result in results for text in errors(result))


def test_the_example_goes_from_tables_to_tables(cli):
    def rows(*command):
        return list(csv.DictReader(io.StringIO(cli(*command, "--format", "csv").out)))

    knee = rows("check", ENVELOPE, EXAMPLES / "portal.toml")[2]
    assert (knee["id"], knee["M_min.combination"]) == ("beam / 0", "6.10b, wind right leading")
    assert float(knee["M_min.M [kNm]"]) == pytest.approx(-1.2 * 48 - 1.5 * 36 - 1.5 * 0.5 * 40)
    lines = [line.split() for line in cli("check", ENVELOPE, EXAMPLES / "portal.toml").out.splitlines()]
    assert "beam / 0 M_min -35.4 kN 101.1 kN -141.6 kNm 6.10b, wind right leading" in map(" ".join, lines)
    listed = rows("eval", ENVELOPE, "combinations", "--design", EXAMPLES / "portal.toml", "--rows")
    factors = {x["case"]: x["unfavourable"] for x in listed if x["combination"] == "6.10b, wind left leading"}
    assert factors == {"LC1": "1.2", "LC2": "0.75", "LC3": "0.75", "LC4": "1.5"}


def test_a_design_in_error_keeps_a_row_among_the_items(cli, write):
    designs = write("d.csv", 'id,load_cases\nbad,"[{case = 1}]"\ngood,"[{case = 1, kind = \'permanent\'}]"\n')
    command = [
        "eval",
        ENVELOPE,
        "combinations",
        "--design",
        designs,
        "--set",
        "consequence_class=CC2",
        "--rows",
    ]
    rows = list(csv.DictReader(io.StringIO(cli(*command, "--format", "csv").out)))
    found = [(row["id"], row["verdict"], row["unfavourable"]) for row in rows]
    assert found == [("bad", "error", ""), ("good", "pass", "1.35"), ("good", "pass", "1.2")]
    assert "--rows goes with csv" in cli(*command).err


BEAM = {"consequence_class": "CC2", "permanent": [10], "R_d": 100}
FLOOR = {"name": "floor", "Q_k": 10, "psi_0": 0.4}
BRIDGE = {"structure": "bridge", "situation": "rejection", "variable": []}


@pytest.mark.parametrize(
    ("ruleset", "design", "verdict"),
    [
        ("belastingcombinaties", {"variable": [FLOOR], "lifetime": 15}, "pass"),
        ("belastingcombinaties", {"variable": [FLOOR], "lifetime": 100}, "out_of_scope"),
        ("belastingcombinaties", {"variable": [FLOOR], "limit_state": "frequent"}, "error"),
        ("belastingcombinaties", {"variable": [], "A_d": 500}, "out_of_scope"),
        ("belastingcombinaties", {"variable": [], "A_d": 500, "limit_state": "accidental"}, "fail"),
        ("belastingcombinaties", {"variable": [], "A_d": -50, "limit_state": "accidental"}, "out_of_scope"),
        ("belastingcombinaties", {"variable": [], "limit_state": "accidental"}, "error"),
        ("belastingcombinaties", {"variable": [], "permanent_water": [70]}, "fail"),
        ("belastingcombinaties", {"variable": [], "limit_state": "EQU"}, "fail"),
        ("en1990", {"variable": [FLOOR], "formula": 8.13}, "pass"),
        ("en1990", {"variable": [FLOOR], "lifetime": 100}, "out_of_scope"),
        ("nen8700", BRIDGE, "pass"),
        ("nen8700", BRIDGE | {"variable": [FLOOR]}, "error"),
        ("nen8700", BRIDGE | {"variable": [FLOOR | {"category": "traffic"}]}, "out_of_scope"),
        ("nen8700", BRIDGE | {"variable": [FLOOR | {"category": "other"}]}, "pass"),
        ("nen8700", BRIDGE | {"limit_state": "EQU"}, "error"),
        ("nen8700", BRIDGE | {"A_d": 500, "limit_state": "STR"}, "out_of_scope"),
    ],
)
def test_what_the_rules_do_not_cover_does_not_pass(ruleset, design, verdict):
    assert load(ruleset).check(BEAM | design)[0].verdict == verdict


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        ({}, {}, "fail"),  # 1.2 * 100 + 1.5 * 100 = 270
        ({}, {"name": "Floor1"}, "error"),
        ({}, {"name": "floor_1"}, "error"),
        ({"name": "floor +x"}, {"name": "floor -x"}, "pass"),  # 1.2 * 100 + 1.5 * 75 = 232.5
        ({"group": "N.v.t."}, {"name": "roof", "group": "N.v.t."}, "error"),
        ({"group": 0}, {"name": "roof", "group": 0}, "error"),
        ({"group": 1}, {"name": "roof", "group": 1}, "pass"),
        ({"psi_0": 0.5}, {"name": "roof", "psi_2": 0.6}, "pass"),
        ({"psi_0": 0.4}, {"name": "roof"}, "out_of_scope"),
        ({}, {"name": "roof", "psi_1": 0.2}, "out_of_scope"),
    ],
)
def test_a_slip_in_a_load_does_not_lower_the_effect(first, second, verdict):
    floor = {"name": "floor 1", "Q_k": 50, "category": "B"}
    design = BEAM | {"permanent": [100], "variable": [floor | first, floor | second], "R_d": 240}
    assert load("belastingcombinaties").check(design)[0].verdict == verdict


@pytest.mark.parametrize(
    ("case", "more", "verdict"),
    [
        ({"kind": "accidental"}, {}, "out_of_scope"),
        ({"kind": "accidental"}, {"limit_state": "STR"}, "pass"),
        ({"kind": "variable", "category": "E", "psi_0": 0.5}, {}, "out_of_scope"),
    ],
)
def test_an_envelope_drops_no_load_unasked(case, more, verdict):
    design = {"load_cases": [{"case": "A"} | case], "effects": [{"case": "A", "N": 0, "V": 0, "M": 90}]}
    assert load(ENVELOPE).check(design | more | {"consequence_class": "CC2"})[0].verdict == verdict


def test_points_are_not_set_beside_a_ruleset_that_does_not_gather_them(cli):
    finished = cli("check", f"{ENVELOPE},belastingcombinaties", EXAMPLES / "portal.toml")
    assert (finished.status, "do not read the same designs" in finished.err) == (2, True)


def test_the_overhang_turns_between_the_generations():
    design = {"consequence_class": "CC2", "limit_state": "EQU", "permanent": [64.8, -125]}
    design["variable"] = [{"name": "floor", "Q_k": 32.4, "category": "B"}]
    old, new = (load(name).check(design)[0] for name in ("belastingcombinaties", "en1990"))
    assert (old.verdict, old.unity) == ("fail", pytest.approx(119.88 / 112.5))
    assert (new.verdict, new.unity) == ("pass", pytest.approx(136.08 / 143.75))
