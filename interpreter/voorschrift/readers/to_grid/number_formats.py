"""What the number format of a cell makes its user see: a date, a percentage, a unit or 007."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from voorschrift.readers.cells import Dated, Stated, Worded
from voorschrift.readers.written_units import is_unit, recased

_DATE_FORMATS = dict.fromkeys([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)], "d")
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", **_DATE_FORMATS}
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|(?P<condition>\[[<>=][^\]]*\])'
    r"|[_*].|\[(?![hms]+\])[^\]]*\]|(?P<sign>general|e[+-]|[0#?.,%@dmyhs])|(?P<end>;)|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)
# A label as in `V =`, and the datum.
_NO_MEANING = re.compile(r"^[^0-9]*[^\W\d]\w*\s*[=:]|\bNAP\b")
_REMARK = re.compile(r"(?<=\S)\s+\([^\W\d]+\)$")  # as in `MN (UGT)`
_PUNCTUATION = " \xa0+-−–±/"


@dataclass
class _FormatSection:
    """A format has one for positive numbers, and may have others for negative ones, zero and text."""

    signs: str = ""
    before: str = ""
    after: str = ""
    has_condition: bool = False

    @property
    def thousands(self) -> int:
        """Each comma after the digits shows the stored number a thousand times smaller."""
        return sum(map(len, re.findall(r"(?<=[0#?]),+(?![0#?,])", self.signs)))

    @property
    def words(self) -> str:
        before = _NO_MEANING.sub("", self.before).strip(_PUNCTUATION + "([")
        words = _REMARK.sub("", f"{before} {self.after}".strip())
        if words.count(")") > words.count("("):  # round a negative number
            words = words.replace(")", "", 1)
        words = words.rstrip(_PUNCTUATION).lstrip(" \xa0[").removesuffix("]")
        return "" if words.strip(_PUNCTUATION) in ("", "NAP") else words


def number_reader(code: str) -> Callable[[str], Any]:
    """From the stored number to the value of the cell."""
    if re.fullmatch("00+", code):
        return lambda stored: stored.zfill(len(code)) if stored.isdigit() else float(stored)
    sections = [section for section in _sections(code)[:3] if section.signs.strip("@?")] or [_FormatSection()]
    first = sections[0]
    if re.search("[dmyhs]", first.signs):
        return _dated
    meanings = {(x.words or first.words, x.thousands, "%" in x.signs) for x in sections}
    if len(meanings) == 1 and not any(meanings.pop()):
        return float
    if len(meanings) > 1 and any(section.has_condition for section in sections):
        return lambda stored: Worded(stored, code)
    positive = _section_reader(first, first.words, code)
    second = sections[1] if len(sections) > 1 else first
    negative = _section_reader(second, second.words or first.words, code)
    return lambda stored: negative(stored) if stored.startswith("-") else positive(stored)


def _sections(code: str) -> list[_FormatSection]:
    sections = [_FormatSection()]
    for token in _TOKEN.finditer(code):
        section = sections[-1]
        if token.lastgroup == "end":
            sections.append(_FormatSection())
        elif token.lastgroup == "condition":
            section.has_condition = True
        elif token.lastgroup == "sign":
            section.signs += token[0].lower().replace("general", "0")
        elif token.lastgroup and section.signs:
            section.after += token[token.lastgroup]
        elif token.lastgroup:
            section.before += token[token.lastgroup]
    return sections


def _section_reader(section: _FormatSection, words: str, code: str) -> Callable[[str], Any]:
    factor = Decimal(1000) ** -section.thousands
    unit = recased(words)
    if "%" in section.signs:
        factor, unit = factor * 100, "%"
    if is_unit(unit):
        return lambda stored: Stated(float(Decimal(repr(float(stored))) * factor), unit)
    return (lambda stored: Worded(stored, code)) if words or section.thousands else float


def _dated(stored: str) -> Dated:
    try:
        moment = datetime(1899, 12, 30) + timedelta(days=float(stored))
    except OverflowError:
        return Dated(stored)
    minutes = round(float(stored) * 24 * 60)
    return Dated(f"{minutes // 60}:{minutes % 60:02}:00" if moment.year < 1902 else moment.date().isoformat())
