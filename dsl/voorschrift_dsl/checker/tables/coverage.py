"""Checks that each combination of the keys has exactly one row."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, product
from math import prod

from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.tables.cells import (
    Stretch,
    cell_value,
    cuts_of,
    pieces_of,
    stretch_of,
    stretch_text,
)
from voorschrift_dsl.checker.tables.unfolding import admit, key_of, matters
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import cell_text
from voorschrift_dsl.tree.types import BOOLEAN, Choice, Quantity

_GAPS_SHOWN = 5


@dataclass(frozen=True)
class _Reach:
    """Of one key."""

    texts: dict[Hashable, str]  # each value or stretch that needs a row
    by_row: Sequence[Sequence[Hashable]]


def check_coverage(table: s.Table, namespace: Namespace) -> None:
    error, errors = namespace.diagnostics.error, len(namespace.diagnostics)
    keys = [(_bands if table.is_banded(at) else _values)(table, at) for at in table.key_places]
    rows: dict[tuple[Hashable, ...], s.TableRow] = {}

    def text(key: Sequence[Hashable]) -> str:
        return ", ".join(reach.texts[value] for reach, value in zip(keys, key, strict=True))

    for number, row in enumerate(table.rows):
        covered = [reach.by_row[number] for reach in keys]
        admit(len(rows) + prod(map(len, covered)), table)
        if not all(covered):
            error(row.span, "no value lies in this band")
        if doubles := [key for key in product(*covered) if rows.setdefault(key, row) is not row]:
            message = f"table `{table.key}` has a second row for {text(doubles[0])}"
            error(row.span, message, Label(rows[doubles[0]].span, "the first"))
    lacking = (key for key in product(*(reach.texts for reach in keys)) if key not in rows)
    if gaps := list(islice(lacking, _GAPS_SHOWN + 1)):
        shown = [f"({text(key)})" if len(keys) > 1 else text(key) for key in gaps[:_GAPS_SHOWN]]
        shown += ["others"] if len(gaps) > _GAPS_SHOWN else []
        hint = "where the source gives no value, write `-` in the cell"
        error(table.name.span, f"table `{table.key}` has no row for {listing(shown)}", hint=hint)
    if table.across and len(namespace.diagnostics) == errors and not _is_rectangular(table):
        error(table.name.span, f"the rows of grid `{table.key}` do not all have the same bands")


def _is_rectangular(table: s.Table) -> bool:
    *down, across = table.key_places
    sides = ({key_of(row, table, places) for row in table.rows} for places in (down, [across]))
    return prod(map(len, sides)) == len(table.rows)


def _values(table: s.Table, at: int) -> _Reach:
    column = table.columns[at]
    values = [cell_value(row.cells[at], column.type) for row in table.rows]
    written: dict[Hashable, str] = {}
    key_type = next(x.type for x in table.parameters if x.name.text == column.name.text)
    if isinstance(key_type, Choice):
        written = {member: member for member in key_type.members}
    elif key_type is BOOLEAN:
        written = {False: "false", True: "true"}
    written |= {value: cell_text(row.cells[at]) for value, row in zip(values, table.rows, strict=True)}
    return _Reach({x: f"{column.name.text} = {text}" for x, text in written.items()}, [[x] for x in values])


def _bands(table: s.Table, at: int) -> _Reach:
    column = table.columns[at]
    assert isinstance(column.type, Quantity)
    stretches = [stretch_of(row.cells[at], column.type) for row in table.rows]
    cuts = cuts_of(stretches)
    texts: dict[Hashable, str] = {
        number: stretch_text(piece, column.name.text, column.type)
        for number, piece in enumerate(Stretch(*pair) for pair in pairwise(cuts))
        if matters(piece, table, at)
    }
    return _Reach(texts, [[x for x in pieces_of(each, cuts) if x in texts] for each in stretches])
