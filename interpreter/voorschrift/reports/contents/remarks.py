"""What limits a verdict, in the language of the report."""

from collections.abc import Sequence
from dataclasses import dataclass

from voorschrift.engine.messages import OUTSIDE, Message
from voorschrift.reports.document.blocks import Block, Bullets, Line, Paragraph, Styled, section
from voorschrift.reports.document.names import Names
from voorschrift.reports.document.sources import Sources
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol

_MOST = 30  # but no verdict may hide what it assumes


@dataclass(frozen=True)
class Remark:
    message: Message
    designs: int = 0  # in a portfolio: how many it bears on
    is_sample: bool = False  # the others have the same with their own numbers

    @property
    def kind(self) -> str:
        return "outside" if self.message.text.startswith(OUTSIDE) else self.message.level


class Remarks:
    def __init__(self, names: Names, sources: Sources) -> None:
        self.names, self.sources, self.language = names, sources, names.language

    def text(self, message: Message) -> Line:
        text = message.text
        if isinstance(text, Phrase) and text.parts[:1] == (OUTSIDE,):
            text = text.parts[1]  # it stands under a heading that says so
        told = self.language.message(text, self.names.own_texts)
        return self.names.prose(
            told,
            is_own=(message.level != "error" and message.rule is not None) or message.level == "assumption",
        )

    def titled(self, kind: str, remarks: Sequence[Remark], level: int = 2) -> list[Block]:
        say = self.language.say
        titles = {"error": say("Errors"), "warning": say("Warnings"), "assumption": say("Assumptions")}
        return section(titles[kind], self.listed(kind, remarks), level)

    def listed(self, kind: str, remarks: Sequence[Remark]) -> list[Block]:
        own = [remark for remark in remarks if remark.kind == kind]
        shown = own if kind == "assumption" else own[:_MOST]
        blocks: list[Block] = [Bullets([self._line(remark) for remark in shown])] if shown else []
        if left_out := len(own) - len(shown):
            more = self.language.say("… {n} more not shown", n=self.language.count(left_out))
            blocks.append(Paragraph(more, "aside"))
        return blocks

    def _line(self, remark: Remark) -> Line:
        message, say = remark.message, self.language.say
        symbol = self.names.program.root.find(message.rule) if message.rule else None
        cited = self.sources.cited(symbol) if symbol and message.level == "assumption" else ""
        count = f"({say('designs: {n}', n=self.language.count(remark.designs))})" if remark.designs else ""
        after = " ".join(filter(None, [cited, count]))
        start = f"{say('For example')}: " if remark.is_sample else ""
        return [start, self.text(message), Styled("soft", f" {after}") if after else ""]

    def unmet(self, scope: Symbol) -> Line:
        """A label says what must hold, so by itself it would read as if it did."""
        return [self.language.say("Condition not met"), ": ‘", self.names.title(scope), "’"]

    def failed(self, title: Line) -> Line:
        return [self.language.say("Check not met"), ": ‘", title, "’"]

    def unchecked(self, name: str, text: str) -> Line:
        symbols = self.names.program.root.symbols
        declared = symbols.get(f"{s.Unchecked.keyword} {name}")
        symbol = declared or symbols.get(name)
        reason = "" if declared else f" ({self.language.say('the input for it is not given')})"
        cited = self.sources.cited(symbol) if symbol else ""
        return [self.names.prose(text), reason, Styled("soft", f" {cited}") if cited else ""]
