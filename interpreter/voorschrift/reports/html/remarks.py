"""What limits a verdict, in the language of the report where the ruleset has it."""

import re
from dataclasses import dataclass
from functools import cache

from voorschrift.engine.messages import OUTSIDE, Message
from voorschrift.reports.wording.language import Language, dutch_phrases
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program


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
        self.language = language
        self.warnings = _dutch_warnings(program) if language.code == "nl" else {}

    def of(self, message: Message) -> Remark:
        if message.level == "warning" and self.language.code == "nl":
            return Remark(message.level, self._in_dutch(message.text))
        symbol = self.program.root.find(message.rule) if message.rule else None
        citations = "; ".join(symbol.citations) if symbol and message.level == "assumption" else ""
        return Remark(message.level, self.wordings.get(message.text, message.text), citations)

    def _in_dutch(self, text: str) -> str:
        if text in self.warnings:
            return self.warnings[text]
        if text.startswith(OUTSIDE):
            return self.language.say("outside scope: {scope}", scope=self._in_dutch(text[len(OUTSIDE) :]))
        if named := re.fullmatch(r"(`[\w.]+`: )(.+)", text):
            return named[1] + self._in_dutch(named[2])
        if re.fullmatch(r"-?\d[\d.e+-]*", text):
            return self.language.decimal(text)
        for pattern, dutch in _own_warnings():
            if found := pattern.fullmatch(text):
                return dutch.format(*map(self._in_dutch, found.groups()))
        return text


def _dutch_warnings(program: Program) -> dict[str, str]:
    """Those that the rulesets give, by their English."""
    calls = [x for symbol in program.symbols() for x in s.walk(symbol.declaration) if isinstance(x, s.Call)]
    texts = [(call.arguments[1], call.option("nl")) for call in calls if _is_warning(call)]
    return {en.value: nl.value for en, nl in texts if isinstance(en, s.Text) and isinstance(nl, s.Text)}


def _is_warning(call: s.Call) -> bool:
    return call.function.kind == "builtin" and call.function.text == "warning"


@cache
def _own_warnings() -> list[tuple[re.Pattern[str], str]]:
    """Those of the program, each as a pattern with its Dutch."""
    return [
        (re.compile("(.+?)".join(map(re.escape, english.split("{}")))), dutch)
        for english, dutch in dutch_phrases("dutch_warnings").items()
    ]
