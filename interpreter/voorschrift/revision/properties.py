"""Runs the properties that stand in a ruleset."""

from dataclasses import dataclass, replace
from random import Random

import numpy as np

from voorschrift.columns.flags import FAULTS, Array, Flags, merged, notices_at, only_in, rows_with
from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.arithmetic import compare
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Frame, Settings
from voorschrift.engine.messages import notice_message
from voorschrift.readers.binding import bind
from voorschrift.revision.examples import ROUNDING, example_folder
from voorschrift.revision.search import search, shrunk
from voorschrift.revision.space import Design, Space, design_table, slot_at, with_full_paths
from voorschrift_dsl import syntax as s
from voorschrift_dsl.literals import design_data
from voorschrift_dsl.program import Program, Symbol
from voorschrift_dsl.types import BOOLEAN, Quantity, Slot

DRAWS, COSTLY_DRAWS = 1000, 16  # valid designs to look for
_BATCHES = 16
_SHRINK_TRIES, _COSTLY_SHRINK_TRIES = 1000, 40


@dataclass(frozen=True)
class Counterexample:
    design: Design
    values: list[Value]  # the sides of the claim, where that is a comparison


@dataclass
class PropertyResult:
    claim: s.Property
    tried: int = 0  # different designs
    valid: int = 0  # those that meet `when`, and for which the claim could be computed
    needed: int = 1
    counterexample: Counterexample | None = None
    faulty: int = 0  # those for which it could not
    first_fault: str = ""

    @property
    def passed(self) -> bool:
        return self.counterexample is None and self.valid >= self.needed


def run_properties(program: Program, settings: Settings, draws: int | None = None) -> list[PropertyResult]:
    return [_Trial(symbol, program, settings, draws).run() for symbol in program.root.of_kind(s.Property)]


class _Trial:
    def __init__(self, symbol: Symbol, program: Program, settings: Settings, draws: int | None) -> None:
        self.symbol, self.program, self.settings = symbol, program, settings
        self.claim = symbol.declared(s.Property)
        self.space = _space(symbol, program)
        self.wanted = draws or (COSTLY_DRAWS if symbol.costly else DRAWS)
        self.result = PropertyResult(self.claim)
        self.seen: set[str] = set()
        self.computed = 0
        self.failing: Design | None = None

    def run(self) -> PropertyResult:
        result = self.result
        search(self._try_batch, _BATCHES, self.settings.seed)
        # A space of choices alone holds few designs, and a single valid one may be all that there is.
        result.needed = max(1, min(self.wanted // 10, result.tried // 100))
        if self.symbol.costly:
            result.needed = max(1, min(self.wanted // 3, result.tried // 10))
        if self.failing is not None:
            tries = _COSTLY_SHRINK_TRIES if self.symbol.costly else _SHRINK_TRIES
            design = shrunk(self.failing, self.space, self._fails, tries)
            result.counterexample = Counterexample(design, self._sides(design))
        return result

    def _try_batch(self, random: Random) -> bool:
        when = self.claim.attributes.when
        # A condition that is cheap picks the designs for a costly claim out of many.
        sifts = self.symbol.costly and when is not None and not when.costly
        size = max(self.wanted // 2, 200 if sifts else 1)
        drawn = {repr(design): design for design in (self.space.design(random) for _ in range(size))}
        designs = [design for key, design in drawn.items() if key not in self.seen]
        if not designs:
            return len(drawn) < size // 4
        frame = self._frame(designs)
        rows, flags = self._applicable(frame)
        room = self.wanted - self.result.valid
        if len(rows) > room:
            designs, rows = designs[: rows[room]], rows[:room]
        self.seen.update(map(repr, designs))
        self.result.tried += len(designs)
        faulty = np.flatnonzero(np.broadcast_to(rows_with(flags), frame.size)[: len(designs)])
        self._note_faults(flags, faulty)
        if len(rows):
            holds, flags = _holds(self.claim.body, frame.inner(rows))
            sound = ~np.broadcast_to(rows_with(flags), len(rows))
            self._note_faults(flags, np.flatnonzero(~sound))
            self.result.valid += int(sound.sum())
            self.computed += len(rows)
            self.failing = min((designs[row] for row in rows[sound & ~holds]), key=_length, default=None)
        spent = self.symbol.costly and self.computed >= 4 * self.wanted
        return self.failing is not None or self.result.valid >= self.wanted or spent

    def _frame(self, designs: list[Design]) -> Frame:
        return start(self.program, bind(design_table(designs), self.program, [self.symbol]), self.settings)

    def _applicable(self, frame: Frame) -> tuple[Array, Flags]:
        flags, meets = frame.run.designs.flags, np.ones(frame.size, dtype=bool)
        if when := self.claim.attributes.when:
            condition = evaluate_as(when, BOOLEAN, frame)
            flags, meets = merged(flags, condition.flags), meets & condition.array
        return np.flatnonzero(meets & ~rows_with(flags)), flags

    def _note_faults(self, flags: Flags, rows: Array) -> None:
        self.result.faulty += len(rows)
        if len(rows) and not self.result.first_fault:
            fault = next(notice for notice in notices_at(flags, rows[0]) if notice.kind in FAULTS)
            self.result.first_fault = notice_message(fault, self.program).text

    def _fails(self, design: Design) -> bool:
        frame = self._frame([design])
        if not len(self._applicable(frame)[0]):
            return False
        holds, flags = _holds(self.claim.body, frame)
        return not (holds | rows_with(flags)).any()

    def _sides(self, design: Design) -> list[Value]:
        frame, body = self._frame([design]), self.claim.body
        operands = body.operands if isinstance(body, s.Comparison) else []
        return [value_at(frame.evaluate(x), x.type, 0, frame.run.designs.units_at(0)) for x in operands]


def _length(design: Design) -> int:
    return len(repr(design))


def _holds(claim: s.Expr, frame: Frame) -> tuple[Array, Flags]:
    """As in an example, two ways to the same number may differ by their rounding."""
    if isinstance(claim, s.Binary) and claim.operator.text == "and" and not claim.right.costly:
        (first, flags), (second, later_flags) = _holds(claim.left, frame), _holds(claim.right, frame)
        return first & second, merged(flags, only_in(first, later_flags))
    if not (isinstance(claim, s.Comparison) and isinstance(claim.operands[0].type, Quantity)):
        column = evaluate_as(claim, BOOLEAN, frame)
        return column.array, column.flags
    sides = [frame.evaluate(operand) for operand in claim.operands]
    holds = np.asarray(True)
    for operator, left, right in zip(claim.operators, sides, sides[1:], strict=False):
        close = np.isclose(left.array, right.array, rtol=ROUNDING, atol=0)
        holds = holds & (
            compare(operator.text, left, right) | (close & (operator.text in ("<=", ">=", "==")))
        )
    return holds, merged(*(side.flags for side in sides))


def _space(symbol: Symbol, program: Program) -> Space:
    claim = symbol.declared(s.Property)
    declared = {key: each.slot for key, each in program.inputs.items() if each.slot}
    slots = {key: declared[key] for key in program.inputs_for([symbol])}
    for draw in claim.draws:
        if slot := slot_at(declared, key := _design_key(draw.name)):
            slots[key] = Slot(slot.type, range=draw.bounds)
    space = Space(slots, [program], symbol.reads)
    for given in claim.givens:
        slot, value = slot_at(declared, key := _design_key(given.name)), design_data(given.value)
        space.fixed[key] = with_full_paths(value, slot.type, example_folder(claim)) if slot else value
    for key in [*space.fixed, *slots]:
        # A record of which a field is given or drawn is itself given.
        if (whole := key.partition(".")[0]) in slots and whole != key:
            space.slots[whole] = replace(slots[whole], optional=False, attributes=None)
    if symbol.costly:
        space.near_share = 0.8  # few designs are tried, so most must be ones that a model can solve
    return space


def _design_key(name: s.Name) -> str:
    """`law.norm` is `norm` in a design, unless that means something else."""
    assert name.target
    key, own = name.target.design_key, name.target.declaration.key
    if f"{name.text}.".startswith(f"{key}."):
        return name.text
    parts = name.text.split(".")
    return ".".join([key, *parts[parts.index(own) + 1 :]])
