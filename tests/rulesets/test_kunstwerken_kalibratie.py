"""Expected values: the report's tables, or an independent calculation where it prints one digit.

That the Waterwet table of kunstwerken@2017 comes back, Tabel 8 and Tabel 12 are examples in the ruleset
itself.
"""

import pytest

import voorschrift


def table(name):
    return voorschrift.load("kunstwerken_kalibratie@2017").eval(name, {})[0].values[name].value


@pytest.mark.parametrize(
    ("name", "without_climate", "with_climate"),
    [
        ("tabel_6", [1.54e-4, 2.99e-5, 4.39e-6], [4.80e-4, 8.87e-5, 1.24e-5]),
        ("tabel_7", [7.46e-3, 2.79e-3, 8.83e-4], [3.66e-2, 1.33e-2, 4.09e-3]),
    ],
)
def test_the_bouwbesluit_tables(name, without_climate, with_climate):
    rows = table(name)
    assert [row["class"] for row in rows] == ["CC1", "CC2", "CC3"]
    assert [row["without_climate"] for row in rows] == pytest.approx(without_climate, rel=0.02)
    assert [row["with_climate"] for row in rows] == pytest.approx(with_climate, rel=0.02)
