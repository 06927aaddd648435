"""The form of a ruleset, as plain data."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from voorschrift.reports.blank.inputs import plain_default
from voorschrift.reports.document.blocks import Maths, plain
from voorschrift.reports.document.names import Names
from voorschrift.reports.wording.language import Language
from voorschrift.reports.writers.html import line_html
from voorschrift.workbench.jobs.rulesets import loaded
from voorschrift.workbench.workers import Errand
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, ListOf, Quantity, Record, Slot


@dataclass(frozen=True)
class FormField:
    name: str
    kind: Literal["number", "text", "choice", "list", "record", "free"] = "free"
    label: str = ""  # as plain text
    label_html: str = ""
    symbol_html: str = ""
    unit: str = ""
    range: str = ""
    default: str = ""
    note: str = ""
    chapter: str = ""
    is_required: bool = False
    is_native: bool = False  # its model reads it, also from a file and in short forms
    members: dict[str | bool, str] = field(default_factory=dict)
    parts: dict[str, "FormField"] = field(default_factory=dict)  # of a record
    item: "FormField | None" = None  # of a list


def form_fields(ruleset: Path, language: Language, errand: Errand) -> Iterator[dict[str, FormField]]:
    program = loaded(ruleset, errand).program
    names, fields = Names(program, language), {}
    for key, symbol in program.design_inputs.items():
        assert symbol.slot
        chapter, title = symbol.declaration.chapter, names.title(symbol)
        fields[key] = replace(
            _field(key, symbol.slot, names),
            label=plain(title),
            label_html=line_html(title),
            symbol_html=line_html(names.short(symbol)) if names.has_sign(symbol) and symbol.label() else "",
            chapter=language.wording(chapter.title) if chapter and symbol.module is program.root else "",
        )
    for name in program.unit_parameters:
        label = language.say("Unit of ‘{name}’, such as kNm", name=language.word(name))
        fields.setdefault(name, FormField(name, "text", label))
    yield fields


def _field(name: str, slot: Slot, names: Names) -> FormField:
    language, title, sign = names.language, names.field_title(name, slot), names.field_sign(name, slot)
    note = language.wording(slot.attributes.note if slot.attributes else None)
    made = FormField(
        name,
        label=plain(title),
        label_html=line_html(title),
        symbol_html=line_html(Maths(sign)) if sign and plain(Maths(sign)) != plain(title) else "",
        default=_default(slot, names),
        note=plain(names.prose(note)),
        is_required=slot.required,
    )
    match slot.type:
        case Quantity(unit):
            bounds = " … ".join(language.number(x, 6) for x in slot.range or ())
            return replace(made, kind="number", unit=language.unit(unit.text), range=bounds)
        case Choice(members=members):
            return replace(made, kind="choice", members={x: names.member(x, slot.type) for x in members})
        case ListOf(item):
            inner = _field(name, Slot(item, range=slot.range), names)
            return replace(made, kind="list", item=inner, unit=inner.unit)
        case Record(fields, is_native=is_native):
            parts = {key: _field(key, part, names) for key, part in fields.items()}
            return replace(made, kind="record", parts=parts, is_native=is_native)
    if slot.type is BOOLEAN:
        return replace(made, kind="choice", members={x: language.yes_or_no(x) for x in (True, False)})
    return replace(made, kind="text" if slot.type is TEXT else "free")


def _default(slot: Slot, names: Names) -> str:
    language, value = names.language, plain_default(slot)
    if isinstance(value, bool):
        return language.yes_or_no(value)
    if isinstance(slot.default, s.Number):
        own = f" [{slot.type.unit.text}]" if isinstance(slot.type, Quantity) else ""
        return language.decimal(expression_text(slot.default).removesuffix(own))
    if isinstance(value, str):
        return names.member(value, slot.type) if isinstance(slot.type, Choice) else value
    is_empty = isinstance(slot.default, s.ListLiteral) and not slot.default.items
    return language.say("by the rules") if slot.default and not is_empty else ""
