"""Values as people read them. Rounding never hides on which side of a limit a value lies."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from voorschrift.columns.decimals import different
from voorschrift.columns.plain import Value
from voorschrift_dsl.text.source import printable
from voorschrift_dsl.tree.types import OPAQUE, ListOf, Record, Type

_DIGITS = 4
_MOST_ITEMS = 12


def number_text(number: float, digits: int = _DIGITS) -> str:
    if 10**digits <= abs(number) < 1e9:
        return f"{number:.0f}"
    if number and abs(number) < 1e-3:
        mantissa, exponent = f"{number:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    return f"{number + 0.0:.{digits}g}"


def unity_text(unity: float | None) -> str:
    """Two decimals, or as many as it takes to tell it from 1."""
    if unity is None:
        return "-"
    if abs(unity) >= 1e6:
        return number_text(unity)
    texts = (f"{unity:.{decimals}f}" for decimals in range(2, 18))
    return next(text for text in texts if unity == 1 or float(text) != 1)


def telling_digits(values: Sequence[Value]) -> int:
    """How many digits it takes for numbers that differ to look different."""
    ordered = np.unique([value.value for value in values if isinstance(value.value, float)])
    numbers = [*ordered[:1], *ordered[1:][different(ordered[1:], ordered[:-1])]]
    fitting = (n for n in range(_DIGITS, 17) if len({number_text(x, n) for x in numbers}) == len(numbers))
    return next(fitting, 17)


def value_text(value: Value, digits: int = _DIGITS) -> str:
    return _text(value.value, value.unit, value.type, digits)


def _text(value: Any, unit: Any, type_: Type, digits: int) -> str:
    if value is None:
        return "-"
    if isinstance(type_, ListOf):
        items = [_text(item, unit, type_.item, digits) for item in value[:_MOST_ITEMS]]
        return f"[{', '.join(items + ([f'... {len(value)} in all'] if len(value) > _MOST_ITEMS else []))}]"
    if isinstance(type_, Record):
        parts = [
            ("" if slot.type is OPAQUE else f"{name} = ") + _text(value[name], unit[name], slot.type, digits)
            for name, slot in type_.fields.items()
            if value[name] is not None
        ]
        return "{" + ", ".join(parts) + "}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        f"{number_text(value, digits)} {unit}".strip() if isinstance(value, float) else printable(str(value))
    )
