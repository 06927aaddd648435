"""Rows that are the items of a list, gathered into a design for each id."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from voorschrift.columns.data import Coded
from voorschrift.columns.flags import Array
from voorschrift.readers.cells import Cells, DesignTable, Ids, Unreadable, cell_text
from voorschrift.readers.to_cells.headers import Vocabulary, folded, matched
from voorschrift.readers.to_cells.list_tables import (
    TableRequest,
    header_in,
    item_record,
    read_requested,
    refuse_lacking_columns,
    table_request,
)
from voorschrift.readers.to_grid.toml_and_json import inline
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import nearly_spells
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import Record


@dataclass(frozen=True)
class Gathered:
    """The lists of all designs: the `rows` of a table, of which each design has so many in turn."""

    table: DesignTable
    rows: Array
    lengths: Array


def as_designs(
    table: DesignTable, program: Program, also_known: Collection[str], needed: Collection[str]
) -> DesignTable:
    """The table with a row for each design, and with its headers spelt as the inputs."""
    vocabulary = Vocabulary.of_program(program, also_known)
    lists = {key: record for key, x in program.design_inputs.items() if (record := item_record(x.slot))}
    if table.headed and (key := _list_in_rows(table, lists, vocabulary, program)):
        vocabulary = vocabulary.with_items(key, lists[key])
        return _gathered(matched(table, vocabulary), key, lists[key], vocabulary, ())
    table = matched(table, vocabulary) if table.headed else table
    for key in (key for key in lists if key in table.columns):
        if request := _request_to_gather(table, key):
            table = replace(table, columns={x: cells for x, cells in table.columns.items() if x != key})
            if key in needed:
                table = _one_for_each(table, request, key, lists[key], vocabulary.with_items(key, lists[key]))
    return table


def _list_in_rows(
    table: DesignTable, lists: dict[str, Record], vocabulary: Vocabulary, program: Program
) -> str | None:
    """The list whose fields head columns: as `loads.name`, or all that it requires under their bare names."""
    headers = [header for header in table.columns if header not in table.set_keys]
    found = []
    for key, record in lists.items():
        if any(vocabulary.meant(header) == key for header in table.columns):
            continue
        with_items = vocabulary.with_items(key, record)
        keys = {with_items.read(header)[0] or "" for header in headers}
        named = {x.removeprefix(f"{key}.").partition(".")[0] for x in keys if x.startswith(f"{key}.")}
        required = {name for name, slot in record.fields.items() if slot.required}
        slot = program.inputs[key].slot
        # With most of them, the message that names the column that lacks is of more use than any other.
        is_bare = slot and slot.required and len(named) > 1 and 2 * len(named & required) > len(required)
        if is_bare or any(header.casefold().startswith(f"{key}.".casefold()) for header in headers):
            found.append(key)
    if len(found) > 1:
        raise VoorschriftError(
            f"{table.name}: its rows would be items of both `{found[0]}` and `{found[1]}`; "
            "give one of those as a file of its own"
        )
    return found[0] if found else None


def _request_to_gather(table: DesignTable, key: str) -> TableRequest | None:
    cells = table.columns[key]
    if table.size > 1 and key not in table.set_keys:
        return None
    try:
        request = table_request(inline(cells.listed()[0][0]), cells.folder)
    except ValueError:
        return None  # told when the list is read
    return request if request and request.by and table.size == 1 else None


def _one_for_each(
    design: DesignTable, request: TableRequest, key: str, record: Record, vocabulary: Vocabulary
) -> DesignTable:
    """One design names a table, and becomes as many as that tells apart."""
    table = read_requested(request, record.fields, vocabulary, design.stated_mark)
    by = [header_in(table, header) for header in request.by if folded(header) != "id"]
    if table.ids is None and len(by) < len(request.by):
        raise VoorschriftError(f"{table.name}: has no column `id`")
    names = [table.columns[header] for header in by]
    table = replace(
        table,
        columns={header: cells for header, cells in table.columns.items() if header not in by},
        ids=table.ids if len(by) < len(request.by) else None,
    )
    gathered = _gathered(matched(table, vocabulary), key, record, vocabulary, names)
    for twice in (gathered.columns.keys() & design.columns.keys()) - design.set_keys:
        if vocabulary.meant(twice):
            raise VoorschriftError(f"{design.name}: `{twice}` is given here and in {table.name}; keep one")
    shared = {name: cells.at(np.asarray(0)) for name, cells in design.columns.items()}
    return replace(
        gathered,
        columns=gathered.columns | shared,
        set_keys=design.set_keys,
        faults=dict.fromkeys(range(gathered.size), design.faults[0]) if design.faults else gathered.faults,
        warnings=[*design.warnings, *gathered.warnings],
    )


def _gathered(
    table: DesignTable, key: str, record: Record, vocabulary: Vocabulary, names: Sequence[Cells]
) -> DesignTable:
    refuse_lacking_columns(table, record, f"{key}.")
    if isinstance(table.ids, Ids):
        names = [Cells(table.ids.column, table.row_place or (lambda row: Phrase("row {0}", row + 1))), *names]
    if not names:
        raise VoorschriftError(
            f"{table.name}: each row is an item of `{key}`, so head the column that names its design `id`; "
            f'or name the table in a design, as in {key} = {{table = "...", by = ["HEADER"]}}'
        )
    designs, ids = _told_apart(names, table.size)
    faults = {int(designs[row]): text for row, text in reversed(list(table.faults.items()))}
    columns, fields = {}, {}
    for header, cells in table.columns.items():
        if header in table.set_keys:
            columns[header] = cells
        elif header.startswith(f"{key}."):
            fields[header.removeprefix(f"{key}.")] = cells
        else:
            rows, others = _first_filled(cells, designs)
            is_field = others.size or any(nearly_spells(header, name) for name in record.fields)
            if is_field and not vocabulary.meant(header):
                fields[header] = cells
                continue
            columns[header] = cells.at(rows)
            for design, at in zip(*np.unique(designs[others], return_index=True), strict=True):
                cause = Phrase(
                    "`{0}` differs from {1}, of the same design", header, cells.place(int(rows[design]))
                )
                faults.setdefault(int(design), Phrase("{0}: {1}", cells.place(int(others[at])), cause))
    items = DesignTable(table.name, table.size, fields)
    lists = Gathered(items, np.argsort(designs, kind="stable"), np.bincount(designs))
    columns[key] = Cells([lists], lambda row: table.name, np.asarray(0))
    return replace(table, size=len(ids), columns=columns, ids=ids, headed=False, faults=faults)


def _texts(cells: Cells, size: int) -> Coded:
    values, cells = cells.listed()
    texts = Coded.of([" ".join(unicodedata.normalize("NFKC", cell_text(x)).split()) for x in values])
    return Coded(np.broadcast_to(cells.by_row(texts.codes), size), texts.values)


def _told_apart(names: Sequence[Cells], size: int) -> tuple[Array, list[str]]:
    """For each row its design, numbered as they first appear, and the ids of those."""
    keys, parts = np.zeros(size, dtype=np.intp), []
    for cells in names:
        parts.append(texts := _texts(cells, size))
        spellings: dict[str, str] = {}
        for code, text in enumerate(map(str, texts.values)):
            # Either would split a design in two, of which each half may pass.
            cause = "names no design, as each row must" if text in ("", str(Unreadable(""))) else ""
            if (other := spellings.setdefault(text.casefold(), text)) != text:
                cause = Phrase("`{0}` and `{1}` differ in letter case alone; spell them alike", text, other)
            if cause and (rows := np.flatnonzero(texts.codes == code)).size:
                raise VoorschriftError(f"{cells.place(int(rows[0]))}: {cause}")
        keys = keys * len(texts.values) + texts.codes
        _, firsts, keys = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    words = [Coded(texts.codes[firsts[order]], texts.values).objects() for texts in parts]
    return np.argsort(order)[keys], [" / ".join(each) for each in zip(*words, strict=True)]


def _first_filled(cells: Cells, designs: Array) -> tuple[Array, Array]:
    """For each design the row that gives its value, and the rows that give it another."""
    texts = _texts(cells, designs.size)
    filled = np.flatnonzero(np.broadcast_to(cells.filled(), designs.size))
    rows = np.unique(designs, return_index=True)[1]
    owners, firsts = np.unique(designs[filled], return_index=True)
    rows[owners] = filled[firsts]
    return rows, filled[texts.codes[filled] != texts.codes[rows[designs[filled]]]]
