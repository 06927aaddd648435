"""Numbers as people type them: `120 kN/m`, `2,35 m+NAP`, `1/3000`, `1:3000`."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

DecimalMark = Literal[".", ",", "unknown"]

_DIGITS = r"(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"([+-]?)\s*({_DIGITS})(?:\s*[/:]\s*({_DIGITS}))?\s*(.*)", re.DOTALL)
_DATUM_FIRST = re.compile(r"NAP\s*(?=[+-])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")
_LONGEST = 200


def parse_quantity(text: str, mark: DecimalMark | None = None) -> tuple[Fraction, str]:
    """The number and the text of its unit.

    `mark` is the decimal mark of the file. Outside a table there is none: a point is then a decimal
    point, as everywhere in this program, and a comma is one where it cannot mark thousands.
    """
    plain = _DATUM_FIRST.sub("", text.strip().replace("−", "-").replace("\xa0", " "))
    match = _QUANTITY.fullmatch(plain) if len(plain) <= _LONGEST else None
    if not match or (re.match(r"[0-9.,:+-]", match[4]) and not re.match(r"1/[^\W\d]|-$", match[4])):
        raise ValueError(f"`{text}` is not a number")
    sign, above, below, unit = match.groups()
    number = _digits(above, mark)
    if below:
        # Nobody writes a tenth as 1/10.000.
        grouped = number == 1 and _GROUPED.fullmatch(below)
        divisor = Fraction(re.sub("[.,]", "", below)) if grouped else _digits(below, mark)
        if not divisor:
            raise ValueError(f"`{text}` divides by zero")
        number /= divisor
    return -number if sign == "-" else number, unit.strip().removeprefix("[").removesuffix("]")


def _digits(text: str, mark: DecimalMark | None) -> Fraction:
    digits, exponent = [*re.split("[eEdD]", text), "0"][:2]
    own = _evident_mark(digits, has_exponent=digits != text)
    if not own and _GROUPED.fullmatch(digits):
        if mark == "unknown" or (mark is None and "," in digits):
            as_decimal, as_whole = (
                digits.replace(",", ".").rstrip("0").rstrip("."),
                re.sub("[.,]", "", digits),
            )
            raise ValueError(f"`{text}` can be {as_decimal} or {as_whole}; write it as one of those")
        own = mark
    whole, _, decimals = digits.partition(own or ".")
    if not (whole.isdigit() or _GROUPED.fullmatch(whole) or not whole) or (
        decimals and not decimals.isdigit()
    ):
        raise ValueError(f"`{text}` is not a number")
    return Fraction(f"{re.sub('[.,]', '', whole) or 0}.{decimals or 0}e{exponent}")


def _evident_mark(digits: str, *, has_exponent: bool) -> Literal[".", ","] | None:
    """The decimal mark, where the number itself shows it."""
    marks = re.findall("[.,]", digits)
    if not marks or (len(marks) == 1 and _GROUPED.fullmatch(digits) and not has_exponent):
        return None
    last_is_decimal = marks.count(marks[-1]) == 1
    return "." if (marks[-1] == ".") == last_is_decimal else ","


def decimal_mark(cells: Iterable[str]) -> DecimalMark:
    """The decimal mark that the numbers of one file agree on."""
    marks: set[DecimalMark] = set()
    for cell in cells:
        if number := re.fullmatch(r"\s*[+-]?([0-9][0-9.,]*)([eE][+-]?[0-9]+)?(\s*[^\W\d].*)?\s*", cell):
            marks.add(_evident_mark(number[1], has_exponent=bool(number[2])) or "unknown")
    marks.discard("unknown")
    return marks.pop() if len(marks) == 1 else "unknown"
