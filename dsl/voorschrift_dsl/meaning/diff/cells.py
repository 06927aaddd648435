"""How two versions of a table differ, cell by cell."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from voorschrift_dsl.checker.tables.cells import Stretch, cuts_of, pieces_of, stretch_of, stretch_text
from voorschrift_dsl.meaning.diff.changes import Cell
from voorschrift_dsl.meaning.forms import Meaning
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import cell_text
from voorschrift_dsl.tree.types import Quantity


class _KeyCell(NamedTuple):
    title: str
    form: Hashable
    band: tuple[Stretch, Quantity] | None


class _WrittenRow(NamedTuple):
    number: int
    keys: dict[str, _KeyCell]
    values: dict[str, tuple[str, Hashable]]  # as each is written, and what it means

    @property
    def title(self) -> str:
        return ", ".join(key.title for key in self.keys.values()) or f"row {self.number + 1}"

    @property
    def identity(self) -> Hashable:
        """Its keys, or its number in a table without any."""
        return frozenset((name, key.form) for name, key in self.keys.items()) or self.number

    @property
    def unbanded(self) -> Hashable:
        return frozenset((name, None if key.band else key.form) for name, key in self.keys.items())


_Rows = dict[Hashable, _WrittenRow]


def changed_cells(tables: Sequence[s.Table | None], meanings: Sequence[Meaning]) -> list[Cell]:
    old, new = (_rows(x, meaning) if x else {} for x, meaning in zip(tables, meanings, strict=True))
    # Bands that are only split or joined change no value, and are shown as they are written.
    return _differences(*_cut_alike(old, new)) or _differences(old, new)


def _differences(old: _Rows, new: _Rows) -> list[Cell]:
    cells = []
    for key in {**new, **old}:
        before, after = (side[key].values if key in side else {} for side in (old, new))
        for column in {**before, **after}:
            a, b = before.get(column, (None, None)), after.get(column, (None, None))
            if a[1] != b[1]:
                cells.append(Cell((new.get(key) or old[key]).title, column, a[0], b[0]))
    return cells


def _cut_alike(old: _Rows, new: _Rows) -> list[_Rows]:
    """A band that one side lacks is cut where the other's bands end, so that each stretch meets its like."""
    lone = {key: row for key, row in (old | new).items() if key not in old or key not in new}
    stretches: dict[tuple[Hashable, str], list[Stretch]] = {}
    for row in lone.values():
        for name, key in row.keys.items():
            stretches.setdefault((row.unbanded, name), []).extend(key.band[:1] if key.band else [])
    cuts = {place: cuts_of(each) for place, each in stretches.items()}

    def pieces(row: _WrittenRow, name: str) -> Iterator[_KeyCell]:
        key = row.keys[name]
        if not key.band or row.identity not in lone:
            yield key
            return
        (whole, type_), own = key.band, cuts[row.unbanded, name]
        for piece in (Stretch(own[at], own[at + 1]) for at in pieces_of(whole, own)):
            title = stretch_text(piece, name, type_) + (f" [{type_.unit.text}]" if type_.unit.text else "")
            yield _KeyCell(key.title if piece == whole else title, piece, None)

    def parts(row: _WrittenRow) -> Iterator[_WrittenRow]:
        for keys in product(*(pieces(row, name) for name in row.keys)):
            yield row._replace(keys=dict(zip(row.keys, keys, strict=True)))

    return [{part.identity: part for row in side.values() for part in parts(row)} for side in (old, new)]


def changed_columns(tables: Sequence[s.Table | None], meanings: Sequence[Meaning]) -> set[str] | None:
    """None where more differs than the values in some columns: a row, or the order of the rows."""
    old, new = (_rows(x, meaning) if x else {} for x, meaning in zip(tables, meanings, strict=True))
    if not old or list(old) != list(new):
        return None
    forms = []
    for table, meaning in zip(tables, meanings, strict=True):
        assert table
        forms.append(
            {
                (x.name.text, x.scale and x.scale.text, tuple(meaning.column(table, at)))
                for at, x in enumerate(table.columns)
            }
        )
    return {name for name, _, _ in forms[0] ^ forms[1]}


def _rows(table: s.Table, meaning: Meaning) -> _Rows:
    keys = {parameter.name.text for parameter in table.parameters}
    forms = [meaning.column(table, at) for at in range(len(table.columns))]
    banded = {at for at in table.key_places if table.is_banded(at)}
    rows: _Rows = {}
    for number, written in enumerate(table.rows):
        row = _WrittenRow(number, {}, {})
        for at, (column, cell) in enumerate(zip(table.columns, written.cells, strict=True)):
            name, text, type_ = meaning.word(column.name.text), _with_unit(cell, column), column.type
            if column.name.text not in keys:
                row.values[name] = text, forms[at][number]
                continue
            band = (stretch_of(cell, type_), type_) if at in banded and isinstance(type_, Quantity) else None
            title = text if isinstance(cell, s.Band) else f"{name} = {text}"
            row.keys[name] = _KeyCell(title, forms[at][number], band)
        rows[row.identity] = row
    return rows


def _with_unit(cell: s.Expr | s.Word, column: s.Parameter) -> str:
    text = cell_text(cell)
    is_bare = isinstance(cell, s.Expr) and not text.endswith("]")
    unit = column.type.unit.text if isinstance(column.type, Quantity) and is_bare else ""
    return f"{text} [{unit}]" if unit else text
