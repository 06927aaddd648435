"""What a design was not checked for: what the ruleset leaves out, and checks that lack an input."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from voorschrift.columns.flags import EVERY_ROW, LACKS, NO_ROW, Array, both, either, rows_with
from voorschrift.engine.conditions import Judgement
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN


@dataclass(frozen=True)
class Omission:
    name: str
    text: str
    dutch: str
    citations: tuple[str, ...] = ()

    def worded(self, language: str) -> str:
        return self.dutch if language == "nl" else self.text


def omissions(frame: Frame, checks: dict[str, Judgement]) -> dict[Omission, Array]:
    """Each with the designs that it holds for."""
    root = frame.run.program.root
    found: dict[Omission, Array] = {}
    declared: dict[str, Array] = {}
    for symbol in root.of_kind(s.Unchecked):
        entry, rows = symbol.declared(s.Unchecked), EVERY_ROW
        if entry.attributes.when:
            when = evaluate_as(entry.attributes.when, BOOLEAN, frame)
            rows = either(when.array, rows_with(when.flags))  # in doubt, it is told
        omission = Omission(entry.name.text, entry.title.en, entry.title.text("nl"), (*symbol.citations,))
        found[omission] = declared[omission.name] = rows
    for name, check in checks.items():
        symbol = root.symbols[name]
        skipped = both(both(~check.applies, ~check.faulty), ~declared.get(name, NO_ROW))
        if skipped.any():
            omission = Omission(
                name, symbol.label() or name, symbol.label("nl") or name, (*symbol.citations,)
            )
            found[omission] = both(skipped, _wants_input(symbol, frame))
    return {omission: rows for omission, rows in found.items() if rows.any()}


def _wants_input(check: Symbol, frame: Frame) -> Array:
    """Of the designs that skip a check, those for which more input could make it apply."""
    when, each = check.attributes.when, s.each_item(check.declaration)
    if not each:
        return _could_hold(when, frame) if when else NO_ROW
    applies = evaluate_as(when, BOOLEAN, frame).array if when else EVERY_ROW
    listed = each.loops[0].items
    is_input = isinstance(listed, s.Name | s.Field) and not listed.costly and _is_input(listed)
    is_empty = np.asarray(frame.evaluate(listed).lists.lengths == 0) if is_input else NO_ROW
    return either(both(applies, is_empty), both(~applies, _could_hold(when, frame)) if when else NO_ROW)


def _is_input(expr: s.Expr) -> bool:
    while isinstance(expr, s.Field):
        expr = expr.record
    return isinstance(expr, s.Name) and expr.target is not None and expr.target.slot is not None


def _could_hold(condition: s.Expr, frame: Frame) -> Array:
    """Whether it holds, or might once the design gave what it leaves out."""

    @cache
    @deep
    def could_be(expr: s.Expr, wanted: bool) -> Array:
        match expr:
            case s.Call(function=s.Name(kind="builtin", text="given")) if wanted:
                return EVERY_ROW
            case s.Unary(operator=s.Word(text="not")):
                return could_be(expr.operand, not wanted)
            case s.Binary(operator=s.Word(text="and" | "or" as sign)):
                join = both if (sign == "and") == wanted else either
                return join(could_be(expr.left, wanted), could_be(expr.right, wanted))
            case s.If():
                branches = (expr.then, True), (expr.otherwise, False)
                return either(*(both(could_be(expr.condition, x), could_be(y, wanted)) for y, x in branches))
            case s.Name(kind="symbol", target=Symbol(declaration=s.Let(body=body))):
                return could_be(body, wanted)
        if expr.costly and expr not in frame.known:
            return EVERY_ROW  # not worth a run of a model
        value = evaluate_as(expr, BOOLEAN, frame)
        return either(np.asarray(value.array == wanted), rows_with(value.flags, LACKS))

    return could_be(condition, True)
