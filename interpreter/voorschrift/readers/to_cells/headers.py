"""Which input a header means, and which decimal mark the columns of the inputs show."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from voorschrift.readers.cells import Cells, DesignTable, LongColumn
from voorschrift.readers.written_numbers import Mark, agreed_mark, marks_shown
from voorschrift.readers.written_units import is_unit, recased
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import Quantity, Record, Type

_SPACING = re.compile(r"[\s_.\u200b\ufeff]+|(?<=\w)-(?=\w)")


def folded(word: str) -> str:
    """Without letter case and spacing."""
    return _SPACING.sub("", unicodedata.normalize("NFKC", word)).casefold()


def known_headers(programs: Iterable[Program]) -> set[str]:
    return {"id", *(spelling for program in programs for spelling in _spellings(program))}


def _paths(key: str, type_: Type) -> Iterator[tuple[str, Type]]:
    yield key, type_
    for name, slot in type_.fields.items() if isinstance(type_, Record) else ():
        for each in (name, *slot.former_names):
            yield from _paths(f"{key}.{each}", slot.type)


def _types(program: Program) -> dict[str, Type]:
    inputs = program.inputs | {old: program.inputs[key] for old, key in program.former_keys.items()}
    return {path: type_ for key, x in inputs.items() for path, type_ in _paths(key, x.type)}


def _spellings(program: Program, also_known: Collection[str] = ()) -> dict[str, set[str]]:
    """For each folded name or label, the keys that it fits."""
    spellings: dict[str, set[str]] = {}
    for key in (*_types(program), *program.unit_parameters, *also_known):
        spellings.setdefault(folded(key), set()).add(key)
    names = set(spellings)
    for key, symbol in program.inputs.items():
        for label in {folded(symbol.label("en")), folded(symbol.label("nl"))} - names - {""}:
            spellings.setdefault(label, set()).add(key)
    return spellings


def matched(table: DesignTable, program: Program, also_known: Collection[str]) -> DesignTable:
    """The table with each header spelt as the one input that it fits, and with its decimal mark settled."""
    spellings, types = _spellings(program, also_known), _types(program)
    exact = {*types, *program.unit_parameters, *also_known, *program.root.symbols}

    def meant(header: str) -> str | None:
        keys = {header} if header in exact else spellings.get(folded(header), set())
        return next(iter(keys)) if len(keys) == 1 else None

    columns: dict[str, Cells] = {}
    for header, cells in table.columns.items():
        key = header if header in table.set_keys else meant(header)
        cells = replace(cells, unit=recased(cells.unit)) if cells.unit else cells
        if not key and not cells.unit:
            key, cells = next(
                ((own, replace(cells, unit=u)) for name, u in _unit_apart(header) if (own := meant(name))),
                (None, cells),
            )
        if key != header and any(f"{key}.".startswith(f"{given}.") for given in table.set_keys):
            continue
        if not key or (key != header and key in table.columns):
            columns[header] = cells
        elif header in table.refusals and (key in types or key in program.unit_parameters):
            raise VoorschriftError(table.refusals[header])
        elif columns.setdefault(key, cells) is not cells:
            raise VoorschriftError(f"{cells.heading or table.name}: two columns are headed `{key}`")
    for word, place in table.above.items():
        key = meant(word)
        if (key in types or key in program.unit_parameters) and not any(
            f"{given}.".startswith(f"{key}.") for given in columns
        ):
            raise VoorschriftError(
                f"{place}: `{key}` is not read above the header; give it a column, or use --set"
            )
    return replace(table, columns=_with_decimal_mark(table, columns, types))


def _unit_apart(header: str) -> list[tuple[str, str]]:
    """The ways to read `lifetime in years` as a name and a unit."""
    splits = [(header[: gap.start()], header[gap.end() :]) for gap in re.finditer(r",?\s+", header[:200])]
    return [(name, unit) for name, unit in splits if is_unit(unit)]


def _with_decimal_mark(
    table: DesignTable, columns: dict[str, Cells], types: dict[str, Type]
) -> dict[str, Cells]:
    own = {key: cells for key, cells in columns.items() if key not in table.set_keys}
    numeric = [key for key in own if isinstance(types.get(key), Quantity)]
    shown: set[Mark] = {table.stated_mark} if table.stated_mark else _shown(own[key] for key in numeric)
    if not shown:
        # In other columns 3.2 may be a section or a version, so only a decimal comma counts there.
        others = (cells for key, cells in own.items() if key not in types and cells.decimal_mark)
        shown = {","} if _shown(others) == {","} else set()
    return columns | {
        key: replace(cells, decimal_mark=agreed_mark(shown, cells.decimal_mark)) for key, cells in own.items()
    }


def _shown(columns: Iterable[Cells]) -> set[Mark]:
    shown: set[Mark] = set()
    for cells in columns:
        if isinstance(cells.values, LongColumn):
            shown |= cells.values.marks_shown()
        elif isinstance(cells.values, list | tuple):
            shown |= marks_shown(cells.values)
    return shown
