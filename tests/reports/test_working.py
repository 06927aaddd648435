"""The numbers of each step, computed apart from the engine, give the result that stands behind them."""

import math
import operator

import pytest
from scipy.stats import norm

import voorschrift
from support import RULESETS
from voorschrift.reports.contents.note import Note
from voorschrift.reports.document.formulas import Expanded, Known, Phrased
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
FUNCTIONS = {"max": max, "min": min, "abs": abs, "ln": math.log, "Phi": norm.cdf, "Phi_inv": norm.ppf}
FUNCTIONS |= {name: getattr(math, name) for name in ("sqrt", "exp", "expm1", "log10", "sin", "cos", "tan")}
FUNCTIONS |= {"clamp": lambda x, low, high: min(max(x, low), high), "ln1p": math.log1p}


def amount(value):
    return value.type.unit.to_base(value.value)


def by_hand(expr):
    """NaN for what takes more than a calculator."""
    match expr:
        case Known(value=value) | Phrased(value=value) if value and isinstance(value.value, float):
            return amount(value)
        case Expanded():
            return by_hand(expr.numbers)
        case s.Number():
            return expr.value
        case s.Unary(operator=s.Word(text="-")):
            return -by_hand(expr.operand)
        case s.Binary() if expr.operator.text in OPERATORS:
            return OPERATORS[expr.operator.text](by_hand(expr.left), by_hand(expr.right))
        case s.Call() if expr.function.text in FUNCTIONS:
            arguments = [by_hand(argument) for argument in expr.arguments]
            return math.nan if any(map(math.isnan, arguments)) else FUNCTIONS[expr.function.text](*arguments)
    return math.nan


@pytest.mark.parametrize(
    ("ruleset", "design"),
    [
        ("kunstwerken@2017", "kunstwerken/examples/sluice.toml"),
        ("dwarskracht@2004", "dwarskracht/examples/roof.toml"),
        ("dwarskracht@2019", "dwarskracht/examples/roof.toml"),
        ("belastingcombinaties", "belastingcombinaties/examples/beam.toml"),
        ("risico", "risico/examples/polder.toml"),
    ],
)
def test_a_reader_can_redo_each_step(ruleset, design):
    note = Note(voorschrift.load(ruleset).check(RULESETS / design), 0, Sources(Language("en")))
    worked = [note.calculation.worked[symbol] for symbol in note.shown]
    lines = [(x.working.formula, x.value) for x in worked]
    lines += [(aside.formula, aside.value) for x in worked for aside in x.working.asides]
    pairs = [
        (found, amount(value))
        for formula, value in lines
        if formula and value and isinstance(value.value, float) and not isinstance(formula, Known | s.Number)
        if not math.isnan(found := by_hand(formula))
    ]
    assert len(pairs) >= 4
    assert [found for found, _ in pairs] == pytest.approx([stated for _, stated in pairs], rel=1e-9)
