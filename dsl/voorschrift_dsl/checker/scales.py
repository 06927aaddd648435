"""What is known of a number before a run: whether it is an angle or a percentage, or bare, and how large.

Degrees and percent have no dimension, so types cannot tell `2 * phi / 3` from a plain number.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from voorschrift_dsl.text.source import Span
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type
from voorschrift_dsl.tree.units import KNOWN_UNITS, Unit

LARGEST_BARE = 1.6  # up to a right angle in radians, a bare number may well be meant
LARGEST_BESIDE_PER_MILLE = 0.1  # a strain of 0.0035 may be meant, but not one of 1
LARGEST_TERM = 10.0  # `2 + rho` may be meant, `100 - rho` is not
_CONVERSION = 50.0  # `phi * 180 / pi` and `100 * rho` are plain numbers again


@dataclass(frozen=True, slots=True)
class Scalar:
    # `stated` says its own scale in another way: `pi`, `2 [rad]`, `3 [mm/m]`, any value with a dimension.
    scale: Literal["deg", "%", "stated", "bare"] = "bare"
    value: float | None = None  # in base units: the largest that the ruleset itself gives it
    origin: Span | None = None  # where that value is written
    is_literal: bool = False
    from_design: bool = False  # a design gives it, and no unit says how
    bound: float | None = None  # of one from a design, by its range
    factor: float = 1.0  # by which an angle or a percentage was multiplied
    power: float = 1.0  # of the angle or the percentage: `sqrt(a^2 + b^2)` is one again
    limit: float = LARGEST_BARE  # for a bare number that meets it
    is_sure: bool = True  # `n * rho` may be a percentage, or a part of `n`
    carrier: s.Expr | None = field(default=None, compare=False)  # the formula that last gave it

    @property
    def is_scaled(self) -> bool:
        return self.scale in ("deg", "%") and self.factor < _CONVERSION and self.power == 1

    @property
    def is_bare(self) -> bool:
        return self.scale != "stated" and not self.is_scaled and self.power == 1

    @property
    def unit(self) -> str:
        """Per mille is followed as a percentage with a lower limit."""
        return "‰" if self.limit == LARGEST_BESIDE_PER_MILLE else self.scale

    @property
    def size(self) -> float:
        return abs(self.value or 0.0)


# A list goes by its items, and a record by its fields. None is what holds no number.
Shape: TypeAlias = "Scalar | dict[str, Shape] | None"

COMPUTED = Scalar()
STATED = Scalar("stated")


def in_unit(unit: Unit) -> Scalar:
    for name, power in unit.terms:
        if name == "‰" and power == 1:
            return Scalar("%", limit=LARGEST_BESIDE_PER_MILLE)
        if name in ("deg", "%") and power == 1:
            return Scalar("deg" if name == "deg" else "%")
    return STATED if unit.terms else COMPUTED


def either(a: Shape, b: Shape) -> Shape:
    if a is b:
        return a
    if isinstance(a, dict) and isinstance(b, dict):
        return {name: either(a.get(name), b.get(name)) for name in a | b}
    if not isinstance(a, Scalar) or not isinstance(b, Scalar):
        return a or b
    if a.is_scaled and b.is_scaled:
        value = None if a.value is None or b.value is None else max(a.value, b.value, key=abs)
        return replace(a if a.is_sure else b, value=value)
    if a.is_scaled or b.is_scaled:
        scaled, other = (a, b) if a.is_scaled else (b, a)
        return replace(scaled, value=None if other.value is None else scaled.value)
    larger = max(a, b, key=lambda x: (x.is_bare and x.size > 0, x.is_bare and x.size, x.value is None))
    if larger.size <= LARGEST_BARE and (a.value is None or b.value is None):
        larger = a if a.value is None else b
    return replace(larger, from_design=a.from_design or b.from_design)


def added(a: Scalar, b: Scalar, sign: int, span: Span) -> Scalar:
    value = None if a.value is None or b.value is None else _finite(a.value + sign * b.value)
    if a.is_scaled or b.is_scaled:
        scaled, other = (a, b) if a.is_scaled else (b, a)
        if scaled.scale == "deg" or other.is_scaled:
            return replace(scaled, value=value, is_literal=False)
        # `1 + rho` is a factor as much as a percentage.
        return Scalar("%", value, limit=LARGEST_TERM, is_sure=scaled.is_sure and other.size == 1)
    if a.power != 1 or b.power != 1:
        return a if (a.scale, a.power) == (b.scale, b.power) else COMPUTED
    if "stated" in (a.scale, b.scale) and not any(x.is_bare and x.size >= LARGEST_TERM for x in (a, b)):
        return Scalar("stated", value)
    if value is not None:
        return Scalar("bare", value, span)
    term = max(a, b, key=lambda x: x.is_bare and x.size)
    if term.size >= LARGEST_TERM:
        return Scalar("bare", term.value, term.origin)
    return Scalar(from_design=all(x.from_design or x.value is not None for x in (a, b)))


def multiplied(a: Scalar, b: Scalar, span: Span) -> Scalar:
    value = None if a.value is None or b.value is None else _finite(a.value * b.value)
    a, b = sorted((a, b), key=lambda x: ("deg", "%", "stated", "bare").index(x.scale))
    if a.scale in ("stated", "bare"):
        from_design = any(x.from_design for x in (a, b)) and any(x.value is not None for x in (a, b))
        return Scalar(a.scale, value, span, from_design=from_design)
    if b.scale == "deg":
        return Scalar("deg", power=a.power + b.power)
    if a.power != 1:
        return Scalar(a.scale, power=a.power)
    if a.scale == "%" and b.scale == "bare" and abs(value or 0) > LARGEST_BARE:
        return Scalar("bare", value, span)  # `80 [%] * 25`
    size = b.size if b.value is not None else b.bound if b.bound and b.bound > 1 else None
    factor = a.factor * (size or 1.0)
    if a.value is not None and a.is_scaled and b.value is None:
        factor = 1.0  # `x * 1 [deg]` gives `x` its unit
    is_sure = a.scale == "deg" or b.scale == "%" or (size is not None and factor < LARGEST_TERM)
    is_sure |= a.value == float(KNOWN_UNITS[a.unit][0])
    return Scalar(
        a.scale, value, factor=1.0 if value else factor, limit=a.limit, is_sure=a.is_sure and is_sure
    )


def divided(a: Scalar, b: Scalar, span: Span) -> Scalar:
    if b.scale in ("deg", "%") and not (a.scale == "deg" and b.scale == "%"):
        if a.scale == b.scale and a.power != b.power:
            return Scalar(a.scale, power=a.power - b.power)
        # `phi / 1 [deg]` counts degrees, just as a bare input might.
        counts = a.scale == b.scale and b.value == float(KNOWN_UNITS[b.unit][0])
        return Scalar(from_design=counts)
    inverse = _finite(1 / b.value) if b.value else None
    return multiplied(a, Scalar(b.scale, inverse, bound=b.bound), span)


def weighted(a: Scalar, b: Scalar, sign: str, *, is_rate: bool) -> Scalar:
    """A product or a quotient in which a side has a dimension."""
    if a.is_scaled == b.is_scaled or (b.is_scaled and sign == "/"):
        return COMPUTED
    scaled, other = (a, b) if a.is_scaled else (b, a)
    if scaled.scale == "%" and scaled.value is not None:
        return COMPUTED  # `25 [%] * A` is a part of `A`
    factor = scaled.factor * (other.size ** (1 if sign == "*" else -1) if other.size > 1 else 1.0)
    is_sure = scaled.is_sure and (is_rate or scaled.scale == "deg")
    return Scalar(scaled.scale, factor=factor, limit=min(scaled.limit, LARGEST_BARE), is_sure=is_sure)


def raised_to(a: Scalar, exponent: float | None, span: Span) -> Scalar:
    if a.scale in ("deg", "%") and not a.is_bare and a.limit <= LARGEST_BARE and exponent:
        return Scalar(a.scale, power=a.power * exponent, limit=a.limit, is_sure=a.is_sure)
    if a.scale != "bare" or not a.value or a.value < 0 or exponent is None:
        return COMPUTED
    return Scalar("bare", a.value**exponent, span) if abs(exponent * math.log(a.value)) < 700 else COMPUTED


def is_turn(value: float) -> bool:
    """Whether it is pi, 3/2 pi or 2 pi, written out."""
    return any(math.isclose(abs(value), quarters * math.pi / 2, rel_tol=1e-3) for quarters in (2, 3, 4))


def of_type(type_: Type) -> Shape:
    match type_:
        case Quantity(unit):
            return in_unit(unit) if unit.terms else COMPUTED
        case ListOf(item):
            return of_type(item)
        case Record(fields):
            return {name: of_type(slot.type) for name, slot in fields.items()}
    return None


def is_telling(shape: Shape) -> bool:
    """Whether it could give a fault where any plain number gives none."""
    if isinstance(shape, dict):
        return any(map(is_telling, shape.values()))
    return shape is not None and (shape.is_scaled or (shape.is_bare and shape.size > LARGEST_BARE))


def named(shape: Shape) -> Shape:
    """The same value, reached through a name or a call."""
    return replace(shape, is_literal=False) if isinstance(shape, Scalar) and shape.is_literal else shape


def gist(shape: Shape) -> object:
    """Calls whose arguments agree in this are followed once."""
    if isinstance(shape, Scalar):
        return shape.scale, shape.value, shape.from_design, shape.factor, shape.is_sure, shape.limit
    return outline(shape)


def outline(shape: Shape) -> object:
    """What matters of it to the formulas that read it."""
    if isinstance(shape, dict):
        return tuple((name, inner) for name, part in shape.items() if (inner := outline(part)))
    if shape is None or not is_telling(shape):
        return None
    return shape.unit if shape.is_scaled else shape.size


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
