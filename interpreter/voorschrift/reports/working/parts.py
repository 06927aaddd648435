"""What the working of one formula consists of."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from voorschrift.columns.flags import pick
from voorschrift.columns.plain import Value
from voorschrift.engine.inputs import is_given
from voorschrift.reports.document.blocks import Line
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.formulas import Expanded, Known, Phrased
from voorschrift.reports.working.places import Spot
from voorschrift_dsl.checker.dependencies import reads
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Record, Type


@dataclass
class Aside:
    """A line under a formula, for one of its parts."""

    head: Box | None
    formula: s.Expr
    value: Value | None
    title: Line = ""


class Analysed(NamedTuple):
    call: s.Call
    value: Value
    unobserved: Value | None  # the same without what is observed

    @property
    def before(self) -> float | None:
        return self.unobserved.value["beta"] if self.unobserved else None


@dataclass
class Working:
    formula: s.Expr | None = None
    needs: list[Symbol] = field(default_factory=list)  # the values that it names
    sources: list[Symbol] = field(default_factory=list)  # the records and lists that it reads from
    fields: list[tuple[Symbol, str]] = field(default_factory=list)  # what it reads of those records
    rules: list[Symbol] = field(default_factory=list)  # the functions and tables that it applies
    unwritten: list[Symbol] = field(default_factory=list)  # those of them that go by their label
    conditions: list[s.Relation] = field(default_factory=list)  # that chose its case, each as it holds
    asides: list[Aside] = field(default_factory=list)
    rows: dict[Symbol, list[s.TableRow]] = field(default_factory=dict)
    analyses: list[Analysed] = field(default_factory=list)
    item: str = ""  # of a list, that governs
    is_whole: bool = True  # else it also rests on values that it does not name


def formula_of(symbol: Symbol, place: Spot) -> s.Expr | None:
    """An input has one only where its default is computed."""
    declaration, default = symbol.declaration, symbol.attributes.default
    if isinstance(declaration, s.Let | s.Random | s.Condition | s.Correlation):
        return declaration.body
    return default if default and reads(default) and not pick(is_given(symbol, place.frame), 0) else None


def is_scalar(type_: Type) -> bool:
    return not isinstance(type_, Record | ListOf)


def leaves_of(expr: s.Node) -> Iterator[s.Node]:
    """The symbols and numbers of a reduced formula."""
    parts = [] if isinstance(expr, Known | s.Number | Phrased | Expanded) else s.children(expr)
    if isinstance(expr, s.Call):
        parts = [*expr.arguments, *(option.value for option in expr.named)]
    if not parts and not isinstance(expr, s.Word):
        yield expr
    for part in parts:
        yield from leaves_of(part)


def is_told(expr: s.Expr) -> bool:
    """Whether each part of a reduced formula has a symbol or a value."""
    return not any(isinstance(x, Known) and not x.sign and not x.value for x in leaves_of(expr))


def opposite(operator: s.Word) -> s.Word:
    signs = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
    return replace(operator, text=signs[operator.text])


def is_idle_factor(factor: s.Field, place: Spot) -> bool:
    """A field that is left at its default of 1, which the inputs do not show either."""
    record = factor.record.type
    slot = record.fields.get(factor.name.text) if isinstance(record, Record) else None
    is_one = slot is not None and isinstance(slot.default, s.Number) and slot.default.text == "1"
    return is_one and (value := place.value(factor)) is not None and value.value == 1 and not value.unit
