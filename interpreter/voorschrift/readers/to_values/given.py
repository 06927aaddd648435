"""What the designs give for one input or field."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from voorschrift.columns.flags import NO_ROW, Array, item_at
from voorschrift.readers.cells import Cells, Unreadable, is_empty
from voorschrift.readers.problems import Site, saying
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.phrases import Phrase


@dataclass
class Entry:
    """What the designs give for one input or field: cells for the whole, and dotted keys for its parts."""

    layers: list[Cells] = field(default_factory=list)  # the first that has a value counts
    parts: dict[str, "Entry"] = field(default_factory=dict)

    @property
    def all_cells(self) -> list[Cells]:
        return self.layers + [cells for part in self.parts.values() for cells in part.all_cells]

    def filled(self) -> Array:
        rows = NO_ROW
        for cells in self.all_cells:
            rows = rows | cells.filled()
        return rows

    def take_over(self, other: "Entry", former: str, site: Site) -> None:
        """What is given under a former name. As ever, `--set` and `--sweep` go before a design's own."""
        own, theirs = (_filled_by_design(entry) for entry in (self, other))
        site.report(
            own & theirs, other.all_cells[0].place, saying(Phrase("is given twice: also as `{0}`", former))
        )
        self._merge(other)

    def _merge(self, other: "Entry") -> None:
        self.layers = sorted(self.layers + other.layers, key=lambda cells: not _is_setting(cells))
        for name, part in other.parts.items():
            self.parts.setdefault(name, Entry())._merge(part)


def _is_setting(cells: Cells) -> bool:
    return cells.heading in ("--set", "--sweep", "--vary")


def _filled_by_design(entry: Entry) -> Array:
    return Entry([cells for cells in entry.all_cells if not _is_setting(cells)]).filled()


def converted(cells: Cells, convert: Callable[[Any], Any], site: Site, wanted: Array) -> list[Any]:
    """Each different value converted; None where it is empty or, with a report, cannot be read."""
    values, cells = cells.listed()
    results: list[Any] = [None] * len(values)
    causes = np.full(len(results), "", dtype=object)
    for at, value in enumerate(values):
        try:
            if isinstance(value, Unreadable):
                raise ValueError(value.cause)
            results[at] = None if is_empty(value) else convert(value)
        except (ValueError, VoorschriftError) as error:
            causes[at] = str(error)
    if any(causes):
        by_row = cells.by_row(causes)
        site.report(wanted & (by_row != ""), cells.place, lambda row: str(item_at(by_row, row)))
    return results
