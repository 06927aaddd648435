"""Runs the wall model on each row of a `Wall`."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import rows_with, without
from voorschrift.columns.plain import column_of
from voorschrift.engine.native import NativeCall
from voorschrift.models import wall as model
from voorschrift.models.wall.files.typed import read
from voorschrift.models.wall.picture import draw
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.types import BOOLEAN, ListOf, Quantity, Record, Type

HOOKS = (read, draw)

_PARTS: dict[str, Any] = {
    "Wall": model.Wall,
    "WallSection": model.Section,
    "WallSoil": model.Soil,
    "WallLayer": model.Layer,
    "WallPrestress": model.Prestress,
    "WallSupport": model.Support,
    "WallLoad": model.Load,
    "WallSide": model.Side,
    "WallStage": model.Stage,
}
_MM = 1000


def wall_response(call: NativeCall, wall: Column) -> Column:
    return _for_each_row(call, lambda wall: _response(wall, wall))


def wall_response_after(call: NativeCall, wall: Column, history: Column) -> Column:
    return _for_each_row(call, _response)


def wall_stability(call: NativeCall, wall: Column) -> Column:
    return _for_each_row(call, _stability)


def wall_lines(call: NativeCall, wall: Column, history: Column) -> Column:
    return _for_each_row(call, _lines)


def _for_each_row(call: NativeCall, run: Callable[..., Any]) -> Column:
    size = call.frame.size
    type_ = call.function.declared(s.Function).parameters[0].type
    rows = np.flatnonzero(call.sound)
    walls = [_described(argument.take(rows), type_, rows.size) for argument in call.arguments]
    results: list[Any] = [None] * size
    causes = np.full(size, "", dtype=object)
    for done, (row, *arguments) in enumerate(zip(rows.tolist(), *walls, strict=True)):
        call.progress(done, rows.size)
        try:
            results[row] = run(*arguments)
        except (model.WallError, model.SolverError) as error:
            causes[row] = str(error)
    call.fault(causes != "", "the wall: {}", causes)
    column = column_of(results, call.function.type)
    return Column(column.data, without(column.flags, ("absent",)))


def _described(column: Column, type_: Type, size: int) -> list[Any]:
    """Each row as the model's own description. A column at a time, which is many times faster than by row."""
    values: list[Any]
    if not size:
        return []
    match type_:
        case Record(fields, name):
            part = _PARTS[name]
            columns = [_described(column.fields[key], fields[key].type, size) for key in part._fields]
            values = list(map(part._make, zip(*columns, strict=True)))
        case ListOf(item):
            owners, items = column.lists.flat(size)
            flat, ends = _described(items, item, owners.size), np.bincount(owners, minlength=size).cumsum()
            values = [tuple(flat[a:b]) for a, b in zip([0, *ends.tolist()], ends.tolist(), strict=False)]
        case Quantity(unit):
            values = _listed(unit.from_base(column.array), size)
        case _:
            values = _listed(column.array if type_ is BOOLEAN else column.coded.objects(), size)
    if column.flags:
        absent = _listed(rows_with(column.flags), size)
        return [None if gone else value for value, gone in zip(values, absent, strict=True)]
    return values


def _listed(array: Any, size: int) -> list[Any]:
    values = np.asarray(array).tolist()
    return values * (size // len(values)) if isinstance(values, list) else [values] * size


# Load combinations often come to the same wall, and a picture asks again for one that has been solved.
_analysed = lru_cache(maxsize=256)(model.analyse)
_stability = lru_cache(maxsize=1024)(model.stability)


def _response(wall: model.Wall, history: model.Wall) -> dict[str, Any]:
    stages = [_stage(result) for result in _analysed(wall, history)]
    extremes = ("moment", "shear", "displacement", "support_force")
    return {
        "stable": all(stage["stable"] for stage in stages),
        "stability": min(stage["stability"] for stage in stages),
        **{name: max(stage[name] for stage in stages) for name in extremes},
        "stages": stages,
    }


def _stage(result: model.StageResult) -> dict[str, Any]:
    supports = [
        {
            "name": each.support.name,
            "kind": each.support.kind,
            "level": each.support.level,
            "force": abs(each.force),
            "at_capacity": each.at_capacity,
        }
        for each in result.supports
    ]
    return vars(result) | {
        "number": result.stage.number,
        "name": result.stage.name,
        "stable": result.stable,
        "displacement": result.displacement * _MM,
        "support_force": max((abs(each.force) for each in result.supports), default=0.0),
        "supports": supports,
    }


def _lines(wall: model.Wall, history: model.Wall) -> list[dict[str, Any]]:
    return [
        {"number": result.stage.number, "name": result.stage.name, "points": _points(result.lines)}
        for result in _analysed(wall, history)
    ]


def _points(lines: model.Lines | None) -> list[dict[str, float]]:
    if lines is None:
        return []
    points = np.array(lines._replace(displacement=lines.displacement * _MM)).T.reshape(-1, len(lines))
    repeats = np.isclose(points[1:], points[:-1], rtol=1e-9, atol=1e-9).all(axis=1)
    return [
        dict(zip(lines._fields, point, strict=True)) for point in points[np.append(True, ~repeats)].tolist()
    ]
