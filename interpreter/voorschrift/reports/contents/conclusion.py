"""The first page of a note: the verdict, and all that limits it."""

from voorschrift.reports.contents.frame import standing
from voorschrift.reports.contents.note import Note
from voorschrift.reports.document.blocks import (
    Badge,
    Banner,
    Block,
    Bullets,
    Grid,
    Line,
    Paragraph,
    Styled,
    joined,
    section,
)
from voorschrift.reports.document.fitting import without_blanks
from voorschrift.reports.document.values import inline, is_compound
from voorschrift.reports.wording.language import ALL_DIGITS
from voorschrift_dsl.tree.program import Symbol


def conclusion(note: Note, *, is_alone: bool = True) -> list[Block]:
    """In a portfolio, the standing and what is not checked are told once for all designs."""
    say, wording = note.language.say, note.wording
    blocks: list[Block] = [_banner(note), *wording.titled("error", note.remarks)]
    if not note.is_readable:
        blocks.append(Paragraph(say("The inputs are in error, so nothing is calculated.")))
        return [
            *blocks,
            *wording.listed("outside", note.remarks),
            *wording.titled("warning", note.remarks),
            standing(note.names),
        ]
    _ = note.shown
    blocks += [*_checks(note), *([] if note.result.checks else results_table(note))]
    blocks += [standing(note.names)] if is_alone else []
    blocks += section(
        say("Outside scope"),
        [*(_unmet(note, scope) for scope in note.exceeded), *wording.listed("outside", note.remarks)],
        2,
    )
    left = [wording.unchecked(x.name, x.worded(note.language.code)) for x in note.result.unchecked]
    blocks += section(say("Not checked"), [Bullets(left)] if left and is_alone else [], 2)
    return [*blocks, *wording.titled("warning", note.remarks)]


def _banner(note: Note) -> Banner:
    say, result, verdict = note.language.say, note.result, note.verdict
    is_partial = bool(note.results.names)
    met = (
        say("The design meets the checks that were asked for.")
        if is_partial
        else say("The design meets all checks that were made.")
    )
    sentences = {
        "pass": met,
        "fail": say("The design does not meet the rules."),
        "out_of_scope": say("The rules are not valid for this design. This is not a pass."),
        "error": say("The calculation has an error. This is not a pass."),
        "computed": say("Values only: no check was made, so there is no verdict."),
    }
    lines: list[Line] = [Styled("bold", sentences[verdict]), *_sized(note)]
    if is_partial and verdict != "error":
        lines.append(say("Checks and scope limits that were not named are not examined."))
    lines += [[note.wording.unmet(scope), "."] for scope in note.exceeded]
    if result.governing and verdict != "out_of_scope":
        governing = note.results.symbols[result.governing]
        title = check_title(note, governing)
        lines.append(
            [say("Governing check"), ": ", title, "."]
            if verdict == "pass"
            else [note.wording.failed(title), "."]
        )
    if verdict == "pass" and result.unchecked:
        lines.append(say("Not everything was checked."))
    if verdict == "pass" and any(remark.kind == "warning" for remark in note.remarks):
        lines.append(say("There are warnings: read them below."))
    has_unity = result.unity is not None and verdict != "out_of_scope"
    word = say("No verdict") if verdict == "error" else note.language.verdict(verdict)
    return Banner(verdict, word, lines, note.language.unity(result.unity) if has_unity else "")


def _sized(note: Note) -> list[Line]:
    say, names, sized = note.language.say, note.names, note.result.sized
    if any(found.value is None for found in sized.values()):
        return [say("No value within the given bounds passes.")]
    found = [[names.prose(f"`{key}`"), " = ", inline(x, names, ALL_DIGITS)] for key, x in sized.items()]
    return [[say("Sized"), ": ", joined(found), "."]] if found else []


def check_title(note: Note, check: Symbol) -> Line:
    item = note.result.checks[check.name].item if check.name in note.result.checks else None
    if item is None:
        return note.names.title(check)
    named = note.language.say("number {n}", n=item) if isinstance(item, int) else note.names.text(item)
    return [note.names.title(check), f" ({named})"]


def badge(note: Note, verdict: str) -> Badge:
    """A check that holds outside the scope, or beside an error, proves nothing: it gets no green."""
    if verdict == "pass" and (note.exceeded or note.verdict in ("error", "out_of_scope")):
        return Badge("moot", note.language.say("Holds"))
    return Badge(verdict, note.language.verdict(verdict))


def _checks(note: Note) -> list[Block]:
    say = note.language.say
    rows: list[list[Line]] = []
    idle: list[Line] = []
    unchecked = {omission.name for omission in note.result.unchecked}
    for name, outcome in note.result.checks.items():
        check = note.results.symbols[name]
        if outcome.verdict == "not_applicable":
            idle += [] if name in unchecked else [note.names.title(check)]
            continue
        worked = note.calculation.worked.get(check) if outcome.verdict != "error" else None
        title, unity = check_title(note, check), note.language.unity(outcome.unity)
        governs = name == note.result.governing
        rows.append(
            [
                Styled("bold", title) if governs and outcome.verdict == "pass" else title,
                note.steps.claim(worked) if worked else "",
                note.steps.findings(worked) if worked else "",
                Styled("bold", unity) if governs else unity,
                badge(note, outcome.verdict),
            ]
        )
    head = [say("Check"), say("Requirement"), say("Here"), "UC", say("Outcome")]
    blocks: list[Block] = (
        [without_blanks(Grid(head, rows, numeric=[3], shares=(0.35, 0.18, 0.26, 0.07, 0.14)))] if rows else []
    )
    return blocks + (
        [Paragraph([say("Do not apply to this design"), ": ", joined(idle), "."], "aside")] if idle else []
    )


def results_table(note: Note) -> list[Block]:
    names, values = note.names, note.result.values
    rows: list[list[Line]] = [
        [*named(note, symbol), Styled("bold", inline(values[name], names))]
        for name, symbol in note.reported.items()
        if name in values and not is_compound(values[name])
    ]
    return [Grid([], rows, shares=(0.58, 0.14, 0.28))] if rows else []


def named(note: Note, symbol: Symbol) -> list[Line]:
    """The cells of its label and of its symbol."""
    has_sign = note.names.has_sign(symbol)
    return [
        note.names.title(symbol) if symbol.label() or not has_sign else "",
        note.names.short(symbol) if has_sign else "",
    ]


def _unmet(note: Note, scope: Symbol) -> Paragraph:
    say, worked = note.language.say, note.calculation.worked[scope]
    claim, found = note.steps.claim(worked), note.steps.findings(worked)
    parts: list[Line] = [Styled("bold", [note.wording.unmet(scope), ". "])]
    parts += [say("Requirement"), ": ", claim, ". "] if claim else []
    parts += [say("Here"), ": ", found, ". "] if found else []
    return Paragraph([*parts, note.names.prose(note.language.wording(scope.attributes.note))], "caution")
