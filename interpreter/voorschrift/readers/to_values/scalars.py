"""Validation of single values, through pydantic."""

import numbers
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, FiniteFloat, StrictBool, TypeAdapter, ValidationError

from voorschrift.readers.cells import Dated, Stated, Unreadable, Worded
from voorschrift.readers.to_cells.headers import folded
from voorschrift.readers.written_numbers import SPREADSHEET_ERROR, DecimalMark, date_refusal, parse_quantity
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.tree.types import BOOLEAN, Choice, Type

_YES, _NO = {"ja", "j", "yes", "y", "true", "waar", "1"}, {"nee", "n", "no", "false", "onwaar", "0"}


def _validator(annotation: Any, prepare: Callable[[Any], Any], expected: str) -> Callable[[Any], Any]:
    """Raises a ValueError whose text is the cause, in the user's terms."""
    adapter = TypeAdapter(Annotated[annotation, BeforeValidator(prepare)])

    def validate(value: Any) -> Any:
        try:
            return adapter.validate_python(value)
        except ValidationError as error:
            cause = error.errors()[0].get("ctx", {}).get("error")
            raise cause or ValueError(Phrase("expected {0}, not {1}", expected, shown(value))) from None

    return validate


def shown(value: object) -> str:
    if isinstance(value, list | tuple | dict):
        return "a table of keys" if isinstance(value, dict) else "a list"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return f"`{text[:60]}`"


@cache
def quantity_validator(mark: DecimalMark | None) -> Callable[[Any], tuple[float, str]]:
    """To a number and the text of its unit."""

    def split(value: Any) -> tuple[float, str]:
        if isinstance(value, Stated):
            number, unit = split(value.value)
            return number, unit or value.unit
        if isinstance(value, Unreadable):
            raise ValueError(value.cause)
        if isinstance(value, Worded):
            raise ValueError(
                Phrase(
                    "its number format `{0}` shows more than the number {1} and a unit; format the "
                    "cell as General, and give the unit in the header",
                    value.code[:60],
                    f"{value:.15g}",
                )
            )
        if isinstance(value, Dated):
            raise ValueError(date_refusal(value))
        exact, unit = parse_quantity(value, mark) if isinstance(value, str) else (value, "")
        if isinstance(exact, bool | np.bool_) or not isinstance(exact, numbers.Real | Decimal | Fraction):
            raise ValueError(Phrase("expected a number, not {0}", shown(value)))
        try:
            return float(exact), unit
        except OverflowError:
            raise ValueError("this number is too large") from None

    return _validator(tuple[FiniteFloat, str], split, "a finite number")


def label_validator(type_: Type) -> Callable[[Any], Any]:
    """For a boolean, a member of a choice or a text."""
    return _label_validator(type_.members if isinstance(type_, Choice) else type_ is BOOLEAN)


@cache
def _label_validator(kind: tuple[str, ...] | bool) -> Callable[[Any], Any]:
    if isinstance(kind, tuple):
        return _validator(Literal[kind], lambda value: _member(_text(value), kind), "a member")
    return _validator(StrictBool, _boolean, "yes or no") if kind else _validator(str, _text, "a text")


def _text(value: Any) -> Any:
    if isinstance(value, Stated):
        return _text(value.value)
    if isinstance(value, str) and SPREADSHEET_ERROR.fullmatch(value.strip()) and len(value) > 3:
        raise ValueError(Phrase("`{0}` is an error of the spreadsheet, not a value", value))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return (
        str(value).strip() if isinstance(value, str | numbers.Real | np.bool_) and value == value else value
    )


def _boolean(value: Any) -> Any:
    word = str(_text(value)).casefold()
    return True if word in _YES else False if word in _NO else value


def _spells(value: str, member: str) -> bool:
    """In a member such as `1.5` or `B+`, the signs count."""
    if member.isidentifier():
        return folded(member) == folded(value)
    return re.findall(r"\d+|\S", member.casefold()) == re.findall(r"\d+|\S", value.casefold())


def as_member_if_spelt(text: str, members: tuple[str, ...]) -> str:
    alike = [member for member in members if _spells(text, member)]
    return alike[0] if len(alike) == 1 else text


def are_told_apart(members: tuple[str, ...]) -> bool:
    """Whether no two of them have a spelling in common."""
    return sum(_spells(a, b) for a in members for b in members if folded(a) == folded(b)) == len(members)


def _member(value: Any, members: tuple[str, ...]) -> str:
    if isinstance(value, str):
        alike = [value] if value in members else [m for m in members if _spells(value, m)]
        if len(alike) == 1:
            return alike[0]
    hint = suggestion(str(value)[:100], members)
    raise ValueError(
        Phrase("{0} is not {1}", shown(value), listing(members, "or"))
        + (Phrase("; {0}", hint) if hint and len(members) > 4 else "")
    )
