"""The table as a data frame."""

from importlib import import_module
from typing import Any

import numpy as np
import polars as pl

from voorschrift.columns.data import Coded
from voorschrift.engine.results import Results
from voorschrift.reports.table.columns import result_table
from voorschrift_dsl.text.diagnostics import VoorschriftError


def polars_frame(results: Results) -> pl.DataFrame:
    table = result_table([results])
    ids = pl.Series("id", [*map(results.designs.id_at, range(len(results)))], dtype=pl.String)
    columns = [
        _labels(x).gather(table.rows_of(x.codes, 0, table.size)).alias(header)
        if isinstance(x, Coded)
        else pl.Series(header, np.array(table.rows_of(x, 0, table.size)), nan_to_null=True)
        for header, x in table.columns.items()
    ]
    return pl.DataFrame([ids, *columns])


def _labels(content: Coded) -> pl.Series:
    values = [None if value == "" else value for value in content.values]
    kinds = {type(value) for value in values if value is not None}
    if kinds in ({bool}, {float}):
        return pl.Series(values)
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)


def pandas_frame(results: Results) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise VoorschriftError("pandas is not installed; install it, or use `to_polars()`") from None
    return pandas.DataFrame({column.name: column.to_numpy() for column in polars_frame(results)})
