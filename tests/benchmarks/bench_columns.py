"""A million designs in memory, beside hand-written numpy, OpenFisca and zen-engine.

Each contestant gets the same columns and gives each design's verdict; the verdicts are compared before
any time counts. The class is a polars Enum for voorschrift, and its codes for the numpy twin and
OpenFisca; two more rows give it as text. Loading the rules is not timed. A figure is the best of several
runs, taken in turns. zen-engine takes one design at a time, so it runs on a sample and is scaled.
"""

import json
import time
from pathlib import Path

import numpy as np
import polars as pl
from scipy.special import ndtri

import voorschrift

SIZE = 1_000_000
ZEN_SAMPLE = 20_000
CLASSES = ["CC1", "CC2", "CC3"]
K_FI = np.array([0.9, 1.0, 1.1])
random = np.random.default_rng(1)


def race(contestants, rounds=7):
    best = dict.fromkeys(contestants, np.inf)
    for _ in range(rounds):
        for name, run in contestants.items():
            started = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - started)
    return best


def report(times, goal):
    for name, seconds in times.items():
        remark = f"  (goal: at most {goal})" if name == "voorschrift" else ""
        print(f"  {name:38} {seconds * 1000:10.1f} ms {seconds / times['numpy']:8.2f} x numpy{remark}")


def with_classes(codes):
    return pl.Series(CLASSES, dtype=pl.Enum(CLASSES)).gather(codes)


def gate_in_numpy(codes, G_k, V_d, R_d):
    G_d = K_FI[codes] * 1.35 * G_k
    E_d = np.maximum(G_d + 0.6 * V_d, 0.89 * G_d + V_d)
    return E_d <= R_d


def gate_in_openfisca(codes, columns):
    from openfisca_core import entities, periods, simulations, taxbenefitsystems, variables

    gate = entities.build_entity("gate", "gates", "", is_person=True)
    system = taxbenefitsystems.TaxBenefitSystem([gate])

    def add(name, kind, formula=None):
        fields = {"value_type": kind, "entity": gate, "definition_period": periods.DateUnit.YEAR}
        system.add_variable(
            type(name, (variables.Variable,), fields | ({"formula": formula} if formula else {}))
        )

    add("consequence_class", int)
    for name in columns:
        add(name, float)
    add("G_d", float, lambda g, year: K_FI[g("consequence_class", year)] * 1.35 * g("G_k", year))
    add("E_a", float, lambda g, year: g("G_d", year) + 0.6 * g("V_d", year))
    add("E_b", float, lambda g, year: 0.89 * g("G_d", year) + g("V_d", year))
    add("passes", bool, lambda g, year: np.maximum(g("E_a", year), g("E_b", year)) <= g("R_d", year))

    def run():
        simulation = simulations.SimulationBuilder().build_default_simulation(system, SIZE)
        for name, column in {"consequence_class": codes, **columns}.items():
            simulation.set_input(name, "2017", column)
        return simulation.calculate("passes", "2017")

    return run


def gate_in_zen(codes, columns):
    import zen

    formulas = {
        "G_d": "(consequence_class == 'CC1' ? 0.9 : consequence_class == 'CC2' ? 1 : 1.1) * 1.35 * G_k",
        "passes": "max([$.G_d + 0.6 * V_d, 0.89 * $.G_d + V_d]) <= R_d",
    }
    expression = zen.compile_expression(formulas["passes"].replace("$.G_d", f"({formulas['G_d']})"))
    rows = [
        json.dumps({"consequence_class": CLASSES[codes[at]], **{name: x[at] for name, x in columns.items()}})
        for at in range(ZEN_SAMPLE)
    ]
    return lambda: np.array([expression.evaluate(row) for row in rows])


def gate():
    print(f"6.10a/b, {SIZE:,} designs")
    rules = voorschrift.load(Path(__file__).with_name("gate.vrs"))
    codes = random.integers(0, 3, SIZE)
    columns = {name: random.uniform(*span, SIZE) for name, span in GATE_SPANS.items()}
    frame = pl.DataFrame({"consequence_class": with_classes(codes), **columns})
    as_text = frame.with_columns(pl.col("consequence_class").cast(pl.String))
    as_numpy = {"consequence_class": np.array(CLASSES)[codes], **columns}
    openfisca, zen = gate_in_openfisca(codes, columns), gate_in_zen(codes, columns)
    passes = gate_in_numpy(codes, **columns)
    assert np.array_equal(rules.check(frame).verdicts == "pass", passes)
    assert np.array_equal(zen(), passes[:ZEN_SAMPLE])
    print(f"  OpenFisca computes in float32, and turns {np.count_nonzero(openfisca() != passes)} verdicts")

    def checked(designs):
        return rules.check(designs).counts

    times = race(
        {
            "numpy": lambda: gate_in_numpy(codes, **columns),
            "voorschrift": lambda: checked(frame),
            "voorschrift, class as polars text": lambda: checked(as_text),
            "voorschrift, class as numpy text": lambda: checked(as_numpy),
            "voorschrift, with each unity too": lambda: rules.check(frame).unity,
            "OpenFisca": openfisca,
        }
    )
    report(times | {"zen-engine": race({"zen": zen}, rounds=2)["zen"] * SIZE / ZEN_SAMPLE}, goal=2)


GATE_SPANS = {"G_k": (50, 150), "V_d": (50, 300), "R_d": (200, 500)}
STRUCTURE_SPANS = {
    **{"outer_level.mode": (1.8, 2.2), "outer_level.decimation": (0.3, 0.8), "inner_level": (1.0, 1.7)},
    **{"head_effect": (50, 150), "G_k": (10, 150), "R_d": (300, 700)},
}


def structure_in_numpy(table, codes, norm, dominant, mode, decimation, inner, head, G_k, R_d):
    """The verdicts of kunstwerken@2017, as 0 pass, 1 fail and 2 out of scope."""
    beta = -ndtri(np.where(dominant, 2, 1) * 0.02 * norm / 3)
    calibrated = (beta >= 3.0) & (beta <= 5.2)
    log_P = np.interp(beta, table["beta"], np.log10(table["P"]))
    climate = 99 * np.log10(1.023)

    def effects(log_frequency, gamma):
        V_d, G_d = head * (mode - decimation * log_frequency - inner), gamma * G_k
        return np.maximum(G_d + 0.6 * V_d, 0.89 * G_d + V_d), V_d / G_d

    E_b, ratio_b = effects(np.log10([5e-4, 9e-5, 1e-5])[codes] - climate, K_FI[codes] * 1.35)
    E_1, ratio_1 = effects(log_P, np.interp(beta, table["beta"], table["gamma_G_first"]))
    E_n, ratio_n = effects(log_P - climate, np.interp(beta, table["beta"], table["gamma_G_final"]))
    fails = (E_b > R_d) | (calibrated & (np.maximum(E_1, E_n) > R_d))
    head_ratio = decimation / (mode - inner)
    load_ratio = np.minimum(ratio_b * K_FI[codes], np.minimum(ratio_1, ratio_n))
    within = calibrated & (head_ratio >= 0.5) & (head_ratio <= 2.5) & (load_ratio >= 0.1)
    return np.where(fails, 1, np.where(within, 0, 2))


def structure():
    print(f"kunstwerken@2017, {SIZE:,} designs")
    rules = voorschrift.load("kunstwerken@2017")
    rows = rules.eval("waterwet_values")[0].values["waterwet_values"].value
    table = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    codes, dominant = random.integers(0, 3, SIZE), random.random(SIZE) < 0.5
    norm = 1 / random.choice([100, 300, 1000, 3000, 10_000, 30_000, 100_000], SIZE)
    columns = {name: random.uniform(*span, SIZE) for name, span in STRUCTURE_SPANS.items()}
    given = {"consequence_class": with_classes(codes), "norm": norm, "high_water_dominant": dominant}
    frame = pl.DataFrame(given | columns)

    def twin():
        return structure_in_numpy(table, codes, norm, dominant, *columns.values())

    assert np.array_equal(rules.check(frame).verdicts, np.array(["pass", "fail", "out_of_scope"])[twin()])
    report(race({"numpy": twin, "voorschrift": lambda: rules.check(frame).counts}, rounds=5), goal=3)


if __name__ == "__main__":
    gate()
    structure()
