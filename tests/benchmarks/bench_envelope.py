"""A frame program's table to an envelope, CSV to CSV as a whole process.

The frame is made up: 3 permanent and 17 variable load cases, with two groups and two shared names, and random
effects of both signs. A time is the median of 3 runs after one that fills the caches; for ten times the
points it is one run. Memory is the peak resident size. The peer is the same envelope written by hand in
numpy, for these load cases and for M alone. The two are compared before any time counts.
"""

import statistics
import tempfile
from pathlib import Path

from bench_csv import run

POINTS = 10_000
# kind, psi_0, name, group
CASES = [
    *[("permanent", "", "", "")] * 3,
    *[("variable", 0.5, "office", "")] * 4,
    *[("variable", 1.0, "store", "")] * 2,
    *[("variable", 0, f"wind {n}", "wind") for n in range(6)],
    *[("variable", 0.7, f"crane {n}", "crane") for n in range(4)],
    ("variable", 0, "snow", ""),
]

MAKE = """
import sys, numpy as np, polars as pl
points, cases, random = int(sys.argv[2]), 20, np.random.default_rng(1)
rows = np.arange(points * cases)
pl.DataFrame({
    "id": "P" + pl.Series(rows % points).cast(pl.String),
    "case": "LC" + pl.Series(rows // points + 1).cast(pl.String),
    **{name: random.normal(0, 100, rows.size).round(2) for name in ("N [kN]", "V [kN]", "M [kNm]")},
}).write_csv(sys.argv[1])
"""
BY_HAND = """
import sys, numpy as np, polars as pl
M = pl.read_csv(sys.argv[1])["M [kNm]"].to_numpy().reshape(20, -1)
def greatest(E):
    G_sup, G_inf, Q = E[:3].clip(0).sum(0), E[:3].clip(max=0).sum(0), E.clip(0)
    sets = np.array([Q[3:7].sum(0), Q[7:9].sum(0), Q[9:15].max(0), Q[15:19].max(0), Q[19]])
    beside = sets * np.array([[0.5], [1], [0], [0.7], [0]])
    base = 0.9 * G_inf + 1.5 * beside.sum(0)
    return base + np.maximum(1.35 * G_sup, 1.2 * G_sup + 1.5 * (sets - beside).max(0))
ours = pl.read_csv(sys.argv[2])
assert np.allclose(ours["M_max.M [kNm]"], greatest(M)) and np.allclose(ours["M_min.M [kNm]"], -greatest(-M))
"""


def measure(folder, points, rounds):
    frame, cases, envelope = (folder / f"{name}.csv" for name in ("frame", "cases", "envelope"))
    rows = [f"LC{n},{','.join(map(str, case))}\n" for n, case in enumerate(CASES, 1)]
    cases.write_text("case,kind,psi_0,name,group\n" + "".join(rows))
    run("-c", MAKE, frame, points)
    check = ["-m", "voorschrift", "check", "belastingcombinaties_omhullende@2011", frame, "-o", envelope]
    check += ["--set", f"load_cases={cases}", "--set", "consequence_class=CC2"]
    first = run(*check)
    by_hand = run("-c", BY_HAND, frame, envelope)[0]
    times, memory = zip(*[run(*check) for _ in range(rounds)] or [first], strict=True)
    return statistics.median(times), max(memory), by_hand


def main():
    with tempfile.TemporaryDirectory() as name:
        few, memory, by_hand = measure(Path(name), POINTS, rounds=3)
        print(
            f"{POINTS:,} points with 20 load cases: {few:.1f} s (goal: at most 10), in {memory:.0f} MB "
            f"(goal: under 1000); numpy by hand, for M alone, takes {by_hand:.1f} s",
            flush=True,
        )
        many, memory, _ = measure(Path(name), 10 * POINTS, rounds=0)
        print(
            f"Ten times the points: {many:.1f} s, {many / few:.1f} times as long (goal: at most 12), "
            f"in {memory:.0f} MB"
        )


if __name__ == "__main__":
    main()
