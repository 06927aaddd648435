"""What follows the conclusion of a note: inputs, design values, checks, scope and diagrams."""

from collections import Counter
from collections.abc import Iterable

from voorschrift.reports.contents.conclusion import badge, check_title, named
from voorschrift.reports.contents.note import Note
from voorschrift.reports.document.blocks import (
    Badge,
    Block,
    Derivation,
    Equality,
    Grid,
    Heading,
    Line,
    Paragraph,
    Styled,
    section,
)
from voorschrift.reports.document.fitting import without_blanks
from voorschrift.reports.document.values import inline, is_compound, tables
from voorschrift.reports.wording.language import ALL_DIGITS, DIGITS
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol

_MOST_ROWS = 200


def body(note: Note, level: int = 1, *, with_diagrams: bool = True) -> list[Block]:
    if not note.is_readable:
        return []
    say, calculation, shown = note.language.say, note.calculation, note.shown
    checks, scopes = note.made("checks"), note.made("scopes")
    behind = {check: calculation.behind(check)[:-1] for check in checks}
    users = Counter(symbol for own in behind.values() for symbol in own)
    # What only one check needs stands with that check, unless the ruleset has it in another chapter.
    own = {check: [x for x in behind[check] if users[x] == 1] for check in checks}
    for check in checks:
        own[check] = _with_the_check(note, check, own[check])
    placed = {*checks, *scopes, *(symbol for each in own.values() for symbol in each)}
    before = {*users, *(x for table in note.for_the_reader for x in calculation.behind(table))} - placed
    for_scopes = {x for scope in scopes for x in calculation.behind(scope)} - placed - before
    # A result that no verdict needs still belongs to its chapter.
    chapters = {x.declaration.chapter for x in checks}
    of_scopes = {x.declaration.chapter for x in scopes} - chapters
    for result in note.reported.values():
        if (chapter := result.declaration.chapter) and result not in placed | before | for_scopes:
            (for_scopes if chapter in of_scopes else before).update(
                set(calculation.behind(result)) - placed - before
            )
    # What a design value needs cannot wait for its check.
    before |= {x for symbol in before for x in calculation.behind(symbol)} - {*checks, *scopes}
    own = {check: [x for x in each if x not in before] for check, each in own.items()}
    for_scopes -= before
    design_values = [x for x in shown if x in before]
    rest = [x for x in shown if x not in placed and x not in before and x not in for_scopes]
    sketches, diagrams = note.pictures

    def of_check(check: Symbol) -> list[Block]:
        title = check_title(note, check)
        title = note.wording.failed(title) if note.result.checks[check.name].verdict == "fail" else title
        steps = note.steps.of_all(own[check])
        if steps and isinstance(last := steps[-1], Derivation):
            last.stays_with_next = True
        return [Heading(level + 1, title), *steps, _verified(note, check)]

    blocks = section(
        say("Inputs"),
        [*_inputs(note, sketches), *note.wording.titled("assumption", note.remarks, level + 1)],
        level,
    )
    if not checks:
        design_values, rest = [*design_values, *rest], []
    title = say("Design values") if checks else say("Calculation")
    blocks += section(title, _by_chapter(note, design_values, level + 1), level)
    blocks += section(say("Checks"), [block for check in checks for block in of_check(check)], level)
    limits = [*note.steps.of_all([x for x in shown if x in for_scopes]), *_scopes(note)]
    blocks += section(say("Scope limits"), limits, level)
    blocks += section(say("Further results"), note.steps.of_all(rest), level)
    return blocks + section(say("Diagrams"), diagrams if with_diagrams else [], level)


def _with_the_check(note: Note, check: Symbol, candidates: list[Symbol]) -> list[Symbol]:
    root, chapter = note.results.program.root, check.declaration.chapter
    apart = [
        x
        for x in candidates
        if x.module is root and x.declaration.chapter is not chapter and x.declaration.chapter
    ]
    earlier = {y for x in apart for y in note.calculation.behind(x)}
    return [x for x in candidates if x not in earlier]


def _by_chapter(note: Note, symbols: list[Symbol], level: int) -> list[Block]:
    """A value stands in its own chapter, or in an earlier one that needs it."""
    root, worked = note.results.program.root, note.calculation.worked
    chapters = {(x.key if x else None): x for x in (None, *root.chapters)}
    order = {key: at for at, key in enumerate(chapters)}
    places: dict[Symbol, int] = {}
    for symbol in reversed(worked):
        if symbol.module is root:
            at = order.get(symbol.declaration.chapter.key if symbol.declaration.chapter else None, 0)
            places[symbol] = min(at, places.get(symbol, at))
        at = places.setdefault(symbol, 0)
        for other in worked[symbol].before:
            if symbol in symbols or other.module is not root:
                places[other] = min(at, places.get(other, at))
    blocks: list[Block] = []
    for at, chapter in enumerate(chapters.values()):
        own = note.steps.of_all([x for x in symbols if places[x] == at])
        blocks += section(_chapter_title(note, chapter), own, level) if chapter else own
    return blocks


def _chapter_title(note: Note, chapter: s.Chapter) -> Line:
    """The norm's number follows the title, so that it is not taken for one of the note."""
    title = note.names.prose(note.language.wording(chapter.title))
    return [title, Styled("soft", f" (§\u00a0{chapter.name.text})")] if chapter.name.text else title


def _verified(note: Note, check: Symbol) -> Block:
    worked, outcome = note.calculation.worked[check], note.result.checks[check.name]
    step = note.steps.begun(worked, Styled("bold", note.language.say("Check")))
    step.equations += note.steps.verification(worked, outcome) or [Equality([])]
    step.remarks[:0] = note.steps.facts(worked)
    if outcome.verdict == "fail" and check.attributes.note:
        step.remarks.append(note.names.prose(note.language.wording(check.attributes.note)))
    step.equations[-1].badge = badge(note, outcome.verdict)
    return step


def _inputs(note: Note, sketches: Iterable[Block]) -> list[Block]:
    say, names = note.language.say, note.names
    rows: list[list[Line]] = []
    points: list[Block] = []
    below: list[Block] = []
    for symbol in note.inputs.values():
        step = note.explainer.explain(symbol)
        tag = say("missing or wrong") if step.faults else say("default") if step.origin == "default" else ""
        mark = Styled("tag", say("computed") if step.formula and not step.faults else tag) if tag else ""
        digits = DIGITS if step.formula else ALL_DIGITS
        title, sign = named(note, symbol)
        if not is_compound(step.value):
            rows.append([title, sign, [inline(step.value, names, digits), " ", mark]])
            continue
        grids = tables(step.value, names, _MOST_ROWS, digits, whole=True)
        if (
            grids
            and isinstance(grid := grids[0], Grid)
            and not grid.head
            and len(grid.rows) <= 2
            and all(isinstance(x, Grid) and not x.head for x in grids)
        ):
            points += [Paragraph(title or sign, "caption"), *grids[1:]] if grids[1:] else []
            rows += (
                [[[title or sign, ": ", row[0]], *row[1:]] for row in grid.rows]
                if len(grid.rows) > 1
                else [[title, sign, grid.rows[0][2]]]
            )
        else:
            below += [Paragraph([Styled("bold", title), " ", sign, " ", mark], "caption"), *grids]
    return [*([Grid([], rows, shares=(0.54, 0.1, 0.36))] if rows else []), *points, *sketches, *below]


def _scopes(note: Note) -> list[Block]:
    say = note.language.say
    rows: list[list[Line]] = []
    for scope in note.made("scopes"):
        worked, is_met = note.calculation.worked[scope], scope not in note.exceeded
        outcome = Badge("moot", say("Met")) if is_met else Badge("out_of_scope", say("Not met"))
        cited = note.sources.cited(scope)
        title = [note.names.title(scope), Styled("soft", f" {cited}") if cited else ""]
        rows.append([title, note.steps.claim(worked), note.steps.findings(worked), outcome])
    head = [say("Condition"), say("Requirement"), say("Here"), say("Outcome")]
    return [without_blanks(Grid(head, rows, shares=(0.38, 0.24, 0.25, 0.13)))] if rows else []
