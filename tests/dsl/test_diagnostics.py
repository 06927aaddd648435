"""Each file in bad/ holds one kind of mistake; the .txt beside it is the message for it."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import voorschrift
from support import GATE, RULESETS
from voorschrift.library import library
from voorschrift_dsl.loading.loader import analyse, read_source

BAD = Path(__file__).parent / "bad"


@pytest.mark.parametrize("name", sorted(path.name for path in BAD.glob("*.vrs")))
def test_message(name, monkeypatch):
    monkeypatch.chdir(BAD)
    text = (
        "\n\n".join(map(str, analyse(read_source(Path(name)), library()).diagnostics)).replace("\\", "/")
        + "\n"
    )
    assert text == (BAD / name).with_suffix(".txt").read_text(encoding="utf-8")


def loads_or_diagnoses(text):
    try:
        return voorschrift.loads(text).digest.startswith("sha256:")
    except voorschrift.RulesetError as error:
        return bool(error.diagnostics) and all(": error: " in str(each) for each in error.diagnostics)


@given(st.text())
def test_any_text_gives_a_ruleset_or_diagnostics(text):
    assert loads_or_diagnoses(text)
    assert loads_or_diagnoses("ruleset a@1\nlet x = " + text)
    assert loads_or_diagnoses(f"ruleset a@1\ninput x [{text}]")


WORDS = [
    *GATE.split(),
    "\n",
    "\n  ",
    "[]",
    "0",
    "inf",
    "-",
    "^",
    "1e999",
    "solve",
    "with (",
    "{",
    "}",
    'error("x")',
]
SEEDS = [GATE, (RULESETS / "belastingcombinaties" / "keuze" / "1.vrs").read_text(encoding="utf-8")]


@settings(max_examples=250)
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.integers(0, 9999), st.sampled_from(WORDS)), max_size=4))
def test_a_damaged_ruleset_gives_diagnostics(text, edits):
    words = text.split(" ")
    filled = [at for at, word in enumerate(words) if word]
    for place, word in edits:
        words[filled[place % len(filled)]] = word
    assert loads_or_diagnoses(" ".join(words))


ATOMS = ["n", "h", "b", "c", "xs", "r", "t", "A", "0", "2", "inf", "1 [m]", '"a"', "[]", "true", 'error("e")']
FORMS = [
    *(f"({{}} {sign} {{}})" for sign in ["+", "-", "*", "/", "^", "<", "==", "and", "or", "in"]),
    *(
        f"{name}({{}})"
        for name in ["sum", "max", "count", "first", "any", "text", "given", "sqrt", "t", "-", "not "]
    ),
    *(f"{name}({{}}, {{}})" for name in ["min", "at", "warning", "sequence", "round"]),
    *[
        "(if b then {} else {})",
        "(if {} then {} else n)",
        "[{}, {}]",
        "[{} for n in {}]",
        "[h for n in xs if {}]",
    ],
    *[
        "{{k = {}}}",
        "({}).k",
        "({} with (n = {}))",
        "({} where (q = {}))",
        "max({}, by = k)",
        "{{...({}), k = {}}}",
    ],
    "(solve n in 0 .. 2: {} == {})",
]
FORMULAS = st.recursive(
    st.sampled_from(ATOMS),
    lambda part: st.builds(str.format, st.sampled_from(FORMS), part, part),
    max_leaves=6,
)
SETTING = """ruleset a@1
choice C = A | B
record R
  k
input n
input h [m]
input b: boolean
input c: C
input xs: list of number
input r: R
table t(n linear)
  | n | k |
  | 0 | 1 |
  | 2 | 3 |
"""
DESIGNS = [
    {"n": 1, "h": 2, "b": True, "c": "A", "xs": [1, 2], "r": {"k": 1}},
    {"n": 0, "b": False, "xs": []},
    {},
]


@settings(max_examples=500)
@given(FORMULAS)
def test_a_formula_that_loads_also_runs_and_gives_each_design_what_it_gets_alone(formula):
    with suppress(voorschrift.RulesetError):
        rules = voorschrift.loads(f"{SETTING}let x = {formula}")
        for together, design in zip(rules.eval("x", DESIGNS), DESIGNS, strict=True):
            alone = rules.eval("x", [design])[0]
            assert (together.verdict, together.values) == (alone.verdict, alone.values)


@pytest.mark.parametrize("formula", ["(" * 5000 + "1" + ")" * 5000, "+".join(["1"] * 5000), "-" * 5000 + "1"])
def test_nesting_without_end_is_refused(formula):
    with pytest.raises(voorschrift.RulesetError, match="nested more than"):
        voorschrift.loads(f"ruleset a@1\nlet x = {formula}")


def test_long_chains_and_sums_run():
    chain = "".join(f"let x{n + 1} = x{n} + 1\n" for n in range(1000))
    rules = voorschrift.loads(f"ruleset a@1\nlet x0 = {'+'.join(['1'] * 1000)}\n{chain}")
    assert rules.eval("x1000")[0].values["x1000"].value == 2000
