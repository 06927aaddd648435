"""What the rules for types need at hand."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import rational
from voorschrift_dsl.tree.types import (
    UNKNOWN,
    ListOf,
    Quantity,
    Record,
    Type,
    caption,
    describe,
    fits,
    join,
    record_misfit,
)


@dataclass(frozen=True)
class Context:
    namespace: Namespace
    rule: Callable[["Context", s.Expr], Type]
    local: Mapping[str, Type] = field(default_factory=dict)

    def infer(self, expr: s.Expr) -> Type:
        expr.type = self.rule(self, expr)
        return expr.type

    def binding(self, name: str, type_: Type) -> "Context":
        return replace(self, local={**self.local, name: type_})

    def error(self, span: Span, message: str, *labels: Label, hint: str | None = None) -> Type:
        self.namespace.diagnostics.error(span, message, *labels, hint=hint)
        return UNKNOWN

    def require(self, expr: s.Expr, wanted: Type, subject: str) -> None:
        """Report an expression, already inferred, that does not fit."""
        if not fits(expr.type, wanted):
            message = f"{subject} must be {describe(wanted)}, not {describe(expr.type)}"
            self.error(expr.span, message, hint=_remedy(expr, wanted))
        self.refuse_bare_number(expr, wanted)

    def refuse_bare_number(self, expr: s.Expr, beside: Type, above: float = 1.6) -> None:
        """`phi <= 30` would be 30 radians, and hold for any angle. Up to pi/2 it may well be meant."""
        if isinstance(beside, Quantity) and beside.unit.text not in ("deg", "%"):
            return
        for part, wanted in _written_parts(expr, beside):
            number = part.operand if isinstance(part, s.Unary) else part
            is_large = isinstance(number, s.Number) and number.value > above and part.type == Quantity()
            if is_large and isinstance(wanted, Quantity) and (unit := wanted.unit.text) in ("deg", "%"):
                hint = f"write `{part.span.text} [{unit}]`"
                self.error(part.span, f"a bare number is not in [{unit}]", hint=hint)

    def expect(self, expr: s.Expr, wanted: Type, subject: str) -> None:
        self.infer(expr)
        self.require(expr, wanted, subject)

    def quantity(self, expr: s.Expr, subject: str) -> Quantity | None:
        if isinstance(expr.type, Quantity):
            return expr.type
        if expr.type is not UNKNOWN:
            self.error(expr.span, f"{subject} needs a number, not {describe(expr.type)}")
        return None

    def item(self, expr: s.Expr, subject: str) -> Type:
        if isinstance(expr.type, ListOf):
            return expr.type.item
        if expr.type is not UNKNOWN:
            self.error(expr.span, f"{subject} needs a list, not {describe(expr.type)}")
        return UNKNOWN

    def common(self, parts: list[s.Expr], at: Span | None, phrase: str, *, is_sum: bool = False) -> Type:
        """The one type of parts that are already inferred. `phrase` is like `cannot add {} and {}`."""
        first, common = parts[0], parts[0].type
        for part in parts[1:]:
            joined = join(common, part.type)
            if joined is None:
                sides = [describe(type_, with_unit=False) for type_ in (common, part.type)]
                labels = [Label(first.span, caption(common)), Label(part.span, caption(part.type))]
                hint = _remedy(part, common) or _remedy(first, part.type)
                return self.error(at or part.span, phrase.format(*sides), *labels, hint=hint)
            if joined is not common:
                first, common = part, joined
        units = {part.type for part in parts if isinstance(part.type, Quantity) and part.type.unit.terms}
        for type_ in units:
            for part in parts if not (is_sum and type_.unit.text == "%") else []:
                self.refuse_bare_number(part, type_)
        return common


def _written_parts(expr: s.Expr, wanted: Type) -> Iterator[tuple[s.Expr, Type]]:
    """What gives `expr` its value as it stands, each with the type that it should have."""
    parts: list[tuple[s.Expr, Type]]
    match expr, wanted:
        case s.If(then=then, otherwise=otherwise), _:
            parts = [(then, wanted), (otherwise, wanted)]
        case s.ListLiteral(items=items), ListOf(item=item):
            parts = [(each, item) for each in items]
        case s.RecordLiteral(bindings=bindings), Record(fields=fields):
            parts = [(x.value, fields[x.name.text].type) for x in bindings if x.name.text in fields]
        case s.Call(function=s.Name(kind="builtin"), named=named), _:  # a distribution
            parts = [(x.value, wanted) for x in named if x.name.text in ("mean", "mode", "lower", "upper")]
        case _:
            yield expr, wanted
            return
    for part in parts:
        yield from _written_parts(*part)


def _remedy(expr: s.Expr, wanted: Type) -> str | None:
    actual = expr.type
    while isinstance(actual, ListOf) and isinstance(wanted, ListOf):
        actual, wanted = actual.item, wanted.item
    if isinstance(actual, Record) and isinstance(wanted, Record):
        return record_misfit(actual, wanted)
    if isinstance(wanted, Quantity) and isinstance(expr, s.Number | s.Unary) and rational(expr) is not None:
        return f"a bare number has no dimension; write `{expr.span.text} [{wanted.unit.text}]`"
    return None
