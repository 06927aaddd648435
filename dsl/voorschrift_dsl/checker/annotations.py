"""Turns what declarations say about types into types."""

import math

from voorschrift_dsl import limits
from voorschrift_dsl.checker.constants import in_declared_unit, written_number
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.scales import LARGEST_BARE
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import rational
from voorschrift_dsl.tree.program import Module, Symbol
from voorschrift_dsl.tree.types import (
    BOOLEAN,
    NUMBER,
    OPAQUE,
    TEXT,
    UNKNOWN,
    Choice,
    ListOf,
    Quantity,
    Record,
    Slot,
    Type,
    describe,
    size,
)

_BASIC_TYPES: dict[str, Type] = {
    "number": NUMBER,
    "integer": NUMBER,
    "boolean": BOOLEAN,
    "bool": BOOLEAN,
    "text": TEXT,
}
_TYPE_KINDS = (s.ChoiceDeclaration, s.RecordDeclaration)


def resolve_annotations(namespaces: dict[Module, Namespace], resolved: set[Module]) -> None:
    resolver = _TypeResolver(namespaces)
    resolver.started.update(symbol for module in resolved for symbol in module.symbols.values())
    for module in namespaces:
        for symbol in module.symbols.values():
            resolver.declaration(symbol)


class _TypeResolver:
    def __init__(self, namespaces: dict[Module, Namespace]) -> None:
        self.namespaces = namespaces
        self.started: set[Symbol] = set()
        self.open_records: list[Symbol] = []

    def declaration(self, symbol: Symbol) -> None:
        if symbol in self.started:
            return
        self.started.add(symbol)
        namespace = self.namespaces[symbol.module]
        match declaration := symbol.declaration:
            case s.ChoiceDeclaration():
                symbol.type = Choice(
                    declaration.key, tuple(dict.fromkeys(m.text for m in declaration.members))
                )
            case s.RecordDeclaration():
                self.open_records.append(symbol)
                slots = {field.key: self.slot(field, namespace) for field in declaration.fields}
                self.open_records.pop()
                model = symbol.module.model
                record = Record(slots, declaration.key, model.name if model else None, declaration.native)
                symbol.type = bounded(record, declaration.name, namespace)
            case s.Input():
                symbol.slot = self.slot(declaration, namespace)
                symbol.type = symbol.slot.type
            case s.Let() | s.Random() if declaration.annotation:
                symbol.type = self.type(declaration.annotation, namespace)
            case s.Function():
                for parameter in declaration.parameters:
                    parameter.type = self.type(parameter.annotation, namespace)
                if declaration.annotation or declaration.native:
                    symbol.type = self.type(declaration.annotation, namespace)
            case s.Table():
                changed = [column for change in declaration.changes for column in change.columns]
                for parameter in declaration.parameters + declaration.columns + changed:
                    parameter.type = self.type(parameter.annotation, namespace)

    def slot(self, declaration: s.Input, namespace: Namespace) -> Slot:
        attributes = declaration.attributes
        type_ = self.type(declaration.annotation, namespace)
        if attributes.optional and attributes.default:
            namespace.diagnostics.error(attributes.optional.span, "with a default it is optional already")
        bounds = range_bounds(attributes.range, type_, namespace) if attributes.range else None
        if (default := attributes.default) and (self.open_records or not _is_ratio(default, type_, bounds)):
            attributes.default = in_declared_unit(default, type_)
        elif default and isinstance(type_, Quantity):
            meant = f"{type_.unit.from_base(float(rational(default) or 0)):g} [{type_.unit.text}]"
            message = f"this default is a plain ratio, which is {meant}"
            namespace.diagnostics.warning(default.span, message, hint="write its unit behind it")
        whole = s.is_integer(declaration.annotation)
        return Slot(type_, attributes.optional is not None, bounds, attributes, whole)

    def type(self, annotation: s.Annotation | None, namespace: Namespace) -> Type:
        match annotation:
            case None:
                return NUMBER
            case s.UnitText():
                unit = namespace.unit(annotation)
                return Quantity(unit) if unit else UNKNOWN
            case s.ListAnnotation():
                return ListOf(self.type(annotation.item, namespace))
        if symbol := namespace.find(annotation.text, *_TYPE_KINDS):
            annotation.kind, annotation.target = "symbol", symbol
            if symbol in self.open_records or len(self.open_records) > limits.RULESET_DEPTH:
                namespace.diagnostics.error(
                    annotation.span, f"`{annotation.text}` holds itself, or lies too deep"
                )
                return UNKNOWN
            self.declaration(symbol)
            return symbol.type
        basic = _BASIC_TYPES | ({"opaque": OPAQUE} if namespace.module.is_prelude else {})
        if annotation.text in basic:
            annotation.kind = "builtin"
            return basic[annotation.text]
        namespace.unknown(annotation, "type", _TYPE_KINDS, basic)
        return UNKNOWN


def _is_ratio(default: s.Expr, type_: Type, bounds: tuple[float, float] | None) -> bool:
    """`default 0.05` under `[%]` is 5 %: stored rulesets say it so, and must keep their meaning."""
    if not isinstance(type_, Quantity) or type_.unit.dimension or not (value := rational(default)):
        return False
    unit, (lower, upper) = type_.unit, bounds or (-math.inf, math.inf)
    may_be_stored = unit.scale != 1 and "‰" not in dict(unit.terms) and abs(value) <= LARGEST_BARE
    return may_be_stored and lower <= value / unit.scale <= upper


def bounded(type_: Type, place: s.Node, namespace: Namespace) -> Type:
    if size(type_) <= limits.TYPE_SIZE:
        return type_
    namespace.diagnostics.error(place.span, f"this value has more than {limits.TYPE_SIZE} parts")
    return UNKNOWN


def range_bounds(written: s.Range, type_: Type, namespace: Namespace) -> tuple[float, float] | None:
    while isinstance(type_, ListOf):
        type_ = type_.item
    if not isinstance(type_, Quantity):
        if type_ is not UNKNOWN:
            namespace.diagnostics.error(written.span, f"{describe(type_)} has no range")
        return None
    lower, upper = (written_number(bound, type_, namespace) for bound in (written.lower, written.upper))
    if lower is None or upper is None:
        return None
    if lower > upper:
        namespace.diagnostics.error(written.span, "this range is empty: its lower bound lies above the upper")
        return None
    return lower, upper
