"""Reads cells as values of a declared type, a column at a time."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.data import Coded, Column, choose, placeholder
from voorschrift.columns.designs import Supplied
from voorschrift.columns.flags import NO_ROW, Array, Notice, flag, pick
from voorschrift.plugins.code import read_native
from voorschrift.readers import limits
from voorschrift.readers.cells import Cells, Stated, is_empty, split_header
from voorschrift.readers.problems import Site, column_place, saying
from voorschrift.readers.to_grid.toml_and_json import inline
from voorschrift.readers.to_values.given import Entry, converted
from voorschrift.readers.to_values.lists import ListReader
from voorschrift.readers.to_values.quantities import UnitOfDesign, as_whole, read_quantities
from voorschrift.readers.to_values.scalars import as_member_if_spelt, label_validator, shown
from voorschrift.readers.to_values.unknown_keys import report_unknown_field
from voorschrift.readers.to_values.written_out import with_tables_written_out
from voorschrift.readers.written_numbers import Mark
from voorschrift.readers.written_units import is_unit, written_unit
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.literals import design_data
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, TEXT, ListOf, Quantity, Record, Slot


class ValueReader:
    def __init__(
        self, parameters: dict[str, UnitOfDesign], inputs: Mapping[str, Entry], mark: Mark | None
    ) -> None:
        self.parameters, self.inputs, self.mark = parameters, inputs, mark
        self.files: dict[tuple[str, str, Path], Mapping[str, Any] | str] = {}  # or why it cannot be read

    def read(self, entry: Entry, slot: Slot, site: Site, wanted: Array) -> Supplied:
        if isinstance(slot.type, Record):
            return self._record(entry, slot.type, site, wanted)
        for name, part in entry.parts.items():
            site.report(part.filled(), part.all_cells[0].place, saying(Phrase("has no part `{0}`", name)))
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
            return ListReader(self.read, slot, site, self.mark).read(cells, wanted)
        labels = values if slot.type is OPAQUE else converted(cells, label_validator(slot.type), site, wanted)
        if slot.type is BOOLEAN:
            return Supplied(Column(cells.by_row(np.array(labels, dtype=bool))), cells.filled())
        if slot.type is TEXT and (members := slot.members):
            labels = [label and as_member_if_spelt(label, members) for label in labels]
        coded = Coded.of(["" if label is None else label for label in labels])
        as_they_are = cells.codes is not None and len(coded.values) == len(labels)
        codes = np.asarray(cells.codes) if as_they_are else cells.by_row(coded.codes)
        return Supplied(Column(Coded(codes, coded.values)), cells.filled())

    def _record(self, entry: Entry, record: Record, site: Site, wanted: Array) -> Supplied:
        given = entry.filled()
        parts = {name: Entry(list(part.layers), part.parts) for name, part in entry.parts.items()}
        unread = NO_ROW
        for layer in entry.layers:
            cells = layer.listed()[1]
            mappings = converted(cells, partial(self._as_mapping, record=record, cells=cells), site, wanted)
            if any(mapping is None for mapping in mappings):
                unread = unread | (cells.filled() & cells.by_row(np.array([m is None for m in mappings])))
            keys = dict.fromkeys(key for mapping in mappings for key in mapping or ())
            if len(keys) > limits.COLUMNS:
                raise VoorschriftError(
                    Phrase(
                        "{0}: `{1}` has more than {2} keys, the limit",
                        cells.place(0),
                        site.name(0),
                        f"{limits.COLUMNS:,}",
                    )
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
                own_place = part.all_cells[0].place if part.all_cells else place
                site.part(name).report(
                    wanted & given & ~unread & ~read.given, own_place, saying("is missing")
                )
            absent = (
                flag(Notice("absent", Phrase("`{0}` is not given", name)), ~read.given)
                if slot.optional
                else {}
            )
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
        cause = Phrase("is not read here; give `{0}` at the top level, in TOML above the first [table]", key)
        site.report(rows & lacking, place, saying(cause))
        return rows & ~lacking

    def _as_mapping(self, value: Any, record: Record, cells: Cells) -> Mapping[str, Any]:
        value, folder = inline(value), cells.folder
        unit = value.unit if isinstance(value, Stated) else cells.unit
        if unit and is_unit(unit) and not (record.is_native and written_unit(unit).scale == 1):
            raise ValueError(Phrase("[{0}] cannot hold for all its fields; give each its own unit", unit))
        value = inline(value.value) if isinstance(value, Stated) else value
        tables = partial(with_tables_written_out, record=record, mark=self.mark)
        if record.is_native and isinstance(value, str | os.PathLike):
            key = (record.name, str(value), folder)
            if key not in self.files:
                try:
                    self.files[key] = read_native(value, record, folder, tables)
                except (ValueError, VoorschriftError) as error:
                    self.files[key] = str(error)
            if isinstance(value := self.files[key], str):
                raise ValueError(value)
        elif record.is_native:
            value = read_native(value, record, folder, tables)
        if not isinstance(value, Mapping):
            raise ValueError(
                Phrase("expected the fields of {0}, not {1}", record.name or "a record", shown(value))
            )
        fields = {}
        for header, part in value.items():
            name, unit = split_header(str(header))
            if name in fields:
                raise ValueError(Phrase("`{0}` is given twice", name))
            fields[name] = Stated(part, unit) if unit and not is_empty(part) else part
        return fields
