"""Holds a table of cells against the inputs of a ruleset."""

from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np

from voorschrift.columns.data import Coded
from voorschrift.columns.designs import Designs, Supplied
from voorschrift.columns.flags import EVERY_ROW, rows_with
from voorschrift.readers.cells import Cells, DesignTable, is_empty, split_header
from voorschrift.readers.problems import Problems, Site, saying
from voorschrift.readers.project import is_project, projects_in
from voorschrift.readers.to_cells.gathering import as_designs
from voorschrift.readers.to_values.entries import ValueReader
from voorschrift.readers.to_values.given import Entry
from voorschrift.readers.to_values.quantities import UnitOfDesign
from voorschrift.readers.to_values.unknown_keys import report_unknown_key, report_unused
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import Quantity
from voorschrift_dsl.tree.units import UnitError, parse_unit


def bind(
    table: DesignTable,
    program: Program,
    asked: Iterable[Symbol] = (),
    also_known: Collection[str] = (),
    renamed: Mapping[str, str] | None = None,
) -> Designs:
    """Read the inputs of the ruleset, and those of used rulesets that the `asked` symbols need besides.

    `also_known` are inputs of other rulesets that read the same designs, and so no unknown keys. Those
    rulesets may have `renamed` an input of this one: from the former key to theirs.
    """
    asked = list(asked)
    table = as_designs(table, program, also_known, program.inputs_for(asked) if asked else program.inputs)
    problems = Problems(table.size)
    for warning in table.warnings:
        problems.add("warning", EVERY_ROW, np.asarray(warning, dtype=object))
    wanted = EVERY_ROW
    if table.faults:
        # The cells of such a row may stand under the wrong headers, so nothing more is said of them.
        problems.add_each("error", np.array(list(table.faults)), list(table.faults.values()))
        wanted = ~rows_with(problems.flags)
    parameters = {name: UnitOfDesign(name) for name in program.unit_parameters}
    entries = {key: Entry() for key in program.design_inputs | program.inputs_for(asked)}
    later = {new: old for old, new in (renamed or {}).items() if new not in program.inputs}
    former = {other: key for other, key in (later | program.former_keys).items() if key in entries}
    entries |= {old: Entry() for old in former}
    unknown: dict[str, Cells] = {}
    of_project: dict[str, Cells] = {}
    for key, cells in table.columns.items():
        if owner := _input_for(key, entries):
            entry = entries[owner]
            for part in key.removeprefix(owner).split(".")[1:]:
                entry = entry.parts.setdefault(part, Entry())
            entry.layers.append(cells)
        elif key in parameters:
            _declare_unit(parameters[key], cells, Site(problems, table.size, saying(key)))
        elif is_project(key, cells):
            of_project[key] = cells
        elif not _input_for(key, also_known):
            unknown[key] = cells
    for old, key in former.items():
        if (entry := entries.pop(old)).all_cells:
            entries[key].take_over(entry, old, Site(problems, table.size, saying(key)))
    reader = ValueReader(parameters, entries, table.stated_mark)
    inputs: dict[str, Supplied] = {}
    for key, symbol in sorted(program.inputs.items(), key=lambda entry: _reading_order(entry[1])):
        assert symbol.slot
        inputs[key] = reader.read(
            entries.get(key, Entry()), symbol.slot, Site(problems, table.size, saying(key)), wanted
        )
    for parameter in parameters.values():
        parameter.report_bare_numbers()
    left_out = {name: ~inputs[name].given for name in program.design_inputs} if unknown else {}
    unused = {}
    for key, cells in unknown.items():
        site = Site(problems, table.size, saying(key))
        _refuse_inputs_within(cells, reader, site)
        unused[key] = report_unknown_key(key, cells, left_out, program, site)
    report_unused(table, unused, problems)
    carried = {x.header or key: _as_written(x, table.size) for key, x in unknown.items() if table.headed}
    units = {name: parameter.texts() for name, parameter in parameters.items()}
    projects = projects_in(of_project, Site(problems, table.size, saying("project")))
    return Designs(table.size, inputs, table.ids, units, problems.flags, projects=projects, carried=carried)


def _as_written(cells: Cells, size: int) -> Coded:
    values, cells = cells.listed()
    written = tuple("" if is_empty(x) else float(x) if isinstance(x, float) else str(x) for x in values)
    return Coded(np.broadcast_to(cells.by_row(np.arange(len(written))), size), written)


def _input_for(key: str, inputs: Collection[str]) -> str | None:
    while key and key not in inputs:
        key = key.rpartition(".")[0]
    return key or None


def _reading_order(symbol: Symbol) -> bool:
    """An input in `[effect]` names that unit better than one in `[effect/m]` does."""
    return not isinstance(symbol.type, Quantity) or len(symbol.type.unit.terms) > 1


def _declare_unit(parameter: UnitOfDesign, cells: Cells, site: Site) -> None:
    values, cells = cells.listed()
    for text in dict.fromkeys(str(value) for value in values if not is_empty(value)):
        rows = cells.by_row(np.array([str(value) == text for value in values]))
        try:
            parameter.settle(rows, parse_unit(text))
        except UnitError as error:
            site.report(rows, cells.place, saying(str(error)))
    parameter.declared = cells.filled()


def _refuse_inputs_within(cells: Cells, reader: ValueReader, site: Site) -> None:
    """Of a key that is unknown, and holds others."""
    if not isinstance(cells.values, list) or not any(isinstance(value, Mapping) for value in cells.values):
        return
    keys = [set(_keys_within(value)) for value in cells.values]
    for name in reader.inputs:
        rows = cells.by_row(np.array([name in each for each in keys]))
        rows = reader.refuse_misplaced(name, rows, cells.place, site.part(name))
        site.part(name).report(
            rows, cells.place, saying(Phrase("unknown, and may be meant as `{0}`", name)), "outside"
        )


def _keys_within(value: object) -> Iterator[str]:
    for key, part in value.items() if isinstance(value, Mapping) else ():
        yield split_header(str(key))[0]
        yield from _keys_within(part)
