"""Looks for a simple design on which two versions disagree, in each direction.

A small change flips only designs that lie close to a limit, which chance seldom hits. So besides drawing
designs, the search takes two that differ in one number and in their verdict, and halves the way between them.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from random import Random
from typing import Literal

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Verdict
from voorschrift.revision import cost
from voorschrift.revision.impact import reason
from voorschrift.revision.numbers import between
from voorschrift.revision.portfolio import Runner, renamed_inputs
from voorschrift.revision.search import search, shrunk
from voorschrift.revision.space import Design, Space, design_table
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.tree.types import Quantity, Slot

Direction = Literal["stricter", "milder"]
# From the most telling to the least, as mild and strict verdict.
_DISAGREEMENTS: tuple[tuple[Verdict, Verdict], ...] = (
    ("pass", "fail"),
    ("pass", "out_of_scope"),
    ("out_of_scope", "fail"),
    ("pass", "error"),
    ("out_of_scope", "error"),
    ("fail", "error"),
)
_ERROR = VERDICTS.index("error")


@dataclass(frozen=True)
class _Effort:
    batches: int
    size: int
    pairs: int
    halvings: int
    shrinking: int


_PLAIN, _COSTLY = _Effort(3, 500, 120, 20, 400), _Effort(1, 24, 4, 7, 16)


@dataclass(frozen=True)
class Witness:
    design: Design
    old: Verdict
    new: Verdict
    old_unity: float | None
    new_unity: float | None
    old_reason: str
    new_reason: str


@dataclass(frozen=True)
class Witnesses:
    """A direction without a witness is no proof that there is none."""

    found: dict[Direction, Witness | None]  # `stricter`: the new version judges the design more harshly
    tries: int
    valid: int  # the tries that were not in error under both versions


def witnesses(runner: Runner) -> Witnesses:
    return _Search(runner).run()


class _Search:
    def __init__(self, runner: Runner) -> None:
        self.progress, self.runner = runner.progress, replace(runner, progress=None, jobs=1)
        self.diff = diff = runner.diff
        self.space = Space(_slots(diff), [diff.old, diff.new], rules(diff.old) + rules(diff.new))
        is_costly = cost.is_costly(diff)
        self.left_out = set() if is_costly else cost.fallback_switches(diff)
        self.effort = _COSTLY if is_costly else _PLAIN
        self.space.near_share = 0.9 if is_costly else 0.5
        self.found: dict[tuple[Verdict, Verdict], Design] = {}  # by old and new verdict
        self.tries = self.valid = 0

    def run(self) -> Witnesses:
        search(self._try_batch, self.effort.batches, self.runner.seed)
        if self.left_out and not self.found:
            self.left_out, self.effort = set(), _COSTLY
            search(self._try_batch, self.effort.batches, self.runner.seed)
        found: dict[Direction, Witness | None] = {
            "stricter": self._witness(_DISAGREEMENTS),
            "milder": self._witness(tuple((strict, mild) for mild, strict in _DISAGREEMENTS)),
        }
        return Witnesses(found, self.tries, self.valid)

    @property
    def _is_done(self) -> bool:
        return ("pass", "fail") in self.found and ("fail", "pass") in self.found

    def _try_batch(self, seed: str) -> bool:
        random = Random(seed)
        drawn = (self.space.design(random) for _ in range(self.effort.size))
        designs = [{key: x for key, x in design.items() if key not in self.left_out} for design in drawn]
        verdicts = self._try(designs)
        numeric = [key for key, slot in self.space.slots.items() if isinstance(slot.type, Quantity)]
        starts = [
            (design, random.choice(keys), verdict)
            for design, verdict in zip(designs, verdicts, strict=True)
            if verdict != _ERROR and (keys := [key for key in numeric if key in design])
        ]
        if starts and not self._is_done:
            others = [x | {key: self.space.fresh(random, self.space.slots[key], key)} for x, key, _ in starts]
            ends = zip(starts, others, self._try(others), strict=True)
            pairs = [(*start, other) for start, other, verdict in ends if verdict not in (start[2], _ERROR)]
            self._halve(pairs[: self.effort.pairs])
        return self._is_done

    def _halve(self, pairs: list[tuple[Design, str, int, Design]]) -> None:
        near: Array = np.array([design[key] for design, key, _, _ in pairs], dtype=np.float64)
        far: Array = np.array([other[key] for _, key, _, other in pairs], dtype=np.float64)
        verdicts = np.array([verdict for _, _, verdict, _ in pairs])
        for _ in range(self.effort.halvings if pairs else 0):
            middle = np.array([between(*ends) for ends in zip(near.tolist(), far.tolist(), strict=True)])
            designs = [pair[0] | {pair[1]: x} for pair, x in zip(pairs, middle.tolist(), strict=True)]
            as_near = self._try(designs) == verdicts
            near, far = np.where(as_near, middle, near), np.where(as_near, far, middle)
            if self._is_done:
                break

    def _try(self, designs: list[Design]) -> Array:
        """Notes any disagreement, and gives the old verdicts."""
        old, new = self._verdicts(designs)
        self.tries += len(designs)
        self.valid += int(np.count_nonzero((old != _ERROR) | (new != _ERROR)))
        for row in np.flatnonzero(old != new):
            verdicts = VERDICTS[old[row]], VERDICTS[new[row]]
            self.found[verdicts] = min(self.found.get(verdicts, designs[row]), designs[row], key=len)
        if self.progress:
            effort = self.effort
            most = effort.batches * (2 * effort.size + effort.pairs * effort.halvings)
            self.progress("Looking for designs on which the versions differ", self.tries, most)
        return old

    def _verdicts(self, designs: list[Design]) -> tuple[Array, Array]:
        tables = [design_table([self._written(design) for design in designs])]
        old, new = (self.runner.check(side, tables).verdict_codes for side in (self.diff.old, self.diff.new))
        return old, new

    def _written(self, design: Design) -> Design:
        """As both versions read it alike: under both names of an input, and with a unit that changed."""
        written = dict(design)
        for key, value in design.items():
            types = [side.inputs[key].type for side in (self.diff.new, self.diff.old) if key in side.inputs]
            units = [type_.unit for type_ in types if isinstance(type_, Quantity)]
            if len({unit.scale for unit in units}) > 1 and isinstance(value, float):
                written[key] = f"{value:.15g} {units[0].text or '[1]'}"
        return written | {old: written[new] for old, new in self.renamed.items() if new in written}

    @cached_property
    def renamed(self) -> dict[str, str]:
        return renamed_inputs(self.diff)

    def _witness(self, wanted: tuple[tuple[Verdict, Verdict], ...]) -> Witness | None:
        verdicts = next((pair for pair in wanted if pair in self.found), None)
        if verdicts is None:
            return None

        def disagree(design: Design) -> bool:
            tables = [design_table([self._written(design)])]
            sides = zip((self.diff.old, self.diff.new), verdicts, strict=True)
            return all(self.runner.check(side, tables).counts[verdict] for side, verdict in sides)

        design = self._written(shrunk(self.found[verdicts], self.space, disagree, self.effort.shrinking))
        old, new = (
            self.runner.check(side, [design_table([design])]) for side in (self.diff.old, self.diff.new)
        )
        if not (old.counts[verdicts[0]] and new.counts[verdicts[1]]):
            return None  # it rested on the luck of a sample
        before, after = (float(x.unity[0]) if np.isfinite(x.unity[0]) else None for x in (old, new))
        return Witness(design, *verdicts, before, after, reason(old, 0), reason(new, 0))


def _slots(diff: Diff) -> dict[str, Slot]:
    """What either version takes. An input that one of them needs is always given."""
    renamed = renamed_inputs(diff)
    slots = {key: symbol.slot for key, symbol in diff.new.design_inputs.items() if symbol.slot}
    for key, symbol in diff.old.design_inputs.items():
        assert symbol.slot
        old, new = symbol.slot, slots.setdefault(renamed.get(key, key), symbol.slot)
        bounds = None
        if old.range and new.range and isinstance(old.type, Quantity) and isinstance(new.type, Quantity):
            lower, upper = (new.type.unit.from_base(old.type.unit.to_base(bound)) for bound in old.range)
            bounds = min(lower, new.range[0]), max(upper, new.range[1])
        merged = replace(new, range=bounds or (new.range if old.range else None))
        slots[renamed.get(key, key)] = Slot(merged.type, range=merged.range) if old.required else merged
    return slots
