"""The types of values. They are structural: two choices with the same members are the same type."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from voorschrift_dsl.text.spelling import listing
from voorschrift_dsl.tree.units import ONE, Unit, dimension_name

if TYPE_CHECKING:
    from voorschrift_dsl.tree.syntax import Attributes, Expr


@dataclass(frozen=True)
class Quantity:
    """A number with a dimension, shown in `unit`. The literals `0` and `inf` are `free`: they fit any."""

    unit: Unit = ONE
    free: bool = False


@dataclass(frozen=True)
class Simple:
    name: str

    def __reduce__(self) -> str:
        """They are told apart by identity, which must survive the way to a worker process."""
        return "NEVER" if self is NEVER else self.name.upper()


@dataclass(frozen=True)
class Choice:
    name: str
    members: tuple[str, ...]
    declared: Choice | None = None  # for a single member: the choice that it came from


@dataclass(frozen=True)
class Slot:
    """What an input or a record's field takes. The range is in the declared unit."""

    type: Type
    optional: bool = False
    range: tuple[float, float] | None = None
    attributes: Attributes | None = None
    whole: bool = False  # declared as `integer`

    @property
    def former_names(self) -> list[str]:
        return [word.text for word in self.attributes.formerly] if self.attributes else []

    @property
    def default(self) -> Expr | None:
        return self.attributes.default if self.attributes else None

    @property
    def required(self) -> bool:
        return not self.optional and self.default is None

    @property
    def members(self) -> tuple[str, ...]:
        """Those that a design may spell freely: of its choice, or of that of a text's default."""
        if self.type is TEXT and self.default and isinstance(choice := self.default.type, Choice):
            return (choice.declared or choice).members
        return self.type.members if isinstance(self.type, Choice) else ()


@dataclass(frozen=True)
class Record:
    fields: dict[str, Slot] = field(hash=False)
    name: str = ""
    model: str | None = None  # that declares it
    is_native: bool = False  # its model reads it from what a design gives

    @cached_property
    def size(self) -> int:
        return sum(size(slot.type) for slot in self.fields.values()) + 1


@dataclass(frozen=True)
class ListOf:
    item: Type


Type: TypeAlias = Quantity | Simple | Choice | Record | ListOf

NUMBER = Quantity()
BOOLEAN = Simple("boolean")
TEXT = Simple("text")
OPAQUE = Simple("opaque")  # data that only a built-in function can read
NEVER = Simple("nothing")  # of `error(...)` and of the items of `[]`
UNKNOWN = Simple("unknown")  # after a reported error; fits everything, so that one fault gives one message
RELIABILITY = "reliability result"  # the name of that record; with its space, no ruleset can declare it


def record_of(fields: dict[str, Type]) -> Record:
    return Record({name: Slot(type_) for name, type_ in fields.items()})


def size(type_: Type) -> int:
    if isinstance(type_, ListOf):
        return size(type_.item) + 1
    return type_.size if isinstance(type_, Record) else 1


def fits(actual: Type, wanted: Type) -> bool:
    """Whether a value of type `actual` may stand where `wanted` is declared."""
    if actual is wanted or actual is NEVER or actual is UNKNOWN or wanted is UNKNOWN:
        return True
    match actual, wanted:
        case Quantity() as a, Quantity() as w:
            return a.free or a.unit.dimension == w.unit.dimension
        case Choice() as a, Choice() as w:
            return set(a.members) <= set(w.members)
        case Choice(), _:
            return wanted is TEXT
        case ListOf() as a, ListOf() as w:
            return fits(a.item, w.item)
        case Record() as a, Record() as w:
            return record_misfit(a, w) is None
    return False


def record_misfit(actual: Record, wanted: Record) -> str | None:
    for name, slot in actual.fields.items():
        if name not in wanted.fields:
            return f"there is no field `{name}`; the fields are {listing(list(wanted.fields))}"
        if not fits(slot.type, wanted.fields[name].type):
            return f"`{name}` must be {describe(wanted.fields[name].type)}, not {describe(slot.type)}"
    lacking = [f"`{n}`" for n, slot in wanted.fields.items() if slot.required and n not in actual.fields]
    return f"it lacks {listing(lacking)}" if lacking else None


def join(a: Type, b: Type) -> Type | None:
    """The type of a value that is either an `a` or a `b`, if there is one."""
    if a is UNKNOWN or b is UNKNOWN:
        return UNKNOWN
    if a is b or a is NEVER or b is NEVER:
        return b if a is NEVER else a
    match a, b:
        case Quantity() as x, Quantity() as y:
            return y if x.free else x if fits(y, x) else None
        case Choice() as x, Choice() as y:
            widest = [c.declared or c for c in (x, y)]
            members = tuple(dict.fromkeys(x.members + y.members))
            whole = next((c for c in widest if set(members) <= set(c.members)), None)
            return whole and (whole if whole in (x, y) else Choice(whole.name, members, whole))
        case ListOf() as x, ListOf() as y:
            item = join(x.item, y.item)
            return item and ListOf(item)
        case Record() as x, Record() as y:
            return _join_records(x, y)
    return None


def _join_records(a: Record, b: Record) -> Record | None:
    for narrow, wide in ((b, a), (a, b)):
        if wide.name and fits(narrow, wide):
            return wide
    if a.fields.keys() != b.fields.keys():
        return None
    joined = {name: join(slot.type, b.fields[name].type) for name, slot in a.fields.items()}
    fields = {name: type_ for name, type_ in joined.items() if type_}
    return record_of(fields) if len(fields) == len(joined) else None


def settled(type_: Type) -> Type:
    """The type that a name gets from its value: `0` becomes a number, a member its whole choice."""
    match type_:
        case Quantity(free=True):
            return NUMBER
        case Choice(declared=Choice() as whole):
            return whole
        case ListOf(item):
            return ListOf(settled(item))
        case Record(name=""):
            return Record({n: replace(slot, type=settled(slot.type)) for n, slot in type_.fields.items()})
    return type_


def caption(type_: Type) -> str:
    """`moment [kNm]`, `list of Load`."""
    match type_:
        case Quantity(unit):
            name = dimension_name(unit.dimension)
            return f"{name} [{unit.text}]" if unit.text else name
        case ListOf(item):
            return f"list of {caption(item)}"
        case Record(name=""):
            return f"record of {listing(list(type_.fields))}"
    return type_.name


def describe(type_: Type, *, with_unit: bool = True) -> str:
    """The type as it stands in a sentence: `a moment [kNm]`."""
    text = caption(type_)
    if isinstance(type_, Quantity) and not with_unit and not text.startswith("quantity"):
        text = dimension_name(type_.unit.dimension)
    return f"{'an' if text[0].lower() in 'aeio' else 'a'} {text}"
