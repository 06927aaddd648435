"""The document of `check`, `eval` and `size`: the note of one design, or the report of many."""

import numpy as np

from voorschrift.engine.results import Results
from voorschrift.reports.contents.body import body
from voorschrift.reports.contents.conclusion import conclusion
from voorschrift.reports.contents.frame import (
    masthead,
    project_block,
    project_of,
    seed_of,
    signatures,
    sources_section,
    standing,
)
from voorschrift.reports.contents.note import Note
from voorschrift.reports.contents.portfolio import Portfolio
from voorschrift.reports.contents.trace import trace
from voorschrift.reports.contents.wishes import Wishes
from voorschrift.reports.document.blocks import (
    Block,
    Contents,
    Document,
    Folded,
    Heading,
    NewPage,
    Paragraph,
    numbered,
    section,
)
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.pictures.canvas import short

_DETAILED = 3


def results_document(results: Results, wishes: Wishes, *, briefly: bool = False) -> Document:
    """`briefly` is for a notebook: the conclusion, with the rest folded or left out."""
    return (_note if len(results) == 1 else _portfolio)(results, wishes, briefly)


def _note(results: Results, wishes: Wishes, briefly: bool) -> Document:
    language, say, sources = wishes.language, wishes.language.say, Sources(wishes.language)
    note, project = Note(results, 0, sources, wishes.explained), project_of(results, [0], wishes.project)
    head = [masthead(say("Calculation note"), note.title, note.names), *project_block(project, language)]
    first = section(say("Conclusion"), conclusion(note))
    rest = body(note, with_diagrams=not briefly)
    appendix = trace(note) if wishes.trace else []
    rest += sources_section([results.program], sources, seed_of(results))
    if briefly:
        blocks = [*head, *first[1:], *note.pictures[1], Folded(say("Inputs and calculation"), rest)]
    else:
        blocks = numbered(
            [*head, *first, Contents(say("Contents")), *rest, *signatures(project, language), *appendix]
        )
    running = [project.get("reference") or project.get("name", ""), note.title]
    running = [*(short(x, 50) for x in running if x), results.ruleset, language.verdict(note.verdict)]
    return Document(f"{note.title} · {results.ruleset}", " · ".join(running), language, blocks)


def _portfolio(results: Results, wishes: Wishes, briefly: bool) -> Document:
    language, say, sources = wishes.language, wishes.language.say, Sources(wishes.language)
    portfolio, project = Portfolio(results, sources), project_of(results, range(len(results)), wishes.project)
    name = say("{n} designs", n=language.count(len(results)))
    first: list[Block] = [portfolio.totals]
    if not results.checks:
        first.append(Paragraph(say("Values only: no check was made, so there is no verdict.")))
    if results.names:
        first.append(Paragraph(say("Checks and scope limits that were not named are not examined."), "aside"))
    blocks = [masthead(say("Portfolio report"), name, portfolio.names), *project_block(project, language)]
    blocks += section(
        say("Conclusion"), [*first, *portfolio.checks, standing(portfolio.names), *portfolio.limits()]
    )
    blocks += [] if briefly else [Contents(say("Contents"))]
    blocks += [*section(say("Diagrams"), portfolio.pictures), *section(say("Designs"), portfolio.sheet)]
    if not briefly:
        # Without checks no design is worse than another: then one shows how the values come about.
        rows = portfolio.ranking[: _DETAILED if results.checks else 1].tolist()
        notes = [Note(results, row, sources, wishes.explained) for row in rows]
        for at, note in enumerate(notes, 1):
            # Without a unity, two designs with one verdict have no order.
            kind = say("Worst {n}", n=at) if np.isfinite(results.unity).any() else say("In detail")
            blocks += part_for(note, f"{kind}: {note.title}", is_printed=at == 1)
        appendix = trace(notes[0]) if wishes.trace else []
        blocks += [
            *sources_section([results.program], sources, seed_of(results)),
            *signatures(project, language),
            *appendix,
        ]
    title = f"{name} · {results.ruleset}"
    return Document(title, title, language, blocks if briefly else numbered(blocks))


def part_for(note: Note, title: str, *, is_printed: bool = True) -> list[Block]:
    """A design in a report of several."""
    blocks: list[Block] = [
        Heading(1, title),
        *conclusion(note, is_alone=len(note.results) == 1),
        *note.pictures[1],
    ]
    if rest := body(note, 2, with_diagrams=False):
        blocks.append(Folded(note.language.say("Inputs and calculation"), rest, is_printed))
    return [NewPage(), *blocks] if is_printed else blocks
