"""The values that a run reports, each over all its designs."""

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, rows_with
from voorschrift.columns.plain import unit_of
from voorschrift.engine.results import Results
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import Quantity


def reported(results: Results) -> dict[str, Symbol]:
    """The values that stand beside the verdict: those asked for, or else those marked `result`."""
    marked = {n: x for n, x in results.shown.items() if x.attributes.result and not results.names}
    return marked or results.required


def numbers_in(column: Column, type_: Quantity, size: int) -> Array:
    """In the type's own unit, with NaN where there is no value."""
    return np.broadcast_to(
        np.where(rows_with(column.flags), np.nan, type_.unit.from_base(column.array)), size
    )


def numbers_of(results: Results, symbol: Symbol) -> Array:
    assert isinstance(symbol.type, Quantity)
    return numbers_in(results.frame.value(symbol), symbol.type, len(results))


def units_of(results: Results, symbol: Symbol, rows: Array) -> list[str]:
    """Each design may choose its own unit for a ruleset's `unit` parameter."""
    assert isinstance(symbol.type, Quantity)
    if not symbol.type.unit.parameters:
        return [symbol.type.unit.text] * len(rows)
    return [unit_of(symbol.type, results.designs.units_at(row)) for row in rows]
