"""Frequency lines: from Hydra-NL, from Hydra-Ring, as a user's own table, or written in the design."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from voorschrift.extension import Phrase
from voorschrift.extension.files import (
    DecimalMark,
    Row,
    Rows,
    VoorschriftError,
    listing,
    parse_unit,
    quantity_validator,
    read_rows,
    reader,
    resolve_path,
    split_header,
    with_units,
    written_unit,
)
from voorschrift.models.frequency_line.line import TabulatedLine, UnsteadyLineError

# Tried in this order: Hydra-NL's overview has an empty `Waterstandsniveau` beside its `Belastingniveau`.
_LEVEL_HEADERS = (
    r"belasting ?niveau",
    r"water ?stand|water ?level|level|niveau|peil|hoogwater",
    r"^(value|waarde|hoogte|h|z)$",
)
_FREQUENCY_HEADER = re.compile(r"frequen|^(freq|f)$")
_PERIOD_HEADER = re.compile(r"terugkeer|herhaling|return ?(period|time)|^t$")
_DISCHARGE = re.compile(r"afvoer|\bdebiet|discharge|m\^?[3³] ?/ ?s", re.IGNORECASE)
_NOT_PER_YEAR = re.compile(
    r"12[ -]?(uur|uren|hour|h\b|u\b)|twaalf ?u|(per|/) ?(getij|tide|dag|day|maand|month)"
    r"|(per|/) ?(week|uur|hour|eeuw|century)",
    re.IGNORECASE,
)
_PER_YEAR = re.compile(
    r"(1|-|keer|x|times)? ?(/|per) ?(jaar|jr|j|year|yr|y)|(jaar|year|yr)(\^?-1|⁻¹)|-", re.IGNORECASE
)
_YEARS = re.compile(r"(in )?(jaar|jaren|jr|j|years?|yrs?|y)|-", re.IGNORECASE)
# Hydra-NL writes its overtopping levels in the layout of hfreq.txt, so only the name tells them apart.
_OVERTOPPING_NAME = re.compile(r"(?<![a-z])ffq(?![a-z])", re.IGNORECASE)
_HIGHEST_LEVEL = 200  # m; no Dutch water stands this high, and no discharge table stays below it


@dataclass(frozen=True)
class _Point:
    place: str
    level: Any
    rate: Any
    is_period: bool = False
    level_unit: str = ""
    rate_unit: str = ""


@reader("FrequencyLine")
def read(value: Any, folder: Path) -> Mapping[str, Any]:
    if isinstance(value, Mapping):
        return {key: _line(part, folder) if key == "points" else part for key, part in value.items()}
    return {"points": _line(value, folder)}


def _line(value: Any, folder: Path) -> TabulatedLine:
    if isinstance(value, TabulatedLine):
        return value
    if isinstance(value, str | os.PathLike):
        return read_frequency_line(resolve_path(value, folder))
    if isinstance(value, Sequence):
        return _through(
            [_written_point(Phrase("point {0}", at + 1), point) for at, point in enumerate(value)],
            "points",
            None,
        )
    raise VoorschriftError("expected a file, a list of points, or `mode` and `decimation`")


def _written_point(place: str, point: Any) -> _Point:
    if isinstance(point, Mapping) and set(point) in ({"level", "frequency"}, {"level", "return_period"}):
        return _Point(
            place,
            point["level"],
            point.get("frequency", point.get("return_period")),
            "return_period" in point,
        )
    if isinstance(point, list | tuple) and len(point) == 2:
        return _Point(place, *point)
    raise VoorschriftError(
        Phrase("{0}: expected [level, frequency], or `level` with `frequency` or `return_period`", place)
    )


def read_frequency_line(path: Path) -> TabulatedLine:
    if path.suffix.lower() in (".html", ".htm") and path.is_file():
        raise VoorschriftError(
            Phrase(
                "{0}: is a report, not a frequency line. Hydra-NL writes the water levels to "
                "hfreq.txt, beside its uitvoer.html; {1}",
                path,
                _where_levels_are(path),
            )
        )
    table = read_rows(path)
    rows = table.rows
    _refuse_other_statistics(table.remarks, path)
    for at, (_, cells) in enumerate(rows):
        if columns := _columns(cells):
            headed = with_units(rows[at:])
            headers = [headed[0].cells[column] for column in columns[:2]]
            _refuse_other_statistics([*map(_words, rows[:at]), *headers], path)
            return _headed(table, headed, *columns, path)
    _refuse_other_statistics(list(map(_words, rows)), path)
    if rows and re.fullmatch("[0-9]{1,9}", _words(rows[0])):
        if _OVERTOPPING_NAME.search(path.stem):
            raise VoorschriftError(
                Phrase(
                    "{0}: Hydra-NL's ffq.txt holds overtopping levels (hydraulisch belastingniveau), "
                    "not water levels. Those are in hfreq.txt; {1}",
                    path,
                    _where_levels_are(path),
                )
            )
        return _counted(table, path)
    raise VoorschriftError(
        Phrase(
            "{0}: not a frequency line. Expected Hydra-NL's hfreq.txt, or a table with a "
            "column for the level (level, waterstand) and one for the frequency or the return "
            "period (frequency, frequentie, return period, terugkeertijd)",
            path,
        )
    )


def _where_levels_are(path: Path) -> str:
    levels = path.with_name("hfreq.txt")
    return (
        Phrase("use {0}", levels) if levels.is_file() else "take it from a calculation of the type Waterstand"
    )


def _refuse_other_statistics(texts: list[str], path: Path) -> None:
    for pattern, holds in (
        (_DISCHARGE, "discharges, not levels"),
        (_NOT_PER_YEAR, "no frequencies per year"),
    ):
        if found := next(filter(None, map(pattern.search, texts)), None):
            raise VoorschriftError(
                Phrase("{0}: holds {1}: it says `{2}`", path, holds, found.string.strip()[:80])
            )


def _words(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _counted(table: Rows, path: Path) -> TabulatedLine:
    """Hydra-NL's hfreq.txt: the number of rows, then level and frequency."""
    count, *rows = table.rows
    points = []
    for number, cells in rows:
        if len(pair := list(filter(None, cells))) != 2:
            raise VoorschriftError(
                Phrase("{0}, row {1}: expected a level and a frequency per year, and no more", path, number)
            )
        points.append(_Point(Phrase("{0}, row {1}", path, number), pair[0], pair[1]))
    if len(rows) != (announced := int(_words(count))):
        raise VoorschriftError(
            Phrase("{0}: the first row announces {1} rows, but there are {2}", path, announced, len(rows))
        )
    return _through(points, path.name, _decimal_mark(table, points), str(path))


def _decimal_mark(table: Rows, points: list[_Point]) -> DecimalMark | None:
    mark = table.decimal_mark(cell for point in points for cell in (point.level, point.rate))
    if mark in (".", ","):
        return mark
    # A level such as 2.360 or 2,360 cannot be thousands of metres.
    in_metres = [x.level for x in points if not re.search("[cdm]m", x.level_unit + x.level)]
    signs = {sign for level in in_metres for sign in level if sign in ".,"}
    return "," if signs == {","} else "." if signs == {"."} else mark


def _columns(headers: list[str]) -> tuple[int, int, bool] | None:
    """Where the level stands, where the frequency or the return period, and whether it is the latter."""
    names = [re.sub(r"[\s_]+", " ", split_header(header)[0].casefold()) for header in headers]
    rates = [(at, False) for at, name in enumerate(names) if _FREQUENCY_HEADER.search(name)]
    rates += [(at, True) for at, name in enumerate(names) if _PERIOD_HEADER.search(name)]
    for pattern in _LEVEL_HEADERS:
        levels = [at for at, name in enumerate(names) if re.search(pattern, name) and at not in dict(rates)]
        if levels and rates:
            if len(levels) > 1 or [period for _, period in rates].count(rates[0][1]) > 1:
                return -1, -1, False
            return levels[0], *rates[0]
    return None


def _headed(
    table: Rows, rows: list[Row], level: int, rate: int, is_period: bool, path: Path
) -> TabulatedLine:
    (_, headers), *data = rows
    if level < 0:
        raise VoorschriftError(
            Phrase("{0}: more than one column could be the level or the frequency; keep one of each", path)
        )
    for number, cells in data:
        if len(cells) <= max(level, rate) or any(cells[len(headers) :]):
            raise VoorschriftError(
                Phrase(
                    "{0}, row {1}: expected {2} cells, as in the header, not {3}",
                    path,
                    number,
                    len(headers),
                    len(cells),
                )
            )
    for at, header in enumerate(name.casefold() for name in headers):
        kinds = sorted({x[at].casefold(): x[at] for _, x in data if at < len(x) and x[at]}.values())
        if header in ("locatie", "klimaatscenario", "type berekening") and len(kinds) > 1:
            raise VoorschriftError(
                Phrase("{0}: holds a line for each {1} ({2}); keep one", path, headers[at], listing(kinds))
            )
        if header == "type berekening" and kinds and kinds[0].casefold() != "waterstand":
            raise VoorschriftError(
                Phrase("{0}: holds the calculation `{1}`, not water levels", path, kinds[0])
            )
    units = _unit_in(headers[level][:200]), _unit_in(headers[rate][:200])
    points = [
        _Point(Phrase("{0}, row {1}", path, n), cells[level], cells[rate], is_period, *units)
        for n, cells in data
    ]
    return _through(points, path.name, _decimal_mark(table, points), str(path))


def _unit_in(header: str) -> str:
    stated = re.search(r"[\[(]([^\])]*)[\])]", header) or re.search(
        r"(?:\b|_)([cdm]m|dagen|days|maanden|months|uren|hours)(?:\b|_)", header, re.IGNORECASE
    )
    # No level is in megametres, so a header in capitals is no puzzle.
    return stated[1].strip().lower().replace("nap", "NAP") if stated else ""


def _through(points: list[_Point], name: str, mark: DecimalMark | None, place: str = "") -> TabulatedLine:
    levels, frequencies = [], []
    for point in points:
        try:
            levels.append(_level(point, mark))
            frequencies.append(_frequency(point, mark))
        except ValueError as error:
            raise VoorschriftError(Phrase("{0}: {1}", point.place, error)) from None
    try:
        return TabulatedLine.through(levels, frequencies, name)
    except UnsteadyLineError as error:
        where = points[error.point].place if len(points) > 1 else place
        raise VoorschriftError(Phrase("{0}: {1}", where, error) if where else str(error)) from None


def _level(point: _Point, mark: DecimalMark | None) -> float:
    number, written = quantity_validator(mark)(point.level)
    unit = written_unit(written or point.level_unit or "m")
    if unit.dimension != parse_unit("m").dimension:
        raise ValueError(Phrase("a level is a length, not [{0}]", unit.text))
    level = float(Fraction(repr(number)) * unit.scale)
    if abs(level) > _HIGHEST_LEVEL:
        raise ValueError(
            Phrase(
                "{0} m is no water level; are these discharges, or centimetres without a unit?", f"{level:g}"
            )
        )
    return level


def _frequency(point: _Point, mark: DecimalMark | None) -> float:
    number, written = quantity_validator(mark)(point.rate)
    written = written or point.rate_unit
    if written and not (_YEARS if point.is_period else _PER_YEAR).fullmatch(written):
        raise ValueError(
            Phrase("expected {0}, not [{1}]", "years" if point.is_period else "a frequency per year", written)
        )
    if point.is_period and number <= 0:
        raise ValueError("a return period must be above 0")
    return 1 / number if point.is_period else number
