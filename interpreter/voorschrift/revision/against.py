"""Holds a ruleset against someone else's table of designs and answers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import FAULTS, NO_FLAGS, Array, Flags, merged, notices_at, rows_with
from voorschrift.columns.plain import unit_text
from voorschrift.engine.messages import notice_message
from voorschrift.engine.results import Results
from voorschrift.readers.answers import Question, read_answers, split_answers
from voorschrift.readers.cells import Reading
from voorschrift.readers.sources import design_tables
from voorschrift.readers.to_cells.headers import Vocabulary
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.stack import deep
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, Quantity

_NOISE = 1e-9
_MOST_ROUNDING = 0.02  # of a number, or of the middle one of its column
_FEWEST_DIGITS, _MOST_DIGITS = 3, 12


@dataclass(frozen=True, eq=False)
class AnswerColumn:
    question: Question
    expected: Array
    found: Array  # NaN or None where the ruleset gives none
    given: Array
    differs: Array
    flags: Flags

    @cached_property
    def deviation(self) -> Array:
        """Relative to the expected number; infinite for a difference that has no size."""
        if not isinstance(self.question.type, Quantity):
            return np.where(self.differs, np.inf, 0.0)
        with np.errstate(all="ignore"):
            share = (self.found - self.expected) / np.abs(self.expected)
        return np.where(
            self.given & (self.found != self.expected) & ~(np.abs(share) < _NOISE),
            np.nan_to_num(share, nan=np.inf, posinf=np.inf, neginf=-np.inf),
            0.0,
        )


@dataclass(frozen=True, eq=False)
class Confrontation:
    file: str
    results: Results
    tolerance: float | None
    columns: list[AnswerColumn]  # each after those that it is computed from
    ignored: list[str]  # the headers that name neither an input nor a value

    @cached_property
    def differing(self) -> Array:
        """The rows that differ, the worst first: a verdict, then by the greatest deviation of a number."""
        rows = np.flatnonzero(np.logical_or.reduce([x.differs for x in self.columns]))
        sizes = np.array([np.where(x.differs, np.abs(x.deviation), 0)[rows] for x in self.columns])
        greatest = np.where(np.isfinite(sizes), sizes, 0).max(axis=0)
        return np.asarray(rows[np.lexsort((-greatest, np.isfinite(sizes).all(axis=0)))])

    @cached_property
    def first_steps(self) -> Array:
        """For each row that differs, the position of the first column that does."""
        return np.asarray(np.argmax([x.differs for x in self.columns], axis=0))

    def unit(self, column: AnswerColumn, row: int) -> str:
        type_ = column.question.type
        return (
            unit_text(type_.unit, self.results.designs.units_at(row)) if isinstance(type_, Quantity) else ""
        )

    def fault(self, column: AnswerColumn, row: int) -> str:
        """Why the ruleset gives no answer, if it is for an error."""
        faults = (notice for notice in notices_at(column.flags, row) if notice.kind in FAULTS)
        return next((notice_message(notice, self.results.program).text for notice in faults), "")


def parse_tolerance(text: str) -> float:
    """`1%`, or a small fraction. A bare 1 could mean either."""
    written = text.strip().replace(",", ".")
    try:
        share = float(written.removesuffix("%")) / (100 if written.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < (math.inf if written.endswith("%") else 0.5):
        raise VoorschriftError(f"--tolerance takes a percentage, as in 0.5%, not `{text}`")
    return share


@deep
def confront(
    rules: Ruleset,
    path: Path,
    tolerance: float | None = None,
    reading: Reading | None = None,
    settings: Mapping[str, Any] | None = None,
    **options: Any,
) -> Confrontation:
    """Without a `tolerance`, numbers must agree to the digits that their column shows."""
    program = rules.program
    (whole,) = design_tables(path, reading or Reading(programs=[program]))
    table, answers = split_answers(whole, program)
    vocabulary = Vocabulary.of_program(program)
    ignored = [key for key in table.columns if not _is_read(key, vocabulary, program.former_keys)]
    if not answers:
        values = [x.name for x in program.root.of_kind(s.Let) if x.attributes.result]
        raise VoorschriftError(
            f"{whole.name}: no column is named after a value of {rules.name}, such as "
            + listing([f"`{name}`" for name in [*values[:5], "unity", "verdict"]], "or")
        )
    symbols = {x.symbol.name: x.symbol for x in answers if x.symbol}
    designs = rules.read(table, set=settings, asked=symbols.values())
    if designs.size != table.size:
        raise VoorschriftError(
            f"{whole.name}: its rows are items of a list; answers need a row for each design"
        )
    if all(x.symbol for x in answers):
        results = rules.eval(list(symbols), designs, **options)
    else:
        results = rules.check(designs, **options)
    columns = [
        _held(x, *read_answers(x, answers[x], designs), results, tolerance) for x in _in_steps([*answers])
    ]
    if not any(column.given.any() for column in columns):
        raise VoorschriftError(f"{whole.name}: the columns of answers are empty")
    return Confrontation(whole.name, results, tolerance, columns, ignored)


def _is_read(key: str, vocabulary: Vocabulary, former_keys: Mapping[str, str]) -> bool:
    head = key.partition(".")[0]
    return any(name in vocabulary.types or name in former_keys for name in (key, head))


def _in_steps(questions: list[Question]) -> list[Question]:
    """A value reads all that its sources read, and more."""

    def depth(x: Question) -> tuple[float, bool]:
        return len(x.symbol.reads) if x.symbol else math.inf, x.asks == "verdict"

    ordered: list[Question] = []
    for question in sorted(questions, key=depth):
        # With `with`, a value may read less than its source does.
        readers = (
            at
            for at, x in enumerate(ordered)
            if x.symbol and x.symbol is not question.symbol and question.symbol in x.symbol.reads
        )
        ordered.insert(next(readers, len(ordered)), question)
    return ordered


def _held(
    question: Question, expected: Array, given: Array, results: Results, tolerance: float | None
) -> AnswerColumn:
    found, flags = _computed(question, results)
    found = np.broadcast_to(found, len(results))
    if isinstance(question.type, Quantity):
        allowed = _rounding(expected[given], expected) if tolerance is None else tolerance * np.abs(expected)
        with np.errstate(invalid="ignore"):
            agrees = (np.abs(found - expected) <= allowed + _NOISE * np.abs(expected)) | (found == expected)
    else:
        agrees = found == expected
        if question.symbol and isinstance(question.symbol.declaration, s.Scope):
            agrees |= (found == "out_of_scope") & (expected == "fail")
    return AnswerColumn(question, expected, found, given, given & ~agrees, flags)


def _computed(question: Question, results: Results) -> tuple[Array, Flags]:
    symbol = question.symbol
    if symbol is None:
        return (results.unity if question.asks == "unity" else results.verdicts.astype(object)), results.flags
    if question.asks != "value":
        judgement = (results.checks | results.scopes)[symbol.name]
        broken = "fail" if symbol.name in results.checks else "out_of_scope"
        cases = np.broadcast_arrays(judgement.faulty, ~judgement.applies, judgement.holds)
        verdicts = np.select(cases, ["error", "not_applicable", "pass"], broken).astype(object)
        return (judgement.unity if question.asks == "unity" else verdicts), judgement.flags
    column, flags = results.frame.value(symbol), NO_FLAGS
    for name in question.fields:
        flags = merged(flags, column.flags)
        column = Column(None) if column.data is None else column.fields[name]
    flags = merged(results.unsound, flags, column.flags)
    if isinstance(question.type, Quantity):
        numbers = np.nan if column.data is None else question.type.unit.from_base(column.array)
        return np.where(rows_with(flags), np.nan, numbers), flags
    if column.data is None:
        return np.asarray(None), flags
    values = column.array.astype(object) if question.type is BOOLEAN else column.coded.objects()
    return np.where(rows_with(flags), np.asarray(None), values), flags


def _rounding(shown: Array, numbers: Array) -> Array:
    """Half a unit of the last digit, in a column that has a fixed number of decimals or of digits."""
    shown = np.abs(shown[np.isfinite(shown) & (shown != 0)])
    if not len(shown):
        return np.asarray(0.0)

    def fits(step: Array | float) -> bool:
        return bool(np.allclose(np.round(shown / step) * step, shown, rtol=1e-13, atol=0))

    def last_digit(values: Array, digits: int) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - digits))

    step = next((x for x in 10.0 ** -np.arange(_MOST_DIGITS) if fits(x)), 0.0)
    digits = next((n for n in range(_FEWEST_DIGITS, _MOST_DIGITS) if fits(last_digit(shown, n))), 16)
    most = _MOST_ROUNDING * np.fmax(np.abs(numbers), np.median(shown))
    return np.asarray(np.fmin(np.fmax(step, last_digit(numbers, digits)) / 2, most))
