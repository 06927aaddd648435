"""Checks each kind of declaration."""

from collections.abc import Iterable, Sequence

from voorschrift_dsl.checker.constants import check_literal, require_whole
from voorschrift_dsl.checker.context import Context
from voorschrift_dsl.checker.examples import check_example, check_property
from voorschrift_dsl.checker.expressions import check_each_item, expression_type
from voorschrift_dsl.checker.names import VALUE_KINDS
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.randomness import (
    check_correlated,
    check_correlation,
    check_random_type,
    mark_randomness,
)
from voorschrift_dsl.checker.tables import table_type
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, NEVER, Quantity, Record, Slot, settled
from voorschrift_dsl.tree.units import YIELDING_ALIASES, UnitError, parse_unit

RESERVED_WORDS = frozenset(["if", "then", "else", "and", "or", "not", "in", "for", "with", "where", "solve"])
RESERVED_WORDS |= {"true", "false", "inf"}

_COMMON_ATTRIBUTES = {"label", "part_labels", "note", "why", "ref", "assumes"}
_OWN_ATTRIBUTES: dict[type[s.Declaration], set[str]] = {
    s.Header: {"valid", "standing"},
    s.ChoiceDeclaration: {"formerly"},
    s.RecordDeclaration: {"formerly"},
    s.Input: {"range", "default", "optional", "result", "symbol", "formerly"},
    s.Let: {"result", "detail", "empirical", "symbol", "formerly"},
    s.Random: {"symbol", "formerly"},
    s.Function: {"costly", "detail", "empirical", "symbol", "formerly"},
    s.Table: {"detail", "symbol", "formerly"},
    s.Check: {"when", "formerly"},
    s.Scope: {"when", "formerly"},
    s.Requirement: {"when", "formerly"},
    s.Unchecked: {"when"},
    s.Property: {"when"},
}


def check_form(namespace: Namespace) -> None:
    """What can be told from each declaration alone."""
    module = namespace.module
    declarations = [module.header, *module.removals, *(x.declaration for x in module.symbols.values())]
    _check_former_names([x.declaration for x in module.symbols.values()], namespace)
    for declaration in [*declarations, *module.chapters]:
        _check_attributes(declaration, namespace)
        if declaration.native and not module.is_prelude:
            namespace.diagnostics.error(
                declaration.name.span, "only an installed model declares what is `native`"
            )
        if declaration.key in RESERVED_WORDS and declaration not in module.chapters:
            namespace.diagnostics.error(
                declaration.name.span, f"`{declaration.key}` is a word of the language"
            )
        match declaration:
            case s.Input(key="id"):
                namespace.diagnostics.error(
                    declaration.name.span, "`id` names a design, so no input can have it"
                )
            case s.Header(attributes=s.Attributes(standing=s.Word() as word)) if word.text not in s.STANDINGS:
                hint = suggestion(word.text, s.STANDINGS) or f"write {listing(s.STANDINGS, 'or')}"
                namespace.diagnostics.error(word.span, f"unknown standing `{word.text}`", hint=hint)
            case s.Let(attributes=s.Attributes(result=s.Word(), detail=s.Word() as word)):
                namespace.diagnostics.error(word.span, "a `result` is always shown, so it is no `detail`")
            case s.UnitParameter():
                _check_unit_name(declaration.name, namespace)
            case s.ChoiceDeclaration():
                values = module.of_kind(*VALUE_KINDS)
                members = {
                    member.text for member in declaration.members if not member.span.text.startswith('"')
                }
                for member in declaration.members:
                    if not member.text or member.text != member.text.strip():
                        message = "a member cannot be empty, or start or end with a space"
                        namespace.diagnostics.error(member.span, message)
                clashes = [x.declaration.name for x in values if x.declaration.key in members]
                _each_once([*declaration.members, *clashes], namespace)
            case s.RecordDeclaration():
                _each_once([field.name for field in declaration.fields], namespace)
                _check_former_names(declaration.fields, namespace)
                for field in declaration.fields:
                    _check_attributes(field, namespace)
            case s.Function():
                _each_once([parameter.name for parameter in declaration.parameters], namespace)
                for scale in filter(None, (parameter.scale for parameter in declaration.parameters)):
                    namespace.diagnostics.error(scale.span, "only the key of a table is interpolated")
            case s.Table():
                _each_once([parameter.name for parameter in declaration.parameters], namespace)
                _each_once([column.name for column in declaration.columns], namespace)


def _check_attributes(declaration: s.Declaration, namespace: Namespace) -> None:
    allowed = _COMMON_ATTRIBUTES | _OWN_ATTRIBUTES.get(type(declaration), set())
    for kind in s.written_fields(s.Attributes):
        if (value := getattr(declaration.attributes, kind)) and kind not in allowed:
            span = value.span if isinstance(value, s.Node) else declaration.attributes.span
            namespace.diagnostics.error(span, f"`{kind}` does not belong to `{declaration.keyword}`")


def _check_former_names(declarations: Sequence[s.Declaration], namespace: Namespace) -> None:
    former = [word for declaration in declarations for word in declaration.attributes.formerly]
    _each_once(former, namespace)
    present = {declaration.key: declaration.name for declaration in declarations}
    for word in former:
        if word.text in present:
            message = f"`{word.text}` is still declared, so it is no former name"
            namespace.diagnostics.error(word.span, message, Label(present[word.text].span, "here"))


def _check_unit_name(name: s.Word, namespace: Namespace) -> None:
    try:
        parse_unit(name.text)
    except UnitError:
        if any(c.isdigit() for c in name.text):
            namespace.diagnostics.error(name.span, "a digit in the name of a unit would read as a power")
    else:
        if name.text not in YIELDING_ALIASES:
            namespace.diagnostics.error(name.span, f"`{name.text}` is a unit already")


def _each_once(words: Iterable[s.Word], namespace: Namespace) -> None:
    seen: dict[str, s.Word] = {}
    for word in words:
        if (first := seen.setdefault(word.text, word)) is not word:
            namespace.diagnostics.error(
                word.span, f"`{word.text}` is declared twice", Label(first.span, "also here")
            )


def check_declaration(symbol: Symbol, namespace: Namespace) -> None:
    context = Context(namespace, expression_type)
    mark_randomness(symbol, context)
    match declaration := symbol.declaration:
        case s.Input() if symbol.slot:
            _check_default(declaration, symbol.slot, context)
        case s.RecordDeclaration() if isinstance(symbol.type, Record):
            for field in declaration.fields:
                slot = symbol.type.fields[field.key]
                if field.attributes.default and check_literal(field.attributes.default, slot.type, namespace):
                    _check_default(field, slot, context)
        case s.Let():
            _check_formula(symbol, declaration, declaration.body, context)
        case s.Random():
            if declaration.annotation and s.is_integer(declaration.annotation):
                context.error(declaration.annotation.span, "a random variable cannot be declared `integer`")
            _check_formula(symbol, declaration, declaration.body, context)
            check_random_type(symbol, context)
            check_correlated(symbol, context)
        case s.Correlation():
            check_correlation(declaration, context)
        case s.Function() if declaration.body:
            for parameter in declaration.parameters:
                context = context.binding(parameter.name.text, parameter.type)
            _check_formula(symbol, declaration, declaration.body, context)
        case s.Table():
            symbol.type = table_type(declaration, namespace)
            _check_whole_cells(declaration, namespace)
        case s.Condition():
            symbol.type = BOOLEAN
            if each := s.each_item(declaration):
                check_each_item(each, context)
                declaration.body.type = BOOLEAN
            else:
                context.expect(
                    declaration.body,
                    BOOLEAN,
                    "a requirement" if isinstance(declaration, s.Requirement) else f"a {declaration.keyword}",
                )
            if declaration.attributes.when:
                context.expect(declaration.attributes.when, BOOLEAN, "a condition")
        case s.Unchecked() if declaration.attributes.when:
            context.expect(declaration.attributes.when, BOOLEAN, "a condition")
        case s.Example():
            check_example(declaration, context)
        case s.Property():
            check_property(declaration, context)


def _check_whole_cells(table: s.Table, namespace: Namespace) -> None:
    whole = {x.name.text for x in table.parameters + table.columns if s.is_integer(x.annotation)}
    for row in table.rows if whole else []:
        for column, cell in zip(table.columns, row.cells, strict=False):
            if column.name.text in whole and isinstance(cell, s.Expr):
                require_whole(cell, namespace)


def _check_formula(
    symbol: Symbol, declaration: s.Let | s.Random | s.Function, body: s.Expr, context: Context
) -> None:
    if declaration.annotation:
        context.expect(body, symbol.type, f"`{declaration.key}`")
        if s.is_integer(declaration.annotation):
            require_whole(body, context.namespace)
    elif context.infer(body) is NEVER:
        symbol.type = context.error(body.span, "this is an error whatever the design; say which type it has")
    else:
        symbol.type = settled(body.type)


def _check_default(declaration: s.Input, slot: Slot, context: Context) -> None:
    default = declaration.attributes.default
    if not default:
        return
    context.expect(default, slot.type, f"the default of `{declaration.key}`")
    if slot.whole:
        require_whole(default, context.namespace)
    written = amount(default)
    if slot.range and written and isinstance(slot.type, Quantity) and isinstance(default.type, Quantity):
        number = written[0] * default.type.unit.scale / slot.type.unit.scale
        comparable = default.type.free or default.type.unit.dimension == slot.type.unit.dimension
        if comparable and not (-1e300 < number < 1e300 and slot.range[0] <= float(number) <= slot.range[1]):
            context.error(default.span, f"this default lies outside the range of `{declaration.key}`")
