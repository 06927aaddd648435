"""The functions of frequency_line.vrs."""

from random import Random
from typing import Any

import numpy as np

from voorschrift.extension import Array, Notes, Phrase, made_up, vectorised
from voorschrift.models.frequency_line.files import read
from voorschrift.models.frequency_line.picture import draw
from voorschrift.models.frequency_line.reading import FrequencyLines

HOOKS = (read, draw)

_ROUNDING = 1e-12  # in decades: a frequency that is computed as the last point lies on the line


@vectorised
def level_at(line: FrequencyLines, frequency: Array, notes: Notes) -> Array:
    notes.error("a frequency must be above 0, not {}", frequency <= 0, frequency)
    levels = unbounded_level_at(line, frequency, notes)
    _mind_the_ends(line, frequency, notes)
    return levels


@vectorised
def frequency_at(line: FrequencyLines, level: Array, notes: Notes) -> Array:
    frequencies = unbounded_frequency_at(line, level, notes)
    _mind_the_ends(line, frequencies, notes)
    return frequencies


@vectorised
def unbounded_level_at(line: FrequencyLines, frequency: Array, notes: Notes) -> Array:
    _require_whole(line, notes)
    return line.level_at(frequency, notes.steepness)


@vectorised
def unbounded_frequency_at(line: FrequencyLines, level: Array, notes: Notes) -> Array:
    _require_whole(line, notes)
    return line.frequency_at(level, notes.steepness)


@vectorised
def highest_frequency(line: FrequencyLines, notes: Notes) -> Array:
    _require_whole(line, notes)
    own = line.where_tabulated(np.full(line.factor.size, np.inf), lambda table, _: table.frequencies[0])
    return np.asarray(own * line.factor)


@vectorised
def highest_level(line: FrequencyLines, notes: Notes) -> Array:
    _require_whole(line, notes)
    return line.where_tabulated(np.full(line.factor.size, np.inf), lambda table, _: table.levels[-1])


@vectorised
def mode_above(line: FrequencyLines, decimation: Array, lowest: Array, notes: Notes) -> Array:
    _require_whole(line, notes)
    modes = np.maximum(
        line.level_at(np.ones_like(lowest)), line.level_at(lowest) + decimation * np.log10(lowest)
    )
    # The distance between the two lines is greatest at an end, or at a point of the table.
    for table, rows in line.tables():
        factor, least, rise, found = line.factor[rows], lowest[rows], decimation[rows], modes[rows]
        for level, frequency in zip(table.levels, table.frequencies, strict=True):
            counts = (least < frequency * factor) & (frequency * factor < 1)
            np.maximum(found, level + rise * np.log10(frequency * factor), out=found, where=counts)
        modes[rows] = found
    return np.asarray(modes)


def _require_whole(line: FrequencyLines, notes: Notes) -> None:
    no_mode, no_decimation = np.isnan(line.mode), np.isnan(line.decimation)
    torn = line.where_tabulated(no_mode | no_decimation, lambda _, rows: ~(no_mode & no_decimation)[rows])
    notes.error("a frequency line needs either a file or points, or both `mode` and `decimation`", torn)
    notes.error("`decimation` must be above 0", line.decimation <= 0)
    notes.error("the factor on the frequencies must be above 0", line.factor <= 0)


def _mind_the_ends(line: FrequencyLines, frequency: Array, notes: Notes) -> None:
    if notes.steepness != 1:  # a trial of a design that has already kept within the ends
        return
    own = frequency / line.factor
    for table, rows in line.tables():
        decades = np.zeros(own.size)
        decades[rows] = table.decades_outside(own[rows])
        highest, lowest = table.frequencies[[0, -1]]
        reach = Phrase(
            "{0}, which runs from {1} to {2} per year", table.name, f"{highest:.3g}", f"{lowest:.3g}"
        )
        notes.error(
            Phrase("frequency {} lies more than a decade beyond {0}", reach), decades > 1 + _ROUNDING, own
        )
        notes.extrapolated(Phrase("frequency {} is extrapolated beyond {0}", reach), decades > _ROUNDING, own)


@made_up("FrequencyLine")
def any_line(random: Random) -> Any:
    mode, decimation = round(random.uniform(-1, 12), 2), float(f"{10 ** random.uniform(-1.5, 0.3):.2g}")
    if random.random() > 0.03:
        return {"mode": mode, "decimation": decimation}
    bend = random.uniform(0.7, 1.1)
    return [[round(mode + decimation * n**bend, 3), float(f"1e-{n}")] for n in range(0, 9, 2)]
