"""The declarations of a ruleset, typeset for people who read norms and not code."""

import re
from collections.abc import Iterator, Sequence

from voorschrift.reports.contents.frame import masthead, sources_section, standing
from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import (
    Block,
    Bullets,
    Contents,
    Derivation,
    Document,
    Equality,
    Grid,
    Heading,
    Line,
    Maths,
    Paragraph,
    Styled,
    joined,
)
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.formulas import Typesetter
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.notation import name_box
from voorschrift.reports.document.rule_tables import interpolation, rule_tables
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.wording.language import ALL_DIGITS, Language
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, ListOf, Quantity, Record, Slot, Type

# In a ruleset without chapters, a short comment between empty lines heads a part of the file.
_HEADING = re.compile(r"(?:\A|\n)\r?\n# ([^\r\n]{1,90})\r?\n(?=\r?\n)")


@deep
def norm_document(program: Program, language: Language) -> Document:
    names, sources, root, say = Names(program, language), Sources(language), program.root, language.say
    pages = NormPages(names, sources)
    for source in root.of_kind(s.SourceTitle):
        sources.number(source)
    title = language.wording(root.header.attributes.label) or program.name
    blocks: list[Block] = [masthead(say("Ruleset"), title, names), standing(names)]
    blocks += [pages.assumption(x) for header in root.assuming_headers for x in header.attributes.assumes]
    if root.uses:
        labels = {alias: language.wording(x.header.attributes.label) for alias, x in root.uses.items()}
        used: list[Line] = [[Styled("code", f"{n} = {x.name}"), " ", labels[n]] for n, x in root.uses.items()]
        blocks += [Paragraph(say("Uses"), "caption"), Bullets(used)]
    blocks.append(Contents(say("Contents")))
    for heading, symbols in _parts(root, language):
        if own := pages.rules([x for x in symbols if not isinstance(x.declaration, s.Trial)]):
            blocks += [heading, *own]
    if trials := root.of_kind(s.Trial):
        blocks += [Heading(1, say("Examples and properties")), *map(pages.rule, trials)]
    if root.removals:
        removed: list[Line] = [
            [Styled("code", x.name.text), " ", Styled("tag", x.origin), " ", pages.prose(x.attributes.why)]
            for x in root.removals
        ]
        blocks += [Heading(1, say("Removed by amendment")), Bullets(removed)]
    return Document(program.name, program.name, language, [*blocks, *sources_section([program], sources)])


def _parts(root: Module, language: Language) -> Iterator[tuple[Heading, list[Symbol]]]:
    if root.chapters:
        for chapter, symbols in root.by_chapter():
            title = language.wording(chapter.title) if chapter else language.say("General")
            yield Heading(1, title, chapter.name.text if chapter else ""), symbols
        return
    parts: dict[str, list[Symbol]] = {}
    for symbol in root.symbols.values():
        span = symbol.declaration.span
        headings = _HEADING.findall(span.source.text, 0, span.start)
        parts.setdefault(headings[-1].rstrip(".") if headings else language.say("General"), []).append(symbol)
    yield from ((Heading(1, title), symbols) for title, symbols in parts.items())


class NormPages:
    """Rules in symbols, without the numbers of a design."""

    def __init__(self, names: Names, sources: Sources, *, by_label: bool = True) -> None:
        self.names, self.sources, self.setter = names, sources, Typesetter(names, by_label=by_label)
        self.language, self.say = names.language, names.language.say

    def prose(self, wording: s.Wording | None) -> Line:
        return self.names.prose(self.language.wording(wording))

    def assumption(self, wording: s.Wording) -> Paragraph:
        return Paragraph([Styled("bold", f"{self.say('Assumption')}: "), self.prose(wording)], "caution")

    def rules(self, symbols: Sequence[Symbol]) -> list[Block]:
        inputs = [(x.declaration, x.slot) for x in symbols if isinstance(x.declaration, s.Input) and x.slot]
        others = [
            x for x in symbols if not isinstance(x.declaration, s.Input | s.SourceTitle | s.Use | s.ModelUse)
        ]
        return [*self._terms(inputs), *map(self.rule, others)]

    def rule(self, symbol: Symbol, *, with_origin: bool = True) -> Derivation:
        declaration, attributes, say = symbol.declaration, symbol.attributes, self.say
        kinds = {"check": say("Check"), "scope": say("Scope"), "require": say("Requirement")}
        kinds |= {"example": say("Example"), "property": say("Property"), "unchecked": say("Not checked")}
        nameless = {"unit": say("Unit"), "choice": say("Choice"), "table": say("Table")}
        title = self.prose(declaration.title if isinstance(declaration, s.Unchecked) else attributes.label)
        if kind := kinds.get(declaration.keyword):
            title = [Styled("bold", f"{kind}: "), title or declaration.name.text]
        title = title or (nameless | {"correlate": say("Correlation")}).get(declaration.keyword, "")
        origin = Styled("tag", declaration.origin) if symbol.module.bases and with_origin else ""
        step = Derivation([title, " ", origin], self.sources.cited(symbol), is_wide=True)
        if isinstance(declaration, s.Input) and symbol.slot:
            return Derivation("", blocks=self._terms([(declaration, symbol.slot)]), is_wide=True)
        self._state(step, symbol)
        if attributes.when:
            step.remarks.append([say("Applies if"), " ", Maths(self.setter.box(attributes.when))])
        if attributes.empirical:
            units: list[Line] = [
                [Maths(self.setter.box(x.name)), f" in {self.language.unit(x.unit.text)}"]
                for x in attributes.empirical
            ]
            step.remarks.append([say("With"), " ", joined(units, ", ")])
        step.blocks += [Paragraph(self.prose(attributes.note), "aside")] if attributes.note else []
        step.blocks += map(self.assumption, attributes.assumes)
        if attributes.why and with_origin:
            step.blocks.append(
                Paragraph([Styled("bold", f"{say('Reason')}: "), self.prose(attributes.why)], "aside")
            )
        return step

    def _state(self, step: Derivation, symbol: Symbol) -> None:
        setter, declaration = self.setter, symbol.declaration
        head: Box = setter.symbol(symbol, symbol.name)
        if isinstance(declaration, s.Function | s.Table):
            head = setter.applied(head, [name_box(x.name.text) for x in declaration.parameters])
        if isinstance(declaration, s.Trial) and declaration.givens:
            step.equations.append(
                Equality(
                    [
                        (
                            "",
                            b.row(
                                b.word(self.say("Given"), 0),
                                setter.listed(setter.bindings(declaration.givens)),
                            ),
                        )
                    ]
                )
            )
        sides: list[tuple[str, Box]] = []
        match declaration:
            case s.Let(body=body) | s.Random(body=body) | s.Function(body=s.Expr() as body):
                unit = self.language.unit(symbol.type.unit.text) if isinstance(symbol.type, Quantity) else ""
                formula = b.row(setter.box(body), b.word(f"[{unit}]", 1) if unit else ())
                joint = "∼" if isinstance(declaration, s.Random) else ":" if symbol.type is BOOLEAN else "="
                sides = [("", head), (joint, formula)]
            case s.Table():
                sides = [("", head)]
                step.blocks += [
                    *rule_tables(declaration, declaration.rows, self.names),
                    *self._interpolation(declaration),
                ]
            case s.Correlation():
                pair = [setter.box(name) for name in declaration.variables]
                rho = setter.applied(name_box(f"rho_{declaration.kind.text}"), pair)
                sides = [("", rho), ("=", setter.box(declaration.body))]
            case s.Check() if each := s.each_item(declaration):
                sides = [("", b.row(setter.box(each.item), *map(setter.loop, each.loops)))]
            case s.Condition() | s.Property():
                sides = [("", setter.box(declaration.body))]
            case s.ChoiceDeclaration():
                sides = [("", b.upright(symbol.name)), (":", b.prose(self._takes(symbol.type)))]
            case s.RecordDeclaration() if isinstance(record := symbol.type, Record):
                sides = [("", b.upright(symbol.name))]
                step.blocks += self._terms([(x, record.fields[x.name.text]) for x in declaration.fields])
            case s.UnitParameter():
                sides = [
                    ("", b.upright(symbol.name)),
                    (":", b.prose(self.say("a unit that each design chooses"))),
                ]
            case s.Example():
                step.equations += [
                    Equality([("", self._expected(each))]) for each in declaration.expectations
                ]
        step.equations += [Equality(sides)] if sides else []

    def _expected(self, expectation: s.Expectation) -> Box:
        box = self.setter.box(expectation.condition)
        if not expectation.tolerance:
            return box
        percent = b.upright("%") if expectation.relative else ()
        return b.glued(box, b.sign("±"), self.setter.box(expectation.tolerance), percent)

    def _interpolation(self, table: s.Table) -> list[Block]:
        how = interpolation(table, self.names)
        return [Paragraph(["(", how, ")"], "aside")] if how else []

    def _terms(self, terms: Sequence[tuple[s.Input, Slot]]) -> list[Block]:
        say = self.say
        head = [say("Input"), say("Meaning"), say("Takes"), say("If left out")]
        return (
            [Grid(head, [self._term(*term) for term in terms], shares=(0.2, 0.44, 0.19, 0.17))]
            if terms
            else []
        )

    def _term(self, declaration: s.Input, slot: Slot) -> list[Line]:
        attributes, say = declaration.attributes, self.say
        takes = (
            self._takes(slot.type).replace(say("number"), say("whole number"))
            if slot.whole
            else self._takes(slot.type)
        )
        if slot.range:
            lower, upper = (self.language.number(bound, ALL_DIGITS) for bound in slot.range)
            takes = f"{lower} … {upper}" + (f" {takes}" if takes != say("number") else "")
        comments = [self.prose(attributes.note)] if attributes.note else []
        comments += [[f"{say('Assumption')}: ", self.prose(x)] for x in attributes.assumes]
        comments += [[f"{say('Reason')}: ", self.prose(attributes.why)]] if attributes.why else []
        meaning = [self.prose(attributes.label), " ", Styled("soft", self.sources.of(attributes.ref))]
        # A design file writes the name, so here it stands.
        key: Line = Styled("code", declaration.key)
        sign = self.names.own_sign(declaration.key, attributes)
        name: Line = [Maths(sign), Styled("below", key) if attributes.symbol else ""] if sign else key
        left_out = say("optional") if attributes.optional else say("required")
        default = Maths(self.setter.box(attributes.default)) if attributes.default else left_out
        return [name, [meaning, *(Styled("below", Styled("soft", x)) for x in comments)], takes, default]

    def _takes(self, type_: Type) -> str:
        match type_:
            case Quantity(unit):
                return self.language.unit(unit.text) or self.say("number")
            case Choice(members=members):
                worded = {x: self.names.member(x, type_) for x in members}
                return " | ".join(
                    x if word == x.replace("_", " ") else f"{x} ({word})" for x, word in worded.items()
                )
            case ListOf(item):
                return self.say("list of {item}", item=self._takes(item))
        return {id(BOOLEAN): self.say("yes or no"), id(TEXT): self.say("text")}.get(id(type_), type_.name)
