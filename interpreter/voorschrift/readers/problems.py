"""What is wrong or doubtful in each design, gathered while reading."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from voorschrift.columns.flags import Array, Flags, Kind, Notice, flag, merged
from voorschrift.readers.cells import Cells
from voorschrift_dsl.text.phrases import strung


@dataclass
class Problems:
    size: int
    flags: Flags = field(default_factory=dict)
    count: int = 0

    def add(self, kind: Kind, rows: Array, texts: Array) -> None:
        self.count += 1
        self.flags = merged(self.flags, flag(Notice(kind, "{}", serial=self.count), rows, texts))

    def add_each(self, kind: Kind, designs: Array, texts: list[str]) -> None:
        rows, by_row = np.zeros(self.size, dtype=bool), np.full(self.size, "", dtype=object)
        rows[designs], by_row[designs] = True, np.array(texts, dtype=object)
        self.add(kind, rows, by_row)


@dataclass(frozen=True)
class Site:
    """The rows that are being read: those of the designs, or the items of their lists."""

    problems: Problems
    size: int
    name: Callable[[int], str]  # of the input or its part, as in `loads[2].psi_0`
    owners: Array | None = None  # the design of each row

    @property
    def designs(self) -> Array:
        return np.arange(self.size) if self.owners is None else self.owners

    def part(self, field_name: str) -> "Site":
        return Site(self.problems, self.size, lambda row: f"{self.name(row)}.{field_name}", self.owners)

    def report(
        self, rows: Array, place: Callable[[int], str], cause: Callable[[int], str], kind: Kind = "error"
    ) -> None:
        """`cause` gets the row. Of several items of one list, the first is reported."""
        if not rows.any():
            return
        if self.owners is None and isinstance(place, _Saying) and isinstance(cause, _Saying):
            self.problems.add(kind, rows, np.asarray(self._text(0, place, cause), dtype=object))
            return
        at = np.flatnonzero(np.broadcast_to(rows, self.size))
        designs, first = np.unique(self.designs[at], return_index=True)
        self.problems.add_each(kind, designs, [self._text(row, place, cause) for row in at[first].tolist()])

    def _text(self, row: int, place: Callable[[int], str], cause: Callable[[int], str]) -> str:
        return strung(": ", filter(None, [place(row), f"`{self.name(row)}`", cause(row)]))


@dataclass(frozen=True)
class _Saying:
    text: str

    def __call__(self, row: int) -> str:
        return self.text


def saying(text: str) -> Callable[[int], str]:
    """The same for every row. A report of nothing but such parts is stored once, however many rows it has."""
    return _Saying(text)


def column_place(cells: Cells) -> Callable[[int], str]:
    """For what is wrong with a column rather than with its cells."""
    return saying(cells.heading) if cells.heading else cells.place
