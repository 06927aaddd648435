"""Reading levels and frequencies off a `FrequencyLine`."""

from collections.abc import Callable, Iterator

import numpy as np

from voorschrift.columns.data import Column
from voorschrift.columns.flags import Array, pick, rows_with
from voorschrift.engine.native import NativeCall
from voorschrift.models.frequency_line import TabulatedLine

_ROUNDING = 1e-12  # in decades: a frequency that is computed as the last point lies on the line


def level_at(call: NativeCall, line: Column, frequency: Column) -> Column:
    call.fault(frequency.array <= 0, "a frequency must be above 0, not {}", frequency.array)
    own = frequency.array / line.fields["factor"].array
    exponential = line.fields["mode"].array - line.fields["decimation"].array * np.log10(own)
    levels = _where_tabulated(call, line, exponential, lambda table, rows: table.level_at(pick(own, rows)))
    _mind_the_ends(call, line, own)
    return Column(levels)


def frequency_at(call: NativeCall, line: Column, level: Column) -> Column:
    exponential = 10 ** ((line.fields["mode"].array - level.array) / line.fields["decimation"].array)
    own = _where_tabulated(
        call, line, exponential, lambda table, rows: table.frequency_at(pick(level.array, rows))
    )
    _mind_the_ends(call, line, own)
    return Column(own * line.fields["factor"].array)


def highest_frequency(call: NativeCall, line: Column) -> Column:
    own = _where_tabulated(call, line, np.asarray(np.inf), lambda table, rows: table.frequencies[:1])
    return Column(own * line.fields["factor"].array)


def _tables(call: NativeCall, line: Column) -> Iterator[tuple[TabulatedLine, Array]]:
    points = line.fields["points"]
    for code, table in enumerate(points.coded.values):
        if isinstance(table, TabulatedLine):
            rows = (points.coded.codes == code) & ~rows_with(points.flags)
            yield table, np.flatnonzero(np.broadcast_to(rows, call.frame.size))


def _where_tabulated(
    call: NativeCall, line: Column, otherwise: Array, read: Callable[[TabulatedLine, Array], Array]
) -> Array:
    mode, decimation, points = (
        ~rows_with(line.fields[name].flags) for name in ("mode", "decimation", "points")
    )
    sound = np.where(points, ~mode & ~decimation, mode & decimation)
    call.fault(~sound, "a frequency line needs either a file or points, or both `mode` and `decimation`")
    call.fault(decimation & (line.fields["decimation"].array <= 0), "`decimation` must be above 0")
    call.fault(line.fields["factor"].array <= 0, "the factor on the frequencies must be above 0")
    if not points.any():
        return np.asarray(otherwise)
    result = np.broadcast_to(otherwise, call.frame.size).copy()
    for table, rows in _tables(call, line):
        result[rows] = read(table, rows)
    return result


def _mind_the_ends(call: NativeCall, line: Column, frequency: Array) -> None:
    for table, rows in _tables(call, line):
        decades = np.zeros(call.frame.size)
        decades[rows] = table.decades_outside(pick(frequency, rows))
        highest, lowest = table.frequencies[[0, -1]]
        reach = f"{table.name}, which runs from {highest:.3g} to {lowest:.3g} per year"
        shown = np.asarray(frequency)
        call.fault(decades > 1 + _ROUNDING, f"frequency {{}} lies more than a decade beyond {reach}", shown)
        call.warn(decades > _ROUNDING, f"frequency {{}} is extrapolated beyond {reach}", shown)
