"""A second reading of every printed factor: the report's own text is parsed and held against the rulesets."""

import re

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import stdtrit

import voorschrift
from support import reference_data, rules

NEW = ["CC0", "CC1", "CC2", "CC3"]
EXISTING = ["CC1", "CC2", "CC3"]
COLUMNS = {"new": NEW, "renovation": EXISTING, "renovation_2003": EXISTING, "rejection": EXISTING}
LOADS = {"surcharge": "Maaiveld", "water": "Erosie en (grond)water", "other": "Overige"}
STRENGTHS = {"tan_phi": "Hoek van", "c": "Effectieve cohesie", "c_u": "Ongedraineerde", "q_u": "Prisma"}


@pytest.fixture(scope="module")
def report():
    return reference_data("../sources/deltares-2024-damwanden.txt").read_text(encoding="utf-8").splitlines()


@pytest.fixture(scope="module")
def tables():
    return voorschrift.load("damwanden_tabellen@2024")


def number(cell):
    return float(cell.replace(",", ".")) if re.fullmatch(r"[+-]?\d+([.,]\d+)?", cell) else None


def printed_rows(report, table):
    """The rows, split in cells, from the table's last caption up to the next caption."""
    caption = re.compile(r"Tabel (bijlage )?" + re.escape(table).replace(r"\.", r"\. ?") + r" \*?[A-ZψV]")
    start = max(at for at, line in enumerate(report) if caption.match(line))
    end = next(at for at in range(start + 1, len(report)) if re.match(r"Tabel |[5GI]\.\d", report[at]))
    return [line.split("\t") for line in report[start + 1 : end] if "\t" in line]


def printed(report, table, label, count):
    row = next(row for row in printed_rows(report, table) if any(cell.startswith(label) for cell in row))
    return [number(cell) for cell in row[-count:]]


def in_printed_order(by_class, field):
    """VC4 first, then VC3STR and VC3GEO for each class. VC4 must be the same for all classes."""
    by_set = [{row["set"]: row[field] for row in rows} for rows in by_class]
    (vc4,) = {each["VC4"] for each in by_set}
    return [vc4, *(each[name] for name in ("VC3STR", "VC3GEO") for each in by_set)]


def evaluated(tables, name, classes, **design):
    return [tables.eval(name, {"consequence_class": cc, **design})[0].values[name].value for cc in classes]


@pytest.mark.parametrize(
    ("situation", "period", "gamma_table", "psi_table"),
    [
        ("new", 50, "5.5", "5.6"),
        ("new", 15, "G.1", "G.2"),
        ("new", 100, "G.3", "G.4"),
        ("renovation", 15, "G.8", "G.9"),
        ("renovation", 50, "G.10", "G.11"),
        ("renovation_2003", 15, "G.15", "G.16"),
        ("renovation_2003", 50, "G.17", "G.18"),
        ("rejection", 15, "G.22", "G.23"),
        ("rejection", 50, "G.24", "G.25"),
        ("rejection", 1, "G.26", "G.27"),
    ],
)
def test_factors_on_loads(report, tables, situation, period, gamma_table, psi_table):
    classes = ["CC1a"] if period == 1 else COLUMNS[situation]
    found = evaluated(tables, "on_loads", classes, situation=situation, period=period)
    for field, label in LOADS.items():
        gammas = printed(report, gamma_table, label, 1 + 2 * len(classes))
        psis = printed(report, psi_table, label, 1 + 2 * len(classes))
        if (gamma_table, field) == ("G.22", "water"):
            assert gammas[2] == -0.15
            gammas[2] = 0.15  # the misprint
        products = [-0.7 if psi is None else gamma * psi for gamma, psi in zip(gammas, psis, strict=True)]
        assert in_printed_order(found, field) == pytest.approx(gammas)
        assert in_printed_order(found, f"with_{field}") == pytest.approx(products)


@pytest.mark.parametrize(
    ("situation", "soil_table", "lowering_table", "gamma_f_table"),
    [
        ("new", "5.7", "5.4", "5.8"),
        ("renovation", "G.7", "G.5", "G.6"),
        ("renovation_2003", "G.14", "G.12", "G.13"),
        ("rejection", "G.21", "G.19", "G.20"),
    ],
)
def test_factors_on_soil_ground_level_and_effects(
    report, tables, situation, soil_table, lowering_table, gamma_f_table
):
    classes = COLUMNS[situation]
    found = evaluated(tables, "on_soil", classes, situation=situation)
    for field, label in STRENGTHS.items():
        assert in_printed_order(found, field) == printed(report, soil_table, label, 1 + 2 * len(classes))
    classes = ["CC1a", "CC1b", "CC2", "CC3"] if situation == "rejection" else classes
    margins = evaluated(tables, "margins", classes, situation=situation)
    assert [each["lowering"] for each in margins] == printed(report, lowering_table, "0,2", len(classes))
    for field, label in (("gamma_F", "Staal"), ("gamma_F_timber", "Overige hout")):
        assert [each[field] for each in margins] == printed(report, gamma_f_table, label, len(classes))


def test_least_surcharge(report, tables):
    assert evaluated(tables, "q_least", NEW) == printed(report, "5.3", "5", 4)


def test_water_margins_of_tabel_i_1(report):
    water = voorschrift.load("damwanden_water@2024")
    rows = [row for row in printed_rows(report, "I.1") if number(row[-1]) is not None]
    assert len(rows) == 10
    for leading, accompanying in zip(rows[::2], rows[1::2], strict=True):
        height = number(leading[2])
        found = evaluated(
            water, "water_margins", NEW, decimation_high=abs(height), decimation_low=abs(height)
        )
        name, sign = ("rise", 1) if height > 0 else ("fall", -1)
        for field, row in ((f"{name}_leading", leading), (f"{name}_with_other", accompanying)):
            margins = [sign * margin for margin in in_printed_order(found, field)]
            assert margins == pytest.approx([number(cell) for cell in row[-9:]], abs=0.00501)


def test_stations_of_tabel_i_2(report):
    found = rules("use damwanden_water@2024 as water\nlet x = water.stations").eval("x", {})[0].values["x"]
    rows = [row for row in printed_rows(report, "I.2") if number(row[1]) is not None]
    assert len(rows) == len(found.value) == 31
    for row, station in zip(rows, found.value, strict=True):
        assert station["station"] == re.sub("[ -]", "_", row[0])
        figures = [
            station["x"],
            station["y"],
            station["low"],
            -station["fall"],
            station["high"],
            station["rise"],
        ]
        assert figures == [number(cell) for cell in row[1:]]


def test_tabel_f_5(report):
    found = voorschrift.load("damwanden_factoren@2024").eval("gamma_F_by_material", {})[0]
    cells = [each["printed"] for each in found.values["gamma_F_by_material"].value]
    rows = [[number(cell) for cell in row[1:]] for row in printed_rows(report, "F.5") if "V_{mat}" in row[0]]
    assert cells == [cell for half in (slice(4), slice(4, 8)) for row in rows for cell in row[half]]


@pytest.mark.parametrize("period", [15, 50, 100])
def test_the_formulas_meet_the_printed_factors_for_new_work(period):
    result = voorschrift.load("damwanden_factoren@2024").check({"period": period})[0]
    largest = {each["kind"]: each["difference"] for each in result.values["largest_differences"].value}
    for kind, allowed in {"soil": 0.03, "load": 0.02, "water": 0.12, "psi_0": 0.035, "gamma_F": 0.01}.items():
        assert 0 < largest[kind] <= allowed
    assert len(result.values["factors"].value) == 4 * 22


def largest_steps(tables, situation, period):
    """The greatest change just beside `period`: in gamma psi_0 of water, and in any other factor."""
    classes = ["CC0", "CC1a", "CC1b", "CC2", "CC3"]
    designs = {"consequence_class": np.tile(classes, 3), "period": period + np.repeat([0, -1e-6, 1e-6], 5)}
    results = tables.eval("on_loads", {**designs, "situation": np.full(15, situation)})
    fields = ["with_water", "water", "surcharge", "other", "with_surcharge", "with_other"]
    factors = np.array(
        [[[row[name] for name in fields] for row in each.values["on_loads"].value] for each in results]
    )
    steps = np.abs(factors[5:] - np.tile(factors[:5], (2, 1, 1)))
    return steps[..., 0].max(), steps[..., 1:].max()


@settings(max_examples=25)
@given(situation=st.sampled_from(list(COLUMNS)), period=st.floats(1.001, 99.999))
def test_factors_are_continuous_between_the_tables(tables, situation, period):
    assume(min(abs(period - 15), abs(period - 50)) > 0.001)
    assert max(largest_steps(tables, situation, period)) < 1e-5


def test_at_a_table_only_the_printed_psi_0_of_water_steps(tables):
    water, others = np.max(
        [largest_steps(tables, each, years) for each in COLUMNS for years in (1, 15, 50, 100)], axis=0
    )
    assert others < 1e-5
    assert water == pytest.approx(0.45 * -1.23 - (-0.7 + 0.7 * 0.45 / 4.15), abs=1e-5)


def test_student_t_is_within_rounding_and_errs_on_the_safe_side():
    ruleset = rules("use damwanden_grond@2024 as ground\ninput n\nlet t = ground.student(1 / n).t")
    for freedom in [*range(1, 31), 45, 60, 200]:
        assert (
            -0.0006 < ruleset.eval("t", {"n": freedom})[0].values["t"].value - stdtrit(freedom, 0.95) < 0.001
        )
