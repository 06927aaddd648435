"""Calls from a ruleset into a model."""

from dataclasses import replace
from functools import partial

import numpy as np

from voorschrift.columns.data import Column, placeholder
from voorschrift.columns.flags import (
    Flags,
    merged,
    only_in,
    rows_with,
    with_fault,
)
from voorschrift.columns.plain import all_flags
from voorschrift.engine.budget import MODEL_RUN, PYTHON_CALL, SAMPLED_MODEL_RUN
from voorschrift.engine.frame import Frame
from voorschrift.plugins.arguments import is_constant
from voorschrift.plugins.calling import ModelFunction, spread
from voorschrift.plugins.hooks import Notes
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type


def call_native(function: Symbol, arguments: list[Column], frame: Frame, span: Span) -> Column:
    """The model sees only the rows that are not in fault, and what all rows share only once."""
    typed = zip(arguments, function.declared(s.Function).parameters, strict=True)
    flags = merged(*(all_flags(argument, parameter.type, frame.size) for argument, parameter in typed))
    notes = partial(Notes, steepness=frame.run.settings.steepness, extrapolations=frame.run.extrapolations)
    model = ModelFunction(function, span, notes)
    sound = ~rows_with(flags)
    if not frame.size or not sound.any():
        return Column(placeholder(function.type), flags)
    is_shared = all(map(is_constant, arguments))
    size = 1 if is_shared else int(np.count_nonzero(np.broadcast_to(sound, frame.size)))
    if not sound.all():
        arguments = [argument.take(np.flatnonzero(sound)) for argument in arguments]
    run_cost = SAMPLED_MODEL_RUN if frame.budget is frame.run.sampling_budget else MODEL_RUN
    cost = run_cost if function.attributes.costly else 1 if model.is_vectorised else PYTHON_CALL
    frame.budget.spend(size * cost, span)
    result = model.run(arguments, size, partial(_tell_progress, function, frame))
    result = result.take(np.asarray(0)) if is_shared else spread(result, sound, model.result)
    return _without_silent_nan(result, function.type, Phrase("`{0}` has no result", model.name), span, flags)


def _tell_progress(function: Symbol, frame: Frame, done: int, total: int) -> None:
    """Inside an analysis, the analysis itself tells how far it is."""
    run = frame.run
    if function.attributes.costly and run.settings.progress and frame.budget is not run.sampling_budget:
        run.settings.progress(function.declaration.key, done, total)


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
