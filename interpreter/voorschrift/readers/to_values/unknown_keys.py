"""Keys that no input or field has. A design does not pass where such a key could turn its verdict."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from voorschrift.columns.flags import NO_ROW, Array, either
from voorschrift.readers.cells import Cells, DesignTable, Stated
from voorschrift.readers.problems import Problems, Site, column_place, saying
from voorschrift.readers.to_cells.headers import folded
from voorschrift.readers.to_values.unit_doubts import KILONEWTON, is_angle
from voorschrift.readers.written_numbers import parse_quantity
from voorschrift.readers.written_units import written_unit
from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.spelling import nearly_spells, suggestion
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import BOOLEAN, Choice, ListOf, Quantity, Record, Type
from voorschrift_dsl.tree.units import UnitError, parse_unit

UNUSED_COLUMNS = "{0}: unknown, so not used but carried into the results: {1}; name the input of one with {2}"
_FREE = re.compile(
    r"(?:notes?|comments?|remarks?|noot|noten|notities?|commenta(?:ar|ren)"
    r"|(?:opmerking|toelichting|aantekening)(?:en)?)[0-9]*"
)
_WORD = re.compile(r"[^\W\d_]+")
_INPUT = re.compile(r"^input\s+(\w+)", re.MULTILINE)
_SAYS_NOTHING = {
    *("design", "value", "characteristic", "year", "type", "name", "with", "that", "from", "over"),
    *("ontwerp", "waarde", "rekenwaarde", "karakteristieke", "jaar", "naam", "voor", "door"),
}
_SAMPLE = 200  # different values of a column that are looked at


def report_unknown_field(
    key: str, rows: Array, place: Callable[[int], str], left_out: Mapping[str, Array], site: Site
) -> None:
    """A record describes the structure, so what it cannot hold would go unchecked."""
    if not _FREE.fullmatch(folded(key)):
        rows = _refuse_misspelt(key, rows, place, left_out, site)
        text, hint = "unknown, so the rules do not cover it", suggestion(key, left_out)
        site.report(rows, place, saying(Phrase("{0}; {1}", text, hint) if hint else text), "outside")


def report_unknown_key(
    key: str, cells: Cells, left_out: Mapping[str, Array], program: Program, site: Site
) -> tuple[Array, str | None]:
    """A table holds more than inputs. Gives the rows where the key can stand for none, and a hint."""
    if _FREE.fullmatch(folded(key)):
        return NO_ROW, None
    rows, place = cells.filled(), column_place(cells)
    # One design often serves all editions, each of which takes what it needs.
    is_of_other_edition = key.partition(".")[0] in _inputs_of_editions(program.name, program.root.source.path)
    is_of_used = any(
        key == x.rpartition(".")[2] for x in program.inputs.keys() - program.design_inputs.keys()
    )
    if is_of_used and (is_of_other_edition or not _is_settled(key, program)):
        return rows, None
    computed = program.root.symbols.get(key)
    if is_of_used or (computed and isinstance(computed.declaration, s.Let) and not is_of_other_edition):
        text = "is computed by the ruleset and is no input, so this value is not used; remove or rename it"
        site.report(rows, place, saying(text), "outside")
        return NO_ROW, None
    key, last_part = key.partition(".")[0], key.rpartition(".")[2]
    rows = _refuse_misspelt(key, rows, place, left_out, site)
    fields, values = [], _sample(cells)
    for name, symbol in program.design_inputs.items():
        doubtful = NO_ROW
        if isinstance(symbol.type, Record) and (slot := symbol.type.fields.get(key)):
            fields.append(meant := f"{name}.{key}")
            doubtful = rows if not slot.required and _holds_more_than_text(slot.type) else NO_ROW
        elif symbol.slot and not symbol.slot.required and (rows & left_out[name]).any():
            is_alike = last_part == name or _resembles(key, name, {symbol.label("en"), symbol.label("nl")})
            if is_alike or (
                not is_of_other_edition and _is_of_its_kind(key, values, cells.unit, name, symbol.type)
            ):
                meant = name if is_alike else _lacking_like(key, left_out, program) or name
                doubtful = rows & left_out[name] if _can_hold(values, symbol.type) else NO_ROW
        if doubtful.any():
            text = Phrase("unknown, and may be meant as `{0}`", meant) + _cure(cells, meant)
            site.report(doubtful, place, saying(text), "outside")
            rows = rows & ~doubtful
    return rows, suggestion(key, fields or left_out)


def _lacking_like(key: str, left_out: Mapping[str, Array], program: Program) -> str | None:
    """A required input that the key resembles: a better guess than one with only the same kind of unit."""
    for name, symbol in program.design_inputs.items():
        is_lacking = symbol.slot and symbol.slot.required and left_out[name].all()
        if is_lacking and _resembles(key, name, {symbol.label("en"), symbol.label("nl")}):
            return name
    return None


def _is_settled(key: str, program: Program) -> bool:
    """Whether the checks put a number of their own in this input of a used ruleset."""
    needed = {read for check in program.root.of_kind(s.Check) for read in check.reads}
    forms = (node for symbol in needed for node in s.walk(symbol.declaration) if isinstance(node, s.With))
    targets = (binding.name.target for form in forms for binding in form.bindings)
    return any(x and x.declaration.key == key and isinstance(x.type, Quantity) for x in targets)


def _cure(cells: Cells, name: str) -> str:
    return Phrase('; if so, give --column "{0}={1}"', cells.header, name) if cells.header else ""


def report_unused(
    table: DesignTable, unused: Mapping[str, tuple[Array, str | None]], problems: Problems
) -> None:
    """The columns of a table get one message together."""
    unused = {key: found for key, found in unused.items() if found[0].any()}
    if table.headed and unused:
        named = [f"`{key}` ({hint})" if hint else f"`{key}`" for key, (_, hint) in unused.items()]
        example = table.columns[first := next(iter(unused))].header or first
        text = Phrase(UNUSED_COLUMNS, table.name, ", ".join(named), f'--column "{example}=NAME"')
        problems.add(
            "warning",
            either(*(rows for rows, _ in unused.values())),
            np.array([text], dtype=object).reshape(()),
        )
    for key, (rows, hint) in unused.items() if not table.headed else ():
        cause = saying("unknown, so not used" + (Phrase("; {0}", hint) if hint else ""))
        Site(problems, table.size, saying(key)).report(
            rows, column_place(table.columns[key]), cause, "warning"
        )


def _refuse_misspelt(
    key: str, rows: Array, place: Callable[[int], str], left_out: Mapping[str, Array], site: Site
) -> Array:
    """A default might take the place of a key that is nearly spelt. Gives the other rows."""
    for name, lacking in left_out.items():
        if nearly_spells(key, name):
            site.report(rows & lacking, place, saying(Phrase("unknown; did you mean `{0}`?", name)))
            rows = rows & ~lacking
    return rows


def _holds_more_than_text(type_: Type) -> bool:
    return type_ is BOOLEAN or isinstance(type_, Quantity | Choice | Record | ListOf)


@lru_cache(maxsize=32)
def _inputs_of_editions(ruleset: str, path: Path | None) -> frozenset[str]:
    """Of the editions that lie beside this one. Their names are found without loading them."""
    editions = Library([path.parent]).editions(ruleset.partition("@")[0]) if path else []
    texts = [edition.path.read_bytes().decode(errors="replace") for edition in editions]
    return frozenset(name for text in texts for name in _INPUT.findall(text))


def _can_hold(values: list[Any], type_: Type) -> bool:
    return not isinstance(type_, Quantity) or any(_unit_of_number(x) is not None for x in values)


def _is_of_its_kind(key: str, values: list[Any], header_unit: str | None, name: str, type_: Type) -> bool:
    """By its symbol, as `N_max` for `N_d`, or by its unit or its values."""
    if _WORD.findall(key)[:1] == _WORD.findall(name)[:1]:
        return True
    if isinstance(type_, Quantity):
        units = {unit or header_unit or "" for unit in map(_unit_of_number, values) if unit is not None}
        return any(_measures(unit, type_) for unit in units)
    if isinstance(type_, Choice):
        members = {folded(member) for member in type_.members}
        return any(isinstance(value, str) and folded(value) in members for value in values)
    keys = {key for value in values if isinstance(value, Mapping) for key in value}
    return isinstance(type_, Record) and not keys.isdisjoint(type_.fields)


def _sample(cells: Cells) -> list[Any]:
    if isinstance(cells.values, np.ndarray):
        return list(cells.values[:1].tolist())
    filled = np.flatnonzero(np.broadcast_to(Cells(cells.values, cells.place).filled(), len(cells.values)))
    return [cells.values[at] for at in filled[:_SAMPLE].tolist()]


def _unit_of_number(value: Any) -> str | None:
    """None for what is no number."""
    if isinstance(value, Stated):
        return _unit_of_number(value.value) or value.unit
    if not isinstance(value, str):
        return ""
    with suppress(ValueError, UnitError):
        unit = parse_quantity(value, ",")[1]
        written_unit(unit)
        return unit
    return None


def _measures(text: str, quantity: Quantity) -> bool:
    try:
        unit = written_unit(text)
    except UnitError:
        return False
    if quantity.unit.parameters:
        return any(parse_unit(name).dimension == KILONEWTON.dimension for name, _ in unit.terms)
    is_alike = unit.dimension == quantity.unit.dimension and is_angle(unit) == is_angle(quantity.unit)
    return is_alike and bool(unit.terms) and bool(quantity.unit.terms)


def _resembles(key: str, name: str, labels: Collection[str]) -> bool:
    """`design_life` for `lifetime`, or a word of its label."""
    typed, own = (_WORD.findall(text.casefold()) for text in (key, name))
    if not typed or key.startswith("column "):
        return False
    if any(SequenceMatcher(None, folded(key), folded(x)).ratio() >= 0.75 for x in (name, *labels)):
        return True
    subjects = {word for label in labels for word in _WORD.findall(label.casefold().partition(",")[0])}
    return any(
        min(len(word), len(other)) > 3 and (word in other or other in word)
        for word in set(typed) - _SAYS_NOTHING
        for other in {*own, *subjects} - _SAYS_NOTHING
    )
