"""Checking a table of designs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from voorschrift.engine.results import Results
from voorschrift.readers.cells import Reading, cell_text
from voorschrift.readers.sources import design_tables
from voorschrift.readers.to_cells.headers import Vocabulary
from voorschrift.reports.contents.frame import seed_of, sources_section, standing
from voorschrift.reports.contents.portfolio import Portfolio
from voorschrift.reports.document.blocks import DesignSheet, Series
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.formats import Request
from voorschrift.reports.wording.language import Language, with_unit
from voorschrift.workbench.jobs.design import Shown, as_bytes, note_parts
from voorschrift.workbench.jobs.rulesets import html, loaded
from voorschrift.workbench.workers import Errand
from voorschrift_dsl.tree.types import ListOf, Quantity, Record


@dataclass(frozen=True)
class PortfolioFile:
    """A file of designs, and how to read it."""

    ruleset: Path
    file: Path
    further: tuple[Path, ...] = ()  # more designs, or what a model reads together with the first file
    columns: dict[str, str] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal_mark: str | None = None

    def checked(self, errand: Errand, only: list[str] | None = None) -> Results:
        return loaded(self.ruleset, errand).check(
            [self.file, *self.further],
            columns=self.columns,
            set=self.shared,
            sheet=self.sheet,
            decimal_mark=self.decimal_mark,
            only=only,
            progress=errand.progress,
        )


@dataclass(frozen=True)
class Matching:
    headers: dict[str, tuple[str | None, str]]  # each with the input that it is read as, and its first cell
    inputs: dict[str, str]  # what a column can stand for, with its label
    lacking: list[str]  # the required inputs that have no column


@dataclass(frozen=True)
class Listing:
    columns: list[Series]
    places: list[tuple[str, int]]  # of each row: its id, and how many designs with that id come before it


def survey(stock: PortfolioFile, language: Language, errand: Errand) -> Iterator[Matching | Listing | Shown]:
    yield _matching(stock, language, errand)
    results = stock.checked(errand)
    portfolio = Portfolio(results, sources := Sources(language))
    sheet, *remarks = portfolio.sheet
    assert isinstance(sheet, DesignSheet)
    yield Shown("totals", html([portfolio.totals], language))
    yield Listing(sheet.columns, _places(results, portfolio.rows.tolist()))
    yield Shown("remarks", html([*remarks, standing(portfolio.names), *portfolio.limits()], language))
    cited = sources_section([results.program], sources, seed_of(results))
    yield Shown("pictures", html([*portfolio.checks, *portfolio.pictures, *cited], language))


def _places(results: Results, rows: list[int]) -> list[tuple[str, int]]:
    namesakes: dict[str, list[int]] = {results.designs.id_at(row): [] for row in rows}
    for row in range(len(results)):
        namesakes.get(results.designs.id_at(row), []).append(row)
    places = {row: (id_, at) for id_, own in namesakes.items() for at, row in enumerate(own)}
    return [places[row] for row in rows]


def _matching(stock: PortfolioFile, language: Language, errand: Errand) -> Matching:
    program = loaded(stock.ruleset, errand).program
    tables = design_tables([stock.file, *stock.further], Reading(stock.sheet, stock.decimal_mark, [program]))
    vocabulary, inputs = Vocabulary.of_program(program), {"id": language.say("Name of the design")}
    for key, symbol in program.design_inputs.items():
        label = symbol.label(language.code).replace("`", "")
        inputs[key] = with_unit(label, symbol.type.unit.text if isinstance(symbol.type, Quantity) else "")
        inner = symbol.type.item if isinstance(symbol.type, ListOf) else symbol.type
        inputs |= {f"{key}.{name}": label for name in (inner.fields if isinstance(inner, Record) else ())}
    headers = {}
    for key, cells in (column for table in tables for column in table.columns.items()):
        first = cells.values[int(np.ravel(cells.codes)[0]) if cells.codes is not None else 0]
        meant = vocabulary.read(key)[0]
        headers[cells.header or key] = (meant if meant in vocabulary.types else None, cell_text(first)[:40])
    given = [stock.columns.get(header, meant) for header, (meant, _) in headers.items()]
    required = [key for key, symbol in program.design_inputs.items() if symbol.slot and symbol.slot.required]
    lacking = [key for key in required if not any(f"{x}.".startswith(f"{key}.") for x in given)]
    return Matching(headers, inputs, lacking)


def _one(stock: PortfolioFile, place: tuple[str, int], errand: Errand) -> Results:
    results = stock.checked(errand, [place[0]])
    if len(results) == 1:
        return results
    alone = results.designs.take(np.array([place[1]]))
    return loaded(stock.ruleset, errand).check(alone, progress=errand.progress)


def judge_one(
    stock: PortfolioFile, place: tuple[str, int], language: Language, errand: Errand
) -> Iterator[Shown]:
    yield from note_parts(_one(stock, place, errand), language, errand)


def stock_report(
    stock: PortfolioFile, place: tuple[str, int] | None, request: Request, errand: Errand
) -> Iterator[bytes]:
    yield as_bytes(request.render([_one(stock, place, errand) if place else stock.checked(errand)]))
