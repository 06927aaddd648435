"""Runs the examples that stand in a ruleset."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Coded, Column
from voorschrift.columns.flags import FAULTS, Flags, merged, notices_at, pick
from voorschrift.columns.plain import Value, value_at
from voorschrift.engine.arithmetic import unit_size
from voorschrift.engine.conditions import unmet_requirements
from voorschrift.engine.doubt import run_checks
from voorschrift.engine.evaluator import start
from voorschrift.engine.frame import Frame, Settings
from voorschrift.engine.messages import notice_message
from voorschrift.readers.cells import DesignTable
from voorschrift.readers.to_cells.records import from_records
from voorschrift.readers.to_values.binding import bind
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.literals import Data, design_data
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import Quantity


@dataclass(frozen=True)
class Miss:
    """An expectation that is not met: with the values that were compared, or the faults on the way."""

    expectation: s.Expectation
    values: list[Value]
    faults: list[str]


@dataclass(frozen=True)
class ExampleResult:
    example: s.Example
    misses: list[Miss]
    flags: Flags  # of all that the expectations read


def given_values(example: s.Example) -> dict[str, Data]:
    return {given.name.text: design_data(given.value) for given in example.givens}


def example_folder(example: s.Trial) -> Path:
    path = example.span.source.path
    return path.parent if path else Path()


def example_design(example: s.Example) -> DesignTable:
    design = {"id": example.name.text, **given_values(example)}
    return from_records([design], example.key, lambda row: "", example_folder(example))


def run_examples(program: Program, settings: Settings) -> list[ExampleResult]:
    return [run_example(x.declared(s.Example), program, settings) for x in program.root.of_kind(s.Example)]


def run_example(example: s.Example, program: Program, settings: Settings) -> ExampleResult:
    frame = start(program, bind(example_design(example), program, program.inputs.values()), settings)
    seen: list[Flags] = []
    causes: list[str] = []
    unfit = frame.run.designs.flags
    if any(map(_asks_for_verdict, example.expectations)):
        results = run_checks(program, frame.run.designs, settings)
        seen.append(results.flags)
        causes = [message.text for message in results[0].messages if message.level == "error"]
        frame = results.frame.inner(local={"verdict": Column(Coded.constant(results[0].verdict))})
    elif symbol := program.root.symbols.get(example.key):
        unfit = merged(unfit, unmet_requirements(frame, [symbol]))
    misses = []
    for expectation in example.expectations:
        holds, values = _test(expectation, frame)
        seen.append(holds.flags)
        # A design that cannot be read proves nothing, unless its verdict is what the example is about.
        flags = holds.flags if _asks_for_verdict(expectation) else merged(unfit, holds.flags)
        faults = [notice_message(n, program).text for n in notices_at(flags, 0) if n.kind in FAULTS]
        if faults or not pick(holds.array, 0):
            misses.append(
                Miss(expectation, values, faults or (causes if _asks_for_verdict(expectation) else []))
            )
    return ExampleResult(example, misses, merged(unfit, *seen))


def _asks_for_verdict(expectation: s.Expectation) -> bool:
    names = [node for node in s.walk(expectation.condition) if isinstance(node, s.Name)]
    return any(name.kind == "local" and name.text == "verdict" for name in names)


def _test(expectation: s.Expectation, frame: Frame) -> tuple[Column, list[Value]]:
    condition = expectation.condition
    holds = frame.evaluate(condition)
    if not isinstance(condition, s.Relation):
        return holds, []
    sides = [frame.evaluate(operand) for operand in condition.operands]
    type_ = condition.operands[0].type
    units = frame.run.designs.units_at(0)
    values = [
        value_at(side, operand.type, 0, units)
        for side, operand in zip(sides, condition.operands, strict=True)
    ]
    if isinstance(type_, Quantity) and [operator.text for operator in condition.operators] == ["=="]:
        found, expected = (side.array for side in sides)
        stated = expectation.tolerance.value if expectation.tolerance else 0.0
        with np.errstate(invalid="ignore"):
            allowed = np.abs(expected) * stated / 100 if expectation.relative else stated
            off_by = np.abs(decimals.subtract(found, expected, unit_size(type_)))
            close = np.isfinite(expected) & decimals.at_most(off_by, allowed)
        holds = replace(holds, data=holds.array | close)
    return holds, values


@dataclass(frozen=True)
class Unreached:
    """A rule that no example reaches, or those `rows` of a table that it does reach."""

    symbol: Symbol
    rows: list[s.TableRow]


def unreached(program: Program, results: list[ExampleResult]) -> list[Unreached]:
    """`results` must come from a run with `trace`. A branch that is not taken reaches nothing."""
    reached = {notice.span for result in results for notice in result.flags if notice.kind == "reached"}
    found = []
    for symbol in program.root.of_kind(s.Let, s.Function, s.Table, s.Condition):
        declaration = symbol.declaration
        if declaration.span not in reached:
            found.append(Unreached(symbol, []))
        elif isinstance(declaration, s.Table) and (
            rows := [row for row in declaration.rows if row.span not in reached]
        ):
            found.append(Unreached(symbol, rows))
    return found
