"""All designs that the inputs of a ruleset admit, and drawing from them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import TypeAlias

import numpy as np

from voorschrift.plugins.code import hook_for
from voorschrift.readers.cells import DesignTable
from voorschrift.readers.to_cells.records import from_records
from voorschrift.revision.examples import example_folder, given_values
from voorschrift.revision.numbers import EVERYWHERE, any_number, nearby_number, rounded
from voorschrift_dsl.checker.tables import cell_value, written_values
from voorschrift_dsl.text.textfile import admitted
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data, amount
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, OPAQUE, TEXT, Choice, ListOf, Quantity, Record, Slot, Type
from voorschrift_dsl.tree.units import Dimension, parse_unit

Design: TypeAlias = dict[str, Data]  # as in a design file, with each number in its declared unit

_TRIES_FOR_FIELDS = 20
_LIST_LENGTHS = (0, 1, 1, 2, 2, 3, 3, 4, 6)


class BareNumber(float):
    """Stands in a design without its unit, though the versions of a ruleset declare different ones."""


class Space:
    """Half of the designs are drawn afresh. The others vary an example, since few that are drawn afresh meet
    what ties inputs together: a budget that adds up, a level inside a scope, a structure that stands.
    """

    def __init__(
        self, slots: Mapping[str, Slot], programs: Sequence[Program], rules: Iterable[Symbol]
    ) -> None:
        self.slots = dict(slots)  # a dotted key may single out a field of another
        self.fixed: Design = {}
        self.near_share = 0.5
        self.samples = [sample for program in programs for sample in _samples(program, self.slots)]
        self._numbers, self._texts = _written_values(rules)
        self.aims: list[tuple[object, Type]] = []  # values, in base units, that are drawn most of the time
        self._seen: dict[str, list[Data]] = {}
        self._landmarks: dict[tuple[str, object], list[float]] = {}
        for sample in self.samples:
            for key, value in sample.items():
                self._note(key, value)

    def _note(self, path: str, value: Data) -> None:
        self._seen.setdefault(path, []).append(value)
        for name, part in value.items() if isinstance(value, dict) else []:
            self._note(f"{path}.{name}", part)
        for item in value if isinstance(value, list) else []:
            self._note(f"{path}[]", item)

    def in_declared_unit(self, key: str) -> Data:
        """A value that is fixed."""
        return _each_text(self.fixed[key], self.slots[key].type, _bare)

    def design(self, random: Random) -> Design:
        near = random.choice(self.samples) if self.samples and random.random() < self.near_share else None
        design: Design = {}
        for key, slot in self.slots.items():
            if key not in self.fixed and (value := self._entry(random, key, slot, near, key)) is not None:
                put(design, key, value)
                if near and value == near.get(key):
                    design |= {name: part for name, part in near.items() if name.startswith(f"{key}.")}
        for key, value in self.fixed.items():
            put(design, key, value)
        return design

    def _entry(self, random: Random, name: str, slot: Slot, near: Design | None, path: str) -> Data | None:
        """An input or a field; None to leave it out."""
        if self.aims and (aimed := self._aimed(random, slot)) is not None:
            return aimed
        if near and name in near and random.random() < 0.85:
            return self._varied(random, near[name], slot, path)
        left_out = 0.8 if near and name not in near else 0.5 if slot.optional else 0.25
        if slot.type is OPAQUE or (not slot.required and random.random() < left_out):
            return None
        return self.fresh(random, slot, path)

    def _aimed(self, random: Random, slot: Slot) -> Data | None:
        value, type_ = random.choice(self.aims)
        if isinstance(value, str):
            fits = slot.type is TEXT or (isinstance(slot.type, Choice) and value in slot.type.members)
            return value if fits and random.random() < 0.9 else None
        if not (isinstance(value, float) and isinstance(slot.type, Quantity) and isinstance(type_, Quantity)):
            return None
        number, bounds = rounded(slot.type.unit.from_base(value), 15), slot.range or EVERYWHERE
        if slot.type.unit.dimension != type_.unit.dimension or random.random() < 0.7:
            return None
        on_it = bounds[0] <= number <= bounds[1] and (slot.whole or random.random() < 0.5)
        return number if on_it else None if slot.whole else nearby_number(random, number, bounds)

    def fresh(self, random: Random, slot: Slot, path: str) -> Data:
        seen = self._seen.get(path, [])
        match slot.type:
            case Quantity() as quantity:
                size = random.choice(seen) if seen else None
                landmarks = self._landmarks_for(path, slot, quantity)
                bounds = slot.range or EVERYWHERE
                drawn = any_number(random, bounds, landmarks, abs(size) if isinstance(size, float) else None)
                return _admitted(drawn, slot)
            case Choice(members=members):
                return random.choice(members)
            case ListOf(item):
                inner = Slot(item, range=slot.range, whole=slot.whole)
                return [self.fresh(random, inner, f"{path}[]") for _ in range(random.choice(_LIST_LENGTHS))]
            case Record(is_native=True) as record if make := hook_for(record, "made_up"):
                # A field that is given or drawn apart needs the record as fields.
                apart = any(x.startswith(f"{path}.") for x in [*self.slots, *self.fixed])
                tries = (make(random) for _ in range(_TRIES_FOR_FIELDS))
                made: Data | None = next((x for x in tries if isinstance(x, dict) or not apart), None)
                return self._fields(random, record, path) if made is None else made
            case Record(is_native=True) if seen:
                return self._varied(random, random.choice(seen), slot, path)
            case Record() as record:
                return self._fields(random, record, path)
        if slot.type is BOOLEAN:
            return random.random() < 0.5
        known = [texts for texts in (seen, self._texts) if texts]
        return random.choice(random.choice(known) if known and random.random() < 0.9 else ["a", "b", "c"])

    def _fields(self, random: Random, record: Record, path: str) -> Data:
        entries = {n: self._entry(random, n, x, None, f"{path}.{n}") for n, x in record.fields.items()}
        return {name: value for name, value in entries.items() if value is not None}

    def _varied(self, random: Random, value: Data, slot: Slot, path: str) -> Data:
        keep = random.random() < 0.4
        match slot.type, value:
            case Quantity(), float(number):
                lower, upper = bounds = slot.range or EVERYWHERE
                if keep and lower <= number <= upper:
                    return number
                moved = nearby_number(random, number, bounds)
                return self.fresh(random, slot, path) if moved is None else _admitted(moved, slot)
            case ListOf(item), list(items) if not keep or slot.range:
                return [self._varied(random, x, replace(slot, type=item), f"{path}[]") for x in items]
            case Record(fields), dict(parts) if not keep:
                return {
                    name: self._varied(random, part, fields[name], f"{path}.{name}")
                    if name in fields
                    else part
                    for name, part in parts.items()
                }
            case _, str() | bool() if isinstance(slot.type, Choice) or slot.type is BOOLEAN:
                return value if keep else self.fresh(random, slot, path)
        return value

    def _landmarks_for(self, path: str, slot: Slot, quantity: Quantity) -> list[float]:
        """The numbers in the rules that this one could be held against."""
        if (path, slot.range) not in self._landmarks:
            lower, upper = slot.range or EVERYWHERE
            written = self._numbers.get(quantity.unit.dimension, set())
            numbers = {rounded(sign * quantity.unit.from_base(x), 15) for x in written for sign in (1, -1)}
            self._landmarks[path, slot.range] = sorted(x for x in numbers if lower <= x <= upper)
        return self._landmarks[path, slot.range]


def _admitted(number: float, slot: Slot) -> float:
    if not slot.whole:
        return number
    lower, upper = slot.range or EVERYWHERE
    return float(np.clip(np.round(number), np.ceil(lower), np.floor(upper)))


def put(design: Design, key: str, value: Data) -> None:
    """A dotted key goes into the record that it names a field of, unless that is a file."""
    head, _, rest = key.partition(".")
    if rest and isinstance(whole := design.get(head), dict):
        design[head] = whole = dict(whole)
        put(whole, rest, value)
    else:
        design[key] = value


def slot_at(slots: Mapping[str, Slot], key: str) -> Slot | None:
    if key in slots or "." not in key:
        return slots.get(key)
    start, _, name = key.rpartition(".")
    whole = slot_at(slots, start)
    return whole.type.fields.get(name) if whole and isinstance(whole.type, Record) else None


def design_table(designs: Sequence[Design]) -> DesignTable:
    table = from_records(designs, "drawn designs", lambda row: "")
    # A column of plain numbers is read at once, and any other cell by cell.
    numeric = {
        key: replace(cells, values=np.array(cells.values))
        for key, cells in table.columns.items()
        if all(isinstance(value, float) for value in cells.values)
    }
    return replace(table, columns=table.columns | numeric)


def with_full_paths(value: Data, type_: Type, folder: Path) -> Data:
    """A value of an example, with paths that hold from any folder."""

    def full(text: str, leaf: Type) -> Data:
        path = folder / text.replace("\\", "/")
        is_file = (
            (isinstance(leaf, Record | ListOf) or leaf is OPAQUE) and path.suffix and admitted(path).is_file()
        )
        return path.resolve().as_posix() if is_file else text

    return _each_text(value, type_, full)


def _bare(text: str, type_: Type) -> Data:
    if not isinstance(type_, Quantity):
        return text
    number, _, written = text.partition(" ")
    scale = 1 if type_.unit.parameters else parse_unit(written).scale / type_.unit.scale
    return rounded(float(number) * float(scale), 15)


def _each_text(value: Data, type_: Type, convert: Callable[[str, Type], Data]) -> Data:
    match type_, value:
        case ListOf(item), list(items):
            return [_each_text(each, item, convert) for each in items]
        case Record(fields), dict(parts):
            types = {name: slot.type for name, slot in fields.items()}
            return {name: _each_text(part, types.get(name, OPAQUE), convert) for name, part in parts.items()}
    return convert(value, type_) if isinstance(value, str) else value


def _samples(program: Program, slots: Mapping[str, Slot]) -> list[Design]:
    examples = [symbol.declared(s.Example) for symbol in program.root.of_kind(s.Example)]
    samples = []
    for example in examples + program.root.inherited_examples:
        sample: Design = {}
        for key, value in given_values(example).items():
            try:
                if slot := slot_at(slots, key):
                    found = with_full_paths(value, slot.type, example_folder(example))
                    put(sample, key, _each_text(found, slot.type, _bare))
            except (ValueError, OSError):
                continue  # an example of an earlier edition need not fit this one
        samples.append(sample)
    return [sample for sample in samples if sample]


def _written_values(rules: Iterable[Symbol]) -> tuple[dict[Dimension, set[float]], list[str]]:
    """The numbers, in base units, and the texts that the rules compare with or look up by."""
    found: list[tuple[object, Type]] = []
    for declaration in (symbol.declaration for symbol in rules):
        if isinstance(declaration, s.Table):
            keys = {parameter.name.text for parameter in declaration.parameters}
            for at, column in enumerate(declaration.columns):
                rows = declaration.rows if column.name.text in keys else []
                found += [
                    (cell_value(x, column.type), column.type)
                    for row in rows
                    for x in written_values(row.cells[at])
                ]
        for node in s.walk(declaration):
            compared = isinstance(node, s.Relation) or (isinstance(node, s.Let) and amount(node.body))
            parts = s.walk(node) if compared else []
            found += [(part.value, part.type) for part in parts if isinstance(part, s.Number | s.Text)]
    numbers: dict[Dimension, set[float]] = {}
    for value, type_ in found:
        if isinstance(value, float) and isinstance(type_, Quantity) and np.isfinite(value):
            numbers.setdefault(type_.unit.dimension, set()).add(value)
    return numbers, sorted(
        {value for value, type_ in found if isinstance(value, str) and value and type_ is TEXT}
    )
