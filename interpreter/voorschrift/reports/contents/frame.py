"""What stands before and after the body of a report: project, standing, sources and signatures."""

import re
from collections.abc import Iterable, Sequence

from voorschrift.engine.results import Results
from voorschrift.readers.project import Project
from voorschrift.reports.document.blocks import Block, Grid, Line, Paragraph, Styled, Title, section
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.wording.language import Language
from voorschrift.version import __version__
from voorschrift_dsl.meaning.forms import digest
from voorschrift_dsl.tree.program import Program


def project_of(results: Results, rows: Iterable[int], given: Project) -> Project:
    """What these designs all say, and then what is given for the report."""
    projects = [results.designs.projects[row] for row in rows] if results.designs.projects else [{}]
    return {**{k: x for k, x in projects[0].items() if all(own.get(k) == x for own in projects)}, **given}


def masthead(kind: str, text: str, names: Names) -> Title:
    label = names.language.wording(names.program.root.header.attributes.label)
    is_named = label and label != text
    return Title(
        kind, text, [[names.prose(label), " · "] if is_named else "", Styled("soft", names.program.name)]
    )


def project_block(project: Project, language: Language) -> list[Block]:
    say = language.say
    titles = {"name": say("Project"), "client": say("Client"), "reference": say("Reference")}
    titles |= {"revision": say("Revision"), "date": say("Date")}
    titles |= {"author": say("Prepared by"), "checker": say("Checked by")}
    cells: list[Line] = []
    for key, title in titles.items():
        if text := project.get(key):
            is_day = key == "date" and re.fullmatch(r"\d{4}-\d\d-\d\d", text)
            cells += [title, language.day(text) if is_day else text]
    cells += [""] * (-len(cells) % 4)
    rows = [cells[at : at + 4] for at in range(0, len(cells), 4)]
    return [Grid([], rows, "pairs", shares=(0.17, 0.36, 0.19, 0.28), fold=2)] if rows else []


def standing_text(program: Program, language: Language) -> str:
    say, valid = language.say, program.root.header.attributes.valid
    standings = {
        "law": say("in force"),
        "former": say("a former rule, no longer in force"),
        "proposal": say("a proposal, not in force"),
        "study": say("a study, not for approval"),
        "part": say("a part of other rulesets"),
    }
    parts = [standings.get(program.root.standing or "", say("not stated"))]
    # A proposal or a study has a date only to order the editions by.
    if valid and valid.start and program.root.standing not in ("proposal", "study"):
        parts.append(say("valid from {date}", date=language.day(valid.start.isoformat())))
    if valid and valid.end:
        parts.append(say("up to and including {date}", date=language.day(valid.end.isoformat())))
    return ", ".join(parts)


def standing(names: Names) -> Paragraph:
    language = names.language
    note = language.wording(names.program.root.header.attributes.note)
    head = f"{language.say('Standing of the rule')}: {standing_text(names.program, language)}. "
    return Paragraph([Styled("bold", head), names.prose(note)])


def sources_section(programs: Sequence[Program], sources: Sources, seed: int | None = None) -> list[Block]:
    say = sources.language.say
    rows: list[list[Line]] = []
    for program in programs:
        root = program.root
        rows.append([say("Ruleset"), f"{program.name} ({standing_text(program, sources.language)})"])
        if bases := [base.name.text for base in (*root.bases, *root.annexes)]:
            rows.append([say("Amends"), ", ".join(bases)])
        if used := dict.fromkeys(module.name for module in program.modules[1:] if not module.is_prelude):
            rows.append([say("Uses"), ", ".join(used)])
        rows.append([say("Digest"), Styled("soft", digest(program))])
    seeded = "" if seed is None else ", " + say("seed {n}", n=seed)
    rows.append([say("Program"), f"voorschrift {__version__}{seeded}"])
    caveat = say(
        "This is no official implementation of a norm: the cited documents govern. "
        "Numbers are rounded for display only."
    )
    grid = Grid([], [*sources.rows, *rows], "pairs", shares=(0.14, 0.86))
    return section(say("Sources"), [grid, Paragraph(caveat, "aside")])


def seed_of(results: Results) -> int | None:
    """Only where something is random."""
    is_random = any(symbol.varies for symbol in results.frame.run.applied)
    return results.frame.run.settings.seed if is_random or results.frame.run.sampled else None


def signatures(project: Project, language: Language) -> list[Block]:
    say = language.say
    rows = [
        [say("Prepared by"), project.get("author", ""), "", ""],
        [say("Checked by"), project.get("checker", ""), "", ""],
    ]
    head = ["", say("Name"), say("Date"), say("Signature")]
    return section(say("Signatures"), [Grid(head, rows, "form", shares=(0.2, 0.3, 0.18, 0.32))])
