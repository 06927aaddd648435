"""Spreads heavy designs over processes.

Each share of the designs is judged on its own, here or in a worker. Its costly values are put into the frame
of an ordinary run, which does the rest and can explain it all, so the results are the same for any number of
processes.
"""

import io
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from voorschrift.columns.data import Column, concatenate, stacked_flags
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array, Flags
from voorschrift.engine.conditions import Judgement
from voorschrift.engine.doubt import analyses_behind, run_checks
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Settings
from voorschrift.engine.results import Results
from voorschrift.engine.workers import Crew
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

Costly = Symbol | s.Expr


@dataclass(frozen=True)
class _Verdict:
    """A judgement as plain columns. The flags are those of `holds`."""

    applies: Column
    holds: Column
    unity: Column | None
    sides: tuple[Column, Column] | None


@dataclass(frozen=True)
class _Share:
    """What was found for some designs. Values and analyses go by their position in the task."""

    values: dict[int, Column]
    needed: set[int]  # the values that the verdicts needed
    verdicts: dict[str, _Verdict]
    doubts: Flags
    effort: dict[int, Array]


@dataclass(frozen=True)
class _Task:
    """What every process has. Files go by their position in `sources`."""

    program: Program
    settings: Settings
    names: dict[str, Symbol] | None
    costly: list[Costly]
    analyses: list[s.Expr]
    sources: list[Source]

    def pack(self, content: object) -> bytes:
        places = {id(source): at for at, source in enumerate(self.sources)}

        class Packer(pickle.Pickler):
            def persistent_id(self, obj: object) -> int | None:
                return places.get(id(obj)) if isinstance(obj, Source) else None

        Packer(packed := io.BytesIO()).dump(content)
        return packed.getvalue()

    def unpack(self, packed: bytes) -> Any:
        sources = self.sources

        class Unpacker(pickle.Unpickler):
            def persistent_load(self, pid: int) -> Source:
                return sources[pid]

        return Unpacker(io.BytesIO(packed)).load()

    def efforts(self, by_position: Mapping[int, Array]) -> dict[s.Expr, Array]:
        return {self.analyses[at]: effort for at, effort in by_position.items()}


def run_in_parallel(
    program: Program, designs: Designs, settings: Settings, names: dict[str, Symbol] | None, jobs: int
) -> Results:
    """With `jobs` 0 all cores are used, once the work has turned out to be long."""
    conditions = program.root.of_kind(s.Condition)
    wanted = list(names.values()) if names else [*conditions, *program.root.of_kind(s.Let)]
    if designs.size <= 1 or not any(x.costly for x in wanted) or (crew := Crew(jobs)).size <= 1:
        return run_checks(program, designs, settings, names)
    declarations = [x.declaration for x in program.symbols()] + [h for m in program.modules for h in m.bases]
    sources = [module.source for module in program.modules] + [each.span.source for each in declarations]
    judged = dict.fromkeys([*conditions, *(x for x in wanted if isinstance(x.declaration, s.Condition))])
    analyses = list(dict.fromkeys(call for x in judged for call in analyses_behind(x)))
    quiet = replace(settings, progress=None)
    task = _Task(program, quiet, names, _costly(program), analyses, list(dict.fromkeys(sources)))
    with crew.at_work(task):
        tell = partial(settings.progress, "designs") if settings.progress else None
        parts, packed = crew.divide(_judge, designs.size, designs.take, tell)
        shares: list[_Share] = [task.unpack(each) for each in packed]
        # In one process a value is computed for all designs as soon as one needs it.
        found = {at for x in shares for at in x.values if isinstance(task.costly[at], Symbol)}
        lacking = [(x, part) for x, part in zip(shares, parts, strict=True) if found - x.values.keys()]
        orders = [(part, x.effort, found - x.values.keys()) for x, part in lacking]
        for (share, _), computed in zip(lacking, crew.each(_compute, orders), strict=True):
            share.values.update(task.unpack(computed))
    return _gathered(task, shares, [part.size for part in parts], designs, settings)


def _gathered(
    task: _Task, shares: list[_Share], sizes: list[int], designs: Designs, settings: Settings
) -> Results:
    # What is still computed here must take as many samples as it did in its share.
    effort = {
        at: np.concatenate([x.effort.get(at, np.ones(size)) for x, size in zip(shares, sizes, strict=True)])
        for at in {at for x in shares for at in x.effort}
    }
    frame = start(task.program, designs, replace(settings, effort=task.efforts(effort)))
    for at in shares[0].values:
        if all(at in x.values for x in shares):
            frame.known[task.costly[at]] = concatenate([x.values[at] for x in shares], sizes)
    judged = {name: _joined([x.verdicts[name] for x in shares], sizes) for name in shares[0].verdicts}
    results = Results(
        frame, task.names, frozenset(task.costly[at] for x in shares for at in x.needed), judged
    )
    results.add_doubts(stacked_flags([x.doubts for x in shares], sizes))
    return results


def _joined(parts: list[_Verdict], sizes: list[int]) -> Judgement:
    holds = concatenate([x.holds for x in parts], sizes)
    sides = [x.sides for x in parts if x.sides]
    unities = [x.unity for x in parts if x.unity]
    return Judgement(
        concatenate([x.applies for x in parts], sizes).array,
        holds.array,
        holds.flags,
        (concatenate([x[0] for x in sides], sizes), concatenate([x[1] for x in sides], sizes))
        if sides
        else None,
        (lambda: concatenate(unities, sizes).array) if unities else None,
    )


def _costly(program: Program) -> list[Costly]:
    found: list[Costly] = [
        x for x in program.order if isinstance(x.declaration, s.Let | s.Input) and not x.varies
    ]
    for symbol in program.root.of_kind(s.Condition):
        body = symbol.declared(s.Condition).body
        found += filter(
            None, [symbol.attributes.when, body, *(body.operands if isinstance(body, s.Relation) else [])]
        )
    return [each for each in found if each.costly]


def _judge(task: _Task, designs: Designs) -> bytes:
    results = run_checks(task.program, designs, task.settings, task.names)
    for symbol in results.shown.values():
        results.frame.value(symbol)
    verdicts = {
        name: _Verdict(Column(x.applies), Column(x.holds, x.flags), x.weigh and Column(x.unity), x.sides)
        for name, x in (results.checks | results.scopes).items()
        # A check for each item keeps hold of its items, and so is judged in the end, from the values.
        if results.symbols[name].costly and not s.each_item(results.symbols[name].declaration)
    }
    known, effort = results.frame.known, results.frame.run.settings.effort or {}
    values = {at: known[each] for at, each in enumerate(task.costly) if each in known}
    needed = {at for at, each in enumerate(task.costly) if each in results.computed_for_verdict}
    efforts = {at: effort[call] for at, call in enumerate(task.analyses) if call in effort}
    return task.pack(_Share(values, needed, verdicts, results.doubts, efforts))


def _compute(task: _Task, order: tuple[Designs, dict[int, Array], Iterable[int]]) -> bytes:
    designs, effort, only = order
    frame = start(task.program, designs, replace(task.settings, effort=task.efforts(effort)))
    return task.pack({at: frame.value(x) for at in only if isinstance(x := task.costly[at], Symbol)})
