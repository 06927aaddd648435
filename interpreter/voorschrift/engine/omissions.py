"""What a design was not checked for: what the ruleset leaves out, and checks that lack an input."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from voorschrift.columns.flags import EVERY_ROW, LACKS, NO_ROW, Array, both, either, rows_with
from voorschrift.engine.conditions import Judgement
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift.engine.items import Items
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
        rows = both(~check.faulty, ~declared.get(name, NO_ROW))
        if (rows := both(rows, _wants_input(symbol, check, frame))).any():
            texts = symbol.label() or name, symbol.label("nl") or name
            found[Omission(name, *texts, (*symbol.citations,))] = rows
    return {omission: rows for omission, rows in found.items() if rows.any()}


def _wants_input(symbol: Symbol, check: Judgement, frame: Frame) -> Array:
    """The designs that skip a check, or some of its items, where more input could make it apply."""
    when, each = symbol.attributes.when, s.each_item(symbol.declaration)
    holds = check.applies
    if each:
        holds = evaluate_as(when, BOOLEAN, frame).array if when else EVERY_ROW
    skipped = both(~holds, _could_hold(when, frame)) if when and not holds.all() else NO_ROW
    if not each or not holds.any():
        return skipped
    if _is_input(listed := each.loops[0].items):
        skipped = either(skipped, both(holds, np.asarray(frame.evaluate(listed).lists.lengths == 0)))
    for at, loop in enumerate(each.loops):
        if loop.condition and not loop.condition.costly:
            unfiltered = replace(each, loops=[*each.loops[:at], replace(loop, condition=None)])
            items = Items.of(unfiltered, holds, frame)
            if items.frame.size:
                kept = evaluate_as(loop.condition, BOOLEAN, items.frame).array
                lacking = np.broadcast_to(
                    both(~kept, _could_hold(loop.condition, items.frame)), items.frame.size
                )
                skipped = either(skipped, np.bincount(items.owners[lacking], minlength=frame.size) > 0)
    return skipped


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
