"""What `--vary` asks for, as the values to try."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from voorschrift.sizing.search import Axis, Thoroughness, between
from voorschrift.stretches import WrittenStretch, is_stretch, parse_stretch
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import suggestion
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import BOOLEAN, Choice, Quantity, Record, Slot, describe

# A range as text, a tuple of its two ends, or a list of candidates. None is all that the input admits.
Candidates: TypeAlias = str | Sequence[Any] | None

_DECADES = range(-6, 13)
_IN_A_DECADE = (Decimal(1), Decimal("1.5"), Decimal(2), Decimal(3), Decimal(5), Decimal(7))


def slot_of(name: str, program: Program) -> Slot:
    head, *fields = name.split(".")
    whole = program.design_inputs.get(name)
    symbol = whole or program.design_inputs.get(head)
    slot, known = symbol.slot if symbol else None, list(program.design_inputs)
    for field in fields if not whole else ():
        parts = slot.type.fields if slot and isinstance(slot.type, Record) else {}
        slot, known = parts.get(field), [f"{name.rpartition('.')[0]}.{part}" for part in parts] or known
    if slot is None:
        hint = suggestion(name, known)
        raise VoorschriftError(f"cannot vary `{name}`: it is no input" + (f"; {hint}" if hint else ""))
    return slot


def axis_of(name: str, slot: Slot, asked: Candidates, effort: Thoroughness) -> tuple[Axis, str]:
    """With the unit of its numbers, where the range gives one."""
    if isinstance(asked, tuple) and len(asked) == 2 and isinstance(slot.type, Quantity):
        asked = f"{asked[0]}..{asked[1]}"
    if isinstance(asked, str) and isinstance(slot.type, Quantity) and is_stretch(asked):
        stretch = parse_stretch(asked)
        return _along(name, stretch, slot, effort), stretch.unit
    if isinstance(slot.type, Choice) and (asked is None or (isinstance(asked, str) and ".." in asked)):
        return Axis(name, _members(name, slot.type.members, asked)), ""
    if asked is not None:
        values = (
            [x.strip() for x in asked.split(";" if ";" in asked else ",")]
            if isinstance(asked, str)
            else asked
        )
        if not len(values) or "" in values:
            raise VoorschriftError(f"the values to try for `{name}` hold an empty one")
        return Axis(name, list(values)), ""
    if slot.type is BOOLEAN:
        return Axis(name, [False, True]), ""
    if not isinstance(slot.type, Quantity):
        raise VoorschriftError(f"`{name}` is {describe(slot.type)}: give the values to try, as {name}=A,B,C")
    return _within_range(name, slot, effort), ""


def _members(name: str, members: Sequence[str], asked: str | None) -> list[str]:
    ends = [end.strip().strip('"') for end in asked.split("..", 1)] if asked else [members[0], members[-1]]
    for end in ends:
        if end not in members:
            raise VoorschriftError(
                f"`{end}` is no value of `{name}`; {suggestion(end, members) or 'see `show`'}"
            )
    first, last = map(members.index, ends)
    return list(members[first : last + 1] if first <= last else members[last : first + 1][::-1])


def _along(name: str, stretch: WrittenStretch, slot: Slot, effort: Thoroughness) -> Axis:
    if stretch.step:
        return Axis(name, stretch.steps())
    inside = between(stretch.first, stretch.last, effort.points, effort.digits, slot.whole)
    values = list(dict.fromkeys([stretch.first, *inside, stretch.last]))
    return Axis(name, values, is_continuous=True, is_whole=slot.whole)


def _within_range(name: str, slot: Slot, effort: Thoroughness) -> Axis:
    """From 0 where the input has no lower bound, and by decades where it has no upper one."""
    assert isinstance(slot.type, Quantity)
    lower, upper = slot.range or (-math.inf, math.inf)
    if lower == -math.inf and upper <= 0:
        raise VoorschriftError(f"`{name}` has no least value: give a range, as {name}=LO..HI")
    first, last = (Decimal(f"{x:.12g}") for x in (lower if lower > -math.inf else 0, upper))
    nice = _IN_A_DECADE if effort.points > 100 else _IN_A_DECADE[::3]
    steps = [x for decade in _DECADES for each in nice if first < (x := each.scaleb(decade)) < last]
    if last.is_finite():
        axis = _along(name, WrittenStretch(first, last), slot, effort)
        if first < 0 or effort.points <= 100:
            return axis
        steps += axis.values
    elif first < 0:
        steps += [*between(first, Decimal(0), effort.cuts, effort.digits, slot.whole), Decimal(0)]
    values = sorted({first, *(x for x in steps if not slot.whole or x == int(x))})
    return Axis(name, values, is_continuous=True, is_whole=slot.whole)
