"""What a comparison of two rulesets gives."""

from dataclasses import dataclass, field
from typing import Literal

from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Module, Program, Symbol

Kind = Literal["added", "removed", "changed", "renamed"]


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
    name: str  # as the outermost ruleset reaches it; the new name after a rename
    kind: Kind
    old: Symbol | None
    new: Symbol | None
    old_name: str | None = None  # after a rename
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
    def used_ruleset(self) -> str | None:
        """The used ruleset in which it stands, if any."""
        return self.symbol.module.name if self.symbol.module.parent else None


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

    @property
    def why(self) -> list[s.Wording]:
        """What the amendments on the way say of themselves as a whole."""
        earlier = {header.name.text for header in (*self.old.root.bases, self.old.root.header)}
        headers = [header for header in self.new.root.bases if header.name.text not in earlier]
        return [x.attributes.why for x in (*headers, self.new.root.header) if x.attributes.why]
