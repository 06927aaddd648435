"""Each design again for every combination of some inputs' values."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from voorschrift.columns.designs import Designs, joined
from voorschrift.readers.cells import split_header
from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.spelling import suggestion

Sweep = Mapping[str, Sequence[Any]]


def swept(
    sweep: Sweep, inputs: Collection[str], read: Callable[[dict[str, Any]], Designs]
) -> tuple[Designs, dict[str, list[str]]]:
    """The designs, the last name varying fastest, and each name's value in each row as it was written."""
    for name, values in sweep.items():
        key = split_header(name)[0]
        if not any(f"{key}.".startswith(f"{each}.") for each in inputs):
            hint = suggestion(key, inputs)
            raise VoorschriftError(f"cannot sweep `{name}`: it is no input" + (f"; {hint}" if hint else ""))
        if not len(values):
            raise VoorschriftError(f"the sweep of `{name}` has no values")
    count = math.prod(len(values) for values in sweep.values())
    if count > limits.SWEEP_COMBINATIONS:
        raise VoorschriftError(
            f"this sweep has {count:,} combinations; the limit is {limits.SWEEP_COMBINATIONS:,}"
        )
    combinations = [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]
    first = read(combinations[0])
    if first.size * count > limits.SWEEP_ROWS:
        raise VoorschriftError(
            f"this sweep makes {first.size * count:,} rows; the limit is {limits.SWEEP_ROWS:,}"
        )
    every = joined([first, *map(read, combinations[1:])])
    by_design = np.arange(every.size).reshape(count, first.size).T.ravel()
    labels = [", ".join(f"{name}={value}" for name, value in each.items()) for each in combinations]
    starts = [f"{first.id_at(row)}: " for row in range(first.size)] if first.size > 1 else [""]
    designs = replace(every.take(by_design), ids=[start + label for start in starts for label in labels])
    return designs, {name: [str(each[name]) for each in combinations] * first.size for name in sweep}
