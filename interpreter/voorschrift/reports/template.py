"""A commented design file that runs as it is."""

import json
import math
import re
import textwrap
from collections.abc import Mapping

from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data, design_data
from voorschrift_dsl.tree.printer import expression_text
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, Choice, ListOf, Quantity, Record, Slot, Type, caption


def design_template(program: Program, sample: Mapping[str, Data], origin: str | None) -> str:
    """`sample` holds the values to write; an input that it lacks gets a stand-in."""
    lines = [
        f"# A design for {program.name}. Check it with: voorschrift check {program.name} THIS_FILE",
        f'# The values are those of the example "{origin}".' if origin else "# The values are stand-ins.",
        '# Put in your own: a number in the unit shown, or a text with its unit, such as "120 kN/m".',
    ]
    for name in program.unit_parameters:
        lines.append(f'# [{name}] is any one unit of your choice: give it with the values, as in "80 kNm".')
    for key, symbol in program.design_inputs.items():
        assert symbol.slot
        lines += ["", *(f"# {line}" for line in _description(symbol.slot))]
        given = {name: value for name, value in sample.items() if f"{name}.".startswith(f"{key}.")}
        if not given and not symbol.slot.required:
            default = _default(symbol.slot)
            lines.append(f"# {_key(key)} = {'' if default is None else toml_value(default)}".rstrip())
            continue
        given = given or {key: stand_in(symbol.slot)}
        lines += [f"{_key(name)} = {toml_value(value, top=True)}" for name, value in given.items()]
    return "\n".join(lines) + "\n"


def _default(slot: Slot) -> Data | None:
    match default := slot.default:
        case s.Number() | s.Text() | s.Boolean() | s.Name(kind="member"):
            return design_data(default)
    return None


def _description(slot: Slot, name: str = "") -> list[str]:
    attributes, type_ = slot.attributes, slot.type
    facts = [_kind(type_).replace("number", "whole number") if slot.whole else _kind(type_)]
    if slot.range:
        facts.append(f"{slot.range[0]:g} .. {slot.range[1]:g}")
    facts += (
        [f"default {expression_text(slot.default)}"]
        if slot.default
        else (["optional"] if slot.optional else [])
    )
    label = attributes.label.en if attributes and attributes.label else ""
    lines = [f"{name}{label} ({'; '.join(facts)})" if label else name + "; ".join(facts)]
    lines += textwrap.wrap(attributes.note.en, 100) if attributes and attributes.note else []
    while isinstance(type_, ListOf):
        type_ = type_.item
    for field, inner in type_.fields.items() if isinstance(type_, Record) else []:
        lines += [f"  {line}" for line in _description(inner, f"{field}: ") if inner.type is not OPAQUE]
    return lines


def _kind(type_: Type) -> str:
    if isinstance(type_, Choice):
        return listing(type_.members, "or", most=40)
    if isinstance(type_, Quantity) and type_.unit.text:
        return f"[{type_.unit.text}]"
    if isinstance(type_, Record) and type_.is_native:
        return f"{type_.name}: the path of a file, or these fields"
    return "true or false" if type_ is BOOLEAN else caption(type_)


def stand_in(slot: Slot) -> Data:
    match slot.type:
        case Quantity():
            lower, upper = slot.range or (-math.inf, math.inf)
            middle = (lower + upper) / 2 if math.isfinite(upper - lower) else min(max(1.0, lower), upper)
            return float(math.ceil(middle)) if slot.whole else middle
        case Choice(members=members):
            return members[0]
        case ListOf(item):
            return [stand_in(Slot(item, range=slot.range, whole=slot.whole))]
        case Record(fields, is_native=is_native):
            wanted = {n: x for n, x in fields.items() if x.required or (is_native and x.optional)}
            written = {name: stand_in(inner) for name, inner in wanted.items() if inner.type is not OPAQUE}
            return written or "the path of your file"
    return False if slot.type is BOOLEAN else "text"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_]+", name) else json.dumps(name, ensure_ascii=False)


def toml_value(value: Data, *, top: bool = False) -> str:
    match value:
        case dict():
            return (
                "{ " + ", ".join(f"{_key(name)} = {toml_value(part)}" for name, part in value.items()) + " }"
            )
        case list() if top and any(isinstance(item, dict) for item in value):
            return "[\n" + "".join(f"  {toml_value(item)},\n" for item in value) + "]"
        case list():
            return f"[{', '.join(map(toml_value, value))}]"
        case float():
            return repr(value).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False)
