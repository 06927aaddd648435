import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import voorschrift
from generated import rulesets
from support import GATE, rules
from voorschrift_dsl.meaning.diff import Cell, compare


def between(old, new):
    old, new = (voorschrift.loads(x) if isinstance(x, str) else x for x in (old, new))
    diff = compare(old.program, new.program)
    assert (old.digest == new.digest) == (not diff.changes)
    return diff


def changes(old, new):
    return [(change.kind, change.name) for change in between(old, new).changes]


def edited(*pairs, text=GATE):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


@settings(max_examples=30)
@given(rulesets(), st.randoms(use_true_random=True))
def test_a_ruleset_is_itself_in_any_layout(made, random):
    diff = between(made.text(), made.text(random))
    assert diff.changes == []
    assert [rewording for rewording in diff.rewordings if rewording.aspect != "test"] == []


@given(rulesets(), st.randoms(use_true_random=True), st.sampled_from(range(6)))
def test_one_planted_edit_is_reported_as_exactly_that(made, random, edit):
    name = random.choice([name for name, tokens in made.declarations.items() if tokens[0] == "let"])
    tokens = made.declarations[name]
    table = made.declarations["factors"]
    new, expected = [
        (made.changed(name, [*tokens[:5], 2, *tokens[6:]]), ("changed", name)),
        (made.changed(name, [*tokens[:4], "-", *tokens[5:]]), ("changed", name)),
        (made.with_tokens(lambda token: "fresh" if token == name else token), ("renamed", "fresh")),
        (made.changed("extra", ["let", "extra", "=", *tokens[3:6]]), ("added", "extra")),
        (made.changed("limit", ["# gone\n"]), ("removed", "limit")),
        (made.changed("factors", [*table[:3], table[3].replace("|B|", "|B|1")]), ("changed", "factors")),
    ][edit]
    assert changes(made.text(random), new.text(random)) == [expected]


@pytest.mark.parametrize(
    "pair",
    [
        ("k_FI * gamma_G * G_k +", "k_FI * (gamma_G * G_k) +"),
        ("max(E_a, E_b) <= R_d", "R_d >= max(E_a, E_b)"),
        ("0.6 *", "60 [%] *"),
        ("= 1.35", "= 135/100"),
        ("lifetime <= 100 [yr]", "lifetime <= 1200 [month]"),
        ("CC1 | CC2 | CC3", "CC3 | CC1 | CC2"),
        ("factors(consequence_class)", "factors(cc = consequence_class)"),
        ("  | CC1 | 0.9  |\n  | CC2 | 1.0  |\n", "  | CC2 | 1 |\n  | CC1 | 0.90 |\n"),
        ("let E_a [effect]", "let E_a"),
        ("input V_d [effect]", "input V_d [effect]\n  range -inf .. inf"),
    ],
)
def test_what_is_no_change(pair):
    assert changes(GATE, edited(pair)) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("let x = a - (b - 1)", "let x = a - b - 1"),
        ("let x = a / (b * 2)", "let x = a / b * 2"),
        ("check x: a <= b", "check x: a < b"),
        ("check x: a <= b", "scope x: a <= b"),
        ("check x: a <= b", "check x when a > 0: a <= b"),
        ("input x [m]", "input x [mm]"),
        ("input x\n  range 0 .. 1", "input x\n  range 0 .. 2"),
        ("fn x(p, q) = p - q", "fn x(q, p) = p - q"),
        ("let x = [p - q for p in [a] for q in [b]]", "let x = [p - q for q in [a] for p in [b]]"),
        ("random x ~ normal(mean = a, sd = 1)", "random x ~ normal(mean = a, cov = 1)"),
        ("table x(k linear)\n |k|v|\n |1|1|\n |2|3|", "table x(k log)\n |k|v|\n |1|1|\n |2|3|"),
        ("table x(k linear)\n |k|v|\n |1|1|\n |2|3|", "table x(k linear)\n |k|v log|\n |1|1|\n |2|3|"),
        ("table x(k)\n |k|v [m]|\n |1|1|", "table x(k)\n |k|v [mm]|\n |1|1|"),
        (
            "table x(k)\n |k|v|\n |1|1|\n |2|3|\nlet y = first(x).v",
            "table x(k)\n |k|v|\n |2|3|\n |1|1|\nlet y = first(x).v",
        ),
    ],
)
def test_what_is_a_change(old, new):
    assert changes(*(rules("input a\ninput b\n" + text) for text in (old, new))) == [("changed", "x")]


@pytest.mark.parametrize(
    ("pairs", "names"),
    [
        ([("gamma_G", "gamma_g")], ["gamma_g"]),
        ([("strength", "resistance")], ["resistance"]),
        ([("V_d", "W_d"), ("R_d", "S_d")], ["W_d", "S_d"]),
        ([("gamma_G", "g"), ("E_a", "A"), ("E_b", "B"), ("strength", "s")], ["g", "A", "B", "s"]),
        ([("CC3", "High")], ["Class.High"]),
        ([("| k_FI |", "| K |"), (").k_FI", ").K")], ["factors.K"]),
        ([("effect", "load")], ["load"]),
        ([(" Class", " Kind")], ["Kind"]),
    ],
)
def test_a_rename_is_one_change(pairs, names):
    assert changes(GATE, edited(*pairs)) == [("renamed", name) for name in names]


def test_two_names_that_trade_places_are_no_rename():
    old = rules("input a\ninput b\nlet p = a\nlet q = b\ncheck c: p <= q")
    new = rules("input a\ninput b\nlet r = b\nlet s = a\ncheck c: r <= s")
    assert ("changed", "c") in changes(old, new)


def test_an_equal_number_with_another_job_is_no_rename():
    old, new = rules("let p = 2\nlet x = p\nlet y = 1"), rules("let q = 2\nlet x = 3\nlet y = q")
    assert {kind for kind, _ in changes(old, new)} == {"added", "changed", "removed"}


def test_the_part_that_differs_is_marked_and_a_renamed_one_is_not():
    (_, change) = between(GATE, edited(("0.6 * V_d", "0.7 * V_d"), ("gamma_G", "g"))).changes
    (detail,) = change.details
    assert [[piece.text for piece in side if piece.differs] for side in (detail.old, detail.new)] == [
        ["0.6"],
        ["0.7"],
    ]
    assert change.reaches == ["strength"]


def test_a_table_differs_cell_by_cell():
    (change,) = between(GATE, edited(("| 1.1 ", "| 1.15 "))).changes
    assert change.cells == [Cell("cc = CC3", "k_FI", "1.1", "1.15")]


def test_wording_is_listed_apart():
    diff = between(GATE, edited(("(6.10a)", "6.10a"), ("Gate at", "A gate at")))
    assert diff.changes == []
    assert [(x.name, x.aspect) for x in diff.rewordings] == [("ruleset", "label"), ("E_a", "ref")]


def test_a_change_in_a_used_ruleset_and_a_new_alias(write):
    text = "ruleset gate@1\nuse waterwet@2017 as law\ninput beta\n"
    text += "check yearly: beta >= law.beta_structure\ncheck lifetime: beta >= 3.8"
    write("law.vrs", "ruleset waterwet@2030 amends waterwet@2017\nreplace let N_structure = 4")
    old = voorschrift.loads(text)
    (change,) = between(
        old, voorschrift.load(write("a.vrs", text.replace("waterwet@2017", "waterwet@2030")))
    ).changes
    assert (change.name, change.used_ruleset) == ("law.N_structure", "waterwet@2030")
    assert change.reaches == ["yearly"]
    assert changes(old, edited((" as law", " as wet"), ("law.", "wet."), text=text)) == [("renamed", "wet")]


def test_an_alias_for_another_ruleset_is_no_rename():
    old, new = rules("use waterwet@2017 as a\nuse bouwbesluit@2012 as b"), rules("use dwarskracht@2004 as c")
    assert changes(old, new) == [("added", "c"), ("removed", "a"), ("removed", "b")]
