"""Reads lists: written out in a design, or as the rows of a table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.data import Column, Lists, concatenate
from voorschrift.columns.designs import Supplied
from voorschrift.columns.flags import EVERY_ROW, Array
from voorschrift.readers import limits
from voorschrift.readers.cells import Cells, DesignTable, Stated
from voorschrift.readers.problems import Site, saying
from voorschrift.readers.to_cells.gathering import Gathered
from voorschrift.readers.to_cells.list_tables import item_record, read_items, table_request
from voorschrift.readers.to_grid.toml_and_json import inline
from voorschrift.readers.to_values.given import Entry, converted
from voorschrift.readers.to_values.scalars import shown
from voorschrift.readers.written_numbers import Mark
from voorschrift_dsl.limits import LIST_ITEMS, LIST_ITEMS_PER_DESIGN
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.types import ListOf, Slot


@dataclass
class ListReader:
    read_item: Callable[[Entry, Slot, Site, Array], Supplied]
    slot: Slot
    site: Site
    mark: Mark | None  # that the user has stated

    def read(self, cells: Cells, wanted: Array) -> Supplied:
        if len(cells.values) == 1 and isinstance(gathered := cells.values[0], Gathered):
            owners = np.repeat(np.arange(self.site.size), gathered.lengths)
            kept = np.broadcast_to(wanted, self.site.size)[owners]
            items = self._from_table(gathered.table, gathered.rows[kept], owners[kept])
            return Supplied(
                Column(Lists.consecutive(np.where(wanted, gathered.lengths, 0), items)), EVERY_ROW
            )
        lists = converted(cells, lambda value: self._as_list(value, cells), self.site, wanted)
        sizes = np.array(
            [x.size if isinstance(x, DesignTable) else len(x or ()) for x in lists], dtype=np.intp
        )
        which = np.broadcast_to(cells.by_row(np.arange(len(lists))), self.site.size)
        lengths = np.where(wanted, sizes[which], 0)
        if lengths.sum() > (most := LIST_ITEMS + LIST_ITEMS_PER_DESIGN * self.site.problems.size):
            raise VoorschriftError(
                Phrase(
                    "the lists in `{0}` hold more than {1} items together, the limit; check fewer "
                    "designs at a time",
                    self.site.name(0),
                    f"{most:,}",
                )
            )
        # Each source of items is read in one go: first all that is written out, then each table.
        tables = list({id(x): x for x in lists if isinstance(x, DesignTable)}.values())
        numbers = {id(table): number for number, table in enumerate(tables, 1)}
        sources = np.array([numbers.get(id(x), 0) for x in lists], dtype=np.intp)[which]
        order = np.argsort(sources, kind="stable")
        counts = np.bincount(sources, lengths, minlength=len(tables) + 1).astype(np.intp)
        written, *others = np.split(np.repeat(order, lengths[order]), np.cumsum(counts)[:-1])
        parts = [self._written_out(cells, lists, which, written)]
        parts += [
            self._from_table(x, _positions(owners), owners) for x, owners in zip(tables, others, strict=True)
        ]
        starts = np.empty_like(lengths)
        starts[order] = np.cumsum(lengths[order]) - lengths[order]
        items = concatenate(parts, counts.tolist()) if tables else parts[0]
        return Supplied(Column(Lists(starts, lengths, items, int(lengths.sum()))), cells.filled())

    def _written_out(self, cells: Cells, lists: list[Any], which: Array, owners: Array) -> Column:
        """Rows that share a list share its items, so that each is read once."""
        lists = [each if isinstance(each, list) else [] for each in lists]
        starts = np.cumsum([0, *map(len, lists)])
        flat = replace(
            cells,
            values=[value for each in lists for value in each],
            codes=starts[which[owners]] + _positions(owners),
            place=lambda at: cells.place(owners[at]),
        )
        return self._items(Entry([flat]), self._site_of_items(owners), EVERY_ROW)

    def _from_table(self, table: DesignTable, rows: Array, owners: Array) -> Column:
        site, sound = self._site_of_items(owners), EVERY_ROW
        if table.faults:
            sound = ~np.isin(rows, list(table.faults))
            site.report(~sound, saying(""), lambda at: table.faults[rows[at]])
        entry = Entry()
        for key, cells in table.columns.items():
            part = entry
            for name in key.split(".") if item_record(self.slot) else ():
                part = part.parts.setdefault(name, Entry())
            part.layers.append(cells.at(rows))
        return self._items(entry, site, sound)

    def _items(self, entry: Entry, site: Site, wanted: Array) -> Column:
        assert isinstance(self.slot.type, ListOf)
        items = self.read_item(entry, replace(self.slot, type=self.slot.type.item), site, wanted)
        site.report(wanted & ~items.given, entry.all_cells[0].place, saying("is empty"))
        return items.column

    def _site_of_items(self, owners: Array) -> Site:
        site, positions = self.site, _positions(owners)
        return Site(
            site.problems,
            owners.size,
            lambda at: f"{site.name(owners[at])}[{positions[at] + 1}]",
            site.designs[owners],
        )

    def _as_list(self, value: Any, cells: Cells) -> Sequence[Any] | DesignTable:
        unit = value.unit if isinstance(value, Stated) else None
        items = inline(value.value if isinstance(value, Stated) else value)
        if isinstance(items, list | tuple | np.ndarray):
            if len(items) > limits.LIST_LENGTH:
                raise ValueError(
                    Phrase("has more than {0} items, the limit for a list", f"{limits.LIST_LENGTH:,}")
                )
            return [Stated(item, unit) for item in items] if unit else list(items)
        if (unit or cells.unit or "-") != "-" and table_request(items, cells.folder):
            raise ValueError(
                Phrase("[{0}] does not hold for a table; give the unit in its header", unit or cells.unit)
            )
        return self._table(items, cells.folder)

    @cached_property
    def _tables(self) -> dict[str, DesignTable | str]:
        """Each that has been asked for, or why it cannot be read."""
        return {}

    def _table(self, value: Any, folder: Path) -> DesignTable:
        request = table_request(value, folder)
        if not request:
            raise ValueError(
                Phrase("expected a list, not {0}; it may also be a CSV file or a sheet", shown(value))
            )
        if request.by:
            raise ValueError("`by` takes a list of records that is an input, in a file with one design")
        if (key := repr(request)) not in self._tables:
            try:
                name = self.site.name(0).rpartition(".")[2].partition("[")[0]
                self._tables[key] = read_items(request, name, self.slot, self.mark)
            except VoorschriftError as error:
                self._tables[key] = str(error)
        if isinstance(table := self._tables[key], str):
            raise ValueError(table)
        if table.size > limits.LIST_LENGTH:
            raise ValueError(
                Phrase(
                    "{0} has more than {1} rows, the limit for a list", table.name, f"{limits.LIST_LENGTH:,}"
                )
            )
        return table


def _positions(owners: Array) -> Array:
    """Of each item in its own list, from 0. The items of one list follow each other."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    return np.asarray(np.arange(owners.size) - np.repeat(starts, np.diff(starts, append=owners.size)))
