"""Spreads heavy designs over processes.

Workers compute only the costly values. Those are put into the frame of an ordinary run, which then does
the rest and can explain it all, so the results are the same for any number of workers.
"""

import io
import pickle
import signal
from collections.abc import Iterable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import active_children, get_context
from typing import Any

import numpy as np

from voorschrift.columns.data import Column, concatenate, stacked_flags
from voorschrift.columns.designs import Designs
from voorschrift.columns.flags import Array, Flags
from voorschrift.engine.doubt import run_checks
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Settings
from voorschrift.engine.results import Results
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol

_PARTS_PER_WORKER = 8

Costly = Symbol | s.Expr


@dataclass(frozen=True)
class _Task:
    """What every worker gets once. Values go by their position in `costly`, files by theirs in `sources`."""

    program: Program
    settings: Settings
    names: dict[str, Symbol] | None
    costly: list[Costly]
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


_TASKS: list[_Task] = []  # in a worker, the one that it serves


def run_in_parallel(
    program: Program, designs: Designs, settings: Settings, names: dict[str, Symbol] | None, jobs: int
) -> Results:
    costly = _costly(program)
    if jobs <= 1 or designs.size <= 1 or not costly:
        return run_checks(program, designs, settings, names)
    declarations = [x.declaration for x in program.symbols()] + [h for m in program.modules for h in m.bases]
    sources = [module.source for module in program.modules] + [each.span.source for each in declarations]
    task = _Task(program, replace(settings, progress=None), names, costly, list(dict.fromkeys(sources)))
    shares = np.array_split(np.arange(designs.size), min(designs.size, jobs * _PARTS_PER_WORKER))
    outcomes = _outcomes(task, [designs.take(rows) for rows in shares], settings, min(jobs, len(shares)))
    sizes = [len(rows) for rows in shares]
    # What is still computed here must take as many samples as it did in the worker.
    frame = start(program, designs, replace(settings, effort=np.concatenate([x.effort for x in outcomes])))
    for at in outcomes[0].values:
        frame.known[costly[at]] = concatenate([x.values[at] for x in outcomes], sizes)
    results = Results(frame, names, frozenset(costly[at] for x in outcomes for at in x.needed))
    results.add_doubts(stacked_flags([x.doubts for x in outcomes], sizes))
    return results


def _costly(program: Program) -> list[Costly]:
    found: list[Costly] = [
        x for x in program.order if isinstance(x.declaration, s.Let | s.Input) and not x.varies
    ]
    for symbol in program.root.of_kind(s.Condition):
        body = symbol.declared(s.Condition).body
        if s.each_item(symbol.declaration):
            continue  # it is judged item by item, not from the value of its body
        found += filter(
            None, [symbol.attributes.when, body, *(body.operands if isinstance(body, s.Relation) else [])]
        )
    return [each for each in found if each.costly]


@dataclass(frozen=True)
class _Share:
    """What a worker found for its designs."""

    values: dict[int, Column]
    needed: set[int]  # the values that the verdicts needed
    doubts: Flags
    effort: Array


def _outcomes(task: _Task, parts: list[Designs], settings: Settings, jobs: int) -> list[_Share]:
    # Spawning is what Windows does, and is safe beside the threads of polars.
    executor = ProcessPoolExecutor(jobs, get_context("spawn"), _serve, (pickle.dumps(task),))
    others = set(active_children())
    try:
        outcomes: list[_Share] = []
        for packed in executor.map(_judge, parts):
            outcomes.append(task.unpack(packed))
            if settings.progress:
                settings.progress("designs", len(outcomes), len(parts))
        # In one process a value is computed for all designs as soon as one needs it.
        wanted = {at for share in outcomes for at in share.values}
        lacking = [
            (share, executor.submit(_compute, part, share.effort, wanted - set(share.values)))
            for share, part in zip(outcomes, parts, strict=True)
            if wanted - set(share.values)
        ]
        for share, computed in lacking:
            share.values.update(task.unpack(computed.result()))
    except BaseException as error:
        for worker in set(active_children()) - others:
            worker.terminate()
        if isinstance(error, BrokenExecutor):
            hint = 'in a script, put the call under `if __name__ == "__main__":`'
            raise VoorschriftError(f"a worker process stopped, perhaps for lack of memory; {hint}") from None
        raise
    finally:
        executor.shutdown(cancel_futures=True)
    return outcomes


def _serve(packed: bytes) -> None:
    # Ctrl-C is for the main process, which then stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _TASKS.append(pickle.loads(packed))


def _judge(designs: Designs) -> bytes:
    (task,) = _TASKS
    results = run_checks(task.program, designs, task.settings, task.names)
    for symbol in results.shown.values():
        results.frame.value(symbol)
    known, effort = results.frame.known, results.frame.run.settings.effort
    values = {at: known[each] for at, each in enumerate(task.costly) if each in known}
    needed = {at for at, each in enumerate(task.costly) if each in results.computed_for_verdict}
    return task.pack(
        _Share(values, needed, results.doubts, np.ones(designs.size) if effort is None else effort)
    )


def _compute(designs: Designs, effort: Array, only: Iterable[int]) -> bytes:
    (task,) = _TASKS
    frame = start(task.program, designs, replace(task.settings, effort=effort))
    wanted = {at: task.costly[at] for at in only}
    return task.pack(
        {at: frame.value(x) if isinstance(x, Symbol) else frame.evaluate(x) for at, x in wanted.items()}
    )
