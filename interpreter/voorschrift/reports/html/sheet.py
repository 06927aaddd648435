"""A table with a row for each design, which the page can sort and filter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.columns.plain import value_at
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.reports.html.series import numbers_of, units_of
from voorschrift.reports.html.values import Heading, inline
from voorschrift.reports.wording.language import Language, unit_text
from voorschrift_dsl.tree.types import Quantity

MOST_DESIGNS = 20_000
_URGENCY = ("fail", "error", "out_of_scope", "pass", "computed")


@dataclass(frozen=True)
class Series:
    """One column: what each row shows, and by what it sorts."""

    heading: Heading
    kind: Literal["id", "verdict", "unity", "name", "value", "remark"]
    texts: list[str]
    keys: Sequence[float | None] | None = None  # without them, by the text
    group: str = ""  # the ruleset, where there are several

    @property
    def classes(self) -> str:
        return self.kind + (" n" if self.heading.is_numeric else "")


@dataclass(frozen=True)
class NoteSheet:
    columns: list[Series]
    total: int
    page: int = 100

    @property
    def size(self) -> int:
        return len(self.columns[0].texts)

    @property
    def left_out(self) -> int:
        return self.total - self.size

    @property
    def verdicts(self) -> list[str]:
        found = {text for column in self.columns if column.kind == "verdict" for text in column.texts}
        return [verdict for verdict in _URGENCY if verdict in found]

    def data(self, language: Language) -> dict[str, Any]:
        return {
            "columns": [{"kind": x.kind, "texts": x.texts, "keys": x.keys} for x in self.columns],
            "verdicts": {verdict: language.verdict(verdict) for verdict in self.verdicts},
            "page": self.page,
        }


def verdict_names(results: Results) -> list[str]:
    """By verdict code. Without checks a `pass` only says that the values could be computed."""
    return ["computed" if verdict == "pass" and not results.checks else verdict for verdict in VERDICTS]


def worst_first(results: Results) -> Array:
    urgency = np.array([_URGENCY.index(verdict) for verdict in VERDICTS])[results.verdict_codes]
    # In a design with an error, only a check that fails can govern.
    urgency[(results.verdict_codes == VERDICTS.index("error")) & (results.governing >= 0)] = 0
    # A check that fails without a unity fails worst.
    unity = np.where(np.isnan(results.unity), np.where(urgency == 0, np.inf, -np.inf), results.unity)
    return np.lexsort((-unity, urgency))


def id_series(results: Results, rows: Array, language: Language) -> Series:
    return Series(Heading(language.say("Design")), "id", [results.designs.id_at(row) for row in rows])


def outcome_series(results: Results, rows: Array, language: Language) -> list[Series]:
    """The verdict, and the unity if there are checks."""
    names = verdict_names(results)
    verdicts = [names[code] for code in results.verdict_codes[rows]]
    columns = [
        Series(Heading(language.say("Verdict")), "verdict", verdicts, [_URGENCY.index(x) for x in verdicts])
    ]
    if results.checks:
        unities = sort_keys(results.unity[rows])
        texts = [language.unity(unity) for unity in unities]
        columns.append(Series(Heading("UC", is_numeric=True), "unity", texts, unities))
    return columns


def value_series(results: Results, name: str, rows: Array, language: Language) -> Series:
    symbol = results.symbols[name]
    if not isinstance(symbol.type, Quantity):
        column = results.frame.value(symbol)
        values = (value_at(column, symbol.type, row, results.designs.units_at(row)) for row in rows)
        return Series(Heading(name), "value", [inline(value, language) for value in values])
    return number_series(name, numbers_of(results, symbol)[rows], units_of(results, symbol, rows), language)


def number_series(name: str, numbers: Array, units: list[str], language: Language) -> Series:
    texts = ["–" if math.isnan(number) else language.number(number) for number in numbers.tolist()]
    is_mixed = len(set(units)) > 1
    if is_mixed:
        texts = [f"{text} {unit_text(unit)}" for text, unit in zip(texts, units, strict=True)]
    heading = Heading(name, "" if is_mixed else unit_text(units[0]), is_numeric=True)
    return Series(heading, "value", texts, sort_keys(np.clip(numbers, -1e308, 1e308)))


def sort_keys(numbers: Array) -> list[float | None]:
    """JSON has no NaN and no infinity."""
    return [number if math.isfinite(number) else None for number in numbers.tolist()]
