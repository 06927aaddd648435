"""What there is to tell about one design, in words."""

from dataclasses import dataclass
from typing import Literal

from voorschrift.columns.flags import FAULTS, Notice
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Program, Symbol

_LEVELS = ("error", "warning", "assumption")
OUTSIDE = "outside scope: "


@dataclass(frozen=True)
class Message:
    level: Literal["error", "warning", "assumption"]
    text: str
    rule: str | None = None  # the declaration that it comes from
    place: str | None = None  # file, line and column


def notice_message(notice: Notice, program: Program) -> Message:
    symbol = program.rule_at(notice.span) if notice.span else None
    rule, place = symbol.name if symbol else None, str(notice.span) if notice.span else None
    if notice.kind == "assumption":
        return Message("assumption", notice.text, rule, place)
    text = Phrase("`{0}`: {1}", rule, notice.text) if rule else notice.text
    if notice.kind == "outside":
        return Message("warning", OUTSIDE + text, rule, place)
    return Message("error" if notice.kind in FAULTS else "warning", text, rule, place)


def lacking_message(name: str, fault: Notice, program: Program) -> Message:
    cause = notice_message(fault, program)
    text = fault.text if cause.rule == name else cause.text
    return Message("warning", Phrase("no value for `{0}`: {1}", name, text), name, cause.place)


def scope_message(scope: Symbol) -> Message:
    attributes = scope.attributes
    text = Phrase(
        "outside scope `{0}`, which needs {1}", scope.name, expression_text(scope.declared(s.Scope).body)
    )
    text += Phrase(". {0}", attributes.note.en) if attributes.note else ""
    return Message("warning", text, scope.name, str(scope.declaration.span))


def design_messages(
    program: Program, notices: list[Notice], values: dict[str, list[Notice]], exceeded: list[Symbol]
) -> list[Message]:
    """`notices` bear on the verdict; those of the `values` only on a value that is reported beside it."""
    messages = [notice_message(notice, program) for notice in notices if notice.kind != "reached"]
    messages += map(scope_message, exceeded)
    assumed = [wording for header in program.root.assuming_headers for wording in header.attributes.assumes]
    messages += [Message("assumption", wording.en, None, str(wording.span)) for wording in assumed]
    for name, own in values.items():
        faults = [notice for notice in own if notice.kind in FAULTS]
        if not faults:
            messages += [notice_message(notice, program) for notice in own if notice.kind != "reached"]
        elif not any(n.kind == "absent" or n in notices for n in faults):
            messages.append(lacking_message(name, faults[0], program))
    unique = {(message.level, message.text): message for message in messages}
    return sorted(unique.values(), key=lambda message: _LEVELS.index(message.level))


def wanted_names(program: Program) -> set[str]:
    """A step that a verdict did without is not worth a warning; a result, or an end in itself, is."""
    users = program.root.of_kind(s.Let, s.Condition)
    steps = {read for user in users for read in user.reads if read is not user}
    values = program.root.of_kind(s.Input, s.Let)
    return {x.name for x in values if x.attributes.result or not (x in steps or x.attributes.detail)}
