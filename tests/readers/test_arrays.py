import numpy as np
import pandas as pd
import polars as pl
import pytest

import voorschrift
from support import errors, rules

LOCK = rules("""
    choice Class = CC1 | CC2 | CC3 | AB1 | AB2
    input cc: Class
      default CC1
    input x
      default 7
    input closed: boolean
      default false
    input sizes: list of [m]
      default []
""")
TEXT_COLUMNS = {
    "numpy": np.array,
    "numpy with gaps": lambda texts: np.repeat(np.array(texts), 2)[::2],
    "numpy objects": lambda texts: np.array(texts, dtype=object),
    "numpy bytes": lambda texts: np.array(texts, dtype="S"),
    "polars": pl.Series,
    "polars categorical": lambda texts: pl.Series(texts, dtype=pl.Categorical),
    "polars enum": lambda texts: pl.Series(texts, dtype=pl.Enum(sorted({*texts, "unused"}))),
    "pandas": pd.Series,
    "pandas categorical": lambda texts: pd.Series(texts, dtype="category"),
}


def column(name, cells):
    return [None if x.verdict == "error" else x.values[name].value for x in LOCK.eval(name, {name: cells})]


@pytest.mark.parametrize("common", [["CC2", "CC3"], ["CC1", "CC2", "CC3", "AB1", "AB2"]])
@pytest.mark.parametrize("kind", TEXT_COLUMNS)
def test_a_rare_text_among_many_is_not_taken_for_a_common_one(kind, common):
    texts = [common[at] for at in np.random.default_rng(1).integers(len(common), size=20_000)]
    texts[1], texts[2], texts[3], texts[-2] = "XC2", "cc 3", "", "CC22"
    results = LOCK.eval("cc", {"cc": TEXT_COLUMNS[kind](texts)})
    assert np.flatnonzero(results.verdicts == "error").tolist() == [1, len(texts) - 2]
    found = results.frame.value(LOCK.symbol("cc")).coded.objects().tolist()
    assert found[2:-2] == ["CC3", "CC1", *texts[4:-2]]


@pytest.mark.parametrize(
    "cells",
    [
        pl.Series([1.5, None]),
        pl.Series(["1,5", None]),
        pd.Series([1.5, None], dtype="Float64"),
        pd.Series(["1.5", None]),
        np.ma.array([1.5, 99], mask=[False, True]),
        np.array([1.5, None]),
    ],
)
def test_an_empty_cell_takes_the_default(cells):
    assert column("x", cells) == [1.5, 7]


@pytest.mark.parametrize("kind", [np.array, pl.Series, pd.Series])
def test_nan_is_no_empty_cell(kind):
    assert column("x", kind([1.5, np.nan])) == [1.5, None]


def test_numbers_as_booleans_and_booleans_as_numbers():
    assert column("closed", pl.Series([1, 0, None, 2])) == [True, False, False, None]
    assert column("x", np.array([1, True], dtype=object)) == [1, None]


def test_rows_that_share_a_list():
    cells = pl.Series(["[1, 2]", "[3, 'x']", None, "[1, 2]"])
    assert column("sizes", cells) == [[1, 2], None, [], [1, 2]]
    assert "`sizes[2]`" in errors(LOCK.eval("sizes", {"sizes": cells})[1])[0]


@pytest.mark.parametrize("frame", [pl.DataFrame, pd.DataFrame])
def test_the_headers_and_ids_of_a_frame(frame):
    results = LOCK.eval("x", frame({"ID": ["007", None], " X ": [1, 2]}))
    assert [(result.id, result.values["x"].value) for result in results] == [("007", 1), ("2", 2)]


def test_two_columns_of_one_name():
    with pytest.raises(voorschrift.VoorschriftError, match="two columns are headed `x`"):
        LOCK.eval("x", pd.DataFrame([[1, 2]], columns=["x", "x"]))


def test_one_row_of_a_pandas_frame_is_a_design():
    frame = pd.DataFrame({"id": ["007", "008"], "cc": ["CC2", "CC3"], "x": [1.5, 2.5]})
    (result,) = LOCK.eval("x", frame.iloc[1])
    assert (result.id, result.values["x"].value) == ("008", 2.5)
