"""Where the header and the designs stand in a grid of cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from voorschrift.readers import limits
from voorschrift.readers.cells import (
    Cells,
    Dated,
    DesignTable,
    Ids,
    LongColumn,
    Unreadable,
    cell_text,
    column_letters,
    holds_several_numbers,
    split_header,
    starts_as_number,
    unit_row,
)
from voorschrift.readers.to_cells.captions import is_unit_caption, settings_above, unit_hints, units_above
from voorschrift.readers.to_cells.headers import Known, folded
from voorschrift.readers.written_numbers import DATE_CURE, DecimalMark
from voorschrift.readers.written_units import recased
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase

HEAD_ROWS = 200  # in which the header is looked for


@dataclass(frozen=True)
class Layout:
    above: Sequence[Sequence[Any]]
    headers: list[str]
    units: list[str]  # from a row of their own; none without one
    first_row: int  # of the designs, from 0
    inputs_named: int
    other_header: int | None = None  # the number of a row above, that heads a table of its own
    below: Sequence[Sequence[Any]] = ()  # the rows of words under the header

    @property
    def headed(self) -> list[int]:
        return [at for at, header in enumerate(self.headers) if header]


def find_layout(head: Sequence[Sequence[Any]], known: Known) -> Layout:
    """The header is the first row that names most of the `known` inputs, or else that holds most words."""

    def likeness(row: Sequence[Any]) -> tuple[int, int]:
        words = [cell for cell in row[: limits.COLUMNS] if cell and not starts_as_number(cell)]
        named = len({word for word in words if is_name(word)})
        return named, 0 if named else len(words)

    is_name = cache(lambda word: names_input(word, known))
    scores = [likeness(row) for row in head]
    if not scores:
        return Layout([], [], [], 0, 0)
    at = scores.index(max(scores))
    # A row of labels may stand below the row of names.
    has_labels = at + 1 < len(head) and scores[at + 1][0] > max(1, scores[at][0] / 2)
    below_at = at + 2 if has_labels else at + 1
    others = (
        n + 1 for n in range(at - 1) if scores[n][0] > 1 and any(map(holds_several_numbers, head[n + 1 : at]))
    )
    headers = list(map(cell_text, head[at]))
    below = [
        "" if is_unit_caption(cell) or cell in headers[column : column + 1] else cell
        for column, cell in enumerate(head[below_at] if below_at < len(head) else [])
    ]
    units = unit_row(below) or []
    if any(unit and folded(h) == "id" for h, unit in zip(headers, units, strict=False)):
        units = units if any(cell.startswith(("[", "(")) for cell in below) else []
    # The item `G` is no gram.
    is_item = any(
        known.get(folded(split_header(header)[0])) == "words" and cell_text(cell)[:1] not in "-[("
        for header, cell in zip(headers, below, strict=False)
    )
    units = [] if is_item else units
    first_row = below_at + 1 if units else below_at
    # A row of units that is not known for one is a faulty design; the others must not lose its units.
    is_wordy = not is_item and first_row < len(head) and not any(map(_is_number, head[first_row]))
    words = head[at + 1 : first_row + 1 if is_wordy else first_row]
    return Layout(head[:at], headers, units, first_row, scores[at][0], next(others, None), words)


def _is_number(cell: Any) -> bool:
    return starts_as_number(cell) and not isinstance(cell, Unreadable)


def names_input(cell: str, known: Known) -> bool:
    return folded(split_header(cell)[0]) in known


def design_table(
    name: str,
    path: Path,
    layout: Layout,
    columns: Sequence[Sequence[Any] | LongColumn],
    row_numbers: Sequence[int],
    mark: DecimalMark | None,
    faults: Mapping[int, str] = {},
) -> DesignTable:
    """`columns` hold the rows of the designs alone, which the user sees as the `row_numbers`."""
    if len(layout.headed) > limits.COLUMNS:
        raise VoorschriftError(f"{name}: has more than {limits.COLUMNS:,} columns, the limit for a table")

    header_row = len(layout.above)
    rows = [*layout.above, layout.headers, *layout.below]
    hints = unit_hints(rows, header_row, min(layout.headed, default=0), len(columns))
    row_above, above = units_above(layout.above) or (0, [])

    def cells_at(at: int, unit: str | None) -> Cells:
        column = Phrase("column {0}", column_letters(at))
        return Cells(
            columns[at],
            lambda row: Phrase("{0}, row {1}, {2}", name, row_numbers[row], column),
            unit=unit,
            folder=path.parent,
            decimal_mark=mark,
            heading=Phrase("{0}, {1}", name, column),
            hints=() if unit else hints[at],
            header=layout.headers[at] if at < len(layout.headers) else "",
        )

    found: dict[str, Cells] = {}
    refusals: dict[str, str] = {}
    for at in range(len(columns)):
        key, unit = split_header(layout.headers[at] if at < len(layout.headers) else "")
        key = "id" if folded(key) == "id" else key or f"column {column_letters(at)}"
        own_unit = layout.units[at] if at < len(layout.units) else ""
        unit_above = above[at] if at < len(above) else ""
        cells = cells_at(at, own_unit or unit or unit_above or None)
        if unit_above and cells.unit and recased(unit_above) != recased(cells.unit) and key != "id":
            cell = f"{column_letters(at)}{row_above + 1}"
            refusals[key] = Phrase(
                "{0}: the header says [{1}], cell {2} [{3}]", cells.heading, cells.unit, cell, unit_above
            )
        if unit and own_unit and unit != own_unit:
            refusals[key] = Phrase(
                "{0}: the header says [{1}], the row below it [{2}]", cells.heading, unit, own_unit
            )
        if found.setdefault(key, cells) is not cells:
            refusals[key] = Phrase("{0}: two columns are headed `{1}`", cells.heading, key)
            if cells.header not in (key, found[key].header):
                found.setdefault(cells.header, cells)
                refusals[key] += Phrase('; choose one, as with --column "{0}={1}"', cells.header, key)
    if "id" in refusals:
        raise VoorschriftError(refusals["id"])
    ids = ids_of(found.pop("id")) if "id" in found else None
    return DesignTable(
        name,
        len(row_numbers),
        found,
        ids,
        headed=True,
        row_place=lambda row: Phrase("{0}, row {1}", name, row_numbers[row]),
        refusals=refusals,
        above=settings_above(name, layout.above),
        faults={
            row: Phrase("{0}, row {1}: {2}", name, row_numbers[row], cause) for row, cause in faults.items()
        },
    )


def ids_of(cells: Cells) -> Ids:
    for row, value in enumerate(cells.values if isinstance(cells.values, list | tuple) else ()):
        if isinstance(value, Dated):
            raise VoorschriftError(
                f"{cells.place(row)}: the id is a date ({value}), as Excel makes of 14-1; {DATE_CURE}"
            )
        if isinstance(value, Unreadable):
            raise VoorschriftError(f"{cells.place(row)}: {value.cause}")
    return Ids(cells.values)


def refuse_other_shapes(name: str, head: Sequence[Sequence[Any]], layout: Layout, known: Known) -> None:
    if layout.other_header:
        raise VoorschriftError(
            f"{name}: rows {layout.other_header} and {len(layout.above) + 1} each head a table; keep one"
        )
    firsts = [next((cell for cell in row if cell), "") for row in head]
    named = {cell for cell in firsts if isinstance(cell, str) and names_input(cell, known)}
    if len(named) > max(2, layout.inputs_named):
        raise VoorschriftError(
            f"{name}: the inputs stand below each other; give each a column, and each design a row"
        )
