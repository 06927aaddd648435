"""Which columns the table has, and what stands in them."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from voorschrift.columns.data import Coded, Column, concatenate
from voorschrift.columns.flags import Array, rows_with
from voorschrift.columns.plain import plain_at, unit_of, unit_text
from voorschrift.engine.conditions import Judgement
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.reports.contents.frame import standing_text
from voorschrift.reports.table.messages import message_columns, unchecked_column
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.checker.builtins import demand_and_capacity
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol
from voorschrift_dsl.tree.types import BOOLEAN, ListOf, Quantity, Record, Type, join

# Numbers, with NaN for an empty cell; or texts and booleans, with "" for an empty cell.
Content: TypeAlias = Array | Coded

_ENGLISH = Language("en")
_OWN_HEADERS = ("id", "ruleset", "verdict", "unity", "governing", "message", "assumptions")
_LAST_HEADERS = ("assumptions", "unchecked", "standing")


@dataclass(frozen=True)
class ResultTable:
    """Each design has `rows_each` rows below each other: one for each ruleset."""

    designs: int
    ids: Sequence[str] | None
    rows_each: int
    columns: dict[str, Content]

    @property
    def size(self) -> int:
        return self.designs * self.rows_each

    @property
    def headers(self) -> list[str]:
        return ["id", *self.columns]

    def cells(self, start: int, stop: int) -> list[list[object]]:
        """Some rows as plain values, column by column. An empty cell is None."""
        designs = [row // self.rows_each for row in range(start, min(stop, self.size))]
        columns: list[list[object]] = [[str(at + 1 if self.ids is None else self.ids[at]) for at in designs]]
        for content in self.columns.values():
            if isinstance(content, Coded):
                values = [None if value == "" else value for value in content.values]
                columns.append([values[code] for code in self.rows_of(content.codes, start, stop).tolist()])
            else:
                columns.append([x if x == x else None for x in self.rows_of(content, start, stop).tolist()])
        return columns

    def rows_of(self, array: Array, start: int, stop: int) -> Array:
        return np.broadcast_to(array, self.size)[start:stop]


def result_table(editions: Sequence[Results], language: Language = _ENGLISH) -> ResultTable:
    first = editions[0]
    if len(editions) == 1:
        return ResultTable(len(first), first.designs.ids, 1, _columns(first, _reported(first), language))
    parts = [
        {"ruleset": Coded.constant(results.ruleset), **_columns(results, _reported(results), language)}
        for results in editions
    ]
    headers = list(dict.fromkeys(header for part in parts for header in part))
    headers.sort(key=lambda header: _LAST_HEADERS.index(header) if header in _LAST_HEADERS else -1)
    columns = {header: _interleaved([part.get(header) for part in parts], len(first)) for header in headers}
    return ResultTable(len(first), first.designs.ids, len(editions), columns)


def item_table(results: Results, language: Language) -> ResultTable:
    """A row for each item of the one list that was asked for. A design without items keeps one row."""
    ((name, symbol),) = results.shown.items()
    assert isinstance(symbol.type, ListOf)
    lists, size = results.frame.value(symbol).lists, len(results)
    counts = np.where(rows_with(results.value_flags(symbol)), 0, np.broadcast_to(lists.lengths, size))
    owners, items = replace(lists, lengths=counts).flat(size)
    designs = np.repeat(np.arange(size), np.maximum(counts, 1))
    empty = counts[designs] == 0
    items = items.take(np.maximum(np.cumsum(~empty) - 1, 0)) if owners.size else Column(None)
    own = _value_columns(name, items, symbol.type.item, empty, results)
    columns = {header.removeprefix(f"{name}."): content for header, content in own}
    for header, content in _columns(results, {}, language).items():
        repeated = Column(content).take(designs).data
        assert isinstance(repeated, Coded | np.ndarray)
        columns[f"design.{header}" if header in columns else header] = repeated
    return ResultTable(designs.size, [results.designs.id_at(row) for row in designs.tolist()], 1, columns)


def _interleaved(contents: list[Content | None], size: int) -> Content:
    if not any(isinstance(content, Coded) for content in contents):
        numbers = [np.broadcast_to(np.nan if x is None else np.asarray(x), size) for x in contents]
        return np.stack(numbers, axis=1).ravel()
    below = concatenate([Column(_as_coded(x)) for x in contents], [size] * len(contents)).coded
    return Coded(below.codes.reshape(len(contents), size).T.ravel(), below.values)


def _as_coded(content: Content | None) -> Coded:
    """One name may be a number in one ruleset and a text in another."""
    if content is None or isinstance(content, Coded):
        return content or Coded.constant("")
    distinct, codes = np.unique(content, return_inverse=True)
    return Coded(codes, tuple(repr(x) if x == x else "" for x in distinct.tolist()))


def _columns(results: Results, symbols: dict[str, Symbol], language: Language) -> dict[str, Content]:
    message, assumptions = message_columns(results, _reported(results), language)
    columns: dict[str, Content] = {"verdict": Coded(results.verdict_codes, VERDICTS)}
    if results.checks or not results.names:
        columns["unity"] = _finite(results.unity)
        columns["governing"] = Coded(
            results.governing + 1, ("", *(_title(results, x, language) for x in results.checks))
        )
    columns["message"] = message
    others = [(name, _swept(texts)) for name, texts in results.sweep.items() if name not in symbols]
    others += [_sized(name, results) for name in (results.sized[0] if results.sized else ())]
    others += [
        (f"{name}.unity", _finite(check.unity)) for name, check in results.checks.items() if check.weigh
    ]
    others += [column for name in results.checks if results.sweep for column in _sides(name, results)]
    for name, symbol in symbols.items():
        faulty = rows_with(results.value_flags(symbol))
        others += _value_columns(name, results.frame.value(symbol), symbol.type, faulty, results)
    for name, units in results.designs.units.items():
        if len(_used(units)) > 1 and name not in results.sweep:
            others.append((name, units))
    others += [(f"{name}.item", _items(x, len(results))) for name, x in results.checks.items() if x.item]
    last = {"assumptions": assumptions} if any(assumptions.values) else {}
    last |= {"unchecked": unchecked_column(results, language)} if results.omissions else {}
    if results.standing:
        standing = standing_text(results.program, language) if language.code == "nl" else results.standing
        last["standing"] = Coded.constant(standing)
    own = {*_OWN_HEADERS, *last}
    columns |= {f"value.{header}" if header in own else header: x for header, x in others}
    carried = results.designs.carried
    return columns | {f"carried.{x}" if x in columns or x in own else x: carried[x] for x in carried} | last


def _title(results: Results, check: str, language: Language) -> str:
    return (results.symbols[check].label(language.code) or check) if language.code == "nl" else check


def _sides(name: str, results: Results) -> Iterator[tuple[str, Content]]:
    check, written = results.checks[name], demand_and_capacity(results.symbols[name].declared(s.Condition))
    if written and check.sides:
        type_ = join(written[0].type, written[1].type) or written[0].type
        for title, side in zip(("demand", "capacity"), check.sides, strict=True):
            yield from _value_columns(f"{name}.{title}", Column(side.data), type_, ~check.decided, results)


def _items(check: Judgement, size: int) -> Coded:
    decided = np.broadcast_to(check.decided, size).tolist()
    return Coded.of([str(check.item(row).name) if check.item and x else "" for row, x in enumerate(decided)])


def _reported(results: Results) -> dict[str, Symbol]:
    return results.required or {name: x for name, x in results.shown.items() if x.attributes.result}


def _finite(unity: Array) -> Array:
    infinite = np.isinf(unity)
    return np.where(infinite, np.nan, unity) if infinite.any() else unity


def _swept(texts: list[str]) -> Content:
    coded = Coded.of(texts)
    try:
        return np.asarray(np.array([float(str(text)) for text in coded.values])[coded.codes])
    except ValueError:
        return coded


def _sized(name: str, results: Results) -> tuple[str, Content]:
    found = [each[name] for each in results.sized]
    if isinstance(found[0].type, Quantity) and len({each.unit for each in found}) == 1:
        header = f"sized.{name} [{found[0].unit}]" if found[0].unit else f"sized.{name}"
        return header, np.array([each.value for each in found], dtype=float)
    return f"sized.{name}", Coded.of(
        ["" if x.value is None else f"{x.value} {x.unit}".strip() for x in found]
    )


def _used(coded: Coded) -> list[str]:
    counts = np.bincount(np.atleast_1d(coded.codes))
    return [str(coded.values[code]) for code in np.flatnonzero(counts)]


def _value_columns(
    name: str, column: Column, type_: Type, faulty: Array, results: Results
) -> Iterator[tuple[str, Content]]:
    """A record has a column for each field. A list stands in one cell, as JSON."""
    empty = faulty | rows_with(column.flags)
    # Where the designs differ in a unit parameter, a column of that name gives each its unit.
    units = {key: used[0] for key, coded in results.designs.units.items() if len(used := _used(coded)) == 1}
    if column.data is None:
        yield name, Coded.constant("")
    elif isinstance(type_, Record):
        for field, slot in type_.fields.items():
            yield from _value_columns(f"{name}.{field}", column.fields[field], slot.type, empty, results)
    elif isinstance(type_, Quantity):
        numbers = np.asarray(type_.unit.from_base(column.array), dtype=float)
        yield (
            _header(name, unit_text(type_.unit, units)),
            np.where(empty, np.nan, numbers) if empty.any() else numbers,
        )
    elif isinstance(type_, ListOf):
        unit, size = unit_of(type_, units), faulty.size if faulty.ndim else len(results)
        texts = [
            "" if is_empty else json.dumps(plain_at(column, type_, row), default=str, ensure_ascii=False)
            for row, is_empty in enumerate(np.broadcast_to(empty, size).tolist())
        ]
        yield _header(name, unit if isinstance(unit, str) else ""), Coded.of(texts)
    elif type_ is BOOLEAN:
        yield name, Coded(np.where(empty, 2, column.array), (False, True, ""))
    else:
        labels = (*map(str, column.coded.values), "")
        yield name, Coded(np.where(empty, len(labels) - 1, column.coded.codes), labels)


def _header(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name
