"""Designs that are tried under both versions of a ruleset, as `check` would run them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.engine.results import VERDICTS, Results, Verdict
from voorschrift.revision.impact import reason
from voorschrift.revision.numbers import EVERYWHERE, simpler_numbers
from voorschrift.revision.portfolio import Runner, renamed_inputs
from voorschrift.revision.proof.solver import Deadline
from voorschrift.revision.space import BareNumber, Design, Space, design_table
from voorschrift.ruleset import Ruleset
from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.meaning.forms import rules
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import ListOf, Quantity, Record, Slot

ERROR = VERDICTS.index("error")
_STEPS, _COSTLY_STEPS, _COSTLY_OFFERS = 40, 4, 4  # in simplifying a witness
_GRACE = 5.0  # seconds past the time limit, so that a witness still gets simple numbers


@dataclass(frozen=True)
class Witness:
    design: Design
    old: Verdict
    new: Verdict
    old_unity: float | None
    new_unity: float | None
    old_reason: str
    new_reason: str


class Trials:
    def __init__(self, runner: Runner, deadline: Deadline) -> None:
        self.runner, self.deadline = replace(runner, progress=None, jobs=1), deadline
        self.diff = diff = runner.diff
        self.space = Space(shared_slots(diff), [diff.old, diff.new], rules(diff.old) + rules(diff.new))
        self.is_costly = any(
            x.costly for side in (diff.old, diff.new) for x in side.root.of_kind(s.Condition, s.Let)
        )
        self.space.near_share = 0.9 if self.is_costly else 0.5
        self.found: dict[tuple[Verdict, Verdict], Design] = {}  # by old and new verdict
        self.tries = self.valid = 0

    def run(self, designs: Sequence[Design]) -> tuple[Array, Array]:
        """Notes any disagreement, and gives the codes of the old and the new verdicts."""
        old, new = self._verdicts(designs)
        self.tries += len(designs)
        self.valid += int(np.count_nonzero((old != ERROR) | (new != ERROR)))
        for row in np.flatnonzero(old != new).tolist():
            verdicts = VERDICTS[old[row]], VERDICTS[new[row]]
            self.found[verdicts] = min(self.found.get(verdicts, designs[row]), designs[row], key=_oddness)
        return old, new

    def _verdicts(self, designs: Sequence[Design]) -> Array:
        """A drawn design may go beyond a limit on a run. It then shows nothing, and the others still do."""
        try:
            return np.array([results.verdict_codes for results in self._results(designs)])
        except VoorschriftError:
            if len(designs) < 2 or self.deadline.is_past():
                return np.full((2, len(designs)), ERROR)
        middle = len(designs) // 2
        return np.hstack([self._verdicts(designs[:middle]), self._verdicts(designs[middle:])])

    def _results(self, designs: Sequence[Design]) -> list[Results]:
        """That a version does not know the other name of a renamed input must not count against it."""
        tables, renamed = [design_table([written(self.diff, x) for x in designs])], renamed_inputs(self.diff)
        both_names = [*renamed, *renamed.values()]
        sides = self.diff.old, self.diff.new
        return [self.runner.run(x, Ruleset(x).read(tables, also_known=both_names)) for x in sides]

    def _show(self, designs: Sequence[Design], verdicts: tuple[Verdict, Verdict]) -> Array:
        old, new = self._verdicts(designs)
        return np.asarray((old == VERDICTS.index(verdicts[0])) & (new == VERDICTS.index(verdicts[1])))

    def witness(self, verdicts: tuple[Verdict, Verdict]) -> Witness | None:
        for design in (self._simplified(self.found[verdicts], verdicts), self.found[verdicts]):
            design = written(self.diff, design)
            old, new = (
                Ruleset(x).check([design], seed=self.runner.seed) for x in (self.diff.old, self.diff.new)
            )
            if old.counts[verdicts[0]] and new.counts[verdicts[1]]:
                before, after = (float(x.unity[0]) if np.isfinite(x.unity[0]) else None for x in (old, new))
                return Witness(design, *verdicts, before, after, reason(old, 0), reason(new, 0))
        return None  # it rested on the luck of a sample

    def _simplified(self, design: Design, verdicts: tuple[Verdict, Verdict]) -> Design:
        """Each value in turn gives way to the simplest that shows the same."""
        done: set[tuple[str | int, ...]] = set()
        for _ in range(_COSTLY_STEPS if self.is_costly else _STEPS):
            offers = (
                x for x in _simpler(design, Slot(Record(self.space.slots)), ()) if x[0] not in done and x[1]
            )
            if not (offer := next(offers, None)) or self.deadline.left < -_GRACE:
                break
            path, others = offer[0], offer[1][-_COSTLY_OFFERS:] if self.is_costly else offer[1]
            shown = [x for x, shows in zip(others, self._show(others, verdicts), strict=True) if shows]
            if not (shown and path[-1] == "[]"):  # after one item, another may go
                done.add(path)
            design = shown[0] if shown else design
        return design


def _simpler(
    value: Any, slot: Slot, path: tuple[str | int, ...]
) -> Iterator[tuple[tuple[str | int, ...], list[Any]]]:
    """For each part of the value, the whole with that part left out or simpler, the simplest first."""
    match slot.type, value:
        case Quantity(), float():
            bounds = EVERYWHERE if isinstance(value, BareNumber) else slot.range or EVERYWHERE
            # Where all is 0, a design shows little.
            yield path, [type(value)(x) for x in simpler_numbers(value or 1.0, bounds) if x and x != value]
        case ListOf(item), list():
            yield (*path, "[]"), [value[:at] + value[at + 1 :] for at in range(len(value))]
            for at, each in enumerate(value):
                for inner, others in _simpler(each, Slot(item, range=slot.range), (*path, at)):
                    yield inner, [[*value[:at], other, *value[at + 1 :]] for other in others]
        case Record(fields, is_native=is_native), dict():
            # The optional fields of a model's record are alternatives, of which one is needed.
            spare = [name for name in value if name in fields and not fields[name].required and not is_native]
            yield (*path, "[]"), [{x: part for x, part in value.items() if x != name} for name in spare]
            for name in (name for name in value if name in fields):
                for inner, others in _simpler(value[name], fields[name], (*path, name)):
                    yield inner, [value | {name: other} for other in others]


def _oddness(design: Design) -> tuple[int, int]:
    return sum(isinstance(value, BareNumber) for value in design.values()), len(design)


def written(diff: Diff, design: Design) -> Design:
    """As both versions read it alike: with a unit that changed, and under each name that is needed."""
    result = dict(design)
    renamed = renamed_inputs(diff)
    old_keys = {new: old for old, new in renamed.items()}
    for key, value in design.items():
        symbols = diff.new.inputs.get(key), diff.old.inputs.get(old_keys.get(key, key))
        units = [x.type.unit for x in symbols if x and isinstance(x.type, Quantity)]
        if isinstance(value, BareNumber):
            result[key] = float(value)
        elif len({unit.scale for unit in units}) > 1 and isinstance(value, float):
            result[key] = f"{value:.15g} {units[0].text or '[1]'}"
    for old, new in renamed.items():
        if new in result and new not in diff.old.former_keys:
            result[old] = result.pop(new) if old in diff.new.former_keys else result[new]
    return result


def shared_slots(diff: Diff) -> dict[str, Slot]:
    """What either version takes. An input that one of them needs is always given."""
    renamed = renamed_inputs(diff)
    slots = {key: symbol.slot for key, symbol in diff.new.design_inputs.items() if symbol.slot}
    for key, symbol in diff.old.design_inputs.items():
        assert symbol.slot
        old, new = symbol.slot, slots.setdefault(renamed.get(key, key), symbol.slot)
        merged = _either(old, new)
        slots[renamed.get(key, key)] = (
            replace(merged, optional=False, attributes=None) if old.required else merged
        )
    return slots


def _either(old: Slot, new: Slot) -> Slot:
    """The new slot, widened to what the old one takes, also in its items and fields."""
    type_, bounds = new.type, new.range if old.range else None
    match old.type, new.type:
        case ListOf(old_item), ListOf(new_item):
            item = _either(replace(old, type=old_item), replace(new, type=new_item))
            type_, bounds = ListOf(item.type), item.range
        case Record(old_fields), Record(new_fields, is_native=False) as record:
            fields = {name: _either_field(old_fields.get(name, x), x) for name, x in new_fields.items()}
            type_ = replace(record, fields=fields)
        case Quantity(before), Quantity(after) if old.range and new.range:
            lower, upper = (after.from_base(before.to_base(bound)) for bound in old.range)
            bounds = min(lower, new.range[0]), max(upper, new.range[1])
    return replace(new, type=type_, range=bounds, whole=old.whole and new.whole)


def _either_field(old: Slot, new: Slot) -> Slot:
    return replace(_either(old, new), optional=new.optional or (new.required and not old.required))
