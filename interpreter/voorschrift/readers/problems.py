"""What is wrong or doubtful in each design, gathered while reading."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from voorschrift.columns.flags import Array, Flags, Kind, Notice, flag, merged
from voorschrift_dsl.spelling import nearly_spells, suggestion


@dataclass
class Problems:
    size: int
    flags: Flags = field(default_factory=dict)
    count: int = 0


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
        problems, designs = self.problems, self.designs
        texts = np.full(problems.size, "", dtype=object)
        for row in np.flatnonzero(np.broadcast_to(rows, self.size)).tolist():
            if not texts[designs[row]]:
                texts[designs[row]] = ": ".join(filter(None, [place(row), f"`{self.name(row)}`", cause(row)]))
        problems.count += 1
        problems.flags = merged(
            problems.flags, flag(Notice(kind, "{}", serial=problems.count), texts != "", texts)
        )

    def report_unknown(
        self,
        key: str,
        rows: Array,
        place: Callable[[int], str],
        left_out: dict[str, Array],
        known: Collection[str],
    ) -> None:
        """To nearly spell a key that is left out is an error: a default might take its place unseen."""
        for name, lacking in left_out.items():
            if nearly_spells(key, name):
                self.report(rows & lacking, place, saying(f"unknown; did you mean `{name}`?"))
                rows = rows & ~lacking
        hint = suggestion(key, known)
        self.report(rows, place, saying("unknown, so not used" + (f"; {hint}" if hint else "")), "warning")


def saying(text: str) -> Callable[[int], str]:
    return lambda row: text
