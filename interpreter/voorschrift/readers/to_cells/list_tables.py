"""A list as a table with a row for each item: in a CSV file or on a sheet that a design names."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from voorschrift.readers.cells import (
    TABLE_ENDINGS,
    DesignTable,
    Reading,
    column_letters,
    sheet_apart,
    split_header,
    starts_as_number,
)
from voorschrift.readers.to_cells.headers import Vocabulary, folded, matched
from voorschrift.readers.written_numbers import Mark
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Slot

_OPTIONS = ("table", "columns", "ignore", "by")


@dataclass(frozen=True)
class TableRequest:
    """What a design gives in place of the items."""

    path: Path
    columns: Mapping[str, str] = field(default_factory=dict)  # for a field, the header that it has there
    ignore: tuple[str, ...] = ()
    by: tuple[str, ...] = ()  # the columns that tell designs apart


def table_request(value: Any, folder: Path) -> TableRequest | None:
    """None for a value that names no table."""
    if isinstance(value, str | os.PathLike):
        # A design that was written on Windows is read elsewhere too.
        path = folder / str(value).strip().replace("\\", "/")
        return TableRequest(path) if sheet_apart(path)[0].suffix.lower() in TABLE_ENDINGS else None
    if not isinstance(value, Mapping) or "table" not in value:
        return None
    for key in value:
        if key not in _OPTIONS:
            raise ValueError(Phrase("a list from a table takes {0}, not `{1}`", listing(_OPTIONS), key))
    if isinstance(value["table"], Mapping) or not (plain := table_request(value["table"], folder)):
        raise ValueError(Phrase("`table` must name a file that ends in {0}", listing(TABLE_ENDINGS, "or")))
    columns = value.get("columns", {})
    if not isinstance(columns, Mapping) or not all(isinstance(header, str) for header in columns.values()):
        raise ValueError('`columns` gives fields their headers, as in {M = "My"}')
    return TableRequest(plain.path, columns, _headers(value, "ignore"), _headers(value, "by"))


def _headers(options: Mapping[str, Any], option: str) -> tuple[str, ...]:
    value = options.get(option, [])
    headers = [value] if isinstance(value, str) else value
    if not isinstance(headers, list | tuple) or not all(isinstance(header, str) for header in headers):
        raise ValueError(Phrase("`{0}` must be a header or a list of headers", option))
    return tuple(headers)


def item_record(slot: Slot | None) -> Record | None:
    """Of a list whose items have a column for each field."""
    item = slot.type.item if slot and isinstance(slot.type, ListOf) else None
    return item if isinstance(item, Record) and not item.is_native else None


def read_items(request: TableRequest, name: str, slot: Slot, mark: Mark | None) -> DesignTable:
    """For the list `name`: a column for each field, or the one column `name` if its items are no records."""
    assert isinstance(slot.type, ListOf)
    record = item_record(slot)
    fields = record.fields if record else {name: replace(slot, type=slot.type.item)}
    vocabulary = Vocabulary.of_fields(fields)
    table = matched(read_requested(request, fields, vocabulary, mark), vocabulary)
    if record:
        refuse_lacking_columns(table, record)
        return table
    headed = [header for header, cells in table.columns.items() if cells.filled().any()]
    # Among texts, a title cannot be told from the first item.
    has_title = isinstance(slot.type.item, Quantity) and len(headed) == 1 and _is_title(headed[0])
    if has_title and name not in headed:
        table = matched(replace(table, columns={name: table.columns[headed[0]]}), vocabulary)
    if name not in table.columns:
        raise VoorschriftError(
            Phrase("{0}: has no column `{1}`; head the column of its items so", table.name, name)
        )
    return replace(table, columns={name: table.columns[name]})


def _is_title(header: str) -> bool:
    return not starts_as_number(header) and header != f"column {column_letters(0)}"


def read_requested(
    request: TableRequest, fields: Mapping[str, Slot], vocabulary: Vocabulary, mark: Mark | None
) -> DesignTable:
    """With the columns renamed and left out as the request says."""
    from voorschrift.readers.to_cells.tables import read_table

    for name in request.columns.keys() - fields.keys():
        raise VoorschriftError(
            Phrase("`columns` names `{0}`, but the fields are {1}", name, listing(list(fields)))
        )
    known = vocabulary.headers
    known |= {_folded(header): known[folded(name)] for name, header in request.columns.items()}
    known |= {_folded(header): "anything" for header in request.by}
    path, sheet = sheet_apart(request.path)
    table = read_table(path, Reading(sheet, mark), known)
    if not table.size:
        raise VoorschriftError(
            Phrase("{0}: has no rows below a header; for an empty list, write []", table.name)
        )
    renamed = {header_in(table, header): name for name, header in request.columns.items()}
    if len(renamed) < len(request.columns):
        raise VoorschriftError("`columns` gives two fields the same header")
    ignored = {_folded(header) for header in request.ignore}
    columns = {
        x: cells for x, cells in table.columns.items() if x not in renamed and folded(x) not in ignored
    }
    for header, name in renamed.items():
        if name in columns:
            raise VoorschriftError(
                Phrase("{0}: both `{1}` and `{2}` would be `{3}`; ignore one", table.name, header, name, name)
            )
        columns[name] = table.columns[header]
    refusals = {renamed.get(header, header): text for header, text in table.refusals.items()}
    return replace(table, columns=columns, refusals=refusals)


def _folded(header: str) -> str:
    return folded(split_header(header)[0])


def header_in(table: DesignTable, header: str) -> str:
    """As the table spells it."""
    key = split_header(header)[0]
    alike = [key] if key in table.columns else [x for x in table.columns if folded(x) == folded(key)]
    if len(alike) != 1:
        raise VoorschriftError(_lacks(table, header, table.columns))
    if alike[0] in table.refusals:
        raise VoorschriftError(table.refusals[alike[0]])
    return alike[0]


def refuse_lacking_columns(table: DesignTable, record: Record, prefix: str = "") -> None:
    given = {key.removeprefix(prefix).partition(".")[0] for key in table.columns if key.startswith(prefix)}
    for name, slot in record.fields.items():
        if slot.required and given.isdisjoint([name, *slot.former_names]):
            others = [key for key in table.columns if key.removeprefix(prefix) not in record.fields]
            cure = Phrase('head one so, or name it as in {table = "...", columns = {{0} = "HEADER"}}', name)
            raise VoorschriftError(Phrase("{0}; {1}", _lacks(table, name, others), cure))


def _lacks(table: DesignTable, header: str, others: Iterable[str]) -> str:
    hint = suggestion(header, others)
    return Phrase("{0}: has no column `{1}`", table.name, header) + (f" ({hint})" if hint else "")
