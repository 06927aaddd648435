"""What the rows round a header say about the columns: their units, or a value for all designs."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from voorschrift.readers.cells import UnitHint, column_letters, is_empty, split_header, unit_row
from voorschrift.readers.written_units import is_unit, recased
from voorschrift_dsl.text.phrases import Phrase

_UNIT_CAPTIONS = {"unit", "units", "eenheid", "eenheden"}
_LONGEST = 500
_SPELT_OUT = re.compile(r"\b(milli|centi|kilo|mega|)(meter|metre|newton|pascal|ton)(?:s|nen)?\b", re.I)
_SYMBOLS = {"milli": "m", "centi": "c", "kilo": "k", "mega": "M", "newton": "N", "pascal": "Pa", "ton": "t"}
_MENTION = re.compile(
    r"\[(?P<bracketed>[^\[\]]*)\]|\((?P<aside>[^()]*)\)"
    r"|\b(?i:in|units?|eenheid|eenheden)[\s:=]+(?P<announced>[^\s,;()\[\]]+)"
    # Unannounced, only what is no ordinary word, and no part of a quantity such as `300 kN`.
    r"|(?<![\w/])(?<![0-9]\s)(?P<bare>(?:[kKMG]N|[kMG]Pa|N(?=[/m])|[mc]m)[\w/^]*)"
)
_FACTOR = re.compile(r"(?<!\w)(?<![0-9] )[x×*·] ?1(?:[.,]?00|0[\^³⁶⁻]|e[0-9-])|\b(?:duizendtal|thousands)")
_SETTING = re.compile(r"([^\W\d][^:=,;]*?)\s*(?:[:=]\s*[^\s,;]|\s[-+]?[0-9])")


def is_unit_caption(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip(" :[]()").casefold() in _UNIT_CAPTIONS


def units_above(above: Sequence[Sequence[Any]]) -> tuple[int, list[str]] | None:
    """The nearest row of units that no empty row parts from the header: its number from 0, and the units."""
    for at in reversed(range(_first_adjoining(above), len(above))):
        cells = ["" if is_unit_caption(cell) else cell for cell in above[at]]
        if (units := unit_row(cells)) and all(is_unit(recased(x)) for x in units if x.strip("-")):
            return at, units
    return None


def _first_adjoining(above: Sequence[Sequence[Any]]) -> int:
    return max((at + 1 for at, row in enumerate(above) if all(map(is_empty, row))), default=0)


def unit_hints(
    rows: Sequence[Sequence[Any]], header_row: int, first_column: int, width: int
) -> list[tuple[UnitHint, ...]]:
    """For each column the units that `rows` may mean for it.

    A cell next to the header heads a group, up to the next filled cell. A title speaks of all columns.
    """
    hints: list[dict[str, UnitHint]] = [{} for _ in range(width)]
    adjoining = _first_adjoining(rows[:header_row])
    for number, row in enumerate(rows):
        filled = [at for at, cell in enumerate(row) if not is_empty(cell)] if number != header_row else []
        for at, next_at in pairwise([*filled, width]):
            if not isinstance(row[at], str):
                continue
            text = row[at][:_LONGEST]
            is_alone = is_unit(recased(text.strip("[]() ")))
            is_title = number < header_row and (
                number < adjoining
                or (not is_alone and (len(filled) == 1 or at <= first_column))
                or (at > 0 and is_unit_caption(row[at - 1]))
            )
            cell = f"{column_letters(at)}{number + 1}"
            for unit in [recased(text.strip("[]() "))] if is_alone else _mentioned(text, is_title=is_title):
                hint = UnitHint(unit, cell, text, is_caption=is_title or not is_alone)
                for column in hints if is_title else hints[at:next_at]:
                    column.setdefault(unit, hint)
    return [tuple(column.values()) for column in hints]


def _mentioned(text: str, *, is_title: bool) -> Iterator[str]:
    """The units in a text. An empty one is a factor, or what looks like a unit and cannot be read."""
    if _FACTOR.search(text):
        yield ""
    text = _SPELT_OUT.sub(lambda x: _SYMBOLS.get(x[1].lower(), "") + _SYMBOLS.get(x[2].lower(), "m"), text)
    for match in _MENTION.finditer(text):
        assert match.lastgroup
        words = match[match.lastgroup].rstrip(".:")
        if match.lastgroup == "announced" and len(words) > 2 and words.istitle():
            continue  # a place, as in `in Dam`
        if units := [x for x in map(recased, [words, *re.split(r"[,;\s]+", words)]) if is_unit(x)]:
            yield from units[:1] if is_unit(recased(words)) else units
        elif match.lastgroup == "bracketed" and not is_title and re.fullmatch(r"[a-z][\w/]{0,6}", words):
            yield ""


def settings_above(name: str, above: Sequence[Sequence[Any]]) -> dict[str, str]:
    """A word with a value beside it, below it or in its own cell may be meant as an input for all designs."""
    found: dict[str, str] = {}
    for number, (row, below) in enumerate(pairwise([*above, []]), 1):
        filled = [at for at, cell in enumerate(row) if not is_empty(cell)]
        for at in filled:
            if isinstance(row[at], str):
                text = row[at][:_LONGEST]
                has_value = at != filled[-1] or (at < len(below) and not is_empty(below[at]))
                words = _SETTING.findall(text) + ([text.rstrip(":= ")] if has_value else [])
                found |= {split_header(word)[0]: Phrase("{0}, row {1}", name, number) for word in words}
    return found
