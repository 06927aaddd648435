"""The report of a revision: what changes in the rules, and what that does to designs."""

import re
from collections import Counter
from collections.abc import Sequence

from voorschrift.reports.contents.frame import sources_section, standing_text
from voorschrift.reports.contents.impact import ImpactNote
from voorschrift.reports.contents.norm import NormPages
from voorschrift.reports.diff.proof import premises, statements, witness_title
from voorschrift.reports.diff.sections import DiffSection, cause_sections, leading, outlook_sections
from voorschrift.reports.document.blocks import (
    Badge,
    Banner,
    Block,
    Bullets,
    Contents,
    Derivation,
    Document,
    Folded,
    Grid,
    Line,
    Maths,
    Paragraph,
    Styled,
    Title,
    joined,
    numbered,
    plain,
    section,
)
from voorschrift.reports.document.fitting import without_blanks
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift.reports.pictures.outlook import ratio_pictures
from voorschrift.reports.pictures.shift import old_against_new
from voorschrift.reports.text.examples import design_lines
from voorschrift.reports.wording.language import Language
from voorschrift.revision.comparison import Comparison
from voorschrift_dsl.meaning.diff import Change, Detail, Piece
from voorschrift_dsl.stack import deep
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Record

_MOST_REACHED = 3


@deep
def revision_document(comparison: Comparison, language: Language) -> Document:
    return _Revision(comparison, language).document()


class _Revision:
    def __init__(self, comparison: Comparison, language: Language) -> None:
        self.comparison, self.diff, self.language = comparison, comparison.diff, language
        self.say = say = language.say
        self.sources = Sources(language)
        self.old, self.new = (
            NormPages(Names(x.program, language), self.sources) for x in (comparison.old, comparison.new)
        )
        self.note = ImpactNote(comparison.impact, self.sources, self._called) if comparison.impact else None
        self.kinds = {"changed": say("Changed"), "renamed": say("Renamed"), "moved": say("Moved")}
        self.kinds |= {"added": say("Added"), "removed": say("Removed")}

    def document(self) -> Document:
        say, comparison, note = self.say, self.comparison, self.note
        title = f"{comparison.old.name} → {comparison.new.name}"
        blocks: list[Block] = [
            Title(say("Revision report"), title),
            *section(say("Conclusion"), self._conclusion()),
        ]
        blocks.append(Contents(say("Contents")))
        blocks += section(say("Overview"), self._sections(leading(comparison, self.language)))
        if comparison.outlook:
            outlook = self._sections(outlook_sections(comparison.outlook, self.language, self._called))
            blocks += section(
                say("Impact"), [*outlook, *ratio_pictures(comparison.outlook, self.language, self._called)]
            )
        if note:
            effects = [
                *old_against_new(note.impact, self.language),
                *self._sections(cause_sections(note.impact, self.language)),
                *section(say("Shifts"), note.shifts, 2),
            ]
            blocks += section(say("Impact"), effects)
        for kind, name in self.kinds.items():
            blocks += section(name, [self._change(x) for x in self.diff.changes if x.kind == kind])
        blocks += self._witnesses()
        if note:
            blocks += [
                *section(say("Designs"), note.sheet),
                *section(say("What limits the verdicts"), note.limits),
            ]
        blocks += section(say("Wording, citations and tests: no change in meaning"), self._rewordings())
        blocks += sources_section([comparison.old.program, comparison.new.program], self.sources)
        return Document(title, title, self.language, numbered(blocks))

    def _conclusion(self) -> list[Block]:
        say, diff, language, impact = self.say, self.diff, self.language, self.comparison.impact
        counts = [f"{self.kinds[kind]}: {n}." for kind, n in Counter(x.kind for x in diff.changes).items()]
        lines: list[Line] = [" ".join([*counts, f"{say('Wording only')}: {len(diff.rewordings)}."])]
        if impact:
            flips = language.count(len(impact.flipped))
            told = say(
                "The verdict changes for {flips} of {n} designs.",
                flips=flips,
                n=language.count(len(impact.new)),
            )
            lines.insert(0, Styled("bold", told))
        rows: list[list[Line]] = []
        for word, pages in ((say("Old"), self.old), (say("New"), self.new)):
            program = pages.names.program
            attributes = program.root.header.attributes
            about = [pages.prose(attributes.label), f" ({standing_text(program, language)})"]
            rows.append(
                [
                    word,
                    [
                        program.name,
                        ": ",
                        about,
                        Styled("below", Styled("soft", pages.prose(attributes.note))),
                    ],
                ]
            )
        blocks: list[Block] = [
            Banner("computed", say("Meaning differs") if diff.changes else say("Same meaning"), lines)
        ]
        blocks += [
            Grid([], rows, "pairs", shares=(0.1, 0.9)),
            *self._reasons(diff.why if diff.changes else []),
        ]
        if self.note and impact:
            told_of = [self.new.names.prose(language.message(text), is_own=False) for text in impact.notes]
            blocks += [
                *([Bullets(told_of)] if told_of else []),
                *section(say("Verdicts"), [self.note.verdicts], 2),
            ]
        if witnesses := self.comparison.witnesses:
            proved = Bullets([self._remark(text) for text in statements(witnesses, language)])
            blocks += section(say("Whether verdicts change"), [proved], 2)
        return blocks

    def _called(self, name: str) -> str:
        """The label of a name, with that of its field. Any other text stays."""
        owner, _, field = name.rpartition(".")
        for names in (self.new.names, self.old.names):
            if symbol := names.program.root.find(name) or names.program.inputs.get(name):
                return names.caption(symbol) if symbol.label() else name
            if (symbol := names.program.inputs.get(owner)) and isinstance(symbol.type, Record):
                return plain(
                    [names.title(symbol), ": ", names.field_title(field, symbol.type.fields.get(field))]
                )
        return self.language.say(name) if name in ("yes", "no") else name

    def _remark(self, text: str) -> Line:
        """A revision is about the names themselves, so they stand as they are written."""
        return [Styled("code", part) if at % 2 else part for at, part in enumerate(text.split("`"))]

    def _sections(self, sections: Sequence[DiffSection]) -> list[Block]:
        blocks: list[Block] = []
        for each in sections:
            points: list[Block] = [Paragraph(self._remark(point)) for point in each.points]
            grid = [self._table(each)] if each.rows else []
            blocks += section(each.title, [*points, *grid], 2)
        return blocks

    def _table(self, part: DiffSection) -> Grid:
        """Where the last column says what a name means, that comes first."""
        rows: list[list[Line]] = [[*row] for row in part.rows]
        if part.head[-1] or not any(row[-1] for row in part.rows):
            return without_blanks(Grid(part.head, rows, numeric=part.right))
        for row, (name, *_, label) in zip(rows, part.rows, strict=True):
            key = name.rpartition(" ")[2]
            called = self._called(key)
            row[:] = [
                name
                if called == key and not label
                else self.new.names.prose(label if called == key else called),
                *row[1:-1],
            ]
        others = len(part.head) - 2
        return Grid(part.head[:-1], rows, numeric=part.right, shares=(0.36, *[0.64 / others] * others))

    def _reasons(self, reasons: Sequence[s.Wording]) -> list[Block]:
        return [
            Paragraph([Styled("bold", f"{self.say('Reason')}: "), self.new.prose(why)]) for why in reasons
        ]

    def _change(self, change: Change) -> Derivation:
        say, pages = self.say, self.old if change.kind == "removed" else self.new
        name = Styled("code", f"{change.old_name} → {change.name}" if change.old_name else change.name)
        if change.kind in ("added", "removed") and change.keyword not in ("use", "source", "model"):
            step = pages.rule(change.symbol, with_origin=False)
        else:
            title = Styled("bold", pages.prose(change.symbol.attributes.label))
            sign = pages.names.short(change.symbol) if pages.names.has_sign(change.symbol) else ""
            is_known = change.symbol.label() and not change.old_name
            step = Derivation(
                [title, " ", sign if is_known else name], self.sources.cited(change.symbol), is_wide=True
            )
            step.blocks += [block for detail in change.details for block in self._detail(detail)]
            cells: list[list[Line]] = [
                [x.row, x.column, Styled("old", self._written(x.old)), Styled("new", self._written(x.new))]
                for x in change.cells
            ]
            step.blocks += (
                [Grid([say("Row"), say("Column"), say("Old"), say("New")], cells, "values")] if cells else []
            )
        found = [
            pages.names.program.root.find(name) or self.old.names.program.root.find(name)
            for name in change.reaches
        ]
        reaches = joined(
            pages.names.title(x) if x else name for x, name in zip(found, change.reaches, strict=True)
        )
        if len(found) > _MOST_REACHED:
            reaches[2 * _MOST_REACHED - 1 :] = [" ", say("and {n} more", n=len(found) - _MOST_REACHED)]
        where = Styled("tag", change.used_ruleset) if change.used_ruleset else ""
        step.blocks += [
            *self._reasons(change.why),
            Paragraph([say("Bears on"), ": ", reaches or say("no check"), " ", where], "aside"),
        ]
        return step

    def _written(self, text: str | None) -> str:
        if not text:
            return "–"
        if re.fullmatch(r"[-\d.e /]+|inf", text):
            return " … ".join(map(self.language.message, text.split(" .. ")))
        say = self.say
        words = {
            "yes": say("yes"),
            "input": say("Input").lower(),
            "let": say("computed"),
            "number": say("number"),
        }
        return words.get(text, text)

    def _detail(self, detail: Detail) -> list[Block]:
        say = self.say
        aspects = {"formula": say("formula"), "default": say("default"), "range": say("range")}
        aspect = (aspects | {"when": say("Applies if").lower()}).get(detail.aspect) or self._aspect(
            detail.aspect
        )
        sides = [(self.old, detail.old_formula, detail.old), (self.new, detail.new_formula, detail.new)]
        old, new = (self._marked(pieces, is_new=pages is self.new) for pages, _, pieces in sides)
        # A lone number or name says all that there is to say as text.
        if all(x is None or isinstance(x, s.Number | s.Name | s.Boolean) for _, x, _ in sides):
            was, now = (
                Maths(pages.setter.box(x)) if x else self._written("".join(piece.text for piece in pieces))
                for pages, x, pieces in sides
            )
            return [Paragraph([Styled("soft", f"{aspect}: "), Styled("old", was), " → ", Styled("new", now)])]
        typeset: list[Line] = [Maths(pages.setter.box(x)) if x else "" for pages, x, _ in sides]
        written, formulas = (
            Grid([], [[say("Old"), was], [say("New"), now]], "pairs", shares=(0.08, 0.92))
            for was, now in ((old, new), [x or "–" for x in typeset])
        )
        is_told = all(x or not pieces for _, x, pieces in sides) and plain(typeset[0]) != plain(typeset[1])
        shown: list[Block] = [formulas, Folded(say("As it is written"), [written], is_printed=False)]
        return [Paragraph(aspect, "caption"), *(shown if is_told else [written])]

    def _aspect(self, aspect: str) -> str:
        return " ".join(map(self.language.word, aspect.split(" ")))

    def _marked(self, pieces: list[Piece], *, is_new: bool) -> Line:
        marked: list[Line] = [
            Styled("new" if is_new else "old", x.text) if x.differs else x.text for x in pieces
        ]
        return Styled("code", marked or "–")

    def _witnesses(self) -> list[Block]:
        say, language, witnesses = self.say, self.language, self.comparison.witnesses
        if not witnesses:
            return []
        rests_on = [self._remark(text) for text in premises(witnesses, language)]
        blocks = section(say("What the proof rests on"), [Bullets(rests_on)] if rests_on else [], 2)
        for direction, x in witnesses.found.items():
            if x is None:
                continue
            sides = (
                (say("Old"), self.old, x.old, x.old_unity, x.old_reason),
                (say("New"), self.new, x.new, x.new_unity, x.new_reason),
            )
            rows: list[list[Line]] = [
                [
                    word,
                    [
                        Badge(verdict, language.verdict(verdict)),
                        "" if unity is None else f" UC {language.unity(unity)}",
                        " ",
                        Styled("soft", self._reason(reason, pages.names)),
                    ],
                ]
                for word, pages, verdict, unity, reason in sides
            ]
            shown: list[Block] = [
                Grid([], rows, "pairs", shares=(0.08, 0.92)),
                Paragraph("\n".join(design_lines(x.design)), "code"),
            ]
            blocks += section(witness_title(direction, language), shown, 2)
        return section(say("Designs that tell the versions apart"), blocks)

    def _reason(self, reason: str, names: Names) -> Line:
        """Names of checks and scopes, or messages."""
        parts = self.language.message(reason, names.own_texts).split(", ")
        return names.prose(", ".join(map(self._called, parts)), is_own=False)

    def _rewordings(self) -> list[Block]:
        """In the language of the report, where the ruleset has both."""
        aspects = {(x.name, x.aspect) for x in self.diff.rewordings}
        is_dutch = self.language.code == "nl"
        tests = {name for name, _ in aspects if name.startswith(("example ", "property "))}
        texts: list[list[Line]] = []
        of_tests: list[list[Line]] = []
        for x in self.diff.rewordings:
            if not (is_dutch and (x.name, f"{x.aspect} (nl)") in aspects):
                name = self.say("Ruleset") if x.name == "ruleset" else self._called(x.name)
                title: Line = [name, ": ", self._aspect(x.aspect).removesuffix(" (nl)" if is_dutch else "")]
                sides = [
                    self.language.word(text) if x.aspect == "standing" else text for text in (x.old, x.new)
                ]
                (of_tests if x.name in tests else texts).append(
                    [title, *(self.new.names.prose(text) or "–" for text in sides)]
                )
        told, tested = (
            Grid(["", self.say("Old"), self.say("New")], rows, shares=(0.26, 0.37, 0.37))
            for rows in (texts, of_tests)
        )
        counted = Paragraph(self.say("Examples and properties that differ: {n}.", n=len(tests)))
        folded = Folded(self.say("Examples and properties"), [tested], is_printed=False)
        blocks: list[Block] = [told] if texts else []
        return [*blocks, counted, folded] if tests else blocks
