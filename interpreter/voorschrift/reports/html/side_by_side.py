"""The same designs under several rulesets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from voorschrift.engine.results import Results
from voorschrift.reports.html.note import Note
from voorschrift.reports.html.pictures.sweep import sweep_lines
from voorschrift.reports.html.portfolio import Portfolio
from voorschrift.reports.html.sheet import MOST_DESIGNS, NoteSheet, id_series, outcome_series, value_series
from voorschrift.reports.pictures.canvas import Picture
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.program import Symbol


class SideBySide:
    def __init__(self, runs: Sequence[Results], language: Language, explained: Sequence[Symbol]) -> None:
        self.runs, self.language = runs, language
        self.size = len(runs[0])
        self.portfolios = [Portfolio(run, language) for run in runs]
        self.notes = [
            Note(run, 0, language, [x for x in explained if x.module in run.program.modules])
            for run in runs
            if self.size == 1
        ]

    @property
    def sheet(self) -> NoteSheet:
        rows = np.arange(self.size)
        if self.size > MOST_DESIGNS:
            places = [np.argsort(portfolio.ranking) for portfolio in self.portfolios]
            rows = np.argsort(np.min(places, axis=0), kind="stable")[:MOST_DESIGNS]
        columns = [id_series(self.runs[0], rows, self.language)]
        names = [run.ruleset.partition("@") for run in self.runs]
        are_editions = len({name for name, _, _ in names}) == 1
        for portfolio, (_, _, version) in zip(self.portfolios, names, strict=True):
            run = portfolio.results
            own = outcome_series(run, rows, self.language) if run.checks or run.exit_status else []
            own += [value_series(run, name, rows, self.language) for name in portfolio.tabled if run.names]
            columns += [replace(column, group=version if are_editions else run.ruleset) for column in own]
        return NoteSheet(columns, self.size)

    @property
    def pictures(self) -> list[Picture]:
        return sweep_lines(self.runs, self.language)
