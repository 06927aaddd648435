"""The factors and the results of two editions, old beside new. A row is a name, both values and a label."""

from collections.abc import Iterator
from textwrap import shorten

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import unit_text
from voorschrift.engine.results import Results
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift.revision.impact import numbers_in
from voorschrift_dsl.meaning.diff import Cell, Diff
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import Quantity

_NONE = "-"
_LONGEST_LABEL = 70
_MOST_CELLS = 8  # of one table; with more, each column is given by its ends


def factor_rows(diff: Diff, language: Language) -> list[list[str]]:
    """Each fixed number that differs, or that only one edition reads: first those that both read."""
    old, new = _in_use(diff.old), _in_use(diff.new)
    origins = {diff.pairs.get(symbol, symbol): symbol for symbol in old}
    cells = {change.new: change.cells for change in diff.changes if change.kind == "changed"}
    rows: list[list[str]] = []
    for heir in dict.fromkeys([*origins, *new]):
        before, after = origins.get(heir), heir if heir in new else None
        rows += _factors(heir, (before, after), cells.get(after, []) if before else [], language)
    return sorted(rows, key=lambda row: (row[1] == _NONE, row[2] == _NONE))


def _in_use(program: Program) -> list[Symbol]:
    ends = program.root.of_kind(s.Check, s.Scope) or program.root.of_kind(s.Let)
    read = set[Symbol]().union(*(end.reads for end in ends))
    return [symbol for symbol in rules(program) if symbol in read and not symbol.supplier]


def _factors(
    symbol: Symbol, sides: tuple[Symbol | None, Symbol | None], cells: list[Cell], language: Language
) -> Iterator[list[str]]:
    label = shorten(symbol.label(language.code), _LONGEST_LABEL, placeholder=" ...")
    if 0 < len(cells) <= _MOST_CELLS:
        for cell in cells:
            values = [_number(text, language) if text else _NONE for text in (cell.old, cell.new)]
            yield [f"{symbol.name}({cell.row}).{cell.column}", *values, label]
        return
    old, new = (dict(_fixed_numbers(side, language)) if side else {} for side in sides)
    for part in old | new:
        if old.get(part) != new.get(part) or any(part == f".{cell.column}" for cell in cells):
            lacking = [
                language.say("a formula") if side and not part and _is_computed(side) else _NONE
                for side in sides
            ]
            yield [symbol.name + part, old.get(part, lacking[0]), new.get(part, lacking[1]), label]


def _is_computed(symbol: Symbol) -> bool:
    return isinstance(symbol.declaration, s.Let) or symbol.attributes.default is not None


def _fixed_numbers(symbol: Symbol, language: Language) -> Iterator[tuple[str, str]]:
    """The part of the declaration, if any, and its value as it is written."""
    match declaration := symbol.declaration:
        case s.Let(body=body) if amount(body) and not declaration.attributes.detail:
            yield "", _number(expression_text(body), language)
        case s.Input(attributes=s.Attributes(default=s.Expr() as default)) if amount(default):
            yield "", language.say("{value} by default", value=_number(expression_text(default), language))
        case s.Table() if not declaration.attributes.detail:
            keys = {parameter.name.text for parameter in declaration.parameters}
            for at, column in enumerate(declaration.columns):
                cells = [cell for row in declaration.rows if isinstance(cell := row.cells[at], s.Expr)]
                numbers = {written[0]: cell for cell in cells if (written := amount(cell))}
                if numbers and column.name.text not in keys and isinstance(column.type, Quantity):
                    ends = dict.fromkeys(expression_text(numbers[end(numbers)]) for end in (min, max))
                    text = " .. ".join(_number(end, language) for end in ends)
                    yield f".{column.name.text}", with_unit(text, column.type.unit.text)


def _number(text: str, language: Language) -> str:
    return language.decimal(text) if language.code == "nl" else text


def result_rows(diff: Diff, old: Results, new: Results, language: Language) -> list[list[str]]:
    """The governing unity, then each result and check of either edition: first those that both have."""
    governing = [
        language.say("unity of {check}", check=language.say("the governing check")),
        _NONE,
        _NONE,
        "",
    ]
    rows: dict[tuple[Symbol, str] | None, list[str]] = {None: governing}
    marked = {x for side in (old, new) for x in side.shown.values() if x.attributes.result}
    marked = marked.union(*(pair for pair in diff.pairs.items() if not marked.isdisjoint(pair)))
    for at, results in enumerate((old, new), 1):
        governing[at] = _summary(results.unity, "", language)
        for symbol, part, numbers, unit in _numbers(results, marked):
            heir = diff.pairs.get(symbol, symbol)
            is_check = isinstance(symbol.declaration, s.Check)
            name = language.say("unity of {check}", check=heir.name) if is_check else heir.name + part
            row = rows.setdefault((heir, part), [name, _NONE, _NONE, heir.label(language.code)])
            row[at] = _summary(numbers, unit, language)
    if sum(row[1:3] == governing[1:3] for row in rows.values()) > 1:
        del rows[None]
    filled = [row for row in rows.values() if row[1:3] != [_NONE, _NONE]]
    return sorted(filled, key=lambda row: (row[1] == _NONE, row[2] == _NONE))


def _numbers(results: Results, marked: set[Symbol]) -> Iterator[tuple[Symbol, str, Array, str]]:
    units = {name: np.unique(coded.codes) for name, coded in results.designs.units.items()}
    for symbol, shift in numbers_in(results, marked):
        # Numbers in several units cannot be pooled.
        if all(len(units[name]) == 1 for name, _ in shift.unit.parameters):
            unit = unit_text(shift.unit, results.designs.units_at(0))
            yield symbol, shift.name.removeprefix(symbol.name), shift.new, unit
    for name, check in results.checks.items():
        yield results.symbols[name], "", np.atleast_1d(check.unity), ""


def _summary(numbers: Array, unit: str, language: Language) -> str:
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return _NONE
    least, median, most = (language.number(x, 3) for x in np.quantile(known, [0, 0.5, 1]).tolist())
    return f"{median} {unit}".strip() + ("" if least == most else f" ({least} .. {most})")
