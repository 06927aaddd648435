"""What the rules for types need at hand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from voorschrift_dsl.checker.members import read_as_members
from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.stack import deep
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

    @deep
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
            read_as_members(expr, wanted, self.namespace)
        if not fits(expr.type, wanted):
            message = f"{subject} must be {describe(wanted)}, not {describe(expr.type)}"
            self.error(expr.span, message, hint=_remedy(expr, wanted))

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

    def common(self, parts: list[s.Expr], at: Span | None, phrase: str) -> Type:
        """The one type of parts that are already inferred. `phrase` is like `cannot add {} and {}`."""
        first, common = parts[0], parts[0].type
        for part in parts[1:]:
            joined = join(common, part.type) or self._as_members(parts[: parts.index(part)], common, part)
            if joined is None:
                sides = [describe(type_, with_unit=False) for type_ in (common, part.type)]
                labels = [Label(first.span, caption(common)), Label(part.span, caption(part.type))]
                hint = _remedy(part, common) or _remedy(first, part.type)
                return self.error(at or part.span, phrase.format(*sides), *labels, hint=hint)
            if joined is not common:
                first, common = part, joined
        return common

    def _as_members(self, earlier: list[s.Expr], common: Type, part: s.Expr) -> Type | None:
        """The common type, if the texts on either side are members of the choice on the other."""
        read_as_members(part, common, self.namespace)
        joined: Type | None = part.type
        for each in earlier:
            read_as_members(each, part.type, self.namespace)
            joined = joined and join(each.type, joined)
        return joined


def _remedy(expr: s.Expr, wanted: Type) -> str | None:
    actual = expr.type
    while isinstance(actual, ListOf) and isinstance(wanted, ListOf):
        actual, wanted = actual.item, wanted.item
    if isinstance(actual, Record) and isinstance(wanted, Record):
        return record_misfit(actual, wanted)
    if isinstance(wanted, Quantity) and isinstance(expr, s.Number | s.Unary) and rational(expr) is not None:
        return f"a bare number has no dimension; write `{expr.span.text} [{wanted.unit.text}]`"
    return None
