"""Which input a header means, and which decimal mark the columns of the inputs show."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from voorschrift.readers.cells import Cells, DesignTable, LongColumn, split_header
from voorschrift.readers.written_numbers import Mark, agreed_mark, marks_shown
from voorschrift.readers.written_units import is_unit, recased
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.program import Program
from voorschrift_dsl.tree.types import TEXT, Choice, ListOf, Quantity, Record, Slot, Type

# The folded headers by which a table is recognised, and what stands below each.
Known: TypeAlias = dict[str, Literal["words", "anything"]]

_LANGUAGES = ("en", "nl")
_WORDS = re.compile(r"[^\W\d_]{4,}(?:[ -][^\W\d_]+)*")
_SCALES = re.compile(
    r"cent|mil|duizend|thousand|honderd|hundred|tien|tenth|gra[ad]|degre|radia|\b(per|in|op|keer|maal|times)\b"
    r"|log|period|tijd|ja[ar]|year|eeuw|dag|day|maand|month|week|uur|uren|hour|invers|omgekeerd|meter|metre|kilo|mega",
    re.IGNORECASE,
)
_SPACING = re.compile(r"[\s_.\u200b\ufeff]+|(?<=\w)-(?=\w)")


def folded(word: str) -> str:
    """Without letter case and spacing."""
    return _SPACING.sub("", unicodedata.normalize("NFKC", word)).casefold()


def known_headers(programs: Iterable[Program], own: Iterable[str] = ()) -> Known:
    spellings = (spelling for x in programs for spelling in Vocabulary.of_program(x).spellings)
    return dict.fromkeys(["id", *spellings, *(folded(split_header(x)[0]) for x in own)], "anything")


def _paths(key: str, type_: Type) -> Iterator[tuple[str, Type]]:
    yield key, type_
    for name, slot in type_.fields.items() if isinstance(type_, Record) else ():
        yield from _paths(f"{key}.{name}", slot.type)


def _spellings(keys: Iterable[str], labels: Iterable[tuple[str, str]]) -> dict[str, set[str]]:
    """For each folded name or label, the keys that it fits."""
    spellings: dict[str, set[str]] = {}
    for key in keys:
        spellings.setdefault(folded(key), set()).add(key)
    names = {"", *spellings}
    for key, label in labels:
        if folded(label) not in names:
            spellings.setdefault(folded(label), set()).add(key)
    return spellings


@dataclass(frozen=True)
class Vocabulary:
    """What the headers of a table can mean: the inputs of a ruleset, or the fields of a list's items."""

    types: Mapping[str, Type | None]  # a unit parameter has none
    spellings: Mapping[str, set[str]]
    exact: Mapping[str, str]  # headers that are taken as they are spelt, with their keys
    of_items: Collection[str] = ()

    @staticmethod
    def of_program(program: Program, also_known: Collection[str] = ()) -> "Vocabulary":
        types: dict[str, Type | None] = dict.fromkeys(program.unit_parameters)
        types |= {path: type_ for key, x in program.inputs.items() for path, type_ in _paths(key, x.type)}
        labels = [(key, x.label(language)) for key, x in program.inputs.items() for language in _LANGUAGES]
        exact = {key: key for key in (*types, *also_known, *program.root.symbols)}
        return Vocabulary(types, _spellings([*types, *also_known], labels), exact)

    @staticmethod
    def of_fields(fields: Mapping[str, Slot]) -> "Vocabulary":
        types = {path: type_ for name, slot in fields.items() for path, type_ in _paths(name, slot.type)}
        wordings = {name: x.attributes.label for name, x in fields.items() if x.attributes}
        labels = [(name, x.text(language)) for name, x in wordings.items() if x for language in _LANGUAGES]
        labels += [(name, former) for name, slot in fields.items() for former in slot.former_names]
        return Vocabulary(types, _spellings(types, labels), {key: key for key in types}, types)

    def with_items(self, key: str, record: Record) -> "Vocabulary":
        """With the fields of the list `key` too: as `key.field`, and bare where no input has that name."""
        own = Vocabulary.of_fields(record.fields)
        types = {f"{key}.{name}": type_ for name, type_ in own.types.items()}
        bare = {spelling: {f"{key}.{x}" for x in names} for spelling, names in own.spellings.items()}
        exact = {name: f"{key}.{name}" for name in own.types if name not in self.types}
        return Vocabulary(
            {**self.types, **types},
            {**bare, **_spellings(types, ()), **self.spellings},
            {**self.exact, **exact, **{name: name for name in types}},
            types,
        )

    @property
    def headers(self) -> Known:
        words = {
            key for key in self.of_items if self.types[key] is TEXT or isinstance(self.types[key], Choice)
        }
        return {x: "words" if keys <= words else "anything" for x, keys in self.spellings.items()}

    def meant(self, header: str) -> str | None:
        keys = {self.exact[header]} if header in self.exact else self.spellings.get(folded(header), set())
        return next(iter(keys)) if len(keys) == 1 else None

    def read(self, header: str) -> tuple[str | None, str | None]:
        """The key, and the unit of a header such as `lifetime in years`."""
        readings = [(header, None), *_unit_apart(header)]
        return next(((key, unit) for name, unit in readings if (key := self.meant(name))), (None, None))


def matched(table: DesignTable, vocabulary: Vocabulary) -> DesignTable:
    """The table with each header spelt as the one input that it fits, and with its decimal mark settled."""
    meant, types = vocabulary.meant, vocabulary.types
    columns: dict[str, Cells] = {}
    for header, cells in table.columns.items():
        key = header if header in table.set_keys else meant(header)
        cells = replace(cells, unit=recased(cells.unit)) if cells.unit else cells
        if not key and not cells.unit:
            key, unit = vocabulary.read(header)
            cells = replace(cells, unit=unit)
        if key and key in types and _is_remark(cells, types[key]):
            cells = replace(cells, unit=None)
        if key != header and any(f"{key}.".startswith(f"{given}.") for given in table.set_keys):
            continue
        if not key or (key != header and key in table.columns):
            columns[header] = cells
        elif header in table.refusals and key in types:
            raise VoorschriftError(table.refusals[header])
        elif columns.setdefault(key, cells) is not cells:
            raise VoorschriftError(f"{cells.heading or table.name}: two columns are headed `{key}`")
    for word, place in table.above.items():
        key = meant(word)
        if key in types and not any(f"{given}.".startswith(f"{key}.") for given in columns):
            raise VoorschriftError(
                f"{place}: `{key}` is not read above the header; give it a column, or use --set"
            )
    return replace(table, columns=_with_decimal_mark(table, columns, types))


def _is_remark(cells: Cells, type_: Type | None) -> bool:
    """As in `Norm (ondergrens)`. Beside an input with a unit, a word may be a unit that we do not know."""
    words = cells.unit or ""
    is_wordy = cells.header.rstrip().endswith(f"({words})") and _WORDS.fullmatch(words) and not is_unit(words)
    has_unit = isinstance(type_, Record | ListOf) or (isinstance(type_, Quantity) and type_.unit.text)
    return bool(is_wordy and not has_unit and not (isinstance(type_, Quantity) and _SCALES.search(words)))


def _unit_apart(header: str) -> list[tuple[str, str]]:
    """The ways to read `lifetime in years` as a name and a unit."""
    splits = [(header[: gap.start()], header[gap.end() :]) for gap in re.finditer(r",?\s+", header[:200])]
    return [(name, unit) for name, unit in splits if is_unit(unit)]


def _with_decimal_mark(
    table: DesignTable, columns: dict[str, Cells], types: Mapping[str, Type | None]
) -> dict[str, Cells]:
    own = {key: cells for key, cells in columns.items() if key not in table.set_keys}
    numeric = [key for key in own if isinstance(types.get(key), Quantity)]
    shown: set[Mark] = {table.stated_mark} if table.stated_mark else _shown(own[key] for key in numeric)
    if not shown:
        # In other columns 3.2 may be a section or a version, so only a decimal comma counts there.
        others = (cells for key, cells in own.items() if key not in types and cells.decimal_mark)
        shown = {","} if _shown(others) == {","} else set()
    return columns | {
        key: replace(cells, decimal_mark=agreed_mark(shown, cells.decimal_mark)) for key, cells in own.items()
    }


def _shown(columns: Iterable[Cells]) -> set[Mark]:
    shown: set[Mark] = set()
    for cells in columns:
        if isinstance(cells.values, LongColumn):
            shown |= cells.values.marks_shown()
        elif isinstance(cells.values, list | tuple):
            shown |= marks_shown(cells.values)
    return shown
