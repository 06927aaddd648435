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
from voorschrift.columns.flags import Flags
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
    frame = start(program, designs, settings)
    for at in outcomes[0][0]:
        frame.known[costly[at]] = concatenate([values[at] for values, _, _ in outcomes], sizes)
    results = Results(frame, names, frozenset(costly[at] for _, needed, _ in outcomes for at in needed))
    results.add_doubts(stacked_flags([doubts for _, _, doubts in outcomes], sizes))
    return results


def _costly(program: Program) -> list[Costly]:
    found: list[Costly] = [
        x for x in program.order if isinstance(x.declaration, s.Let | s.Input) and not x.varies
    ]
    for symbol in program.root.of_kind(s.Condition):
        body = symbol.declared(s.Condition).body
        found += filter(
            None, [symbol.attributes.when, body, *(body.operands if isinstance(body, s.Comparison) else [])]
        )
    return [each for each in found if each.costly]


_Outcome = tuple[dict[int, Column], set[int], Flags]  # the values, which the verdicts needed, the doubts


def _outcomes(task: _Task, parts: list[Designs], settings: Settings, jobs: int) -> list[_Outcome]:
    # Spawning is what Windows does, and is safe beside the threads of polars.
    executor = ProcessPoolExecutor(jobs, get_context("spawn"), _serve, (pickle.dumps(task),))
    others = set(active_children())
    try:
        outcomes: list[_Outcome] = []
        for packed in executor.map(_compute, parts, [()] * len(parts)):
            outcomes.append(task.unpack(packed))
            if settings.progress:
                settings.progress("designs", len(outcomes), len(parts))
        # In one process a value is computed for all designs as soon as one needs it.
        wanted = {at for values, _, _ in outcomes for at in values}
        lacking = {
            n: wanted - set(values) for n, (values, _, _) in enumerate(outcomes) if wanted - set(values)
        }
        for n, packed in zip(
            lacking, executor.map(_compute, [parts[n] for n in lacking], lacking.values()), strict=True
        ):
            outcomes[n][0].update(task.unpack(packed)[0])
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


def _compute(designs: Designs, only: Iterable[int]) -> bytes:
    (task,) = _TASKS
    if only:
        frame = start(task.program, designs, task.settings)
        wanted = {at: task.costly[at] for at in only}
        values = {
            at: frame.value(x) if isinstance(x, Symbol) else frame.evaluate(x) for at, x in wanted.items()
        }
        return task.pack((values, set(), {}))
    results = run_checks(task.program, designs, task.settings, task.names)
    for symbol in results.shown.values():
        results.frame.value(symbol)
    known = results.frame.known
    values = {at: known[each] for at, each in enumerate(task.costly) if each in known}
    needed = {at for at, each in enumerate(task.costly) if each in results.computed_for_verdict}
    return task.pack((values, needed, results.doubts))
