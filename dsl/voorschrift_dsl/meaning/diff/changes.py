"""What a comparison of two rulesets gives."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Type
from voorschrift_dsl.tree.units import Unit

Kind = Literal["added", "removed", "changed", "renamed", "moved"]


@dataclass(frozen=True)
class Piece:
    text: str
    differs: bool = False


@dataclass(frozen=True)
class Detail:
    """One aspect, such as `formula`, `when`, `range` or `default`. A side without it has no pieces."""

    aspect: str
    old: list[Piece]
    new: list[Piece]
    old_formula: s.Expr | None = None
    new_formula: s.Expr | None = None

    @property
    def texts(self) -> tuple[str, str]:
        return "".join(piece.text for piece in self.old), "".join(piece.text for piece in self.new)


@dataclass(frozen=True)
class Cell:
    """`row` gives the keys, as in `cc = CC3`. A side is None where its table lacks that row or column."""

    row: str
    column: str
    old: str | None
    new: str | None


@dataclass(eq=False)
class Change:
    name: str  # as the outermost ruleset reaches it; the new name after a rename or a move
    kind: Kind
    old: Symbol | None
    new: Symbol | None
    old_name: str | None = None  # after a rename or a move
    details: list[Detail] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    why: list[s.Wording] = field(default_factory=list)  # of each amendment on the way, the oldest first
    reaches: list[str] = field(default_factory=list)  # checks and scopes; the results where there are none

    @property
    def symbol(self) -> Symbol:
        symbol = self.new or self.old
        assert symbol
        return symbol

    @property
    def keyword(self) -> str:
        return self.symbol.declaration.keyword

    @property
    def rereads(self) -> bool:
        """Whether a design file that stays as it is gives this input another value, or none."""
        if self.kind != "changed" or not (self.old and self.new):
            return False
        if any(x.aspect in ("label", "label (nl)", "formerly") for x in self.details):
            return True
        return isinstance(self.new.declaration, s.Input | s.RecordDeclaration) and bool(self.other_units)

    @property
    def other_units(self) -> list[tuple[str, Unit, Unit]]:
        """Each input or field in which a bare number stands for another amount, with the old and new unit."""
        return list(_other_units(self.name, self.old.type, self.new.type)) if self.old and self.new else []

    @property
    def used_ruleset(self) -> str | None:
        """The used ruleset in which it stands, if any."""
        return self.symbol.module.name if self.symbol.module.parent else None


def _other_units(name: str, old: Type, new: Type) -> Iterator[tuple[str, Unit, Unit]]:
    match old, new:
        case Quantity(before), Quantity(after) if before.scale != after.scale:
            yield name, before, after
        case ListOf(old_item), ListOf(new_item):
            yield from _other_units(name, old_item, new_item)
        case Record(old_fields), Record(new_fields):
            for key in (key for key in new_fields if key in old_fields):
                yield from _other_units(f"{name}.{key}", old_fields[key].type, new_fields[key].type)


@dataclass(frozen=True)
class Rewording:
    """A change that moves no result: of a label, a citation, a note, an example. An absent side is empty."""

    name: str
    aspect: str
    old: str
    new: str


@dataclass(eq=False)
class Diff:
    old: Program
    new: Program
    changes: list[Change]
    rewordings: list[Rewording]
    pairs: dict[Symbol, Symbol]  # each old symbol that lives on, with the new one that it is
    modules: dict[Module, Module]  # the same for the rulesets in use
    # An input that is removed, with the one that is added in its place. Only `formerly` makes the two one.
    likely_renames: list[tuple[Symbol, Symbol]] = field(default_factory=list)

    @property
    def rereads(self) -> list[Change]:
        return [change for change in self.changes if change.rereads]

    @property
    def why(self) -> list[s.Wording]:
        """What the amendments on the way say of themselves as a whole."""
        earlier = {header.name.text for header in (*self.old.root.bases, self.old.root.header)}
        headers = [header for header in self.new.root.bases if header.name.text not in earlier]
        return [x.attributes.why for x in (*headers, self.new.root.header) if x.attributes.why]
