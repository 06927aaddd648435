"""Lays the rows of a `replace rows` over those of the table."""

from voorschrift_dsl.checker.namespace import Namespace
from voorschrift_dsl.checker.tables.cells import stretch_of
from voorschrift_dsl.checker.tables.unfolding import is_otherwise, key_of, with_closed_bands
from voorschrift_dsl.text.diagnostics import Label
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import UNKNOWN, Quantity, Type, caption, fits


def check_header(change: s.ReplacedRows, table: s.Table, namespace: Namespace) -> None:
    """It has the keys, and any of the other columns."""
    error = namespace.diagnostics.error
    columns = {column.name.text: column for column in table.columns}
    names = [column.name.text for column in change.columns]
    if bool(change.across) != bool(table.across) or (table.across and names != list(columns)):
        error(change.name.span, "this header is not that of the table", Label(table.columns[0].span))
        return
    if not table.parameters:
        error(
            change.name.span,
            "a table without keys cannot tell which rows change",
            hint="write `replace table`",
        )
    elif lacking := [f"`{key.name.text}`" for key in table.parameters if key.name.text not in names]:
        error(change.name.span, f"this header lacks the key {listing(lacking)}")
    for at, column in enumerate(change.columns):
        name = column.name.text
        if not (old := columns.get(name)):
            error(column.span, f"table `{table.key}` has no column `{name}`", hint=suggestion(name, columns))
        elif name in names[:at]:
            error(column.span, f"`{name}` is given twice")
        elif column.annotation and not _reads_the_same(column.type, old.type):
            error(column.span, f"in the table, this column holds {caption(old.type)}", Label(old.span))
        elif column.scale and column.scale.text != (old.scale and old.scale.text):
            error(column.scale.span, "`replace rows` cannot change how a column is interpolated")
        else:
            column.type = old.type


def _reads_the_same(new: Type, old: Type) -> bool:
    if isinstance(new, Quantity) and isinstance(old, Quantity) and new.unit.scale != old.unit.scale:
        return False
    return old is UNKNOWN or fits(new, old)


def apply_change(change: s.ReplacedRows, table: s.Table, namespace: Namespace) -> None:
    """Both have single rows with sound cells, and bands as they are written."""
    error, places = namespace.diagnostics.error, table.key_places
    names = [column.name.text for column in table.columns]
    known = {key_of(row, table, places): row for row in table.rows}
    closed = dict(zip(table.rows, with_closed_bands(table), strict=True))
    changed: dict[object, s.TableRow] = {}
    for written in change.rows:
        given = {x.name.text: cell for x, cell in zip(change.columns, written.cells, strict=True)}
        row = s.TableRow(written.span, [given.get(name, s.Word(written.span, "-")) for name in names])
        key = key_of(row, table, places)
        old = known.get(key)
        if not old and any(isinstance(cell, s.Band) for cell in row.cells):
            old = next((x for x, whole in closed.items() if _has_the_keys(whole, row, table)), None)
        if (first := changed.setdefault(old or key, row)) is not row:
            error(row.span, "this row is given twice", Label(first.span, "the first"))
        elif old:
            # Its bands stay as they are, since they may have an end that is left out here.
            given = {name: cell for name, cell in given.items() if not isinstance(cell, s.Band)}
            old.span, old.cells = row.span, [given.get(*pair) for pair in zip(names, old.cells, strict=True)]
        elif lacking := [f"`{name}`" for name in names if name not in given]:
            error(row.span, f"this row is new, so the header also needs {listing(lacking)}")
        else:
            table.rows.insert(_place_for(row, table), row)
    if any(is_otherwise(heading, table.columns[-2].type) for heading in change.across):
        headings = {key_of(row, table, places[-1:]) for row in table.rows}
        if headings != {key_of(row, table, places[-1:]) for row in changed.values()}:
            error(change.name.span, "with `otherwise`, the header needs all the columns of the grid")


def _has_the_keys(old: s.TableRow, new: s.TableRow, table: s.Table) -> bool:
    """A band may be named by one end or by both."""
    for at in table.key_places:
        a, b, type_ = old.cells[at], new.cells[at], table.columns[at].type
        if isinstance(a, s.Band) and isinstance(b, s.Band):
            ends = zip((b.lower, b.upper), stretch_of(a, type_), stretch_of(b, type_), strict=True)
            if any(written and one != other for written, one, other in ends):
                return False
        elif key_of(old, table, [at]) != key_of(new, table, [at]):
            return False
    return True


def _place_for(row: s.TableRow, table: s.Table) -> int:
    """A new band goes above the one that it cuts short; any other row goes last."""
    places = table.key_places
    found = [len(table.rows)]
    for at in (at for at in places if isinstance(row.cells[at], s.Band)):
        others, type_ = [x for x in places if x != at], table.columns[at].type
        new, run = stretch_of(row.cells[at], type_), key_of(row, table, others)
        for number, old in enumerate(table.rows):
            if isinstance(old.cells[at], s.Band) and key_of(old, table, others) == run:
                start, end = stretch_of(old.cells[at], type_)
                found += [number] if start <= new.start and new.end <= end else []
    return min(found)


def check_settled(change: s.ReplacedRows, table: s.Table, namespace: Namespace) -> None:
    """The rows of an annex that is in conflict must all be given again."""
    places = [at for at in range(len(table.columns)) if at not in table.key_places]
    left = (row.cells[at] for row in table.rows for at in places if change.span.holds(row.cells[at].span))
    if cell := next(left, None):
        message = f"{change.origin} changes a row of `{table.key}` that is not settled here"
        hint = "give each of its rows again, or write `replace table`"
        namespace.diagnostics.error(table.name.span, message, Label(cell.span), hint=hint)
