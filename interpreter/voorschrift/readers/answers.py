"""A table of designs in which further columns hold the answers that are expected."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import EVERY_ROW, FAULTS, Array, notices_at, rows_with
from voorschrift.readers.cells import Cells, DesignTable, is_empty, starts_as_number
from voorschrift.readers.problems import Problems, Site, saying
from voorschrift.readers.to_cells.headers import Vocabulary, folded, matched
from voorschrift.readers.to_values.entries import ValueReader
from voorschrift.readers.to_values.given import Entry
from voorschrift.readers.to_values.quantities import UnitOfDesign
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, NUMBER, TEXT, Choice, Quantity, Record, Slot, Type
from voorschrift_dsl.tree.units import parse_unit

_VERDICTS = ("pass", "fail", "out_of_scope", "error", "not_applicable")
_OTHER_WORDS = {
    "pass": ("yes", "true", "ok", "ja", "waar", "voldoet"),
    "fail": ("no", "false", "nee", "onwaar", "voldoet niet"),
    "out_of_scope": ("buiten toepassingsgebied",),
    "error": ("fout",),
    "not_applicable": ("n/a", "n.v.t."),
}
_VERDICT_BY_WORD = {folded(word): x for x in _VERDICTS for word in (x, *_OTHER_WORDS[x])}


@dataclass(frozen=True)
class Question:
    """What one column answers. A unity or a verdict without a symbol is that of the whole design."""

    name: str
    asks: Literal["value", "unity", "verdict"]
    symbol: Symbol | None
    type: Type
    fields: tuple[str, ...] = ()


def split_answers(table: DesignTable, program: Program) -> tuple[DesignTable, dict[Question, Cells]]:
    """The designs alone, and the columns of answers. A header that fits an input is that input."""
    inputs = Vocabulary.of_program(program)
    questions = {x.name: x for x in _questions(program) if x.name not in inputs.types}
    spellings: dict[str, set[str]] = {}
    for name in questions:
        spellings.setdefault(folded(name), set()).add(name)
    named = set(spellings)
    for name, x in questions.items():
        if x.symbol and name == x.symbol.name:
            others = [x.symbol.label("en"), x.symbol.label("nl"), *x.symbol.declaration.names[1:]]
            for spelling in {*map(folded, others)} - named - {""}:
                spellings.setdefault(spelling, set()).add(name)
    vocabulary = Vocabulary(
        {**{name: x.type for name, x in questions.items()}, **inputs.types},
        {**spellings, **inputs.spellings},
        {**{name: name for name in questions}, **inputs.exact},
    )
    # What stands above the header is held against the inputs alone, when those are read.
    own = matched(replace(table, above={}), vocabulary) if table.headed else table
    answers = {_as_asked(questions[key], x): x for key, x in own.columns.items() if key in questions}
    rest = {key: cells for key, cells in own.columns.items() if key not in questions}
    return replace(own, columns=rest, above=table.above), answers


def _questions(program: Program) -> Iterator[Question]:
    yield Question("verdict", "verdict", None, TEXT)
    yield Question("unity", "unity", None, NUMBER)
    for symbol in program.root.of_kind(s.Check, s.Scope):
        yield Question(symbol.name, "verdict", symbol, TEXT)
        yield Question(f"{symbol.name}.unity", "unity", symbol, NUMBER)
    for module in (module for module in program.modules if not module.is_prelude):
        for symbol in (x for x in module.of_kind(s.Let) if not x.varies):
            yield from _values(Question(symbol.name, "value", symbol, symbol.type))


def _values(whole: Question) -> Iterator[Question]:
    if isinstance(whole.type, Record):
        for name, slot in whole.type.fields.items():
            part = replace(whole, name=f"{whole.name}.{name}", type=slot.type, fields=(*whole.fields, name))
            yield from _values(part)
    elif isinstance(whole.type, Quantity | Choice) or whole.type in (BOOLEAN, TEXT):
        yield whole


def _as_asked(question: Question, cells: Cells) -> Question:
    """Under the name of a check stands its verdict, or its unity."""
    if question.asks != "verdict" or not question.symbol:
        return question
    values = [x for x in cells.listed()[0] if not is_empty(x)]
    has_numbers = any(starts_as_number(x) and not isinstance(x, bool) for x in values)
    return replace(question, asks="unity", type=NUMBER) if has_numbers else question


def read_answers(question: Question, cells: Cells, designs: Designs) -> tuple[Array, Array]:
    """Numbers in the unit of the value, or else objects; and the rows that give one."""
    site = Site(Problems(designs.size), designs.size, saying(question.name))
    parameters = {name: UnitOfDesign(name) for name in designs.units}
    for name, units in designs.units.items():
        for code, text in enumerate(units.values):
            if text:
                parameters[name].settle(np.asarray(units.codes == code), parse_unit(str(text)))
    read = ValueReader(parameters, {}, None).read(Entry([cells]), Slot(question.type), site, EVERY_ROW)
    given = np.broadcast_to(read.given, designs.size)
    if isinstance(question.type, Quantity):
        values = question.type.unit.from_base(read.column.array)
    else:
        values = read.column.array if question.type is BOOLEAN else read.column.coded.objects()
    values = np.broadcast_to(values, designs.size)
    if question.asks == "verdict":
        words = np.array([_VERDICT_BY_WORD.get(folded(str(x)), "") for x in values], dtype=object)
        site.report(given & (words == ""), cells.place, saying(f"expected one of {', '.join(_VERDICTS)}"))
        values = words
    if (faulty := rows_with(site.problems.flags)).any():
        notices = notices_at(site.problems.flags, int(np.argmax(faulty)))
        raise VoorschriftError(next(notice.text for notice in notices if notice.kind in FAULTS))
    return values, given
