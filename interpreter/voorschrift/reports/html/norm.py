"""The declarations of a ruleset, typeset for people who read norms and not code."""

import re
from dataclasses import dataclass, field

from markupsafe import Markup

from voorschrift.reports.html import boxes as b
from voorschrift.reports.html.formulas import Typesetter
from voorschrift.reports.html.notation import name_box
from voorschrift.reports.html.values import ValueGrid, rule_grids
from voorschrift.reports.wording.language import ALL_DIGITS, Language, unit_text
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Symbol, citation_text
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, ListOf, Quantity, Record, Slot, Type

# A short comment between empty lines heads a part of the file.
_HEADING = re.compile(r"(?:\A|\n)\r?\n# ([^\r\n]{1,90})\r?\n(?=\r?\n)")


@dataclass(frozen=True)
class Term:
    """An input, or a field of a record."""

    name: str
    attributes: s.Attributes
    takes: str
    default: Markup | None
    citations: list[str]


@dataclass
class Rule:
    symbol: Symbol
    head: Markup | None = None
    formula: Markup | None = None
    joint: str = "="  # between those two
    unit: str = ""
    when: Markup | None = None
    grids: list[ValueGrid] = field(default_factory=list)
    interpolation: str = ""
    terms: list[Term] = field(default_factory=list)
    givens: Markup | None = None
    expectations: list[Markup] = field(default_factory=list)


@dataclass
class Part:
    title: str
    inputs: list[Term] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)


def parts_of(module: Module, language: Language) -> list[Part]:
    """The rules in the order of the file, under its own headings, with the examples last."""
    parts: dict[str, Part] = {}
    trials = Part(language.say("Examples and properties"))
    for symbol in module.symbols.values():
        declaration = symbol.declaration
        if isinstance(declaration, s.Trial):
            trials.rules.append(rule_of(symbol, language))
        elif not isinstance(declaration, s.SourceTitle | s.Use | s.ModelUse):
            headings = _HEADING.findall(declaration.span.source.text, 0, declaration.span.start)
            title = headings[-1].rstrip(".") if headings else ""
            part = parts.setdefault(title, Part(title))
            if isinstance(declaration, s.Input) and symbol.slot:
                part.inputs.append(_term(declaration, symbol.slot, language))
            else:
                part.rules.append(rule_of(symbol, language))
    return [*parts.values(), *([trials] if trials.rules else [])]


def rule_of(symbol: Symbol, language: Language) -> Rule:
    setter, declaration = Typesetter(language), symbol.declaration
    rule = Rule(symbol, when=b.html(setter.box(symbol.attributes.when)) if symbol.attributes.when else None)
    if isinstance(symbol.type, Quantity):
        rule.unit = unit_text(symbol.type.unit.text)
    if isinstance(declaration, s.Random):
        rule.joint = "∼"
    elif symbol.type is BOOLEAN or isinstance(declaration, s.ChoiceDeclaration | s.UnitParameter):
        rule.joint = ":"
    match declaration:
        case s.Input() if symbol.slot:
            rule.terms = [_term(declaration, symbol.slot, language)]
        case s.Let() | s.Random():
            rule.head, rule.formula = b.html(name_box(symbol.name)), b.html(setter.box(declaration.body))
        case s.Function() | s.Table():
            parameters = [name_box(parameter.name.text) for parameter in declaration.parameters]
            rule.head = b.html(setter.applied(symbol.name, parameters))
            if isinstance(declaration, s.Table):
                rule.grids = rule_grids(declaration, declaration.rows, language)
                rule.interpolation = _interpolation(declaration, language)
            elif declaration.body:
                rule.formula = b.html(setter.box(declaration.body))
        case s.Correlation():
            pair = [setter.box(name) for name in declaration.variables]
            rule.head = b.html(setter.applied(f"rho_{declaration.kind.text}", pair))
            rule.formula = b.html(setter.box(declaration.body))
        case s.Condition() | s.Property():
            rule.formula = b.html(setter.box(declaration.body))
        case s.ChoiceDeclaration():
            rule.head, rule.formula = (
                b.html(b.upright(symbol.name)),
                b.html(b.prose(_takes(symbol.type, language))),
            )
        case s.RecordDeclaration() if isinstance(record := symbol.type, Record):
            rule.head = b.html(b.upright(symbol.name))
            rule.terms = [_term(x, record.fields[x.name.text], language) for x in declaration.fields]
        case s.UnitParameter():
            rule.head = b.html(b.upright(symbol.name))
            rule.formula = b.html(b.prose(language.say("a unit that each design chooses")))
    if isinstance(declaration, s.Trial) and declaration.givens:
        rule.givens = b.html(b.listed(setter.bindings(declaration.givens), language.separator))
    if isinstance(declaration, s.Example):
        rule.expectations = [_expectation(each, setter) for each in declaration.expectations]
    return rule


def _expectation(expectation: s.Expectation, setter: Typesetter) -> Markup:
    box = setter.box(expectation.condition)
    if expectation.tolerance:
        percent = b.upright("%") if expectation.relative else ()
        box = b.glued(box, b.sign("±"), setter.box(expectation.tolerance), percent)
    return b.html(box)


def _interpolation(table: s.Table, language: Language) -> str:
    scales = {x.name.text: x.scale.text for x in (*table.parameters, *table.columns) if x.scale}
    return " ".join(
        language.say("Interpolated in the logarithm of `{name}`.", name=name)
        if scale == "log"
        else language.say("Interpolated linearly in `{name}`.", name=name)
        for name, scale in scales.items()
    )


def _term(declaration: s.Input, slot: Slot, language: Language) -> Term:
    attributes, takes = declaration.attributes, _takes(slot.type, language)
    if slot.range:
        lower, upper = (language.number(bound, ALL_DIGITS) for bound in slot.range)
        takes = f"{lower} … {upper}" + (f" {takes}" if takes != language.say("number") else "")
    default = b.html(Typesetter(language).box(attributes.default)) if attributes.default else None
    return Term(declaration.name.text, attributes, takes, default, list(map(citation_text, attributes.ref)))


def _takes(type_: Type, language: Language) -> str:
    match type_:
        case Quantity(unit):
            return unit_text(unit.text) or language.say("number")
        case Choice(members=members):
            return " | ".join(members)
        case ListOf(item):
            return language.say("list of {item}", item=_takes(item, language))
    return {id(BOOLEAN): language.say("yes or no"), id(TEXT): language.say("text")}.get(id(type_), type_.name)
