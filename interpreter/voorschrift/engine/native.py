"""Calls from a ruleset into Python's mathematics and physics."""

from dataclasses import dataclass, replace
from importlib import import_module

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import (
    Array,
    Flags,
    Notice,
    flag,
    merged,
    only_in,
    rows_with,
    with_fault,
)
from voorschrift.columns.plain import all_flags
from voorschrift.engine.budget import MODEL_RUN
from voorschrift.engine.frame import Frame
from voorschrift_dsl import syntax as s
from voorschrift_dsl.program import Symbol
from voorschrift_dsl.source import Span
from voorschrift_dsl.types import ListOf, Quantity, Record, Type


@dataclass
class NativeCall:
    """A native function takes this and a column in base units for each parameter, and returns a column.

    The flags of the arguments are carried over for it, and it adds its own through `fault` and `warn`.
    """

    function: Symbol
    frame: Frame
    span: Span
    arguments: list[Column]
    flags: Flags

    @property
    def sound(self) -> Array:
        """The rows that are not in fault, and so worth computing."""
        return np.broadcast_to(~rows_with(self.flags), self.frame.size)

    def fault(self, rows: Array, text: str, detail: Array | None = None) -> None:
        self.flags = with_fault(self.flags, rows, text, self.span, detail)

    def warn(self, rows: Array, text: str, detail: Array | None = None) -> None:
        notice = Notice("warning", text, self.span)
        self.flags = merged(self.flags, flag(notice, rows & ~rows_with(self.flags), detail))

    def progress(self, done: int, total: int) -> None:
        """Inside an analysis, the analysis itself tells how far it is."""
        run = self.frame.run
        if run.settings.progress and self.frame.budget is not run.sampling_budget:
            run.settings.progress(self.function.declaration.key, done, total)


def call_native(function: Symbol, arguments: list[Column], frame: Frame, span: Span) -> Column:
    declaration = function.declared(s.Function)
    typed = zip(arguments, declaration.parameters, strict=True)
    flags = merged(*(all_flags(argument, parameter.type, frame.size) for argument, parameter in typed))
    call = NativeCall(function, frame, span, arguments, flags)
    if function.attributes.costly:
        frame.budget.spend(int(np.count_nonzero(call.sound)) * MODEL_RUN, span)
    module = import_module(f"voorschrift.engine.natives.{function.module.name.partition('@')[0]}")
    with np.errstate(all="ignore"):
        result: Column = getattr(module, declaration.key)(call, *arguments)
    return _without_silent_nan(result, function.type, f"`{declaration.key}` has no result", span, call.flags)


def _without_silent_nan(column: Column, type_: Type, text: str, span: Span, flags: Flags) -> Column:
    """A NaN compares as false, so one that carried no fault could tip a verdict unseen."""
    data = column.data
    flags = merged(flags, column.flags)
    if isinstance(type_, Quantity):
        flags = with_fault(flags, np.isnan(column.array), text, span)
    elif isinstance(type_, Record):
        faulty = rows_with(flags)
        fields = {
            n: _without_silent_nan(column.fields[n], x.type, text, span, {}) for n, x in type_.fields.items()
        }
        data = {name: Column(field.data, only_in(~faulty, field.flags)) for name, field in fields.items()}
    elif isinstance(type_, ListOf):
        data = replace(
            column.lists, items=_without_silent_nan(column.lists.items, type_.item, text, span, {})
        )
    return Column(data, flags)
