"""Formulas as MathML. `flat` writes the markup as one line that a test can state."""

from xml.etree import ElementTree

import pytest
from voorschrift.reports.html.boxes import html
from voorschrift.reports.html.formulas import Typesetter
from voorschrift.reports.html.notation import name_box

from support import rules
from voorschrift.engine.explanation import Explainer
from voorschrift.reports.wording.language import Language, unit_text

_FORMS = {"mfrac": "<{}|{}>", "msub": "{}_<{}>", "msup": "{}^<{}>", "msqrt": "root<{}>"}


def flat(box):
    def text(element):
        parts = [text(child) for child in element]
        if element.tag in _FORMS:
            return _FORMS[element.tag].format(*parts)
        return ("~" if "idle" in element.get("class", "") else "") + (element.text or "") + "".join(parts)

    return text(ElementTree.fromstring(f"<p>{html(box)}</p>")).replace("\u00a0", " ")


def typeset(formula, language="en", *, filled=False, **design):
    ruleset = rules(f"input a\ninput b\ninput c\ninput h [m]\nlet x = {formula}\n")
    results = ruleset.eval("x", {"a": 2, "b": 3, "c": 4, "h": 1.5} | design)
    step = Explainer(results.frame, 0).explain(ruleset.symbol("x"))
    return flat(Typesetter(Language(language), step, filled=filled).box(step.formula))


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
        ("(a^b)^c", "(a^<b>)^<c>"),
        ("-a^2", "−a^<2>"),
        ("(-a)^2", "(−a)^<2>"),
        ("a * -b", "a·(−b)"),
        ("sqrt(a + b) * abs(c)", "root<a+b>·|c|"),
        ("2 * expm1(a)", "2·(exp(a)−1)"),
        ("ln1p(-a / 4)", "ln(1+<−a|4>)"),
        ("1e-3^2", "(1·10^<−3>)^<2>"),
        ("(2 [m])^2", "(2 m)^<2>"),
        ("if a > b then 1 else if a > 0 then 2 else 3", "~1ifa>b2ifa>0~3otherwise"),
        ("sum([n * a for n in [1, 2] if n > 1])", "sum([n·aforn∈[1,2]ifn>1])"),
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
        ("a <= 2.5", {"a": 2.500001}, "2.500001≤2.5"),
        ("h <= 1500 [mm]", {"h": 1.50001}, "1.50001 m≤1500 mm"),
    ],
)
def test_numbers_keep_the_meaning(formula, design, shown):
    assert typeset(formula, filled=True, **design) == shown


def test_dutch_has_decimal_commas_and_parts_arguments_by_semicolons():
    assert typeset("max(1.5, a)", "nl", filled=True, a=2.25) == "max(1,5;2,25)"


def test_a_fraction_too_wide_for_the_page_goes_on_the_line_with_its_brackets():
    long = " + ".join(["a"] * 30)
    assert typeset(f"({long}) / (b * c)") == f"({long.replace(' ', '')})/(b·c)"
