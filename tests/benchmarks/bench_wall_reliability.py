"""Wall reliability by sampling: its time, and its betas beside long runs and beside the Deltares report.

    python tests/benchmarks/bench_wall_reliability.py [quay] [crow] [walls] [the python of 0.1.0]

quay: the three betas of the example quay by `check`, with the ruleset loaded and the model compiled.
crow: damwanden_verificatie@2024, which designs four CROW walls and analyses each in three limit states.
walls: ten made-up walls at the least length, moment and force that damwanden@2024 allows. The reference has
another seed: crude Monte Carlo where beta is low enough for it, and else a long importance run.

All runs on one core, and times are CPU times.
"""

import subprocess
import sys
import time
from pathlib import Path

import voorschrift

QUAY = Path(__file__).resolve().parents[2] / "rulesets" / "damwanden" / "examples" / "quay_design.toml"
RULES = "damwanden_probabilistisch@2024"
STATES = {"ground": "of_ground", "wall": "of_wall", "support": "of_supports"}
CRUDE_BELOW, CRUDE, WEIGHTED = 2.6, 30_000, 8_000
REFERENCES = f"ruleset references@1 amends {RULES}\n" + "".join(
    f"let {name}_{state} = reliability(any([Z < 0 for Z in Z_{state}]), method = {name}, samples = {count})\n"
    for name, count in (("monte_carlo", CRUDE), ("importance", WEIGHTED))
    for state in STATES
)
SOILS = {
    "sand": {"gamma_dry": 18, "gamma_sat": 20, "phi": 32.5, "delta": 20, "k": [20000, 10000, 5000]},
    "clay": {"gamma_dry": 16, "gamma_sat": 16, "phi": 22.5, "delta": 11, "c": 4, "k": [4000, 2000, 800]},
    "peat": {"gamma_dry": 11, "gamma_sat": 11, "phi": 15, "delta": 0, "c": 2.5, "k": [1000, 500, 250]},
    "stiff": {"gamma_dry": 19, "gamma_sat": 19, "phi": 0, "delta": 0, "c": 60, "k": [6000, 4000, 2000]},
}
ANCHOR = {"kind": "anchor", "side": "right", "EA": 150000, "length": 18}
CRANE = {"name": "crane", "right": 40, "strip": [2, 5]}
BOLLARD = {"name": "bollard", "force": -15, "level": 0, "effect": "unfavourable"}


def wall(layers, depth, anchors=(), loads=(), left=()):
    return {
        "top": 0,
        "toe": -3 * depth,
        "EI": 80000,
        "soils": [{"name": name, **SOILS[name]} for name in dict.fromkeys(layers.values())],
        "layers": [{"top": top, "soil": name} for top, name in layers.items()],
        "supports": [{"name": f"at {level}", "level": level, **ANCHOR} for level in anchors],
        "loads": list(loads),
        "stages": [
            {"left": {"ground": -depth, "water": -1.5, **dict(left)}, "right": {"ground": 0, "water": -1}}
        ],
    }


WALLS = {
    "cantilever in sand": ("CC2", wall({0: "sand"}, 4)),
    "cantilever in clay": ("CC0", wall({0: "clay"}, 2.5)),
    "cantilever in undrained clay": ("CC1", wall({0: "stiff"}, 3)),
    "cantilever in peat on sand": ("CC3", wall({0: "peat", -4: "sand"}, 3)),
    "cantilever with a bollard": ("CC1", wall({0: "clay", -2: "sand"}, 3, loads=[BOLLARD])),
    "anchored in sand": ("CC0", wall({0: "sand"}, 7, [-1])),
    "anchored in clay": ("CC2", wall({0: "clay"}, 5, [-1])),
    "anchored in clay on sand": ("CC3", wall({0: "clay", -8: "sand"}, 7, [-1])),
    "two anchors": ("CC2", wall({0: "sand", -3: "clay", -6: "sand"}, 10, [-1, -4])),
    "a slope and a strip": ("CC1", wall({0: "sand"}, 6, [-1], [CRANE], {"relief": [[3, 0], [9, -1.5]]})),
}


def timed(run):
    start = time.process_time()
    return run(), time.process_time() - start


def quay_seconds():
    voorschrift.load("damwanden@2024").eval("M_rep", QUAY)[0]
    rules = voorschrift.load(RULES)
    # The default of 0.1.0 is FORM.
    result, seconds = timed(lambda: rules.check(QUAY, set={"method": "auto"})[0])
    print(
        *(f"{result.values[f'beta_{state}'].value:.2f}" for state in STATES),
        f"in {seconds:.1f} s",
        flush=True,
    )


def quay(release):
    print("the quay's three betas (goal: 20 s on two cores): ", end="")
    quay_seconds()
    if release:
        print("  0.1.0, sampling too: ", end="", flush=True)
        subprocess.run([release, __file__, "--release"], check=True)


def crow():
    rules = voorschrift.load("damwanden_verificatie@2024")
    result, seconds = timed(lambda: rules.check()[0])
    print(f"the verification of four CROW designs: {seconds:.0f} s (goal: 120 s)")
    for name in ("of_ground", "of_wall", "of_anchor"):
        rows = result.values[name].value
        print(f"  {name}:", ", ".join(f"{row['beta']:.2f} ({row['reported']})" for row in rows), flush=True)
    worst = max(abs(row["beta"] - row["reported"]) for row in result.values["of_ground"].value)
    print(f"  beta_ground is within {worst:.2f} of Tabel 6.5 (goal: 0.25)")


def just_passing(rules, consequence_class, shape):
    design = {"consequence_class": consequence_class, "decimation_high": 0.18, "decimation_low": 0.08}
    length = rules.eval("least_length", design | {"wall": shape})[0].values["least_length"].value
    design["wall"] = shape | {"toe": -length - 0.01}
    effects = rules.eval(["M_Ed", "F_Ed"], design)[0].values
    return design | {"M_Rd": effects["M_Ed"].value, "F_Rd": effects["F_Ed"].value}


def walls():
    factors, rules, misses = voorschrift.load("damwanden@2024"), voorschrift.loads(REFERENCES), []

    def analysis(name, design, seed):
        result = rules.eval(name, design, seed=seed)[0]
        assert name in result.values, result.messages
        return result.values[name].value

    for title, (consequence_class, shape) in WALLS.items():
        design = just_passing(factors, consequence_class, shape)
        for state in list(STATES)[: 3 if shape["supports"] else 2]:
            found, seconds = timed(lambda state=state, design=design: analysis(STATES[state], design, 0))
            method = "monte_carlo" if found["beta"] < CRUDE_BELOW else "importance"
            long = analysis(f"{method}_{state}", design, 1)
            miss = found["beta"] - long["beta"]
            misses.append((abs(miss), abs(miss) / (found["error"] ** 2 + long["error"] ** 2) ** 0.5))
            print(
                f"  {title:30} {state:8} {found['beta']:.3f} +- {found['error']:.3f} in {seconds:4.1f} s; "
                f"{method} {long['beta']:.3f} +- {long['error']:.3f}",
                flush=True,
            )
    worst, errors = map(max, zip(*misses, strict=True))
    print(f"ten walls: worst miss {worst:.3f} (goal: 0.1), and {errors:.1f} standard errors (goal: 3)")


if __name__ == "__main__":
    if sys.argv[1:] == ["--release"]:
        quay_seconds()
        sys.exit()
    parts = {"quay", "crow", "walls"}
    asked = parts.intersection(sys.argv[1:]) or parts
    if "quay" in asked:
        quay(next((word for word in sys.argv[1:] if word not in parts), None))
    if "crow" in asked:
        crow()
    if "walls" in asked:
        walls()
