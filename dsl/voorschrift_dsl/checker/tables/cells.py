"""What a checked cell stands for."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import amount, design_data
from voorschrift_dsl.tree.types import Quantity, Type
from voorschrift_dsl.tree.units import parse_unit

# A cut lies just before a number or just after it, so that every band runs from one cut to another.
BEFORE, AFTER = 0, 1
Cut = tuple[float, int]
LOWEST: Cut = (-math.inf, AFTER)
HIGHEST: Cut = (math.inf, BEFORE)


class Stretch(NamedTuple):
    start: Cut
    end: Cut

    @property
    def holds_a_whole_number(self) -> bool:
        number, side = self.start
        if math.isinf(number):
            return self.start < self.end
        return (math.ceil(number) if side == BEFORE else math.floor(number) + 1, BEFORE) < self.end


Cell = float | str | bool | Stretch | None


def cell_value(cell: s.Expr | s.Word, type_: Type) -> Cell:
    """A checked cell, with numbers in base units; None for `-`."""
    if isinstance(cell, s.Word):
        return None
    if isinstance(cell, s.Band):
        return stretch_of(cell, type_)
    if isinstance(type_, Quantity) and (written := amount(cell)):
        number, unit = written
        if unit:
            number *= parse_unit(unit.text, dict(type_.unit.parameters)).scale / type_.unit.scale
        return type_.unit.to_base(float(number))
    value = design_data(cell)
    assert isinstance(value, str | bool)
    return value


def written_values(cell: s.Expr | s.Word) -> list[s.Expr]:
    """The cell itself, or the ends of its band."""
    if isinstance(cell, s.Band):
        return [end.value for end in (cell.lower, cell.upper) if end]
    return [] if isinstance(cell, s.Word) else [cell]


def stretch_of(cell: s.Expr | s.Word, type_: Type) -> Stretch:
    """Among bands, a number is a band that holds only itself."""

    def cut(written: s.Expr | s.Word, side: int) -> Cut:
        number = cell_value(written, type_)
        assert isinstance(number, float)
        return min(max((number, side), LOWEST), HIGHEST)

    if not isinstance(cell, s.Band):
        return Stretch(cut(cell, BEFORE), cut(cell, AFTER))
    lower, upper = cell.lower, cell.upper
    start = cut(lower.value, BEFORE if lower.included else AFTER) if lower else LOWEST
    return Stretch(start, cut(upper.value, AFTER if upper.included else BEFORE) if upper else HIGHEST)


def cuts_of(stretches: Iterable[Stretch]) -> list[Cut]:
    return sorted({cut for stretch in stretches for cut in stretch})


def pieces_of(stretch: Stretch, cuts: Sequence[Cut]) -> range:
    """Piece n lies between cut n and the next."""
    return range(bisect_left(cuts, stretch.start), bisect_left(cuts, stretch.end))


def stretch_text(stretch: Stretch, name: str, type_: Quantity) -> str:
    low, high = (f"{type_.unit.from_base(number):.10g}" for number, _ in stretch)
    if low == high:
        return f"{name} = {low}"
    left = f"{low} {'<=' if stretch.start[1] == BEFORE else '<'} " if stretch.start != LOWEST else ""
    right = f" {'<=' if stretch.end[1] == AFTER else '<'} {high}" if stretch.end != HIGHEST else ""
    return left + name + right
