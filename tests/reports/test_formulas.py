"""Formulas as MathML. `flat` writes the markup as one line that a test can state."""

from xml.etree import ElementTree

import pytest

from support import rules
from voorschrift.engine.explanation import Explainer
from voorschrift.reports.document.formulas import Typesetter
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.notation import name_box, symbol_box
from voorschrift.reports.wording.language import Language, unit_text
from voorschrift.reports.working.calculation import Calculation
from voorschrift.reports.writers.mathml import mathml

_FORMS = {"mfrac": "<{}|{}>", "msub": "{}_<{}>", "msup": "{}^<{}>", "msqrt": "root<{}>"}


def flat(box):
    def text(element):
        parts = [text(child) for child in element]
        if element.tag in _FORMS:
            return _FORMS[element.tag].format(*parts)
        return (element.text or "") + "".join(parts)

    return text(ElementTree.fromstring(f"<p>{mathml(box)}</p>")).replace("\u00a0", " ")


def typeset(formula, language="en", *, filled=False, **design):
    """As the rule is written, or `filled` as its working."""
    ruleset = rules(f"input a\ninput b\ninput c\ninput h [m]\nlet x = {formula}\n")
    names, symbol = Names(ruleset.program, Language(language)), ruleset.symbol("x")
    if not filled:
        return flat(Typesetter(names).box(symbol.declaration.body))
    results = ruleset.eval("x", {"a": 2, "b": 3, "c": 4, "h": 1.5} | design)
    calculation = Calculation(Explainer(results.frame, 0), names)
    calculation.behind(symbol)
    return flat(Typesetter(names, filled=True).whole(calculation.worked[symbol].working.formula))


@pytest.mark.parametrize(
    ("written", "shown"),
    [("M_{c,Rd}", "M_<c,Rd>"), ("gamma_phi", "γ_<φ>"), ("phi'_d", "φ′_<d>"), ("k^*", "k^<*>"), ("_", "_")],
)
def test_symbols(written, shown):
    assert flat(symbol_box(written, Language("en"))) == shown


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("gamma_G", "γ_<G>"),
        ("E_d_first_year", "E_<d,first,year>"),
        ("gamma_phi", "γ_<φ>"),
        ("D50", "D_<50>"),
        ("Hs", "H_<s>"),
        ("Xi", "Ξ"),
        ("law.beta", "law.β"),
        ("head_effect", "head_effect"),
        ("x_", "x_"),
    ],
)
def test_names(name, shown):
    assert flat(name_box(name)) == shown


@pytest.mark.parametrize(
    ("unit", "shown"),
    [("kN/m2", "kN/m²"), ("mm^4", "mm⁴"), ("1/yr", "1/yr"), ("m^0.5", "m^0.5"), ("um", "µm")],
)
def test_units(unit, shown):
    assert unit_text(unit) == shown


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("a - (b - c)", "a−(b−c)"),
        ("(a + b) * c", "(a+b)·c"),
        ("(a + b) / (b * c)", "<a+b|b·c>"),
        ("(a / b)^c", "(<a|b>)^<c>"),
        ("a^(1 / (b * c))", "a^<1/(b·c)>"),
        ("a^(b / (c / a))", "a^<b/(c/a)>"),
        ("a / b / c", "<a/b|c>"),
        ("a / (b / c)", "<a|b/c>"),
        ("2^(a / b / c)", "2^<(a/b)/c>"),
        ("2^(a / b * c)", "2^<(a/b)·c>"),
        ("(a^b)^c", "(a^<b>)^<c>"),
        ("-a^2", "−a^<2>"),
        ("(-a)^2", "(−a)^<2>"),
        ("a * -b", "a·(−b)"),
        ("sqrt(a + b) * abs(c)", "root<a+b>·|c|"),
        ("2 * expm1(a)", "2·(exp(a)−1)"),
        ("ln1p(-a / 4)", "ln(1+<−a|4>)"),
        ("1e-3^2", "(1·10^<−3>)^<2>"),
        ("(2 [m])^2", "(2 m)^<2>"),
        ("if a > b then 1 else if a > 0 then 2 else 3", "1ifa>b2ifa>03otherwise"),
        ("sum([n * a for n in [1, 2] if n > 1])", "Σ([n·aforn∈[1,2]ifn>1])"),
        ("solve v in 0 .. 9: v^2 == c", "v∈[0,9]such thatv^<2>=c"),
    ],
)
def test_brackets_and_forms(formula, shown):
    assert typeset(formula) == shown


@pytest.mark.parametrize(
    ("formula", "design", "shown"),
    [
        ("a - b", {"b": -3}, "2−(−3)"),
        ("a^2", {"a": -2}, "(−2)^<2>"),
        ("h^2", {}, "(1.5 m)^<2>"),
        ("b^(1 / a)", {"a": 2e-5, "b": 1}, "1^<1/(2·10^<−5>)>"),
        ("if a > b then a else b + c", {}, "3+4"),
        ("2 * sum([n * a for n in [1, 2, 5] if n > 1])", {}, "2·(2·2+5·2)"),
        ("max([n * a for n in [1, 7, 5]])", {}, "max(2,14,10)"),
        ("total * 2 where (total = a + b)", {}, "(2+3)·2"),
    ],
)
def test_numbers_keep_the_meaning(formula, design, shown):
    assert typeset(formula, filled=True, **design) == shown


def test_dutch_has_decimal_commas_and_parts_arguments_by_semicolons():
    assert typeset("max(1.5, a)", "nl", filled=True, a=2.25) == "max(1,5;2,25)"


def test_a_fraction_too_wide_for_the_page_goes_on_the_line_with_its_brackets():
    long = " + ".join(["a"] * 30)
    assert typeset(f"({long}) / (b * c)") == f"({long.replace(' ', '')})/(b·c)"
