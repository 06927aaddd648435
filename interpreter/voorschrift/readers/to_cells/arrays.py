"""A numpy array, or a series of polars or pandas, as cells."""

from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from voorschrift.columns.flags import Array
from voorschrift.readers.cells import Cells
from voorschrift.readers.problems import saying

_SAMPLE = 512
_BLOCK = 16_384  # rows that stay in the processor's cache
_NOWHERE = saying("")


def is_column(value: object) -> bool:
    return len(getattr(value, "shape", ())) == 1


def column_cells(series: Any) -> Cells:
    """Among numbers a NaN is a fault. An empty cell is None, a null, pandas' NA or a masked value."""
    if hasattr(series, "null_count"):
        return _of_polars(series)
    if hasattr(series, "iloc"):
        return _of_pandas(series)
    if hasattr(series, "mask"):
        is_numeric = series.dtype.kind in "fiu"
        return Cells(series.data, _NOWHERE, empty=series.mask) if is_numeric else _of_objects(series.tolist())
    return _of_numpy(np.asarray(series))


def _of_polars(series: Any) -> Cells:
    import polars as pl

    from voorschrift.readers.to_cells.long_text import LongText

    if series.dtype.is_float() or series.dtype.is_integer():
        return Cells(
            series.to_numpy(), _NOWHERE, empty=series.is_null().to_numpy() if series.null_count() else None
        )
    if series.dtype == pl.Enum and not series.null_count():
        return Cells(
            series.dtype.categories.to_list(), _NOWHERE, series.to_physical().to_numpy().astype(np.intp)
        )
    if series.dtype == pl.Categorical and len(series) and not series.null_count():
        # The codes count within all categories that the process has met, of which these are some.
        values = series.unique()
        places = np.zeros(values.to_physical().max() + 1, dtype=np.intp)
        places[values.to_physical().to_numpy()] = np.arange(len(values))
        return Cells(values.to_list(), _NOWHERE, places.take(series.to_physical().to_numpy()))
    if series.dtype == pl.Boolean and not series.null_count():
        return _of_numpy(series.to_numpy())
    if series.dtype in (pl.String, pl.Categorical, pl.Enum):
        return Cells(LongText(series.cast(pl.String)), _NOWHERE)
    return _of_objects(series.to_list())


def _of_pandas(series: Any) -> Cells:
    if series.dtype.name == "category":
        return _of_codes(series.cat.codes.to_numpy(), series.cat.categories)
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "fiub":
        return _of_numpy(series.to_numpy())
    if series.dtype.kind in "fiu":
        return Cells(series.to_numpy(float, na_value=np.nan), _NOWHERE, empty=series.isna().to_numpy())
    if series.dtype.name in ("str", "string"):
        return _of_codes(*series.factorize())
    return _of_objects(series.astype(object).where(series.notna(), None).tolist())


def _of_codes(codes: Array, values: Any) -> Cells:
    """pandas gives an empty cell the code -1."""
    if codes.min(initial=0) < 0:
        return Cells([None, *values], _NOWHERE, codes.astype(np.intp) + 1)
    return Cells(list(values), _NOWHERE, codes.astype(np.intp, copy=False))


def _of_numpy(array: Array) -> Cells:
    if array.dtype.kind in "fiu":
        return Cells(array, _NOWHERE)
    if array.dtype.kind == "b":
        return Cells([False, True], _NOWHERE, array.view(np.uint8))
    if array.dtype.kind == "U" and array.size > _SAMPLE and (cells := _few_texts(array)):
        return cells
    return _of_objects((array.astype(str) if array.dtype.kind in "SMm" else array).tolist())


def _few_texts(array: Array) -> Cells | None:
    """Tells the texts of a sample apart by one or two letters, then holds every row against its text."""
    values = np.unique(array[:: array.size // _SAMPLE])
    letters, table = (np.ascontiguousarray(x).view(np.uint32).reshape(x.size, -1) for x in (array, values))
    places = np.argsort([-np.unique(column).size for column in table.T])[:2]
    if np.unique(table[:, places[0]]).size == values.size:
        places = places[:1]

    def keys(rows: Array) -> Array:
        key = rows[:, places[0]].astype(np.uint8).astype(np.intp)
        return key if places.size == 1 else key << 8 | rows[:, places[1]].astype(np.uint8)

    lookup = np.zeros(256**places.size, dtype=np.intp)
    lookup[keys(table)] = np.arange(values.size)
    codes = np.empty(array.size, dtype=np.intp)
    strays = []
    for start in range(0, array.size, _BLOCK):
        block, found = letters[start : start + _BLOCK], codes[start : start + _BLOCK]
        lookup.take(keys(block), out=found, mode="clip")
        if (differs := table.take(found, axis=0, mode="clip") != block).any():
            strays.append(start + np.flatnonzero(differs.any(axis=1)))
    texts = values.tolist()
    if strays:
        rows = np.concatenate(strays)
        if rows.size > array.size // 2:
            return None
        others = _of_objects(array[rows].tolist())
        codes[rows] = others.by_row(np.arange(len(others.values))) + len(texts)
        texts += others.values
    return Cells(texts, _NOWHERE, codes)


def _of_objects(values: list[Any]) -> Cells:
    places: dict[Any, int] = defaultdict(count().__next__)
    try:
        codes = np.fromiter(map(places.__getitem__, values), np.intp, len(values))
    except TypeError:
        return Cells(values, _NOWHERE)
    # As keys, 1 and True are the same.
    only_text = all(value is None or isinstance(value, str) for value in places)
    return Cells(list(places), _NOWHERE, codes) if only_text else Cells(values, _NOWHERE)
