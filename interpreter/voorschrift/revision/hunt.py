"""Looks for designs on which two versions disagree, where the solver gives none.

A small change flips only designs that lie close to a limit, which chance seldom hits. So besides drawing
designs, the search takes two that differ in one number and in their verdict, and halves the way between them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.frame import Progress
from voorschrift.revision.numbers import between
from voorschrift.revision.space import BareNumber, Design
from voorschrift.revision.trials import ERROR, Trials
from voorschrift_dsl.checker.tables.cells import cell_value, written_values
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import Quantity, Type


@dataclass(frozen=True)
class _Effort:
    batches: int
    size: int
    pairs: int
    halvings: int


_PLAIN, _COSTLY = _Effort(3, 500, 120, 20), _Effort(1, 24, 4, 7)


class Hunt:
    def __init__(self, trials: Trials, is_done: Callable[[], bool], progress: Progress | None) -> None:
        self.trials, self.is_done, self.progress = trials, is_done, progress
        self.effort = _COSTLY if trials.is_costly else _PLAIN
        self.batches = iter(range(self.effort.batches))

    def run(self, batches: int | None = None) -> None:
        """So many more batches, or all that are left. All but the second aim at what changed."""
        for batch in islice(self.batches, batches):
            self.trials.space.aims = [] if batch == 1 else list(_changed_values(self.trials.diff))
            if not self._is_over():
                self._try_batch(Random(f"{self.trials.runner.seed} {batch}"))

    def glance(self) -> None:
        if not self._is_over():
            random, space = Random(self.trials.runner.seed), self.trials.space
            space.aims = list(_changed_values(self.trials.diff))
            self._try([self._sometimes_bare(space.design(random), random) for _ in range(self.effort.size)])

    def _is_over(self) -> bool:
        return self.is_done() or self.trials.deadline.is_past()

    def _try_batch(self, random: Random) -> None:
        space = self.trials.space
        designs = [self._sometimes_bare(space.design(random), random) for _ in range(self.effort.size)]
        verdicts = self._try(designs)
        numeric = [
            key for key, slot in space.slots.items() if isinstance(slot.type, Quantity) and not slot.whole
        ]
        starts = [
            (design, random.choice(keys), verdict)
            for design, verdict in zip(designs, verdicts, strict=True)
            if verdict != ERROR and (keys := [key for key in numeric if type(design.get(key)) is float])
        ]
        if starts and not self._is_over():
            others = [x | {key: space.fresh(random, space.slots[key], key)} for x, key, _ in starts]
            ends = zip(starts, others, self._try(others), strict=True)
            pairs = [(*start, other) for start, other, verdict in ends if verdict not in (start[2], ERROR)]
            self._halve(pairs[: self.effort.pairs])

    def _sometimes_bare(self, design: Design, random: Random) -> Design:
        """As a file for either version gives an input whose unit changed."""
        for change in self.trials.diff.rereads:
            for key, old, new in change.other_units:
                if isinstance(number := design.get(key), float) and random.random() < 0.25:
                    design[key] = BareNumber(
                        f"{random.choice([old, new]).from_base(new.to_base(number)):.15g}"
                    )
        return design

    def _halve(self, pairs: list[tuple[Design, str, int, Design]]) -> None:
        near: Array = np.array([design[key] for design, key, _, _ in pairs], dtype=np.float64)
        far: Array = np.array([other[key] for _, key, _, other in pairs], dtype=np.float64)
        verdicts = np.array([verdict for _, _, verdict, _ in pairs])
        for _ in range(self.effort.halvings if pairs else 0):
            if self._is_over():
                break
            middle = np.array([between(*ends) for ends in zip(near.tolist(), far.tolist(), strict=True)])
            designs = [pair[0] | {pair[1]: x} for pair, x in zip(pairs, middle.tolist(), strict=True)]
            as_near = self._try(designs) == verdicts
            near, far = np.where(as_near, middle, near), np.where(as_near, far, middle)

    def _try(self, designs: list[Design]) -> Array:
        old, _ = self.trials.run(designs)
        if self.progress:
            effort = self.effort
            most = effort.batches * (2 * effort.size + effort.pairs * effort.halvings)
            self.progress(
                "Looking for designs on which the versions differ", min(self.trials.tries, most), most
            )
        return old


def _changed_values(diff: Diff) -> Iterator[tuple[object, Type]]:
    """The keys of the rows that changed, and the numbers and members in the other rules that did."""
    for change in diff.changes:
        sides = [symbol.declaration for symbol in (change.old, change.new) if symbol]
        if len(tables := [side for side in sides if isinstance(side, s.Table)]) == 2:
            rows = [dict(_keys_by_row(table)) for table in tables]
            for text in sorted(rows[0].keys() ^ rows[1].keys()):
                yield from rows[0].get(text) or rows[1].get(text, [])
        for node in [] if tables else [node for side in sides for node in s.walk(side)]:
            if isinstance(node, s.Number | s.Text) and node.value != np.inf:
                yield node.value, node.type
            elif isinstance(node, s.Name) and node.kind == "member":
                yield node.last, node.type


def _keys_by_row(table: s.Table) -> Iterator[tuple[str, list[tuple[object, Type]]]]:
    for row in table.rows:
        keys = [(x, table.columns[at].type) for at in table.key_places for x in written_values(row.cells[at])]
        yield (
            " ".join(cell.span.text for cell in row.cells),
            [(cell_value(x, type_), type_) for x, type_ in keys],
        )
