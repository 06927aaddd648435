"""Tables as lists of mappings, for the reader of a model, which completes the items before they are read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from voorschrift.readers.cells import Cells, Unreadable, is_empty
from voorschrift.readers.to_cells.headers import Vocabulary, matched
from voorschrift.readers.to_cells.list_tables import TableRequest, item_record, read_requested, table_request
from voorschrift.readers.to_grid.toml_and_json import inline
from voorschrift.readers.to_values.scalars import quantity_validator
from voorschrift.readers.to_values.unit_doubts import hint_refusal
from voorschrift.readers.written_numbers import Mark
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type


def with_tables_written_out(
    fields: Mapping[str, Any], folder: Path, record: Record, mark: Mark | None
) -> dict[str, Any]:
    written = dict(fields)
    for name, value in fields.items():
        if item := item_record(record.fields.get(name)):
            try:
                request = table_request(value := inline(value), folder)
            except ValueError as error:
                raise VoorschriftError(Phrase("`{0}`: {1}", name, error)) from None
            if request and request.by:
                raise VoorschriftError(
                    "`by` takes a list of records that is an input, in a file with one design"
                )
            written[name] = _items(request, item, mark) if request else value
    return written


def _items(request: TableRequest, item: Record, mark: Mark | None) -> list[dict[str, Any]]:
    vocabulary = Vocabulary.of_fields(item.fields)
    table = matched(read_requested(request, item.fields, vocabulary, mark), vocabulary)
    if table.faults:
        raise VoorschriftError(next(iter(table.faults.values())))
    items: list[dict[str, Any]] = [{} for _ in range(table.size)]
    for key, cells in table.columns.items():
        *parents, name = key.split(".")
        for row, value in enumerate(cells.values):
            if is_empty(value):
                continue
            try:
                value, unit = _value(value, vocabulary.types.get(key), cells)
            except ValueError as error:
                raise VoorschriftError(Phrase("{0}: `{1}`: {2}", cells.place(row), key, error)) from None
            holder = items[row]
            for parent in parents:
                if not isinstance(holder := holder.setdefault(parent, {}), dict):
                    raise VoorschriftError(
                        Phrase("{0}: ", cells.place(row)) + Phrase("`{0}` is given twice", parent)
                    )
            holder[f"{name} [{unit}]" if unit and unit != "-" else name] = value
    return items


def _value(value: Any, type_: Type | None, cells: Cells) -> tuple[Any, str | None]:
    """With its unit. Numbers are read here, while the table's decimal mark is known."""
    if isinstance(value, Unreadable):
        raise ValueError(value.cause)
    value, unit = inline(value), cells.unit
    type_ = type_.item if isinstance(type_, ListOf) else type_
    if isinstance(value, str) and (
        isinstance(type_, Quantity) or (type_ is None and value[:1] in "+-0123456789")
    ):
        try:
            value, own = quantity_validator(cells.decimal_mark)(value)
            unit = own or unit
        except ValueError:
            if type_ is not None:
                raise
    if isinstance(type_, Quantity) and not unit and (refusal := hint_refusal(cells.hints, type_.unit)):
        raise ValueError(refusal)
    return (int(value) if type(value) is float and value.is_integer() else value), unit
