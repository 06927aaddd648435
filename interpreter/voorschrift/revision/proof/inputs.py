"""All designs at once: a variable for each input, which the versions of a ruleset share."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from voorschrift.readers.to_values.scalars import are_told_apart, as_member_if_spelt
from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.solver import Solution
from voorschrift.revision.proof.terms import (
    UNBOUNDED,
    Bounds,
    Real,
    Term,
    Truth,
    all_of,
    any_of,
    implies,
    negated,
    variable,
)
from voorschrift.revision.proof.values import Sealed, Symbolic, hash_once, mark, slot_shape, type_shape
from voorschrift.revision.space import BareNumber, Design
from voorschrift_dsl.tree.literals import Data
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, ListOf, Quantity, Record, Slot, Type


def base_range(slot: Slot, bounds: tuple[float, float] | None = None) -> Bounds:
    if not (bounds := bounds or slot.range) or not isinstance(slot.type, Quantity):
        return UNBOUNDED
    low, high = (x if math.isinf(x) else algebra.exact(x) * slot.type.unit.scale for x in bounds)
    return low, high


def _is_among(number: Real, members: Iterable[str]) -> Truth:
    return any_of(*(algebra.equal(number, algebra.label(member)) for member in members))


def admits(slot: Slot, number: Real) -> Truth:
    if isinstance(slot.type, Choice):
        return _is_among(number, slot.type.members)
    return all_of(algebra.within(number, base_range(slot)), not slot.whole or algebra.is_whole(number))


def _kind(type_: Type) -> object:
    """Inputs of one kind can be given one value."""
    if isinstance(type_, Quantity):
        return type_.unit.dimension
    # A text is not of a kind with a member, which a design may spell in several ways.
    return (
        "member" if isinstance(type_, Choice) else type_.name if type_ is TEXT or type_ is BOOLEAN else None
    )


@dataclass
class DesignInput:
    """One key of a design, as each version reads it."""

    key: str
    slots: dict[int, Slot]  # by the version's number
    given: Term = field(init=False)
    value: Term | None = None  # of a number, a truth or a label
    is_bare: Term | None = None  # where the versions declare different units: whether the number states none
    is_respelt: Term | None = None  # where they have other members: whether they read the text differently
    values: dict[int, Symbolic] = field(default_factory=dict)
    refused: dict[int, Truth] = field(default_factory=dict)  # where it is given and cannot be read
    is_admitted: Truth = True  # by at least one version

    def __post_init__(self) -> None:
        self.given = variable(f"given {self.key}")
        kinds = {_kind(slot.type) for slot in self.slots.values()}
        if len(kinds) == 1 and None not in kinds:
            self._plain()
            return
        shapes = {side: hash_once((type_shape(x.type), x.range, x.whole)) for side, x in self.slots.items()}
        for side, slot in self.slots.items():
            self.values[side] = _free(slot, name := f"{self.key} {shapes[side]}")
            if len(set(shapes.values())) > 1:
                self.refused[side] = all_of(self.given, variable(f"refused {name}"))

    def _plain(self) -> None:
        slots = self.slots.values()
        if self.slot.type is BOOLEAN:
            self.value = variable(self.key)
            self.values = dict.fromkeys(self.slots, Symbolic(self.value))
            return
        ends = [end for slot in slots for end in base_range(slot)]
        if len({slot.type.unit.scale for slot in slots if isinstance(slot.type, Quantity)}) > 1:
            self.is_bare, ends = variable(f"bare {self.key}"), [*UNBOUNDED]
        self.value = variable(self.key, (min(ends), max(ends)))
        admitted = {}
        readings, are_possible = self._readings(self.value)
        for side, slot in self.slots.items():
            number = readings[side]
            if self.is_bare and isinstance(slot.type, Quantity):
                as_read = algebra.times(number, slot.type.unit.scale / self._scale)
                number = algebra.number_if(self.is_bare, as_read, number)
            self.values[side], admitted[side] = Symbolic(number), admits(slot, number)
        self.is_admitted = all_of(are_possible, any_of(*admitted.values()))
        if self.is_bare or len(set(map(slot_shape, slots))) > 1:
            self.refused = {side: all_of(self.given, negated(truth)) for side, truth in admitted.items()}

    def _readings(self, value: Term) -> tuple[dict[int, Real], Truth]:
        """One version may take a text for a member, where the other keeps it or cannot tell which is meant.

        A member that a choice merely lacks needs none of this: the terms have that version refuse it.
        """
        members = {side: slot.members for side, slot in self.slots.items()}
        sets = [frozenset(each) for each in members.values()]
        is_clear = len(set(sets)) == 1 or all(map(are_told_apart, members.values()))
        if len(set(sets)) == 1 or (is_clear and self.slot.type is not TEXT):
            return dict.fromkeys(self.slots, value), True
        self.is_respelt = variable(f"respelt {self.key}")
        read = {side: variable(f"{self.key} as read by {side}", UNBOUNDED) for side in members}
        shared = frozenset.intersection(*sets) if is_clear else frozenset()
        are_possible = all_of(
            any_of(*(_is_among(read[side], members[side]) for side in read)),
            *(negated(_is_among(each, sorted(shared))) for each in read.values()),
        )
        readings = {side: algebra.number_if(self.is_respelt, read[side], value) for side in read}
        return readings, implies(self.is_respelt, are_possible)

    @property
    def otherwise_read(self) -> list[Term]:
        """The ways in which the versions may read it differently."""
        return [way for way in (self.is_bare, self.is_respelt) if way]

    @property
    def slot(self) -> Slot:
        """That of the newest version."""
        return self.slots[max(self.slots)]

    @property
    def _scale(self) -> Fraction:
        return self.slot.type.unit.scale if isinstance(self.slot.type, Quantity) else Fraction(1)

    @property
    def is_required(self) -> bool:
        return any(slot.required for slot in self.slots.values())

    def as_data(self, found: Fraction | bool) -> Data:
        if isinstance(found, bool):
            return found
        if isinstance(self.slot.type, Quantity):
            return float(f"{float(found / self._scale):.15g}")
        return algebra.label_text(found) or f"text {float(found):g}"

    def as_constant(self, data: Data | None) -> Real | bool | None:
        """None for what the variable cannot hold."""
        if not self.value:
            return None
        if isinstance(self.slot.type, Quantity):
            return algebra.exact(data) * self._scale if isinstance(data, float) else None
        if isinstance(data, str):
            return algebra.label(as_member_if_spelt(data, self.slot.members))
        return data if isinstance(data, bool) else None


def _free(slot: Slot, name: str) -> Symbolic:
    """Any value that the reader lets through, and some more."""
    match slot.type:
        case Record(fields):
            return Symbolic({key: _free_field(fields[key], f"{name}.{key}") for key in sorted(fields)})
        case ListOf(item):
            return Symbolic(Sealed(variable(name, UNBOUNDED), Slot(item, range=slot.range)))
    return Symbolic(variable(name, None if slot.type is BOOLEAN else base_range(slot)))


def _free_field(slot: Slot, name: str) -> Symbolic:
    return _free(slot, name).marked(mark("absent", slot.optional and negated(variable(f"given {name}"))))


class AllDesigns:
    """Each value is one that a version takes. `versions` has the inputs of each, by a key that they share."""

    def __init__(self, versions: Sequence[Mapping[str, Slot]]) -> None:
        keys = dict.fromkeys(key for slots in reversed(versions) for key in slots)
        self.inputs = {
            key: DesignInput(key, {side: slots[key] for side, slots in enumerate(versions) if key in slots})
            for key in keys
        }
        self.is_valid = all_of(*(each.is_admitted for each in self.inputs.values()))
        self.is_complete = all_of(*(each.given for each in self.inputs.values() if each.is_required))
        self.is_read_alike = negated(any_of(*(way for x in self.inputs.values() for way in x.otherwise_read)))

    def design(self, solution: Solution, filler: Design) -> Design:
        """What the solution leaves open, or cannot write down, comes from `filler`."""
        design: Design = {}
        for key, each in self.inputs.items():
            if solution.get(each.given, each.is_required or each.value in solution):
                if each.value in solution:
                    design[key] = each.as_data(solution[each.value])
                elif key in filler:
                    design[key] = filler[key]
            if each.is_bare and solution.get(each.is_bare) and isinstance(number := design.get(key), float):
                design[key] = BareNumber(number)
        return design
