"""Runs a model's function on rows. Whatever goes wrong in it is a fault of the rows that cause it."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from voorschrift.columns.data import Column, concatenate, placeholder
from voorschrift.columns.flags import EVERY_ROW, NO_ROW, Array, Flags, Notice, detail_text, flag, only_in
from voorschrift.plugins.answers import from_arrays, from_plain
from voorschrift.plugins.arguments import as_arrays, as_plain, hints_of
from voorschrift.plugins.code import FAILURES, cause_of, function_of
from voorschrift.plugins.hooks import Flattened, Notes, Told, role_of
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Slot

_BATCH = 256  # designs whose lists are laid flat at once
_MOST_RETRIES = 4_000  # to find the rows for which a call on many rows fails


class ModelFunction:
    def __init__(self, symbol: Symbol, span: Span, new_notes: Callable[[], Notes] = Notes) -> None:
        self.new_notes = new_notes
        assert symbol.module.model
        declared = symbol.declared(s.Function)
        self.model, self.span = symbol.module.model, span
        self.result = Slot(symbol.type, whole=s.is_integer(declared.annotation))
        self.name = symbol.declaration.key
        self.slots = [Slot(x.type, whole=s.is_integer(x.annotation)) for x in declared.parameters]
        self.function = function_of(self.model, self.name)
        self.hints, self.takes_notes = _parameters(self.function, len(self.slots))
        self.is_vectorised = role_of(self.function)[0] == "vectorised"
        self.retries = 0

    def run(self, arguments: Sequence[Column], size: int, progress: Callable[[int, int], None]) -> Column:
        with np.errstate(all="ignore"):
            if not self.is_vectorised:
                return self._on_each(arguments, size, progress)
            batch = _BATCH if Flattened in self.hints else max(size, 1)
            columns, sizes = [], []
            for start in range(0, max(size, 1), batch):
                if start:
                    progress(start, size)
                sizes.append(min(batch, size - start))
                rows = slice(start, start + sizes[-1])
                columns.append(self._by_halves(lambda part: self._on_arrays(arguments, part, size), rows))
            return columns[0] if len(columns) == 1 else concatenate(columns, sizes)

    def _converted(self, convert: Any, arguments: Sequence[Column], size: int) -> list[Any]:
        return [
            convert(*each, size, hint) for *each, hint in zip(arguments, self.slots, self.hints, strict=True)
        ]

    def _answer(self, values: Sequence[Any], notes: Notes) -> Any:
        return self.function(*values, notes=notes) if self.takes_notes else self.function(*values)

    def _on_arrays(self, arguments: Sequence[Column], part: slice, whole: int) -> Column:
        size, notes = part.stop - part.start, self.new_notes()
        own = arguments if size == whole else [argument.take(part) for argument in arguments]
        answer = self._answer(self._converted(as_arrays, own, size), notes)
        column = from_arrays(answer, self.result, size, self.name)
        in_error = NO_ROW
        for told in notes.told:
            where = np.broadcast_to(np.asarray(told.where, dtype=bool), size)
            # A design keeps its first error, and what is said of it after that is dropped.
            if where.any() and (where := where & ~in_error).any():
                in_error = in_error | where if told.level == "error" and not told.fields else in_error
                detail = None if told.detail is None else np.broadcast_to(told.detail, size)
                column = _noted(column, told, flag(Notice(told.level, told.text, self.span), where, detail))
        return column

    def _on_each(
        self, arguments: Sequence[Column], size: int, progress: Callable[[int, int], None]
    ) -> Column:
        answers: list[Any] = []
        said: dict[tuple[Told, int], Array] = {}
        causes = np.full(size, "", dtype=object)
        columns = self._converted(as_plain, arguments, size)
        for row in range(size):
            progress(row, size)
            notes = self.new_notes()
            try:
                answer = self._answer([column[row] for column in columns], notes)
                for at, told in enumerate(each for each in notes.told if each.where):
                    kind = Told(told.level, "{}", True, None, tuple(told.fields))
                    text = (
                        told.text
                        if told.detail is None
                        else Phrase("{0}", told.text, detail=detail_text(told.detail))
                    )
                    if (kind, at) not in said:
                        said[kind, at] = np.full(size, "", dtype=object)
                    said[kind, at][row] = text
                answers.append(answer)
            except FAILURES as failure:
                causes[row] = cause_of(failure, self.model)
        answered = np.asarray(causes == "")
        column = self._by_halves(
            lambda part: from_plain(answers[part], self.result, self.name), slice(0, len(answers))
        )
        column = spread(column, answered, self.result).flagged(self._fault(~answered, causes))
        for (kind, at), texts in said.items():
            column = _noted(column, kind, flag(Notice(kind.level, "{}", self.span, at), texts != "", texts))
        return column

    def _by_halves(self, compute: Callable[[slice], Column], part: slice) -> Column:
        size = part.stop - part.start
        try:
            return compute(part)
        except FAILURES as failure:
            cause = cause_of(failure, self.model)
        self.retries += 2
        if size > 1 and self.retries < _MOST_RETRIES:
            middle = part.start + size // 2
            halves = [slice(part.start, middle), slice(middle, part.stop)]
            return concatenate(
                [self._by_halves(compute, x) for x in halves], [x.stop - x.start for x in halves]
            )
        if size > 1:
            cause = Phrase("for too many designs to tell which, {0}", cause)
        return Column(placeholder(self.result.type), self._fault(EVERY_ROW, np.asarray(cause, dtype=object)))

    def _fault(self, rows: Array, causes: Array) -> Flags:
        return flag(Notice("error", "{}", self.span), rows, causes)


def spread(column: Column, present: Array, slot: Slot) -> Column:
    """From an entry for each row that is `present`, to one for every row."""
    if present.all():
        return column
    if not present.any():
        return Column(placeholder(slot.type))
    column = column.take(np.maximum(np.cumsum(present) - 1, 0))
    return Column(column.data, only_in(present, column.flags))


def _noted(column: Column, told: Told, flags: Flags) -> Column:
    if not told.fields:
        return column.flagged(flags)
    fields = {name: column.fields[name].flagged(flags) for name in told.fields}
    return Column(column.fields | fields, column.flags)


@cache
def _parameters(function: Callable[..., Any], count: int) -> tuple[list[Any], bool]:
    """The annotation of each argument, and whether the function asks for `notes`."""
    try:
        names, hints = list(inspect.signature(function).parameters), hints_of(function)
    except (TypeError, ValueError, AttributeError):  # compiled code need not tell
        names, hints = [], {}
    return [*map(hints.get, names), *[None] * count][:count], "notes" in names[count:]
