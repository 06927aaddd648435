"""Units and dimensions. Values are computed in SI base units; a unit only scales them in and out."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, TypeAlias, TypeVar, cast

from voorschrift_dsl import limits
from voorschrift_dsl.text.phrases import Phrase, strung
from voorschrift_dsl.text.spelling import suggestion

Powers: TypeAlias = tuple[tuple[str, Fraction], ...]
Dimension: TypeAlias = Powers
Scalable = TypeVar("Scalable")  # a float or an array of them


class UnitError(ValueError):
    pass


def _powers(factors: Iterable[tuple[str, Fraction]]) -> Powers:
    total: dict[str, Fraction] = {}
    for name, power in factors:
        total[name] = total.get(name, Fraction(0)) + power
    return tuple((name, power) for name, power in total.items() if power)


def _known_units() -> dict[str, tuple[Fraction, dict[str, int]]]:
    force, stress = {"kg": 1, "m": 1, "s": -2}, {"kg": 1, "m": -1, "s": -2}
    groups: list[tuple[dict[str, int], dict[str, str | Fraction]]] = [
        ({}, {"%": "0.01", "‰": "0.001", "rad": "1", "deg": Fraction(math.pi) / 180}),
        (
            {"m": 1},
            {"um": "1e-6", "mm": "1e-3", "cm": "0.01", "dm": "0.1", "m": "1", "dam": "10", "km": "1e3"},
        ),
        ({"m": 2}, {"ha": "1e4"}),
        ({"m": 3}, {"l": "1e-3"}),
        ({"kg": 1}, {"g": "1e-3", "kg": "1", "t": "1e3"}),
        ({"s": 1}, {"s": "1", "min": "60", "h": "3600", "day": "86400", "week": "604800"}),
        ({"s": 1}, {"month": "2629800", "yr": "31557600"}),
        ({"s": -1}, {"Hz": "1"}),
        (force, {"N": "1", "kN": "1e3", "MN": "1e6", "GN": "1e9", "kgf": "9.80665", "tf": "9806.65"}),
        (stress, {"Pa": "1", "kPa": "1e3", "MPa": "1e6", "GPa": "1e9", "bar": "1e5"}),
        ({"kg": 1, "m": 2, "s": -2}, {"J": "1", "kJ": "1e3"}),
        ({"K": 1}, {"K": "1"}),
        ({"°C": 1}, {"°C": "1"}),  # a dimension of its own, so that it needs no offset
        ({"EUR": 1}, {"EUR": "1", "kEUR": "1e3", "MEUR": "1e6"}),
    ]
    return {name: (Fraction(scale), base) for base, scales in groups for name, scale in scales.items()}


KNOWN_UNITS = _known_units()
_ALIASES = {
    **{"µm": "um", "μm": "um", "°": "deg", "graden": "deg", "€": "EUR", "L": "l", "ton": "t"},
    **{"jaar": "yr", "jr": "yr", "year": "yr", "years": "yr", "dag": "day", "uur": "h"},
}
# A ruleset's own `unit` of such a name comes first.
YIELDING_ALIASES = {"degC": "°C", "promille": "‰", "permille": "‰"}
_CELSIUS_SIGN = re.compile(r"(?:[°º˚] ?|graden )[Cc](?:elsius)?\b|℃")
# Engineers write a moment as one word, and its power belongs to the length: kNm2 is kN times m2.
_MOMENT = re.compile(r"(N|kN|MN|GN|kgf|tf)(mm|cm|m)")
_DATUM = re.compile(r"\s*(?:\+\s*|t\.o\.v\.\s*|\s)NAP$|^NAP\s*\+\s*")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻·×", "0123456789-**")
_WORD = re.compile(r"\s*(°C|[^\W\d]+|[%‰°€]|1(?![0-9]))")
_POWER = re.compile(r"\^?(-?[0-9]{1,3}(?:\.[0-9]{1,9})?)|\^\((-?[0-9]{1,3}(?:/[1-9][0-9]{0,2})?)\)")
_OPERATOR = re.compile(r"\s*([*/.]?)\s*")


@dataclass(frozen=True)
class Unit:
    """A product of powers. A name outside `KNOWN_UNITS` is a ruleset's `unit` parameter."""

    terms: Powers
    text: str

    @cached_property
    def dimension(self) -> Dimension:
        factors = [
            (base, power * inner)
            for name, power in self.terms
            for base, inner in (KNOWN_UNITS[name][1] if name in KNOWN_UNITS else {name: 1}).items()
        ]
        return tuple(sorted(_powers(factors)))

    @cached_property
    def scale(self) -> Fraction:
        scales = (
            Fraction(KNOWN_UNITS[name][0] ** power) for name, power in self.terms if name in KNOWN_UNITS
        )
        return math.prod(scales, start=Fraction(1))

    @cached_property
    def parameters(self) -> Powers:
        return tuple(term for term in self.terms if term[0] not in KNOWN_UNITS)

    # Dividing by 1000 rounds once; multiplying by 0.001 rounds twice.

    def to_base(self, value: Scalable) -> Scalable:
        numbers: Any = value
        if self.scale != 1:
            numbers = (
                numbers / float(1 / self.scale) if self.scale.numerator == 1 else numbers * float(self.scale)
            )
        return cast(Scalable, numbers)

    def from_base(self, value: Scalable) -> Scalable:
        numbers: Any = value
        if self.scale != 1:
            numbers = (
                numbers * float(1 / self.scale) if self.scale.numerator == 1 else numbers / float(self.scale)
            )
        return cast(Scalable, numbers)

    def __mul__(self, other: "Unit") -> "Unit":
        return _product(self.terms + other.terms)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other ** Fraction(-1)

    def __pow__(self, exponent: Fraction) -> "Unit":
        return _product(tuple((name, power * exponent) for name, power in self.terms))


ONE = Unit((), "")


def _product(factors: Powers) -> Unit:
    terms = _powers(factors)
    above = "*".join(_power_text(name, power) for name, power in terms if power > 0)
    below = "".join("/" + _power_text(name, -power) for name, power in terms if power < 0)
    return _bounded(Unit(terms, (above or "1") + below if terms else ""))


def _bounded(unit: Unit) -> Unit:
    if any(
        max(abs(power), Fraction(power.denominator, 1000)) > limits.UNIT_EXPONENT for _, power in unit.terms
    ):
        raise UnitError("a power of this unit is too large")
    decades = [float(power) * math.log10(KNOWN_UNITS[n][0]) for n, power in unit.terms if n in KNOWN_UNITS]
    if sum(map(abs, decades)) > limits.UNIT_EXPONENT:
        raise UnitError("a power of this unit is too large")
    return unit


def _power_text(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}{power}" if power.denominator == 1 else f"{name}^({power})"


def parse_unit(text: str, parameters: Collection[str] = ()) -> Unit:
    """Read `kN/m2`, `mm^2`, `kN/m²`, `m+NAP` or `1/yr`."""
    return _parse_unit(text.strip(), frozenset(parameters))


@lru_cache(maxsize=1024)
def _parse_unit(text: str, parameters: frozenset[str]) -> Unit:
    plain = _DATUM.sub("", text).translate(_SUPERSCRIPTS).replace("**", "^").replace("m'", "m")
    plain = _CELSIUS_SIGN.sub("°C", plain)
    if plain in ("", "-", "1"):
        return ONE
    if plain.count("(") > limits.UNIT_EXPONENT:
        raise UnitError("this unit has too many brackets")
    terms, end = _read_product("1" + plain if plain.startswith("/") else plain, 0, parameters)
    if end < len(plain) + (1 if plain.startswith("/") else 0):
        raise UnitError(Phrase("cannot read the unit `{0}`", text))
    if terms != (("°C", Fraction(1)),):  # per degree, or degrees per metre: a difference
        terms = tuple(("K" if name == "°C" else name, power) for name, power in terms)
    return _bounded(Unit(_powers(terms), text))


def _read_product(text: str, at: int, parameters: frozenset[str]) -> tuple[Powers, int]:
    terms, at = _read_factor(text, at, parameters)
    divided = False
    while at < len(text) and text[at] != ")" and (operator := _OPERATOR.match(text, at)):
        if divided and operator[1] in ("", "."):
            raise UnitError(
                Phrase("`{0}` can be read in two ways; put brackets round what is below the line", text)
            )
        divided = operator[1] == "/"
        factor, at = _read_factor(text, operator.end(), parameters)
        terms += tuple((name, -power if divided else power) for name, power in factor)
    return terms, at


def _read_factor(text: str, at: int, parameters: frozenset[str]) -> tuple[Powers, int]:
    one = Fraction(1)
    before: Powers = ()
    if text.startswith("(", at):
        terms, at = _read_product(text, at + 1, parameters)
        if not text.startswith(")", at):
            raise UnitError(Phrase("a bracket in the unit `{0}` is not closed", text))
        at += 1
    elif word := _WORD.match(text, at):
        name, at = _ALIASES.get(word[1], word[1]), word.end()
        name = name if name in parameters else YIELDING_ALIASES.get(name, name)
        if moment := _MOMENT.fullmatch(name):
            before, name = ((moment[1], one),), moment[2]
        if name != "1" and name not in KNOWN_UNITS and name not in parameters:
            known = [*KNOWN_UNITS, "kNm", "Nm", "Nmm", "MNm", *parameters]
            raise UnitError(
                strung("; ", filter(None, [Phrase("unknown unit `{0}`", name), suggestion(name, known)]))
            )
        terms = () if name == "1" else ((name, one),)
    else:
        raise UnitError(Phrase("cannot read the unit `{0}`", text))
    if power := _POWER.match(text, at):
        terms, at = tuple((name, p * Fraction(power[1] or power[2])) for name, p in terms), power.end()
    return before + terms, at


CELSIUS, KELVIN = parse_unit("°C"), parse_unit("K")

_NAMED = {
    parse_unit(unit).dimension: (name, parse_unit(unit))
    for unit, name in {
        **{"": "number", "m": "length", "m2": "area", "m3": "volume", "kg": "mass", "s": "time"},
        **{"m/s": "speed", "m/s2": "acceleration", "1/yr": "rate", "kg/m3": "density", "kN": "force"},
        **{"kNm": "moment", "kN/m": "force per length", "kPa": "stress", "kN/m3": "unit weight"},
        **{"kNm2": "bending stiffness", "m4": "second moment of area", "EUR": "sum of money"},
        **{"°C": "temperature", "K": "temperature difference"},
    }.items()
}


def dimension_name(dimension: Dimension) -> str:
    return _NAMED[dimension][0] if dimension in _NAMED else "quantity"


def customary(unit: Unit) -> Unit:
    """The unit in which to show a product whose author did not name one: kN rather than MPa*mm2."""
    if not unit.dimension:
        return ONE
    sized = _product(tuple(term for term in unit.terms if term[0] not in ("%", "‰", "deg", "rad")))
    return _NAMED[unit.dimension][1] if len(sized.terms) > 1 and unit.dimension in _NAMED else sized
