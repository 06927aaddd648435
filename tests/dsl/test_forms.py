"""The forms with which a ruleset reads like its norm, from text to meaning."""

from textwrap import dedent

import pytest

import voorschrift
from support import rules, value
from voorschrift.reports.text.catalogue import ruleset_text
from voorschrift_dsl.checker.lint import warnings
from voorschrift_dsl.formatter import formatted
from voorschrift_dsl.loading.loader import text_source
from voorschrift_dsl.meaning.diff import compare

STEEL = """\
ruleset steel@1
  standing law
  valid from 2008-02-01 until 2027-09-30

source EC "EN 1993-5"

chapter "5.2" "Sections" nl "Doorsneden"

choice Section = "AZ 18-700" | "AZ 26-700" | other

record Case
  name: text
  M [kNm]
    symbol "M_{Ed}"

input cases: list of Case

input section: Section
  default "AZ 18-700"

input M_Rd [kNm]
  symbol "M_{c,Rd}"
  formerly M_u, M_max
  range 0 .. 1000
  default 100

let share [%] = 0.1 * M_Rd^(2/3)
  empirical M_Rd [kNm]
  result

chapter "Checks"

check bending for case in cases if case.M > 0: case.M <= M_Rd
  when section != other
  ref EC "(5.1)"

unchecked buckling "Buckling" nl "Knik"
  when section == "AZ 18-700"
"""
NEW_WORDS = [
    "standing",
    "until",
    "chapter",
    "integer",
    "symbol",
    "formerly",
    "empirical",
    "detail",
    "unchecked",
]


def refusal(text):
    with pytest.raises(voorschrift.RulesetError) as caught:
        rules(text)
    (diagnostic,) = caught.value.diagnostics
    return f"{diagnostic.message}; {diagnostic.hint}"


def amended(write, text):
    write("steel.vrs", STEEL)
    return voorschrift.load(write("annex.vrs", "ruleset steel@2 amends steel@1\n" + dedent(text)))


def test_the_formatter_keeps_every_form():
    cramped = STEEL.replace(" = ", "=").replace(" | ", "|").replace("\n\nchapter", "\nchapter")
    assert formatted(text_source(cramped)) == STEEL


@pytest.mark.parametrize("word", NEW_WORDS)
def test_no_new_word_is_reserved(word):
    text = f"""
        record A
          {word}
          b
        record B
          b [m]
            default 1 [m]
          {word}
            optional
        record C
          b
            label "b"
          {word}: text
        choice Kind = other | {word}_
        input {word}: A
        let x = {word}.{word} + y where (y = 1)
    """
    assert value(text, **{word: {word: 2, "b": 0}}) == 3


@pytest.mark.parametrize(
    ("declared", "default", "expected"),
    [
        (" [MPa]", "30", 30),
        (" [mm]", "-2.5", -2.5),
        (" [1/yr]", "1/4000", 0.00025),
        (" [deg]", "30", 30),
        (": list of [mm]", "[1, 2 [cm]]", [1, 20]),
        (" [%]", "0.5\n  range 0 .. 4", 0.5),
        (" [%]", "0.05", 5),  # as release 0.1.0 read it
    ],
)
def test_a_bare_default(declared, default, expected):
    assert value(f"input x{declared}\n  default {default}") == pytest.approx(expected)


def test_a_bare_default_of_a_field_and_one_that_is_a_ratio():
    assert value(
        "record R\n  a\n  c [mm]\n    default 30\nlet r: R = {a = 1}\nlet x [cm] = r.c"
    ) == pytest.approx(3)
    (warning,) = rules("input p [%]\n  default 0.05\nlet y = p").program.diagnostics
    assert warning.message == "this default is a plain ratio, which is 5 [%]"


def test_an_empirical_formula_takes_its_numbers_in_the_stated_units():
    text = """
        record Slab
          d [m]
        input f_ck [GPa]
        input slab: Slab
        fn k(slab: Slab) = 1 + sqrt(200 / slab.d)
          empirical slab.d [mm]
        let v [MPa] = 0.035 * k(slab)^1.5 * sqrt(f_ck)
          empirical f_ck [MPa]
        let x [kPa] = v
    """
    assert value(text, f_ck=0.025, slab={"d": 0.8}) == pytest.approx(35 * 1.5**1.5 * 5)


@pytest.mark.parametrize(
    "formula",
    [
        's == "AZ 26-700"',
        '"AZ 18-700" != s',
        's in ["AZ 26-700", other]',
        '"AZ 26-700" in [s]',
        't(if s == other then other else "AZ 26-700").W == 2',
        '(t(s).W with (s = "AZ 18-700")) == 1',
        'f({kind = "AZ 26-700"})',
    ],
)
def test_a_text_is_a_member_where_one_is_wanted(formula):
    text = f"""
        choice S = "AZ 18-700" | "AZ 26-700" | other
        record R
          kind: S
        input s: S
        fn f(r: R) = r.kind == s
        table t(s: S)
          | s           | W |
          | "AZ 18-700" | 1 |
          | "AZ 26-700" | 2 |
          | "other"     | 3 |
        let x = {formula}
    """
    assert value(text, s="az26-700") is True


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (
            'choice S = "AZ 18" | B\ninput s: S\nlet x = s == "AZ 81"',
            "not a member of S; did you mean `AZ 18`?",
        ),
        ("input n: integer\n  default 1.5", "expected a whole number"),
        ("table t(n: integer)\n  | n | a |\n  | 1.5 | 1 |", "expected a whole number"),
        ("input d [m]\nlet x = d\n  empirical d [MPa]", "has no number in [MPa]"),
        ("input d [m]\ninput b [m]\nlet x [kN] = b * d\n  empirical d [mm]", "gives a bare number"),
        ("input d [m]\nlet x = 1\n  empirical d [mm]", "the formula does not read `d`"),
        ("input a\ninput b\n  formerly a", "`a` is still declared"),
        ("let a = 1\n  result\n  detail", "no `detail`"),
        ("  standing lwa", "did you mean `law`?"),
        ("  valid from 2020-01-01 until 2019-01-01", "would end before it starts"),
        ("check c for x in [1]: x", "a check must be a boolean"),
        ('unchecked a "A"\n  when 1', "must be a boolean"),
        ("input a kN/m", "square brackets: `[kN/m]`"),
        ("input a [m] = 5", "write `default VALUE`"),
        ("input a\n  unit kN", "`unit` is not an attribute; the unit follows the name"),
        ("input a\n  label Height", 'write `label "text"'),
        ("choice S = AZ 18-700", "stands in quotes"),
        ("table t(a)\n  | a | b\n  | 1 | 2 |", "must end with `|`"),
    ],
)
def test_what_is_refused(text, told):
    assert told in refusal(text + "\nlet y = 1")


def test_an_empirical_formula_for_each_item():
    text = "input fs: list of [kPa]\nlet x: list of [MPa] = [0.3 * f^(2/3) for f in fs]\n  empirical f [MPa]"
    assert value(text, fs=[8000, 27000]) == pytest.approx([1.2, 2.7])


def test_a_diff_tells_the_items_of_a_check_apart_from_its_condition():
    old, new = voorschrift.loads(STEEL), voorschrift.loads(STEEL.replace(" if case.M > 0", ""))
    ((detail,),) = [change.details for change in compare(old.program, new.program).changes]
    assert (detail.aspect, *detail.texts) == ("for", "case in cases if case.M > 0", "case in cases")


def test_wording_is_no_change_of_meaning():
    reworded = (
        STEEL.replace("standing law", "standing former").replace("M_{c,Rd}", "M_R").replace("5.2", "6.1")
    )
    old, new = (
        voorschrift.loads(STEEL),
        voorschrift.loads(reworded.replace("default 100", "default 100 [kNm]")),
    )
    diff = compare(old.program, new.program)
    assert (new.digest, diff.changes) == (old.digest, [])
    assert {each.aspect for each in diff.rewordings} == {"standing", "symbol", "chapter"}


@pytest.mark.parametrize(
    ("before", "after", "name"),
    [
        ("empirical M_Rd [kNm]", "empirical M_Rd [Nm]", "share"),
        ("let share [%]", "let share", "share"),
        ("if case.M > 0", "if case.M > 1 [kNm]", "bending"),
        ('when section == "AZ 18-700"', 'when section == "AZ 26-700"', "unchecked buckling"),
    ],
)
def test_what_changes_the_meaning(before, after, name):
    old, new = voorschrift.loads(STEEL), voorschrift.loads(STEEL.replace(before, after))
    assert [change.name for change in compare(old.program, new.program).changes] == [name]
    assert old.digest != new.digest


def test_a_former_name_pairs_also_what_changed():
    old = rules("input M_u [kNm]\ncheck c: M_u >= 1 [kNm]")
    new = rules("input M_Rd [kNm]\n  formerly M_u\n  range 0 .. 9\ncheck c: M_Rd >= 1 [kNm]")
    changes = [(change.kind, change.name) for change in compare(old.program, new.program).changes]
    assert changes == [("renamed", "M_Rd"), ("changed", "M_Rd")]


def test_an_amendment_is_shown_under_its_chapters_and_loads_the_same(write):
    text = """
        let loose = 1
        chapter "5.2" "Sections"
        let added = 2
        replace input M_Rd [kNm]
        remove unchecked buckling
    """
    annex = amended(write, text)
    shown = voorschrift.loads(ruleset_text(annex.program))
    symbols = shown.program.root.symbols
    assert shown.digest == annex.digest
    assert annex.program.root.standing is None
    assert symbols["loose"].declaration.chapter is None
    assert symbols["added"].declaration.chapter.heading("nl") == "5.2 Doorsneden"
    assert symbols["M_Rd"].declaration.names == ["M_Rd", "M_u", "M_max"]
    assert "unchecked buckling" not in symbols


def test_lint_tells_what_a_replacement_drops(write):
    text = """
        replace input M_Rd [kNm]
        replace let share [%] = 1 [%]
        replace check bending: first(cases).M <= share * M_Rd
          ref EC
    """
    dropped = [each.message.rpartition(" ")[2] for each in warnings(amended(write, text).program)]
    assert dropped == ["`default`", "`range`", "`result`", "`when`"]
    meant = 'replace input M_Rd [kNm]\n  range 0 .. 9\n  why "No `default` is safe."'
    assert warnings(amended(write, meant).program) == []


@pytest.mark.parametrize(
    ("day", "version"),
    [
        ("2011-01-01", "1"),
        ("2015-01-01", "3"),
        ("2020-12-31", "3"),
        ("2021-01-01", "4"),
        ("2031-01-01", None),
    ],
)
def test_an_edition_in_force_wins_until_it_ends(write, tmp_path, day, version):
    editions = [
        "former\n  valid from 2000-01-01 until 2014-12-31",
        "proposal\n  valid from 2010-01-01 until 2030-01-01",
        "law\n  valid from 2015-01-01 until 2020-12-31",
        "proposal\n  valid from 2018-01-01 until 2030-01-01",
    ]
    for at, text in enumerate(editions, 1):
        write(f"{at}.vrs", f"ruleset gate@{at}\n  standing {text}\n")
    if version:
        assert voorschrift.load("gate", rulesets=[tmp_path], on=day).name == f"gate@{version}"
    else:
        with pytest.raises(voorschrift.VoorschriftError, match="gate@3 from 2015-01-01 until 2020-12-31"):
            voorschrift.load("gate", rulesets=[tmp_path], on=day)
