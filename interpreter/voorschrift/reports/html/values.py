"""Records and lists as tables that fit a page. What is cut is counted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from voorschrift.columns.plain import Value
from voorschrift.reports.html.boxes import html
from voorschrift.reports.html.formulas import Typesetter
from voorschrift.reports.html.notation import name_box
from voorschrift.reports.wording.language import ALL_DIGITS, DIGITS, Language, unit_text
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf, Quantity, Record

_MOST_ITEMS = 30
_MOST_IN_CELL = 6
_FOLDED_ROWS = 12  # at least
_FEW_COLUMNS = 8
_MOST_LETTERS = 116  # across a page


@dataclass(frozen=True)
class Heading:
    name: str
    unit: str = ""
    is_numeric: bool = False

    @property
    def symbol(self) -> Markup:
        return html(name_box(self.name))


@dataclass(frozen=True)
class ValueGrid:
    """A table. One without headings lists the fields of a record: symbol, value and label."""

    caption: str
    headings: list[Heading]
    rows: list[list[str]]
    left_out: int = 0
    fold: int = 0  # after this many columns the rows go on alongside
    omitted: Sequence[str] = ()  # columns
    shared: Sequence[str] = ()  # what all rows of the table above it have in common


def is_compound(value: Value) -> bool:
    """Whether it takes a table to show."""
    type_ = value.type.item if isinstance(value.type, ListOf) else value.type
    return bool(value.value) and isinstance(type_, Record | ListOf)


def fields_of(value: Value) -> dict[str, Value]:
    assert isinstance(value.type, Record)
    return {n: Value(value.value[n], value.unit[n], slot.type) for n, slot in value.type.fields.items()}


def items_of(value: Value) -> list[Value]:
    assert isinstance(value.type, ListOf)
    return [Value(item, value.unit, value.type.item) for item in value.value]


def inline(value: Value, language: Language, digits: int = DIGITS, *, bare: bool = False) -> str:
    """A value in a line of text; `bare` leaves out the unit."""
    plain = value.value
    if plain is None:
        return "–"
    if plain == []:
        return "–" if bare else language.say("none")
    if isinstance(plain, bool):
        return language.say("yes") if plain else language.say("no")
    if isinstance(plain, dict) and bare and [type(part) for part in plain.values()] == [str, float]:
        return " ".join(
            inline(part, language, digits) for part in fields_of(value).values()
        )  # a named number
    if isinstance(plain, dict):
        parts = (
            f"{n} = {inline(x, language, digits)}"
            for n, x in fields_of(value).items()
            if x.value not in (None, "")
        )
        return f"({f'{language.separator} '.join(parts)})"
    if isinstance(plain, list):
        items = [inline(item, language, digits, bare=True) for item in items_of(value)[:_MOST_ITEMS]]
        if len(plain) > _MOST_ITEMS:
            items.append(language.say("… {n} more not shown", n=language.count(len(plain) - _MOST_ITEMS)))
        text = f"[{f'{language.separator} '.join(items)}]"
    elif digits == ALL_DIGITS and not value.unit and (odds := _odds(plain)):
        text = f"1/{odds}"
    else:
        text = language.number(plain, digits) if isinstance(plain, float) else str(plain)
    unit = unit_text(value.unit) if isinstance(value.unit, str) and not bare else ""
    return f"{text}\u00a0{unit}" if unit and unit != "°" else text + unit


def _odds(number: object) -> int | None:
    """The 350 of a probability that can only have been given as 1/350."""
    if not isinstance(number, float) or not 1e-9 < number < 0.1 or float(f"{number:.8g}") == number:
        return None
    return round(1 / number) if 1 / round(1 / number) == number else None


def grids(
    value: Value, language: Language, most_rows: int, digits: int = DIGITS, *, whole: bool = False
) -> list[ValueGrid]:
    """Only `whole` do the long lists inside the items of a list get tables of their own."""
    tabulator = _Tabulator(language, digits, most_rows, whole)
    if is_compound(value):
        tabulator.add(value, "")
    if tabulator.left_out:
        tabulator.made.append(ValueGrid("", [], [], tabulator.left_out))
    return tabulator.made


def rule_grids(table: s.Table, rows: list[s.TableRow], language: Language) -> list[ValueGrid]:
    """Rows of a ruleset's table, with the numbers as they are written there."""

    def text(cell: s.Expr | s.Word) -> str:
        return "–" if isinstance(cell, s.Word) else html(Typesetter(language, is_flat=True).box(cell))

    headings = [
        Heading(
            column.name.text,
            *((unit_text(x.unit.text), True) if isinstance(x := column.type, Quantity) else ()),
        )
        for column in table.columns
    ]
    widths = [max((len(row.cells[at].span.text) for row in rows), default=0) for at in range(len(headings))]
    cells = [[text(cell) for cell in row.cells] for row in rows]
    keys = {parameter.name.text for parameter in table.parameters}
    return _split(
        ValueGrid("", headings, cells), widths, [at for at, x in enumerate(headings) if x.name in keys]
    )


def _split(grid: ValueGrid, widths: list[int], keys: list[int]) -> list[ValueGrid]:
    """A table too wide for the page goes on below, with its key columns repeated. A narrow one folds."""
    sizes = [
        max(min(n, 28), 0.85 * len(x.name), len(x.unit)) + 2.5
        for n, x in zip(widths, grid.headings, strict=True)
    ]
    groups = [list(keys)]
    for at in range(len(sizes)):
        if at not in keys:
            if len(groups[-1]) > len(keys) and sum(sizes[n] for n in [*groups[-1], at]) > _MOST_LETTERS:
                groups.append(list(keys))
            groups[-1].append(at)
    return [
        _folded(
            ValueGrid(
                grid.caption if group is groups[0] else "",
                [grid.headings[at] for at in sorted(group)],
                [[row[at] for at in sorted(group)] for row in grid.rows],
                grid.left_out if group is groups[-1] else 0,
            ),
            sum(sizes[at] for at in group),
        )
        for group in groups
    ]


def _folded(grid: ValueGrid, width: float) -> ValueGrid:
    if (folds := min(int(_MOST_LETTERS // (width + 4)), len(grid.rows) // _FOLDED_ROWS)) <= 1:
        return grid
    height, blank = -(-len(grid.rows) // folds), [""] * len(grid.headings)
    padded = grid.rows + [blank] * (height * folds - len(grid.rows))
    rows = [[cell for row in padded[at::height] for cell in row] for at in range(height)]
    return ValueGrid(grid.caption, grid.headings * folds, rows, grid.left_out, len(grid.headings))


def _fits_cell(value: Value) -> bool:
    if not is_compound(value):
        return True
    parts = [part for item in items_of(value)[: _MOST_IN_CELL + 1] for _, part, _ in _leaves(item)]
    return len(parts) <= _MOST_IN_CELL and not any(map(is_compound, parts))


def _leaves(
    value: Value, path: str = "", label: s.Wording | None = None
) -> Iterator[tuple[str, Value, s.Wording | None]]:
    """The fields of a record and of the records in it, each with its path and its label."""
    if not isinstance(value.type, Record):
        yield path, value, label
    elif value.value is not None:
        for name, part in fields_of(value).items():
            attributes = value.type.fields[name].attributes
            yield from _leaves(part, f"{path}.{name}".lstrip("."), attributes.label if attributes else None)


@dataclass
class _Tabulator:
    language: Language
    digits: int
    rows_left: int
    whole: bool
    left_out: int = 0  # the rows of tables that there was no room to begin
    made: list[ValueGrid] = field(default_factory=list)

    def add(self, value: Value, caption: str) -> None:
        if self.rows_left <= 0:
            self.left_out += len(value.value)
        elif isinstance(value.type, Record):
            self._record(value, caption)
        else:
            self._list(value, caption)

    def _record(self, value: Value, caption: str) -> None:
        leaves = [leaf for leaf in _leaves(value) if leaf[1].value is not None]
        rows = [
            [html(name_box(path)), inline(part, self.language, self.digits), self.language.wording(label)]
            for path, part, label in leaves
            if not is_compound(part)
        ]
        if rows:
            self.made.append(ValueGrid(caption, [], rows))
        for path, part, label in leaves:
            if is_compound(part):
                self.add(part, path + (f": {self.language.wording(label)}" if label else ""))

    def _shared(self, columns: dict[str, Value], items: list[dict[str, Value]]) -> dict[str, str]:
        """The columns of a long and wide table that hold one value, which then is told once."""
        if len(items) < _FOLDED_ROWS or len(columns) <= _FEW_COLUMNS:
            return {}
        same = [path for path, part in columns.items() if all(item.get(path) == part for item in items)]
        kept = same[1:] if len(same) == len(columns) else same
        return {path: inline(columns[path], self.language, self.digits) for path in kept}

    def _list(self, value: Value, caption: str) -> None:
        items = [{path: part for path, part, _ in _leaves(x)} for x in items_of(value)[: self.rows_left]]
        self.rows_left -= len(items)
        columns = {
            path: part for item in items for path, part in item.items() if part.value not in (None, [], "")
        }
        columns = columns or items[0]  # where all is empty, show that
        nested = [
            path for path in columns if not all(_fits_cell(item[path]) for item in items if path in item)
        ]
        flat = {path: part for path, part in columns.items() if path not in nested}
        shared = self._shared(flat, items) if len(items) == len(value.value) and not self.whole else {}
        flat = {path: part for path, part in flat.items() if path not in shared}
        headings = [
            Heading(path, unit_text(x.unit) if isinstance(x.unit, str) else "", isinstance(x.type, Quantity))
            for path, x in flat.items()
        ]
        rows = [
            [
                str(at),
                *(inline(item[x], self.language, self.digits, bare=True) if x in item else "–" for x in flat),
            ]
            for at, item in enumerate(items, 1)
        ]
        grid = ValueGrid(
            caption, [Heading("#", is_numeric=True), *headings], rows, len(value.value) - len(items)
        )
        self.made += _split(grid, [max(map(len, column)) for column in zip(*rows, strict=True)], [0])
        if shared:
            self.made.append(
                ValueGrid("", [], [], shared=[f"{path} = {text}" for path, text in shared.items()])
            )
        if nested and not self.whole:
            self.made.append(ValueGrid("", [], [], omitted=nested))
        for at, item in enumerate(items if self.whole else [], 1):
            for path in nested:
                if path in item and item[path].value:
                    self.add(item[path], f"{caption.partition(':')[0]} #{at} {path}".strip())
