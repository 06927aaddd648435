"""Columns of numbers: units converted, unit parameters settled, ranges held."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column
from voorschrift.columns.designs import Supplied
from voorschrift.columns.flags import NO_ROW, Array, item_at, pick
from voorschrift.readers.cells import Cells, LongColumn, is_empty
from voorschrift.readers.problems import Site, column_place, saying
from voorschrift.readers.to_values.scalars import quantity_validator
from voorschrift.readers.to_values.unit_doubts import (
    KILONEWTON,
    hint_refusal,
    is_angle,
    is_everyday,
    refuse_ratio,
)
from voorschrift.readers.written_numbers import DATE_CURE, AmbiguousNumberError
from voorschrift.readers.written_units import written_unit
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.types import Quantity, describe
from voorschrift_dsl.tree.units import CELSIUS, Unit, UnitError, customary, parse_unit

_PER_YEAR = parse_unit("1/yr")


@dataclass
class UnitOfDesign:
    """What one `unit` parameter is in each design. The first value that comes with a unit settles it."""

    name: str
    units: list[Unit | None] = field(default_factory=lambda: [None])
    codes: Array = field(default_factory=lambda: np.asarray(0))
    declared: Array = field(default_factory=lambda: NO_ROW)  # by the key of the parameter's own name
    mixed: Array = field(default_factory=lambda: NO_ROW)  # values came in more than one unit
    bare: list[tuple[Site, Cells, Array, Array]] = field(default_factory=list)  # with rows and numbers

    def settle(self, designs: Array, unit: Unit) -> None:
        if unit not in self.units:
            self.units.append(unit)
        self.codes = np.where(designs & (self.codes == 0), self.units.index(unit), self.codes)

    def report_bare_numbers(self) -> None:
        for site, cells, rows, numbers in self.bare:
            if not self.codes.any() and not cells.hints:
                continue
            codes, mixed, declared = (_of_rows(site, a) for a in (self.codes, self.mixed, self.declared))
            rows = rows & ~declared & (numbers != 0)
            text = Phrase("has no unit, while other values in [{0}] come in several; give it one", self.name)
            site.report(rows & mixed, cells.place, saying(text))
            for code, unit in enumerate(self.units):
                here, place = rows & ~mixed & (codes == code), column_place(cells)
                hints = cells.hints if unit else [replace(hint, is_caption=True) for hint in cells.hints]
                if refusal := hint_refusal(hints, unit or KILONEWTON):
                    site.report(here, place, saying(refusal))
                elif unit and is_everyday(unit):
                    text = Phrase(
                        "has no unit; {0} is taken as [{1}], as for the other values", self.name, unit.text
                    )
                    site.report(here, place, saying(text), "warning")
                elif unit:
                    text = Phrase(
                        "has no unit, and may not be in [{0}] as the others are; give it one", unit.text
                    )
                    site.report(here, place, saying(text), "outside")

    def texts(self) -> Coded:
        texts = Coded.of([unit.text if unit else "" for unit in self.units])
        return Coded(texts.codes[self.codes], texts.values)


def _of_rows(site: Site, by_design: Array) -> Array:
    return by_design if site.owners is None else pick(by_design, site.owners)


def _of_designs(site: Site, rows: Array) -> Array:
    if site.owners is None:
        return rows
    return np.bincount(site.owners[np.broadcast_to(rows, site.size)], minlength=site.problems.size) > 0


def read_quantities(
    cells: Cells,
    unit: Unit,
    bounds: tuple[float, float] | None,
    site: Site,
    wanted: Array,
    parameters: dict[str, UnitOfDesign],
) -> Supplied:
    """Only the `wanted` rows are held to account; the others are overridden."""
    numbers, given, written, causes = _numbers(cells, unit, parameters)
    site.report(wanted & (causes != ""), cells.place, lambda row: str(item_at(causes, row)))
    for code, text in enumerate(written.values):
        rows = wanted & given & (causes == "") & (written.codes == code)
        try:
            stated = written_unit(str(text), parameters)
            if stated.terms == _PER_YEAR.terms and _is_probability(unit, bounds):
                continue
            if not text or stated.parameters or (not stated.terms and unit.dimension):
                if text and (stated.terms or not unit.parameters):
                    numbers = _converted(numbers, rows, stated, unit)
                if not text and not unit.parameters and (refusal := hint_refusal(cells.hints, unit)):
                    site.report(rows & (numbers != 0), column_place(cells), saying(refusal))
                for name, _ in unit.parameters:
                    parameters[name].bare.append((site, cells, rows, numbers))
            elif unit.parameters:
                numbers = _in_parameter(numbers, rows, stated, unit, site, cells, parameters)
            else:
                numbers = _converted(numbers, rows, stated, unit)
        except UnitError as error:
            site.report(rows, column_place(cells) if text == cells.unit else cells.place, saying(str(error)))
    _hold_to_range(numbers, bounds, unit, wanted & given & (causes == ""), site, cells)
    return Supplied(Column(numbers), given, unit)


def as_whole(read: Supplied, cells: Cells, site: Site, wanted: Array) -> Supplied:
    numbers = decimals.whole_if_close(read.stored.array)
    broken = wanted & read.given & (numbers > np.floor(numbers))
    site.report(
        broken,
        cells.place,
        lambda row: Phrase("expected a whole number, not {0}", f"{pick(numbers, row):.15g}"),
    )
    return replace(read, stored=Column(numbers))


def _is_probability(unit: Unit, bounds: tuple[float, float] | None) -> bool:
    """A probability in a year is a bare number, which people head with 1/jaar."""
    return not unit.terms and bounds is not None and bounds[0] >= 0 and bounds[1] <= 1


def _numbers(cells: Cells, unit: Unit, parameters: Collection[str]) -> tuple[Array, Array, Coded, Array]:
    """For each row the number, whether it is given, its unit as written, and what is wrong with it."""
    if isinstance(cells.values, np.ndarray):
        numbers = cells.by_row(cells.values.astype(float, copy=False))
        return numbers, cells.filled(), Coded.constant(cells.unit or ""), np.asarray("")
    if isinstance(cells.values, LongColumn):
        plain, rows, others, codes = cells.values.numbers(cells.decimal_mark)
        if not rows.size:
            return _numbers(replace(cells, values=plain), unit, parameters)
        # One more value stands for all the plain numbers, in everything but the number.
        places = np.full(plain.size, len(others))
        places[rows] = codes
        listed = replace(cells, values=[*others, 0.0], codes=cells.by_row(places))
        numbers, given, units, causes = _one_by_one([*others, 0.0], listed, unit, parameters)
        return np.where(listed.codes == len(others), cells.by_row(plain), numbers), given, units, causes
    return _one_by_one(cells.values, cells, unit, parameters)


def _one_by_one(
    values: Sequence[Any], cells: Cells, declared: Unit, parameters: Collection[str]
) -> tuple[Array, Array, Coded, Array]:
    validate, header = quantity_validator(cells.decimal_mark), cells.unit or ""
    read: list[tuple[float, str]] = [(np.nan, header)] * len(values)
    causes = np.full(len(read), "", dtype=object)
    for at, value in enumerate(values):
        if type(value) is float:
            read[at] = value, header
        elif not is_empty(value):
            try:
                number, unit = validate(value)
                written_unit(unit, parameters)
                refuse_ratio(value, number, header, declared, parameters)
                read[at] = number, unit or header
            except AmbiguousNumberError as error:
                causes[at] = str(error) + (
                    ", or give --decimal" if cells.heading not in (None, "--set") else ""
                )
            except ValueError as error:
                causes[at] = str(error)
    units = Coded.of([unit for _, unit in read])
    return (
        cells.by_row(np.array([number for number, _ in read], dtype=float)),
        cells.filled(),
        Coded(cells.by_row(units.codes) if len(units.values) > 1 else np.asarray(0), units.values),
        cells.by_row(causes) if any(causes) else np.asarray(""),
    )


def _converted(numbers: Array, rows: Array, stated: Unit, unit: Unit) -> Array:
    if stated.dimension != unit.dimension:
        raise UnitError(Phrase("expected {0}, not {1}", describe(Quantity(unit)), describe(Quantity(stated))))
    if is_angle(stated) != is_angle(unit) and stated.terms and unit.terms and not unit.dimension:
        raise UnitError(Phrase("expected [{0}], not [{1}]", unit.text, stated.text))
    ratio = stated / unit
    if ratio.scale == 1:
        return numbers
    with np.errstate(over="ignore"):
        return np.where(rows, _tidied(ratio.to_base(numbers)), numbers)


def _tidied(numbers: Array) -> Array:
    """1.1 MN is 1100 kN, not 1100.0000000000002: a design on its limit must not tip over by its unit."""
    with np.errstate(all="ignore"):
        rounded = np.rint(numbers * 1e6) / 1e6
        return np.where(np.abs(rounded - numbers) <= np.spacing(np.abs(numbers)), rounded, numbers)


def _in_parameter(
    numbers: Array,
    rows: Array,
    stated: Unit,
    unit: Unit,
    site: Site,
    cells: Cells,
    parameters: dict[str, UnitOfDesign],
) -> Array:
    if len(unit.parameters) > 1:
        raise UnitError(Phrase("give a value in [{0}] as a bare number", unit.text))
    if stated.dimension == CELSIUS.dimension:
        raise UnitError(
            Phrase(
                "a temperature cannot be factored, so it does not fit [{0}]; a difference is in [K]",
                unit.text,
            )
        )
    ((name, power),) = unit.parameters
    parameter, rest = parameters[name], unit / Unit(unit.parameters, "")
    implied = stated if not rest.terms and power == 1 else customary((stated / rest) ** (Fraction(1) / power))
    parameter.settle(_of_designs(site, rows), implied)
    for code, settled in enumerate(parameter.units):
        here = rows & (_of_rows(site, parameter.codes) == code)
        if not settled or not here.any():
            continue
        expected = settled**power * rest
        if expected.dimension != stated.dimension:
            text = Phrase(
                "[{0}] does not fit [{1}], as other values make {2} [{3}]; expected a unit such as [{4}]",
                stated.text,
                unit.text,
                name,
                settled.text,
                unit.text.replace(name, settled.text),
            )
            site.report(here, cells.place, saying(text))
        elif expected.scale != stated.scale:
            numbers = _converted(numbers, here, stated, expected)
            parameter.mixed = parameter.mixed | _of_designs(site, here)
    return numbers


def _hold_to_range(
    numbers: Array,
    bounds: tuple[float, float] | None,
    unit: Unit,
    rows: Array,
    site: Site,
    cells: Cells,
) -> None:
    lower, upper = bounds or (-np.inf, np.inf)
    if not numbers.size:
        return
    least, greatest = numbers.min(), numbers.max()
    with np.errstate(over="ignore"):
        if (
            lower <= least
            and greatest <= upper
            and np.isfinite(unit.to_base(np.array([least, greatest]))).all()
        ):
            return
        finite = np.isfinite(unit.to_base(numbers))
    site.report(
        rows & ~finite,
        cells.place,
        lambda row: Phrase("expected a finite number, not `{0}`", pick(numbers, row)),
    )
    reach = Phrase("{0} .. {1} {2}", f"{lower:g}", f"{upper:g}", "" if unit.parameters else unit.text).strip()
    outside = rows & finite & decimals.outside(numbers, lower, upper)

    def cause(row: int) -> str:
        number = float(pick(numbers, row))
        hint = _norm_behind(number) if _is_probability(unit, bounds) else ""
        return Phrase("{0} lies outside the range {1}{2}", f"{number:.15g}", reach, hint)

    site.report(outside, cells.place, cause)


def _norm_behind(number: float) -> str:
    """Excel takes 1:3000 for an hour and 3000 minutes and 1/3000 for a month, and keeps either in days."""
    as_time = number * 24 * 60 - 60
    as_date = 1900 + number / 365.2425
    for years, sign, kind in ((as_time, ":", "time"), (as_date, "/", "date")):
        if norm := next((n for n in (100, 300, 1000, 1250, 2000, 3000, 4000) if abs(years - n) < 0.01), None):
            return Phrase("; it is the {0} that Excel makes of 1{1}{2}: {3}", kind, sign, norm, DATE_CURE)
    return ""
