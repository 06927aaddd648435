"""`--column`: a user's own headers, each with the input that it stands for."""

from collections.abc import Sequence
from dataclasses import replace

from voorschrift.readers.cells import DesignTable, Reading, split_header
from voorschrift.readers.to_cells.headers import Vocabulary, folded
from voorschrift.readers.to_cells.layout import ids_of
from voorschrift.readers.written_units import is_unit, recased, written_unit
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree.types import ListOf, Record


def with_own_headers(tables: Sequence[DesignTable], reading: Reading) -> list[DesignTable]:
    for header, name in reading.columns.items():
        _require_input(header, split_header(name)[0], reading)
        if not any(_key_of(header, table) for table in tables):
            headers = [cells.header or key for table in tables for key, cells in table.columns.items()]
            hint = suggestion(header, headers) or f"there are {listing(headers)}"
            raise VoorschriftError(f"--column: no column is headed `{header}`; {hint}")
    return [_renamed(table, reading) for table in tables]


def _require_input(header: str, key: str, reading: Reading) -> None:
    known = {"id", "note"}
    for program in reading.programs:
        known |= {*Vocabulary.of_program(program).types, *program.former_keys}
        for name, symbol in program.design_inputs.items():
            if isinstance(symbol.type, ListOf) and isinstance(symbol.type.item, Record):
                known |= {f"{name}.{field}" for field in symbol.type.item.fields}
    if reading.programs and key not in known:
        hint = suggestion(key, sorted(known))
        raise VoorschriftError(f"--column {header}: `{key}` is no input" + (f"; {hint}" if hint else ""))


def _key_of(header: str, table: DesignTable) -> str | None:
    """By the whole header, or else by what stands before its unit."""
    whole = (key for key, cells in table.columns.items() if folded(cells.header or key) == folded(header))
    return next(whole, None) or next((key for key in table.columns if folded(key) == folded(header)), None)


def _renamed(table: DesignTable, reading: Reading) -> DesignTable:
    columns, refusals, mapped = dict(table.columns), dict(table.refusals), {}
    for header, name in reading.columns.items():
        if not (key := _key_of(header, table)):
            continue
        (new, unit), cells = split_header(name), table.columns[key]
        if key not in columns or new in mapped:
            raise VoorschriftError(f"--column gives `{header}` or `{new}` twice")
        # Of columns that differ in their brackets alone, the whole header picks one.
        if (refusal := refusals.pop(key, "")) and not ("--column" in refusal and "(" in header):
            raise VoorschriftError(refusal)
        own = recased(cells.unit or "")
        if unit and is_unit(unit) and is_unit(own) and written_unit(own) != written_unit(unit):
            raise VoorschriftError(f"{cells.heading}: the header says [{own}], and --column [{unit}]")
        del columns[key]
        mapped[new] = replace(cells, unit=unit or cells.unit)
    for new in mapped:
        if ousted := columns.pop(new, None):
            columns[f"{new} (not used)"] = ousted
        refusals.pop(new, None)
    ids = ids_of(mapped.pop("id")) if "id" in mapped else table.ids
    return replace(table, columns=columns | mapped, ids=ids, refusals=refusals)
