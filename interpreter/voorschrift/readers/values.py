"""Reads cells as values of a declared type, a column at a time."""

import json
import os
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, Lists, choose, placeholder
from voorschrift.columns.designs import Supplied
from voorschrift.columns.flags import NO_ROW, Array, Notice, flag, pick
from voorschrift.readers.cells import Cells, Stated, is_empty, split_header
from voorschrift.readers.formats import read_format
from voorschrift.readers.problems import Site, saying
from voorschrift.readers.quantities import Parameter, read_quantities
from voorschrift.readers.scalars import label_validator, shown
from voorschrift_dsl.diagnostics import VoorschriftError
from voorschrift_dsl.literals import design_data
from voorschrift_dsl.types import BOOLEAN, OPAQUE, ListOf, Quantity, Record, Slot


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
            rows = rows | filled(cells)
        return rows


def filled(cells: Cells) -> Array:
    if isinstance(cells.values, np.ndarray):
        return np.asarray(True)
    return cells.by_row(np.array([not is_empty(value) for value in cells.values], dtype=bool))


class ValueReader:
    def __init__(self, parameters: dict[str, Parameter]) -> None:
        self.parameters = parameters
        self.files: dict[tuple[str, str, Path], Mapping[str, Any]] = {}

    def read(self, entry: Entry, slot: Slot, site: Site, wanted: Array) -> Supplied:
        if isinstance(slot.type, Record):
            return self._record(entry, slot.type, site, wanted)
        for name, part in entry.parts.items():
            site.report(part.filled(), part.all_cells[0].place, saying(f"has no part `{name}`"))
        result = Supplied(Column(placeholder(slot.type)), NO_ROW)
        for cells in entry.layers:
            layer = self._layer(cells, slot, site, wanted & ~result.given)
            column = choose(result.given, result.column, layer.column) if result.given.any() else layer.column
            result = Supplied(column, result.given | layer.given)
        return result

    def _layer(self, cells: Cells, slot: Slot, site: Site, wanted: Array) -> Supplied:
        if isinstance(slot.type, Quantity):
            return read_quantities(cells, slot.type.unit, slot.range, site, wanted, self.parameters)
        if isinstance(slot.type, ListOf):
            return self._list(cells, replace(slot, type=slot.type.item), site, wanted)
        if slot.type is OPAQUE:
            labels = ["" if value is None else value for value in cells.values]
        else:
            labels = _each(cells, label_validator(slot.type), site, wanted)
        if slot.type is BOOLEAN:
            return Supplied(Column(cells.by_row(np.array(labels, dtype=bool))), filled(cells))
        coded = Coded.of(["" if label is None else label for label in labels])
        return Supplied(Column(Coded(cells.by_row(coded.codes), coded.values)), filled(cells))

    def _list(self, cells: Cells, item: Slot, site: Site, wanted: Array) -> Supplied:
        lists = _each(cells, _as_list, site, wanted)
        rows = np.broadcast_to(cells.by_row(np.arange(len(lists))), site.size)
        by_row = [
            lists[at] or [] if want else []
            for at, want in zip(rows, np.broadcast_to(wanted, site.size), strict=True)
        ]
        lengths = np.array([len(each) for each in by_row], dtype=np.intp)
        owners = np.repeat(np.arange(site.size), lengths)

        def name(at: int) -> str:
            return f"{site.name(owners[at])}[{at - np.searchsorted(owners, owners[at]) + 1}]"

        inner = Site(site.problems, owners.size, name, site.designs[owners])
        values = [value for each in by_row for value in each]
        flat = replace(cells, values=values, codes=None, place=lambda at: cells.place(owners[at]))
        items = self.read(Entry([flat]), item, inner, np.asarray(True))
        inner.report(~items.given, flat.place, saying("is empty"))
        return Supplied(Column(Lists.consecutive(lengths, items.column)), filled(cells))

    def _record(self, entry: Entry, record: Record, site: Site, wanted: Array) -> Supplied:
        given = entry.filled()
        parts = {name: Entry(list(part.layers), part.parts) for name, part in entry.parts.items()}
        unread = NO_ROW
        for cells in entry.layers:
            mappings = _each(
                cells, partial(self._as_mapping, record=record, folder=cells.folder), site, wanted
            )
            unread = unread | (
                filled(cells) & cells.by_row(np.array([m is None for m in mappings], dtype=bool))
            )
            for key in dict.fromkeys(key for mapping in mappings for key in mapping or ()):
                values = [mapping.get(key) if mapping else None for mapping in mappings]
                parts.setdefault(key, Entry()).layers.append(replace(cells, values=values, unit=None))
        place = entry.all_cells[0].place if entry.all_cells else saying("")
        fields, left_out = {}, {}
        for name, slot in record.fields.items():
            part = parts.pop(name, Entry())
            left_out[name] = ~part.filled()
            if slot.default:
                part.layers.append(Cells([design_data(slot.default)], place, np.asarray(0)))
            read = self.read(part, slot, site.part(name), wanted & given)
            if slot.required:
                site.part(name).report(wanted & given & ~unread & ~read.given, place, saying("is missing"))
            absent = flag(Notice("absent", f"`{name}` is not given"), ~read.given) if slot.optional else {}
            fields[name] = read.column.flagged(absent)
        for key, part in parts.items():
            site.part(key).report_unknown(
                key, wanted & part.filled(), part.all_cells[0].place, left_out, record.fields
            )
        return Supplied(Column(fields), given)

    def _as_mapping(self, value: Any, record: Record, folder: Path) -> Mapping[str, Any]:
        value = _inline(value)
        if record.format and isinstance(value, str | os.PathLike):
            key = (record.name, str(value), folder)
            if key not in self.files:
                self.files[key] = read_format(value, record, folder)
            value = self.files[key]
        elif record.format:
            value = read_format(value, record, folder)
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
    results: list[Any] = [None] * len(cells.values)
    causes = np.full(len(results), "", dtype=object)
    for at, value in enumerate(cells.values):
        try:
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
    return list(value)


def _inline(value: Any) -> Any:
    """A list or a record in a cell or after `--set`, written as in TOML or JSON."""
    if not isinstance(value, str) or not value.lstrip().startswith(("[", "{")):
        return value
    try:
        return tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        try:
            return json.loads(value)
        except (ValueError, RecursionError):
            raise ValueError(f"cannot read {shown(value)}; write it as in TOML or JSON") from None
