"""The columns of a table with a row for each design."""

import math

import numpy as np

from voorschrift.columns.flags import Array, pick
from voorschrift.columns.plain import value_at
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.cells import cell_text
from voorschrift.reports.document.blocks import Block, DesignSheet, Line, Paragraph, Series
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.values import headed, inline
from voorschrift.reports.series import numbers_of, units_of
from voorschrift.reports.wording.language import ALL_DIGITS, Language
from voorschrift_dsl.tree.types import Quantity

MOST_DESIGNS = 20_000
_MOST_CARRIED = 2  # columns of the user's own that a page has room for
_URGENCY = ("fail", "error", "out_of_scope", "pass", "computed")


def sheet_blocks(columns: list[Series], total: int, language: Language) -> list[Block]:
    sheet = DesignSheet(columns)
    if sheet.size == total:
        return [sheet]
    cut = language.say(
        "Cut: the table holds the worst {n} designs, and {more} more are not in it. "
        "The totals count them all.",
        n=language.count(sheet.size),
        more=language.count(total - sheet.size),
    )
    return [sheet, Paragraph(cut, "aside")]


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
    return Series(language.say("Design"), "id", [results.designs.id_at(row) for row in rows])


def carried_series(results: Results, rows: Array) -> list[Series]:
    """The first of the user's own columns, such as a name."""
    carried = list(results.designs.carried.items())[:_MOST_CARRIED]
    return [
        Series(header, "text", [cell_text(x.values[pick(x.codes, row)]) for row in rows])
        for header, x in carried
    ]


def outcome_series(results: Results, rows: Array, names: Names) -> list[Series]:
    """What `size` found, the verdict, and the unity if there are checks."""
    language, by_code = names.language, verdict_names(results)
    columns = [
        Series(
            names.prose(f"`{key}`"),
            "text",
            [inline(results.sized[row][key], names, ALL_DIGITS) for row in rows],
        )
        for key in (results.sized[0] if results.sized else ())
    ]
    verdicts = [by_code[code] for code in results.verdict_codes[rows]]
    columns.append(
        Series(language.say("Verdict"), "verdict", verdicts, [_URGENCY.index(x) for x in verdicts])
    )
    if np.isfinite(results.unity).any():
        unities = sort_keys(results.unity[rows])
        columns.append(Series("UC", "unity", [language.unity(unity) for unity in unities], unities))
    return columns


def value_series(results: Results, name: str, rows: Array, names: Names) -> Series:
    symbol = results.symbols[name]
    if not isinstance(symbol.type, Quantity):
        column = results.frame.value(symbol)
        values = (value_at(column, symbol.type, row, results.designs.units_at(row)) for row in rows)
        return Series(names.short(symbol), "text", [inline(value, names) for value in values])
    numbers = numbers_of(results, symbol)[rows]
    return number_series(names.short(symbol), numbers, units_of(results, symbol, rows), names)


def number_series(title: Line, numbers: Array, units: list[str], names: Names) -> Series:
    language = names.language
    texts = ["–" if math.isnan(number) else language.number(number) for number in numbers.tolist()]
    is_mixed = len(set(units)) > 1
    if is_mixed:
        texts = [f"{text} {language.unit(unit)}" for text, unit in zip(texts, units, strict=True)]
    heading = headed(title, "" if is_mixed else units[0], names)
    return Series(heading, "number", texts, sort_keys(np.clip(numbers, -1e308, 1e308)))


def sort_keys(numbers: Array) -> list[float | None]:
    """JSON has no NaN and no infinity."""
    return [number if math.isfinite(number) else None for number in numbers.tolist()]
