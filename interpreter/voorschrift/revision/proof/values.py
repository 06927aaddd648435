"""What a column is to the engine: a value with its flags, here as terms."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.terms import (
    UNBOUNDED,
    Bounds,
    Real,
    Term,
    Truth,
    Untranslatable,
    alike,
    all_of,
    any_of,
    negated,
    term,
    truth_if,
)
from voorschrift_dsl.tree.literals import design_data
from voorschrift_dsl.tree.types import BOOLEAN, NEVER, Choice, ListOf, Quantity, Record, Slot, Type

# Where each kind of notice stands. `empty` is an empty cell, and `fault` is any of `FAULTS`. That is kept
# apart, since it is all that most verdicts ask, and the simpler term.
Marks: TypeAlias = Mapping[str, Truth]
LACKS = ("missing", "absent", "empty")
FAULTS = ("error", *LACKS)
KINDS = (*FAULTS, "outside")


def mark(kind: str, where: Truth = True) -> Marks:
    return {} if where is False else {kind: where, "fault": where} if kind in FAULTS else {kind: where}


def united(*groups: Marks) -> Marks:
    filled = [group for group in groups if group]
    if len(filled) < 2:
        return filled[0] if filled else {}
    kinds = dict.fromkeys(kind for group in filled for kind in group)
    return {kind: any_of(*(group.get(kind, False) for group in filled)) for kind in kinds}


def only_where(where: Truth, marks: Marks) -> Marks:
    return {kind: kept for kind, truth in marks.items() if (kept := all_of(where, truth)) is not False}


def marked_as(marks: Marks, *kinds: str) -> Truth:
    return any_of(*(marks.get(kind, False) for kind in kinds))


def is_faulty(marks: Marks) -> Truth:
    return marks.get("fault", False)


def apart_from(marks: Marks, *kinds: str) -> Marks:
    if not any(kind in marks for kind in kinds):
        return marks
    return united(*(mark(kind, marks[kind]) for kind in KINDS if kind in marks and kind not in kinds))


class AnyItem(NamedTuple):
    """The item that comes from the place `INDEX` of the list `source`."""

    source: Real
    there: Truth
    value: Symbolic


@dataclass(frozen=True)
class Sealed:
    """A list of unknown length. Equal tokens stand for equal lists."""

    token: Real
    item: Slot
    any_item: AnyItem | None = None  # of a list that a loop made
    or_empty: tuple[Truth, Sealed] | None = None  # it is that list there, and elsewhere empty


Entries: TypeAlias = list[tuple[Truth, "Symbolic"]]  # the items of a list, each with where it is in it


@dataclass(frozen=True)
class Symbolic:
    data: Truth | Real | dict[str, Symbolic] | Entries | Sealed | None  # None if it is always a fault
    marks: Marks = field(default_factory=dict)

    @property
    def number(self) -> Real:
        assert not isinstance(self.data, bool | dict | list | Sealed)
        return algebra.ZERO if self.data is None else self.data

    @property
    def truth(self) -> Truth:
        assert isinstance(self.data, bool | Term | None)
        return self.data or False

    @property
    def fields(self) -> dict[str, Symbolic]:
        assert isinstance(self.data, dict)
        return self.data

    @property
    def faulty(self) -> Truth:
        return is_faulty(self.marks)

    def marked(self, *marks: Marks) -> Symbolic:
        return Symbolic(self.data, united(self.marks, *marks))

    def failing(self, where: Truth) -> Symbolic:
        """With an error there, unless that only follows from an earlier fault."""
        if where is False:
            return self
        error = any_of(self.marks.get("error", False), all_of(where, negated(self.faulty)))
        return Symbolic(self.data, {**self.marks, "error": error, "fault": any_of(self.faulty, where)})


def is_truth(data: object) -> bool:
    return isinstance(data, bool) or (isinstance(data, Term) and data.bounds is None)


def compared(sign: str, left: Symbolic, right: Symbolic) -> Truth:
    if isinstance(left.data, dict | list | Sealed) or sign not in algebra.COMPARISONS:
        raise Untranslatable
    if is_truth(left.data) or is_truth(right.data):
        return alike(left.truth, right.truth if sign == "==" else negated(right.truth))
    return algebra.COMPARISONS[sign](left.number, right.number)


def blank(type_: Type) -> Symbolic:
    if isinstance(type_, Record):
        return Symbolic({name: blank(slot.type) for name, slot in type_.fields.items()})
    return Symbolic([] if isinstance(type_, ListOf) else False if type_ is BOOLEAN else None)


def chosen(condition: Truth, yes: Symbolic, no: Symbolic) -> Symbolic:
    if isinstance(condition, bool):
        return yes if condition else no
    kinds = dict.fromkeys([*yes.marks, *no.marks])
    marks = {x: truth_if(condition, yes.marks.get(x, False), no.marks.get(x, False)) for x in kinds}
    a, b = yes.data, no.data
    if a is None or b is None:
        return Symbolic(b if a is None else a, marks)
    if isinstance(a, dict) and isinstance(b, dict):
        return Symbolic({name: chosen(condition, a[name], b[name]) for name in a}, marks)
    if isinstance(a, list) and isinstance(b, list):
        sides = (condition, a), (negated(condition), b)
        return Symbolic([(all_of(way, there), x) for way, side in sides for there, x in side], marks)
    if sealed := next((x for x in (a, b) if isinstance(x, Sealed)), None):
        tokens = (x.token if isinstance(x, Sealed) else unknown_number("list", [Symbolic(x)]) for x in (a, b))
        or_empty = (condition if sealed is a else negated(condition), sealed) if [] in (a, b) else None
        return Symbolic(
            Sealed(algebra.number_if(condition, *tokens), Slot(sealed.item.type), None, or_empty), marks
        )
    if is_truth(a):
        return Symbolic(truth_if(condition, yes.truth, no.truth), marks)
    return Symbolic(algebra.number_if(condition, yes.number, no.number), marks)


def type_shape(type_: Type) -> Hashable:
    """All that a type does to a value, with the units in which a design or a model states it."""
    match type_:
        case Quantity(unit):
            return unit.dimension, unit.scale
        case Choice(members=members):
            return tuple(sorted(members))
        case ListOf(item):
            return "list", type_shape(item)
        case Record(fields):
            shapes = ((name, slot_shape(fields[name]), _default(fields[name])) for name in sorted(fields))
            return type_.is_native and type_.name, *shapes
    return type_.name


def slot_shape(slot: Slot) -> Hashable:
    return type_shape(slot.type), replace(slot, type=NEVER, attributes=None)


def _default(slot: Slot) -> Hashable:
    return slot.default and repr(design_data(slot.default))


def _leaves(value: Symbolic, shape: list[Hashable]) -> Iterator[Truth | Real]:
    yield from (value.marks.get(kind, False) for kind in KINDS)
    match value.data:
        case dict(fields):
            shape.append(tuple(sorted(fields)))
            for name in sorted(fields):
                yield from _leaves(fields[name], shape)
        case list(entries):
            shape.append(len(entries))
            for there, item in entries:
                yield there
                yield from _leaves(item, shape)
        case Sealed(token):
            shape.append("sealed")
            yield token
        case _:
            shape.append(is_truth(value.data))
            yield algebra.ZERO if value.data is None else value.data


def unknown_number(name: Hashable, arguments: Iterable[Symbolic]) -> Term:
    return UnknownCall(name, arguments).part("", UNBOUNDED)


class UnknownCall:
    """A function of which nothing is known but that it gives the same for the same arguments."""

    def __init__(self, name: Hashable, arguments: Iterable[Symbolic]) -> None:
        shape: list[Hashable] = []
        self.leaves: Sequence[Any] = [leaf for argument in arguments for leaf in _leaves(argument, shape)]
        self.name = name, hash_once(tuple(shape))

    def part(self, path: str, bounds: Bounds | None = None) -> Term:
        return term("unknown", self.leaves, (self.name, path), bounds)

    def marks(self, path: str = "") -> Marks:
        return united(*(mark(kind, self.part(f"{path}:{kind}")) for kind in KINDS))

    def value(self, type_: Type, path: str = "") -> Symbolic:
        data: Any
        match type_:
            case Record(fields):
                data = {name: self.value(fields[name].type, f"{path}.{name}") for name in sorted(fields)}
            case ListOf(item):
                data = Sealed(self.part(path, UNBOUNDED), Slot(item))
            case _:
                data = None if type_ is NEVER else self.part(path, None if type_ is BOOLEAN else UNBOUNDED)
        return Symbolic(data, self.marks(path))


def hash_once(form: object) -> str:
    """A short name for a large form."""
    return blake2b(repr(form).encode(errors="replace"), digest_size=16).hexdigest()


def all_marks(value: Symbolic, type_: Type) -> Marks:
    """Of a value and all its parts. An optional field that is absent is no fault."""
    match value.data, type_:
        case dict(fields), Record(slots):
            parts = [(slot, all_marks(fields[name], slot.type)) for name, slot in slots.items()]
            return united(
                value.marks, *(apart_from(x, "absent", "empty") if s.optional else x for s, x in parts)
            )
        case list(entries), ListOf(item):
            return united(value.marks, *(only_where(there, all_marks(x, item)) for there, x in entries))
        case Sealed(token), _ if not is_from_design(token):
            inner = UnknownCall(("items", hash_once(type_shape(type_))), [Symbolic(token)])
            return united(value.marks, inner.marks())
    return value.marks


def is_from_design(token: Real) -> bool:
    """The items of such a list have been read, and so are sound."""
    return not isinstance(token, Fraction | float) and token.operator == "variable"
