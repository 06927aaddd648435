"""Runs the properties that stand in a ruleset."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import FAULTS, Array, Flags, merged, notices_at, rows_with
from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.conditions import unmet_requirements
from voorschrift.engine.conform import evaluate_as
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Frame, Settings
from voorschrift.engine.messages import notice_message
from voorschrift.plugins.code import hook_for
from voorschrift.readers.to_values.binding import bind
from voorschrift.revision.examples import example_folder
from voorschrift.revision.proof.claims import PropertyProver
from voorschrift.revision.search import search, shrunk
from voorschrift.revision.space import Design, Space, design_table, slot_at, with_full_paths
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import design_data
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, Record, Slot

DRAWS, COSTLY_DRAWS = 1000, 16  # valid designs to look for
_BATCHES, _LARGEST_BATCH = 16, 50_000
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
    is_proved: bool = False
    unknown_functions: Sequence[str] = ()  # that the proof takes as such

    @property
    def passed(self) -> bool:
        return self.counterexample is None and self.valid >= (1 if self.is_proved else self.needed)


def run_properties(program: Program, settings: Settings, draws: int | None = None) -> list[PropertyResult]:
    symbols = program.root.of_kind(s.Property)
    alike: dict[object, list[Symbol]] = {}
    for symbol in symbols:
        alike.setdefault(_demands(symbol, program), []).append(symbol)
    results: dict[Symbol, PropertyResult] = {}
    for group in alike.values():
        stock = _Stock(group, program, settings)
        results |= {symbol: _PropertyRun(symbol, stock, draws).run() for symbol in group}
    return [results[symbol] for symbol in symbols]


def _demands(symbol: Symbol, program: Program) -> object:
    """What a property asks of its designs. A file that cannot be drawn must not spoil those of another."""
    claim = symbol.declared(s.Property)
    written = tuple(part.span.text for part in [*claim.givens, *claim.draws])
    types = [each.type for each in program.inputs_for([symbol]).values()]
    formats = {x.name for x in types if isinstance(x, Record) and x.is_native and not hook_for(x, "made_up")}
    return written, symbol.costly, frozenset(formats)


class _Stock:
    """Batches of designs for several properties, since drawing and reading take longer than judging."""

    def __init__(self, symbols: list[Symbol], program: Program, settings: Settings) -> None:
        self.symbols, self.program, self.settings = symbols, program, settings
        self.space = _space(symbols, program)
        self.prover = PropertyProver(symbols, program, self.space)
        self._batches: dict[tuple[str, int], tuple[list[Design], Frame]] = {}

    def batch(self, seed: str, size: int) -> tuple[list[Design], Frame]:
        if (seed, size) not in self._batches:
            random = Random(seed)
            designs = [self.space.design(random) for _ in range(size)]
            self._batches[seed, size] = designs, self.frame(designs)
        return self._batches[seed, size]

    def frame(self, designs: list[Design]) -> Frame:
        return start(self.program, bind(design_table(designs), self.program, self.symbols), self.settings)


class _PropertyRun:
    def __init__(self, symbol: Symbol, stock: _Stock, draws: int | None) -> None:
        self.symbol, self.stock, self.costly = symbol, stock, symbol.costly
        self.claim = symbol.declared(s.Property)
        self.inputs = tuple(f"{key}." for key in stock.program.inputs_for([symbol]))
        self.wanted = draws or (COSTLY_DRAWS if symbol.costly else DRAWS)
        self.result = PropertyResult(self.claim)
        self.seen: set[str] = set()
        self.computed = 0
        self.failing: Design | None = None

    def run(self) -> PropertyResult:
        result = self.result
        search(self._try_batch, _BATCHES, self.stock.settings.seed)
        # A space of choices alone holds few designs, and a single valid one may be all that there is.
        share_of_wanted, share_of_tried = (3, 10) if self.costly else (10, 100)
        result.needed = max(1, min(self.wanted // share_of_wanted, result.tried // share_of_tried))
        if self.failing is None:
            self._prove()
        if self.failing is not None:
            tries = _COSTLY_SHRINK_TRIES if self.costly else _SHRINK_TRIES
            design = shrunk(self.failing, self.stock.space, self._fails, tries)
            result.counterexample = Counterexample(design, self._sides(design))
        return result

    def _prove(self) -> None:
        """The designs are drawn all the same: they show that the claim is about some design at all."""
        stock = self.stock
        attempt = stock.prover.attempt(self.symbol, Random(stock.settings.seed))
        self.result.is_proved, self.result.unknown_functions = attempt.is_proved, attempt.unknown_functions
        self.failing = next(filter(self._fails, attempt.suspects), None)

    def _try_batch(self, seed: str) -> bool:
        when = self.claim.attributes.when
        # A condition that is cheap picks the designs for a costly claim out of many.
        sifts = self.costly and when is not None and not when.costly
        size = min(max(self.wanted // 2, 200 if sifts else 1), _LARGEST_BATCH)
        drawn, whole = self.stock.batch(seed, size)
        designs = [{k: x for k, x in each.items() if f"{k}.".startswith(self.inputs)} for each in drawn]
        keys = {repr(design): row for row, design in enumerate(designs)}
        new = np.array([row for key, row in keys.items() if key not in self.seen], dtype=np.intp)
        if not len(new):
            return len(keys) < size // 4
        self.seen.update(keys)
        frame = whole.inner(new)
        rows, flags = self._applicable(frame)
        room = self.wanted - self.result.valid
        tried, rows = (int(rows[room]), rows[:room]) if len(rows) > room else (len(new), rows)
        self.result.tried += tried
        self._note_faults(flags, np.flatnonzero(np.broadcast_to(rows_with(flags), len(new))[:tried]))
        if len(rows):
            holds, flags = _holds(self.claim.body, self._only(frame, rows))
            sound = ~np.broadcast_to(rows_with(flags), len(rows))
            self._note_faults(flags, np.flatnonzero(~sound))
            self.result.valid += int(sound.sum())
            self.computed += len(rows)
            self.failing = min((designs[row] for row in new[rows[sound & ~holds]]), key=_length, default=None)
        spent = self.costly and self.computed >= 4 * self.wanted
        return self.failing is not None or self.result.valid >= self.wanted or spent

    def _only(self, frame: Frame, rows: Array) -> Frame:
        """An inner frame would compute its values for all rows of the outermost."""
        when = self.claim.attributes.when
        if not self.costly or (when and when.costly):
            return frame.inner(rows)
        assert frame.rows is not None
        return start(self.stock.program, frame.run.designs.take(frame.rows[rows]), self.stock.settings)

    def _applicable(self, frame: Frame) -> tuple[Array, Flags]:
        flags, meets = (
            frame.from_designs(Column(None, frame.run.designs.flags)).flags,
            np.ones(frame.size, bool),
        )
        flags = merged(flags, unmet_requirements(frame, [self.symbol]))
        if when := self.claim.attributes.when:
            condition = evaluate_as(when, BOOLEAN, frame)
            flags, meets = merged(flags, condition.flags), meets & condition.array
        return np.flatnonzero(meets & ~rows_with(flags)), flags

    def _note_faults(self, flags: Flags, rows: Array) -> None:
        self.result.faulty += len(rows)
        if len(rows) and not self.result.first_fault:
            fault = next(notice for notice in notices_at(flags, rows[0]) if notice.kind in FAULTS)
            self.result.first_fault = notice_message(fault, self.stock.program).text

    def _fails(self, design: Design) -> bool:
        frame = self.stock.frame([design])
        if not len(self._applicable(frame)[0]):
            return False
        holds, flags = _holds(self.claim.body, frame)
        return not (holds | rows_with(flags)).any()

    def _sides(self, design: Design) -> list[Value]:
        frame, body = self.stock.frame([design]), self.claim.body
        operands = body.operands if isinstance(body, s.Relation) else []
        return [value_at(frame.evaluate(x), x.type, 0, frame.run.designs.units_at(0)) for x in operands]


def _length(design: Design) -> int:
    return len(repr(design))


def _holds(claim: s.Expr, frame: Frame) -> tuple[Array, Flags]:
    column = evaluate_as(claim, BOOLEAN, frame)
    return column.array, column.flags


def _space(symbols: list[Symbol], program: Program) -> Space:
    claim = symbols[0].declared(s.Property)
    declared = {key: each.slot for key, each in program.inputs.items() if each.slot}
    slots = {key: declared[key] for key in program.inputs_for(symbols)}
    for draw in claim.draws:
        if slot := slot_at(declared, key := _design_key(draw.name)):
            slots[key] = Slot(slot.type, range=draw.bounds, whole=slot.whole)
    space = Space(slots, [program], {read for symbol in symbols for read in symbol.reads})
    for given in claim.givens:
        slot, value = slot_at(declared, key := _design_key(given.name)), design_data(given.value)
        space.fixed[key] = with_full_paths(value, slot.type, example_folder(claim)) if slot else value
    for key in [*space.fixed, *slots]:
        # A record of which a field is given or drawn is itself given.
        if (whole := key.partition(".")[0]) in slots and whole != key:
            space.slots[whole] = replace(slots[whole], optional=False, attributes=None)
    if symbols[0].costly:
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
