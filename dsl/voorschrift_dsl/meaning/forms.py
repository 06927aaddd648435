"""What a ruleset means, apart from its layout and wording. Digest and diff both read this one form."""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter

from voorschrift_dsl.checker.calls import arguments_by_name
from voorschrift_dsl.parsing.builder import dotted_text
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import Choice, ListOf, Quantity, Record, Type, caption
from voorschrift_dsl.tree.units import ONE, Unit, parse_unit

Form = Hashable
Aspects = dict[str, Form]  # the parts of a declaration that can change apart, such as `formula` and `range`
Locals = tuple[str, ...]

_CHAINS = {"+": "+", "-": "+", "*": "*", "/": "*", "and": "and", "or": "or"}
_LEVELS_PER_FOLD = 50  # Python cannot print or compare tuples that are nested without bound
_MIRRORED = {">": "<", ">=": "<="}


def digest(program: Program) -> str:
    meaning = Meaning(program)
    forms = sorted(repr((symbol.name, sorted(meaning.aspects(symbol).items()))) for symbol in rules(program))
    forms += sorted(repr(meaning.model(module)) for module in program.models)
    return "sha256:" + hashlib.sha256("\n".join(forms).encode()).hexdigest()


def rules(program: Program) -> list[Symbol]:
    """The declarations that bear on results."""
    return [
        symbol
        for symbol in program.symbols()
        if not symbol.module.is_prelude and not isinstance(symbol.declaration, s.SourceTitle | s.Trial)
    ]


class Meaning:
    """Equal forms give equal results, but for the rounding of the last binary digit.

    `name_of` names the symbols, and `words` respells members, fields, columns and unit parameters. With
    those, the form of one version can be written in the names of another.
    """

    def __init__(
        self,
        program: Program,
        name_of: Callable[[Symbol], str] = attrgetter("name"),
        words: Mapping[str, str] | None = None,
    ) -> None:
        self.program, self.name_of, self.words = program, name_of, {} if words is None else words
        self.unit_parameters = program.unit_parameters
        self.level = 0

    def word(self, text: str) -> str:
        return self.words.get(text, text)

    def aspects(self, symbol: Symbol) -> Aspects:
        declaration, local = symbol.declaration, Locals()
        found: Aspects = {"kind": declaration.keyword}
        match declaration:
            case s.Input():
                found |= self.slot(declaration, symbol.type)
                found["supplied by"] = symbol.supplier and self.name_of(symbol.supplier)
            case s.ChoiceDeclaration():
                found["members"] = tuple(sorted(self.word(member.text) for member in declaration.members))
            case s.RecordDeclaration() if isinstance(symbol.type, Record):
                for field in declaration.fields:
                    form = self.slot(field, symbol.type.fields[field.key].type)
                    found[f"field {self.word(field.key)}"] = tuple(form.items())
            case s.Table():
                found |= self._table(declaration)
            case s.Function():
                local = tuple(parameter.name.text for parameter in declaration.parameters)
                found["parameters"] = tuple(self._type(x.annotation, x.type) for x in declaration.parameters)
            case s.Correlation():
                found["variables"] = tuple(sorted(repr(self.formula(name)) for name in declaration.variables))
                found["measure"] = declaration.kind.text
        if body := getattr(declaration, "body", None):
            found["formula"] = self.formula(body, local)
            # A declared unit only says how a value is shown. A declared record fills in its defaults.
            if isinstance(item := _innermost(symbol.type), Record) and item.name:
                found["type"] = self._type(getattr(declaration, "annotation", None), symbol.type)
        # Without checks, the faults of the results are those of the design.
        if declaration.attributes.result and not (symbol.module.parent or symbol.module.of_kind(s.Check)):
            found["result"] = True
        if declaration.attributes.when:
            found["when"] = self.formula(declaration.attributes.when)
        if s.is_integer(getattr(declaration, "annotation", None)) and not isinstance(declaration, s.Input):
            found["type"] = "integer"
        if each := s.each_item(declaration):
            *loops, found["formula"] = self._binder(each, local)
            found["for"] = tuple(loops)
        return {aspect: form for aspect, form in found.items() if form is not None}

    def model(self, module: Module) -> Form:
        """Its version stands for its code, which takes and gives numbers in the declared units."""
        assert module.model
        declarations = []
        for name, symbol in sorted(module.symbols.items()):
            types = [x.type for x in getattr(symbol.declaration, "parameters", ())] + [symbol.type]
            units = [item.unit.scale for item in map(_innermost, types) if isinstance(item, Quantity)]
            declarations.append((name, sorted(self.aspects(symbol).items()), caption(symbol.type), *units))
        return module.model.name, module.model.version, module.name, repr(declarations)

    def slot(self, declaration: s.Input, type_: Type) -> Aspects:
        """The unit of an input is part of its meaning: it says how a bare number in a design is read."""
        attributes, item = declaration.attributes, _innermost(type_)
        unit = item.unit if isinstance(item, Quantity) else ONE
        found: Aspects = {"type": (self._type(declaration.annotation, type_), unit.scale)}
        if attributes.range:
            bounds = tuple(self.literal(x, unit) for x in (attributes.range.lower, attributes.range.upper))
            found |= {"range": bounds} if bounds != (("-inf",), ("inf",)) else {}
        found |= {"default": self.formula(attributes.default)} if attributes.default else {}
        return found | ({"optional": True} if attributes.optional else {})

    def _type(self, annotation: s.Annotation | None, type_: Type) -> Form:
        if isinstance(annotation, s.ListAnnotation) and isinstance(type_, ListOf):
            return "list", self._type(annotation.item, type_.item)
        if s.is_integer(annotation):
            return "integer"
        if isinstance(type_, Quantity):
            return self._dimension(type_.unit)
        if isinstance(annotation, s.Name):
            return self._symbol(annotation.target) if annotation.target else getattr(type_, "name", "")
        return None

    def _dimension(self, unit: Unit) -> Form:
        named = ((self.word(n) if n in self.unit_parameters else n, power) for n, power in unit.dimension)
        return tuple(sorted(named))

    def _symbol(self, symbol: Symbol) -> Form:
        return ("built-in", symbol.name) if symbol.module.is_prelude else ("rule", self.name_of(symbol))

    def literal(self, cell: s.Expr | s.Word, unit: Unit = ONE) -> Form:
        """A value that is written out in full, where a bare number is in `unit`."""
        if isinstance(cell, s.Word):
            return ("blank",)
        if isinstance(cell, s.Band):
            return "band", *(
                x and (self.literal(x.value, unit), x.included) for x in (cell.lower, cell.upper)
            )
        if (written := amount(cell)) is None:
            path = dotted_text(cell)
            return ("member", self.word(path.rpartition(".")[2])) if path else self.formula(cell)
        number, own_unit = written
        unit = parse_unit(own_unit.text, self.unit_parameters) if own_unit else unit
        if not isinstance(number, Fraction) or not number:
            return (str(number),)  # `0` and `inf` fit any dimension
        return str(number * unit.scale), self._dimension(unit)

    def column(self, table: s.Table, at: int) -> list[Form]:
        type_ = table.columns[at].type
        return [
            self.literal(row.cells[at], type_.unit if isinstance(type_, Quantity) else ONE)
            for row in table.rows
        ]

    def _table(self, table: s.Table) -> Aspects:
        def described(each: s.Parameter) -> Form:
            # A column of members has its type from its cells.
            annotation = each.annotation if each in table.parameters else None
            scale = each.scale and each.scale.text
            plain = None if scale == "linear" and each not in table.parameters else scale
            return self.word(each.name.text), self._type(annotation, each.type), plain

        order = sorted(range(len(table.columns)), key=lambda at: self.word(table.columns[at].name.text))
        rows = [*zip(*(self.column(table, at) for at in order), strict=True)]
        return {
            "keys": tuple(sorted(map(described, table.parameters), key=repr)),
            "columns": (*(described(table.columns[at]) for at in order), *(["grid"] if table.across else [])),
            "rows": tuple(sorted(rows, key=repr)),
            "order of rows": tuple(rows) if table in _listed_tables(self.program) else None,
        }

    @deep
    def formula(self, expr: s.Node, local: Locals = ()) -> Form:
        """A local name stands as its position, so that it can be spelt any way."""
        self.level += 1
        form = self._formula(expr, local)
        self.level -= 1
        is_folded = self.level % _LEVELS_PER_FOLD == _LEVELS_PER_FOLD - 1
        return hashlib.sha256(repr(form).encode()).digest() if is_folded else form

    def _formula(self, expr: s.Node, local: Locals) -> Form:
        if isinstance(expr, s.Expr) and _is_one_number(expr):
            return self.literal(expr)
        match expr:
            case s.Name():
                return self._name(expr, local)
            case s.Text(type=Choice()):
                return "member", self.word(expr.value)
            case s.Field():
                return "field", self.formula(expr.record, local), self.word(expr.name.text)
            case s.Unary(operator=s.Word(text="+")):
                return self.formula(expr.operand, local)
            case s.Binary() if chain := _CHAINS.get(expr.operator.text):
                return "chain", *((sign, self.formula(x, local)) for sign, x in _links(expr, chain, chain))
            case s.Relation():
                signs = [operator.text for operator in expr.operators]
                operands = [self.formula(operand, local) for operand in expr.operands]
                if set(signs) <= set(_MIRRORED):
                    signs, operands = [_MIRRORED[sign] for sign in reversed(signs)], operands[::-1]
                return "compare", tuple(signs), *operands
            case s.Call():
                return self._call(expr, local)
            case s.RecordLiteral():
                fields = {self.word(binding.name.text): binding.value for binding in expr.bindings}
                return "record", expr.base and self.formula(expr.base, local), self._named(fields, local)
            case s.With():
                replaced = {repr(self._name(binding.name, ())): binding.value for binding in expr.bindings}
                return "with", self.formula(expr.body, local), self._named(replaced, local)
            case s.Where() | s.Comprehension() | s.Solve():
                return type(expr).__name__, *self._binder(expr, local)
        parts = (getattr(expr, name) for name in s.written_fields(type(expr)))
        return type(expr).__name__, *(self._part(part, local) for part in parts)

    def _part(self, part: object, local: Locals) -> Form:
        if isinstance(part, list):
            return tuple(self._part(item, local) for item in part)
        return self.formula(part, local) if isinstance(part, s.Node) else repr(part)

    def _name(self, name: s.Name, local: Locals) -> Form:
        if name.kind == "local" and name.text in local:
            return "local", local[::-1].index(name.text)
        if name.target:
            return self._symbol(name.target)
        return ("built-in", name.text) if name.kind == "builtin" else ("member", self.word(name.last))

    def _named(self, values: Mapping[str, s.Expr], local: Locals) -> Form:
        return tuple((name, self.formula(values[name], local)) for name in sorted(values))

    def _call(self, call: s.Call, local: Locals) -> Form:
        head = "call", self._name(call.function, ())
        callee = call.function.target and call.function.target.declaration
        if isinstance(callee, s.Function | s.Table):
            arguments = arguments_by_name(call, callee.parameters)
            if isinstance(callee, s.Table):
                return *head, self._named({self.word(key): x for key, x in arguments.items()}, local)
            return *head, *(self.formula(arguments[x.name.text], local) for x in callee.parameters)
        # The Dutch of a warning is wording.
        options = {binding.name.text: binding.value for binding in call.named if binding.name.text != "nl"}
        inner = (*local, s.ITEM) if call.item_formula else local
        return *head, self._part(call.arguments, local), self._named(options, inner)

    def _binder(self, expr: s.Where | s.Comprehension | s.Solve, local: Locals) -> Iterator[Form]:
        match expr:
            case s.Where():
                for binding in expr.bindings:
                    yield self.formula(binding.value, local)
                    local += (binding.name.text,)
                yield self.formula(expr.body, local)
            case s.Comprehension():
                for loop in expr.loops:
                    yield self.formula(loop.items, local)
                    local += tuple(loop.names)
                    if loop.position:
                        yield "with position"
                    yield self._part(loop.condition, local)
                yield self.formula(expr.item, local)
            case s.Solve():
                yield expr.variable.target and self._symbol(expr.variable.target)
                yield self._part([expr.lower, expr.upper, expr.within], local)
                yield self.formula(expr.condition, (*local, expr.variable.text))


@lru_cache(maxsize=2)
def _listed_tables(program: Program) -> set[s.Declaration]:
    """Those that are read as a list. To a look-up, the order of the rows is nothing."""
    tables = {symbol for symbol in program.symbols() if isinstance(symbol.declaration, s.Table)}
    readers = [symbol for symbol in rules(program) if not tables.isdisjoint(symbol.mentions)]
    nodes = [node for symbol in readers for node in s.walk(symbol.declaration)]
    called = {node.function for node in nodes if isinstance(node, s.Call)}
    listed = {node.target for node in nodes if isinstance(node, s.Name) and node not in called}
    return {x.declaration for x in tables if x in listed or not x.declared(s.Table).parameters}


def _innermost(type_: Type) -> Type:
    return _innermost(type_.item) if isinstance(type_, ListOf) else type_


def _is_one_number(expr: s.Expr) -> bool:
    """`2.5 [m]`, `-3` or `1/3000`."""
    match expr:
        case s.Unary(operator=s.Word(text="-")):
            return _is_one_number(expr.operand)
        case s.Binary(operator=s.Word(text="/"), right=s.Number()):
            return not isinstance(expr.left, s.Binary) and _is_one_number(expr.left) and bool(amount(expr))
    return isinstance(expr, s.Number)


def _links(expr: s.Expr, chain: str, sign: str) -> list[tuple[str, s.Expr]]:
    """The terms of a sum or the factors of a product, without the brackets of `a + (b - c)`."""
    if sign == chain and isinstance(expr, s.Binary) and _CHAINS.get(expr.operator.text) == chain:
        return _links(expr.left, chain, sign) + _links(expr.right, chain, expr.operator.text)
    return [(sign, expr)]
