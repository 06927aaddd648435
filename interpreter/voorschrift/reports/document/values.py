"""Values in a line of text, and records and lists as tables that fit a page. What is cut is counted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from voorschrift.columns.plain import Value
from voorschrift.reports.document.blocks import Block, Grid, Line, Maths, Paragraph, Styled, joined, plain
from voorschrift.reports.document.fitting import fitted
from voorschrift.reports.document.names import Names
from voorschrift.reports.wording.language import ALL_DIGITS, DIGITS
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import OPAQUE, Choice, ListOf, Quantity, Record, Slot

_MOST_ITEMS = 30
_MOST_IN_CELL = 6
_FEW_COLUMNS = 7
_MANY_COLUMNS = 10
_LONGEST_HEADS = 150  # letters in all
_FEW_ROWS = 6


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


def inline(value: Value, names: Names, digits: int = DIGITS, *, bare: bool = False) -> str:
    """A value in a line of text; `bare` leaves out the unit."""
    held, language = value.value, names.language
    if held is None or (held == [] and bare):
        return "–"
    if isinstance(held, bool):
        return language.yes_or_no(held)
    if isinstance(held, dict):
        parts = [x for x in fields_of(value).values() if x.value not in (None, "", [])]
        return " ".join(inline(part, names, digits) for part in parts)
    if isinstance(held, list):
        items = [inline(item, names, digits, bare=True) for item in items_of(value)[:_MOST_ITEMS]]
        if len(held) > _MOST_ITEMS:
            items.append(language.say("… {n} more not shown", n=language.count(len(held) - _MOST_ITEMS)))
        if not items:
            return language.say("none")
        text = f"{language.separator} ".join(items)
    elif isinstance(held, float):
        odds = _odds(held) if digits == ALL_DIGITS and not value.unit else None
        text = f"1/{odds}" if odds else language.number(held, digits)
    elif isinstance(value.type, Choice):
        text = names.member(held, value.type)
    else:
        text = language.message(str(held)) if value.type is OPAQUE else names.text(held)
    unit = language.unit(value.unit) if isinstance(value.unit, str) and not bare else ""
    return f"{text}\u00a0{unit}" if unit and unit != "°" else text + unit


def _odds(number: float) -> int | None:
    """The 350 of a probability that can only have been given as 1/350."""
    if not 1e-9 < number < 0.1 or float(f"{number:.8g}") == number:
        return None
    return round(1 / number) if 1 / round(1 / number) == number else None


@dataclass(frozen=True)
class Leaf:
    """A field of a record, or of a record in it."""

    path: tuple[str, ...]
    value: Value
    slot: Slot | None
    outer: Line = ""  # the title of the record that it stands in

    def title(self, names: Names) -> Line:
        own = names.field_title(self.path[-1], self.slot) if self.path else ""
        return [self.outer, ": ", own] if self.outer else own

    def sign(self, names: Names) -> Line:
        box = names.field_sign(self.path[-1], self.slot) if len(self.path) == 1 else None
        return Maths(box) if box else ""

    @property
    def says_nothing(self) -> bool:
        """Empty; or left at a default that has no effect."""
        held, default = self.value.value, self.slot.default if self.slot else None
        if isinstance(default, s.Boolean):
            return held is default.value
        is_idle = isinstance(default, s.Number) and held in (0, 1) and float(default.text) == held
        return is_idle or held in (None, "", [])


def leaves(value: Value, names: Names, within: Leaf | None = None) -> Iterator[Leaf]:
    within = within or Leaf((), value, None)
    if not isinstance(value.type, Record):
        yield within
    elif value.value is not None:
        for name, part in fields_of(value).items():
            leaf = Leaf((*within.path, name), part, value.type.fields[name], within.title(names))
            yield from leaves(part, names, leaf)


def tables(
    value: Value, names: Names, most_rows: int, digits: int = DIGITS, *, whole: bool = False
) -> list[Block]:
    """Only `whole` do the long lists inside the items of a list get tables of their own."""
    tabulator = _Tabulator(names, digits, most_rows, whole)
    if is_compound(value):
        tabulator.add(value, "")
    if tabulator.left_out:
        count = names.language.count(tabulator.left_out)
        tabulator.made.append(
            Paragraph(names.language.say("Cut: {n} more rows are not shown.", n=count), "aside")
        )
    return tabulator.made


def headed(title: Line, unit: object, names: Names) -> Line:
    shown = names.language.unit(unit) if isinstance(unit, str) else ""
    return [title, Styled("below", Styled("soft", f"[{shown}]"))] if shown else title


def _is_blank(value: Value, names: Names) -> bool:
    """A list of one record in which nothing is filled in."""
    return len(value.value) == 1 and all(x.says_nothing for x in leaves(items_of(value)[0], names))


def _fits_cell(value: Value, names: Names) -> bool:
    if not is_compound(value):
        return True
    parts = [
        x for item in items_of(value)[: _MOST_IN_CELL + 1] for x in leaves(item, names) if not x.says_nothing
    ]
    return len(parts) <= _MOST_IN_CELL and all(not is_compound(x.value) for x in parts)


@dataclass
class _Tabulator:
    names: Names
    digits: int
    rows_left: int
    whole: bool
    left_out: int = 0
    made: list[Block] = field(default_factory=list)

    def add(self, value: Value, caption: Line) -> None:
        if self.rows_left <= 0:
            self.left_out += len(value.value)
            return
        self.made += [Paragraph(caption, "caption")] if caption else []
        if isinstance(value.type, Record):
            self._record(value)
        else:
            self._list(value, caption)

    def _cell(self, leaf: Leaf | None, *, bare: bool = True) -> Line:
        if leaf and is_compound(leaf.value):
            return joined(joined(self._stated(leaves(x, self.names)), ", ") for x in items_of(leaf.value))
        return inline(leaf.value, self.names, self.digits, bare=bare) if leaf else "–"

    def _stated(self, parts: Iterator[Leaf] | list[Leaf]) -> list[Line]:
        return [
            [x.sign(self.names) or x.title(self.names), ": " if x.path else "", self._cell(x, bare=False)]
            for x in parts
            if not x.says_nothing
        ]

    def _record(self, value: Value) -> None:
        parts = [leaf for leaf in leaves(value, self.names) if not leaf.says_nothing]
        rows = [
            [leaf.title(self.names), leaf.sign(self.names), self._cell(leaf, bare=False)]
            for leaf in parts
            if not is_compound(leaf.value)
        ]
        self.made += [Grid([], rows, "values")] if rows else []
        for leaf in parts:
            if leaf.value.type is OPAQUE and self.whole:
                self._points(getattr(leaf.value.value, "printed", {}))
            elif is_compound(leaf.value) and not _is_blank(leaf.value, self.names):
                self.add(leaf.value, leaf.title(self.names))

    def _points(self, columns: Mapping[str, Sequence[float]]) -> None:
        """What a model holds as a table of its own, so that a reader can look up in it too."""
        language = self.names.language
        head: list[Line] = [language.message(title) for title in columns]
        rows: list[list[Line]] = [
            [language.number(x, 6) for x in row] for row in zip(*columns.values(), strict=True)
        ]
        if 0 < len(rows) <= _MANY_COLUMNS:
            lines = [[title, *cells] for title, *cells in zip(head, *rows, strict=True)]
            self.made.append(Grid([], lines, "values", range(1, len(rows) + 1)))
        elif 0 < len(rows) <= self.rows_left:
            self.made += fitted(Grid(head, rows, "values", range(len(head))), [])

    def _list(self, value: Value, caption: Line) -> None:
        names, say = self.names, self.names.language.say
        items = [{leaf.path: leaf for leaf in leaves(x, names)} for x in items_of(value)[: self.rows_left]]
        self.rows_left -= len(items)
        self.left_out += len(value.value) - len(items)
        filled = {path: leaf for item in items for path, leaf in item.items() if not leaf.says_nothing}
        columns = {path: filled[path] for path in {**items[0], **filled} if path in filled} or items[0]
        nested = [
            x for x in columns if not all(_fits_cell(item[x].value, names) for item in items if x in item)
        ]
        flat = [leaf for path, leaf in columns.items() if path not in nested]
        is_large = len(flat) > _FEW_COLUMNS and 1 < len(items) == len(value.value)
        shared = [
            leaf
            for leaf in (flat[1:] if is_large else [])
            if (leaf.slot and leaf.slot.default) or len(items) > _FEW_ROWS
            if all(leaf.path in item and item[leaf.path].value == leaf.value for item in items)
        ]
        flat = [leaf for leaf in flat if leaf not in shared]
        rows = [[self._cell(item.get(leaf.path)) for leaf in flat] for item in items]
        heads = sum(len(plain(leaf.sign(names) or leaf.title(names))) for leaf in flat)
        if (len(flat) > _MANY_COLUMNS or heads > _LONGEST_HEADS) and len(items) <= _FEW_ROWS:
            self._turned(flat, rows)
        elif flat:
            self._upright(flat, rows)
        if shared:
            self.made.append(Paragraph([say("For all"), " – ", joined(self._stated(shared)), "."], "aside"))
        if nested and not self.whole:
            omitted = joined(columns[path].title(names) for path in nested)
            self.made.append(Paragraph([say("Not in this table"), ": ", omitted, "."], "aside"))
        for at, item in enumerate(items if self.whole else [], 1):
            for leaf in (item[path] for path in nested if path in item and item[path].value.value):
                self.add(leaf.value, [caption, f" {at}" if caption else str(at), ": ", leaf.title(names)])

    def _turned(self, columns: list[Leaf], rows: list[list[Line]]) -> None:
        """A few items with many fields: a column for each item."""
        names = self.names
        lines: list[list[Line]] = [
            [
                leaf.title(names),
                leaf.sign(names),
                Styled("soft", names.language.unit(unit) if isinstance(unit := leaf.value.unit, str) else ""),
                *(row[at] for row in rows),
            ]
            for at, leaf in enumerate(columns)
        ]
        named = next((at for at, leaf in enumerate(columns) if leaf.path == ("name",)), None)
        head = lines.pop(named)[3:] if named is not None else [str(at + 1) for at in range(len(rows))]
        self.made.append(Grid(["", "", "", *head], lines, "values", range(3, 3 + len(rows))))

    def _upright(self, columns: list[Leaf], rows: list[list[Line]]) -> None:
        names = self.names
        head = [headed(leaf.sign(names) or leaf.title(names), leaf.value.unit, names) for leaf in columns]
        numeric = [at for at, leaf in enumerate(columns) if isinstance(leaf.value.type, Quantity)]
        grid = Grid(head, rows, "values", numeric)
        if 0 in numeric and len(rows) > _FEW_ROWS and columns[0].path != ("number",):
            counted = [[str(at), *row] for at, row in enumerate(rows, 1)]
            grid = replace(grid, head=["#", *head], rows=counted, numeric=[0, *(at + 1 for at in numeric)])
        self.made += fitted(grid, [0])
        explained = [x for x in columns if x.sign(names) and plain(x.sign(names)) != plain(x.title(names))]
        if explained:
            self.made.append(
                Paragraph(joined([x.sign(names), ": ", x.title(names)] for x in explained), "aside")
            )
