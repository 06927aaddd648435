"""A model's pictures of many designs at once."""

from dataclasses import dataclass

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import Results
from voorschrift.plugins.code import hook_for
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.series import numbers_in
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Quantity, Record


@dataclass(frozen=True)
class Gathering:
    """One record over all designs of a run."""

    _results: Results
    _symbol: Symbol

    @property
    def ids(self) -> list[str]:
        return [self._results.designs.id_at(row) for row in range(len(self._results))]

    @property
    def verdicts(self) -> Array:
        return self._results.verdicts

    def numbers(self, *path: str) -> Array:
        """A field, or a field of a field, in its declared unit. It is NaN for a design without a value."""
        size, type_ = len(self._results), self._symbol.type
        column = self._results.frame.value(self._symbol)
        for name in path:
            assert isinstance(type_, Record)
            if column.data is None or name not in column.fields:
                return np.full(size, np.nan)
            column, type_ = column.fields[name].flagged(column.flags), type_.fields[name].type
        assert isinstance(type_, Quantity)
        if column.data is None:
            return np.full(size, np.nan)
        return np.where(self.verdicts == "error", np.nan, numbers_in(column, type_, size))


def overviews(results: Results, language: Language) -> list[Picture]:
    """`eval` computes only what it is asked for, so it has none."""
    pictures: list[Picture] = []
    for symbol in [] if results.names else results.program.root.of_kind(s.Let):
        is_drawn = not symbol.varies and not symbol.attributes.detail
        if is_drawn and isinstance(symbol.type, Record) and (hook := hook_for(symbol.type, "overview")):
            pictures += hook(Gathering(results, symbol), language)
    return pictures
