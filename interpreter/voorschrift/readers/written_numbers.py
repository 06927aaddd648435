"""Numbers as people type them: `120 kN/m`, `2,35 m+NAP`, `1/3000`, `1:3000`."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Literal

from voorschrift_dsl.text.phrases import Phrase

Mark = Literal[".", ","]
# `likely ,` reads 1,250 as a fraction and refuses 1.250; None does the reverse; `unknown` refuses both.
DecimalMark = Literal[".", ",", "likely ,", "unknown"]

_DIGITS = r"(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eEdD][+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"([+-]?)\s*({_DIGITS})(?:\s*[/:]\s*({_DIGITS}))?(.*)", re.DOTALL)
_NO_UNIT = re.compile(r"\s*(?!1/[^\W\d])[0-9.,:+]|-|\s+-.")
_FOOTNOTE = re.compile(r"\s*[⁰¹²³⁴-⁹⁻⁽₀-₉^*†]")
_DATUM_FIRST = re.compile(r"^NAP\s*(?=[+-]|0)")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([.,])[0-9]{3})(?:\1[0-9]{3})*")
_SPACED = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}(?:[ '’][0-9]{3})+(?![0-9])")
_TYPESET = str.maketrans("−–\xa0\u202f\u2009", "--   ")
_LONGEST = 200

_MONTH = r"(?:jan|feb|m[ar][art]|apr|m[ae][iy]|ju[nl]|aug|sep|o[ck]t|nov|dec)[a-z]*\.?"
_DATE_OR_TIME = re.compile(
    rf"(?:[0-9]{{1,2}}[-/ ])?{_MONTH}[-/ ][0-9]{{1,4}}|[0-9]{{1,2}}[-/ ]{_MONTH}"
    r"|(?:[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}|[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4})(?:[ T].*)?"
    r"|[0-9]+:[0-9]{2}:[0-9]{2}.*|(?!1:)[0-9]+:[0-5][0-9]|[0-9]+:[0-9]{2} ?[ap]m",
    re.IGNORECASE,
)
DATE_CURE = "format the column as Text and type the value again"
SPREADSHEET_ERROR = re.compile(r"#(?:N/[AB]|N\.B\.?|(?:NAME|NAAM)\?|[A-Z_/.0]+!|#+)")


class AmbiguousNumberError(ValueError):
    pass


def _showing(decimal: str, thousands: str) -> str:
    """The numbers that can have only this decimal mark. Python and polars both read this pattern."""
    groups = rf"[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+"
    forms = [
        rf"(?:0[0-9]*|[0-9]{{4,}}|{groups}|[0-9]{{1,3}}(?: [0-9]{{3}})+)?[{decimal}][0-9]+",
        rf"[0-9]+[{decimal}](?:[0-9]{{1,2}}|[0-9]{{4,}}|[0-9]+[eE][+-]?[0-9]+)",
        rf"{groups}[{thousands}][0-9]{{3}}",
    ]
    return rf"^\s*(?:NAP\s*)?[-+−]?(?:{'|'.join(forms)})(?:\s*[A-Za-z%‰°º℃].*)?\s*$"


SHOWS_MARK: dict[Mark, str] = {".": _showing(".", ","), ",": _showing(",", ".")}


def parse_quantity(text: str, mark: DecimalMark | None = None) -> tuple[Fraction, str]:
    """The number and the text of its unit.

    `mark` is the decimal mark of the file. Outside a table there is none: a point is then a decimal
    point, as everywhere in this program, and a comma is one where it cannot mark thousands.
    """
    text = text.strip()
    if not text:
        raise ValueError("the cell is empty")
    if len(text) > _LONGEST:
        raise ValueError(Phrase("`{0}...` is not a number", text[:60]))
    plain = _DATUM_FIRST.sub("", text.translate(_TYPESET))
    if _DATE_OR_TIME.fullmatch(plain):
        raise ValueError(date_refusal(text))
    match = _QUANTITY.fullmatch(_SPACED.sub(lambda spaced: re.sub("[^0-9]", "", spaced[0]), plain))
    if not match or _NO_UNIT.match(match[4]):
        lacking = plain == "-" or SPREADSHEET_ERROR.fullmatch(plain)
        raise ValueError(
            Phrase("`{0}` is not a number", text)
            + ("; give one, or leave the cell empty for no value" if lacking else "")
        )
    sign, above, below, unit = match.groups()
    if _FOOTNOTE.match(unit):
        raise ValueError(Phrase("`{0}` carries a footnote or a power; leave only the value", text))
    number = _digits(above, mark)
    if below:
        # Nobody writes a tenth as 1/10.000.
        grouped = number == 1 and _GROUPED.fullmatch(below)
        divisor = Fraction(re.sub("[.,]", "", below)) if grouped else _digits(below, mark)
        if not divisor:
            raise ValueError(Phrase("`{0}` divides by zero", text))
        number /= divisor
    return -number if sign == "-" else number, unit.strip().removeprefix("[").removesuffix("]")


def date_refusal(text: str) -> str:
    return Phrase("`{0}` is a date or a time, as Excel makes of 1/3000 and 1:3000; {1}", text, DATE_CURE)


def certain_mark(mark: DecimalMark | None) -> str:
    """The sign that is a decimal mark even before three digits, if there is one."""
    return "." if mark is None else "" if mark == "unknown" else mark[-1]


def _digits(text: str, mark: DecimalMark | None) -> Fraction:
    digits, exponent = [*re.split("[eEdD]", text), "0"][:2]
    own: str | None = _evident_mark(digits, has_exponent=digits != text)
    if not own and _GROUPED.fullmatch(digits):
        own = certain_mark(mark)
        if mark not in (".", ",") and digits[-4] != own:
            as_decimal, as_whole = (
                digits.replace(",", ".").rstrip("0").rstrip("."),
                re.sub("[.,]", "", digits),
            )
            raise AmbiguousNumberError(
                Phrase(
                    "`{0}` can be {1} or {2}; write it as {3}0 or {4}",
                    text,
                    as_decimal,
                    as_whole,
                    digits,
                    as_whole,
                )
            )
    whole, _, decimals = digits.partition(own or ".")
    if not (whole.isdigit() or _GROUPED.fullmatch(whole) or not whole) or (
        decimals and not decimals.isdigit()
    ):
        raise ValueError(Phrase("`{0}` is not a number", text))
    return Fraction(f"{re.sub('[.,]', '', whole) or 0}.{decimals or 0}e{exponent}")


def _evident_mark(digits: str, *, has_exponent: bool) -> Mark | None:
    """The decimal mark, where the number itself shows it."""
    marks = re.findall("[.,]", digits)
    if not marks or (len(marks) == 1 and _GROUPED.fullmatch(digits) and not has_exponent):
        return None
    last_is_decimal = marks.count(marks[-1]) == 1
    return "." if (marks[-1] == ".") == last_is_decimal else ","


def marks_shown(cells: Iterable[object]) -> set[Mark]:
    texts = {cell for cell in cells if isinstance(cell, str) and len(cell) <= _LONGEST}
    return {mark for mark, pattern in SHOWS_MARK.items() if any(map(re.compile(pattern).match, texts))}


def agreed_mark(shown: Collection[Mark], otherwise: DecimalMark | None) -> DecimalMark | None:
    return "unknown" if len(shown) > 1 else next(iter(shown), otherwise)


def decimal_mark(cells: Iterable[str]) -> DecimalMark:
    """The decimal mark that the numbers of one file agree on."""
    return agreed_mark(marks_shown(cells), None) or "unknown"
