"""The same designs under several rulesets."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from voorschrift.engine.results import Results
from voorschrift.reports.contents.frame import (
    project_block,
    project_of,
    seed_of,
    signatures,
    sources_section,
    standing,
    standing_text,
)
from voorschrift.reports.contents.note import Note
from voorschrift.reports.contents.portfolio import Portfolio
from voorschrift.reports.contents.results import part_for
from voorschrift.reports.contents.sheet import (
    MOST_DESIGNS,
    id_series,
    outcome_series,
    sheet_blocks,
    value_series,
)
from voorschrift.reports.contents.trace import trace
from voorschrift.reports.contents.wishes import Wishes
from voorschrift.reports.document.blocks import (
    Badge,
    Block,
    Bullets,
    Contents,
    Document,
    Grid,
    Heading,
    Line,
    Paragraph,
    Styled,
    Title,
    numbered,
    plain,
    section,
)
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.document.values import inline, is_compound
from voorschrift.reports.pictures.canvas import short
from voorschrift.reports.pictures.editions import edition_bars
from voorschrift.reports.pictures.sweep import sweep_lines
from voorschrift.reports.wording.language import Language

_MOST_RESULTS = 4


def editions_document(runs: Sequence[Results], wishes: Wishes) -> Document:
    language, say, sources, size = (
        wishes.language,
        wishes.language.say,
        Sources(wishes.language),
        len(runs[0]),
    )
    project, kind = project_of(runs[0], range(size), wishes.project), say("Comparison of rulesets")
    notes = [Note(run, 0, sources, wishes.explained) for run in runs if size == 1]
    portfolios = [Portfolio(run, sources) for run in runs if size > 1]
    name = notes[0].title if notes else say("{n} designs", n=language.count(size))
    first: list[Block] = [_verdicts(notes) if notes else _tallies(portfolios)]
    if runs[0].names:
        first.append(Paragraph(say("Checks and scope limits that were not named are not examined."), "aside"))
    first += [*(sweep_lines(runs, language) or edition_bars(runs, language)), *_reservations(notes)]
    blocks = [Title(kind, name), *project_block(project, language), *section(say("Conclusion"), first)]
    blocks += [Contents(say("Contents")), *section(say("Designs"), _sheet(portfolios) if portfolios else [])]
    for note in notes:
        blocks += part_for(note, note.results.ruleset)
    for portfolio in portfolios:
        blocks += [Heading(1, portfolio.results.ruleset), standing(portfolio.names), *portfolio.limits()]
    appendices = [
        x
        for note, letter in zip(notes, ascii_uppercase, strict=False)
        if wishes.trace
        for x in trace(note, letter)
    ]
    seed = next((x for x in map(seed_of, runs) if x is not None), None)
    blocks += [*sources_section([run.program for run in runs], sources, seed), *signatures(project, language)]
    return Document(f"{name} · {kind}", f"{short(name)} · {kind}", language, numbered([*blocks, *appendices]))


def _edition(results: Results, language: Language) -> Line:
    label = language.wording(results.program.root.header.attributes.label)
    about = "; ".join(filter(None, [label, standing_text(results.program, language)]))
    return [Styled("bold", results.ruleset), Styled("below", Styled("soft", about))]


def _verdicts(notes: list[Note]) -> Grid:
    language = notes[0].language
    rows: list[list[Line]] = []
    for note in notes:
        values = [(x, note.result.values[n]) for n, x in note.reported.items() if n in note.result.values]
        found: list[Line] = [
            [note.names.short(x), " = ", inline(value, note.names)]
            for x, value in values
            if not is_compound(value)
        ]
        found = found if note.results.names else found[-_MOST_RESULTS:]
        unity = Styled("bold", language.unity(note.result.unity))
        verdict = Badge(note.verdict, language.verdict(note.verdict))
        rows.append(
            [
                _edition(note.results, language),
                verdict,
                unity,
                [found[:1], *(Styled("below", x) for x in found[1:])],
            ]
        )
    head = [language.say("Ruleset"), language.say("Verdict"), "UC", language.say("Results")]
    return Grid(head, rows, numeric=[2], shares=(0.44, 0.15, 0.08, 0.33))


def _reservations(notes: list[Note]) -> list[Block]:
    """Each once, with the rulesets that it holds for."""
    found: dict[str, tuple[Line, list[str]]] = {}
    for note in notes:
        lines = [note.wording.unmet(scope) for scope in note.exceeded]
        lines += [note.wording.text(x.message) for x in note.remarks if x.message.level != "assumption"]
        for line in lines:
            found.setdefault(plain(line), (line, []))[1].append(note.results.ruleset)
    items: list[Line] = [[line, Styled("soft", f" ({', '.join(own)})")] for line, own in found.values()]
    return section(notes[0].language.say("Warnings"), [Bullets(items)], 2) if items else []


def _tallies(portfolios: list[Portfolio]) -> Grid:
    language = portfolios[0].language
    verdicts = list(dict.fromkeys(verdict for each in portfolios for verdict in each.counts))
    rows: list[list[Line]] = [
        [_edition(x.results, language), *(language.count(x.counts.get(verdict, 0)) for verdict in verdicts)]
        for x in portfolios
    ]
    return Grid(
        [language.say("Ruleset"), *map(language.verdict, verdicts)], rows, numeric=range(1, len(verdicts) + 1)
    )


def _sheet(portfolios: list[Portfolio]) -> list[Block]:
    first, language = portfolios[0].results, portfolios[0].language
    rows = np.arange(len(first))
    if len(first) > MOST_DESIGNS:
        places = [np.argsort(portfolio.ranking) for portfolio in portfolios]
        rows = np.argsort(np.min(places, axis=0), kind="stable")[:MOST_DESIGNS]
    columns = [id_series(first, rows, language)]
    are_editions = len({each.results.ruleset.partition("@")[0] for each in portfolios}) == 1
    for portfolio in portfolios:
        run, names = portfolio.results, portfolio.names
        own = outcome_series(run, rows, names) if run.checks or run.exit_status else []
        own += [value_series(run, name, rows, names) for name in portfolio.tabled if run.names]
        group = run.ruleset.partition("@")[2] if are_editions else run.ruleset
        columns += [replace(column, group=group) for column in own]
    return sheet_blocks(columns, len(first), language)
