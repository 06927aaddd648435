"""What limits a verdict, in the language of the report where the ruleset has it."""

from dataclasses import dataclass

from voorschrift.engine.messages import Message
from voorschrift.reports.html.language import Language
from voorschrift_dsl import syntax as s
from voorschrift_dsl.program import Program


@dataclass(frozen=True)
class Remark:
    level: str
    text: str
    source: str = ""
    designs: int = 0  # in a portfolio: how many it bears on
    is_sample: bool = False  # the others have the same with their own numbers


class Remarks:
    def __init__(self, program: Program, language: Language) -> None:
        self.program = program
        declarations: list[s.Declaration] = [symbol.declaration for symbol in program.symbols()]
        declarations += [x for d in declarations if isinstance(d, s.RecordDeclaration) for x in d.fields]
        declarations += [header for module in program.modules for header in module.assuming_headers]
        self.wordings = {x.en: language.wording(x) for d in declarations for x in d.attributes.assumes}

    def of(self, message: Message) -> Remark:
        symbol = self.program.root.find(message.rule) if message.rule else None
        citations = "; ".join(symbol.citations) if symbol and message.level == "assumption" else ""
        return Remark(message.level, self.wordings.get(message.text, message.text), citations)
