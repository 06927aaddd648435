"""Computing an expression that only some rows need."""

import numpy as np

from voorschrift.columns.data import Column, placeholder
from voorschrift.columns.flags import Array, Flags, Notice, flag, merged, only_in
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.frame import Frame
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Type


def evaluate_where(needed: Array, expr: s.Expr, type_: Type, frame: Frame) -> Column:
    """The other rows hold a placeholder, without flags."""
    if needed.all():
        return evaluate_as(expr, type_, frame)
    if not needed.any():
        return Column(placeholder(type_))
    if expr.costly and expr not in frame.known:
        column = evaluate_as(expr, type_, frame.inner(np.flatnonzero(needed)))
        column = column.take(np.maximum(np.cumsum(needed) - 1, 0))
    else:
        # Plain arithmetic on all rows is quicker than picking some out.
        column = evaluate_as(expr, type_, frame)
    return Column(column.data, only_in(needed, column.flags))


def declared_flags(declaration: s.Declaration, frame: Frame) -> Flags:
    """What a value takes on by depending on this declaration."""
    flags = [flag(Notice("assumption", each.en, each.span)) for each in declaration.attributes.assumes]
    if frame.run.settings.trace:
        flags.append(flag(Notice("reached", "", declaration.span)))
    return merged(*flags)


def symbol_flags(symbol: Symbol, frame: Frame) -> Flags:
    """Those of its declaration, and of its ruleset as a whole."""
    declarations = [symbol.declaration, *symbol.module.assuming_headers]
    return merged(*[declared_flags(declaration, frame) for declaration in declarations])
