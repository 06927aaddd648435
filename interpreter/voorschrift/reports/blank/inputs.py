"""What a blank design says about an input, and what it puts there."""

import math
from collections.abc import Mapping

from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data, design_data
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, Choice, ListOf, Quantity, Record, Slot

_MOST_MEMBERS = 8


def description(slot: Slot, language: Language) -> str:
    label = language.wording(slot.attributes.label) if slot.attributes else ""
    item = slot.type.item if isinstance(slot.type, ListOf) else slot.type
    facts = [language.say("a list")] if isinstance(slot.type, ListOf) else []
    if isinstance(item, Quantity):
        label += f" [{item.unit.text}]" if item.unit.text else ""
        facts += [language.say("a whole number")] if slot.whole else []
        facts += [f"{slot.range[0]:g} .. {slot.range[1]:g}"] if slot.range else []
    elif isinstance(item, Choice):
        facts.append(
            ", ".join(item.members[:_MOST_MEMBERS]) + (", ..." if item.members[_MOST_MEMBERS:] else "")
        )
    elif isinstance(item, Record) and item.is_native:
        facts.append(language.say("the path of a file, or its fields"))
    elif isinstance(item, Record):
        facts.append(", ".join(_field(name, inner) for name, inner in item.fields.items()))
    return f"{label} ({'; '.join(facts)})".strip() if facts else label.strip()


def _field(name: str, slot: Slot) -> str:
    unit = slot.type.unit.text if isinstance(slot.type, Quantity) else ""
    return f"{name} [{unit}]" if unit else name


def first_values(key: str, slot: Slot, sample: Mapping[str, Data]) -> dict[str, Data]:
    """Those of the sample, or else a stand-in if the input is required."""
    given = {name: value for name, value in sample.items() if f"{name}.".startswith(f"{key}.")}
    return given or ({key: stand_in(slot)} if slot.required else {})


def plain_default(slot: Slot) -> Data | None:
    match default := slot.default:
        case s.Number() | s.Text() | s.Boolean() | s.Name(kind="member"):
            return design_data(default)
    return None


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
