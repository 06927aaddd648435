"""Trying a revision of a ruleset."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from voorschrift.engine.frame import Settings
from voorschrift.library import library
from voorschrift.reports.contents.norm import NormPages, norm_document
from voorschrift.reports.contents.revision import revision_document
from voorschrift.reports.diff import rendered
from voorschrift.reports.document.blocks import (
    Badge,
    Banner,
    Block,
    Contents,
    DesignSheet,
    Grid,
    Line,
    Paragraph,
    Styled,
    section,
)
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.text import examples as report
from voorschrift.reports.text.layout import unstyled
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison, compare
from voorschrift.revision.examples import run_examples, unreached
from voorschrift.ruleset import Ruleset
from voorschrift.workbench.jobs.design import Shown, as_bytes
from voorschrift.workbench.jobs.rulesets import html, loaded
from voorschrift.workbench.workers import Errand
from voorschrift_dsl import limits
from voorschrift_dsl.checker.lint import warnings
from voorschrift_dsl.loading import loader
from voorschrift_dsl.loading.amended_text import amended_text
from voorschrift_dsl.parsing.parser import parse_header
from voorschrift_dsl.text.diagnostics import Diagnostic, VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.text.textfile import decode, read_bytes
from voorschrift_dsl.tree import syntax as s

_MOST_ROWS = 200


@dataclass(frozen=True)
class TypedRules:
    text: str
    file: Path  # beside which it finds other rulesets and files

    @property
    def source(self) -> Source:
        if len(self.text.encode(errors="replace")) > limits.RULESET_BYTES:
            raise VoorschriftError(f"{self.file.name}: is larger than the limit for a ruleset")
        return loader.text_source(self.text, self.file.name, self.file)

    def loaded(self) -> Ruleset:
        return Ruleset(loader.load(self.source, library()))


@dataclass(frozen=True)
class LintMark:
    level: str
    text: str
    place: str
    span: tuple[int, int, int, int] | None  # line and column of both ends, if it lies in the edited text


@dataclass(frozen=True)
class Linted:
    marks: list[LintMark]
    inherited: dict[str, str]  # of an amendment: the text of each rule that it can still replace, by title


@dataclass(frozen=True)
class OpenedRules:
    text: str
    content: bytes
    amends: Path | None
    companions: dict[str, bytes]  # the files under its folder that it names


def opened_rules(path: Path, errand: Errand) -> Iterator[OpenedRules]:
    content = read_bytes(path, limits.RULESET_BYTES)
    text = decode(content, str(path))
    header, base = parse_header(loader.text_source(text)), None
    if header and header.amends and not header.amends.is_path:
        editions = library().editions(header.amends.text.partition("@")[0], path)
        base = next((x.path for x in editions if str(x) == header.amends.text), None)
    named = re.findall(r'"(\w[\w /-]*\.\w+)(?:#[^"]*)?"', text) if path.is_absolute() else []
    files = {name: read_bytes(path.parent / name) for name in named if (path.parent / name).is_file()}
    yield OpenedRules(text, content, base, files)


def lint(rules: TypedRules, language: Language, errand: Errand) -> Iterator[Linted]:
    from voorschrift.revision.proof.claims import idle_checks

    program = loader.analyse(source := rules.source, library())
    found = program.diagnostics + warnings(program)
    inherited = {
        f"{x.name}: {x.label(language.code)}".removesuffix(": "): amended_text(x.declaration)
        for x in program.root.of_kind(s.Input, s.Let, s.Random, s.Function, s.Table, s.Condition)
        if program.root.bases and x.declaration.origin != program.name
    }
    yield Linted([_mark(x, source) for x in found], inherited)
    if idle := idle_checks(program):
        yield Linted([_mark(x, source) for x in [*found, *idle]], inherited)


def _mark(diagnostic: Diagnostic, source: Source) -> LintMark:
    span = diagnostic.span
    start, end = span.source.position(span.start), span.source.position(span.end)
    text = "; ".join(filter(None, [diagnostic.message, diagnostic.hint]))
    if span.source is source:
        return LintMark(diagnostic.level, text, f"{start[0]}:{start[1]}", (*start, *end))
    return LintMark(diagnostic.level, text, f"{Path(span.source.name).name}:{start[0]}", None)


def typeset(rules: TypedRules, language: Language, errand: Errand) -> Iterator[Shown]:
    """Of an amendment, its own rules stand first."""
    program = rules.loaded().program
    blocks = norm_document(program, language).blocks
    if program.root.bases:
        own = [x for x in program.root.symbols.values() if x.declaration.origin == program.name]
        sources = Sources(language)
        for source in program.root.of_kind(s.SourceTitle):
            sources.number(source)
        written = NormPages(Names(program, language), sources).rules(own)
        blocks = [*section(language.say("In this amendment"), written), *blocks]
    yield _shown(blocks, language)


def _shown(blocks: list[Block], language: Language) -> Shown:
    shown: list[Block] = []
    for block in blocks:
        if isinstance(block, DesignSheet):
            grid, status = block.first_rows(_MOST_ROWS, language)
            shown += [grid, Paragraph(status, "aside")]
        elif not isinstance(block, Contents):
            shown.append(block)
    return Shown("report", html(shown, language))


def run_trials(rules: TypedRules, language: Language, errand: Errand) -> Iterator[Shown]:
    from voorschrift.revision.properties import run_properties

    program, say = rules.loaded().program, language.say
    examples = run_examples(program, Settings(progress=errand.progress, trace=True))
    trials = [(not x.misses, x.example.name.text, report.example_lines(x)[1:]) for x in examples]
    for x in run_properties(program, Settings(progress=errand.progress), None):
        evidence = say("proved") if x.is_proved else say("only tried, on {n} designs", n=x.valid)
        details = [*([evidence] if x.passed else []), *report.property_lines(x)[1:]]
        trials.append((x.passed, x.claim.name.text, details))
    rows: list[list[Line]] = [
        [
            Badge("pass", say("passed")) if passed else Badge("fail", say("failed")),
            [title, *(Styled("below", Styled("soft", line.strip())) for line in details)],
        ]
        for passed, title, details in sorted(trials, key=lambda trial: trial[0])
    ]
    if gaps := report.unreached_lines(unreached(program, examples))[1:]:
        lines = [Styled("below", Styled("code", unstyled(line).strip())) for line in gaps]
        rows.append([Badge("none", say("untested")), [say("No example reaches:"), *lines]])
    failed = len([passed for passed, *_ in trials if not passed])
    tone = "fail" if failed else "pass" if trials else "computed"
    tally = say("{good} passed, {bad} failed.", good=len(trials) - failed, bad=failed)
    told = tally if trials else say("This ruleset has no example or property of its own.")
    yield _shown([Banner(tone, say("Tests"), [told]), Grid([], rows, shares=(0.16, 0.84))], language)


@dataclass(frozen=True)
class Revising:
    old: Path | TypedRules
    new: TypedRules
    designs: Path | None  # without them, there is a proof

    def compared(self, errand: Errand) -> Comparison:
        old = loaded(self.old, errand) if isinstance(self.old, Path) else self.old.loaded()
        return compare(old, self.new.loaded(), self.designs, progress=errand.progress)


def difference(revising: Revising, language: Language, errand: Errand) -> Iterator[Shown]:
    yield _shown(revision_document(revising.compared(errand), language).blocks, language)


def revision_report(revising: Revising, format_: str, language: Language, errand: Errand) -> Iterator[bytes]:
    yield as_bytes(rendered(revising.compared(errand), format_, language.code))
