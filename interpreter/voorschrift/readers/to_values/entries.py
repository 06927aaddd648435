"""Reads cells as values of a declared type, a column at a time."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, Lists, choose, placeholder
from voorschrift.columns.designs import Supplied
from voorschrift.columns.flags import NO_ROW, Array, Notice, flag, pick
from voorschrift.plugins.code import read_native
from voorschrift.readers import limits
from voorschrift.readers.cells import Cells, Stated, Unreadable, is_empty, split_header
from voorschrift.readers.problems import Site, column_place, saying
from voorschrift.readers.to_grid.toml_and_json import parse_inline
from voorschrift.readers.to_values.quantities import UnitOfDesign, as_whole, read_quantities
from voorschrift.readers.to_values.scalars import label_validator, shown
from voorschrift.readers.to_values.unknown_keys import report_unknown_field
from voorschrift.readers.written_units import is_unit, written_unit
from voorschrift_dsl.limits import LIST_ITEMS
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.literals import design_data
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, ListOf, Quantity, Record, Slot


@dataclass
class Entry:
    """What the designs give for one input or field: cells for the whole, and dotted keys for its parts."""

    layers: list[Cells] = field(default_factory=list)  # the first that has a value counts
    parts: dict[str, "Entry"] = field(default_factory=dict)

    @property
    def all_cells(self) -> list[Cells]:
        return self.layers + [cells for part in self.parts.values() for cells in part.all_cells]

    def filled(self) -> Array:
        rows = NO_ROW
        for cells in self.all_cells:
            rows = rows | cells.filled()
        return rows

    def take_over(self, other: "Entry", former: str, site: Site) -> None:
        """What is given under a former name. As ever, `--set` and `--sweep` go before a design's own."""
        own, theirs = (_filled_by_design(entry) for entry in (self, other))
        site.report(own & theirs, other.all_cells[0].place, saying(f"is given twice: also as `{former}`"))
        self._merge(other)

    def _merge(self, other: "Entry") -> None:
        self.layers = sorted(self.layers + other.layers, key=lambda cells: not _is_setting(cells))
        for name, part in other.parts.items():
            self.parts.setdefault(name, Entry())._merge(part)


def _is_setting(cells: Cells) -> bool:
    return cells.heading in ("--set", "--sweep", "--vary")


def _filled_by_design(entry: Entry) -> Array:
    return Entry([cells for cells in entry.all_cells if not _is_setting(cells)]).filled()


class ValueReader:
    def __init__(self, parameters: dict[str, UnitOfDesign], inputs: Mapping[str, Entry]) -> None:
        self.parameters, self.inputs = parameters, inputs
        self.files: dict[tuple[str, str, Path], Mapping[str, Any] | str] = {}  # or why it cannot be read

    def read(self, entry: Entry, slot: Slot, site: Site, wanted: Array) -> Supplied:
        if isinstance(slot.type, Record):
            return self._record(entry, slot.type, site, wanted)
        for name, part in entry.parts.items():
            site.report(part.filled(), part.all_cells[0].place, saying(f"has no part `{name}`"))
        result = Supplied(Column(placeholder(slot.type)), NO_ROW)
        for cells in entry.layers:
            layer = self._layer(cells, slot, site, wanted & ~result.given)
            if result.given.any():
                layer = Supplied(
                    choose(result.given, result.column, layer.column), result.given | layer.given
                )
            result = layer
        return result

    def _layer(self, cells: Cells, slot: Slot, site: Site, wanted: Array) -> Supplied:
        if isinstance(slot.type, Quantity):
            read = read_quantities(cells, slot.type.unit, slot.range, site, wanted, self.parameters)
            return as_whole(read, cells, site, wanted) if slot.whole else read
        values, cells = cells.listed()
        if isinstance(slot.type, ListOf):
            return self._list(cells, replace(slot, type=slot.type.item), site, wanted)
        labels = values if slot.type is OPAQUE else _each(cells, label_validator(slot.type), site, wanted)
        if slot.type is BOOLEAN:
            return Supplied(Column(cells.by_row(np.array(labels, dtype=bool))), cells.filled())
        coded = Coded.of(["" if label is None else label for label in labels])
        as_they_are = cells.codes is not None and len(coded.values) == len(labels)
        codes = np.asarray(cells.codes) if as_they_are else cells.by_row(coded.codes)
        return Supplied(Column(Coded(codes, coded.values)), cells.filled())

    def _list(self, cells: Cells, item: Slot, site: Site, wanted: Array) -> Supplied:
        lists = [each or [] for each in _each(cells, _as_list, site, wanted)]
        sizes = np.array([len(each) for each in lists], dtype=np.intp)
        lengths = np.broadcast_to(np.where(wanted, cells.by_row(sizes), 0), site.size)
        if lengths.sum() > LIST_ITEMS:
            raise VoorschriftError(
                f"the lists in `{site.name(0)}` hold more than {LIST_ITEMS:,} items together, the limit; "
                "check fewer designs at a time"
            )
        owners = np.repeat(np.arange(site.size), lengths)
        positions = np.arange(owners.size) - (np.cumsum(lengths) - lengths)[owners]
        inner = Site(
            site.problems,
            owners.size,
            lambda at: f"{site.name(owners[at])}[{positions[at] + 1}]",
            site.designs[owners],
        )
        # Rows that share a list share its items, so that each is read once.
        flat = replace(
            cells,
            values=[value for each in lists for value in each],
            codes=pick(cells.by_row(np.cumsum(sizes) - sizes), owners) + positions,
            place=lambda at: cells.place(owners[at]),
        )
        items = self.read(Entry([flat]), item, inner, np.asarray(True))
        inner.report(~items.given, flat.place, saying("is empty"))
        return Supplied(Column(Lists.consecutive(lengths, items.column)), cells.filled())

    def _record(self, entry: Entry, record: Record, site: Site, wanted: Array) -> Supplied:
        given = entry.filled()
        parts = {name: Entry(list(part.layers), part.parts) for name, part in entry.parts.items()}
        unread = NO_ROW
        for layer in entry.layers:
            cells = layer.listed()[1]
            mappings = _each(cells, partial(self._as_mapping, record=record, cells=cells), site, wanted)
            if any(mapping is None for mapping in mappings):
                unread = unread | (cells.filled() & cells.by_row(np.array([m is None for m in mappings])))
            keys = dict.fromkeys(key for mapping in mappings for key in mapping or ())
            if len(keys) > limits.COLUMNS:
                raise VoorschriftError(
                    f"{cells.place(0)}: `{site.name(0)}` has more than {limits.COLUMNS:,} keys, the limit"
                )
            cells = replace(cells, unit=None)
            if record.is_native:  # what a table says of its numbers does not hold for a file that it names
                cells = replace(cells, decimal_mark=None, hints=())
            for key in keys:
                values = [mapping.get(key) if mapping else None for mapping in mappings]
                parts.setdefault(key, Entry()).layers.append(replace(cells, values=values))
        place = entry.all_cells[0].place if entry.all_cells else saying("")
        fields, left_out = {}, {}
        for name, slot in record.fields.items():
            part = parts.pop(name, Entry())
            for former in (x for x in slot.former_names if x in parts):
                part.take_over(parts.pop(former), former, site.part(name))
            left_out[name] = ~part.filled()
            if slot.default:
                part.layers.append(Cells([design_data(slot.default)], place, np.asarray(0)))
            read = self.read(part, slot, site.part(name), wanted & given)
            if slot.required:
                site.part(name).report(wanted & given & ~unread & ~read.given, place, saying("is missing"))
            absent = flag(Notice("absent", f"`{name}` is not given"), ~read.given) if slot.optional else {}
            fields[name] = read.column.flagged(absent)
        for key, part in parts.items():
            place = column_place(part.all_cells[0])
            rows = self.refuse_misplaced(key, wanted & part.filled(), place, site.part(key))
            report_unknown_field(key, rows, place, left_out, site.part(key))
        return Supplied(Column(fields), given)

    def refuse_misplaced(self, key: str, rows: Array, place: Callable[[int], str], site: Site) -> Array:
        """An input below a TOML `[table]` is part of it, and would get its default. Gives the other rows."""
        if key not in self.inputs:
            return rows
        lacking = ~pick(self.inputs[key].filled(), site.designs)
        cause = f"is not read here; give `{key}` at the top level, in TOML above the first [table]"
        site.report(rows & lacking, place, saying(cause))
        return rows & ~lacking

    def _as_mapping(self, value: Any, record: Record, cells: Cells) -> Mapping[str, Any]:
        value, folder = _inline(value), cells.folder
        unit = value.unit if isinstance(value, Stated) else cells.unit
        if unit and is_unit(unit) and not (record.is_native and written_unit(unit).scale == 1):
            raise ValueError(f"[{unit}] cannot hold for all its fields; give each its own unit")
        value = _inline(value.value) if isinstance(value, Stated) else value
        if record.is_native and isinstance(value, str | os.PathLike):
            key = (record.name, str(value), folder)
            if key not in self.files:
                try:
                    self.files[key] = read_native(value, record, folder)
                except (ValueError, VoorschriftError) as error:
                    self.files[key] = str(error)
            if isinstance(value := self.files[key], str):
                raise ValueError(value)
        elif record.is_native:
            value = read_native(value, record, folder)
        if not isinstance(value, Mapping):
            raise ValueError(f"expected the fields of {record.name or 'a record'}, not {shown(value)}")
        fields = {}
        for header, part in value.items():
            name, unit = split_header(str(header))
            if name in fields:
                raise ValueError(f"`{name}` is given twice")
            fields[name] = Stated(part, unit) if unit and not is_empty(part) else part
        return fields


def _each(cells: Cells, convert: Callable[[Any], Any], site: Site, wanted: Array) -> list[Any]:
    """Each different value converted; None where it is empty or, with a report, cannot be read."""
    values, cells = cells.listed()
    results: list[Any] = [None] * len(values)
    causes = np.full(len(results), "", dtype=object)
    for at, value in enumerate(values):
        try:
            if isinstance(value, Unreadable):
                raise ValueError(value.cause)
            results[at] = None if is_empty(value) else convert(value)
        except (ValueError, VoorschriftError) as error:
            causes[at] = str(error)
    if any(causes):
        by_row = cells.by_row(causes)
        site.report(
            wanted & (by_row != ""), cells.place, lambda row: str(np.asarray(pick(by_row, row)).item())
        )
    return results


def _as_list(value: Any) -> Sequence[Any]:
    if isinstance(value, Stated):
        return [Stated(each, value.unit) for each in _as_list(value.value)]
    value = _inline(value)
    if not isinstance(value, list | tuple | np.ndarray):
        raise ValueError(f"expected a list, not {shown(value)}")
    if len(value) > limits.LIST_LENGTH:
        raise ValueError(f"has more than {limits.LIST_LENGTH:,} items, the limit for a list")
    return list(value)


def _inline(value: Any) -> Any:
    is_inline = isinstance(value, str) and value.lstrip().startswith(("[", "{"))
    return parse_inline(value) if is_inline else value
