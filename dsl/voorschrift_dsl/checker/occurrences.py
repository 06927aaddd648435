"""Each place where a name is written, with the place that declares it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from voorschrift_dsl.checker.calls import item_type
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import NUMBER, UNKNOWN, Choice, Record, Type

_WORD = re.compile(r"[^\W\d]\w*")
_UNIT_WORD = re.compile(r"[^\W\d]+")


@dataclass(frozen=True)
class Occurrence:
    span: Span
    declared: Span  # where the name is declared now
    first_declared: Span  # and where before any amendment replaced that; the same for all its occurrences
    type: Type = UNKNOWN
    declaration: s.Declaration | None = None
    renamable: bool = True


@dataclass(frozen=True)
class _Local:
    span: Span
    type: Type


def occurrences(program: Program) -> list[Occurrence]:
    """Those in the file of the program's own ruleset."""
    finder = _Finder(program)
    root = program.root
    found = [
        *finder.header(root.header),
        *(x for each in [*root.removals, *root.chapters] for x in finder.declaration(each, None)),
    ]
    for symbol in root.symbols.values():
        if symbol.declaration.span.source is root.source:
            found += finder.declaration(symbol.declaration, symbol)
    # The rows of a checked table may share a cell.
    unique = {(each.span, each.declared): each for each in found if each.span.source is root.source}
    return list(unique.values())


def _original(declaration: s.Declaration) -> s.Declaration:
    while declaration.replaced:
        declaration = declaration.replaced
    return declaration


def _of_symbol(span: Span, symbol: Symbol) -> Occurrence:
    declaration = symbol.declaration
    renamable = not symbol.module.is_prelude and not isinstance(
        declaration, s.Trial | s.Correlation | s.ModelUse
    )
    return Occurrence(
        span, declaration.name.span, _original(declaration).name.span, symbol.type, declaration, renamable
    )


def _words(span: Span, pattern: re.Pattern[str] = _WORD) -> list[Span]:
    return [
        Span(span.source, *word.span()) for word in pattern.finditer(span.source.text, span.start, span.end)
    ]


class _Finder:
    def __init__(self, program: Program) -> None:
        self.root = program.root
        self.namespace = Namespace(program.root, program)
        self.fields: dict[int, s.Input] = {}
        self.members: dict[tuple[str, str], tuple[s.Word, Symbol]] = {}
        for symbol in program.symbols():
            if isinstance(symbol.declaration, s.RecordDeclaration):
                self.fields |= {id(field.attributes): field for field in symbol.declaration.fields}
            elif isinstance(symbol.declaration, s.ChoiceDeclaration):
                for word in symbol.declaration.members:
                    self.members.setdefault((symbol.declaration.key, word.text), (word, symbol))

    def header(self, header: s.Header) -> Iterator[Occurrence]:
        if header.amends and self.root.bases:
            yield _of_ruleset(header.amends.span, self.root.bases[-1])
        for reference in header.annexes:
            named = (
                x for x in self.root.annexes if reference.text in (x.name.text, x.name.text.partition("@")[0])
            )
            yield from [_of_ruleset(reference.span, x) for x in named][-1:]
        yield from self.node(header.attributes, {})

    def declaration(self, declaration: s.Declaration, symbol: Symbol | None) -> Iterator[Occurrence]:
        local: dict[str, _Local] = {}
        if isinstance(declaration, s.Use) and (used := self.root.uses.get(declaration.key)):
            yield _of_ruleset(declaration.reference.span, used.header)
        if symbol:
            yield _of_symbol(declaration.name.span, symbol)
        elif declaration.replaced:
            old = declaration.replaced
            yield Occurrence(declaration.name.span, old.name.span, _original(old).name.span, UNKNOWN, old)
        if isinstance(declaration, s.Function | s.Table):
            local = {each.name.text: _Local(each.name.span, each.type) for each in declaration.parameters}
            tables = [declaration, *declaration.changes] if isinstance(declaration, s.Table) else []
            for each in [*declaration.parameters, *(column for table in tables for column in table.columns)]:
                if each.name.text in local:
                    yield _of_local(each.name.span, local[each.name.text])
        if isinstance(declaration, s.ChoiceDeclaration) and symbol:
            yield from (_of_member(x.span, x, symbol) for x in declaration.members)
        for child in s.children(declaration):
            yield from self.node(child, local)

    @deep
    def node(self, node: s.Node, local: Mapping[str, _Local]) -> Iterator[Occurrence]:
        match node:
            case s.Name():
                yield from self.name(node, local)
            case s.Band(key=s.Word() as key) if key.text in local:
                yield _of_local(key.span, local[key.text])
            case s.Text(type=Choice() as choice) if member := self.members.get((choice.name, node.value)):
                yield _of_member(node.span, *member)
            case s.UnitText():
                for span in _words(node.span, _UNIT_WORD):
                    if parameter := self.namespace.find(span.text, s.UnitParameter):
                        yield _of_symbol(span, parameter)
            case s.Field(record=s.Expr(type=Record(fields=slots))) if node.name.text in slots:
                field = self.fields.get(id(slots[node.name.text].attributes))
                declared = field.name.span if field else node.name.span
                yield Occurrence(node.name.span, declared, declared, node.type, field, renamable=False)
            case s.Call(function=s.Name(target=Symbol(declaration=s.Function() | s.Table() as callee))):
                parameters = {each.name.text: _Local(each.name.span, each.type) for each in callee.parameters}
                for name in (binding.name for binding in node.named if binding.name.text in parameters):
                    yield _of_local(name.span, parameters[name.text])
        yield from self.parts(node, local)

    def parts(self, node: s.Node, local: Mapping[str, _Local]) -> Iterator[Occurrence]:
        """The children, each with the local names that hold there."""
        if isinstance(node, s.Comprehension):
            for loop in node.loops:
                yield from self.node(loop.items, local)
                own = _Local(loop.variable.span, getattr(loop.items.type, "item", UNKNOWN))
                local = {**local, loop.variable.text: own}
                yield _of_local(own.span, own)
                if loop.position:
                    local = {**local, loop.position.text: _Local(loop.position.span, NUMBER)}
                    yield _of_local(loop.position.span, local[loop.position.text])
                yield from self.node(loop.condition, local) if loop.condition else ()
            yield from self.node(node.item, local)
        elif isinstance(node, s.Where):
            for binding in node.bindings:
                yield from self.node(binding.value, local)
                local = {**local, binding.name.text: _Local(binding.name.span, binding.value.type)}
                yield _of_local(binding.name.span, local[binding.name.text])
            yield from self.node(node.body, local)
        elif isinstance(node, s.Call) and (formula := node.item_formula):
            for argument in node.arguments:
                yield from self.node(argument, local)
            item = _Local(node.function.span, item_type(node))
            for found in self.node(formula, {**local, s.ITEM: item}):
                yield replace(found, renamable=False) if found.declared is item.span else found
        elif isinstance(node, s.Solve):
            variable = node.variable
            for part in filter(None, (node.lower, node.upper, node.within)):
                yield from self.node(part, local)
            # A variable that replaces an input or a `let` is that one, under the same name.
            others = {name: each for name, each in local.items() if name != variable.text}
            inner = (
                others if variable.target else {**local, variable.text: _Local(variable.span, variable.type)}
            )
            yield from self.name(variable, inner)
            yield from self.node(node.condition, inner)
        else:
            labels_only = isinstance(node, s.Call | s.RecordLiteral)
            for child in s.children(node):
                yield from self.node(
                    child.value if labels_only and isinstance(child, s.Binding) else child, local
                )

    def name(self, name: s.Name, local: Mapping[str, _Local]) -> Iterator[Occurrence]:
        if name.kind == "local" and name.text in local:
            yield _of_local(name.span, local[name.text])
            return
        module: Module | None = self.root
        choice = getattr(name.type, "declared", None) or name.type
        for span in _words(name.span) if name.kind not in ("builtin", "word") else []:
            symbol = module.symbols.get(span.text) if module else None
            if (
                name.target
                and span.text == name.target.declaration.key
                and not (module and span.text in module.uses)
            ):
                yield _of_symbol(span, name.target)
                return
            if member := self.members.get((getattr(choice, "name", ""), span.text)):
                yield _of_member(span, *member)
            elif symbol:
                yield _of_symbol(span, symbol)
                module = module.uses.get(span.text, module) if module else None


def _of_member(span: Span, member: s.Word, choice: Symbol) -> Occurrence:
    is_name = member.span.text.isidentifier()
    return Occurrence(span, member.span, member.span, choice.type, choice.declaration, renamable=is_name)


def _of_local(span: Span, local: _Local) -> Occurrence:
    return Occurrence(span, local.span, local.span, local.type)


def _of_ruleset(span: Span, header: s.Header) -> Occurrence:
    return Occurrence(span, header.name.span, header.name.span, UNKNOWN, header, renamable=False)
